//! The life of one `examples` block: survey its files, then induce.
//!
//! Each step has a [`Slot`], is started by [`Block::start`] once the step before it is current, is collected
//! by [`Block::poll`], and is cancelled by [`Block::outdate`].

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;
use sag_engine::model::Program;
use sag_engine::{Diagnostic, ExamplesBlock, Metagrammar, SourceId, Span};
use sag_syntax::{TextRange, TextSize};

use super::explaining::Explaining;
use super::induction::Induction;
use super::outline::{Failures, Outline};
use super::recent::Recent;
use super::slot::{Failure, Slot};
use super::survey::Survey;
use super::{OVERRUN_GRACE, Progress, Resources};
use crate::settings::Trigger;
use crate::workspace::{BlockReport, BlockState, Run};

/// A survey has limits of its own; only a hung file system takes this long.
const SURVEY_PATIENCE: Duration = Duration::from_secs(60);

/// What the user has said about the next run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Nothing,
    Saved,
    /// Run, and reuse no outcome.
    Run,
    Cancel,
}

pub(super) struct Block {
    pub(super) id: u64,
    file: SourceId,
    pub(super) outline: Arc<Outline>,
    /// Where the block is while it is half typed. It keeps its last outline, result and caches meanwhile.
    damaged: Option<TextRange>,
    demand: Demand,

    surveying: Slot<Survey>,
    survey: Option<Arc<Survey>>,
    /// Whether the survey is good enough to run from, and whether another should be taken all the same.
    survey_holds: bool,
    survey_due: bool,

    running: Slot<(Run, Failures)>,
    /// The latest run first. The others make undo instant.
    runs: Recent<Arc<Run>, 4>,
    basis: Option<Arc<Metagrammar>>,
    fresh: bool,
    failures: Option<Failures>,
    /// The failures that are diagnostics of the document.
    shown: Option<Failures>,
    /// The name of the selected job.
    selected: Option<String>,

    pub(super) explaining: Explaining,
}

impl Block {
    pub(super) fn new(id: u64, file: SourceId, block: &ExamplesBlock) -> Block {
        Block {
            id,
            file,
            outline: Arc::new(Outline::new(block)),
            damaged: None,
            demand: Demand::Nothing,
            surveying: Slot::default(),
            survey: None,
            survey_holds: false,
            survey_due: true,
            running: Slot::default(),
            runs: Recent::default(),
            basis: None,
            fresh: false,
            failures: None,
            shown: None,
            selected: None,
            explaining: Explaining::default(),
        }
    }

    /// Follows an edit of the document or of an import. A block with a syntax error has only its range.
    pub(super) fn follow(
        &mut self,
        block: Result<&ExamplesBlock, TextRange>,
        metagrammar: &Arc<Metagrammar>,
        same_program: bool,
    ) {
        let old = self.outline.clone();
        self.damaged = block.err();
        if let Ok(block) = block {
            self.outline = Arc::new(Outline::new(block));
        }
        if !old.means_the_same(&self.outline) {
            self.survey_again();
        } else if !same_program {
            self.outdate();
        }
        if let Some(basis) = self.basis.as_mut().filter(|basis| basis.program() == metagrammar.program()) {
            *basis = metagrammar.clone();
        }
    }

    /// Marks the result as stale, and stops the work on it.
    pub(super) fn outdate(&mut self) {
        self.running.cancel();
        self.fresh = false;
        if self.demand == Demand::Cancel {
            self.demand = Demand::Nothing;
        }
    }

    fn survey_again(&mut self) {
        self.surveying.cancel();
        (self.survey_holds, self.survey_due) = (false, true);
        self.outdate();
    }

