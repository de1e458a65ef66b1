//! The requests and commands of a records view.

use std::path::Path;
use std::sync::Arc;

use sag_engine::read::{Doubt, Field, ReadError};
use sag_engine::{Budget, Metagrammar, SourceId};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{self as lsp, TextDocumentIdentifier, Url};

use super::context::{Context, refusal};
use super::ext::{JobParams, PageParams, ReadParams};
use super::handlers::answer::find_block;
use super::readings::View;
use super::server::{Answer, Server, in_background};
use super::state::State;
use super::uris::disk_path;
use crate::paths::is_sag;
use crate::reading::{self, Cell, DataSource, Reading, Subject};
use crate::save::{is_among, save_text};
use crate::text::{counted, shortened, visible};
use crate::workspace::Point;

const USUAL_PAGE: usize = 100;
const MAX_RESULT_CHARACTERS: usize = 200;

/// What a request names.
struct Target {
    context: Context,
    uri: Url,
    view: View,
    sources: Vec<DataSource>,
    /// A position in `sources`.
    source: usize,
    subject: Subject,
}

pub(super) fn page(server: &Server, params: PageParams) -> Answer<Value> {
    with_reading(server, params.read, move |target, reading, budget| {
        let page = reading.page(params.first.unwrap_or(0), params.count.unwrap_or(USUAL_PAGE), budget);
        let page = page.map_err(|error| target.refusal(&error))?;
        let description = reading.reader.description();
        let rows = page.rows.iter().map(|row| {
            json!({ "line": row.line, "cells": row.cells.iter().map(|it| target.cell(it)).collect::<Value>() })
        });
        let remarks = reading::remarks(description, page.totals).into_iter().map(|remark| {
            let range = remark.line.map(|line| target.line(line));
            json!({ "warning": remark.is_warning, "message": remark.message, "range": range })
        });
        let written = target.subject.grammar.iter().flat_map(|grammar| grammar.choices());
        let choices = written.chain(&target.subject.choices);
        Ok(json!({
            "sources": target.sources.iter().map(|it| visible(&it.name)).collect::<Value>(),
            "source": target.source,
            "uri": target.data_uri(),
            "grammar": target.context.uri(&reading.grammar),
            "title": reading::title(description),
            "emits": description.emits.iter().map(|it| visible(it)).collect::<Value>(),
            "remarks": remarks.collect::<Value>(),
            "doubt": description.doubt.as_ref().map(|doubt| target.doubt("layout", doubt)),
            "choices": choices.map(|(subject, reading)| json!({ "subject": subject, "reading": reading })).collect::<Value>(),
            "columns": description.fields.iter().map(|field| target.column(field)).collect::<Value>(),
            "total": description.records,
            "first": page.first,
            "rows": rows.collect::<Value>(),
        }))
    })
}

pub(super) fn outliers(server: &Server, params: PageParams) -> Answer<Value> {
    with_reading(server, params.read, move |target, reading, budget| {
        let outliers =
            reading.outliers(params.first.unwrap_or(0), budget).map_err(|error| target.refusal(&error))?;
        let each = outliers.iter().map(|it| {
            json!({ "record": it.record, "column": it.column, "range": target.range(it.place), "message": it.message })
        });
        Ok(each.collect())
    })
}

pub(super) fn save(server: &Server, params: ReadParams, file: Url) -> Answer<Value> {
    let Some(path) = disk_path(&file) else {
        return Box::pin(async { Err(refusal("Records can only be saved to a file.")) });
    };
    with_reading(server, params, move |target, reading, budget| {
        let message = target
            .save(reading, &path, budget)
            .map_err(|error| refusal(&format!("Nothing was saved: {error:#}")))?;
        Ok(json!({ "uri": file, "message": crate::text::inert(&message) }))
    })
}

pub(super) fn rank(server: &Server, params: TextDocumentIdentifier) -> Answer<Value> {
    let taken = server.with_state(|state| (state.context(), state.readings.clone()));
    Box::pin(async move {
        let (context, readings) = taken?;
        let lease = readings.lease();
        let budget = lease.budget();
        in_background(move || {
            let path = data_path(&params.uri)?;
            let fits = reading::rank(&context.snapshot, &path, &readings.memory, &budget)
                .map_err(|error| refusal(&format!("Cannot read {}: {error}", path.display())))?;
            let each = fits.iter().map(|fit| {
                json!({
                    "name": fit.grammar.stem(),
                    "grammar": context.uri(&fit.grammar),
                    "description": fit.description,
                    "answer": fit.answer,
                    "records": fit.gives_records(),
                })
            });
            Ok(each.collect())
        })
        .await
    })
}

/// Answers from the reading that the parameters name, as it is in the snapshot of this moment.
fn with_reading(
    server: &Server,
    params: ReadParams,
    answer: impl FnOnce(&Target, &Reading, &Budget) -> Result<Value> + Send + 'static,
) -> Answer<Value> {
    let take = |state: &mut State| (state.context(), state.readings.clone(), state.readings.next_request());
    let taken = server.with_state(take);
    Box::pin(async move {
        let (context, readings, request) = taken?;
        let target = in_background(move || Target::new(context, params)).await?;
        let attempt = readings.get(request, &target.view, &target.subject, &target.context.snapshot).await?;
        let lease = readings.lease();
        let budget = lease.budget();
        in_background(move || match &attempt.result {
            Ok(reading) => answer(&target, reading, &budget),
            Err(error) => Err(target.refusal(error)),
        })
        .await
    })
}

