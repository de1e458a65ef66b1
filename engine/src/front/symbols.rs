//! What names stand for, and how a name is looked up.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::TextRange;
use smallvec::SmallVec;

use super::Tables;
use super::interval::Interval;
use crate::model::{LabelId, Name, NonterminalId, Program, VariableId};

/// The three separate kinds of names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NameKind {
    /// The name of one or more rules.
    Nonterminal,
    /// A name after `as`.
    Label,
    /// An existential, a parameter, or the variable of a `forall`, quantifier or comprehension.
    Variable,
}

impl NameKind {
    pub(super) const ALL: [NameKind; 3] = [NameKind::Nonterminal, NameKind::Label, NameKind::Variable];
}

/// The word that messages use.
impl fmt::Display for NameKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            NameKind::Nonterminal => "rule",
            NameKind::Label => "label",
            NameKind::Variable => "variable",
        })
    }
}

/// What a name stands for, within one [`Metagrammar`](super::Metagrammar). Across two, compare the span of
/// its [`Name::site`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A nonterminal.
    Nonterminal(NonterminalId),
    /// A label.
    Label(LabelId),
    /// A variable.
    Variable(VariableId),
}

impl Symbol {
    /// Its kind.
    pub fn kind(self) -> NameKind {
        match self {
            Symbol::Nonterminal(_) => NameKind::Nonterminal,
            Symbol::Label(_) => NameKind::Label,
            Symbol::Variable(_) => NameKind::Variable,
        }
    }

    pub(super) fn name(self, program: &Program) -> &Name {
        match self {
            Symbol::Nonterminal(id) => &program.nonterminals[id.index()],
            Symbol::Label(id) => &program.labels[id.index()],
            Symbol::Variable(id) => &program.variables[id.index()],
        }
    }

    pub(super) fn mark_damaged(self, program: &mut Program) {
        let name = match self {
            Symbol::Nonterminal(id) => &mut program.nonterminals[id.index()],
            Symbol::Label(id) => &mut program.labels[id.index()],
            Symbol::Variable(id) => &mut program.variables[id.index()],
        };
        name.damaged = true;
    }
}

/// What binds a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VariableKind {
    /// `exists` at the top level.
    GlobalExistential,
    /// `exists` in a rule.
    LocalExistential,
    /// The head of a rule.
    Parameter,
    /// `forall`
    Forall,
    /// `all`, `any` or `count`.
    Quantified,
    /// `for`
    Comprehension,
}

impl VariableKind {
    /// Whether induction chooses its value.
    pub fn is_existential(self) -> bool {
        matches!(self, VariableKind::GlobalExistential | VariableKind::LocalExistential)
    }
}

/// What is known about symbols beyond their [`Name`].
#[derive(Debug, Default)]
pub(super) struct Facts {
    pub(super) variables: Vec<Variable>,
    /// How many indices each declaration of a nonterminal or label gives it, without repeats, and the first
    /// to do so. The first entry is the one that counts; there is none if every declaration is too broken.
    arities: FxHashMap<Symbol, SmallVec<[(usize, TextRange); 1]>>,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) kind: VariableKind,
    /// Where a variable that is not global can be used, its end included.
    pub(super) scope: TextRange,
    pub(super) values: Interval,
}

impl Facts {
    pub(super) fn arities(&self, symbol: Symbol) -> &[(usize, TextRange)] {
        self.arities.get(&symbol).map_or(&[], |arities| arities)
    }

    pub(super) fn add_arity(&mut self, symbol: Symbol, arity: usize, name: TextRange) {
        let known = self.arities.entry(symbol).or_default();
        if known.iter().all(|&(other, _)| other != arity) {
            known.push((arity, name));
        }
    }
}

/// The top-level names of one file.
#[derive(Debug, Default)]
pub(super) struct FileNames {
    /// By [`NameKind`].
    pub(super) declared: [FxHashMap<Box<str>, Symbol>; 3],
    /// The names that text which could not be parsed may have been meant to declare, by [`NameKind`].
    pub(super) lost: [FxHashSet<Box<str>>; 3],
    /// Each variable that the file binds, by the range of its name, in order.
    pub(super) variables: Vec<(TextRange, VariableId)>,
    /// The files that it imports, each once.
    pub(super) imported: Vec<usize>,
    /// Whether an import failed, so that any name might have come from it.
    pub(super) lacks_import: bool,
}

impl FileNames {
    pub(super) fn get(&self, kind: NameKind, name: &str) -> Option<Symbol> {
        self.declared[kind as usize].get(name).copied()
    }
}

/// A name in the text that resolves.
#[derive(Debug)]
pub(super) struct Mention {
    pub(super) range: TextRange,
    pub(super) symbol: Symbol,
    pub(super) declares: bool,
    /// The values that its indices can take.
    pub(super) indices: Box<[Interval]>,
}

impl Tables {
    /// The top-level symbols that `name` can mean in `file`: its own, or else those of its imports.
    pub(super) fn lookup(&self, file: usize, kind: NameKind, name: &str) -> SmallVec<[Symbol; 2]> {
        let names = &self.files[file].names;
        match names.get(kind, name) {
            Some(own) => SmallVec::from_slice(&[own]),
            None => {
                names.imported.iter().filter_map(|&import| self.files[import].names.get(kind, name)).collect()
            }
        }
    }

    /// The names of `file` and of each file that it imports.
    pub(super) fn visible(&self, file: usize) -> impl Iterator<Item = &FileNames> {
        let own = &self.files[file].names;
        std::iter::once(own).chain(own.imported.iter().map(|&import| &self.files[import].names))
    }

    /// Whether an error elsewhere could be the reason why `name` is undefined.
    pub(super) fn may_be_lost(&self, file: usize, kind: NameKind, name: &str) -> bool {
        self.files[file].names.lacks_import
            || self.visible(file).any(|names| names.lost[kind as usize].contains(name))
    }
}
