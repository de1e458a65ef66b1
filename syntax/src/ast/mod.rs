//! A typed view of the tree. Any part may be missing from a declaration that has an error.

mod declarations;
mod definitions;
mod expressions;
mod terms;

use rowan::GreenTokenData;
pub use rowan::ast::{AstChildren, AstNode};

pub use self::declarations::*;
pub use self::definitions::*;
pub use self::expressions::*;
pub use self::terms::*;
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, strings};

/// The text that a string token stands for.
pub fn string_value(string: &SyntaxToken) -> String {
    literal_value(string.text())
}

fn literal_value(literal: &str) -> String {
    strings::unescape(literal.strip_prefix('i').unwrap_or(literal), |_, _| {})
}

/// The `///` lines just before `node`, without their slashes.
pub fn doc_comment(node: &SyntaxNode) -> Option<String> {
    let before = std::iter::successors(node.first_token()?.prev_token(), SyntaxToken::prev_token);
    let comments: Vec<_> = before
        .take_while(|token| token.kind().is_trivia())
        .filter(|token| token.kind() == SyntaxKind::DocComment)
        .collect();
    let lines = comments.iter().rev().map(|comment| {
        let line = &comment.text()["///".len()..];
        line.strip_prefix(' ').unwrap_or(line).trim_end()
    });
    (!comments.is_empty()).then(|| lines.collect::<Vec<_>>().join("\n"))
}

/// Whether a declaration starts with `private`.
pub fn is_private(declaration: &SyntaxNode) -> bool {
    leading(declaration).is_some_and(|first| first.kind() == SyntaxKind::PrivateKw.into())
}

/// The tokens directly in `node`, without trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens()
        .filter_map(|child| child.into_token())
        .filter(|token| !token.kind().is_trivia())
}

/// The first child of a node if that is a token. Unlike `first_token`, this allocates nothing.
fn leading(node: &SyntaxNode) -> Option<&GreenTokenData> {
    node.green().children().next()?.into_token()
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    rowan::ast::support::token(node, kind)
}

/// The integer directly in `node`, with its sign.
fn integer(node: &SyntaxNode) -> Option<i64> {
    let green = node.green();
    let find = |kind: SyntaxKind| {
        green.children().filter_map(|child| child.into_token()).find(|token| token.kind() == kind.into())
    };
    let magnitude: i64 = find(SyntaxKind::Integer)?.text().parse().ok()?;
    Some(if find(SyntaxKind::Minus).is_some() { -magnitude } else { magnitude })
}

/// Declares the type for one kind of node, with an accessor for `one` child, `many` children or a `token`.
macro_rules! node {
    ($(#[$doc:meta])* $name:ident { $($(#[$part_doc:meta])* $part:ident: $how:ident $what:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = crate::Sag;

            #[inline]
            fn can_cast(kind: SyntaxKind) -> bool {
                kind == SyntaxKind::$name
            }

            #[inline]
            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            #[inline]
            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        impl $name {
            $(node!(@$how $(#[$part_doc])* $part $what);)*
        }
    };
    (@one $(#[$doc:meta])* $part:ident $what:ident) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$what> {
            rowan::ast::support::child(&self.0)
        }
    };
    (@many $(#[$doc:meta])* $part:ident $what:ident) => {
        $(#[$doc])*
        pub fn $part(&self) -> AstChildren<$what> {
            rowan::ast::support::children(&self.0)
        }
    };
    (@token $(#[$doc:meta])* $part:ident $what:ident) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<SyntaxToken> {
            token(&self.0, SyntaxKind::$what)
        }
    };
}
use node;

/// Declares the type for a node of one of several kinds.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident),* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("See [`", stringify!($variant), "`].")] $variant($variant),)*
        }

        impl AstNode for $name {
            type Language = crate::Sag;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $(SyntaxKind::$variant)|*)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$variant => $variant::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }
    };
}
use choice;
