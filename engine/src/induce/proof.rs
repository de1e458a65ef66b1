//! Proves that no bound can help.
//!
//! Under an open horizon, positive examples may use every far production and negative ones none. Any real
//! solution, at any bound, satisfies the formulas that result; so if nothing does, there is none.

use super::demands::Demands;
use super::evidence::Evidence;
use super::tally::Distinct;
use super::{Attempt, Refutation};
use crate::ground::{Ground, Horizon};
use crate::logic::Lit;
use crate::model::Program;
use crate::parse::{Provenance, Reading};
use crate::solve::is_satisfiable;
use crate::{Budget, Error, Example, Stats};

#[derive(Debug)]
pub(crate) struct Proof {
    pub(crate) ground: Ground,
    pub(crate) requirements: Vec<Lit>,
    positive: Evidence,
    negative: Evidence,
}

impl Proof {
    pub(super) fn new(program: &Program, lowest: u32, budget: &Budget) -> Result<Proof, Error> {
        let mut ground = Ground::new(program, Horizon::Open { lowest, near: lowest }, budget)?;
        let requirements = ground.requirements();
        let positive = Evidence::new(&mut ground, Reading::Generous, &requirements, budget)?;
        let negative = Evidence::new(&mut ground, Reading::Strict, &requirements, budget)?;
        Ok(Proof { ground, requirements, positive, negative })
    }

    /// A condition that is necessary for `example` to fit, at every bound.
    pub(crate) fn demand(
        &mut self,
        example: &Example,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Provenance, Error> {
        let evidence = if example.positive { &mut self.positive } else { &mut self.negative };
        evidence.demand(example, &mut self.ground.formula, budget, stats)
    }

    pub(super) fn refute(
        &mut self,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Option<Refutation>, Error> {
        let (mut conditions, mut hopeless) = (Vec::new(), 0);
        for (number, &Distinct { example, count }) in attempt.examples.iter().enumerate() {
            let condition = self.demand(example, attempt.budget, stats)?.condition;
            hopeless += if condition == Lit::FALSE { count } else { 0 };
            if hopeless > attempt.tolerated {
                return Ok(Some(Refutation::Hopeless(number)));
            }
            conditions.push((condition, count));
        }
        let formula = &mut self.ground.formula;
        let Some(mut demands) = Demands::new(formula, conditions, attempt.tolerated, false) else {
            return Ok(Some(Refutation::default()));
        };
        demands.cap(formula);
        let hard = [&self.requirements[..], &demands.hard].concat();
        let possible = is_satisfiable(formula, &hard, attempt.budget, &mut stats.solver_calls)?;
        Ok((!possible).then(Refutation::default))
    }

    pub(super) fn bytes(&self) -> usize {
        self.ground.bytes() + self.positive.bytes() + self.negative.bytes()
    }
}
