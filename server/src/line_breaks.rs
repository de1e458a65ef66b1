//! LF, CRLF and a lone CR each end a line. Whatever counts lines does so with [`line_starts`].

pub(crate) use sag_engine::examples::line_starts;

pub(crate) const BREAKS: [char; 2] = ['\n', '\r'];

/// How the first line of a text ends; LF if it does not.
pub(crate) fn line_end(text: &str) -> &'static str {
    text.find(BREAKS).and_then(|at| leading_break(&text[at..])).unwrap_or("\n")
}

/// The text with `end` in place of every line break.
pub(crate) fn with_line_end(text: &str, end: &str) -> String {
    text.replace("\r\n", "\n").replace(BREAKS, end)
}

pub(crate) fn leading_break(text: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text.starts_with(end))
}

pub(crate) fn count_breaks(text: &str) -> usize {
    line_starts(text).count()
}

/// How many line breaks a text has, and what follows the last.
pub(crate) fn last_line(text: &str) -> (usize, &str) {
    let (breaks, start) = line_starts(text).fold((0, 0), |(breaks, _), start| (breaks + 1, start));
    (breaks, &text[start..])
}
