//! The default search: parse under the constraints, remember everything, and give Z3 as little as possible.

use super::{Finding, Search};
use crate::induce::evidence::Evidence;
use crate::induce::stage::Space;
use crate::induce::{Job, timed};
use crate::logic::Lit;
use crate::parse::Reading;
use crate::solve::Optimizer;
use crate::{Budget, Error};

#[derive(Debug)]
pub(super) struct Tuned {
    evidence: Evidence,
    optimizer: Optimizer,
}

impl Tuned {
    pub(super) fn new(space: &mut Space, budget: &Budget) -> Result<Tuned, Error> {
        let evidence = Evidence::new(&mut space.ground, Reading::Strict, &space.requirements, budget)?;
        Ok(Tuned { evidence, optimizer: Optimizer::default() })
    }
}

impl Search for Tuned {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Finding, Error> {
        let Job { examples, budget, stats } = job;
        let mut demands = Vec::with_capacity(examples.len());
        let mut parsing = stats.parse;
        let parsed = timed(&mut parsing, || {
            for example in *examples {
                demands.push(self.evidence.demand(example, &mut space.ground.formula, budget, stats)?);
                if demands.last() == Some(&Lit::FALSE) {
                    return Ok(false);
                }
            }
            Ok::<bool, Error>(true)
        });
        stats.parse = parsing;
        if !parsed? {
            return Ok(Finding::Nothing { culprit: Some(demands.len() - 1) });
        }
        let solve = || self.optimizer.solve(space.problem(&demands), budget, &mut stats.solver_calls);
        Ok(timed(&mut stats.solve, solve)?.into())
    }

    fn bytes(&self) -> usize {
        self.evidence.bytes()
    }
}
