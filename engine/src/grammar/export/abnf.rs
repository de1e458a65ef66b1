//! Writes a grammar in ABNF.

use super::Rules;
use crate::grammar::expr::{Expr, Shape};

/// RFC 5234 defines these, and rule names ignore case.
const CORE_RULES: &[&str] = &[
    "alpha", "bit", "char", "cr", "crlf", "ctl", "digit", "dquote", "hexdig", "htab", "lf", "lwsp", "octet",
    "sp", "vchar", "wsp",
];

pub(super) fn write(rules: &Rules) -> String {
    let names = rules.identifiers("-", CORE_RULES);
    let line = |rule: usize| format!("{} = {}\r\n", names[rule], written(&rules.bodies[rule], &names).0);
    rules.in_use().into_iter().map(line).collect()
}

/// How tightly a text binds.
#[derive(PartialEq, PartialOrd)]
enum Level {
    Alternation,
    Concatenation,
    Element,
}

fn written(expr: &Expr, names: &[String]) -> (String, Level) {
    let at = |needed: Level, expr: &Expr| match written(expr, names) {
        (text, level) if level < needed => format!("({text})"),
        (text, _) => text,
    };
    match expr.shape() {
        // No text holds a surrogate.
        Shape::Never => ("%xD800".to_owned(), Level::Element),
        Shape::Empty => ("\"\"".to_owned(), Level::Element),
        Shape::Text(text) => {
            let characters: Vec<_> = text.chars().collect();
            let pieces = characters.chunk_by(|&left, &right| is_quotable(left) == is_quotable(right));
            join(pieces.map(literal), Level::Concatenation)
        }
        // A plain string of ABNF ignores case, but only that of ASCII.
        Shape::AnyCase(text) if text.chars().all(is_quotable) => (format!("\"{text}\""), Level::Element),
        Shape::AnyCase(text) => written(&Expr::sequence(Expr::each_in_any_case(text)), names),
        Shape::Class(ranges) => {
            let range = |&(first, last): &(char, char)| match first == last {
                true => literal(&[first]),
                false => format!("%x{:02X}-{:02X}", first as u32, last as u32),
            };
            join(ranges.iter().map(range), Level::Alternation)
        }
        Shape::Rule(rule) => (names[*rule].clone(), Level::Element),
        Shape::Sequence(parts) => {
            join(parts.iter().map(|it| at(Level::Concatenation, it)), Level::Concatenation)
        }
        Shape::Choice(options) => {
            join(options.iter().map(|it| at(Level::Alternation, it)), Level::Alternation)
        }
        Shape::Optional(inner) => (format!("[{}]", at(Level::Alternation, inner)), Level::Element),
        Shape::Star(inner) => (format!("*{}", at(Level::Element, inner)), Level::Concatenation),
        Shape::Plus(inner) => (format!("1*{}", at(Level::Element, inner)), Level::Concatenation),
        Shape::Repeat(inner, count) => {
            let times = match (count.fewest, count.most) {
                (fewest, None) => format!("{fewest}*"),
                (fewest, Some(most)) if fewest == most => most.to_string(),
                (fewest, Some(most)) => format!("{fewest}*{most}"),
            };
            (times + &at(Level::Element, inner), Level::Concatenation)
        }
    }
}

fn join(parts: impl Iterator<Item = String>, level: Level) -> (String, Level) {
    let parts: Vec<_> = parts.collect();
    let text = parts.join(if level == Level::Alternation { " / " } else { " " });
    (text, if parts.len() == 1 { Level::Element } else { level })
}

fn is_quotable(character: char) -> bool {
    matches!(character, ' '..='~') && character != '"'
}

/// Characters that are all quotable, or all not.
fn literal(characters: &[char]) -> String {
    if !is_quotable(characters[0]) {
        let codes: Vec<_> = characters.iter().map(|&it| format!("{:02X}", it as u32)).collect();
        return format!("%x{}", codes.join("."));
    }
    let exact_case = if characters.iter().any(char::is_ascii_alphabetic) { "%s" } else { "" };
    format!("{exact_case}\"{}\"", String::from_iter(characters))
}
