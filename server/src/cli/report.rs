//! Diagnostics for people, with source excerpts, and for programs.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use sag_engine::{Code, Diagnostic, Error, Severity, SourceId, Span};
use serde_json::{Value, json};

use super::load::Loaded;
use super::terminal::{self, Stream};
use crate::line_breaks::BREAKS;
use crate::text::{counted, is_hidden, visible};
use crate::workspace::{Encoding, File};

/// More excerpts than this help nobody. JSON has them all.
const MAX_SHOWN: usize = 100;
const MAX_RELATED_SHOWN: usize = 20;

/// Presents the diagnostics of one metagrammar.
pub(super) struct Report<'a> {
    loaded: &'a Loaded,
}

impl<'a> Report<'a> {
    pub(super) fn new(loaded: &'a Loaded) -> Report<'a> {
        Report { loaded }
    }

    pub(super) fn json(&self, diagnostic: &Diagnostic) -> Value {
        let mut value = self.place(&diagnostic.span);
        value["severity"] = severity(diagnostic.code).0.into();
        value["code"] = diagnostic.code.as_str().into();
        value["message"] = diagnostic.message.as_str().into();
        let related = diagnostic.related.iter().map(|(span, message)| {
            let mut value = self.place(span);
            value["message"] = message.as_str().into();
            value
        });
        value["related"] = related.collect();
        value
    }

    /// `file:line:column: message`
    pub(super) fn summary(&self, diagnostic: &Diagnostic) -> String {
        let (line, column) = self.position(&diagnostic.span);
        format!("{}:{line}:{column}: {}", self.file_name(&diagnostic.span.file), diagnostic.message)
    }

    pub(super) fn show(&self, diagnostics: &[Diagnostic], stream: Stream) {
        let mut shown: Vec<_> = diagnostics.iter().collect();
        if shown.len() > MAX_SHOWN {
            shown.sort_by_key(|diagnostic| diagnostic.code.severity());
        }
        for Diagnostic { code, span, message, related, .. } in shown.into_iter().take(MAX_SHOWN) {
            let (name, level) = severity(*code);
            let title = level.with_name(name).primary_title(visible(message)).id(code.as_str());
            self.render(Group::with_title(title), span, related, stream);
        }
        if let Some(hidden @ 1..) = diagnostics.len().checked_sub(MAX_SHOWN) {
            let hidden = counted(hidden, "more diagnostic");
            terminal::note(format_args!(
                "{}: {hidden} not shown; `sag check --json` gives all",
                self.loaded.name
            ));
        }
    }

    pub(super) fn show_failure(&self, error: &Error, span: &Span) {
        let title = Level::ERROR.primary_title(visible(&error.to_string()));
        let title = if let Error::Limit { .. } = error { title.id(Code::Limit.as_str()) } else { title };
        self.render(Group::with_title(title), span, &[], Stream::Err);
    }

    fn render(&self, mut group: Group<'_>, span: &Span, related: &[(Span, String)], stream: Stream) {
        let places =
            related.iter().take(MAX_RELATED_SHOWN).map(|(span, message)| (span, Some(message.as_str())));
        let mut places: Vec<_> = [(span, None)].into_iter().chain(places).collect();
        while let Some(&(Span { file, .. }, _)) = places.first() {
            let (here, elsewhere): (Vec<_>, Vec<_>) = places.iter().partition(|(span, _)| span.file == *file);
            group = group.element(self.excerpt(&here));
            places = elsewhere;
        }
        if let Some(hidden @ 1..) = related.len().checked_sub(MAX_RELATED_SHOWN) {
            group = group.element(Level::NOTE.message(format!("and {}", counted(hidden, "more place"))));
        }
        let renderer = if stream.has_colour() { Renderer::styled() } else { Renderer::plain() };
        stream.line(format_args!("{}\n", renderer.render(&[group])));
    }

    /// The lines around some places in one file. The place without a label is the main one.
    fn excerpt(&self, places: &[(&Span, Option<&str>)]) -> Snippet<'static, Annotation<'static>> {
        let file = &places[0].0.file;
        let text = self.text(file);
        let range = places.iter().fold(places[0].0.range, |range, (span, _)| range.cover(span.range));
        let Range { start, end } = Range::<usize>::from(range);
        let start = text.get(..start).and_then(|before| before.rfind(BREAKS)).map_or(0, |at| at + 1);
        let end = text.get(end..).and_then(|after| after.find(BREAKS)).map_or(text.len(), |at| end + at);
        let annotations = places.iter().map(|(span, label)| {
            let Range { start: from, end: to } = Range::<usize>::from(span.range);
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            let range = from.min(end) - start..to.min(end) - start;
            kind.span(range).label(label.map(visible))
        });
        Snippet::source(harmless(&text[start..end]))
            .line_start(self.position(&Span { file: file.clone(), range }).0)
            .path(visible(&self.file_name(file)))
            .annotations(annotations)
    }

    pub(super) fn place(&self, span: &Span) -> Value {
        let (line, column) = self.position(span);
        json!({ "file": self.file_name(&span.file), "line": line, "column": column })
    }

    /// The line and the column, from 1 and in characters.
    pub(super) fn position(&self, span: &Span) -> (usize, usize) {
        let lines = self.loaded.files.get(&span.file).map(File::lines);
        let (line, column) = lines.map_or((0, 0), |it| it.position(span.range.start(), Encoding::Utf32));
        (line as usize + 1, column as usize + 1)
    }

    fn text(&self, file: &SourceId) -> &'a str {
        self.loaded.files.get(file).map_or("", File::text)
    }

    pub(super) fn file_name(&self, file: &SourceId) -> String {
        match file {
            _ if file == self.loaded.metagrammar.root().id() => self.loaded.name.clone(),
            SourceId::Disk(path) => super::inputs::short_name(path),
            _ => format!("<bundled>/{file}"),
        }
    }
}

fn severity(code: Code) -> (&'static str, Level<'static>) {
    match code.severity() {
        Severity::Error => ("error", Level::ERROR),
        Severity::Warning => ("warning", Level::WARNING),
        Severity::Hint => ("hint", Level::HELP),
    }
}

/// Replaces what the renderer would pass to the terminal or not take for a line's end, keeping every offset.
/// It makes the ASCII controls visible itself.
fn harmless(text: &str) -> String {
    let replace = |(at, character): (usize, char)| match character {
        '\r' if !text[at + 1..].starts_with('\n') => '\n',
        _ if character.is_ascii() || !is_hidden(character) => character,
        _ if character.len_utf8() == 2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.char_indices().map(replace).collect()
}
