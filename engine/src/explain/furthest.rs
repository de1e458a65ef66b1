//! How far into a text any grammar of the domain gets, and what could come next.
//!
//! The grounding is extended with a twin of each instance, which derives the beginnings of its texts. Parsing
//! a prefix with the twins gives the condition under which a grammar gets that far.

use super::letters::Letters;
use crate::grammar::{Extract, Grammar, Rejection};
use crate::ground::{Ground, Horizon, Instance, Production, Variant, uses_nat};
use crate::induce::evidence::Evidence;
use crate::logic::Lit;
use crate::model::Program;
use crate::parse::Reading;
use crate::solve::{each_satisfiable, is_satisfiable};
use crate::{Budget, CharClass, Error, Example, Stats, Term};

/// A higher bound would cost more than a more exact place is worth.
const MAX_BOUND: u32 = 128;

/// The grammars of one bound, or with `nat` of every bound from one up.
struct Probe<'a> {
    ground: Ground,
    /// What the constraints and the other examples demand.
    hard: Vec<Lit>,
    /// All productions at once, for the names of the rules.
    vocabulary: Option<Grammar>,
    /// One parser for each [`Claim`].
    parsers: [Evidence; 3],
    budget: &'a Budget,
}

/// What a grammar may do with a text.
#[derive(Clone, Copy)]
enum Claim {
    Accepts,
    Reads,
    /// It reads the text with instances that are spelt out, so nothing about that is approximate.
    ReadsExactly,
}

/// Where the grammars that meet the constraints and accept the `given` examples all give up on `text`.
///
/// With `nat` the bound rises from `bound` until it holds all that is read. `None` if no fault shows even then.
pub(super) fn furthest(
    program: &Program,
    mut bound: u32,
    given: &[&Example],
    text: &str,
    budget: &Budget,
) -> Result<Option<Rejection>, Error> {
    loop {
        let mut probe = Probe::new(program, bound, given, budget)?;
        let read = probe.longest_prefix(text)?;
        if read.is_empty() || bound >= MAX_BOUND || probe.admits(Claim::ReadsExactly, read)? {
            return probe.rejection(read, text[read.len()..].chars().next());
        }
        bound = bound.saturating_mul(2).clamp(1, MAX_BOUND);
    }
}

impl<'a> Probe<'a> {
    fn new(
        program: &Program,
        bound: u32,
        given: &[&Example],
        budget: &'a Budget,
    ) -> Result<Probe<'a>, Error> {
        let open = Horizon::Open { lowest: bound, near: bound };
        let mut ground =
            Ground::new(program, if uses_nat(program) { open } else { Horizon::Bound(bound) }, budget)?;
        let hard = ground.requirements();
        let accepts = Evidence::new(&mut ground, Reading::Generous, &hard, budget)?;
        let vocabulary = Extract::new(program, &ground, |it| it.condition != Lit::FALSE).map(|it| it.grammar);
        add_twins(&mut ground);
        let reads = Evidence::new(&mut ground, Reading::Generous, &hard, budget)?;
        let reads_exactly = Evidence::new(&mut ground, Reading::Strict, &hard, budget)?;
        let mut probe = Probe { ground, hard, vocabulary, parsers: [accepts, reads, reads_exactly], budget };
        for example in given {
            let demand = probe.condition(Claim::Accepts, &example.text)?;
            probe.hard.push(demand);
        }
        Ok(probe)
    }

    fn longest_prefix<'t>(&mut self, text: &'t str) -> Result<&'t str, Error> {
        let (mut reached, mut beyond) = (0, text.len() + 1);
        while let Some(middle) = boundary_between(text, reached, beyond) {
            if self.admits(Claim::Reads, &text[..middle])? {
                reached = middle;
            } else {
                beyond = middle;
            }
        }
        Ok(&text[..reached])
    }

    fn rejection(&mut self, read: &str, found: Option<char>) -> Result<Option<Rejection>, Error> {
        let could_end = self.admits(Claim::Accepts, read)?;
        if could_end && found.is_none() {
            return Ok(None);
        }
        let variants = self.ground.productions.iter().flat_map(|production| &production.variants);
        let letters = Letters::new(variants.flat_map(|variant| &variant.terms));
        let continued = letters.groups().iter().map(|group| format!("{read}{}", group[0].0));
        let conditions: Vec<Lit> =
            continued.map(|text| self.condition(Claim::Reads, &text)).collect::<Result<_, _>>()?;
        let possible = each_satisfiable(&self.ground.formula, &self.hard, &conditions, self.budget)?;
        let groups = letters.groups().iter().zip(possible).filter(|&(_, possible)| possible);
        let spans = groups.flat_map(|(group, _)| group).copied().collect();
        let rejection = Rejection::new(read.len(), found, CharClass { negated: false, spans }, could_end);
        match &self.vocabulary {
            Some(grammar) => rejection.in_words_of(grammar, read, self.budget).map(Some),
            None => Ok(Some(rejection)),
        }
    }

    fn condition(&mut self, claim: Claim, text: &str) -> Result<Lit, Error> {
        let (parser, example) = (&mut self.parsers[claim as usize], Example::positive(text));
        Ok(parser.demand(&example, &mut self.ground.formula, self.budget, &mut Stats::default())?.condition)
    }

    fn admits(&mut self, claim: Claim, text: &str) -> Result<bool, Error> {
        let condition = self.condition(claim, text)?;
        let hard = [&self.hard[..], &[condition]].concat();
        Ok(condition != Lit::FALSE && is_satisfiable(&self.ground.formula, &hard, self.budget, &mut 0)?)
    }
}

