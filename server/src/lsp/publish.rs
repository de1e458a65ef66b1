//! Remembers what the client has been told about each document, and tells it what has changed.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::{Metagrammar, Outcome};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::buffers::{Buffer, Buffers};
use super::context::Context;
use super::ext;
use super::faults::{self, DataFiles};
use super::outbox::Outbox;
use crate::ide::{lenses, summary};
use crate::workspace::{BlockReport, BlockState, JobVerdict, Report};

#[derive(Default)]
pub(super) struct Publisher {
    told: FxHashMap<Url, Told>,
    data_files: DataFiles,
    hints_are_on: Option<bool>,
}

#[derive(Default)]
struct Told {
    version: Option<i32>,
    report: Option<Arc<Report>>,
    metagrammar: Option<Arc<Metagrammar>>,
    diagnostics: Vec<Diagnostic>,
    status: Option<ext::Status>,
    lenses: Vec<String>,
    /// The outcome that is drawn on the document.
    outcome: Option<Arc<Outcome>>,
    /// Whether its support, which comes later, is drawn too.
    has_support: bool,
}

/// What the client shows that is out of date for a reason other than an edit of the document itself.
#[derive(Default)]
struct Outdated {
    lenses: bool,
    inline: bool,
}

impl Publisher {
    pub(super) fn update(&mut self, context: &Context, buffers: &Buffers, outbox: &Outbox) {
        let current: FxHashSet<&Url> = buffers.current().map(|buffer| &buffer.uri).collect();
        let superseded = self.told.keys().filter(|uri| !current.contains(uri));
        superseded.cloned().collect::<Vec<_>>().iter().for_each(|uri| self.forget(uri, outbox));

        let hints = context.settings.inlay_hints;
        let mut outdated =
            Outdated { lenses: false, inline: self.hints_are_on.replace(hints) == Some(!hints) };
        for buffer in buffers.current() {
            self.told.entry(buffer.uri.clone()).or_default().update(context, buffer, outbox, &mut outdated);
        }
        self.data_files.update(context, buffers, outbox);
        if outdated.lenses {
            refresh::<CodeLensRefresh>("codeLens", context, outbox);
        }
        if outdated.inline {
            refresh::<SemanticTokensRefresh>("semanticTokens", context, outbox);
            refresh::<InlayHintRefreshRequest>("inlayHint", context, outbox);
        }
    }

    /// Clears a document's diagnostics.
    pub(super) fn forget(&mut self, uri: &Url, outbox: &Outbox) {
        if self.told.remove(uri).is_some() {
            outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
        }
    }
}

fn refresh<R: Request>(feature: &str, context: &Context, outbox: &Outbox) {
    if context.capabilities.has(&format!("/workspace/{feature}/refreshSupport")) {
        outbox.request_without_params(R::METHOD);
    }
}

impl Told {
    fn update(&mut self, context: &Context, buffer: &Buffer, outbox: &Outbox, outdated: &mut Outdated) {
        let id = buffer.file.id();
        let (report, metagrammar) = (context.snapshot.report(id).cloned(), context.snapshot.metagrammar(id));
        let edited = self.version.replace(buffer.version) != Some(buffer.version);
        let outcome =
            context.snapshot.inline_block(id).and_then(|block| block.job(None)?.outcome.clone().ok());
        outdated.inline |= !is_same(&std::mem::replace(&mut self.outcome, outcome), &self.outcome);
        let has_support =
            context.snapshot.inline_block(id).is_some_and(|it| !it.explanation.support.is_empty());
        outdated.inline |= replace(&mut self.has_support, has_support);
        if !edited && is_same(&report, &self.report) {
            return;
        }

        let diagnostics = context.snapshot.diagnostics(id);
        let mut diagnostics = diagnostics.iter().map(|it| context.diagnostic(&buffer.file, it)).collect();
        faults::add_to_document(context, id, &mut diagnostics);
        if replace(&mut self.diagnostics, diagnostics) || edited {
            let params =
                PublishDiagnosticsParams::new(buffer.uri.clone(), self.diagnostics.clone(), self.version);
            outbox.notify::<PublishDiagnostics>(params);
        }
        if context.capabilities.has_plugin() && replace(&mut self.status, Some(status(context, buffer))) {
            self.status.iter().for_each(|status| outbox.notify::<ext::Status>(status.clone()));
        }

        let titles = lenses::lenses(&context.snapshot, id).into_iter().map(|lens| lens.title).collect();
        outdated.lenses |= replace(&mut self.lenses, titles);
        // A new basis brings back the marks that a stale answer had lost, even if its outcome is the same.
        let basis = |report: &Option<Arc<Report>>| report.as_ref()?.active_block()?.basis.clone();
        let same_basis = is_same(&basis(&report), &basis(&self.report));
        outdated.inline |= !(edited || (same_basis && is_same(&metagrammar, &self.metagrammar)));
        (self.report, self.metagrammar) = (report, metagrammar);
    }
}

fn is_same<T>(a: &Option<Arc<T>>, b: &Option<Arc<T>>) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

/// Says whether the new value differs from the old.
fn replace<T: PartialEq>(place: &mut T, value: T) -> bool {
    std::mem::replace(place, value) != *place
}

pub(super) fn status(context: &Context, buffer: &Buffer) -> ext::Status {
    let report = context.snapshot.report(buffer.file.id());
    let fields = lenses::gives_records(&context.snapshot, buffer.file.id());
    let blocks = report.iter().flat_map(|report| {
        report
            .blocks
            .iter()
            .enumerate()
            .map(|(at, block)| block_status(context, buffer, block, at == report.active, fields))
    });
    ext::Status {
        uri: buffer.uri.clone(),
        version: buffer.version,
        checking: report.is_some_and(|report| report.checking),
        blocks: blocks.collect(),
    }
}

fn block_status(
    context: &Context,
    buffer: &Buffer,
    block: &BlockReport,
    active: bool,
    fields: bool,
) -> ext::Block {
    let state = match block.state {
        BlockState::Idle => "idle",
        BlockState::Running => "running",
        BlockState::Done => "done",
        BlockState::Cancelled => "cancelled",
        BlockState::Blocked => "blocked",
    };
    let failures = block.failures.iter().map(|failure| ext::Failure {
        range: context.range(&buffer.file, failure.span.range),
        message: failure.message.clone(),
    });
    let jobs = block.run.iter().flat_map(|run| &run.jobs).map(|job| ext::JobStatus {
        name: job.name.clone(),
        verdict: match job.verdict() {
            JobVerdict::Found => "found",
            JobVerdict::None => "none",
            JobVerdict::Unknown => "unknown",
            JobVerdict::Error => "error",
        }
        .to_owned(),
        emits: job.emits().to_vec(),
        examples: job.total,
        outliers: job.answer().map_or(0, |answer| answer.outlier_count()),
    });
    ext::Block {
        name: block.name.clone(),
        range: context.range(&buffer.file, block.range),
        state: state.to_owned(),
        stale: block.is_stale(),
        active,
        fields,
        title: lenses::full_title(block),
        verdict: lenses::verdict_title(block),
        doubts: summary::doubts(block),
        milliseconds: block.run.as_ref().map(|run| run.elapsed().as_millis() as u64),
        failures: failures.collect(),
        jobs: jobs.collect(),
        selected: block.selected,
    }
}
