//! Grammars for tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Grammar, Rule};
use crate::{CharClass, Term};

pub(crate) type Production = Vec<Term<usize>>;

pub(crate) fn grammar(rules: Vec<Vec<Production>>) -> Grammar {
    let rule = |(productions, index)| Rule::new("R", vec![index], productions);
    Grammar { rules: rules.into_iter().zip(0..).map(rule).collect(), start: 0 }
}

pub(crate) fn text(text: &str) -> Term<usize> {
    Term::Text(text.to_owned())
}

pub(crate) fn any_grammar() -> impl Strategy<Value = Grammar> {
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

/// `PROPTEST_CASES` asks for more.
pub(crate) fn cases(count: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { default.cases } else { count };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..default }
}
