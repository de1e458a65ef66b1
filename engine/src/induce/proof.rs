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

pub(super) enum Proved {
    Yes(Refutation),
    No,
    /// The allowance ended before the examples did.
    NotYet,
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

    /// Reads the examples as far as an `allowance` of work lasts.
    pub(super) fn refute(
        &mut self,
        attempt: &Attempt,
        mut allowance: usize,
        stats: &mut Stats,
    ) -> Result<Proved, Error> {
        let (mut conditions, mut hopeless, mut whole) = (Vec::new(), 0, true);
        let formula = &mut self.ground.formula;
        for (number, &Distinct { example, count }) in attempt.examples.iter().enumerate() {
            let evidence = if example.positive { &mut self.positive } else { &mut self.negative };
            let demand = evidence.demand_within(example, formula, &mut allowance, attempt.budget, stats)?;
            hopeless += if demand.condition == Lit::FALSE { count } else { 0 };
            if hopeless > attempt.tolerated {
                return Ok(Proved::Yes(Refutation::Hopeless { example: number, reached: demand.reached }));
            }
            whole &= demand.whole;
            conditions.push((demand.condition, count));
        }
        if let Some(mut demands) = Demands::new(formula, conditions, attempt.tolerated, false) {
            demands.cap(formula);
            let hard = [&self.requirements[..], &demands.hard].concat();
            if is_satisfiable(formula, &hard, attempt.budget, &mut stats.solver_calls)? {
                return Ok(if whole { Proved::No } else { Proved::NotYet });
            }
        }
        Ok(Proved::Yes(Refutation::Unsatisfiable))
    }

    pub(super) fn bytes(&self) -> usize {
        self.ground.bytes() + self.positive.bytes() + self.negative.bytes()
    }
}
