//! The fields of a text that is tried against a grammar.

use std::ops::{ControlFlow, Range};

use sag_engine::grammar::Grammar;
use sag_engine::read::{Input, Reader, Request, has_fields};
use sag_engine::{Budget, DiskSources, Metagrammar, Source, SourceId};

use super::Reading;
use crate::line_breaks::line_starts;
use crate::workspace::Encoding;

/// More than anyone can tell apart by colour.
const MAX_FIELDS: usize = 2000;

/// Asks a reader where the fields are. The parse tree may take another way through an ambiguous text.
pub(crate) struct FieldFinder(Metagrammar);

impl FieldFinder {
    /// Nothing if the grammar has no fields.
    pub(crate) fn new(grammar: &Grammar) -> Option<FieldFinder> {
        let source = Source::new(SourceId::Untitled(String::new()), format!("takes raw files.\n{grammar}"));
        Some(Metagrammar::load(source, &DiskSources)).filter(has_fields).map(FieldFinder)
    }

    /// The name and bytes of each field of the records in `text`, in order. None overlaps another.
    pub(crate) fn fields(&self, text: &str, budget: &Budget) -> Option<Vec<(String, Range<usize>)>> {
        let mut request = Request::default();
        (request.grammar, request.as_text) = (Some(&self.0), true);
        let reader = Reader::new(&Input::text(text), &request, budget).ok()?;
        let reading = Reading::new(reader, self.0.root().id().clone());

        let (fields, mut found) = (&reading.reader.description().fields, Vec::new());
        let read = reading.reader.read(budget, |record| {
            let spans =
                fields.iter().enumerate().filter_map(|(at, field)| Some((&field.name, record.span(at)?)));
            found.extend(spans.filter(|(_, span)| !span.is_empty()));
            if found.len() < MAX_FIELDS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        read.ok()?;
        let starts: Vec<usize> = [0].into_iter().chain(line_starts(text)).collect();
        let places = reading.places(found.iter().map(|(_, span)| span), budget).ok()?;
        let bytes = found.iter().zip(places).map(|((name, _), place)| {
            let [start, end] =
                place.map(|it| Some(starts.get(it.line as usize)? + it.column(Encoding::Utf8) as usize));
            Some(((*name).clone(), start?..end?)).filter(|(_, range)| text.get(range.clone()).is_some())
        });
        Some(disjoint(bytes.collect::<Option<_>>()?))
    }
}

/// A field that matches twice spans those between its parts. They are cut out of it.
fn disjoint(mut fields: Vec<(String, Range<usize>)>) -> Vec<(String, Range<usize>)> {
    fields.sort_by_key(|(_, range)| range.len());
    let mut pieces: Vec<(String, Range<usize>)> = Vec::new();
    for (name, range) in fields {
        let inner =
            pieces.iter().map(|(_, it)| it.clone()).filter(|it| it.start < range.end && range.start < it.end);
        let mut inner: Vec<_> = inner.collect();
        inner.sort_by_key(|it| it.start);
        let mut start = range.start;
        for gap in inner.into_iter().chain(std::iter::once(range.end..range.end)) {
            pieces.extend((start < gap.start).then(|| (name.clone(), start..gap.start)));
            start = gap.end;
        }
    }
    pieces.sort_by_key(|(_, range)| range.start);
    pieces
}
