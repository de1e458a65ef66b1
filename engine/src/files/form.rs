//! The ways to take the text of a file.

use std::borrow::Cow;

/// How a file becomes examples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// One per non-empty line.
    Lines,
    /// One, with every line break as `\n` and those at its end dropped.
    File,
    /// One, with its line breaks as they are.
    RawFile,
}

impl Form {
    /// The form that takes a file whole.
    pub fn whole(raw: bool) -> Form {
        if raw { Form::RawFile } else { Form::File }
    }
}

/// The offset after each line break. LF, CRLF and a lone CR each end a line.
pub fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    breaks.filter(|&at| !text.as_bytes()[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

/// `text` with CRLF and CR as LF.
pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let mut returns = memchr::memchr_iter(b'\r', text.as_bytes()).peekable();
    if returns.peek().is_none() {
        return Cow::Borrowed(text);
    }
    let mut result = String::with_capacity(text.len());
    let mut from = 0;
    for at in returns {
        result.push_str(&text[from..at]);
        from = at + 1;
        if !text[from..].starts_with('\n') {
            result.push('\n');
        }
    }
    result.push_str(&text[from..]);
    Cow::Owned(result)
}
