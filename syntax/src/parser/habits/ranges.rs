//! Ranges of integers and of characters, as other languages write them.

use rowan::TextRange;

use super::Owned;
use crate::SyntaxKind::*;
use crate::parser::Parser;
use crate::{SyntaxError, regex};

impl Parser<'_> {
    /// `[a-z]`, `[^,]` or `[0..9]`, as a class, and the number of its items.
    pub(super) fn unquoted_class(&self) -> Option<(Owned, usize)> {
        let first = 1 + usize::from(self.nth(1) == Caret);
        if !self.at(LBracket) || matches!(self.nth(first), String | RBracket) {
            return None;
        }
        let (inside, count) =
            self.unquoted(']').filter(|(it, _)| !it.contains('"') && !it.contains("char("))?;
        let pattern = match inside.as_bytes() {
            [low @ b'0'..=b'9', b',', b' ', high @ b'0'..=b'9'] => {
                format!("{}-{}", char::from(*low), char::from(*high))
            }
            [_, _, _, _, ..] => inside.replace("..", "-").replace(", ", ""),
            _ => inside.to_owned(),
        };
        Some((regex::as_terms(&format!("[{pattern}]"))?.concat(), count))
    }

    /// Reads and reports `0..3`, `[0-3]` or `[a-z]` in place of a range, if that is next.
    pub(in crate::parser) fn mistaken_range(&mut self) -> bool {
        let first = self.position;
        let is_letters = |inside: &str| matches!(inside.as_bytes(), [low, b'-', high] if low.is_ascii_alphabetic() && high.is_ascii_alphabetic());
        let fix = if self.at(Integer) && self.is_ellipsis(1) {
            let (low, mut high) = (self.current_text(), "");
            self.node(Error, |p| {
                (0..3).for_each(|_| p.bump());
                let start = p.position;
                p.expression();
                high = p.text_since(start);
            });
            format!("[{low}, {high}]")
        } else if !self.at(LBracket) || self.nth(2) != Minus {
            return false;
        } else if let Some((inside, 5)) = self.unquoted(']').filter(|_| self.nth(1) == Integer) {
            self.skip(5);
            format!("[{}]", inside.split('-').map(str::trim).collect::<Vec<_>>().join(", "))
        } else if let Some((class, count)) =
            self.unquoted(']').filter(|it| is_letters(it.0)).and(self.unquoted_class())
        {
            self.skip(count);
            class
        } else {
            return false;
        };
        self.mend(first, "a range is written {}", "[0, 9]", &fix);
        true
    }

    /// Reads and reports `..` between two ends, if that is next. `separator` belongs there, as in `form`.
    pub(in crate::parser) fn ellipsis(&mut self, separator: &str, form: &str) -> bool {
        if !self.is_ellipsis(0) {
            return false;
        }
        let first = self.position;
        self.skip(2 + usize::from(matches!(self.nth(2), Dot | Equal) && self.is_joined(1)));
        self.mend_separator(first, separator, format!("there is no `..`: write a range like `{form}`"));
        true
    }

    /// Reads and reports the comma of `Cell{i, j}`, if it is next.
    pub(in crate::parser) fn comma_in_index(&mut self) -> bool {
        if !self.at(Comma) || self.declaration.failed {
            return false;
        }
        self.skip(1);
        self.mend_separator(
            self.position - 1,
            "}{",
            "each index has braces of its own, as in `Cell{i}{j}`".to_owned(),
        );
        true
    }

    /// The replacement also takes the place of the spaces around the items since `first`.
    fn mend_separator(&mut self, first: usize, separator: &str, message: Owned) {
        let own = self.range_since(first);
        let start =
            if self.items[first].starts_line { own.start() } else { self.items[first - 1].range.end() };
        let end = if self.item(0).starts_line || self.at_declaration() {
            own.end()
        } else {
            self.item(0).range.start()
        };
        self.report(SyntaxError::new(TextRange::new(start, end), message).replaced_by(separator));
    }

    /// Reads and reports a string such as `"a-z"` in a class, if one is next. `value` is its text.
    pub(in crate::parser) fn packed_class(&mut self, value: &str) -> bool {
        let characters: Vec<char> = value.chars().collect();
        let (mut rest, mut spans) = (&characters[..], Vec::new());
        while let [first, others @ ..] = rest {
            let (last, after) = match others {
                ['-', last, after @ ..] if first < last => (last, after),
                _ => (first, others),
            };
            spans.push(regex::span(*first, *last));
            rest = after;
        }
        // `["yes", "no"]` is more likely meant as alternatives.
        let is_alone =
            matches!(self.items[self.position - 1].kind, LBracket | Caret) && self.nth(1) == RBracket;
        let is_packed = characters.len() > 1 && (is_alone || spans.len() < characters.len());
        if is_packed {
            self.bump();
            let message = "a class lists single characters and ranges: write {}";
            self.mend(self.position - 1, message, "\"a\"-\"z\", \"_\"", &spans.join(", "));
        }
        is_packed
    }
}
