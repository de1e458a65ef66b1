//! Runs the jobs of one block, on a solver thread.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::examples::Job;
use sag_engine::{Budget, Code, Diagnostic, Error, Span};

use super::Engine;
use super::faults::Clash;
use super::outline::Failures;
use super::parking::Parking;
use super::slot::Control;
use super::survey::Survey;
use crate::runner::{Failure, Input, Runner, Setup};
use crate::text::counted;
use crate::workspace::{FaultKind, JobResult, Run};

/// More would swamp the editor. The verdict counts them all.
pub(super) const MAX_OUTLIERS_MARKED: usize = 1000;

/// Of each answer, for its preview.
const SAMPLES: usize = 4;

/// Everything that one run of a block needs.
pub(super) struct Induction {
    pub(super) block: u64,
    /// Where a failure of the whole job is reported.
    pub(super) header: Span,
    pub(super) survey: Arc<Survey>,
    pub(super) setup: Setup,
    /// Runs whose outcomes may be reused.
    pub(super) earlier: Vec<Arc<Run>>,
    pub(super) parking: Parking,
    pub(super) engine: Engine,
}

/// Everything that it gives.
pub(super) struct Induced {
    pub(super) run: Run,
    pub(super) failures: Failures,
    pub(super) outliers: Vec<Clash>,
}

impl Induction {
    pub(super) fn run(self, control: &Control) -> Induced {
        let mut hasher = DefaultHasher::new();
        self.setup.hash(&mut hasher);
        let earlier = self.earlier.iter().flat_map(|run| &run.jobs).filter(|job| job.outcome.is_ok());
        let known = earlier.map(|job| (job.fingerprint, job)).collect();

        let (mut jobs, mut failures) = (Vec::new(), Vec::new());
        self.parking.lend(self.block, &self.setup, |runner| {
            let mut round = Round { induction: &self, runner, known, hasher };
            for job in self.survey.plan.jobs.iter().take_while(|_| control.budget.check().is_ok()) {
                let (result, failed) = round.run(job, &control.budget);
                failures.extend(failed.into_iter().map(|diagnostic| (jobs.len(), diagnostic)));
                jobs.push(result);
                control.step();
            }
        });
        // The jobs of `each` share examples, and so may share an outlier.
        let outliers = jobs.iter().filter_map(JobResult::answer).flat_map(|answer| &answer.outliers);
        let mut seen = FxHashSet::default();
        let outliers = outliers.filter(|it| seen.insert((&it.example.origin, it.example.positive)));
        let outliers =
            outliers.take(MAX_OUTLIERS_MARKED).map(|it| Clash::lone(FaultKind::Outlier, it.into()));
        let outliers = outliers.collect();
        let per_file = self.survey.plan.jobs.iter().any(|job| job.file().is_some());
        Induced {
            run: Run { groups: groups(&jobs), jobs, per_file },
            failures: Failures(self.survey.outline.clone(), merged(failures)),
            outliers,
        }
    }

    fn diagnostic(&self, failure: Failure) -> Diagnostic {
        let code = match failure {
            Failure::Block(diagnostic) => return *diagnostic,
            Failure::Engine(Error::Limit { .. } | Error::Stopped(_)) => Code::Limit,
            Failure::Engine(Error::NoStart) => Code::Examples,
            _ => Code::Internal,
        };
        Diagnostic::new(code, self.header.clone(), failure.message())
    }
}

/// The jobs of one run, one after the other.
struct Round<'a> {
    induction: &'a Induction,
    runner: &'a mut Runner,
    known: FxHashMap<u64, &'a JobResult>,
    /// Has taken in all that the jobs share.
    hasher: DefaultHasher,
}

impl Round<'_> {
    fn run(&mut self, job: &Job, budget: &Budget) -> (JobResult, Vec<Diagnostic>) {
        let mut result = JobResult {
            name: job.name().unwrap_or(self.induction.survey.outline.name()).to_owned(),
            outcome: Err(String::new()),
            total: 0,
            samples: Vec::new(),
            notes: Vec::new(),
            elapsed: Duration::ZERO,
            fingerprint: 0,
        };
        let failures = self.fill(&mut result, job, budget).unwrap_or_else(|failure| {
            result.outcome = Err(failure.message());
            vec![self.induction.diagnostic(failure)]
        });
        (result, failures)
    }

    fn fill(
        &mut self,
        result: &mut JobResult,
        job: &Job,
        budget: &Budget,
    ) -> Result<Vec<Diagnostic>, Failure> {
        let started = Instant::now();
        // Reading counts against the timeout, since the slot's patience is for both.
        let budget = budget.with_timeout(self.induction.setup.timeout);
        let input = Input::of_block(job, &budget)?;
        let mut hasher = self.hasher.clone();
        (input.set.examples(), input.tolerance).hash(&mut hasher);
        (result.fingerprint, result.total) = (hasher.finish(), input.total());
        let notes = input.set.notes().iter();
        result.notes = notes.map(|(path, note)| format!("{}: {note}", path.display())).collect();

        if let Some(known) = self.known.get(&result.fingerprint) {
            (result.outcome, result.elapsed) = (known.outcome.clone(), known.elapsed);
            result.samples.clone_from(&known.samples);
        } else {
            let outcome = (self.induction.engine.induce)(self.runner, &input, &budget);
            result.elapsed = started.elapsed();
            let outcome = outcome?;
            tracing::debug!("induced {:?} in {:?}: {:?}", result.name, result.elapsed, outcome.stats);
            result.outcome = Ok(Arc::new(outcome));
            let positives = input.set.examples().iter().filter(|it| it.positive).map(|it| &*it.text);
            let samples = result.answer().map(|it| it.grammar.samples(positives, SAMPLES, &budget));
            result.samples = samples.unwrap_or_default();
        }
        Ok(result.outcome.iter().flat_map(|outcome| job.check(outcome)).collect())
    }
}

fn groups(jobs: &[JobResult]) -> Vec<Vec<usize>> {
    let mut groups: IndexMap<_, Vec<usize>> = IndexMap::new();
    for (position, job) in jobs.iter().enumerate() {
        let result = (job.verdict(), job.answer().map(|answer| &answer.grammar), job.emits());
        groups.entry(result).or_default().push(position);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}

/// One diagnostic per place, however many files fail there.
fn merged(failures: Vec<(usize, Diagnostic)>) -> Vec<Diagnostic> {
    let mut places: IndexMap<_, (Diagnostic, Vec<usize>)> = IndexMap::new();
    for (job, failure) in failures {
        places.entry((failure.span.range, failure.code)).or_insert((failure, Vec::new())).1.push(job);
    }
    let merge = |(mut first, mut jobs): (Diagnostic, Vec<usize>)| {
        jobs.dedup();
        if jobs.len() > 1 {
            first.message += &format!(" (and {})", counted(jobs.len() - 1, "more file"));
        }
        first
    };
    places.into_values().map(merge).collect()
}
