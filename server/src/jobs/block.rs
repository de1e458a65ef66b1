//! The life of one `examples` block: survey its files, induce, explain.
//!
//! Whatever happens to a block is an [`Event`], which [`Block::on`] turns into its next [`Phase`]. Work is
//! started by [`Block::start`] when the phase says that it is due, and collected by [`Block::poll`].

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_engine::model::Program;
use sag_engine::{Diagnostic, ExamplesBlock, Metagrammar, SourceId, Span};
use sag_syntax::{TextRange, TextSize};

use super::explaining::Explaining;
use super::faults::Clash;
use super::induction::{Induced, Induction};
use super::outline::{Failures, Outline};
use super::phase::{Event, Phase};
use super::recent::Recent;
use super::slot::{Breakdown, Slot};
use super::survey::{News, Surveyor};
use super::{OVERRUN_GRACE, Progress, Resources};
use crate::settings::Trigger;
use crate::workspace::{BlockReport, BlockState, Run};

/// The latest run, and those that make undo instant.
const RUNS_KEPT: usize = 4;

pub(super) struct Block {
    pub(super) id: u64,
    file: SourceId,
    pub(super) outline: Arc<Outline>,
    /// Where the block is while it is half typed. It keeps its last outline, result and caches meanwhile.
    damaged: Option<TextRange>,

    phase: Phase,
    /// Whether there was a save since the last [review](Block::review). It takes effect there, after the changes
    /// that came with it.
    saved: bool,
    surveyor: Surveyor,
    /// Its work is cancelled in every phase but [`Phase::Running`].
    running: Slot<Induced>,

