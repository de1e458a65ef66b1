//! Expressions.

use super::{AstChildren, AstNode, Binder, Reference, choice, integer, leading, literal_value, node, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

choice! {
    /// An integer or a condition.
    Expr { Literal, Reference, Productions, Paren, Prefix, Chain, Quantifier }
}

node! {
    /// A number, a character in quotes, `true` or `false`.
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

impl Literal {
    /// The value of a number.
    pub fn integer(&self) -> Option<i64> {
        integer(&self.0)
    }

    /// The value of a character.
    pub fn character(&self) -> Option<char> {
        let string = leading(&self.0).filter(|token| token.kind() == SyntaxKind::String.into())?;
        literal_value(string.text()).chars().next()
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
