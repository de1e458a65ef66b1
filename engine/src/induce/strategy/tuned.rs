//! The default search: parse under the constraints and in [`Rounds`], remember everything, and give Z3 as little
//! as possible.

use std::time::{Duration, Instant};

use super::Searched;
use crate::induce::rounds::Rounds;
use crate::induce::space::{Fit, Space};
use crate::induce::stage::Experience;
use crate::induce::{Attempt, Refutation, timed};
use crate::solve::timed_out;
use crate::{Error, Stats};

/// A problem that is too loose can be harder than the whole one, so while text is unread, solving gets only this
/// long. Each round doubles it.
const FIRST_SOLVING: Duration = Duration::from_millis(500);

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
    let (mut rounds, mut solving) = (Rounds::new(attempt), FIRST_SOLVING);
    let symmetric = !optimizer.symmetries.is_empty();
    loop {
        let began = Instant::now();
        let refutation = rounds.read(space, evidence, attempt, stats);
        stats.parse += began.elapsed();
        if let Some(refutation) = refutation? {
            return Ok(Err(refutation));
        }
        let budget = &attempt.budget.with_timeout(if rounds.is_all_read() { Duration::MAX } else { solving });
        let solve = |problem| optimizer.solve(problem, budget, &mut stats.solver_calls);
        let best = || space.best(&rounds.conditions, &Attempt { budget, ..*attempt }, symmetric, solve);
        let solved = timed(&mut stats.solve, best);
        solving = solving.saturating_mul(2);
        if timed_out(&solved) && attempt.budget.check().is_ok() {
            continue;
        }
        let Some(fit) = solved? else { return Ok(Err(Refutation::Unsatisfiable)) };
        if timed(&mut stats.verify, || rounds.confirm(space, &fit, attempt))? {
            if fit.solution.optimal || rounds.is_all_read() {
                return Ok(Ok(fit));
            }
            *unproved = Some(fit);
        }
    }
}
