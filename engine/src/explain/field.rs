//! Narrows the search for rivals before the solver sees it.

use crate::induce::space::Space;
use crate::solve::{Keep, Problem, Symmetries};
use crate::{Budget, Error};

/// The problem of the best solutions, without the variables that are the same in every rival.
pub(super) struct Field {
    pub(super) problem: Problem,
    /// By place in tie-breaking.
    pub(super) decided: Vec<Option<bool>>,
    pub(super) symmetries: Symmetries,
}

impl Field {
    /// Most candidates are of no use to any example. Each would otherwise need a lesson of its own.
    pub(super) fn new(
        space: &Space,
        problem: Problem,
        symmetries: &Symmetries,
        budget: &Budget,
    ) -> Result<Option<Field>, Error> {
        let Space { ground, places, .. } = space;
        let mut droppable = vec![false; places.len()];
        for production in ground.productions.iter().filter(|it| it.optional) {
            if let Some(variable) = ground.formula.variable_of(production.included) {
                droppable[places[variable as usize] as usize] = true;
            }
        }
        let mut decided = vec![None; places.len()];
        let Some(mut problem) = problem.simplified(Keep::Lean(&droppable), &mut decided, budget)? else {
            return Ok(None);
        };
        problem.variables().for_each(|used| droppable[used as usize] = false);
        for (place, value) in decided.iter_mut().enumerate().filter(|(_, value)| value.is_none()) {
            if droppable[place] { *value = Some(false) } else { _ = problem.formula.variable(place as u32) }
        }
        let symmetries = symmetries.after_deciding(&decided).affordable();
        Ok(Some(Field { problem, decided, symmetries }))
    }
}
