use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Node;
use crate::grammar::{Grammar, Recognizer, Rule, Sampler};
use crate::{Budget, CharClass, Error, Stop, Term};

type Production = Vec<Term<usize>>;

fn grammar(rules: Vec<Vec<Production>>) -> Grammar {
    let rule = |(productions, index)| Rule::new("R", vec![index], productions);
    Grammar { rules: rules.into_iter().zip(0..).map(rule).collect(), start: 0 }
}

fn text(text: &str) -> Term<usize> {
    Term::Text(text.to_owned())
}

fn any_grammar() -> impl Strategy<Value = Grammar> {
    let leaf = prop_oneof![
        3 => prop::sample::select(vec!["", "a", "b", "é", "ab"]).prop_map(text),
        1 => any::<bool>().prop_map(|negated| Term::Class(CharClass { negated, spans: vec![('a', 'b')] })),
        4 => (0..4usize).prop_map(Term::Rule),
    ];
    let term = leaf.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|term| Term::Star(Box::new(term))),
            inner.clone().prop_map(|term| Term::Plus(Box::new(term))),
            prop::collection::vec(prop::collection::vec(inner, 1..3), 1..3).prop_map(Term::Group),
        ]
    });
    prop::collection::vec(prop::collection::vec(prop::collection::vec(term, 1..4), 0..4), 4).prop_map(grammar)
}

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
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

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
        for sample in Sampler::new(&grammar, seed).distinct(start, 4) {
            let nodes = grammar.parse(&sample, &Budget::default()).unwrap().expect("a sample is accepted");
            assert_derives(&grammar, &sample, &nodes);
            let short = sample.len() < 40;
            prop_assert!(!short || Recognizer::new(&grammar).accepts(&sample, &Budget::default()).unwrap());
        }
    }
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
