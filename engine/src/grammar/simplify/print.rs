//! Writes simplified rules as `.sag` text.

use crate::CharClass;
use crate::grammar::count::Count;
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::print::write_class;
use crate::grammar::{quoted, rejection};

/// The width of a line, in characters.
pub(super) const LINE: usize = 100;

/// Alternatives no wider than this share their lines.
const WORD: usize = 16;

type Names<'a> = &'a dyn Fn(usize) -> &'a str;

/// About how many characters `expr` takes, whatever its rules are called.
pub(super) fn width(expr: &Expr) -> usize {
    choice(expr, &|_| "SomeRule").chars().count()
}

pub(super) fn declaration<'a>(head: &str, body: &Expr, names: Names<'a>) -> String {
    let indent = head.chars().count() + " -> ".len();
    let options: Vec<Vec<String>> = body.options().iter().map(|option| row(option, names)).collect();
    let widths = || options.iter().map(|row| row.iter().map(|part| part.chars().count() + 1).sum::<usize>());
    let shares_lines = indent + widths().map(|width| width + "| ".len()).sum::<usize>() <= LINE
        || widths().all(|it| it <= WORD);
    let (mut text, mut column) = (format!("{head} ->"), indent - 1);
    for (position, (row, width)) in options.iter().zip(widths()).enumerate() {
        if position > 0 && shares_lines && column + " |".len() + width < LINE {
            text += " |";
            column += " |".len();
        } else if position > 0 {
            text += &format!("\n{:>1$}", "|", indent - 1);
            column = indent - 1;
        }
        for (place, part) in row.iter().enumerate() {
            if place > 0 && column + 1 + part.chars().count() >= LINE {
                text += &format!("\n{:1$}", "", indent + 1);
                column = indent + 1;
            }
            text += &format!(" {part}");
            column += 1 + part.chars().count();
        }
    }
    text + if options.is_empty() { " ." } else { "." }
}

fn choice<'a>(expr: &Expr, names: Names<'a>) -> String {
    expr.options().iter().map(|option| row(option, names).join(" ")).collect::<Vec<_>>().join(" | ")
}

fn row<'a>(expr: &Expr, names: Names<'a>) -> Vec<String> {
    match expr.shape() {
        Shape::Sequence(parts) => parts.iter().map(|part| term(part, names)).collect(),
        _ => vec![term(expr, names)],
    }
}

fn term<'a>(expr: &Expr, names: Names<'a>) -> String {
    let (item, Count { fewest, most }) = expr.repetition();
    if (fewest, most) == (0, Some(1)) {
        return format!("maybe({})", choice(item, names));
    }
    let atom = atom(item, names);
    match (fewest, most) {
        (1, Some(1)) => atom,
        (0, None) => atom + "*",
        (1, None) => atom + "+",
        (2, None) => format!("{atom} {atom}+"),
        (_, None) => format!("{atom}^{fewest} {atom}*"),
        (_, Some(most)) if most == fewest => format!("{atom}^{most}"),
        (_, Some(most)) => format!("{atom}^[{fewest}, {most}]"),
    }
}

fn atom<'a>(expr: &Expr, names: Names<'a>) -> String {
    match expr.shape() {
        Shape::Never => "[]".to_owned(),
        Shape::Empty => quoted(""),
        Shape::Text(text) => quoted(text),
        Shape::AnyCase(text) => format!("i{}", quoted(text)),
        Shape::Class(ranges) => class(ranges),
        Shape::Rule(rule) => names(*rule).to_owned(),
        _ => format!("({})", choice(expr, names)),
    }
}

fn class(ranges: &[(char, char)]) -> String {
    if let [(upper, upper_end), (lower @ 'a'..='z', lower_end)] = *ranges
        && (upper, upper_end, lower_end) == (lower.to_ascii_uppercase(), upper, lower)
    {
        return format!("i\"{lower}\"");
    }
    let class = CharClass { negated: false, spans: ranges.to_vec() };
    let (negated, spans) = (class.contains(char::MAX), rejection::spans(&class).into_iter());
    let spans = spans.flat_map(|(first, last)| match last as u32 - first as u32 {
        1 => vec![(first, first), (last, last)],
        _ => vec![(first, last)],
    });
    write_class(&CharClass { negated, spans: spans.collect() })
}