/// A character boundary near the middle of two offsets, and strictly between them.
fn boundary_between(text: &str, low: usize, high: usize) -> Option<usize> {
    let middle = low.midpoint(high);
    (low + 1..=middle).rev().chain(middle + 1..high).find(|&offset| text.is_char_boundary(offset))
}

/// Makes the start derive the non-empty beginnings of what it derived.
fn add_twins(ground: &mut Ground) {
    let (instances, productions) = (ground.instances.len(), ground.productions.len());
    let twin =
        |variant: &Variant| Variant { terms: vec![beginnings(&variant.terms, instances)], ..variant.clone() };
    for number in 0..instances {
        let original = &ground.instances[number];
        let twins = original.productions.iter().map(|production| production + productions).collect();
        ground.instances.push(Instance { productions: twins, ..original.clone() });
    }
    for number in 0..productions {
        let original = &ground.productions[number];
        ground.productions.push(Production {
            instance: original.instance + instances,
            optional: false,
            variants: original.variants.iter().map(twin).collect(),
            ..original.clone()
        });
    }
    ground.start = ground.start.iter().map(twin).collect();
}

/// Derives the non-empty beginnings of what `terms` derive. An instance's twin is `shift` places after it.
/// Halving keeps a long sequence from growing quadratically or nesting deeply.
fn beginnings(terms: &[Term<usize>], shift: usize) -> Term<usize> {
    match terms {
        [] => Term::Group(Vec::new()),
        [Term::Text(text)] if text.chars().count() != 1 => {
            beginnings(&text.chars().map(|it| Term::Text(it.into())).collect::<Vec<_>>(), shift)
        }
        [single @ (Term::Text(_) | Term::Class(_))] => single.clone(),
        [Term::Rule(instance)] => Term::Rule(instance + shift),
        [Term::Group(options)] => Term::Group(options.iter().map(|it| vec![beginnings(it, shift)]).collect()),
        [Term::Star(inner) | Term::Plus(inner)] => {
            Term::Group(vec![vec![Term::Star(inner.clone()), beginnings(std::slice::from_ref(inner), shift)]])
        }
        _ => {
            let (early, late) = terms.split_at(terms.len() / 2);
            Term::Group(vec![vec![beginnings(early, shift)], [early, &[beginnings(late, shift)]].concat()])
        }
    }
}
