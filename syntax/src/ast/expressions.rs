//! Terms and expressions.

use super::{
    AstChildren, AstNode, Binder, choice, integer, leading, literal_value, node, string_value, token, tokens,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

choice! {
    /// One element of a production.
    Term { Reference, Text, Class, Group, Repeat }
}

node! {
    /// A nonterminal, label or variable, with its indices.
    Reference {
        /// The name.
        name: token Name,
        /// The indices.
        indices: many Index,
    }
}

node! {
    /// `{i - 1}`
    Index {
        /// The expression in the braces.
        value: one Expr,
    }
}

node! {
    /// A string in a production or an emit.
    Text {}
}

node! {
    /// `[^ "a"-"z", "_"]`
    Class {
        /// The `^` that negates it.
        caret: token Caret,
        /// Its characters and ranges.
        spans: many Span,
    }
}

node! {
    /// `"a"` or `"a"-"z"` in a class.
    Span {}
}

node! {
    /// `(A B | C)`
    Group {
        /// The alternatives.
        alternatives: many Sequence,
    }
}

node! {
    /// One alternative of a group.
    Sequence {
        /// Its terms.
        terms: many Term,
    }
}

node! {
    /// A term with one or more of `*` and `+` after it.
    Repeat {
        /// What is repeated.
        term: one Term,
        /// A `*`, which allows no repetition at all.
        star: token Star,
    }
}

choice! {
    /// An integer or a condition.
    Expr { Literal, Reference, Productions, Paren, Prefix, Chain, Quantifier }
}

node! {
    /// A number, `true` or `false`.
    Literal {}
}

node! {
    /// `|productions(Name)|`
    Productions {
        /// The nonterminal.
        reference: one Reference,
    }
}

node! {
    /// `(expression)`
    Paren {
        /// The expression.
        inner: one Expr,
    }
}

node! {
    /// `-`, `!` or `not`, and its operand.
    Prefix {
        /// The operand.
        operand: one Expr,
    }
}

node! {
    /// Operands joined by operators of one precedence: `a + b - c`.
    Chain {
        /// The operands, left to right.
        operands: many Expr,
    }
}

node! {
    /// `all`, `any` or `count`, as in `all (i : nat) : body`.
    Quantifier {
        /// The variable and its range.
        binder: one Binder,
        /// The condition.
        body: one Expr,
    }
}

impl Text {
    /// The text, with its escapes resolved.
    pub fn value(&self) -> String {
        leading(&self.0).map(|string| literal_value(string.text())).unwrap_or_default()
    }

    /// Whether it is written `i"…"`, and so matches in any letter case.
    pub fn ignores_case(&self) -> bool {
        leading(&self.0).is_some_and(|string| string.text().starts_with('i'))
    }
}

impl Span {
    /// The first and the last character, which are equal when only one is written.
    pub fn ends(&self) -> Option<(char, char)> {
        let character = |string: SyntaxToken| string_value(&string).chars().next();
        Some((character(self.0.first_token()?)?, character(self.0.last_token()?)?))
    }
}

impl Literal {
    /// The value of a number.
    pub fn integer(&self) -> Option<i64> {
        integer(&self.0)
    }

    /// The value of `true` or `false`.
    pub fn boolean(&self) -> Option<bool> {
        leading(&self.0)?.text().parse().ok()
    }
}

impl Prefix {
    /// Whether the operator is `-`.
    pub fn is_minus(&self) -> bool {
        self.0.first_token().is_some_and(|operator| operator.kind() == SyntaxKind::Minus)
    }
}

impl Chain {
    /// The operators, left to right.
    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0)
    }
}

impl Quantifier {
    /// `all`, `any` or `count`.
    pub fn keyword(&self) -> Option<SyntaxToken> {
        self.0.first_token()
    }
}