fn data_path(uri: &Url) -> Result<std::path::PathBuf> {
    match disk_path(uri).filter(|path| path.file_name().is_some()) {
        Some(path) if is_sag(&path) => {
            Err(refusal("This is a grammar, not data. Open it to see its records."))
        }
        Some(path) => Ok(path),
        None => Err(refusal("Only a file on this machine can be read. Save it first.")),
    }
}

fn sound_grammar(context: &Context, id: &SourceId) -> Result<Arc<Metagrammar>> {
    let metagrammar =
        context.snapshot.metagrammar(id).ok_or_else(|| refusal(&format!("Cannot read {id}.")))?;
    match metagrammar.diagnostics().iter().find(|it| it.is_error()) {
        Some(error) => Err(refusal(&format!("The grammar has an error: {}", error.message))),
        None => Ok(metagrammar),
    }
}

impl Target {
    fn new(context: Context, params: ReadParams) -> Result<Target> {
        let ReadParams { uri, block, source, grammar, choices } = params;
        let id = context.uris.id(&uri);
        let (view, grammar, sources, selected) = if context.snapshot.report(&id).is_some() {
            let metagrammar = sound_grammar(&context, &id)?;
            let (_, position, block) =
                find_block(&context, &JobParams { uri: uri.clone(), block, job: None })?;
            let written = metagrammar.blocks().iter().find(|it| it.range == block.range);
            let written = written.ok_or_else(|| refusal("That `examples` block is gone."))?;
            let sources = reading::sources_of(&metagrammar, written).map_err(|why| refusal(&why))?;
            let selected = block.job(None).and_then(|job| sources.iter().position(|it| it.name == job.name));
            ((id, Some(position)), Some(metagrammar), sources, selected)
        } else {
            let grammar = grammar.map(|uri| sound_grammar(&context, &context.uris.id(&uri))).transpose()?;
            ((id, None), grammar, vec![DataSource::file(data_path(&uri)?)], None)
        };
        // An edit may have taken away the source that a view was showing.
        let source = source.filter(|&it| it < sources.len()).or(selected).unwrap_or(0);
        let shown =
            sources.get(source).ok_or_else(|| refusal("This block has no `positive` example to read."))?;
        let choices = choices.unwrap_or_default().into_iter().map(|it| (it.subject, it.reading)).collect();
        let subject = Subject { data: shown.data(), grammar, by_line: shown.by_line, choices };
        Ok(Target { context, uri, view, sources, source, subject })
    }

    fn shown(&self) -> &DataSource {
        &self.sources[self.source]
    }

    fn refusal(&self, error: &ReadError) -> tower_lsp::jsonrpc::Error {
        refusal(&reading::complaint(&self.shown().name, error))
    }

    fn data_uri(&self) -> Url {
        let of_block = self.shown().path().filter(|_| self.view.1.is_some());
        of_block.and_then(|path| self.context.uris.path_uri(path)).unwrap_or_else(|| self.uri.clone())
    }

    fn range(&self, stretch: [Point; 2]) -> lsp::Range {
        let in_document = || {
            let document = self.context.snapshot.file(&self.view.0)?;
            Some(self.context.range(&document, self.shown().written_at(document.text(), stretch)?))
        };
        let written = self.shown().path().is_none().then(in_document).flatten();
        written.unwrap_or_else(|| self.context.data_range(stretch))
    }

    fn line(&self, number: usize) -> lsp::Range {
        self.range([Point::line_start(number); 2])
    }

    fn cell(&self, cell: &Cell) -> Value {
        let range = cell.place.map(|place| self.range(place));
        json!({ "value": cell.value, "text": cell.text, "outlier": cell.is_outlier, "range": range })
    }

    fn column(&self, field: &Field) -> Value {
        json!({
            "name": visible(&field.name),
            "type": field.kind.to_string(),
            "format": field.format.as_deref().map(visible),
            "unit": field.unit.as_deref().map(visible),
            "missing": field.missing,
            "outliers": field.outlier_count,
            "warnings": field.warnings.iter().map(|it| visible(it)).collect::<Value>(),
            "doubt": field.doubt.as_ref().map(|doubt| self.doubt(&field.name, doubt)),
        })
    }

    fn doubt(&self, subject: &str, doubt: &Doubt) -> Value {
        let answers = doubt.readings.iter().map(|it| {
            let result = visible(&shortened(&it.result, MAX_RESULT_CHARACTERS));
            json!({ "result": result, "choice": { "subject": subject, "reading": it.choice } })
        });
        json!({
            "question": reading::question(doubt),
            "range": self.line(doubt.line),
            "answers": answers.collect::<Value>(),
        })
    }

    /// Says what was written, and what the user should know of it.
    fn save(&self, reading: &Reading, path: &Path, budget: &Budget) -> anyhow::Result<String> {
        let grammars = self.subject.grammar.iter().flat_map(|it| it.files()).filter_map(SourceId::path);
        let inputs = self.sources.iter().filter_map(DataSource::path).chain(grammars);
        let (description, name) =
            (reading.reader.description(), path.file_name().unwrap_or_default().display());
        if is_among(path, inputs) {
            anyhow::bail!("these records come from {name}, which would be lost");
        }
        let mut sentences = if is_sag(path) {
            save_text(path, &reading.reader.to_sag())?;
            vec![format!("Saved the reader as {name}")]
        } else {
            let notes = crate::records::save(&reading.reader, path, budget)?;
            [format!("Saved {} as {name}", counted(description.records, "record"))]
                .into_iter()
                .chain(notes)
                .collect()
        };
        sentences.extend(reading::open_doubts(description));
        Ok(sentences.join(". ") + ".")
    }
}
