//! Proves that no bound can help.
//!
//! Under an open horizon, positive examples may use every far production and negative ones none. Any real
//! solution, at any bound, satisfies the formulas that result; so if nothing does, there is none.

use super::Refutation;
use super::evidence::Evidence;
use crate::ground::{Ground, Horizon};
use crate::logic::Lit;
use crate::model::Program;
use crate::parse::Reading;
use crate::solve::is_satisfiable;
use crate::{Budget, Error, Example, Stats};

#[derive(Debug)]
pub(super) struct Proof {
    ground: Ground,
    requirements: Vec<Lit>,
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

    pub(super) fn refute(
        &mut self,
        examples: &[Example],
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Option<Refutation>, Error> {
        let mut hard = self.requirements.clone();
        for (position, example) in examples.iter().enumerate() {
            let evidence = if example.positive { &mut self.positive } else { &mut self.negative };
            match evidence.demand(example, &mut self.ground.formula, budget, stats)? {
                Lit::FALSE => return Ok(Some(Refutation { culprit: Some(position) })),
                demand => hard.push(demand),
            }
        }
        let possible = is_satisfiable(&self.ground.formula, &hard, budget, &mut stats.solver_calls)?;
        Ok((!possible).then(Refutation::default))
    }

    pub(super) fn bytes(&self) -> usize {
        self.ground.bytes() + self.positive.bytes() + self.negative.bytes()
    }
}
