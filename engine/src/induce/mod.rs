//! Induction: from a program and examples to the best grammar.

pub(crate) mod answer;
pub(crate) mod evidence;
mod proof;
pub(crate) mod stage;
mod strategy;
pub(crate) mod verify;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use crate::grammar::excerpt;
use crate::ground::uses_nat;
use crate::model::Program;
use crate::{Budget, Error, Example, Options, Outcome, Stats, Stop, Verdict};
use proof::Proof;
use stage::Stage;
use verify::Verifier;

/// Between jobs, groundings and parsers beyond this are dropped.
const MAX_KEPT_BYTES: usize = 192 << 20;

/// With more example text than this, raising the bound is cheaper than trying to prove that it is no use.
const MAX_BYTES_TO_PROVE_EARLY: usize = 256 << 10;

/// Below this bound, raising it costs less than starting Z3 for a proof.
const MIN_BOUND_TO_DOUBT: u32 = 64;

/// Runs induction jobs on one metagrammar.
///
/// It keeps the grounding, the parser's steps, each example's formula and what Z3 has solved, so a job that
/// resembles an earlier one is much quicker. Z3 starts once per thread, which takes 10 to 20 ms: call it
/// from threads that live long.
#[derive(Debug)]
pub struct Inducer {
    program: Arc<Program>,
    pub(crate) options: Options,
    uses_nat: bool,
    stages: BTreeMap<u32, Stage>,
    proofs: BTreeMap<u32, Proof>,
    verifier: Verifier,
}

impl Inducer {
    /// An inducer for a program that was loaded without errors.
    pub fn new(program: Arc<Program>, options: Options) -> Inducer {
        let uses_nat = uses_nat(&program);
        Inducer {
            program,
            options,
            uses_nat,
            stages: BTreeMap::new(),
            proofs: BTreeMap::new(),
            verifier: Verifier::default(),
        }
    }

    /// Finds the best grammar that accepts the positive examples and rejects the negative ones.
    ///
    /// When time runs out the verdict is the best grammar so far, not marked optimal, or else
    /// [`Verdict::Unknown`]. Cancellation is an error.
    pub fn induce(&mut self, examples: &[Example], budget: &Budget) -> Result<Outcome, Error> {
        if self.program.start.is_none() {
            return Err(Error::NoStart);
        }
        if let Some(site) = self.program.damage() {
            return Err(Error::HasErrors(site));
        }
        let kept = self.stages.values().map(Stage::bytes).chain(self.proofs.values().map(Proof::bytes));
        if kept.sum::<usize>() > MAX_KEPT_BYTES {
            self.stages.clear();
            self.proofs.clear();
        }
        let mut job = Job { examples, budget, stats: Stats::default() };
        let mut bound = self.options.bound;
        let verdict = match self.search(&mut job, &mut bound) {
            Err(Error::Stopped(Stop::TimedOut)) => {
                Verdict::Unknown("time ran out before any grammar was found".to_owned())
            }
            Err(Error::Stopped(stop @ Stop::GaveUp)) => Verdict::Unknown(stop.to_string()),
            verdict => verdict?,
        };
        Ok(Outcome { verdict, bound: self.uses_nat.then_some(bound), stats: job.stats })
    }

