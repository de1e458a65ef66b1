//! Clauses in Z3.
//!
//! Plain clauses keep Z3 in its SAT core, which starts several times faster than its SMT core and behaves
//! alike in all versions. Only unbounded unknowns need the latter.

use rustc_hash::{FxHashMap, FxHashSet};
use z3::ast::{BV, Bool, Int};

use super::Session;
use super::clauses::Reader;
use super::session::new_solver;
use crate::Error;
use crate::logic::{Formula, Inequality, Lit, Model};

pub(super) struct Thorough {
    solver: z3::Solver,
    /// By literal.
    atoms: Vec<Option<Bool>>,
    naturals: FxHashMap<u32, Int>,
}

impl Thorough {
    pub(super) fn new(formula: &Formula) -> Thorough {
        let logic = if formula.natural_count() == 0 { "QF_FD" } else { "ALL" };
        Thorough { solver: new_solver(logic), atoms: Vec::new(), naturals: FxHashMap::default() }
    }

    /// Whether the atoms of `assumptions` can hold, unless Z3 gives up or meets more than so many `conflicts`.
    pub(super) fn check(
        &mut self,
        session: &Session,
        assumptions: &[Lit],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, Error> {
        let atoms: Vec<Bool> = assumptions.iter().map(|&lit| self.atom(lit)).collect();
        let limit_conflicts = |count| {
            let mut params = z3::Params::new();
            params.set_u32("max_conflicts", count);
            self.solver.set_params(&params);
        };
        conflicts.inspect(|&count| limit_conflicts(count));
        let holds = session.check(&self.solver, &atoms);
        conflicts.inspect(|_| limit_conflicts(u32::MAX));
        holds
    }

    /// Those of the `assumptions` that the last check refuted.
    pub(super) fn core(&mut self, assumptions: &[Lit]) -> Vec<Lit> {
        let core: FxHashSet<Bool> = self.solver.get_unsat_core().into_iter().collect();
        assumptions.iter().copied().filter(|&lit| core.contains(&self.atom(lit))).collect()
    }

    /// Writes what the last check found for `variables` and the unbounded unknowns to `model`.
    pub(super) fn fill(&mut self, model: &mut Model, variables: &[(u32, Lit)]) -> Option<()> {
        let found = self.solver.get_model()?;
        for &(number, atom) in variables {
            model.variables[number as usize] =
                found.get_const_interp(&self.atom(atom)).and_then(|it| it.as_bool()) == Some(true);
        }
        for (&number, natural) in &self.naturals {
            model.naturals[number as usize] = found.eval(natural, true)?.as_i64().unwrap_or(i64::MAX);
        }
        Some(())
    }

    fn atom(&mut self, lit: Lit) -> Bool {
        self.atoms.resize(self.atoms.len().max(lit.code() + 1), None);
        let plain = || Bool::new_const(lit.node() as u32);
        let atom = || if lit.is_positive() { plain() } else { plain().not() };
        self.atoms[lit.code()].get_or_insert_with(atom).clone()
    }

    fn write(&self, atoms: &[Bool]) {
        match atoms {
            [] => self.solver.assert(Bool::from_bool(false)),
            [only] => self.solver.assert(only),
            _ => self.solver.assert(Bool::or(atoms)),
        }
    }

    fn arithmetic(&mut self, sum: &Inequality) -> Bool {
        let absent: Vec<(Bool, i64)> =
            sum.bits.iter().map(|&(bit, weight)| (self.atom(!bit), weight)).collect();
        if sum.naturals.is_empty() {
            let width = sum.total().ilog2() + 1;
            let number = |value: i64| BV::from_i64(value, width);
            let mut terms: Vec<BV> =
                absent.iter().map(|(absent, weight)| absent.ite(&number(0), &number(*weight))).collect();
            while terms.len() > 1 {
                terms = terms
                    .chunks(2)
                    .map(|pair| pair[1..].iter().fold(pair[0].clone(), |sum, it| sum.bvadd(it)))
                    .collect();
            }
            return terms[0].bvule(number(sum.bound));
        }
        let number = Int::from_i64;
        let mut terms: Vec<Int> =
            absent.iter().map(|(absent, weight)| absent.ite(&number(0), &number(*weight))).collect();
        for &(natural, weight) in &sum.naturals {
            let natural = self.naturals.entry(natural).or_insert_with(|| {
                let unknown = Int::new_const(format!("n{natural}"));
                self.solver.assert(unknown.ge(number(0)));
                unknown
            });
            terms.push(Int::mul(&[number(weight), natural.clone()]));
        }
        Int::add(&terms).le(number(sum.bound))
    }
}

impl Reader for Thorough {
    fn clause(&mut self, atoms: &[Lit]) {
        let atoms: Vec<Bool> = atoms.iter().map(|&lit| self.atom(lit)).collect();
        self.write(&atoms);
    }

    fn sum(&mut self, sum: &Inequality, unless: Option<Lit>) {
        let mut atoms = vec![self.arithmetic(sum)];
        atoms.extend(unless.map(|lit| self.atom(lit)));
        self.write(&atoms);
    }
}
