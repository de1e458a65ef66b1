//! The diagnostics that need the solver: errors at once, lints when typing pauses.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sag_engine::model::Program;
use sag_engine::{Diagnostic, Finding, Metagrammar, Severity, SourceId, Span, Stop};
use sag_syntax::TextRange;

use super::slot::{Breakdown, Slot};
use super::{OVERRUN_GRACE, Resources};
use crate::workspace::Shift;

const TIMEOUT: Duration = Duration::from_secs(20);
/// Lints ask the solver about every production, and would take the processor from induction. Errors wait
/// only while edits come faster than they can be checked, when each check would just slow the next edit.
const PAUSE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Errors { due: Instant },
    Lints { due: Instant },
    Done,
}

pub(super) struct Checks {
    program: Arc<Program>,
    stage: Stage,
    slot: Slot<Result<Vec<Finding>, Stop>>,
    findings: Vec<Finding>,
    /// Diagnostics of an earlier program, kept in place until their stage has run again.
    carried: Vec<Diagnostic>,
    failure: Option<Breakdown>,
}

impl Checks {
    pub(super) fn new(program: Arc<Program>, resources: &mut Resources) -> Checks {
        let (stage, findings) = match resources.findings.iter().find(|(checked, _)| *checked == program) {
            Some((_, findings)) => (Stage::Done, findings.clone()),
            None => (Stage::Errors { due: Instant::now() }, Vec::new()),
        };
        Checks { program, stage, slot: Slot::default(), findings, carried: Vec::new(), failure: None }
    }

    /// Follows an edit of the document or of an import.
    pub(super) fn follow(&mut self, old: &Metagrammar, new: &Metagrammar, resources: &mut Resources) {
        let mut carried = std::mem::take(&mut self.carried);
        if *new.program() != self.program {
            carried.extend(self.located(old));
            let was_outrun = self.has_errors().is_none();
            self.slot.cancel();
            *self = Checks {
                slot: std::mem::take(&mut self.slot),
                ..Checks::new(new.program().clone(), resources)
            };
            if let (Stage::Errors { due }, true) = (&mut self.stage, was_outrun) {
                *due += PAUSE;
            }
        }
        if self.stage != Stage::Done && !carried.is_empty() {
            let shift = Shift::between(old.root().text(), new.root().text());
            self.carried = carried.into_iter().filter_map(|it| shifted(it, new.root().id(), shift)).collect();
        }
    }

    /// Takes a result if there is one, and says so.
    pub(super) fn poll(&mut self, resources: &mut Resources) -> bool {
        let Some(result) = self.slot.poll() else { return false };
        let stage = std::mem::replace(&mut self.stage, Stage::Done);
        match result {
            Ok(Ok(findings)) if matches!(stage, Stage::Errors { .. }) => {
                self.findings = findings;
                self.stage = Stage::Lints { due: Instant::now() + PAUSE };
            }
            Ok(Ok(findings)) => {
                resources.findings.put((self.program.clone(), findings.clone()));
                self.findings = findings;
            }
            Ok(Err(stop)) => tracing::info!("solver checks were not completed: {stop}"),
            Err(failure) => self.failure = Some(failure),
        }
        self.carried.retain(|it| self.stage != Stage::Done && it.code.severity() != Severity::Error);
        true
    }

    /// Starts the next stage if it is due.
    pub(super) fn start(&mut self, resources: &mut Resources) {
        let check = match self.stage {
            _ if !self.slot.is_free() => return,
            Stage::Errors { due } if Instant::now() >= due => resources.engine.check_satisfiable,
            Stage::Lints { due } if Instant::now() >= due => resources.engine.analyze,
            _ => return,
        };
        let program = self.program.clone();
        self.slot.start(&mut resources.pools.checks, TIMEOUT + OVERRUN_GRACE, move |control| {
            check(&program, &control.budget.with_timeout(TIMEOUT))
        });
    }

    pub(super) fn is_working(&self) -> bool {
        !self.slot.is_free()
    }

    pub(super) fn is_done(&self) -> bool {
        self.stage == Stage::Done
    }

    /// Whether the solver finds an error, once that is known.
    pub(super) fn has_errors(&self) -> Option<bool> {
        (!matches!(self.stage, Stage::Errors { .. }))
            .then(|| self.findings.iter().any(|it| it.code.severity() == Severity::Error))
    }

    pub(super) fn diagnostics(&self, metagrammar: &Metagrammar) -> Vec<Diagnostic> {
        let top = || Span { file: metagrammar.root().id().clone(), range: TextRange::default() };
        let failure = self.failure.as_ref().map(|failure| failure.diagnostic(top()));
        self.located(metagrammar).chain(self.carried.iter().cloned()).chain(failure).collect()
    }

    /// The findings that are worth showing, without the metagrammar's own diagnostics.
    fn located(&self, metagrammar: &Metagrammar) -> impl Iterator<Item = Diagnostic> {
        let mut own = metagrammar.diagnostics().iter().peekable();
        metagrammar.report(&self.findings).into_iter().filter(move |it| own.next_if_eq(&it).is_none())
    }
}

fn shifted(mut diagnostic: Diagnostic, file: &SourceId, shift: Shift) -> Option<Diagnostic> {
    let follow =
        |span: &mut Span| span.file != *file || shift.apply(span.range).map(|it| span.range = it).is_some();
    diagnostic.related.retain_mut(|(span, _)| follow(span));
    follow(&mut diagnostic.span).then_some(diagnostic)
}
