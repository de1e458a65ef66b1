//! Runs induction jobs on every core: what `induce` and `test` share.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Result;
use rustc_hash::FxHashSet;
use sag_engine::{Budget, Code, Diagnostic, Options, Strategy, Tolerance};

use super::finished::{Curiosity, Finished, Insight};
use super::jobs::CommandJob;
use super::load::Loaded;
use super::{args, inputs, parallel, terminal};
use crate::inquiry::Effort;
use crate::runner::{Failure, Input, Runner, Setup};

/// Someone is waiting, so unless asked, all jobs together get this long to look for other grammars.
const ALLOWANCE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchArgs {
    /// Let the grammar get so many examples wrong, such as 3 or 2%; overrides a block's `tolerate`
    #[arg(long, value_name = "N|N%")]
    tolerate: Option<Tolerance>,
    /// The first bound on `nat`; each further one doubles it [default: the file's `bound`, or 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    bound: Option<u32>,
    /// The last bound on `nat` [default: 1024]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_bound: Option<u32>,
    /// Stop a job after this long, with the best grammar so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = args::seconds)]
    timeout: Duration,
    /// The algorithm; all give the same answer
    #[arg(long, value_name = "NAME", default_value = "tuned")]
    strategy: StrategyName,
    /// Report the time of each phase
    #[arg(long)]
    pub(super) stats: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StrategyName {
    Tuned,
    Paper,
    Prosynth,
    #[value(name = "prosynth++")]
    ProsynthPlusPlus,
}

/// A metagrammar that jobs run on.
pub(super) struct Subject {
    pub(super) loaded: Loaded,
    pub(super) setup: Setup,
    /// Its constraints that cannot hold, looked for only once a job has found that there are some.
    contradictions: OnceLock<Vec<Diagnostic>>,
    /// What has been said about its example files.
    noted: Mutex<FxHashSet<String>>,
}

/// A job either fails, or gives its verdict and some time later its explanation.
pub(super) enum Stage {
    Failed(Failure),
    Verdict(Arc<Finished>),
    Explained(Arc<Finished>, Box<Insight>),
}

impl SearchArgs {
    pub(super) fn subject(&self, loaded: Loaded) -> Result<Subject> {
        let program = loaded.metagrammar.program().clone();
        let setup = Setup { program, options: self.options()?, timeout: self.timeout };
        Ok(Subject { loaded, setup, contradictions: OnceLock::new(), noted: Mutex::default() })
    }

    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.max_bound = self.max_bound.unwrap_or(options.max_bound.max(self.bound.unwrap_or(0)));
        options.bound = self.bound.unwrap_or(options.bound.min(options.max_bound));
        options.override_bound = self.bound.is_some();
        anyhow::ensure!(options.bound <= options.max_bound, "--bound is larger than --max-bound");
        options.strategy = match self.strategy {
            StrategyName::Tuned => Strategy::Tuned,
            StrategyName::Paper => Strategy::Paper,
            StrategyName::Prosynth => Strategy::Prosynth,
            StrategyName::ProsynthPlusPlus => Strategy::ProsynthPlusPlus,
        };
        Ok(options)
    }

    /// Reads a job's examples, and says what there is to know about their files.
    pub(super) fn input(&self, subject: &Subject, job: &CommandJob) -> Result<Input, Failure> {
        let input = job.input()?;
        for (path, note) in input.set.notes() {
            let note = format!("{}: {note}", inputs::short_name(path));
            if subject.noted.lock().is_ok_and(|mut noted| noted.insert(note.clone())) {
                terminal::note(note);
            }
        }
        Ok(Input { tolerance: self.tolerate.unwrap_or(input.tolerance), ..input })
    }

    /// Calls `show` on each stage of each job, in order.
    pub(super) fn run<'a>(
        &self,
        jobs: &[(&'a Subject, CommandJob)],
        curiosity: impl Fn(&CommandJob) -> Curiosity + Sync,
        mut show: impl FnMut(&'a Subject, &CommandJob, Stage),
    ) -> Result<()> {
        let (allowance, budget) = (Mutex::new(ALLOWANCE), Budget::default());
        let attempt =
            |runner: &mut Runner, subject: &Subject, job: &CommandJob, deliver: &mut dyn FnMut(Stage)| {
                let input = self.input(subject, job)?;
                let began = Instant::now();
                let outcome = runner.run(&input, &budget)?;
                let mut finished = Finished::new(input, outcome, began.elapsed());
                let curiosity = curiosity(job);
                let effort = if curiosity.is_asked() { Effort::Asked } else { Effort::Unasked(&allowance) };
                if finished.outcome.contradictory {
                    subject.look_for_contradictions();
                }
                finished.look_for_near_miss(runner, curiosity, effort);
                let finished = Arc::new(finished);
                deliver(Stage::Verdict(finished.clone()));
                let insight = finished.explain(runner, curiosity, effort, None);
                Ok(Stage::Explained(finished, insight.into()))
            };
        terminal::start_progress(jobs.len() as u64, "{pos}/{len} jobs");
        parallel::in_stages(
            jobs,
            |kept: &mut Option<Runner>, (subject, job), deliver| {
                let runner = Runner::reusing(kept.take(), &subject.setup);
                let last = attempt(kept.insert(runner), subject, job, deliver);
                deliver(last.unwrap_or_else(Stage::Failed));
            },
            |(subject, job), stage| show(subject, job, stage),
        )
    }
}

impl Subject {
    /// What keeps every job from finding a grammar, if it is the metagrammar itself.
    pub(super) fn contradictions(&self) -> &[Diagnostic] {
        self.contradictions.get().map_or(&[], Vec::as_slice)
    }

    pub(super) fn look_for_contradictions(&self) {
        self.contradictions.get_or_init(|| {
            let budget = Budget::default().with_timeout(self.setup.timeout);
            // The verdict says that there are some, even if time runs out before their places are found.
            let findings = sag_engine::check_satisfiable(&self.setup.program, &budget).unwrap_or_default();
            let conflicts = findings.iter().filter(|finding| finding.code == Code::Unsatisfiable);
            conflicts.map(|finding| self.loaded.metagrammar.locate(finding)).collect()
        });
    }
}
