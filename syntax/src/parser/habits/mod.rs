//! What people write from habit, coming from regexes, EBNF or a programming language.
//!
//! Each form is an error in any case. Here it gets a message that names the right form, and a replacement.

mod groups;
mod ranges;
mod terms;

use rowan::TextRange;

use super::Parser;
use crate::SyntaxError;
use crate::SyntaxKind::*;

type Owned = std::string::String;

/// A message quotes no replacement that is longer, in bytes.
const MAX_QUOTED: usize = 80;

/// How far a regex or a class without quotes is searched for its end, in bytes.
const MAX_UNQUOTED: usize = 300;

impl<'a> Parser<'a> {
    /// The range of the items from `first` up to the last one that was read.
    fn range_since(&self, first: usize) -> TextRange {
        self.items[first].range.cover(self.items[self.position - 1].range)
    }

    /// The text of those items, which is empty if there are none.
    pub(super) fn text_since(&self, first: usize) -> &'a str {
        if first == self.position { "" } else { &self.text[self.range_since(first)] }
    }

    /// Reports that the items since `first` are written `fix`. A message with `{}` quotes that, or else `form`.
    fn mend(&mut self, first: usize, message: &str, form: &str, fix: &str) {
        let shown = if fix.len() <= MAX_QUOTED && !fix.contains(['\n', '\r']) { fix } else { form };
        let range = self.range_since(first);
        let (before, after) = (&self.text[..range.start().into()], &self.text[range.end().into()..]);
        let error = SyntaxError::new(range, message.replacen("{}", &format!("`{shown}`"), 1));
        self.report(error.replaced_by(crate::ast::set_apart(before, fix, after)));
    }

    /// Some terms in place of the one that was read since `first`, in parentheses if only one can stand there.
    fn as_one(&self, first: usize, terms: &[Owned]) -> Owned {
        let before = &self.items[first - 1];
        let is_operand = before.kind == Colon
            || matches!(&self.text[before.range], "by" | "record" | "heading")
            || matches!(self.nth(0), Star | Plus | Caret | LBrace)
            || (self.at(Question) && self.touches_previous());
        if is_operand && terms.len() > 1 { format!("({})", terms.join(" ")) } else { terms.join(" ") }
    }

    /// The text between the next item and the first `closer` on its line that no backslash escapes, and the
    /// number of items up to and with that. Only a declaration's first mistake is looked at so closely.
    fn unquoted(&self, closer: char) -> Option<(&'a str, usize)> {
        let start = usize::from(self.item(0).range.end());
        let rest = Some(&self.text[start..self.text.floor_char_boundary(start + MAX_UNQUOTED)]);
        let line = rest.filter(|_| !self.declaration.failed)?.split(['\n', '\r']).next()?;
        let mut escaped = false;
        let length = line.find(|character| {
            let closes = character == closer && !escaped;
            escaped = character == '\\' && !escaped;
            closes
        })?;
        let mut ahead = self.items[self.position..].iter().map(|item| usize::from(item.range.end()));
        let last = ahead.position(|end| end > start + length)?;
        let closing = &self.items[self.position + last];
        (usize::from(closing.range.start()) == start + length).then_some((&line[..length], last + 1))
    }

    /// Reads so many items into an error node.
    fn skip(&mut self, count: usize) {
        self.node(Error, |p| (0..count).for_each(|_| p.bump()));
    }

    /// Whether the items so far ahead are two dots in a row.
    fn is_ellipsis(&self, ahead: usize) -> bool {
        (self.nth(ahead), self.nth(ahead + 1)) == (Dot, Dot) && self.is_joined(ahead)
    }
}
