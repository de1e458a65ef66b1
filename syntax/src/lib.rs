//! The syntax of `.sag` files: a lossless, error-tolerant parser, a typed view of its tree, and a formatter.
//!
//! ```
//! use sag_syntax::ast::Declaration;
//!
//! let parse = sag_syntax::parse("Sign -> ? \"+\" ? \"-\".\nconstraint(");
//! assert_eq!(parse.errors().len(), 1);
//! assert!(matches!(parse.file().declarations().next(), Some(Declaration::Rule(_))));
//! ```
//!
//! Every byte of the text is in the tree. No node below the root is empty, or starts or ends with
//! whitespace or a comment, and the depth of the tree is bounded.

mod error;
mod format;
mod kind;
mod lexer;
mod lookalikes;
mod parser;
mod regex;
mod reparse;
mod strings;

pub mod ast;
pub mod limits;

use rowan::GreenNode;

pub use error::{ErrorKind, SyntaxError};
pub use format::format;
pub use kind::{Sag, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use rowan::{GreenNodeData, Language, NodeOrToken, TextRange, TextSize, WalkEvent};
pub use strings::quoted;

use crate::ast::AstNode;
use crate::lexer::LineBreaks;

/// A syntax tree and the errors found while building it. Unlike its nodes, it can cross threads.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
    /// Whether every string closes on its own line, so that no token depends on another line.
    is_line_bound: bool,
}

impl Parse {
    /// The root of the tree.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// The root of the tree, typed.
    pub fn file(&self) -> ast::File {
        ast::File::cast(self.syntax()).expect("the parser's root is a file")
    }

    /// The errors, by position. Each starts inside the declaration that it is about.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// Whether an error starts in `range`.
    pub fn has_error_in(&self, range: TextRange) -> bool {
        let first = self.errors.partition_point(|error| error.range.start() < range.start());
        self.errors.get(first).is_some_and(|error| error.range.start() < range.end())
    }
}

/// Parses any text.
///
/// # Panics
///
/// If the text is 4 GiB or longer, which a [`TextRange`] cannot describe.
pub fn parse(text: &str) -> Parse {
    if text.len() > limits::FILE_BYTES {
        return parser::refuse_oversized(text);
    }
    let mut lexed = lexer::lex(text, LineBreaks::Trusted);
    let doubtful = std::mem::take(&mut lexed.doubtful);
    let parse = parser::parse(text, lexed);
    // Strings may span lines, yet a missing quote must not turn the rest of the file inside out. So a string
    // is taken to lack its quote only if, read as the language says, it leads to an error.
    let leads_to_error = |declaration: SyntaxNode| {
        let range = declaration.text_range();
        let next = doubtful.get(doubtful.partition_point(|string| string.end() <= range.start()));
        next.is_some_and(|string| string.start() < range.end()) && parse.has_error_in(range)
    };
    if !doubtful.is_empty() && parse.syntax().children().any(leads_to_error) {
        return parser::parse(text, lexer::lex(text, LineBreaks::Doubted));
    }
    parse
}
