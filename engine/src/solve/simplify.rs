//! Decides the variables that need no search. Every step keeps the problem's answer, ties included, or more.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Costs, Problem};
use crate::logic::{Formula, Lit, Node, Propagator, Use};
use crate::{Budget, Stop};

/// Later rounds rarely find anything.
const MAX_ROUNDS: usize = 6;

/// What a simplification must keep.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Keep<'a> {
    Answer,
    /// Every cheapest solution in which none of these variables is needlessly true.
    Lean(&'a [bool]),
}

impl Problem {
    /// What is left after writing the decided variables to `decided`, or `None` for a contradiction.
    pub(crate) fn simplified(
        mut self,
        keep: Keep,
        decided: &mut [Option<bool>],
        budget: &Budget,
    ) -> Result<Option<Problem>, Stop> {
        for _ in 0..MAX_ROUNDS {
            budget.check()?;
            let mut known = Propagator::new(&self.formula);
            budget.check()?;
            let mut assumed = self.one_sided_variables();
            match keep {
                Keep::Answer => assumed.extend(self.outranked_variables(&known)),
                Keep::Lean(droppable) => assumed.retain(|&lit| {
                    lit.is_positive()
                        || self.formula.variable_of(lit).is_some_and(|it| droppable[it as usize])
                }),
            }
            assumed.extend(&self.hard);
            if !known.assume(assumed) {
                return Ok(None);
            }
            if known.mark() == self.hard.len()
                && self.hard.iter().all(|&lit| self.formula.variable_of(lit).is_none())
            {
                break;
            }
            self = self.given(&known, decided, budget)?;
        }
        Ok(Some(self).filter(|rest| !rest.hard.contains(&Lit::FALSE) && !rest.skewed.contains(&Lit::FALSE)))
    }

    fn given(
        &self,
        known: &Propagator,
        decided: &mut [Option<bool>],
        budget: &Budget,
    ) -> Result<Problem, Stop> {
        let mut formula = Formula::default();
        let mut images: Vec<Lit> = Vec::with_capacity(self.formula.len());
        let mut hard = Vec::new();
        for (index, node) in self.formula.nodes().enumerate() {
            budget.check_at(index)?;
            let value = known.value(Lit::of_node(index));
            if let (Node::Variable(number), Some(value)) = (node, value) {
                decided[*number as usize] = Some(value);
                images.push(Lit::constant(value));
                continue;
            }
            let image = formula.rebuild(node, |child| images[child.node()].when(child.is_positive()));
            hard.extend(value.map(|value| image.when(value)));
            images.push(value.map_or(image, Lit::constant));
        }
        let image = |lit: Lit| images[lit.node()].when(lit.is_positive());
        let level = |costs: &Costs| costs.iter().map(|&(lit, weight)| (image(lit), weight)).collect();
        let costs: Vec<Costs> = self.costs.iter().map(level).collect();
        let skewed: Vec<Lit> = self.skewed.iter().copied().map(image).collect();
        Problem::new(&formula, &hard, &skewed, &costs, |number| number, budget)
    }

    /// A variable that helps nowhere is false; one that is rewarded and harms nowhere is true.
    fn one_sided_variables(&self) -> Vec<Lit> {
        let mut helps = vec![false; 2 * self.formula.len()];
        self.hard
            .iter()
            .copied()
            .chain(self.costly().map(|lit| !lit))
            .for_each(|lit| helps[lit.code()] = true);
        // Deciding a variable by the way that it leans there would treat one slot unlike the others.
        self.skewed.iter().flat_map(|&lit| [lit, !lit]).for_each(|lit| helps[lit.code()] = true);
        let mut sides = Vec::new();
        for (index, node) in self.formula.nodes().enumerate().rev() {
            let own = Lit::of_node(index);
            for side in [true, false] {
                if helps[own.when(side).code()] {
                    let rises_with_children = matches!(node, Node::And(_));
                    node.children()
                        .for_each(|child| helps[child.when(side == rises_with_children).code()] = true);
                }
            }
            if matches!(node, Node::Variable(_)) && !helps[own.code()] {
                sides.push(!own);
            }
        }
        let rewarded =
            self.costly().map(|lit| !lit).filter(|&lit| lit.is_positive() && !helps[(!lit).code()]);
        sides.extend(rewarded.filter(|&lit| self.formula.variable_of(lit).is_some()));
        sides
    }

    /// Among variables that nothing tells apart and of which at most one may hold, only the cheapest, and
    /// then the last to be tie-broken, can be in the answer. This removes the candidates that no example uses.
    fn outranked_variables(&self, known: &Propagator) -> Vec<Lit> {
        if self.formula.natural_count() > 0 {
            return Vec::new();
        }
        let excludes_pairs = |usage: &Use| match self.formula.node(usage.gate as usize) {
            Node::AtMost(sum) => {
                let is_hard = self.hard.binary_search(&Lit::of_node(usage.gate as usize)).is_ok();
                is_hard && usage.positive && 2 * usage.weight > sum.bound
            }
            _ => false,
        };
        let cost_of = |level: &Costs, lit: Lit| {
            level.binary_search_by_key(&lit, |cost| cost.0).map_or(0, |at| level[at].1)
        };
        let gains = |lit: Lit| self.costs.iter().map(|it| cost_of(it, !lit) - cost_of(it, lit)).collect();
        type Gains = SmallVec<[i64; 4]>;
        let mut best: FxHashMap<&[Use], (Gains, u32, Lit)> = FxHashMap::default();
        let mut outranked = Vec::new();
        for (index, node) in self.formula.nodes().enumerate() {
            let (own, uses) = (Lit::of_node(index), known.uses(index));
            let Node::Variable(number) = node else { continue };
            let is_hard = |lit| [&self.hard, &self.skewed].iter().any(|it| it.binary_search(&lit).is_ok());
            if uses.iter().any(excludes_pairs) && !is_hard(own) && !is_hard(!own) {
                let mut candidate = (gains(own), *number, own);
                let leader = best.entry(uses).or_insert_with(|| candidate.clone());
                if candidate > *leader {
                    std::mem::swap(leader, &mut candidate);
                }
                outranked.extend((candidate != *leader).then_some(!candidate.2));
            }
        }
        outranked
    }
}
