//! Induction: from a program and examples to the best grammar.

mod answer;
pub(crate) mod demands;
pub(crate) mod evidence;
pub(crate) mod ladder;
pub(crate) mod memory;
pub(crate) mod outliers;
mod progress;
mod proof;
pub(crate) mod ranking;
mod refutation;
pub(crate) mod rounds;
pub(crate) mod space;
pub(crate) mod stage;
mod strategy;
pub(crate) mod tally;
pub(crate) mod verify;

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use crate::model::Program;
use crate::{Budget, Error, Example, Options, Outcome, Stats, Stop, Strategy, Task, Verdict};
use ladder::{Ending, Ladder};
use memory::Memory;
use ranking::Ranking;
use refutation::Refutation;
use tally::{Distinct, Tally};

/// An answer that was found in time is worth checking, and an `unknown` its place, even if that takes a little longer.
const GRACE: Duration = Duration::from_secs(1);

/// Runs induction jobs on one metagrammar.
///
/// It keeps the grounding, the parser's steps, each example's formula and what has been solved, so a job that
/// resembles an earlier one is much quicker. Z3 starts once per thread that needs it, which takes 10 to 20 ms:
/// call it from threads that live long.
#[derive(Debug)]
pub struct Inducer {
    pub(crate) program: Arc<Program>,
    pub(crate) options: Options,
    /// An explainer adds to it through a shared reference.
    pub(crate) memory: Mutex<Memory>,
}

impl Inducer {
    /// An inducer for a program that was loaded without errors.
    pub fn new(program: Arc<Program>, options: Options) -> Inducer {
        Inducer { memory: Mutex::new(Memory::new(program.clone())), program, options }
    }

    /// Finds the best grammar that accepts the positive examples and rejects the negative ones.
    ///
    /// When time runs out the verdict is the best grammar so far, not marked optimal, or else
    /// [`Verdict::Unknown`]. Cancellation is an error.
    pub fn induce(&mut self, examples: &[Example], budget: &Budget) -> Result<Outcome, Error> {
        self.run(Task::new(examples), budget)
    }

    /// The same as [`Inducer::induce`], for examples that may have counts and outliers.
    pub fn run(&mut self, task: Task, budget: &Budget) -> Result<Outcome, Error> {
        if let Some(site) = self.program.damage() {
            return Err(Error::HasErrors(site));
        }
        if self.program.start.is_none() {
            return Err(Error::NoStart);
        }
        let memory = &mut *recall(&self.memory);
        memory.trim();
        let tally = Tally::new(task);
        let attempt = Attempt::new(&tally, task.tolerated(), self.options.strategy, budget);
        let first = self.options.first_bound(&self.program);
        let ladder = Ladder::new(first, self.options.last_bound(&self.program));
        let mut run = Run { memory, first, ladder, stats: Stats::default(), contradictory: false };
        let verdict = match run.verdict(&tally, &attempt) {
            Err(Error::Stopped(Stop::TimedOut)) => {
                run.unknown("time ran out before any grammar was found", &attempt)
            }
            Err(Error::Stopped(stop @ Stop::GaveUp)) => run.unknown(&stop.to_string(), &attempt),
            verdict => verdict?,
        };
        let Run { memory, ladder, stats, contradictory, .. } = run;
        let bound = memory.uses_nat.then_some(ladder.bound);
        Ok(Outcome { verdict, bound, stats, tolerated: attempt.tolerated, contradictory })
    }
}

/// Opens a memory. One that a panic may have left half changed starts afresh.
pub(crate) fn recall(memory: &Mutex<Memory>) -> MutexGuard<'_, Memory> {
    memory.lock().unwrap_or_else(|poisoned| {
        let mut kept = poisoned.into_inner();
        *kept = Memory::new(kept.program.clone());
        memory.clear_poison();
        kept
    })
}

/// What one search looks for, at whatever bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub(crate) examples: &'a [Distinct<'a>],
    /// How many examples may be wrong, with their repeats.
    pub(crate) tolerated: usize,
    pub(crate) ranking: Ranking,
    pub(crate) strategy: Strategy,
    pub(crate) budget: &'a Budget,
}

impl<'a> Attempt<'a> {
    /// Looks for the answer that the language defines.
    pub(crate) fn new(tally: &'a Tally, tolerated: usize, strategy: Strategy, budget: &'a Budget) -> Self {
        let ranking = Ranking::of(&tally.distinct, tolerated);
        Attempt { examples: &tally.distinct, tolerated, ranking, strategy, budget }
    }

    /// Looks for any grammar that fits all of `examples`, and keeps nothing needless.
    pub(crate) fn for_any(examples: &'a [Distinct<'a>], budget: &'a Budget) -> Self {
        Attempt { examples, tolerated: 0, ranking: Ranking::Indifferent, strategy: Strategy::Tuned, budget }
    }
}

/// One call of [`Inducer::run`].
struct Run<'m> {
    memory: &'m mut Memory,
    first: u32,
    ladder: Ladder,
    stats: Stats,
    contradictory: bool,
}

impl Run<'_> {
    fn verdict(&mut self, tally: &Tally, attempt: &Attempt) -> Result<Verdict, Error> {
        let ending = self.ladder.climb(self.memory, attempt, &mut self.stats)?;
        let bound = self.ladder.bound;
        match ending {
            Ending::Found(fit) => {
                let attempt = Attempt { budget: &attempt.budget.extended_by(GRACE), ..*attempt };
                let read = || self.memory.answer(bound, fit, tally, &attempt);
                Ok(Verdict::Found(Box::new(timed(&mut self.stats.verify, read)?)))
            }
            Ending::Refuted(refutation) => self.none(refutation.reason(attempt), attempt),
            Ending::Undecided(obstacle) => {
                Ok(self.unknown(&format!("no grammar exists up to bound {bound}; {obstacle}"), attempt))
            }
        }
    }

    fn unknown(&mut self, reason: &str, attempt: &Attempt) -> Verdict {
        let attempt = Attempt { budget: &attempt.budget.extended_by(GRACE).with_timeout(GRACE), ..*attempt };
        let progress = self.ladder.progress(self.memory, &attempt).map(|progress| format!(" ({progress})"));
        Verdict::Unknown(reason.to_owned() + &progress.unwrap_or_default())
    }

    /// The examples are to blame only if there is a grammar without them.
    fn none(&mut self, reason: String, attempt: &Attempt) -> Result<Verdict, Error> {
        let bare = Attempt::for_any(&[], attempt.budget);
        let ending = Ladder::new(self.first, self.ladder.bound).climb(self.memory, &bare, &mut self.stats)?;
        self.contradictory = matches!(ending, Ending::Refuted(_));
        Ok(Verdict::None(match self.contradictory {
            true => "the constraints contradict each other, whatever the examples".to_owned(),
            false => reason,
        }))
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    *total += began.elapsed();
    result
}
