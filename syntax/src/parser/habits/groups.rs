//! Alternatives and choices, as other notations write them.

use rowan::TextRange;

use super::Owned;
use crate::SyntaxError;
use crate::SyntaxKind::*;
use crate::parser::Parser;

const CHOICES: &str = "`?` marks a production, so it cannot stand in parentheses";

impl Parser<'_> {
    /// Whether the `/` of `"a" / "b"` is next.
    pub(in crate::parser) fn at_slash(&self) -> bool {
        let is_before_term =
            matches!(self.nth(1), String | LParen | LBracket | Name) && !self.item(1).starts_rule;
        self.current_text() == "/" && self.is_after_term() && is_before_term
    }

    pub(in crate::parser) fn is_closed_on_line(&self) -> bool {
        self.unquoted(')').is_some_and(|(inside, _)| !inside.contains('('))
    }

    /// Reads and reports a `/` or `?` that stands for `marker`.
    pub(in crate::parser) fn mistaken_separator(&mut self, marker: &str) {
        let message = match self.at(Question) {
            true => format!("{CHOICES}: write `|` between alternatives, or make them a rule of their own"),
            false => format!("alternatives are separated by `{marker}`, not by `/`"),
        };
        let fix = if self.touches_previous() { format!(" {marker} ") } else { marker.to_owned() };
        self.report(self.error_here(message).replaced_by(fix));
        self.bump_as(Pipe);
    }

    /// Reports the group that was read since `first` if any of its `alternatives` is empty.
    pub(in crate::parser) fn refuse_empty(&mut self, first: usize, alternatives: &[&str]) {
        let written: Vec<&str> = alternatives.iter().copied().filter(|it| !it.is_empty()).collect();
        if written.len() == alternatives.len() {
            return;
        }
        let (group, after_maybe) =
            (format!("({})", written.join(" | ")), &self.text[self.items[first - 1].range] == "maybe");
        let only_leads = written.len() > 1 && alternatives[1..] == written;
        let (message, fix) = match written[..] {
            [] if after_maybe => return self.expected_after_previous("something in the parentheses"),
            [] => ("the empty text is written {}", "\"\"".to_owned()),
            _ if only_leads || after_maybe => ("an alternative cannot be empty: write {}", group),
            _ => (
                "an alternative cannot be empty; for text that may be absent, write {}",
                format!("maybe{group}"),
            ),
        };
        self.mend(first, message, "maybe(…)", &fix);
    }

    /// Reads and reports `(? "a" ? "b")`.
    pub(in crate::parser) fn choices_in_parentheses(&mut self) {
        let first = self.position;
        self.node(Error, |p| {
            p.bump();
            while matches!(p.nth(0), Question | Pipe) {
                p.bump();
                p.production();
            }
            p.close(RParen);
        });
        if self.declaration.failed {
            return;
        }
        let inside =
            self.text_since(first).trim_start_matches('(').strip_suffix(')').unwrap_or_default().trim();
        if matches!(self.items[first - 1].kind, Arrow | Dot) && self.at_end() && !self.at_term() {
            return self.mend(first, &format!("{CHOICES}: write {{}}"), "? A ? B", inside);
        }
        let message =
            format!("{CHOICES}: give the choices a rule of their own, or write `|` to allow them all");
        self.report(SyntaxError::new(self.range_since(first), message));
        self.declaration.choices = Some(self.range_since(first));
    }

    /// At the end of a rule whose head is `name` and `parameters`: gives the error about choices in parentheses
    /// the fix that moves them into a rule after it.
    pub(in crate::parser) fn move_choices_out(&mut self, name: &str, parameters: &str, indices: &[&str]) {
        let (Some(group), rule) = (self.declaration.choices, self.text_since(self.declaration.first)) else {
            return;
        };
        let numbered = (2..10).map(|number| format!("{name}Choice{number}"));
        let Some(name) =
            std::iter::once(format!("{name}Choice")).chain(numbered).find(|it| !rule.contains(it))
        else {
            return;
        };
        let indices: Owned = indices.iter().map(|index| format!("{{{index}}}")).collect();
        let range = TextRange::new(group.start(), self.items[self.position - 1].range.end());
        let (choices, rest) = self.text[range].split_at(group.len().into());
        let line_end = if self.text[range.end().into()..].starts_with("\r\n") { "\r\n" } else { "\n" };
        let reference =
            crate::ast::set_apart(&self.text[..range.start().into()], &format!("{name}{indices}"), rest);
        let (rest, choices) = (rest.strip_suffix('.').unwrap_or(rest), choices[1..choices.len() - 1].trim());
        if let Some(error) = &mut self.declaration.error {
            error.range = range;
            error.replacement = Some(format!("{reference}{rest}.{line_end}{name}{parameters} -> {choices}."));
        }
    }
}
