//! Writes a formula as clauses, each gate only in the direction that is used.
//!
//! To whoever reads the clauses a node is only an *atom*, and the clauses make the atom imply what the node means.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::counter::Counter;
use crate::logic::{Formula, Inequality, Lit, Node};
use crate::{Budget, Stop};

/// A sum whose counter would have more gates than this is left to arithmetic.
const MAX_COUNTER_GATES: i64 = 100_000;

/// Up to this many literals, "at most one" is a clause per pair.
const MAX_PAIRWISE: usize = 6;

/// A disjunction this short is written into the clause that uses it.
const MAX_INLINED: usize = 3;

/// How many atoms are written between two looks at the budget.
const ATOMS_PER_CHECK: usize = 256;

type Clause = SmallVec<[Lit; 8]>;

/// What takes the clauses.
pub(super) trait Reader {
    fn clause(&mut self, atoms: &[Lit]);

    /// `sum` holds, or else `unless`. A bit adds its weight unless its negation's atom holds.
    fn sum(&mut self, sum: &Inequality, unless: Option<Lit>);
}

#[derive(Default)]
pub(super) struct Clauses {
    /// By literal.
    is_used: Vec<bool>,
    undefined: Vec<Lit>,
    /// The gates that stand for a sum.
    counted: FxHashMap<usize, Lit>,
    /// The variables that are in some clause, with their atoms.
    pub(super) variables: Vec<(u32, Lit)>,
    written: usize,
}

impl Clauses {
    pub(super) fn assert(
        &mut self,
        formula: &mut Formula,
        lit: Lit,
        reader: &mut dyn Reader,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.imply(formula, None, lit, reader);
        self.define(formula, &[], reader, budget)
    }

    /// Makes the atoms of `lits` imply them.
    pub(super) fn define(
        &mut self,
        formula: &mut Formula,
        lits: &[Lit],
        reader: &mut dyn Reader,
        budget: &Budget,
    ) -> Result<(), Stop> {
        lits.iter().for_each(|&lit| self.note_use(formula, lit));
        while let Some(lit) = self.undefined.pop() {
            self.imply(formula, Some(!lit), lit, reader);
            if self.written > ATOMS_PER_CHECK {
                self.written = 0;
                budget.check()?;
            }
        }
        Ok(())
    }

    fn note_use(&mut self, formula: &Formula, lit: Lit) {
        if lit.code() >= self.is_used.len() {
            self.is_used.resize(2 * formula.len(), false);
        }
        if !std::mem::replace(&mut self.is_used[lit.code()], true) {
            match formula.node(lit.node()) {
                Node::Variable(_) if self.is_used[(!lit).code()] => {}
                Node::Variable(number) => self.variables.push((*number, Lit::of_node(lit.node()))),
                _ => self.undefined.push(lit),
            }
        }
    }

    /// Says that `lit` holds, or else `unless`.
    fn imply(&mut self, formula: &mut Formula, unless: Option<Lit>, lit: Lit, reader: &mut dyn Reader) {
        let mut write = |mut clause: Clause| {
            clause.iter().for_each(|&atom| self.note_use(formula, atom));
            clause.extend(unless);
            self.written += clause.len();
            reader.clause(&clause);
        };
        match formula.node(lit.node()) {
            Node::True if lit == Lit::TRUE => {}
            Node::True => write(Clause::new()),
            Node::Variable(_) => write(smallvec![lit]),
            Node::And(children) if lit.is_positive() => {
                children.iter().for_each(|&it| write(disjuncts(formula, it, MAX_INLINED)))
            }
            Node::And(_) => write(disjuncts(formula, lit, usize::MAX)),
            Node::AtMost(sum) => {
                let sum = Inequality::clone(sum);
                if let Some(gates) = self.gates_for(formula, lit.node(), &sum) {
                    return self.imply(formula, unless, gates.when(lit.is_positive()), reader);
                }
                let sum = if lit.is_positive() { sum } else { sum.negated() };
                sum.bits.iter().for_each(|&(bit, _)| self.note_use(formula, !bit));
                self.written += sum.bits.len();
                reader.sum(&sum, unless);
            }
        }
    }

    fn gates_for(&mut self, formula: &mut Formula, node: usize, sum: &Inequality) -> Option<Lit> {
        if !sum.naturals.is_empty() || sum.total().saturating_mul(sum.bound + 1) > MAX_COUNTER_GATES {
            return None;
        }
        Some(*self.counted.entry(node).or_insert_with(|| {
            let inputs: Vec<Lit> =
                sum.bits.iter().flat_map(|&(bit, weight)| (0..weight).map(move |_| bit)).collect();
            if sum.bound > 1 || inputs.len() > MAX_PAIRWISE {
                return !Counter::new(inputs).at_least(formula, sum.bound as usize + 1);
            }
            let pairs = inputs
                .iter()
                .enumerate()
                .flat_map(|(at, &one)| inputs[..at].iter().map(move |&other| [one, other]));
            let pairs: Vec<Lit> = pairs.map(|pair| formula.and(pair)).collect();
            !formula.or(pairs)
        }))
    }
}

/// `lit` as a clause: its alternatives if it is a disjunction of at most `most`, else itself.
fn disjuncts(formula: &Formula, lit: Lit, most: usize) -> Clause {
    match formula.node(lit.node()) {
        Node::And(children) if !lit.is_positive() && children.len() <= most => {
            children.iter().map(|&it| !it).collect()
        }
        _ => smallvec![lit],
    }
}
