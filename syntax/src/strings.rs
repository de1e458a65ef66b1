//! The contents of string literals.

use std::fmt::Write;
use std::ops::Range;

/// `text` as a `.sag` string, with every invisible character escaped.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' | '"' => quoted.extend(character.escape_default()),
            // The standard library knows which characters print, and escapes the others.
            _ if character == '\'' || character.escape_debug().len() == 1 => quoted.push(character),
            _ => _ = write!(quoted, "\\u{{{:x}}}", u32::from(character)),
        }
    }
    quoted + "\""
}

/// The text that a string token stands for. `fault` hears of each bad escape, with its place in `literal`.
pub(crate) fn unescape(literal: &str, mut fault: impl FnMut(Range<usize>, &'static str)) -> String {
    let mut value = String::with_capacity(literal.len());
    let mut at = literal.chars().next().map_or(0, char::len_utf8);
    while let Some(character) = literal[at..].chars().next() {
        let rest = &literal[at..];
        let (length, meaning) = match character {
            '"' => break,
            '\\' => escape(rest),
            '\r' => (if rest.starts_with("\r\n") { 2 } else { 1 }, Ok('\n')),
            _ => (character.len_utf8(), Ok(character)),
        };
        match meaning {
            Ok(character) => value.push(character),
            Err(message) => fault(at..at + length, message),
        }
        at += length;
    }
    value
}

/// The length and meaning of the escape that `text` starts with.
fn escape(text: &str) -> (usize, Result<char, &'static str>) {
    const UNKNOWN: &str =
        r#"unknown escape: strings know \n \r \t \\ \" \' and \u{HEX}; write \\ for a backslash"#;
    match text[1..].chars().next() {
        Some('n') => (2, Ok('\n')),
        Some('r') => (2, Ok('\r')),
        Some('t') => (2, Ok('\t')),
        Some(same @ ('\\' | '"' | '\'')) => (2, Ok(same)),
        Some('u') => unicode_escape(text),
        Some('\n' | '\r') | None => (1, Err(UNKNOWN)),
        Some(other) => (1 + other.len_utf8(), Err(UNKNOWN)),
    }
}

fn unicode_escape(text: &str) -> (usize, Result<char, &'static str>) {
    const MALFORMED: &str = r"write a Unicode escape with hexadecimal digits in braces, like \u{20AC}";
    let Some(rest) = text.strip_prefix(r"\u{") else { return (2, Err(MALFORMED)) };
    let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
    if digits == 0 || !rest[digits..].starts_with('}') {
        return (3 + digits, Err(MALFORMED));
    }
    let character = u32::from_str_radix(&rest[..digits], 16).ok().and_then(char::from_u32);
    (4 + digits, character.ok_or("there is no such character: codes end at 10FFFF and skip D800 to DFFF"))
}

/// The position of the first quote in `text` that no backslash escapes.
pub(crate) fn closing_quote(text: &str) -> Option<usize> {
    scan(text, |byte| byte == b'"')
}

/// The position of the first unescaped quote or of the first line break, whichever comes first.
pub(crate) fn quote_or_line_end(text: &str) -> usize {
    scan(text, |byte| matches!(byte, b'"' | b'\n' | b'\r')).unwrap_or(text.len())
}

fn scan(text: &str, stop: impl Fn(u8) -> bool) -> Option<usize> {
    let mut escaped = false;
    text.bytes().position(|byte| {
        let found = stop(byte) && !(escaped && byte == b'"');
        escaped = !escaped && byte == b'\\';
        found
    })
}

/// Whether `line`, read from outside any string, closes every string that it opens.
pub(crate) fn is_balanced(mut line: &str) -> bool {
    while let Some(at) = line.find(['"', '/']) {
        let rest = &line[at + 1..];
        line = match line.as_bytes()[at] {
            b'/' if rest.starts_with('/') => return true,
            b'/' => rest,
            _ => match closing_quote(rest) {
                Some(end) => &rest[end + 1..],
                None => return false,
            },
        };
    }
    true
}
