//! Publishes conflicts, outliers and rare examples: on the strings of a block, and in example files, which need not be open.

use std::collections::BTreeMap;

use sag_engine::SourceId;
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams, Range, Url,
};

use super::buffers::Buffers;
use super::context::Context;
use super::outbox::Outbox;
use crate::ide::summary;
use crate::workspace::{BlockReport, Fault, FaultKind, Place};

/// Remembers which example files have diagnostics.
#[derive(Default)]
pub(super) struct DataFiles {
    told: BTreeMap<Url, Vec<Diagnostic>>,
}

impl DataFiles {
    pub(super) fn update(&mut self, context: &Context, buffers: &Buffers, outbox: &Outbox) {
        let mut current: BTreeMap<Url, Vec<Diagnostic>> = BTreeMap::new();
        let faults = buffers
            .current()
            .flat_map(|it| blocks(context, it.file.id()))
            .flat_map(|it| &it.explanation.faults);
        for (uri, diagnostic) in
            faults.filter(|it| matches!(it.place, Place::Data(..))).filter_map(|it| convert(context, it))
        {
            current.entry(uri).or_default().push(diagnostic);
        }
        current.values_mut().for_each(|diagnostics| diagnostics.sort_by_key(|it| it.range.start));
        // A file that is open as a metagrammar has diagnostics of its own, which these would replace.
        let is_data = |uri: &Url| buffers.current().all(|buffer| buffer.uri != *uri);
        current.retain(|uri, _| is_data(uri));
        let mended = self.told.keys().filter(|&uri| !current.contains_key(uri) && is_data(uri));
        let changed = current.iter().filter(|&(uri, now)| self.told.get(uri) != Some(now));
        for (uri, diagnostics) in
            mended.map(|uri| (uri, Vec::new())).chain(changed.map(|(uri, now)| (uri, now.clone())))
        {
            outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                uri.clone(),
                diagnostics,
                None,
            ));
        }
        self.told = current;
    }
}

/// Adds the faults in a document's blocks to its diagnostics, and leads from each block to its example files.
pub(super) fn add_to_document(context: &Context, id: &SourceId, diagnostics: &mut Vec<Diagnostic>) {
    let Some(file) = context.snapshot.file(id) else { return };
    for block in blocks(context, id) {
        let (own, elsewhere): (Vec<&Fault>, Vec<&Fault>) =
            block.explanation.faults.iter().partition(|fault| matches!(fault.place, Place::Source(_)));
        let header = context.range(&file, block.header);
        if let Some(on_header) = diagnostics.iter_mut().find(|diagnostic| diagnostic.range == header) {
            if let Some(near_miss) = summary::near_miss(block) {
                on_header.message = format!("{near_miss}\n{}", on_header.message);
            }
            let blamed = elsewhere.into_iter().filter(|fault| fault.blamed);
            context.relate(on_header, links(context, blamed.map(|fault| (&fault.place, &fault.message))));
        }
        let better = summary::better_bound(block);
        diagnostics
            .extend(better.map(|message| diagnostic(header, DiagnosticSeverity::WARNING, "bound", message)));
        diagnostics.extend(own.into_iter().filter_map(|fault| Some(convert(context, fault)?.1)));
    }
}

fn blocks<'a>(context: &'a Context, id: &SourceId) -> &'a [BlockReport] {
    context.snapshot.report(id).map_or(&[], |report| &report.blocks)
}

fn convert(context: &Context, fault: &Fault) -> Option<(Url, Diagnostic)> {
    let Location { uri, range } = location(context, &fault.place)?;
    let (severity, code) = match fault.kind {
        FaultKind::Conflict if fault.blamed => (DiagnosticSeverity::ERROR, "conflict"),
        FaultKind::Conflict => (DiagnosticSeverity::WARNING, "conflict"),
        FaultKind::Outlier => (DiagnosticSeverity::WARNING, "outlier"),
        FaultKind::Rarity => (DiagnosticSeverity::INFORMATION, "rare"),
    };
    let mut diagnostic = diagnostic(range, severity, code, fault.message.clone());
    context
        .relate(&mut diagnostic, links(context, fault.related.iter().map(|(place, remark)| (place, remark))));
    Some((uri, diagnostic))
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, code: &str, message: String) -> Diagnostic {
    let code = Some(NumberOrString::String(code.to_owned()));
    Diagnostic::new(range, Some(severity), code, Some("sag".to_owned()), message, None, None)
}

fn links<'a>(
    context: &Context,
    places: impl Iterator<Item = (&'a Place, &'a String)>,
) -> Vec<DiagnosticRelatedInformation> {
    let link = |(place, remark): (&Place, &String)| {
        Some(DiagnosticRelatedInformation { location: location(context, place)?, message: remark.clone() })
    };
    places.filter_map(link).collect()
}

fn location(context: &Context, place: &Place) -> Option<Location> {
    match place {
        Place::Source(span) => context.location(span),
        Place::Data(path, ends) => {
            Some(Location::new(context.uris.path_uri(path)?, context.data_range(*ends)))
        }
    }
}
