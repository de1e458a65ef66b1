//! Declarations that name something or set something for the whole file.

use super::{
    AstChildren, AstNode, Expr, Head, Range, Reference, TextPart, integer, node, string_value, token, tokens,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

node! {
    /// `type Kind = Code | Amount.` or `type Slot = [1, 12].`
    Type {
        /// The name.
        name: token Name,
        /// Its members, unless it names a range.
        members: many Member,
        /// The range that it names.
        range: one Range,
    }
}

node! {
    /// One member of a type.
    Member {
        /// The name.
        name: token Name,
    }
}

node! {
    /// The name of a type, as a range.
    TypeName {
        /// The name.
        reference: one Reference,
    }
}

node! {
    /// `let Name{i : [0, 9]} = …`
    Let {
        /// The name and parameters.
        head: one Head,
        /// What it holds, if that is an expression. Names joined by `+` always pass for one.
        value: one Expr,
        /// What it holds, if that is the pieces of an emit.
        parts: many TextPart,
    }
}

node! {
    /// `bound 64.`
    Bound {}
}

node! {
    /// `takes lines.`, `takes files.` or `takes raw files.`
    Takes {}
}

node! {
    /// `field amount : Value.`
    FieldFormat {
        /// The field, and then the rule or grammar unless that is a path.
        references: many Reference,
        /// The path of the grammar.
        path: token String,
    }
}

node! {
    /// `choose "day" = "DayFirst".`
    Choose {}
}

impl Choose {
    /// What is in doubt and the reading that it gets, if both are there.
    pub fn sides(&self) -> Option<(String, String)> {
        let mut strings = tokens(&self.0).filter(|it| it.kind() == SyntaxKind::String);
        Some((string_value(&strings.next()?), string_value(&strings.next()?)))
    }
}

impl Type {
    /// The only name after `=`, if no `|` marks it as a member. It may be another type's.
    pub fn lone_member(&self) -> Option<Member> {
        self.members().next().filter(|_| token(&self.0, SyntaxKind::Pipe).is_none())
    }
}

impl Bound {
    /// The number.
    pub fn value(&self) -> Option<i64> {
        integer(&self.0)
    }
}

impl Takes {
    /// Whether it is written with this keyword, such as [`SyntaxKind::RawKw`].
    pub fn has(&self, keyword: SyntaxKind) -> bool {
        token(&self.0, keyword).is_some()
    }
}
