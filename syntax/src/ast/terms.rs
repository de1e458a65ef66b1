//! Terms.

use super::{
    AstChildren, AstNode, Comprehension, Expr, Interval, Production, TextPart, choice, leading,
    literal_value, node, string_value, token,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

choice! {
    /// One element of a production.
    Term { Reference, Text, Class, Group, Repeat, Maybe, Counted, Each, Char, Field, Record }
}

node! {
    /// A name of any kind, with its indices.
    Reference {
        /// What stands before the name, outermost first.
        qualifiers: many Qualifier,
        /// The name.
        name: token Name,
        /// The indices.
        indices: many Index,
    }
}

node! {
    /// `{i - 1}`
    Index {
        /// The expression in the braces.
        value: one Expr,
        /// `next` in its place, in a field.
        next: token NextKw,
    }
}

node! {
    /// `Column{2}::`, a copy or a rule before one of its own names.
    Qualifier {
        /// The name.
        name: token Name,
        /// The indices.
        indices: many Index,
    }
}

node! {
    /// A string in a production or an emit.
    Text {}
}

node! {
    /// `[^ "a"-"z", "_"]`
    Class {
        /// The `^` that negates it.
        caret: token Caret,
        /// Its characters and ranges.
        spans: many Span,
        /// Its `char(…)`s.
        computed: many Char,
    }
}

node! {
    /// `"a"` or `"a"-"z"` in a class.
    Span {}
}

node! {
    /// `(A B | C)`
    Group {
        /// The alternatives.
        alternatives: many Sequence,
    }
}

node! {
    /// One alternative of a group.
    Sequence {
        /// Its terms.
        terms: many Term,
        /// `gives …`
        gives: one Gives,
    }
}

node! {
    /// A term with one or more of `*` and `+` after it.
    Repeat {
        /// What is repeated.
        term: one Term,
        /// A `*`, which allows no repetition at all.
        star: token Star,
    }
}

node! {
    /// `maybe(A | B)`
    Maybe {
        /// The parentheses: a group, or a sequence with `for`.
        term: one Term,
    }
}

node! {
    /// `term^4`, `term^(w + 1)` or `term^[2, 4]`
    Counted {
        /// What is repeated.
        term: one Term,
        /// The fewest and the most, unless there is one count.
        interval: one Interval,
    }
}

node! {
    /// `(Cell{i} for i = 0 to last joined by ",")`
    Each {
        /// What is matched for each value.
        sequence: one Sequence,
        /// The variable and its values.
        comprehension: one Comprehension,
        /// The term after `joined by`.
        joiner: one Term,
    }
}

node! {
    /// `char(code)`: a term, a member of a class or a piece of text.
    Char {
        /// The code.
        code: one Expr,
    }
}

node! {
    /// `day: Day`
    Field {
        /// The name.
        name: token Name,
        /// The indices.
        indices: many Index,
        /// What it names.
        term: one Term,
    }
}

node! {
    /// `record term` or `heading term`
    Record {
        /// The keyword, if it is `heading`.
        heading: token HeadingKw,
        /// What it gathers the fields of.
        term: one Term,
    }
}

node! {
    /// `gives date(year, month, day)`
    Gives {
        /// The pieces of the value.
        parts: many TextPart,
    }
}

node! {
    /// `date(year, month, day)`
    Call {
        /// The constructor.
        name: token Name,
        /// Its arguments.
        arguments: many Argument,
    }
}

node! {
    /// One argument of a constructor.
    Argument {
        /// Its pieces.
        parts: many TextPart,
    }
}

impl Text {
    /// The text, with its escapes resolved.
    pub fn value(&self) -> String {
        leading(&self.0).map(|string| literal_value(string.text())).unwrap_or_default()
    }

    /// Whether it is written `i"…"`, and so matches in any letter case.
    pub fn ignores_case(&self) -> bool {
        leading(&self.0).is_some_and(|string| string.text().starts_with('i'))
    }
}

impl Span {
    /// The first and the last character, which are equal when only one is written.
    pub fn ends(&self) -> Option<(char, char)> {
        let character = |string: SyntaxToken| string_value(&string).chars().next();
        Some((character(self.0.first_token()?)?, character(self.0.last_token()?)?))
    }
}

impl Counted {
    /// The count, unless there is an interval.
    pub fn count(&self) -> Option<Expr> {
        // The repeated term may be a reference too.
        self.0.children().nth(1).and_then(Expr::cast)
    }
}

impl Production {
    /// If its `?` touches the term before it, as if to make that optional: the range of the two, and what
    /// would mean that.
    pub fn mistaken_postfix(&self) -> Option<(TextRange, String)> {
        let marker = self.syntax().first_token().filter(|first| first.kind() == SyntaxKind::Question)?;
        let previous = self.syntax().prev_sibling_or_token()?.into_node().and_then(Production::cast)?;
        let mut term = previous.syntax().last_child_or_token()?.into_node().and_then(Term::cast)?;
        while let Some(inner) = match &term {
            Term::Field(field) => field.term(),
            Term::Record(record) => record.term(),
            _ => None,
        } {
            term = inner;
        }
        let fix = as_maybe(&term.syntax().to_string(), matches!(term, Term::Group(_) | Term::Each(_)));
        let before = term.syntax().first_token()?.prev_token()?;
        Some((term.syntax().text_range().cover(marker.text_range()), set_apart(before.text(), &fix, "")))
    }
}

/// `replacement` with the spaces that keep it from running into the words `before` and `after` it.
pub fn set_apart(before: &str, replacement: &str, after: &str) -> String {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let gap = |left: &str, right: &str| {
        if left.ends_with(is_letter) && right.starts_with(is_letter) { " " } else { "" }
    };
    format!("{}{replacement}{}", gap(before, replacement), gap(replacement, after))
}

/// The text of a term, made optional.
pub(crate) fn as_maybe(term: &str, is_parenthesised: bool) -> String {
    if is_parenthesised { format!("maybe{term}") } else { format!("maybe({term})") }
}
