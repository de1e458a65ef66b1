//! What the lexer and the parser report.

use rowan::TextRange;

/// A place where the text is not a metagrammar.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// Whether the text is malformed or merely too large.
    pub kind: ErrorKind,
    /// The text at fault; never empty.
    pub range: TextRange,
    /// What is wrong, for a grammar author.
    pub message: String,
    /// What to write in place of `range`, when that is clear.
    pub replacement: Option<String>,
}

/// Why a [`SyntaxError`] was reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text breaks the rules of the language.
    Malformed,
    /// The text exceeds one of the [`limits`](crate::limits).
    Limit,
}

impl SyntaxError {
    pub(crate) fn new(range: TextRange, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind: ErrorKind::Malformed, range, message: message.into(), replacement: None }
    }

    pub(crate) fn limit(range: TextRange, message: String) -> SyntaxError {
        SyntaxError { kind: ErrorKind::Limit, ..SyntaxError::new(range, message) }
    }

    pub(crate) fn replaced_by(self, replacement: impl Into<String>) -> SyntaxError {
        SyntaxError { replacement: Some(replacement.into()), ..self }
    }
}

/// A range of bytes in a text that is within the size limit.
pub(crate) fn range(start: usize, end: usize) -> TextRange {
    TextRange::new((start as u32).into(), (end as u32).into())
}
