//! Plain context-free grammars: what induction produces, and what can be matched, sampled and exported.

mod bnf;
mod count;
mod export;
mod expr;
mod extract;
mod order;
mod print;
mod recognize;
mod recursion;
mod sample;
mod simplify;
mod spell;
mod tree;

pub use export::{ExportError, Flavour, Format};
pub(crate) use extract::{Extract, distinct_names};
pub use print::quoted;
pub(crate) use print::{excerpt, listed};
pub use recognize::{Recognizer, Rejection};
pub use sample::Sampler;
pub use simplify::{Simplified, SimplifiedRule};
pub(crate) use spell::Speller;
pub use tree::Node;

use crate::Term;

/// A grammar without choices. It prints as a `.sag` file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: usize,
}

/// One nonterminal of a [`Grammar`] with all its productions.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal's name, prefixed with its file's stem if another file has the same one.
    pub name: String,
    /// The indices of the instance.
    pub indices: Vec<i64>,
    /// The productions, which refer to rules by their position in [`Grammar::rules`].
    pub productions: Vec<Vec<Term<usize>>>,
}

impl Grammar {
    /// The rules in source order. The start reaches every one.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The position of the start rule.
    pub fn start(&self) -> usize {
        self.start
    }
}

impl Rule {
    /// The name with its indices, as in `Cell{3}`.
    pub fn instance_name(&self) -> String {
        indexed_name(&self.name, &self.indices)
    }
}

pub(crate) fn indexed_name(name: &str, indices: &[i64]) -> String {
    indices.iter().fold(name.to_owned(), |name, index| format!("{name}{{{index}}}"))
}