    fn search(&mut self, job: &mut Job, bound: &mut u32) -> Result<Verdict, Error> {
        if let Some(text) = on_both_sides(job.examples) {
            return Ok(Verdict::None(format!("{} is both a positive and a negative example", excerpt(text))));
        }
        let is_short = job.examples.iter().map(|it| it.text.len()).sum::<usize>() <= MAX_BYTES_TO_PROVE_EARLY;
        let (mut failed, mut doubted) = (Vec::new(), 0);
        let obstacle = loop {
            let (culprit, obstacle) = match (self.search_at(*bound, job), failed.last()) {
                (Ok(Ok(verdict)), _) => return Ok(verdict),
                (Ok(Err(refutation)), _) if !self.uses_nat => return Ok(refutation.verdict(job.examples)),
                (Ok(Err(Refutation { culprit })), _) => {
                    failed.push(*bound);
                    (
                        culprit,
                        (*bound >= self.options.max_bound).then(|| "a larger one might help".to_owned()),
                    )
                }
                (Err(Error::Limit { message, .. }), Some(&last)) => {
                    (None, Some(format!("at bound {}, {message}", std::mem::replace(bound, last))))
                }
                (Err(error), _) => return Err(error),
            };
            // A positive example that the parser alone rejects is most often just wider than the bound.
            let looks_narrow =
                *bound < MIN_BOUND_TO_DOUBT && culprit.is_some_and(|it| job.examples[it].positive);
            if obstacle.is_some() || (is_short && !looks_narrow) {
                for &lowest in &failed[std::mem::replace(&mut doubted, failed.len())..] {
                    if let Some(refutation) = self.refute_from(lowest, job)? {
                        *bound = lowest;
                        return Ok(refutation.verdict(job.examples));
                    }
                }
            }
            if let Some(obstacle) = obstacle {
                break obstacle;
            }
            *bound = bound.saturating_mul(2).clamp(1, self.options.max_bound);
        };
        Ok(Verdict::Unknown(format!("no grammar exists up to bound {bound}; {obstacle}")))
    }

    /// The answer at one bound, if there is one.
    fn search_at(&mut self, bound: u32, job: &mut Job) -> Result<Result<Verdict, Refutation>, Error> {
        let stage = match self.stages.entry(bound) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(place) => {
                let create = || Stage::new(&self.program, bound, self.options.strategy, job.budget);
                place.insert(timed(&mut job.stats.ground, create)?)
            }
        };
        let solution = match stage.search(job)? {
            Ok(solution) => solution,
            Err(refutation) => return Ok(Err(refutation)),
        };
        // An answer that was found in time is worth checking, even if that takes a little longer.
        let grace = job.budget.extended_by(Duration::from_secs(1));
        timed(&mut job.stats.verify, || {
            let answer = answer::read(&self.program, &stage.space, solution, &grace)?;
            self.verifier.verify(&answer.grammar, job.examples, &grace)?;
            Ok(Ok(Verdict::Found(Box::new(answer))))
        })
    }

    /// Tries to prove that no bound from `lowest` up has a solution.
    fn refute_from(&mut self, lowest: u32, job: &mut Job) -> Result<Option<Refutation>, Error> {
        let Job { examples, budget, stats } = job;
        let began = Instant::now();
        let result =
            match self.proofs.remove(&lowest).map_or_else(|| Proof::new(&self.program, lowest, budget), Ok) {
                Ok(proof) => self.proofs.entry(lowest).or_insert(proof).refute(examples, budget, stats),
                Err(error) => Err(error),
            };
        stats.prove += began.elapsed();
        if matches!(result, Err(Error::Limit { .. })) { Ok(None) } else { result }
    }
}

/// One call of [`Inducer::induce`].
struct Job<'a> {
    examples: &'a [Example],
    budget: &'a Budget,
    stats: Stats,
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    *total += began.elapsed();
    result
}

fn on_both_sides(examples: &[Example]) -> Option<&str> {
    let side = |positive| examples.iter().filter(move |it| it.positive == positive).map(|it| &*it.text);
    let negatives: FxHashSet<&str> = side(false).collect();
    side(true).find(|text| negatives.contains(text))
}

/// There is no solution.
#[derive(Default)]
struct Refutation {
    /// The position of an example that alone leaves none, if one was noticed.
    culprit: Option<usize>,
}

impl Refutation {
    fn verdict(self, examples: &[Example]) -> Verdict {
        Verdict::None(reason(self.culprit.map(|position| &examples[position])))
    }
}

fn reason(culprit: Option<&Example>) -> String {
    match culprit {
        Some(example) if example.positive => {
            format!(
                "no grammar that meets the constraints accepts the positive example {}",
                excerpt(&example.text)
            )
        }
        Some(example) => format!(
            "every grammar that meets the constraints accepts the negative example {}",
            excerpt(&example.text)
        ),
        None => {
            "no grammar meets the constraints, accepts every positive example and rejects every negative one"
                .to_owned()
        }
    }
}
