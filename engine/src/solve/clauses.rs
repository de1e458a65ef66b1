//! Writes a formula to Z3 as clauses, each gate only in the direction that is used.
//!
//! Plain clauses keep Z3 in its SAT core, which starts several times faster than its SMT core and behaves
//! alike in all versions. Only unbounded unknowns need the latter.

use rustc_hash::FxHashMap;
use z3::ast::{BV, Bool, Int};

use super::counter::Counter;
use super::session::new_solver;
use crate::logic::{Formula, Inequality, Lit, Model, Node};
use crate::{Budget, Stop};

/// A sum whose counter would have more gates than this is added up in binary.
const MAX_COUNTER_GATES: i64 = 100_000;

/// Up to this many literals, "at most one" is a clause per pair.
const MAX_PAIRWISE: usize = 6;

/// A disjunction this short is written into the clause that uses it.
const MAX_INLINED: usize = 3;

/// How many atoms are written between two looks at the budget.
const ATOMS_PER_CHECK: usize = 256;

pub(super) struct Clauses {
    pub(super) solver: z3::Solver,
    /// By literal: its atom in Z3, which implies what the literal means.
    atoms: Vec<Option<Bool>>,
    undefined: Vec<Lit>,
    /// The gates that stand for a sum.
    counted: FxHashMap<usize, Lit>,
    variables: Vec<(u32, Bool)>,
    naturals: FxHashMap<u32, Int>,
    written: usize,
}

impl Clauses {
    pub(super) fn new(formula: &Formula) -> Clauses {
        let logic = if formula.natural_count() == 0 { "QF_FD" } else { "ALL" };
        Clauses {
            solver: new_solver(logic),
            atoms: Vec::new(),
            undefined: Vec::new(),
            counted: FxHashMap::default(),
            variables: Vec::new(),
            naturals: FxHashMap::default(),
            written: 0,
        }
    }

    pub(super) fn assert(&mut self, formula: &mut Formula, lit: Lit, budget: &Budget) -> Result<(), Stop> {
        self.imply(formula, None, lit);
        self.define_all(formula, budget)
    }

    /// Atoms that imply `lits`.
    pub(super) fn atoms(
        &mut self,
        formula: &mut Formula,
        lits: &[Lit],
        budget: &Budget,
    ) -> Result<Vec<Bool>, Stop> {
        let atoms = lits.iter().map(|&lit| self.atom(formula, lit)).collect();
        self.define_all(formula, budget)?;
        Ok(atoms)
    }

    /// The values that Z3 has just found.
    pub(super) fn model(&self, formula: &Formula) -> Option<Model> {
        let found = self.solver.get_model()?;
        let mut model = Model {
            variables: vec![false; formula.variable_count()],
            naturals: vec![0; formula.natural_count()],
        };
        for (number, atom) in &self.variables {
            model.variables[*number as usize] =
                found.get_const_interp(atom).and_then(|it| it.as_bool()) == Some(true);
        }
        for (&number, natural) in &self.naturals {
            model.naturals[number as usize] = found.eval(natural, true)?.as_i64().unwrap_or(i64::MAX);
        }
        Some(model)
    }

    fn define_all(&mut self, formula: &mut Formula, budget: &Budget) -> Result<(), Stop> {
        while let Some(lit) = self.undefined.pop() {
            let denial = self.atoms[lit.code()].as_ref().map(Bool::not);
            self.imply(formula, denial.as_ref(), lit);
            if self.written > ATOMS_PER_CHECK {
                self.written = 0;
                budget.check()?;
            }
        }
        Ok(())
    }

    fn atom(&mut self, formula: &mut Formula, lit: Lit) -> Bool {
        self.atoms.resize(self.atoms.len().max(2 * formula.len()), None);
        if let Some(atom) = &self.atoms[lit.code()] {
            return atom.clone();
        }
        let plain = || Bool::new_const(lit.node() as u32);
        let atom = if lit.is_positive() { plain() } else { plain().not() };
        match formula.node(lit.node()) {
            Node::Variable(_) if self.atoms[(!lit).code()].is_some() => {}
            Node::Variable(number) => self.variables.push((*number, plain())),
            _ => self.undefined.push(lit),
        }
        self.atoms[lit.code()] = Some(atom.clone());
        atom
    }

    /// Says that `lit` holds, or else `unless`.
    fn imply(&mut self, formula: &mut Formula, unless: Option<&Bool>, lit: Lit) {
        let clauses: Vec<Vec<Lit>> = match formula.node(lit.node()) {
            Node::True if lit == Lit::TRUE => Vec::new(),
            Node::True => vec![Vec::new()],
            Node::Variable(_) => vec![vec![lit]],
            Node::And(children) if lit.is_positive() => {
                children.iter().map(|&it| disjuncts(formula, it, MAX_INLINED)).collect()
            }
            Node::And(_) => vec![disjuncts(formula, lit, usize::MAX)],
            Node::AtMost(sum) => {
                let sum = Inequality::clone(sum);
                return match self.gates_for(formula, lit.node(), &sum) {
                    Some(gates) => self.imply(formula, unless, gates.when(lit.is_positive())),
                    None => {
                        let arithmetic =
                            self.arithmetic(formula, &if lit.is_positive() { sum } else { sum.negated() });
                        self.write(vec![arithmetic], unless);
                    }
                };
            }
        };
        for clause in clauses {
            let atoms = clause.into_iter().map(|lit| self.atom(formula, lit)).collect();
            self.write(atoms, unless);
        }
    }

    fn write(&mut self, mut atoms: Vec<Bool>, unless: Option<&Bool>) {
        atoms.extend(unless.cloned());
        self.written += atoms.len();
        match &atoms[..] {
            [] => self.solver.assert(Bool::from_bool(false)),
            [only] => self.solver.assert(only),
            _ => self.solver.assert(Bool::or(&atoms)),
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

    fn arithmetic(&mut self, formula: &mut Formula, sum: &Inequality) -> Bool {
        // A bit adds its weight unless its negation's atom holds, which errs on the safe side.
        let absent: Vec<(Bool, i64)> =
            sum.bits.iter().map(|&(bit, weight)| (self.atom(formula, !bit), weight)).collect();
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

/// `lit` as a clause: its alternatives if it is a disjunction of at most `most`, else itself.
fn disjuncts(formula: &Formula, lit: Lit, most: usize) -> Vec<Lit> {
    match formula.node(lit.node()) {
        Node::And(children) if !lit.is_positive() && children.len() <= most => {
            children.iter().map(|&it| !it).collect()
        }
        _ => vec![lit],
    }
}
