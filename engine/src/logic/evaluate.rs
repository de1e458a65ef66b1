//! The truth of formulas under an assignment.

use super::{Formula, Inequality, Linear, Lit, Node};

/// A value for each unknown, by number. One that is not listed is false or zero.
#[derive(Debug, Clone, Default)]
pub(crate) struct Model {
    pub(crate) variables: Vec<bool>,
    pub(crate) naturals: Vec<i64>,
}

/// The truth of the first nodes of a formula under a [`Model`].
#[derive(Debug, Clone)]
pub(crate) struct Values {
    nodes: Vec<bool>,
    pub(crate) model: Model,
}

impl Values {
    /// Evaluates the first `count` nodes.
    pub(crate) fn new(formula: &Formula, count: usize, model: Model) -> Values {
        let mut values = Values { nodes: Vec::with_capacity(count), model };
        values.extend(formula, count);
        values
    }

    /// Evaluates further nodes, up to the first `count`.
    pub(crate) fn extend(&mut self, formula: &Formula, count: usize) {
        for index in self.nodes.len()..count {
            let value = match formula.node(index) {
                Node::True => true,
                Node::Variable(number) => self.model.variables.get(*number as usize) == Some(&true),
                Node::And(children) => children.iter().all(|&child| self.holds(child)),
                Node::AtMost(sum) => self.excess(sum) <= 0,
            };
            self.nodes.push(value);
        }
    }

    pub(crate) fn holds(&self, lit: Lit) -> bool {
        self.nodes[lit.node()] == lit.is_positive()
    }

    /// The value of an expression without unbounded unknowns, which always fits.
    pub(crate) fn integer(&self, formula: &Formula, value: &Linear) -> i64 {
        self.excess(&formula.expand(value)) as i64
    }

    fn excess(&self, sum: &Inequality) -> i128 {
        let bits =
            sum.bits.iter().filter(|&&(bit, _)| self.holds(bit)).map(|&(_, weight)| i128::from(weight));
        let naturals = sum.naturals.iter().map(|&(natural, weight)| {
            i128::from(weight) * i128::from(self.model.naturals.get(natural as usize).copied().unwrap_or(0))
        });
        bits.chain(naturals).fold(-i128::from(sum.bound), i128::saturating_add)
    }
}
