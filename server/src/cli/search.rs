//! Runs induction jobs: what `induce` and `test` share.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Result;
use rustc_hash::FxHashSet;
use sag_engine::examples::ExampleSet;
use sag_engine::model::Program;
use sag_engine::{Budget, Diagnostic, Error, Inducer, Options, Outcome, Strategy, Verdict};
use serde_json::{Value, json};

use super::jobs::Job;
use super::load::Loaded;
use super::report::Report;
use super::terminal::{self, Stream};
use super::{args, inputs, parallel};
use crate::text::counted;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchArgs {
    /// The first bound on `nat`; each further one doubles it [default: 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    bound: Option<u32>,
    /// The last bound on `nat` [default: 1024]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_bound: Option<u32>,
    /// Stop a job after this long, with the best grammar so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = args::seconds)]
    pub(super) timeout: Duration,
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
    /// Its constraints that cannot hold, looked for only once a job has found no grammar.
    conflicts: OnceLock<Vec<Diagnostic>>,
}

/// A job that came to a verdict.
pub(super) struct Finished {
    pub(super) outcome: Outcome,
    pub(super) set: Arc<ExampleSet>,
    reading: Duration,
    total: Duration,
}

/// Why a job came to none.
pub(super) enum Failure {
    /// A file that a block names cannot be read.
    Block(Box<Diagnostic>),
    /// Nor can one that the command line names.
    Input(anyhow::Error),
    Engine(Error),
}

impl SearchArgs {
    /// Runs the jobs on every core, and calls `finish` on each in order.
    pub(super) fn run<'a>(
        &self,
        jobs: &[(&'a Subject, Job)],
        mut finish: impl FnMut(&'a Subject, &Job, Result<Finished, Failure>),
    ) -> Result<()> {
        let options = self.options()?;
        let noted = Mutex::new(FxHashSet::default());
        let work = |kept: &mut Option<(Arc<Program>, Inducer)>, (subject, job): &(&Subject, Job)| {
            let began = Instant::now();
            let elapsed = || job.read_ahead() + began.elapsed();
            let set = job.load()?;
            for note in set.notes() {
                if noted.lock().is_ok_and(|mut noted| noted.insert(note.clone())) {
                    terminal::note(format_args!("{}: {}", inputs::short_name(&note.0), note.1));
                }
            }
            let reading = elapsed();

            let program = subject.loaded.metagrammar.program();
            kept.take_if(|(earlier, _)| !Arc::ptr_eq(earlier, program));
            let (_, inducer) =
                kept.get_or_insert_with(|| (program.clone(), Inducer::new(program.clone(), options.clone())));
            let budget = Budget::default().with_timeout(self.timeout);
            let outcome = inducer.induce(set.examples(), &budget)?;
            if let Verdict::None(_) = outcome.verdict {
                subject.look_for_conflicts(&budget);
            }
            Ok(Finished { outcome, set, reading, total: elapsed() })
        };
        terminal::start_progress(jobs.len() as u64, "{pos}/{len} jobs");
        parallel::in_order(jobs, work, |(subject, job), result| finish(subject, job, result))
    }

    pub(super) fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.max_bound = self.max_bound.unwrap_or(options.max_bound.max(self.bound.unwrap_or(0)));
        options.bound = self.bound.unwrap_or(options.bound.min(options.max_bound));
        anyhow::ensure!(options.bound <= options.max_bound, "--bound is larger than --max-bound");
        options.strategy = match self.strategy {
            StrategyName::Tuned => Strategy::Tuned,
            StrategyName::Paper => Strategy::Paper,
            StrategyName::Prosynth => Strategy::Prosynth,
            StrategyName::ProsynthPlusPlus => Strategy::ProsynthPlusPlus,
        };
        Ok(options)
    }
}

impl Subject {
    pub(super) fn new(loaded: Loaded) -> Subject {
        Subject { loaded, conflicts: OnceLock::new() }
    }

    /// What keeps every job from finding a grammar, if it is the metagrammar itself.
    pub(super) fn conflicts(&self) -> &[Diagnostic] {
        self.conflicts.get().map_or(&[], Vec::as_slice)
    }

    fn look_for_conflicts(&self, budget: &Budget) {
        self.conflicts.get_or_init(|| {
            let metagrammar = &self.loaded.metagrammar;
            let findings = sag_engine::check_satisfiable(metagrammar.program(), budget).unwrap_or_default();
            let conflicts = findings.iter().filter(|finding| finding.code == sag_engine::Code::Unsatisfiable);
            conflicts.map(|finding| metagrammar.locate(finding)).collect()
        });
    }
}

impl Finished {
    fn phases(&self) -> [(&'static str, f64); 7] {
        let stats = &self.outcome.stats;
        let phases = [
            ("read", self.reading),
            ("ground", stats.ground),
            ("parse", stats.parse),
            ("solve", stats.solve),
            ("prove", stats.prove),
            ("verify", stats.verify),
            ("total", self.total),
        ];
        phases.map(|(name, time)| (name, time.as_micros() as f64 / 1000.0))
    }

    pub(super) fn stats_json(&self) -> Value {
        let mut value: Value =
            self.phases().into_iter().map(|(name, time)| (format!("{name}_ms"), time)).collect();
        value["examples"] = json!(self.set.examples().len());
        value["examples_parsed"] = json!(self.outcome.stats.examples_parsed);
        value["solver_calls"] = json!(self.outcome.stats.solver_calls);
        value
    }

    pub(super) fn show_stats(&self) {
        let times = self.phases().map(|(name, time)| format!("{name} {time:.1}")).join(", ");
        let stats = &self.outcome.stats;
        let (examples, calls) =
            (counted(self.set.examples().len(), "example"), counted(stats.solver_calls, "solver call"));
        Stream::Err
            .line(format_args!("stats: {times} ms; {examples}, {} parsed; {calls}", stats.examples_parsed));
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Engine(error)
    }
}

impl Failure {
    /// Shows it on standard error, and returns its message.
    pub(super) fn report(self, loaded: &Loaded, job: &Job) -> String {
        let message = match &self {
            Failure::Block(diagnostic) => diagnostic.message.clone(),
            Failure::Input(error) => format!("{error:#}"),
            Failure::Engine(error) => error.to_string(),
        };
        match (self, job.name()) {
            (Failure::Block(diagnostic), _) => Report::new(loaded).show(&[*diagnostic], Stream::Err),
            (Failure::Input(error), _) => _ = terminal::fail(error),
            (Failure::Engine(error), Some(name)) if error.site().is_none() => {
                terminal::fail(anyhow::Error::new(error).context(name).context(loaded.name.clone()));
            }
            (Failure::Engine(error), _) => loaded.report_failure(error),
        }
        message
    }
}
