//! The solutions of a metagrammar at one bound, and their order.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::Attempt;
use super::demands::Demands;
use super::tally::count_of;
use crate::ground::{Ground, Horizon, Swap};
use crate::logic::{Lit, Model, Values};
use crate::model::Program;
use crate::solve::{Costs, Problem, Solution, Symmetries};
use crate::{Budget, Error, Stop};

/// The solutions before any example is given.
#[derive(Debug)]
pub(crate) struct Space {
    pub(crate) ground: Ground,
    /// What holds in every solution. [`Space::symmetries`] moves what tells slots apart to `skewed`.
    pub(crate) requirements: Vec<Lit>,
    skewed: Vec<Lit>,
    /// Per priority as written: the sum of its preferences, negated and without its constant part.
    pub(crate) costs: Vec<(i64, Costs)>,
    /// Per variable: its place in tie-breaking, which is its number in a [`Problem`].
    pub(crate) places: Vec<u32>,
}

/// A solution, and the distinct examples that it gets wrong, ascending.
#[derive(Debug, Clone)]
pub(crate) struct Fit {
    pub(crate) solution: Solution,
    pub(crate) wrong: Vec<usize>,
}

impl Space {
    pub(crate) fn new(program: &Program, bound: u32, budget: &Budget) -> Result<Space, Error> {
        let mut ground = Ground::new(program, Horizon::Bound(bound), budget)?;
        let requirements = ground.requirements();
        let mut costs: BTreeMap<i64, Costs> = BTreeMap::new();
        for (preference, &priority) in ground.preferences.iter().zip(&ground.priorities) {
            let bits = ground.formula.expand(&preference.body).bits;
            costs.entry(priority).or_default().extend(bits.into_iter().map(|(bit, weight)| (bit, -weight)));
        }
        let costs = costs.into_iter().collect();
        Ok(Space { places: ground.tie_break_places(), ground, requirements, skewed: Vec::new(), costs })
    }

    /// The best solution, given the condition under which each of the attempt's examples fits. `solve` finds
    /// the answer to a problem, and relies on interchangeable slots if `symmetric`.
    ///
    /// A limit on a long sum is hard on Z3, and the best solution seldom has too many outliers. So the limit
    /// is stated only once it has been broken.
    pub(super) fn best(
        &mut self,
        conditions: &[Lit],
        attempt: &Attempt,
        symmetric: bool,
        mut solve: impl FnMut(Problem) -> Result<Option<Solution>, Error>,
    ) -> Result<Option<Fit>, Error> {
        let Attempt { examples, tolerated, ranking, budget, .. } = *attempt;
        let counted = conditions.iter().zip(examples).map(|(&condition, it)| (condition, it.count));
        let Some(mut demands) = Demands::new(&mut self.ground.formula, counted, tolerated, symmetric) else {
            return Ok(None);
        };
        let mut best_for = |space: &Space, demands: &Demands| {
            let levels = ranking.levels(&space.costs, &demands.breaches).into_iter().map(|it| it.costs);
            let solution = solve(space.problem(&demands.hard, &levels.collect::<Vec<_>>(), budget)?)?;
            Ok::<_, Error>(solution.map(|solution| space.fit(solution, conditions, tolerated)))
        };
        match best_for(self, &demands)? {
            Some(fit) if count_of(examples, &fit.wrong) > tolerated => {
                if !fit.solution.optimal {
                    return Err(Stop::TimedOut.into());
                }
                if !ranking.outweighs_outliers(&self.costs) {
                    return Ok(None);
                }
                demands.cap(&mut self.ground.formula);
                best_for(self, &demands)
            }
            fit => Ok(fit),
        }
    }

    /// A solution with the `conditions` that it breaks, of which there are none unless some are `tolerated`.
    pub(crate) fn fit(&self, solution: Solution, conditions: &[Lit], tolerated: usize) -> Fit {
        if tolerated == 0 {
            return Fit { solution, wrong: Vec::new() };
        }
        let mut values = self.values(&solution);
        values.extend(&self.ground.formula, conditions.iter().map(|it| it.node() + 1).max().unwrap_or(0));
        let wrong = (0..conditions.len()).filter(|&number| !values.holds(conditions[number])).collect();
        Fit { solution, wrong }
    }

    /// The problem of finding the answer among the solutions that satisfy `demands`.
    pub(crate) fn problem(&self, demands: &[Lit], costs: &[Costs], budget: &Budget) -> Result<Problem, Stop> {
        let hard = [&self.requirements[..], demands].concat();
        Problem::new(
            &self.ground.formula,
            &hard,
            &self.skewed,
            costs,
            |variable| self.places[variable as usize],
            budget,
        )
    }

    /// The interchangeable slots, by the variables' numbers in a [`Space::problem`].
    pub(super) fn symmetries(&mut self, program: &Program, budget: &Budget) -> Result<Symmetries, Error> {
        // A swap must keep both the priority and the weight of each cost, so each such pair gets a number.
        let mut prices = IndexSet::<(i64, i64)>::new();
        let mut costs = Vec::new();
        for (priority, level) in &self.costs {
            let numbered = |&(lit, weight)| (lit, 1 + prices.insert_full((*priority, weight)).0 as i64);
            costs.extend(level.iter().map(numbered));
        }
        self.requirements.append(&mut self.skewed);
        let (runs, skewed) = self.ground.symmetries(program, &self.requirements, &costs, budget)?;
        (self.skewed, self.requirements) = self.requirements.iter().partition(|it| skewed.contains(it));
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
