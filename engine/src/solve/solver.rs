//! An incremental solver over literals.

use rustc_hash::FxHashSet;
use z3::ast::Bool;

use super::Session;
use super::clauses::Clauses;
use crate::logic::{Formula, Lit, Values};
use crate::{Error, Stop};

/// Where Z3 gives up in [`Solver::try_briefly`]: a few milliseconds of search.
const BRIEF_CONFLICTS: u32 = 300;

/// Whether assumptions can hold.
pub(crate) enum Check {
    /// They hold under these values, which cover the formula as it was.
    Holds(Values),
    /// These of them cannot hold together.
    Fails(Vec<Lit>),
}

pub(crate) struct Solver<'a> {
    /// It may grow between checks, but must not gain its first unbounded unknown.
    pub(crate) formula: Formula,
    pub(crate) asserted: Vec<Lit>,
    pub(crate) session: &'a Session<'a>,
    clauses: Clauses,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(session: &'a Session<'a>, formula: Formula) -> Solver<'a> {
        Solver { clauses: Clauses::new(&formula), formula, asserted: Vec::new(), session }
    }

    pub(crate) fn assert(&mut self, lits: impl IntoIterator<Item = Lit>) -> Result<(), Error> {
        for lit in lits {
            self.asserted.push(lit);
            self.clauses.assert(&mut self.formula, lit, self.session.budget)?;
        }
        Ok(())
    }

    /// Whether `assumptions` can hold, without asking how or why not.
    pub(crate) fn can_hold(&mut self, assumptions: &[Lit]) -> Result<bool, Error> {
        Ok(self.decide(assumptions)?.0)
    }

    pub(crate) fn check(&mut self, assumptions: &[Lit]) -> Result<Check, Error> {
        let (holds, atoms) = self.decide(assumptions)?;
        if !holds {
            let core: FxHashSet<Bool> = self.clauses.solver.get_unsat_core().into_iter().collect();
            let blamed = assumptions.iter().zip(&atoms).filter(|(_, atom)| core.contains(atom));
            return Ok(Check::Fails(blamed.map(|(&lit, _)| lit).collect()));
        }
        self.values(assumptions).map(Check::Holds)
    }

    /// Values under which `assumptions` hold, if Z3 finds them with little search.
    pub(super) fn try_briefly(&mut self, assumptions: &[Lit]) -> Result<Option<Values>, Error> {
        let atoms = self.clauses.atoms(&mut self.formula, assumptions, self.session.budget)?;
        let limit_conflicts = |count| {
            let mut params = z3::Params::new();
            params.set_u32("max_conflicts", count);
            self.clauses.solver.set_params(&params);
        };
        limit_conflicts(BRIEF_CONFLICTS);
        let holds = self.session.check(&self.clauses.solver, &atoms)?;
        limit_conflicts(u32::MAX);
        (holds == Some(true)).then(|| self.values(assumptions)).transpose()
    }

    fn values(&self, assumptions: &[Lit]) -> Result<Values, Error> {
        let values = self
            .clauses
            .model(&self.formula)
            .map(|model| Values::new(&self.formula, self.formula.len(), model));
        // Natural numbers beyond 64 bits are read inexactly, so such models cannot be checked.
        let is_exact = |values: &Values| !values.model.naturals.contains(&i64::MAX);
        match values {
            Some(values)
                if !is_exact(&values)
                    || self.asserted.iter().chain(assumptions).all(|&lit| values.holds(lit)) =>
            {
                Ok(values)
            }
            _ => Err(Error::Internal("Z3's model does not satisfy the formula".to_owned())),
        }
    }

    fn decide(&mut self, assumptions: &[Lit]) -> Result<(bool, Vec<Bool>), Error> {
        let atoms = self.clauses.atoms(&mut self.formula, assumptions, self.session.budget)?;
        Ok((self.session.check(&self.clauses.solver, &atoms)?.ok_or(Stop::GaveUp)?, atoms))
    }
}
