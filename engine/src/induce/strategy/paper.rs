//! The paper's Algorithm 1: parse every example, and give Z3 one formula.

use super::{Search, Searched};
use crate::Error;
use crate::induce::stage::Space;
use crate::induce::{Job, Refutation, timed};
use crate::logic::Lit;
use crate::parse::{Parser, Reading};
use crate::solve::solve_whole;

#[derive(Debug)]
pub(super) struct Paper;

impl Search for Paper {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Searched, Error> {
        let demands = parse_all(space, job)?;
        let solve =
            || solve_whole(&space.problem(&demands, job.budget)?, job.budget, &mut job.stats.solver_calls);
        Ok(timed(&mut job.stats.solve, solve)?.ok_or_else(Refutation::default))
    }
}

/// What each example demands, from a parser that knows nothing of the constraints.
pub(super) fn parse_all(space: &mut Space, job: &mut Job) -> Result<Vec<Lit>, Error> {
    let Job { examples, budget, stats } = job;
    stats.examples_parsed += examples.len();
    timed(&mut stats.parse, || {
        let mut parser = Parser::new(&mut space.ground, Reading::Strict, &[], budget)?;
        let formula = &mut space.ground.formula;
        let mut derives = |text| parser.derives(text, formula, &mut { usize::MAX }, budget);
        examples.iter().map(|it| Ok(derives(&it.text)?.condition.when(it.positive))).collect()
    })
}