    /// Says whether the result went stale.
    pub(super) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) -> bool {
        let survey = self.survey.as_ref();
        if survey.is_some_and(|survey| paths.iter().any(|path| survey.reads(path))) {
            self.survey_again();
            self.saved();
            return true;
        }
        self.survey_due |=
            !self.surveying.is_free() || survey.is_some_and(|it| paths.iter().any(|path| it.is_near(path)));
        false
    }

    pub(super) fn saved(&mut self) {
        if self.demand == Demand::Nothing {
            self.demand = Demand::Saved;
        }
    }

    pub(super) fn rerun(&mut self) {
        self.survey_again();
        self.demand = Demand::Run;
    }

    pub(super) fn cancel(&mut self) {
        self.running.cancel();
        self.demand = Demand::Cancel;
    }

    /// Selects a job of the latest run.
    pub(super) fn select(&mut self, job: usize) {
        self.selected = self.runs.iter().next().and_then(|run| run.jobs.get(job)).map(|job| job.name.clone());
    }

    /// Takes the results that have come in, and says whether there were any.
    pub(super) fn poll(&mut self, metagrammar: &Arc<Metagrammar>) -> bool {
        let mut changed = self.explaining.poll();
        match self.surveying.poll() {
            Some(Ok(survey)) => {
                changed |= !self.survey_holds;
                if self.survey_holds && self.survey.as_ref().is_some_and(|old| !old.finds_the_same(&survey)) {
                    self.outdate();
                    self.saved();
                    changed = true;
                }
                (self.survey, self.survey_holds) = (Some(Arc::new(survey)), true);
            }
            Some(Err(failure)) => {
                (self.survey, self.survey_holds, changed) = (None, true, true);
                self.running.cancel();
                self.finish(Err(failure), metagrammar);
            }
            None => {}
        }
        self.running.poll().map(|result| self.finish(result, metagrammar)).is_some() || changed
    }

    fn finish(&mut self, result: Result<(Run, Failures), Failure>, metagrammar: &Arc<Metagrammar>) {
        let (run, failures) = result.unwrap_or_else(|failure| {
            (
                Run::default(),
                Failures(self.outline.clone(), vec![failure.diagnostic(self.header(&self.outline))]),
            )
        });
        self.runs.put(Arc::new(run));
        self.failures = Some(failures);
        (self.basis, self.fresh, self.demand) = (Some(metagrammar.clone()), true, Demand::Nothing);
    }

    fn header(&self, outline: &Outline) -> Span {
        Span { file: self.file.clone(), range: outline.block.header }
    }

    /// Decides what may be shown and what is still wanted. `solver_errors` is `None` until that is known.
    pub(super) fn review(&mut self, blocked: bool, solver_errors: Option<bool>) {
        if blocked {
            self.running.cancel();
        }
        let is_in_hand = self.fresh || self.running.progress().is_some();
        if blocked || (is_in_hand && self.demand == Demand::Saved) {
            self.demand = Demand::Nothing;
        }
        // A contradiction is reported once, on its constraints, and not again on each block that it dooms.
        let found =
            self.runs.iter().next().is_some_and(|run| run.jobs.iter().any(|job| job.answer().is_some()));
        if blocked || solver_errors == Some(true) {
            self.shown = None;
        } else if self.fresh && (found || solver_errors.is_some()) {
            self.shown = self.failures.clone();
        }
        self.explaining.follow(self.runs.iter().next(), self.selected(), self.fresh && !blocked);
    }

    /// The position of the selected job in the latest run.
    fn selected(&self) -> usize {
        let named =
            |run: &Arc<Run>| run.jobs.iter().position(|job| Some(&job.name) == self.selected.as_ref());
        self.runs.iter().next().and_then(named).unwrap_or(0)
    }

    pub(super) fn state(&self, blocked: bool, trigger: Trigger) -> BlockState {
        match (self.demand, trigger) {
            _ if blocked => BlockState::Blocked,
            _ if self.fresh => BlockState::Done,
            _ if self.running.progress().is_some() => BlockState::Running,
            (Demand::Cancel, _) => BlockState::Cancelled,
            (Demand::Run, _) | (_, Trigger::Change) | (Demand::Saved, Trigger::Save) => BlockState::Running,
            _ => BlockState::Idle,
        }
    }

    pub(super) fn start_survey(&mut self, resources: &mut Resources) {
        if self.survey_due && self.surveying.is_free() {
            let (outline, file) = (self.outline.clone(), self.file.clone());
            self.surveying
                .start(&mut resources.pools.surveys, SURVEY_PATIENCE, move |_| Survey::take(outline, &file));
            self.survey_due = false;
        }
    }

    /// Starts induction, if it is wanted and the survey is in.
    pub(super) fn start(&mut self, program: &Arc<Program>, blocked: bool, resources: &mut Resources) {
        let settings = &resources.settings;
        if self.state(blocked, settings.run) != BlockState::Running
            || !self.running.is_free()
            || !self.survey_holds
        {
            return;
        }
        let Some(survey) = self.survey.clone() else { return self.survey_again() };
        let induction = Induction {
            block: self.id,
            header: self.header(&survey.outline),
            survey,
            program: program.clone(),
            options: settings.options.clone(),
            timeout: settings.timeout,
            earlier: self.runs.iter().filter(|_| self.demand != Demand::Run).cloned().collect(),
            inducers: resources.inducers.clone(),
            engine: resources.engine,
        };
        let patience = settings.timeout.saturating_add(OVERRUN_GRACE);
        self.running.start(&mut resources.pools.inductions, patience, move |control| induction.run(control));
        self.demand = Demand::Nothing;
    }

    pub(super) fn start_explaining(&mut self, program: &Arc<Program>, resources: &mut Resources) {
        self.survey.iter().for_each(|survey| self.explaining.start(survey, program, resources));
    }

    pub(super) fn is_surveying(&self) -> bool {
        !self.surveying.is_free()
    }

    pub(super) fn is_surveyed(&self) -> bool {
        self.survey_holds
    }

    pub(super) fn is_inducing(&self) -> bool {
        !self.running.is_free()
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.survey.iter().flat_map(|survey| &survey.folders)
    }

    pub(super) fn progress(&self) -> Option<Progress> {
        let (started, done) = self.running.progress()?;
        let total = self.survey.as_ref()?.plan.jobs.len();
        Some(Progress { block: self.id, name: self.outline.name().to_owned(), started, done, total })
    }

    /// The block's own diagnostics, then those of `failures`.
    fn locate(&self, failures: Option<&Failures>) -> Vec<Diagnostic> {
        let planned = self.survey.iter().map(|survey| (&survey.outline, &survey.plan.diagnostics));
        let all = planned.chain(failures.map(|Failures(outline, diagnostics)| (outline, diagnostics)));
        let all = all.filter(|_| self.damaged.is_none());
        all.flat_map(|(old, list)| list.iter().filter_map(|it| self.outline.adopt(old, it))).collect()
    }

    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        self.locate(self.shown.as_ref())
    }

    pub(super) fn report(&self, state: BlockState, metagrammar: &Metagrammar) -> BlockReport {
        let shows_faults = self.shown.is_some() && self.damaged.is_none();
        BlockReport {
            name: self.outline.name().to_owned(),
            range: self.damaged.unwrap_or(self.outline.block.range),
            header: self
                .damaged
                .map_or(self.outline.block.header, |it| TextRange::at(it.start(), TextSize::of("examples"))),
            state,
            basis: self.basis.clone(),
            selected: self.selected(),
            run: self.runs.iter().next().cloned(),
            explanation: self.explaining.report(metagrammar, shows_faults.then_some(&self.outline)),
            failures: self.locate(self.failures.as_ref()),
        }
    }
}
