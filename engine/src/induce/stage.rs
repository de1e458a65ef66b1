//! All that is kept for one bound.

use super::evidence::Evidence;
use super::space::Space;
use crate::model::Program;
use crate::parse::Reading;
use crate::solve::Optimizer;
use crate::{Budget, Error};

#[derive(Debug)]
pub(crate) struct Stage {
    pub(crate) space: Space,
    /// The baselines do without.
    pub(super) experience: Option<Experience>,
}

/// What earlier jobs have taught the parser and the solver.
#[derive(Debug)]
pub(crate) struct Experience {
    pub(crate) evidence: Evidence,
    pub(crate) optimizer: Optimizer,
}

impl Stage {
    pub(super) fn new(program: &Program, bound: u32, budget: &Budget) -> Result<Stage, Error> {
        Ok(Stage { space: Space::new(program, bound, budget)?, experience: None })
    }

    pub(crate) fn experienced(
        &mut self,
        program: &Program,
        budget: &Budget,
    ) -> Result<(&mut Space, &mut Experience), Error> {
        let space = &mut self.space;
        let experience = match &mut self.experience {
            Some(experience) => experience,
            none => {
                let optimizer = Optimizer::new(space.symmetries(program, budget)?);
                let evidence =
                    Evidence::new(&mut space.ground, Reading::Strict, &space.requirements, budget)?;
                none.insert(Experience { evidence, optimizer })
            }
        };
        Ok((space, experience))
    }

    pub(super) fn bytes(&self) -> usize {
        self.space.ground.bytes() + self.experience.as_ref().map_or(0, |it| it.evidence.bytes())
    }
}
