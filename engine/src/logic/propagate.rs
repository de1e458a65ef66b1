//! Unit propagation: the consequences of assumptions that need no search.

use std::ops::Range;

use super::{Formula, Lit, Node};

/// A gate as "the weights of the true terms add up to at most `bound`". A conjunction allows no false child.
#[derive(Debug, Clone, Default)]
struct Gate {
    terms: Range<usize>,
    bound: i64,
    heaviest: i64,
    /// The weight of the terms known to be true.
    certain: i64,
    /// The weight of the terms not known to be false.
    possible: i64,
}

/// A use of a node as a term of a gate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Use {
    pub(crate) gate: u32,
    pub(crate) positive: bool,
    pub(crate) weight: i64,
}

/// Propagates over the nodes that a formula had when this was made.
#[derive(Debug, Clone)]
pub(crate) struct Propagator {
    gates: Vec<Gate>,
    terms: Vec<(Lit, i64)>,
    uses: Vec<Use>,
    first_use: Vec<usize>,
    values: Vec<Option<bool>>,
    trail: Vec<usize>,
}

impl Propagator {
    pub(crate) fn new(formula: &Formula) -> Propagator {
        let mut terms = Vec::new();
        let mut gates = Vec::with_capacity(formula.len());
        for node in formula.nodes() {
            let start = terms.len();
            let mut bound = 0;
            match node {
                Node::And(children) => terms.extend(children.iter().map(|&child| (!child, 1))),
                Node::AtMost(sum) if sum.naturals.is_empty() => {
                    terms.extend(&sum.bits);
                    bound = sum.bound;
                }
                _ => {}
            }
            let weights = terms[start..].iter().map(|&(_, weight)| weight);
            let (heaviest, possible) = (weights.clone().max().unwrap_or(0), weights.sum());
            gates.push(Gate { terms: start..terms.len(), bound, heaviest, certain: 0, possible });
        }
        let mut first_use = vec![0; gates.len() + 1];
        terms.iter().for_each(|(term, _)| first_use[term.node()] += 1);
        (1..first_use.len()).for_each(|node| first_use[node] += first_use[node - 1]);
        let mut uses = vec![Use::default(); terms.len()];
        for (index, gate) in gates.iter().enumerate() {
            for &(term, weight) in &terms[gate.terms.clone()] {
                first_use[term.node()] -= 1;
                uses[first_use[term.node()]] =
                    Use { gate: index as u32, positive: term.is_positive(), weight };
            }
        }
        let mut values = vec![None; gates.len()];
        values[0] = Some(true);
        Propagator { gates, terms, uses, first_use, values, trail: Vec::new() }
    }

    /// What is known of `lit`. Nothing is known of a node that is newer than the propagator.
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        Some((*self.values.get(lit.node())?)? == lit.is_positive())
    }

    pub(crate) fn uses(&self, node: usize) -> &[Use] {
        &self.uses[self.first_use[node]..self.first_use[node + 1]]
    }

    /// Assumes `lits` and draws the consequences. After a contradiction, which gives false, only
    /// [`Propagator::undo`] makes sense.
    #[must_use]
    pub(crate) fn assume(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        let mut next = self.trail.len();
        if !lits.into_iter().all(|lit| self.assign(lit)) {
            return false;
        }
        while let Some(&node) = self.trail.get(next) {
            next += 1;
            let mut uses = self.first_use[node]..self.first_use[node + 1];
            if !self.examine(node) || !uses.all(|at| self.examine(self.uses[at].gate as usize)) {
                return false;
            }
        }
        true
    }

    /// A point that [`Propagator::undo`] can return to.
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn undo(&mut self, mark: usize) {
        for node in self.trail.split_off(mark) {
            if let Some(value) = self.values[node].take() {
                self.account(node, value, -1);
            }
        }
    }

    fn assign(&mut self, lit: Lit) -> bool {
        if let Some(value) = self.value(lit) {
            return value;
        }
        self.values[lit.node()] = Some(lit.is_positive());
        self.trail.push(lit.node());
        self.account(lit.node(), lit.is_positive(), 1);
        true
    }

    fn account(&mut self, node: usize, value: bool, sign: i64) {
        for usage in &self.uses[self.first_use[node]..self.first_use[node + 1]] {
            let gate = &mut self.gates[usage.gate as usize];
            if usage.positive == value {
                gate.certain += sign * usage.weight;
            } else {
                gate.possible -= sign * usage.weight;
            }
        }
    }

    fn examine(&mut self, node: usize) -> bool {
        let Gate { terms, bound, heaviest, certain, possible } = self.gates[node].clone();
        if terms.is_empty() {
            return true;
        }
        if certain > bound || possible <= bound {
            return self.assign(Lit::of_node(node).when(possible <= bound));
        }
        let Some(holds) = self.values[node] else { return true };
        let slack = if holds { bound - certain } else { possible - bound - 1 };
        if heaviest > slack {
            for at in terms {
                let (term, weight) = self.terms[at];
                if weight > slack && self.value(term).is_none() {
                    self.assign(term.when(!holds));
                }
            }
        }
        true
    }
}
