//! Runs induction jobs, for the command line and for the editors.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sag_engine::examples::{ExampleSet, Job};
use sag_engine::model::Program;
use sag_engine::{Budget, Diagnostic, Error, Inducer, Options, Outcome, Task, Tolerance};

use crate::inquiry::{Effort, Inquiry};

/// What the jobs on one metagrammar share.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Setup {
    pub(crate) program: Arc<Program>,
    pub(crate) options: Options,
    /// For each job.
    pub(crate) timeout: Duration,
}

/// What is a job's own.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) set: Arc<ExampleSet>,
    pub(crate) tolerance: Tolerance,
    /// How long the examples took to read.
    pub(crate) reading: Duration,
}

/// Why a job came to no verdict.
pub(crate) enum Failure {
    /// The files that a block names cannot be used.
    Block(Box<Diagnostic>),
    /// Nor can those that the command line names.
    Input(anyhow::Error),
    Engine(Error),
}

/// Keeps what one job has worked out for the next, and for explanations.
pub(crate) struct Runner {
    setup: Setup,
    inducer: Inducer,
}

impl Input {
    pub(crate) fn of_block(job: &Job, budget: &Budget) -> Result<Input, Failure> {
        let began = Instant::now();
        let set =
            job.load(budget).map_err(Error::from)?.map_err(|diagnostic| Failure::Block(diagnostic.into()))?;
        Ok(Input { set: Arc::new(set), tolerance: job.block().tolerance, reading: began.elapsed() })
    }

    pub(crate) fn total(&self) -> usize {
        self.set.examples().len()
    }

    fn task(&self) -> Task<'_> {
        Task::new(self.set.examples()).tolerating(self.tolerance)
    }
}

impl Runner {
    /// The `kept` one if it has this setup, or else a new one.
    pub(crate) fn reusing(kept: Option<Runner>, setup: &Setup) -> Runner {
        kept.filter(|runner| runner.setup == *setup).unwrap_or_else(|| Runner {
            setup: setup.clone(),
            inducer: Inducer::new(setup.program.clone(), setup.options.clone()),
        })
    }

    pub(crate) fn run(&mut self, input: &Input, budget: &Budget) -> Result<Outcome, Error> {
        self.inducer.run(input.task(), &budget.with_timeout(self.setup.timeout))
    }

    /// Opens the questions about the `outcome` that `input` has had under this setup.
    pub(crate) fn inquiry<'a>(
        &'a self,
        input: &'a Input,
        outcome: &'a Outcome,
        effort: Effort<'a>,
        budget: &'a Budget,
    ) -> Inquiry<'a> {
        let explainer = self.inducer.explainer(input.task(), outcome);
        Inquiry { explainer, outcome, effort, budget, timeout: self.setup.timeout }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Engine(error)
    }
}

impl Failure {
    pub(crate) fn message(&self) -> String {
        match self {
            Failure::Block(diagnostic) => diagnostic.message.clone(),
            Failure::Input(error) => format!("{error:#}"),
            Failure::Engine(error) => error.to_string(),
        }
    }
}
