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
