//! The kinds of names, and what a name stands for.

use std::fmt;

use crate::model::{LabelId, Name, NonterminalId, Program, VariableId};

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
