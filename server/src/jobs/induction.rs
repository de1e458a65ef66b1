//! Runs the jobs of one block, on a solver thread.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use sag_engine::examples::Job;
use sag_engine::model::Program;
use sag_engine::{Budget, Code, Diagnostic, Error, Inducer, Options, Span};

use super::Engine;
use super::outline::Failures;
use super::recent::Recent;
use super::slot::Control;
use super::survey::Survey;
use crate::guard::lock;
use crate::text::counted;
use crate::workspace::{JobResult, Run};

/// Inducers between runs. Each block has its own, so that blocks run side by side.
pub(super) type Inducers = Arc<Mutex<Recent<Parked, 8>>>;

pub(super) struct Parked {
    pub(super) block: u64,
    setup: (Arc<Program>, Options),
    inducer: Inducer,
}

/// Everything that one run of a block needs.
pub(super) struct Induction {
    pub(super) block: u64,
    /// Where a failure of the whole job is reported.
    pub(super) header: Span,
    pub(super) survey: Arc<Survey>,
    pub(super) program: Arc<Program>,
    pub(super) options: Options,
    pub(super) timeout: Duration,
    /// Runs whose outcomes may be reused.
    pub(super) earlier: Vec<Arc<Run>>,
    pub(super) inducers: Inducers,
    pub(super) engine: Engine,
}

impl Induction {
    pub(super) fn run(self, control: &Control) -> (Run, Failures) {
        let setup = (self.program.clone(), self.options.clone());
        let parked = lock(&self.inducers).take(|parked| parked.block == self.block);
        let mut parked = parked.filter(|parked| parked.setup == setup).unwrap_or_else(|| Parked {
            block: self.block,
            inducer: Inducer::new(setup.0.clone(), setup.1.clone()),
            setup,
        });
        let mut hasher = DefaultHasher::new();
        (&parked.setup, self.timeout).hash(&mut hasher);
        let earlier = self.earlier.iter().flat_map(|run| &run.jobs).filter(|job| job.outcome.is_ok());
        let mut runner = Runner {
            induction: &self,
            inducer: &mut parked.inducer,
            known: earlier.map(|job| (job.fingerprint, job)).collect(),
            hasher,
        };

        let (mut jobs, mut failures) = (Vec::new(), Vec::new());
        for job in self.survey.plan.jobs.iter().take_while(|_| control.budget.check().is_ok()) {
            let (result, failed) = runner.run(job, &control.budget);
            failures.extend(failed.into_iter().map(|diagnostic| (jobs.len(), diagnostic)));
            jobs.push(result);
            control.step();
        }
        lock(&self.inducers).put(parked);
        let per_file = self.survey.plan.jobs.iter().any(|job| job.file().is_some());
        (
            Run { groups: groups(&jobs), jobs, per_file },
            Failures(self.survey.outline.clone(), merged(failures)),
        )
    }
}

struct Runner<'a> {
    induction: &'a Induction,
    inducer: &'a mut Inducer,
    known: FxHashMap<u64, &'a JobResult>,
    /// Has taken in all that the jobs share.
    hasher: DefaultHasher,
}

impl Runner<'_> {
    fn run(&mut self, job: &Job, budget: &Budget) -> (JobResult, Vec<Diagnostic>) {
        let mut result = JobResult {
            name: job.name().unwrap_or(self.induction.survey.outline.name()).to_owned(),
            outcome: Err(String::new()),
            notes: Vec::new(),
            elapsed: Duration::ZERO,
            fingerprint: 0,
        };
        let failures = self.fill(&mut result, job, budget).unwrap_or_else(|failure| {
            result.outcome = Err(failure.message.clone());
            vec![*failure]
        });
        (result, failures)
    }

    fn fill(
        &mut self,
        result: &mut JobResult,
        job: &Job,
        budget: &Budget,
    ) -> Result<Vec<Diagnostic>, Box<Diagnostic>> {
        let started = Instant::now();
        let budget = budget.with_timeout(self.induction.timeout);
        let set = job.load(&budget).map_err(|stop| self.diagnostic(&stop.into()))??;
        let mut hasher = self.hasher.clone();
        set.examples().hash(&mut hasher);
        result.fingerprint = hasher.finish();
        result.notes = set.notes().iter().map(|(path, note)| format!("{}: {note}", path.display())).collect();

        if let Some(known) = self.known.get(&result.fingerprint) {
            (result.outcome, result.elapsed) = (known.outcome.clone(), known.elapsed);
        } else {
            let outcome = (self.induction.engine.induce)(self.inducer, set.examples(), &budget);
            result.elapsed = started.elapsed();
            let outcome = outcome.map_err(|error| self.diagnostic(&error))?;
            tracing::debug!("induced {:?} in {:?}: {:?}", result.name, result.elapsed, outcome.stats);
            result.outcome = Ok(Arc::new(outcome));
        }
        Ok(result.outcome.iter().flat_map(|outcome| job.check(outcome)).collect())
    }

    fn diagnostic(&self, error: &Error) -> Diagnostic {
        let code = match error {
            Error::Limit { .. } | Error::Stopped(_) => Code::Limit,
            Error::NoStart => Code::Examples,
            _ => Code::Internal,
        };
        Diagnostic::new(code, self.induction.header.clone(), error.to_string())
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
