use std::collections::BTreeSet;

use proptest::prelude::*;

use super::Node;
use crate::grammar::testing::{Production, any_grammar, cases, grammar, text};
use crate::grammar::{Grammar, Recognizer, Sampler};
use crate::{Budget, Error, Example, Stop, Term};

/// What a node spans: its own characters and its children's rules.
#[derive(PartialEq)]
enum Token {
    Char(char),
    Rule(usize),
}

/// Where in `tokens` one of `productions` can end, starting from one of `starts`.
fn ends(productions: &[Production], tokens: &[Token], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
    let through = |terms: &Production| terms.iter().fold(starts.clone(), |at, term| step(term, tokens, at));
    productions.iter().flat_map(through).collect()
}

fn step(term: &Term<usize>, tokens: &[Token], starts: BTreeSet<usize>) -> BTreeSet<usize> {
    let one = |starts: BTreeSet<usize>, fits: &dyn Fn(&Token) -> bool| {
        starts.into_iter().filter(|&at| tokens.get(at).is_some_and(fits)).map(|at| at + 1).collect()
    };
    match term {
        Term::Text(text) => text.chars().fold(starts, |at, wanted| one(at, &|it| *it == Token::Char(wanted))),
        Term::Class(class) => one(starts, &|it| matches!(it, Token::Char(found) if class.contains(*found))),
        Term::Rule(rule) => one(starts, &|it| *it == Token::Rule(*rule)),
        Term::Group(options) => ends(options, tokens, &starts),
        Term::Plus(inner) => step(&Term::Star(inner.clone()), tokens, step(inner, tokens, starts)),
        Term::Star(inner) => {
            let more = &step(inner, tokens, starts.clone()) | &starts;
            if more == starts { more } else { step(term, tokens, more) }
        }
    }
}

fn assert_derives(grammar: &Grammar, text: &str, nodes: &[Node]) {
    assert_eq!(nodes[0], Node { rule: grammar.start, depth: 0, range: 0..text.len() });
    for (position, node) in nodes.iter().enumerate() {
        let below = nodes[position + 1..].iter().take_while(|it| it.depth > node.depth);
        let mut tokens = Vec::new();
        let mut at = node.range.start;
        for child in below.filter(|it| it.depth == node.depth + 1) {
            tokens.extend(
                text[at..child.range.start].chars().map(Token::Char).chain([Token::Rule(child.rule)]),
            );
            at = child.range.end;
        }
        tokens.extend(text[at..node.range.end].chars().map(Token::Char));
        let ends = ends(&grammar.rules[node.rule].productions, &tokens, &BTreeSet::from([0]));
        assert!(ends.contains(&tokens.len()), "{node:?} fits no production");
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn exactly_the_recognised_texts_have_a_tree(
        grammar in any_grammar(),
        texts in prop::collection::vec("[abé]{0,5}", 20),
    ) {
        let mut recognizer = Recognizer::new(&grammar);
        for text in texts {
            let tree = grammar.parse(&text, &Budget::default()).unwrap();
            prop_assert_eq!(Ok(tree.is_some()), recognizer.accepts(&text, &Budget::default()), "{:?}", text);
            tree.inspect(|nodes| assert_derives(&grammar, &text, nodes));
        }
    }

    #[test]
    fn every_sample_has_a_true_derivation(mut grammar in any_grammar(), start in 0..4usize, seed: u64) {
        grammar.start = start;
        let samplers = [Sampler::new(&grammar, seed), Sampler::plain(&grammar, seed)];
        let samples = samplers.into_iter().flat_map(|mut sampler| sampler.distinct(start, 2));
        // The most ambiguous grammars take cubic time.
        for sample in samples.filter(|sample| sample.len() < 40) {
            let nodes = grammar.parse(&sample, &Budget::default()).unwrap().expect("a sample is accepted");
            assert_derives(&grammar, &sample, &nodes);
            prop_assert!(Recognizer::new(&grammar).accepts(&sample, &Budget::default()).unwrap());
        }
    }
}

/// Each text is a row of samples, which are what gets far into a grammar, as it is and with one fault.
#[test]
fn the_two_parsers_agree_on_long_texts() {
    let (budget, verdicts) = (Budget::default(), std::cell::Cell::new([0, 0]));
    proptest!(cases(80), |(inner in any_grammar(), seed: u64)| {
        let mut rules: Vec<_> = inner.rules.iter().map(|rule| rule.productions.clone()).collect();
        let item = Term::Group(vec![vec![Term::Rule(0), text(";")], vec![text("("), Term::Rule(4), text(")")]]);
        rules.push(vec![vec![Term::Star(Box::new(item))]]);
        let outer = Grammar { start: 4, ..grammar(rules) };
        let (mut sampler, mut rng) = (Sampler::new(&inner, seed), fastrand::Rng::with_seed(seed));
        let mut samples = sampler.distinct(0, 20);
        samples.retain(|sample| sample.len() < 10);
        let mut row = String::new();
        for sample in samples.iter().cycle().take(200) {
            row = if rng.u8(..8) == 0 { format!("({row}{sample};)") } else { format!("{row}{sample};") };
        }
        let mut recognizer = Recognizer::new(&outer);
        for fault in ["", "a", "b", "é", ";", ")"].into_iter().filter(|_| row.len() >= 400) {
            let mut changed = row.clone();
            changed.insert_str(row.floor_char_boundary(rng.usize(..row.len())), fault);
            // Some grammars read a long text in too many ways. Within its steps, the chart objects to one side.
            let objects = |example: Example| outer.first_misjudged([&example].into_iter(), 30_000, &budget).unwrap().is_some();
            let positive = objects(Example::negative(&changed));
            if !positive && !objects(Example::positive(&changed)) {
                break;
            }
            prop_assert!(positive || !fault.is_empty());
            prop_assert_eq!(recognizer.accepts(&changed, &budget), Ok(positive));
            let [rejected, accepted] = verdicts.get();
            verdicts.set([rejected + u32::from(!positive), accepted + u32::from(positive)]);
        }
    });
    assert!(verdicts.get().iter().all(|&count| count >= 20), "{verdicts:?}");
}

#[test]
fn deep_recursion_takes_no_stack_and_little_chart() {
    const DEPTH: usize = 100_000;
    for (production, example) in [
        (vec![text("("), Term::Rule(0), text(")")], "(".repeat(DEPTH) + &")".repeat(DEPTH)),
        (vec![text("a"), Term::Rule(0)], "a".repeat(DEPTH)),
        (vec![Term::Rule(0), text("a")], "a".repeat(DEPTH)),
    ] {
        let nodes = grammar(vec![vec![production, vec![text("")]]]).parse(&example, &Budget::default());
        assert_eq!(nodes.unwrap().unwrap()[DEPTH].depth, DEPTH);
    }
}

#[test]
fn parsing_stops_when_cancelled() {
    let ambiguous = grammar(vec![vec![vec![Term::Rule(0), Term::Rule(0)], vec![text("a")]]]);
    let budget = Budget::default();
    budget.cancel();
    assert_eq!(ambiguous.parse(&"a".repeat(100_000), &budget), Err(Error::Stopped(Stop::Cancelled)));
}

#[test]
fn sampling_ends_on_rules_that_double_at_every_level() {
    let doubling = |leaf| {
        let levels = (1..100).map(|next| vec![vec![Term::Rule(next), Term::Rule(next)]]);
        Sampler::new(&grammar(levels.chain([vec![vec![text(leaf)]]]).collect()), 0).sample(0)
    };
    assert_eq!(doubling(""), Some(String::new()));
    assert_eq!(doubling("a"), None);
}
