//! Finds the variables that each alone decide a formula, for all of them in one pass.
//!
//! This is deductive fault simulation, from the testing of circuits. With `a`, `b` and `c` true, `a && b` has
//! the pivots `a` and `b`, and `a && c` has `a` and `c`; their disjunction turns only if both do, so it has `a`.

use rustc_hash::FxHashMap;

use super::{Formula, Lit, Node, Values};
use crate::{Budget, Stop};

/// For some nodes, the variables that change the node's truth when one of them alone is flipped.
#[derive(Debug, Default)]
pub(crate) struct Pivots(FxHashMap<usize, Vec<u32>>);

impl Pivots {
    /// The pivots of `roots` among the variables that are `flippable`. The formula has no unbounded unknown,
    /// and `values` covers the roots.
    pub(crate) fn new(
        formula: &Formula,
        roots: impl IntoIterator<Item = Lit>,
        values: &Values,
        flippable: impl Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<Pivots, Stop> {
        let mut pivots = Pivots::default();
        for (step, node) in formula.cone(roots, budget)?.into_iter().enumerate() {
            budget.check_at(step)?;
            let own = match formula.node(node) {
                Node::True => Vec::new(),
                Node::Variable(number) => Vec::from_iter(Some(*number).filter(|&it| flippable(it))),
                // A conjunction allows no false child.
                Node::And(children) => pivots.of_sum(children.iter().map(|&child| (!child, 1)), 0, values),
                Node::AtMost(sum) => pivots.of_sum(sum.bits.iter().copied(), sum.bound, values),
            };
            pivots.0.insert(node, own);
        }
        Ok(pivots)
    }

    /// Ascending.
    pub(crate) fn of(&self, lit: Lit) -> &[u32] {
        self.0.get(&lit.node()).map_or(&[], Vec::as_slice)
    }

    /// The pivots of "the weights of the true terms add up to at most `bound`".
    fn of_sum(&self, terms: impl Iterator<Item = (Lit, i64)>, bound: i64, values: &Values) -> Vec<u32> {
        let (mut sum, mut changes) = (0, Vec::new());
        for (term, weight) in terms {
            let holds = values.holds(term);
            sum += if holds { weight } else { 0 };
            changes.extend(self.of(term).iter().map(|&pivot| (pivot, if holds { -weight } else { weight })));
        }
        changes.sort_unstable();
        let turns = |changes: &&[(u32, i64)]| {
            (sum + changes.iter().map(|&(_, change)| change).sum::<i64>() <= bound) != (sum <= bound)
        };
        changes.chunk_by(|one, other| one.0 == other.0).filter(turns).map(|changes| changes[0].0).collect()
    }
}
