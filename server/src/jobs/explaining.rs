//! Explains a block's run once it is shown: first its conflicts and reasons, then its rivals.

use std::sync::Arc;
use std::time::Duration;

use sag_engine::explain::{Explainer, Reason, Rivals};
use sag_engine::model::Program;
use sag_engine::{Budget, Error, Metagrammar, Options};

use super::faults::Clash;
use super::outline::Outline;
use super::slot::Slot;
use super::survey::Survey;
use super::{OVERRUN_GRACE, Resources};
use crate::workspace::{Explanation, JobVerdict, Run};

/// For each step, unless the timeout of a job is shorter. Nobody asked for this work.
const TIME_LIMIT: Duration = Duration::from_secs(10);

/// For all jobs of a block together.
const MAX_CONFLICTS: usize = 20;

#[derive(Default)]
pub(super) struct Explaining {
    slot: Slot<Insight>,
    /// The latest run and its selected job, and whether that run is current.
    subject: Option<(Arc<Run>, usize)>,
    fresh: bool,
    due: Option<Step>,
    /// With the block and the program that they were found in.
    clashes: Option<(Vec<Clash>, Arc<Outline>, Arc<Program>)>,
    reasons: Arc<[Reason]>,
    rivals: Option<Arc<Rivals>>,
}

#[derive(Clone, Copy)]
enum Step {
    Causes,
    Rivals,
}

enum Insight {
    Causes((Vec<Clash>, Arc<Outline>, Arc<Program>), Vec<Reason>),
    Rivals(Option<Rivals>),
}

/// Everything that one step needs.
struct Inquiry {
    run: Arc<Run>,
    selected: usize,
    survey: Arc<Survey>,
    program: Arc<Program>,
    options: Options,
}

impl Explaining {
    /// Takes note of the run and job to explain, and stops the work on any other.
    pub(super) fn follow(&mut self, run: Option<&Arc<Run>>, selected: usize, fresh: bool) {
        let identity = |(run, job): &(Arc<Run>, usize)| (Arc::as_ptr(run), *job);
        let subject = run.map(|run| (run.clone(), selected));
        let is_same = subject.as_ref().map(identity) == self.subject.as_ref().map(identity);
        if is_same && fresh == self.fresh {
            return;
        }
        self.slot.cancel();
        (self.subject, self.fresh, self.rivals) = (subject, fresh, None);
        self.due = run.filter(|run| fresh && !run.jobs.is_empty()).map(|_| Step::Causes);
        if !is_same {
            self.reasons = Arc::default();
            // Old conflicts stay until the new ones are in, unless there can be none.
            self.clashes.take_if(|_| {
                run.is_none_or(|run| run.jobs.iter().all(|job| job.verdict() != JobVerdict::None))
            });
        }
    }

    pub(super) fn is_due(&self) -> bool {
        self.due.is_some()
    }

    pub(super) fn is_working(&self) -> bool {
        !self.slot.is_free()
    }

    pub(super) fn start(&mut self, survey: &Arc<Survey>, program: &Arc<Program>, resources: &mut Resources) {
        let (Some(step), Some((run, selected))) = (self.due, self.subject.clone()) else { return };
        let options = resources.settings.options.clone();
        let inquiry = Inquiry { run, selected, survey: survey.clone(), program: program.clone(), options };
        let limit = resources.settings.timeout.min(TIME_LIMIT);
        self.slot.start(&mut resources.pools.explanations, limit + OVERRUN_GRACE, move |control| {
            let budget = control.budget.with_timeout(limit);
            match step {
                Step::Causes => inquiry.causes(&budget),
                Step::Rivals => Insight::Rivals(inquiry.explain(selected, &budget, |it| it.rivals(&budget))),
            }
        });
    }

    /// Takes a result that has come in, and says whether there was one.
    pub(super) fn poll(&mut self) -> bool {
        let Some(insight) = self.slot.poll() else { return false };
        self.due = None;
        match insight {
            Ok(Insight::Causes(clashes, reasons)) => {
                (self.clashes, self.reasons) = (Some(clashes), reasons.into());
                let answer = self.subject.as_ref().and_then(|(run, job)| run.jobs.get(*job)?.answer());
                self.due = answer.filter(|answer| answer.optimal).map(|_| Step::Rivals);
            }
            Ok(Insight::Rivals(rivals)) => self.rivals = Some(Arc::new(rivals.unwrap_or_default())),
            Err(failure) => tracing::warn!("cannot explain a verdict: {failure:?}"),
        }
        true
    }

    /// `block` is the block as it is now, if its faults may be shown.
    pub(super) fn report(&self, metagrammar: &Metagrammar, block: Option<&Outline>) -> Explanation {
        let mut faults = Vec::new();
        if let Some(((clashes, then, program), now)) = self.clashes.as_ref().zip(block)
            && then.means_the_same(now)
        {
            let has_sites = program == metagrammar.program();
            faults.extend(clashes.iter().flat_map(|clash| clash.faults(metagrammar, &now.block, has_sites)));
        }
        Explanation { faults, reasons: self.reasons.clone(), rivals: self.rivals.clone() }
    }
}

impl Inquiry {
    fn causes(&self, budget: &Budget) -> Insight {
        let outline = &self.survey.outline;
        let is_foreseen = outline.block.expectations.iter().any(|expectation| expectation.emit.is_none());
        let mut clashes: Vec<Clash> = Vec::new();
        let has_answer = self.run.jobs[self.selected].answer().is_some();
        let reasons =
            has_answer.then(|| self.explain(self.selected, budget, |it| it.reasons(budget))).flatten();
        for (position, job) in self.run.jobs.iter().enumerate() {
            let room = MAX_CONFLICTS - clashes.len();
            if job.verdict() == JobVerdict::None && !is_foreseen && room > 0 {
                let conflicts = self.explain(position, budget, |it| it.conflicts(room, budget));
                for clash in conflicts.into_iter().flatten().map(Clash::new) {
                    // The jobs of `each` share examples, and so may share a conflict.
                    if !clashes.iter().any(|known| known.has_the_examples_of(&clash)) {
                        clashes.push(clash);
                    }
                }
            }
        }
        Insight::Causes((clashes, outline.clone(), self.program.clone()), reasons.unwrap_or_default())
    }

    /// The examples are read again, since keeping those of every job would take much memory.
    fn explain<T>(
        &self,
        job: usize,
        budget: &Budget,
        ask: impl Fn(Explainer) -> Result<T, Error>,
    ) -> Option<T> {
        let outcome = self.run.jobs.get(job)?.outcome.as_ref().ok()?;
        let set = self.survey.plan.jobs.get(job)?.load(budget).ok()?.ok()?;
        let result = ask(Explainer::new(&self.program, &self.options, set.examples(), outcome));
        result.inspect_err(|error| tracing::debug!("cannot explain a verdict: {error}")).ok()
    }
}
