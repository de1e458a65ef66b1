//! The paper's Algorithm 1: parse every example, and give Z3 one formula.

use crate::induce::space::{Fit, Space};
use crate::induce::tally::Distinct;
use crate::induce::{Attempt, timed};
use crate::logic::Lit;
use crate::parse::{Parser, Reading};
use crate::solve::solve_whole;
use crate::{Error, Stats};

pub(super) fn search(space: &mut Space, attempt: &Attempt, stats: &mut Stats) -> Result<Option<Fit>, Error> {
    let conditions = parse_all(space, attempt, stats)?;
    solve(space, &conditions, attempt, stats)
}

/// The best solution, from a solver that is given the whole problem as it is.
pub(super) fn solve(
    space: &mut Space,
    conditions: &[Lit],
    attempt: &Attempt,
    stats: &mut Stats,
) -> Result<Option<Fit>, Error> {
    let whole = |problem| solve_whole(&problem, attempt.budget, &mut stats.solver_calls);
    timed(&mut stats.solve, || space.best(conditions, attempt, false, whole))
}

/// When each example fits, from a parser that knows nothing of the constraints.
pub(super) fn parse_all(space: &mut Space, attempt: &Attempt, stats: &mut Stats) -> Result<Vec<Lit>, Error> {
    stats.examples_parsed += attempt.examples.len();
    timed(&mut stats.parse, || {
        let mut parser = Parser::new(&mut space.ground, Reading::Strict, &[], attempt.budget)?;
        let formula = &mut space.ground.formula;
        let fits = |Distinct { example, .. }: &Distinct| {
            let derives = parser.derives(&example.text, formula, &mut { usize::MAX }, attempt.budget)?;
            Ok(derives.condition.when(example.positive))
        };
        attempt.examples.iter().map(fits).collect()
    })
}
