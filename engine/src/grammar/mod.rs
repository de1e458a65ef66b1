//! Plain context-free grammars: what induction produces, and what can be matched, sampled and exported.

mod bnf;
mod check;
mod count;
mod export;
mod expr;
mod extract;
mod names;
mod order;
mod print;
mod recognize;
mod recursion;
mod rejection;
mod sample;
mod simplify;
mod spell;
#[cfg(test)]
pub(crate) mod testing;
mod tree;
mod words;

pub use export::{ExportError, Flavour, Format};
pub(crate) use extract::Extract;
pub(crate) use names::distinct_instances;
pub(crate) use print::{excerpt, listed};
pub use recognize::Recognizer;
pub use rejection::Rejection;
pub use sample::Sampler;
pub use simplify::{Simplified, SimplifiedRule};
pub(crate) use spell::Speller;
pub use tree::Node;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::Term;
use crate::model::NonterminalId;
use crate::role::Role;
pub use crate::term::quoted;

/// A grammar without choices. It prints as a `.sag` file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: usize,
}

/// One nonterminal of a [`Grammar`] with all its productions.
#[derive(Debug, Clone, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal's name, prefixed with its file's stem if another file has the same one.
    pub name: String,
    /// The indices of the instance.
    pub indices: Vec<i64>,
    /// The productions, which refer to rules by their position in [`Grammar::rules`].
    pub productions: Vec<Vec<Term<usize>>>,
    /// Whether it stands for a term such as `Digit^[1, 9]`, so that no author chose its name.
    pub(crate) synthetic: bool,
    /// What its one production means to a reader. It is written in place, as that term.
    pub(crate) role: Option<Arc<Role<i64>>>,
    /// The first sentence of its doc comment.
    pub(crate) description: Option<Arc<str>>,
    /// Its indices as people know them; empty if they are all plain numbers.
    index_names: Vec<String>,
    nonterminal: Option<NonterminalId>,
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
    pub(crate) fn new(
        name: impl Into<String>,
        indices: Vec<i64>,
        productions: Vec<Vec<Term<usize>>>,
    ) -> Rule {
        let (role, description, index_names, nonterminal) = Default::default();
        Rule {
            name: name.into(),
            indices,
            productions,
            synthetic: false,
            role,
            description,
            index_names,
            nonterminal,
        }
    }

    /// The nonterminal that it is an instance of, in the program that it came from, unless it stands for a term.
    pub fn nonterminal(&self) -> Option<NonterminalId> {
        self.nonterminal
    }

    /// The name with its indices as people know them, as in `Text{Amount}`.
    pub fn shown_name(&self) -> String {
        self.shown_indices().iter().fold(self.name.clone(), |name, index| format!("{name}{{{index}}}"))
    }

    /// Each index as people know it: `3`, `February` or `","`.
    pub(crate) fn shown_indices(&self) -> Vec<String> {
        match self.index_names[..] {
            [] => self.indices.iter().map(i64::to_string).collect(),
            _ => self.index_names.clone(),
        }
    }

    /// The name with its indices, as in `Cell{3}`.
    pub fn instance_name(&self) -> String {
        indexed_name(&self.name, &self.indices)
    }
}

/// Two rules are equal if they print alike, whichever programs they came from.
impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        (&self.name, &self.indices, &self.productions, &self.role)
            == (&other.name, &other.indices, &other.productions, &other.role)
    }
}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.name, &self.indices, &self.productions, &self.role).hash(state);
    }
}

pub(crate) fn indexed_name(name: &str, indices: &[i64]) -> String {
    indices.iter().fold(name.to_owned(), |name, index| format!("{name}{{{index}}}"))
}
