//! What a symbol is to its author. The engine keeps several of these under one [`NameKind`](sag_engine::NameKind).

use std::fmt;

use sag_engine::{Metagrammar, Symbol, VariableKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Rule,
    Copy,
    Label,
    Existential,
    /// A rule's own.
    OwnExistential,
    /// A parameter, or the variable of a `for` or a quantifier.
    BoundVariable,
    Type,
    Member,
    Let,
    Field,
}

impl Role {
    pub(super) fn of(metagrammar: &Metagrammar, symbol: Symbol) -> Role {
        match symbol {
            Symbol::Nonterminal(_) if metagrammar.is_copy(symbol) => Role::Copy,
            Symbol::Nonterminal(_) => Role::Rule,
            Symbol::Label(_) => Role::Label,
            Symbol::Variable(id) => match metagrammar.variable_kind(id) {
                VariableKind::GlobalExistential => Role::Existential,
                VariableKind::LocalExistential => Role::OwnExistential,
                VariableKind::Type => Role::Type,
                VariableKind::Member => Role::Member,
                VariableKind::Let => Role::Let,
                VariableKind::Field => Role::Field,
                _ => Role::BoundVariable,
            },
        }
    }

    /// Whether its bare name means something in one declaration only.
    pub(super) fn is_local(self) -> bool {
        matches!(self, Role::OwnExistential | Role::BoundVariable)
    }

    /// Whether its name starts with a capital, where the language has a rule on that.
    pub(super) fn is_capitalised(self) -> Option<bool> {
        match self {
            Role::Rule | Role::Copy | Role::Type | Role::Member => Some(true),
            Role::Existential | Role::OwnExistential | Role::BoundVariable | Role::Field => Some(false),
            Role::Label | Role::Let => None,
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Role::Rule => "rule",
            Role::Copy => "copy",
            Role::Label => "label",
            Role::Existential | Role::OwnExistential | Role::BoundVariable => "variable",
            Role::Type => "type",
            Role::Member => "member",
            Role::Let => "`let`",
            Role::Field => "field",
        })
    }
}
