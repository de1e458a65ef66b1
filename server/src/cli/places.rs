//! Where the examples and declarations of one job stand, for people and in JSON.

use sag_engine::explain::Culprit;
use sag_engine::grammar::quoted;
use sag_engine::model::Site;
use sag_engine::{Example, Origin, Span};
use serde_json::{Value, json};

use super::inputs::short_name;
use super::jobs::CommandJob;
use super::load::Loaded;
use super::position::Position;
use super::report::Report;
use crate::text::{cut, visible};
use crate::wording::{self, Voice};

/// The characters shown on each side of the place where an example fails.
const CONTEXT: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct Places<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) job: &'a CommandJob,
}

impl Places<'_> {
    /// An example's file, and its line unless it is the whole file.
    pub(super) fn origin(self, example: &Example) -> Option<(String, Option<usize>)> {
        match (&example.origin, self.job) {
            (Origin::File(path), _) => Some((short_name(path), None)),
            (Origin::Line(path, line), _) => Some((short_name(path), Some(*line))),
            (Origin::Block(entry, string), CommandJob::Block(job)) => {
                let range = job.block().entries.get(*entry)?.strings.get(*string)?.1;
                let (file, line) =
                    self.line_of(&Span { file: self.loaded.metagrammar.root().id().clone(), range });
                Some((file, Some(line)))
            }
            _ => None,
        }
    }

    pub(super) fn line_of(self, span: &Span) -> (String, usize) {
        let report = Report::new(self.loaded);
        (report.file_name(&span.file), report.position(span).0)
    }

    /// The culprit's place, then `lead` and its text. With that, the column of the character at fault, if one is.
    pub(super) fn quote(
        self,
        Culprit { example, range, .. }: &Culprit,
        lead: &str,
    ) -> (String, Option<usize>) {
        let is_whole = *range == (0..example.text.len());
        let (before, after) = example.text.split_at(range.start);
        let position = Position::START.after(before);
        let place = match (self.origin(example), &example.origin) {
            (None, _) => String::new(),
            (Some((file, None)), _) if is_whole => format!("{file}: "),
            (Some((file, Some(line))), origin) if is_whole || matches!(origin, Origin::Block(..)) => {
                format!("{file}:{line}: ")
            }
            (Some((file, line)), _) => {
                format!("{file}:{}:{}: ", line.unwrap_or(position.line), position.column)
            }
        };
        let lead = visible(&format!("{place}{lead} "));
        if is_whole {
            return (lead + &wording::excerpt(&example.text), None);
        }
        let start = before.char_indices().rev().nth(CONTEXT - 1).map_or(0, |(start, _)| start);
        let (after, ellipsis) = cut(after, CONTEXT);
        let lead = lead + if start > 0 { "…" } else { "" };
        let column = lead.chars().count() + quoted(&before[start..]).chars().count() - 1;
        (format!("{lead}{}{ellipsis}", quoted(&example.text[start..range.start + after.len()])), Some(column))
    }

    pub(super) fn site_json(self, site: Site) -> Value {
        Report::new(self.loaded).place(&self.loaded.metagrammar.span(site))
    }

    pub(super) fn example_json(self, example: &Example) -> Value {
        let mut value = json!({ "text": &*example.text, "positive": example.positive });
        if let Some((file, line)) = self.origin(example) {
            value["file"] = json!(file);
            line.into_iter().for_each(|line| value["line"] = json!(line));
        }
        value
    }

    pub(super) fn culprit_json(self, Culprit { example, range, message, .. }: &Culprit) -> Value {
        let mut value = self.example_json(example);
        if *range != (0..example.text.len()) {
            value["offset"] = json!(example.text[..range.start].chars().count());
        }
        value["message"] = json!(message);
        value
    }
}

impl Voice for Places<'_> {
    fn source(&self, site: Site) -> String {
        format!("`{}`", wording::source_text(&self.loaded.metagrammar, site))
    }

    fn example(&self, example: &Example) -> String {
        let text = wording::excerpt(&example.text);
        match self.origin(example) {
            Some((file, Some(line))) => format!("{text} ({file}:{line})"),
            Some((file, None)) => file,
            None => text,
        }
    }
}
