//! What names stand for, and how a name is looked up.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::TextRange;
use smallvec::SmallVec;

use super::interval::Interval;
use super::{File, SourceId, Tables};
use crate::model::{CopyId, LabelId, Name, NonterminalId, Program, Range, VariableId};

/// The three separate kinds of names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NameKind {
    /// The name of one or more rules.
    Nonterminal,
    /// A name after `as`.
    Label,
    /// Any other name; [`VariableKind`] says what it is.
    Variable,
}

/// Two names clash only within one of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    /// Rules and copies.
    Rule,
    /// Labels and `let`s.
    Label,
    Variable,
    Type,
    Member,
    Field,
}

impl Space {
    pub(super) const ALL: [Space; 6] =
        [Space::Rule, Space::Label, Space::Variable, Space::Type, Space::Member, Space::Field];

    /// The kind that a quick fix could declare.
    pub(super) fn kind(self) -> Option<NameKind> {
        match self {
            Space::Rule => Some(NameKind::Nonterminal),
            Space::Label => Some(NameKind::Label),
            Space::Variable => Some(NameKind::Variable),
            Space::Type | Space::Member | Space::Field => None,
        }
    }
}

impl fmt::Display for Space {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["rule", "label", "variable", "type", "member", "field"][*self as usize])
    }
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
    /// A variable, a type, a member, a `let` or a field.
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

    pub(super) fn name_mut(self, program: &mut Program) -> &mut Name {
        match self {
            Symbol::Nonterminal(id) => &mut program.nonterminals[id.index()],
            Symbol::Label(id) => &mut program.labels[id.index()],
            Symbol::Variable(id) => &mut program.variables[id.index()],
        }
    }

    pub(super) fn mark_damaged(self, program: &mut Program) {
        self.name_mut(program).damaged = true;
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
    /// `type`
    Type,
    /// The list of a `type`.
    Member,
    /// `let`
    Let,
    /// `name:` before a term.
    Field,
}

impl VariableKind {
    /// Whether induction chooses its value.
    pub fn is_existential(self) -> bool {
        matches!(self, VariableKind::GlobalExistential | VariableKind::LocalExistential)
    }

    /// Whether only a part of one declaration can use it.
    pub fn is_local(self) -> bool {
        use VariableKind::*;
        matches!(self, LocalExistential | Parameter | Forall | Quantified | Comprehension)
    }
}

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
    Text,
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

impl Tables {
    /// The top-level symbols that `name` can mean in `file`: its own, or else those of its imports.
    pub(super) fn lookup(&self, file: usize, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let names = &self.files[file].names;
        match names.get(kind, name) {
            Some(own) => SmallVec::from_slice(&[own]),
            // A value may use any field that is matched inside it, wherever that is declared.
            None if kind == Space::Field => {
                self.files.iter().filter_map(|it| it.names.get(kind, name)).take(1).collect()
            }
            None => self.offered(names.imported.iter().copied(), kind, name),
        }
    }

    /// The symbols that `name` can mean after the name of the copy of `file`: that file's own, or else those of
    /// the other files in the copy.
    pub(super) fn lookup_in_copy(&self, file: usize, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let own = self.offered([file].into_iter(), kind, name);
        if own.is_empty() { self.offered(self.files_in_copy(file), kind, name) } else { own }
    }

    /// The files in the same copy as `file`, which is the last of them.
    pub(super) fn files_in_copy(&self, file: usize) -> impl Iterator<Item = usize> {
        (0..=file).filter(move |&other| self.files[other].copy == self.files[file].copy)
    }

    /// What some files offer to importers under a name. What a later release may add gives way: a bundled
    /// grammar's name to any other, and a copy to a rule.
    fn offered(&self, files: impl Iterator<Item = usize>, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let offer = |file: usize| {
            let File { names, source, .. } = &self.files[file];
            let symbol = names.get(kind, name).filter(|symbol| !self.symbols.private.contains(symbol))?;
            Some(((matches!(source.id(), SourceId::Bundled(_)), self.copy_of(symbol).is_some()), symbol))
        };
        let offers: SmallVec<[_; 2]> = files.filter_map(offer).collect();
        let strongest = offers.iter().map(|&(weakness, _)| weakness).min();
        offers.into_iter().filter(|&(weakness, _)| Some(weakness) == strongest).map(|(_, it)| it).collect()
    }

    /// The copy that a symbol names, with the position of its file.
    pub(super) fn copy_of(&self, symbol: Symbol) -> Option<(CopyId, usize)> {
        let Symbol::Nonterminal(alias) = symbol else { return None };
        self.symbols.aliases.get(&alias).copied()
    }

    pub(super) fn variable(&self, symbol: Symbol) -> Option<&Variable> {
        let Symbol::Variable(id) = symbol else { return None };
        Some(&self.symbols.variables[id.index()])
    }

    /// The names of `file` and of each file that it imports.
    pub(super) fn visible(&self, file: usize) -> impl Iterator<Item = &FileNames> {
        let own = &self.files[file].names;
        std::iter::once(own).chain(own.imported.iter().map(|&import| &self.files[import].names))
    }

    /// Whether an error elsewhere could be the reason why `name` is undefined.
    pub(super) fn may_be_lost(&self, file: usize, kind: Space, name: &str) -> bool {
        self.files[file].names.lacks_import
            || self.visible(file).any(|names| names.lost[kind as usize].contains(name))
    }
}
