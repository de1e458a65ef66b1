//! What is left of a grammar when the indices of its instances are forgotten.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use crate::grammar::{Grammar, Rule};
use crate::{Budget, Stop, Term};

/// Equal for two grammars that differ only in how they number instances that derive alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape(u64);

impl Shape {
    /// Colours each rule by its name and by what it means to a reader of data, and then by the colours in its
    /// productions until that splits no colour.
    pub(super) fn of(grammar: &Grammar, budget: &Budget) -> Result<Shape, Stop> {
        let mut colours: Vec<u64> =
            grammar.rules().iter().map(|rule| digest((&rule.name, &rule.role))).collect();
        let mut count = 0;
        loop {
            budget.check()?;
            let palette: BTreeSet<u64> = colours.iter().copied().collect();
            if palette.len() == count {
                return Ok(Shape(digest((colours[grammar.start()], palette))));
            }
            count = palette.len();
            let coloured = |terms: &Vec<Term<usize>>| {
                digest(
                    terms
                        .iter()
                        .map(|term| term.map(&mut |&rule| Term::Rule(colours[rule])))
                        .collect::<Vec<_>>(),
                )
            };
            let refined = |(rule, colour): (&Rule, &u64)| {
                digest((colour, rule.productions.iter().map(coloured).collect::<BTreeSet<_>>()))
            };
            colours = grammar.rules().iter().zip(&colours).map(refined).collect();
        }
    }
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