    /// The latest first.
    runs: Recent<Arc<Run>, RUNS_KEPT>,
    basis: Option<Arc<Metagrammar>>,
    failures: Option<Failures>,
    /// Those of the latest run, in the block that its failures are in.
    outliers: Vec<Clash>,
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
            phase: Phase::Stale,
            saved: false,
            surveyor: Surveyor::default(),
            running: Slot::default(),
            runs: Recent::default(),
            basis: None,
            failures: None,
            outliers: Vec::new(),
            shown: None,
            selected: None,
            explaining: Explaining::default(),
        }
    }

    fn on(&mut self, event: Event) {
        self.phase = self.phase.after(event);
        if self.phase != Phase::Running {
            self.running.cancel();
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
        self.on(Event::Outdated);
    }

    fn survey_again(&mut self) {
        self.surveyor.discard();
        self.outdate();
    }

    /// Says whether the result went stale.
    pub(super) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) -> bool {
        let is_read = self.surveyor.disk_changed(paths);
        if is_read {
            self.survey_again();
            self.saved();
        }
        is_read
    }

    pub(super) fn saved(&mut self) {
        self.saved = true;
    }

    pub(super) fn rerun(&mut self) {
        self.surveyor.discard();
        self.on(Event::Rerun);
    }

    pub(super) fn cancel(&mut self) {
        self.on(Event::Cancel);
    }

    /// Selects a job of the latest run.
    pub(super) fn select(&mut self, job: usize) {
        self.selected = self.runs.iter().next().and_then(|run| run.jobs.get(job)).map(|job| job.name.clone());
    }

    /// Takes the results that have come in, and says whether there were any.
    pub(super) fn poll(&mut self, metagrammar: &Arc<Metagrammar>) -> bool {
        let (explained, news) = (self.explaining.poll(), self.surveyor.poll());
        let changed = explained || news.is_some();
        match news {
            Some(News::Changed) => {
                self.outdate();
                self.saved();
            }
            Some(News::Failed(failure)) => self.finish(Err(failure), metagrammar),
            Some(News::Ready) | None => {}
        }
        self.running.poll().map(|result| self.finish(result, metagrammar)).is_some() || changed
    }

    fn finish(&mut self, result: Result<Induced, Breakdown>, metagrammar: &Arc<Metagrammar>) {
        let Induced { run, failures, outliers } = result.unwrap_or_else(|failure| Induced {
            run: Run::default(),
            failures: Failures(self.outline.clone(), vec![failure.diagnostic(self.header(&self.outline))]),
            outliers: Vec::new(),
        });
        self.runs.put(Arc::new(run));
        (self.failures, self.outliers) = (Some(failures), outliers);
        self.basis = Some(metagrammar.clone());
        self.on(Event::Finished);
    }

    fn header(&self, outline: &Outline) -> Span {
        Span { file: self.file.clone(), range: outline.block.header }
    }

    /// Decides what may be shown and what is still wanted. `solver_errors` is `None` until that is known.
    pub(super) fn review(&mut self, blocked: bool, solver_errors: Option<bool>) {
        if std::mem::take(&mut self.saved) {
            self.on(Event::Saved);
        }
        if blocked {
            self.on(Event::Blocked);
        }
        let fresh = self.phase == Phase::Done;
        // A contradiction is reported once, on its constraints, and not again on each block that it dooms.
        let found =
            self.runs.iter().next().is_some_and(|run| run.jobs.iter().any(|job| job.answer().is_some()));
        if blocked || solver_errors == Some(true) {
            self.shown = None;
        } else if fresh && (found || solver_errors.is_some()) {
            self.shown = self.failures.clone();
        }
        self.explaining.follow(self.runs.iter().next(), self.selected(), fresh && !blocked);
    }

    /// The position of the selected job in the latest run.
    fn selected(&self) -> usize {
        let named =
            |run: &Arc<Run>| run.jobs.iter().position(|job| Some(&job.name) == self.selected.as_ref());
        self.runs.iter().next().and_then(named).unwrap_or(0)
    }

    pub(super) fn state(&self, blocked: bool, trigger: Trigger) -> BlockState {
        if blocked { BlockState::Blocked } else { self.phase.state(trigger) }
    }

    pub(super) fn start_survey(&mut self, resources: &mut Resources) {
        self.surveyor.start(&self.outline, &self.file, &mut resources.pools.surveys);
    }

    /// Starts induction, if it is due and the survey is in.
    pub(super) fn start(&mut self, program: &Arc<Program>, blocked: bool, resources: &mut Resources) {
        let settings = &resources.settings;
        // Cancelled work is about to give the block's runner back.
        let is_ready = self.running.is_free() && !self.explaining.is_working() && self.surveyor.holds();
        if blocked || !self.phase.is_due(settings.run) || !is_ready {
            return;
        }
        let Some(survey) = self.surveyor.latest().cloned() else { return self.survey_again() };
        let induction = Induction {
            block: self.id,
            header: self.header(&survey.outline),
            survey,
            setup: resources.setup(program),
            earlier: self.runs.iter().filter(|_| self.phase != Phase::Requested).cloned().collect(),
            parking: resources.parking.clone(),
            engine: resources.engine,
        };
        let patience = settings.timeout.saturating_add(OVERRUN_GRACE);
        self.running.start(&mut resources.pools.inductions, patience, move |control| induction.run(control));
        self.on(Event::Started);
    }

    pub(super) fn start_explaining(&mut self, program: &Arc<Program>, resources: &mut Resources) {
        self.surveyor
            .latest()
            .into_iter()
            .for_each(|survey| self.explaining.start(self.id, survey, program, resources));
    }

    pub(super) fn is_surveying(&self) -> bool {
        self.surveyor.is_working()
    }

    pub(super) fn is_surveyed(&self) -> bool {
        self.surveyor.holds()
    }

    pub(super) fn is_inducing(&self) -> bool {
        !self.running.is_free()
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.surveyor.latest().into_iter().flat_map(|survey| &survey.folders)
    }

    pub(super) fn progress(&self) -> Option<Progress> {
        let (started, done) = self.running.progress()?;
        let total = self.surveyor.latest()?.plan.jobs.len();
        Some(Progress { block: self.id, name: self.outline.name().to_owned(), started, done, total })
    }

    /// The block's own diagnostics, then those of `failures`.
    fn locate(&self, failures: Option<&Failures>) -> Vec<Diagnostic> {
        let planned =
            self.surveyor.latest().into_iter().map(|survey| (&survey.outline, &survey.plan.diagnostics));
        let all = planned.chain(failures.map(|Failures(outline, diagnostics)| (outline, diagnostics)));
        let all = all.filter(|_| self.damaged.is_none());
        all.flat_map(|(old, list)| list.iter().filter_map(|it| self.outline.adopt(old, it))).collect()
    }

    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        self.locate(self.shown.as_ref())
    }

    pub(super) fn report(&self, state: BlockState, metagrammar: &Metagrammar) -> BlockReport {
        let shows_faults = self.shown.is_some() && self.damaged.is_none();
        let mut explanation = self.explaining.report(metagrammar, shows_faults.then_some(&self.outline));
        if shows_faults
            && self.failures.as_ref().is_some_and(|Failures(then, _)| then.means_the_same(&self.outline))
        {
            let outliers =
                self.outliers.iter().flat_map(|it| it.faults(metagrammar, &self.outline.block, false));
            explanation.faults.extend(outliers);
        }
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
            explanation,
            failures: self.locate(self.failures.as_ref()),
        }
    }
}
