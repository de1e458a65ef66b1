//! The default search: parse under the constraints, remember everything, and give Z3 as little as possible.
//!
//! Most examples parse in few new steps. When they do not, the search goes on with what it has read so far.
//! That problem is weaker than the real one, so if its answer fits the unread text too, it is the answer;
//! if not, the examples that it gets wrong are read further.

use std::time::{Duration, Instant};

use super::{Searched, recognizer};
use crate::induce::evidence::Evidence;
use crate::induce::space::{Fit, Space};
use crate::induce::stage::Experience;
use crate::induce::tally::Distinct;
use crate::induce::{Attempt, Refutation, timed};
use crate::logic::Lit;
use crate::solve::timed_out;
use crate::{Error, Stats};

/// The new parser steps, and the solving time, that the first round may take. Each round doubles both.
const FIRST_STEPS: usize = 20_000;
const FIRST_SOLVING: Duration = Duration::from_millis(500);

/// What the examples demand, as far as they were read.
struct Round {
    /// Per example: a condition that is necessary for it to fit.
    conditions: Vec<Lit>,
    /// The examples that were not read to their end. For the others, the condition is also sufficient.
    unread: Vec<usize>,
}

pub(super) fn search(
    space: &mut Space,
    experience: &mut Experience,
    attempt: &Attempt,
    stats: &mut Stats,
) -> Result<Searched, Error> {
    let mut unproved = None;
    let found = search_in_rounds(space, experience, attempt, stats, &mut unproved);
    match unproved {
        Some(fit) if timed_out(&found) => Ok(Ok(fit)),
        _ => found,
    }
}

/// `unproved` receives each solution that fits the examples but is not yet proved best.
fn search_in_rounds(
    space: &mut Space,
    Experience { evidence, optimizer }: &mut Experience,
    attempt: &Attempt,
    stats: &mut Stats,
    unproved: &mut Option<Fit>,
) -> Result<Searched, Error> {
    let mut order: Vec<usize> = (0..attempt.examples.len()).collect();
    let (mut steps, mut solving) = (FIRST_STEPS, FIRST_SOLVING);
    loop {
        let began = Instant::now();
        let round = read(space, evidence, attempt, &order, steps, stats);
        stats.parse += began.elapsed();
        let Round { conditions, unread } = match round? {
            Ok(round) => round,
            Err(refutation) => return Ok(Err(refutation)),
        };
        let budget =
            &if unread.is_empty() { attempt.budget.clone() } else { attempt.budget.with_timeout(solving) };
        let symmetric = !optimizer.symmetries.is_empty();
        let solve = |problem| optimizer.solve(problem, budget, &mut stats.solver_calls);
        let best = || space.best(&conditions, &Attempt { budget, ..*attempt }, symmetric, solve);
        let solved = timed(&mut stats.solve, best);
        (steps, solving) = (steps.saturating_mul(2), solving.saturating_mul(2));
        if timed_out(&solved) && attempt.budget.check().is_ok() {
            continue;
        }
        let fit = match solved? {
            Some(fit) if !unread.is_empty() => fit,
            last => return Ok(last.ok_or_else(Refutation::default)),
        };
        let misread = timed(&mut stats.verify, || misread(space, &fit, &unread, attempt))?;
        match misread[..] {
            [] if fit.solution.optimal => return Ok(Ok(fit)),
            [] => *unproved = Some(fit),
            _ => order.sort_by_key(|number| misread.binary_search(number).is_err()),
        }
    }
}

/// Reads on in the examples, in this `order`, until more than are tolerated turn out to fit no grammar.
fn read(
    space: &mut Space,
    evidence: &mut Evidence,
    attempt: &Attempt,
    order: &[usize],
    mut steps: usize,
    stats: &mut Stats,
) -> Result<Result<Round, Refutation>, Error> {
    let mut round = Round { conditions: vec![Lit::TRUE; order.len()], unread: Vec::new() };
    let mut hopeless = 0;
    for &number in order {
        let Distinct { example, count } = attempt.examples[number];
        let formula = &mut space.ground.formula;
        let demand = evidence.demand_within(example, formula, &mut steps, attempt.budget, stats)?;
        hopeless += if demand.condition == Lit::FALSE { count } else { 0 };
        if hopeless > attempt.tolerated {
            return Ok(Err(Refutation::Hopeless(number)));
        }
        round.conditions[number] = demand.condition;
        round.unread.extend((!demand.whole).then_some(number));
    }
    Ok(Ok(round))
}

/// Those of the `unread` examples that `fit` gets wrong although it was not known to, ascending.
fn misread(space: &Space, fit: &Fit, unread: &[usize], attempt: &Attempt) -> Result<Vec<usize>, Error> {
    let values = space.values(&fit.solution);
    let mut recognizer = recognizer(&space.ground, |condition| values.holds(condition), attempt.budget);
    let mut misread = Vec::new();
    for &number in unread.iter().filter(|number| fit.wrong.binary_search(number).is_err()) {
        attempt.budget.check()?;
        let example = attempt.examples[number].example;
        if recognizer.accepts(&example.text, attempt.budget)? != example.positive {
            misread.push(number);
        }
    }
    misread.sort_unstable();
    Ok(misread)
}
