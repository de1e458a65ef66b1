//! Terms as a regex would have them.

use super::Owned;
use crate::SyntaxKind::*;
use crate::parser::Parser;
use crate::{ast, regex, strings};

impl Parser<'_> {
    /// Whether a mistaken term is next that starts with what no other term does.
    pub(in crate::parser) fn at_foreign_term(&self) -> bool {
        self.at_wildcard() || self.slashed_regex().is_some()
    }

    /// Reads and reports a mistaken term, if one is next.
    pub(in crate::parser) fn mistaken_term(&mut self) -> bool {
        let first = self.position;
        let (count, terms, message) = if self.at_wildcard() {
            let message =
                "`.` ends a declaration: write {} for any text, with `[^ \"\\n\"]` to stay on one line";
            (2, vec![format!("[^]{}", &self.text[self.item(1).range])], message)
        } else if let Some((terms, count)) = self.slashed_regex() {
            (count, terms, "a rule is made of terms, not of a regex: write {}")
        } else if let Some(terms) = self.quoted_regex() {
            (1, terms, "a string matches its own text, and is no regex: write {}")
        } else if let Some((class, count)) = self.bare_range() {
            (count, vec![class], "a range of characters stands in a class: write {}")
        } else if self.at_case_suffix() {
            (
                2,
                vec![format!("i{}", self.current_text())],
                "the `i` for any letter case comes first: write {}",
            )
        } else if let Some((term, count)) = self.bracketed_option() {
            (count, vec![term], "brackets hold a class; for text that may be absent, write {}")
        } else if let Some((class, count)) = self.unquoted_class() {
            (count, vec![class], "the characters of a class stand in quotes: write {}")
        } else {
            return false;
        };
        self.skip(count);
        self.mend(first, message, "[\"a\"-\"z\"]+", &self.as_one(first, &terms));
        true
    }

    /// `.*`
    fn at_wildcard(&self) -> bool {
        self.at(Dot) && matches!(self.nth(1), Star | Plus) && self.is_joined(0)
    }

    /// `/[a-z]+/`, unlike the slashes of `A/B/C` and `"a" / "b" / "c"`.
    fn slashed_regex(&self) -> Option<(Vec<Owned>, usize)> {
        if !self.at(Unknown)
            || self.current_text() != "/"
            || (self.is_after_term() && self.touches_previous())
        {
            return None;
        }
        let (pattern, count) =
            self.unquoted('/').filter(|(it, _)| it.trim() == *it && !it.starts_with('"'))?;
        Some((regex::as_terms(pattern)?, count))
    }

    /// `"\d+"`, unlike `"C:\data"`.
    fn quoted_regex(&self) -> Option<Vec<Owned>> {
        let literal = Some(self.current_text()).filter(|it| it.contains('\\') && !self.declaration.failed)?;
        let pattern =
            literal.strip_prefix('"')?.strip_suffix('"').filter(|it| it.len() <= super::MAX_UNQUOTED)?;
        let (mut faults, mut of_regex) = (0, 0);
        strings::unescape(literal, |place, _| {
            let starts_word = literal[place.end..].starts_with(char::is_alphabetic);
            let is_known = |escaped: char| {
                escaped.is_ascii_punctuation() || ("dDsSwW".contains(escaped) && !starts_word)
            };
            faults += 1;
            of_regex += usize::from(literal[place.start + 1..place.end].starts_with(is_known));
        });
        (faults > 0 && faults == of_regex).then(|| regex::as_terms(pattern))?
    }

    /// `"a".."z"` or `"a"-"z"`
    fn bare_range(&self) -> Option<(Owned, usize)> {
        let count = match self.nth(1) {
            Minus => 3,
            _ if self.is_ellipsis(1) => 4,
            _ => return None,
        };
        let [first, last] = [0, count - 1].map(|ahead| {
            let end = self.items.get(self.position + ahead).filter(|it| it.kind == String)?;
            strings::unescape(&self.text[end.range], |_, _| {})
                .parse()
                .ok()
                .filter(|_| ahead == 0 || !end.starts_line)
        });
        Some((format!("[{}]", regex::span(first?, last?)), count))
    }

    /// `"select"i`
    fn at_case_suffix(&self) -> bool {
        let is_suffix = self.at(String) && &self.text[self.item(1).range] == "i" && self.is_joined(0);
        is_suffix && !self.item(1).before_colon && !(self.nth(2) == String && self.is_joined(1))
    }

    /// `[Sign]`, as EBNF writes what may be absent.
    fn bracketed_option(&self) -> Option<(Owned, usize)> {
        let (inside, count) = (self.at(LBracket) && self.nth(1) == Name).then(|| self.unquoted(']'))??;
        let is_rule = |word: &str| {
            let mut letters = word.chars();
            letters.next().is_some_and(char::is_uppercase)
                && word.len() > 2
                && letters.next().is_some_and(char::is_lowercase)
                && letters.all(char::is_alphanumeric)
        };
        inside.split_whitespace().all(is_rule).then(|| (ast::as_maybe(inside.trim(), false), count))
    }

    /// Whether `{2,4}` or `{,4}` is next, which cannot be an index.
    pub(in crate::parser) fn at_braced_range(&self) -> bool {
        self.at(LBrace) && (self.nth(1) == Comma || (self.nth(1), self.nth(2)) == (Integer, Comma))
    }

    /// Reads and reports `{4}`, `{2,4}` or `{2,}` after the term that starts at `first`, if that is next.
    pub(in crate::parser) fn braced_count(&mut self, first: usize) -> bool {
        let is_variable =
            self.nth(1) == Name && !self.text[self.item(1).range].starts_with(char::is_uppercase);
        if !self.at(LBrace)
            || self.declaration.failed
            || !(is_variable || matches!(self.nth(1), Integer | Comma))
        {
            return false;
        }
        let (term, is_named) = (self.text_since(first), self.items[first].kind == Name);
        let (mut counts, mut is_simple) = (Vec::new(), true);
        self.node(Error, |p| {
            while counts.is_empty() || (counts.len() == 1 && p.at(Comma)) {
                p.bump();
                let start = p.position;
                if !matches!(p.nth(0), Comma | RBrace) {
                    p.expression();
                }
                is_simple &= p.position <= start + 1;
                counts.push(p.text_since(start));
            }
            p.close(RBrace);
        });
        let grouped = |count: &str| if is_simple { count.to_owned() } else { format!("({count})") };
        let terms = match counts[..] {
            ["", ""] => regex::at_least(term, "0"),
            ["", most] => vec![format!("{term}^[0, {most}]")],
            [fewest, ""] => regex::at_least(term, &grouped(fewest)),
            [fewest, most] => vec![format!("{term}^[{fewest}, {most}]")],
            _ => vec![format!("{term}^{}", grouped(counts[0]))],
        };
        let message = match is_named {
            true => "braces hold one index each; to repeat a term, write {}",
            false => "braces hold an index; to repeat a term, write {}",
        };
        self.mend(first, message, "term^4", &self.as_one(first, &terms));
        true
    }

    /// Reads and reports a `?` that touches the term before it.
    pub(in crate::parser) fn postfix_question(&mut self) {
        let ((first, _), is_group) = (self.declaration.last_term, self.declaration.last_term_is_group);
        let fix = ast::as_maybe(self.text_since(first), is_group);
        self.bump();
        let message = "`?` starts an optional production; for text that may be absent, write {}";
        self.mend(first, message, "maybe(…)", &fix);
    }

    /// Whether a `?` is next that touches the term before it.
    pub(in crate::parser) fn at_postfix_question(&self) -> bool {
        self.at(Question) && self.is_after_term() && self.touches_previous()
    }

    pub(super) fn is_after_term(&self) -> bool {
        self.declaration.last_term.1 == self.position
    }
}
