//! Counts true literals with a tree of gates (a totalizer), built only as far as it is asked.

use rustc_hash::FxHashMap;

use crate::logic::{Formula, Lit};

#[derive(Debug)]
pub(super) struct Counter {
    inputs: Vec<Lit>,
    built: FxHashMap<(usize, usize, usize), Lit>,
}

impl Counter {
    pub(super) fn new(inputs: Vec<Lit>) -> Counter {
        Counter { inputs, built: FxHashMap::default() }
    }

    /// Holds when at least `count` inputs do.
    pub(super) fn at_least(&mut self, formula: &mut Formula, count: usize) -> Lit {
        self.within(formula, 0, self.inputs.len(), count)
    }

    fn within(&mut self, formula: &mut Formula, from: usize, to: usize, count: usize) -> Lit {
        if count == 0 || count > to - from {
            return Lit::constant(count == 0);
        }
        if to - from == 1 {
            return self.inputs[from];
        }
        if let Some(&built) = self.built.get(&(from, to, count)) {
            return built;
        }
        let middle = from.midpoint(to);
        let mut splits = Vec::new();
        for left in count.saturating_sub(to - middle)..=count.min(middle - from) {
            let halves =
                [self.within(formula, from, middle, left), self.within(formula, middle, to, count - left)];
            splits.push(formula.and(halves));
        }
        let built = formula.or(splits);
        self.built.insert((from, to, count), built);
        built
    }
}
