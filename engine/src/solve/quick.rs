//! Clauses in a plain SAT solver, for the questions that are settled sooner than Z3 could be told of them.

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, Var, lbool};

use super::clauses::Reader;
use crate::Budget;
use crate::logic::{Inequality, Lit, Model};

/// How many decisions are made between two looks at the budget.
const DECISIONS_PER_CHECK: usize = 128;

pub(super) struct Quick {
    solver: batsat::Solver<Patience>,
    /// By node.
    atoms: Vec<Option<Var>>,
    scratch: Vec<batsat::Lit>,
    /// Whether it was told of a sum that it cannot add up.
    needs_arithmetic: bool,
}

/// Says when a search is to be given up.
struct Patience {
    budget: Budget,
    conflicts_left: u32,
    decisions: Cell<usize>,
}

impl Callbacks for Patience {
    fn on_new_clause(&mut self, _: &[batsat::Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        let is_due = self.decisions.get().is_multiple_of(DECISIONS_PER_CHECK);
        // The count stays where it is, since the solver asks once more before it returns.
        let stops = self.conflicts_left == 0 || (is_due && self.budget.check().is_err());
        self.decisions.set(self.decisions.get() + usize::from(!stops));
        stops
    }
}

impl Quick {
    pub(super) fn new(budget: &Budget) -> Quick {
        let patience = Patience { budget: budget.clone(), conflicts_left: 0, decisions: Cell::new(0) };
        let solver = batsat::Solver::new(SolverOpts::default(), patience);
        Quick { solver, atoms: Vec::new(), scratch: Vec::new(), needs_arithmetic: false }
    }

    /// Whether the atoms of `assumptions` can hold, if that shows within so many `conflicts` and the budget.
    pub(super) fn check(&mut self, assumptions: &[Lit], conflicts: u32) -> Option<bool> {
        if self.needs_arithmetic {
            return None;
        }
        self.translate(assumptions);
        self.solver.cb_mut().conflicts_left = conflicts;
        let holds = self.solver.solve_limited(&self.scratch);
        (holds != lbool::UNDEF).then_some(holds == lbool::TRUE)
    }

    /// Those of the `assumptions` that the last check refuted.
    pub(super) fn core(&mut self, assumptions: &[Lit]) -> Vec<Lit> {
        let is_blamed = |&lit: &Lit| {
            let denial = !self.atom(lit);
            self.solver.unsat_core_contains_lit(denial)
        };
        assumptions.iter().copied().filter(is_blamed).collect()
    }

    /// Writes what the last check found for `variables` to `model`.
    pub(super) fn fill(&mut self, model: &mut Model, variables: &[(u32, Lit)]) {
        for &(number, atom) in variables {
            let atom = self.atom(atom);
            model.variables[number as usize] = self.solver.value_lit(atom) == lbool::TRUE;
        }
    }

    fn atom(&mut self, lit: Lit) -> batsat::Lit {
        if lit.node() >= self.atoms.len() {
            self.atoms.resize(lit.node() + 1, None);
        }
        let variable = *self.atoms[lit.node()].get_or_insert_with(|| self.solver.new_var_default());
        batsat::Lit::new(variable, lit.is_positive())
    }

    fn translate(&mut self, lits: &[Lit]) {
        self.scratch.clear();
        for &lit in lits {
            let atom = self.atom(lit);
            self.scratch.push(atom);
        }
    }
}

impl Reader for Quick {
    fn clause(&mut self, atoms: &[Lit]) {
        self.translate(atoms);
        self.solver.add_clause_reuse(&mut self.scratch);
    }

    fn sum(&mut self, _: &Inequality, _: Option<Lit>) {
        self.needs_arithmetic = true;
    }
}
