//! Writes an expression in the syntax that Python, Rust and JavaScript (with its `u` flag) share.

use super::expr::{Expr, Shape};
use crate::CharClass;

pub(super) fn write(expr: &Expr) -> String {
    format!("^{}$\n", factor(expr))
}

fn pattern(expr: &Expr) -> String {
    match expr.shape() {
        Shape::Never | Shape::Rule(_) => r"[^\s\S]".to_owned(),
        Shape::Empty => String::new(),
        Shape::Text(text) => text.chars().map(|it| escape(it, r"\/.^$|?*+()[]{}")).collect(),
        Shape::Class(ranges) => class(ranges),
        Shape::Sequence(parts) => parts.chunk_by(|left, right| left == right).map(run).collect(),
        Shape::Choice(options) => options.iter().map(pattern).collect::<Vec<_>>().join("|"),
        Shape::Optional(inner) => atom(inner) + "?",
        Shape::Star(inner) => atom(inner) + "*",
        Shape::Plus(inner) => atom(inner) + "+",
    }
}

/// Equal parts in a row, counted if that is shorter.
fn run(parts: &[Expr]) -> String {
    let once = factor(&parts[0]);
    if once.len() * (parts.len() - 1) <= 3 {
        return once.repeat(parts.len());
    }
    let once =
        if is_atom(&parts[0]) || matches!(parts[0].shape(), Shape::Choice(_)) { once } else { group(&once) };
    format!("{once}{{{}}}", parts.len())
}

fn factor(expr: &Expr) -> String {
    if let Shape::Choice(_) = expr.shape() { group(&pattern(expr)) } else { pattern(expr) }
}

fn atom(expr: &Expr) -> String {
    if is_atom(expr) { pattern(expr) } else { group(&pattern(expr)) }
}

fn is_atom(expr: &Expr) -> bool {
    match expr.shape() {
        Shape::Text(text) => text.chars().nth(1).is_none(),
        shape => matches!(shape, Shape::Class(_)),
    }
}

fn group(pattern: &str) -> String {
    format!("(?:{pattern})")
}

/// A bracketed class, negated if it reaches the end of Unicode.
pub(super) fn class(ranges: &[(char, char)]) -> String {
    let negated = ranges.last().is_some_and(|&(_, last)| last == char::MAX);
    let ranges = CharClass { negated, spans: ranges.to_vec() }.ranges();
    if ranges.is_empty() {
        return r"[\s\S]".to_owned();
    }
    let member = |character| escape(character, r"\/^-[]");
    let span = |&(first, last): &(char, char)| match last as u32 - first as u32 {
        0 => member(first),
        1 => member(first) + &member(last),
        _ => format!("{}-{}", member(first), member(last)),
    };
    format!("[{}{}]", if negated { "^" } else { "" }, ranges.iter().map(span).collect::<String>())
}

/// The character as Python would read it, after a backslash if it is `special`.
pub(super) fn escape(character: char, special: &str) -> String {
    let code = character as u32;
    match character {
        _ if special.contains(character) => format!("\\{character}"),
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        ' '..='~' => character.to_string(),
        _ if character.escape_debug().len() == 1 && !character.is_control() => character.to_string(),
        '\0'..='\u{ff}' => format!("\\x{code:02x}"),
        '\u{100}'..='\u{ffff}' => format!("\\u{code:04x}"),
        _ => format!("\\U{code:08x}"),
    }
}
