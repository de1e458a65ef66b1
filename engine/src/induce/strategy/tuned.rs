//! The default search: parse under the constraints, remember everything, and give Z3 as little as possible.
//!
//! Most examples parse in few new steps. When they do not, the search goes on with what it has read so far.
//! That problem is weaker than the real one, so if its answer fits the unread text too, it is the answer;
//! if not, the examples that it gets wrong are read further.

use std::time::{Duration, Instant};

use super::{Search, Searched, recognizer};
use crate::induce::evidence::Evidence;
use crate::induce::stage::Space;
use crate::induce::{Job, Refutation, timed};
use crate::logic::Lit;
use crate::model::Program;
use crate::parse::Reading;
use crate::solve::{Optimizer, Solution, timed_out};
use crate::{Budget, Error};

/// The new parser steps, and the solving time, that the first round may take. Each round doubles both.
const FIRST_STEPS: usize = 20_000;
const FIRST_SOLVING: Duration = Duration::from_millis(500);

#[derive(Debug)]
pub(super) struct Tuned {
    evidence: Evidence,
    optimizer: Optimizer,
}

/// What the examples demand, as far as they were read.
struct Round {
    demands: Vec<Lit>,
    /// The positions of the examples that were not read to their end.
    unread: Vec<usize>,
}

impl Tuned {
    pub(super) fn new(program: &Program, space: &mut Space, budget: &Budget) -> Result<Tuned, Error> {
        let evidence = Evidence::new(&mut space.ground, Reading::Strict, &space.requirements, budget)?;
        Ok(Tuned { evidence, optimizer: Optimizer::new(space.symmetries(program, budget)?) })
    }

    /// Reads on in the examples at `order`, or gives one that no grammar satisfies.
    fn read(
        &mut self,
        space: &mut Space,
        job: &mut Job,
        order: &[usize],
        mut steps: usize,
    ) -> Result<Result<Round, usize>, Error> {
        let mut round = Round { demands: Vec::new(), unread: Vec::new() };
        for &position in order {
            let formula = &mut space.ground.formula;
            let demand = self.evidence.demand_within(
                &job.examples[position],
                formula,
                &mut steps,
                job.budget,
                &mut job.stats,
            )?;
            if demand.condition == Lit::FALSE {
                return Ok(Err(position));
            }
            round.demands.push(demand.condition);
            round.unread.extend((!demand.whole).then_some(position));
        }
        Ok(Ok(round))
    }

    /// `fitting` receives each solution that fits all examples but is not yet proved best.
    fn search(
        &mut self,
        space: &mut Space,
        job: &mut Job,
        fitting: &mut Option<Solution>,
    ) -> Result<Searched, Error> {
        let mut order: Vec<usize> = (0..job.examples.len()).collect();
        let (mut steps, mut solving) = (FIRST_STEPS, FIRST_SOLVING);
        loop {
            let began = Instant::now();
            let round = self.read(space, job, &order, steps);
            job.stats.parse += began.elapsed();
            let Round { demands, unread } = match round? {
                Ok(round) => round,
                Err(culprit) => return Ok(Err(Refutation { culprit: Some(culprit) })),
            };
            let budget =
                if unread.is_empty() { job.budget.clone() } else { job.budget.with_timeout(solving) };
            let solve = || {
                self.optimizer.solve(space.problem(&demands, &budget)?, &budget, &mut job.stats.solver_calls)
            };
            let solved = timed(&mut job.stats.solve, solve);
            (steps, solving) = (steps.saturating_mul(2), solving.saturating_mul(2));
            if timed_out(&solved) && job.budget.check().is_ok() {
                continue;
            }
            let solution = match solved? {
                Some(solution) if !unread.is_empty() => solution,
                last => return Ok(last.ok_or_else(Refutation::default)),
            };
            let began = Instant::now();
            let misread = misread(space, &solution, &unread, job);
            job.stats.verify += began.elapsed();
            let misread = misread?;
            match misread[..] {
                [] if solution.optimal => return Ok(Ok(solution)),
                [] => *fitting = Some(solution),
                _ => order.sort_by_key(|position| misread.binary_search(position).is_err()),
            }
        }
    }
}

impl Search for Tuned {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Searched, Error> {
        let mut fitting = None;
        let found = self.search(space, job, &mut fitting);
        match fitting {
            Some(solution) if timed_out(&found) => Ok(Ok(solution)),
            _ => found,
        }
    }

    fn bytes(&self) -> usize {
        self.evidence.bytes()
    }
}

/// Those of the examples at `positions` that `solution` gets wrong, ascending.
fn misread(space: &Space, solution: &Solution, positions: &[usize], job: &Job) -> Result<Vec<usize>, Error> {
    let values = space.values(solution);
    let mut recognizer = recognizer(&space.ground, |condition| values.holds(condition), job.budget);
    let mut misread = Vec::new();
    for &position in positions {
        job.budget.check()?;
        let example = &job.examples[position];
        if recognizer.accepts(&example.text, job.budget)? != example.positive {
            misread.push(position);
        }
    }
    misread.sort_unstable();
    Ok(misread)
}
