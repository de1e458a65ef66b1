//! The search at one bound.

use super::Job;
use super::strategy::{self, Search, Searched};
use crate::ground::{Ground, Horizon, Swap};
use crate::logic::{Lit, Model, Values};
use crate::model::Program;
use crate::solve::{Problem, Solution, Symmetries};
use crate::{Budget, Error, Stop, Strategy};

/// The solutions of a metagrammar at one bound, and their order, before any example is given.
#[derive(Debug)]
pub(crate) struct Space {
    pub(crate) ground: Ground,
    pub(crate) requirements: Vec<Lit>,
    /// The rank, negated and without its constant part.
    pub(crate) costs: Vec<(Lit, i64)>,
    /// Per variable: its place in tie-breaking, which is its number in a [`Problem`].
    pub(crate) places: Vec<u32>,
}

impl Space {
    pub(crate) fn new(program: &Program, bound: u32, budget: &Budget) -> Result<Space, Error> {
        let mut ground = Ground::new(program, Horizon::Bound(bound), budget)?;
        let requirements = ground.requirements();
        let mut costs = Vec::new();
        for preference in &ground.preferences {
            costs.extend(
                ground.formula.expand(&preference.body).bits.into_iter().map(|(bit, weight)| (bit, -weight)),
            );
        }
        Ok(Space { places: ground.tie_break_places(), ground, requirements, costs })
    }

    /// The problem of finding the answer among the solutions that satisfy `demands`.
    pub(crate) fn problem(&self, demands: &[Lit], budget: &Budget) -> Result<Problem, Stop> {
        let hard = [&self.requirements[..], demands].concat();
        Problem::new(
            &self.ground.formula,
            &hard,
            &self.costs,
            |variable| self.places[variable as usize],
            budget,
        )
    }

    /// The interchangeable slots, by the variables' numbers in a [`Space::problem`].
    pub(crate) fn symmetries(&mut self, program: &Program, budget: &Budget) -> Result<Symmetries, Error> {
        let runs = self.ground.symmetries(program, &self.requirements, &self.costs, budget)?;
        let place = |lit| self.ground.formula.variable_of(lit).map(|variable| self.places[variable as usize]);
        let numbered =
            |swap: Swap| swap.into_iter().filter_map(|(one, other)| place(one).zip(place(other))).collect();
        Ok(Symmetries(runs.into_iter().map(|run| run.into_iter().map(numbered).collect()).collect()))
    }

    /// The truth of the grounding's formulas in a solution of a [`Space::problem`].
    pub(crate) fn values(&self, solution: &Solution) -> Values {
        let value = |&place: &u32| solution.variables.get(place as usize) == Some(&true);
        let model = Model { variables: self.places.iter().map(value).collect(), naturals: Vec::new() };
        Values::new(&self.ground.formula, self.ground.node_count, model)
    }
}

#[derive(Debug)]
pub(super) struct Stage {
    pub(super) space: Space,
    search: Box<dyn Search>,
}

impl Stage {
    pub(super) fn new(
        program: &Program,
        bound: u32,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<Stage, Error> {
        let mut space = Space::new(program, bound, budget)?;
        Ok(Stage { search: strategy::prepare(strategy, program, &mut space, budget)?, space })
    }

    pub(super) fn search(&mut self, job: &mut Job) -> Result<Searched, Error> {
        self.search.run(&mut self.space, job)
    }

    pub(super) fn bytes(&self) -> usize {
        self.space.ground.bytes() + self.search.bytes()
    }
}
