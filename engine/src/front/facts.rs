//! What the two passes find out about names.

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::TextRange;
use smallvec::SmallVec;

use super::interval::Interval;
use super::symbols::Space;
use super::{SourceId, Symbol, VariableKind};
use crate::model::{CopyId, NonterminalId, Range, VariableId};

/// What is known about symbols beyond their [`Name`].
#[derive(Debug, Default)]
pub(super) struct Facts {
    pub(super) variables: Vec<Variable>,
    /// Those that importers cannot use.
    pub(super) private: FxHashSet<Symbol>,
    /// The copy that each alias names, with the position of its file.
    pub(super) aliases: FxHashMap<NonterminalId, (CopyId, usize)>,
    /// The existentials of the rules of each name.
    pub(super) owned: FxHashMap<NonterminalId, Vec<VariableId>>,
    /// The entry of `Program::types` that a declaration has, the same in every copy.
    pub(super) types: FxHashMap<(SourceId, TextRange), usize>,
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
    pub(super) meaning: Meaning,
}

/// What lowering has found a type, member or `let` to be.
#[derive(Debug, Clone, Default)]
pub(super) enum Meaning {
    #[default]
    Unknown,
    Type(Range),
    /// A member, with its type.
    Member(i64, VariableId),
    Let(Holding),
}

/// What a `let` holds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Holding {
    pub(super) kind: Held,
    pub(super) dependence: Dependence,
    /// How deep it is with each `let` in it written out.
    pub(super) depth: usize,
    /// Its value as an integer, if it takes no index and that is known.
    pub(super) constant: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Held {
    Integer,
    Condition,
    /// A string of one character, which is an integer and a text at once.
    Character,
    Text,
}

impl Held {
    pub(super) fn is_text(self) -> bool {
        matches!(self, Held::Character | Held::Text)
    }

    /// What two declarations of one `let` hold together, if they agree.
    pub(super) fn with(self, other: Held) -> Option<Held> {
        match (self, other) {
            (Held::Character, wider) | (wider, Held::Character) if wider != Held::Condition => Some(wider),
            _ => (self == other).then_some(self),
        }
    }
}

/// The most that an expression depends on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    #[default]
    Nothing,
    Existentials,
    Productions,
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
    /// By [`Space`].
    pub(super) declared: [FxHashMap<Box<str>, Symbol>; Space::ALL.len()],
    /// The names that text which could not be parsed may have been meant to declare, by [`Space`].
    pub(super) lost: [FxHashSet<Box<str>>; Space::ALL.len()],
    /// Each variable that the file binds, by the range of its name, in order.
    pub(super) variables: Vec<(TextRange, VariableId)>,
    /// The files that it imports, each once, but for copies.
    pub(super) imported: Vec<usize>,
    /// Whether an import failed, so that any name might have come from it.
    pub(super) lacks_import: bool,
}

impl FileNames {
    pub(super) fn get(&self, kind: Space, name: &str) -> Option<Symbol> {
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
