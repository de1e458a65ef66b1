//! The shortest text of a rule, which is what `text(…)` writes in an emit.

use std::cell::OnceCell;

use super::Grammar;
use super::bnf::{Bnf, Symbol};

/// It analyses the grammar on first use, since most emits spell nothing.
pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    bnf: OnceCell<Bnf>,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Speller<'a> {
        Speller { grammar, bnf: OnceCell::new() }
    }

    /// The characters of the shortest text of the rule at this position; none if it derives no text.
    pub(crate) fn spell(&self, rule: usize) -> impl Iterator<Item = char> {
        let bnf = self.bnf.get_or_init(|| Bnf::new(self.grammar));
        let mut pending = vec![Symbol::Rule(rule as u32)];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Symbol::Char(character) => return Some(character),
                    Symbol::Class(class) => return Some(bnf.classes[class as usize][0].0),
                    Symbol::Rule(rule) => {
                        let rule = &bnf.rules[rule as usize];
                        if let Some(shortest) = rule.shortest.filter(|it| it.length > 0) {
                            pending.extend(rule.productions[shortest.production].iter().rev());
                        }
                    }
                }
            }
        })
    }
}
