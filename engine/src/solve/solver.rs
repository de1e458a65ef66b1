//! An incremental solver over literals.
//!
//! Starting Z3 and telling it of a formula takes far longer than most questions take to settle. So a plain SAT
//! solver is asked first. At the first question that needs arithmetic or a long search, Z3 takes over for good.

use super::Session;
use super::clauses::{Clauses, Reader};
use super::quick::Quick;
use super::thorough::Thorough;
use crate::logic::{Formula, Lit, Model, Values};
use crate::{Error, Stop};

/// Where [`Solver::try_briefly`] gives up: a few milliseconds of search.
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
    search: Search,
}

enum Search {
    Quick(Box<Quick>),
    Thorough(Thorough),
}

impl Search {
    fn reader(&mut self) -> &mut dyn Reader {
        match self {
            Search::Quick(quick) => &mut **quick,
            Search::Thorough(thorough) => thorough,
        }
    }
}

impl<'a> Solver<'a> {
    pub(crate) fn new(session: &'a Session<'a>, formula: Formula) -> Solver<'a> {
        let search = match session.quick_conflicts {
            0 => Search::Thorough(Thorough::new(&formula)),
            _ => Search::Quick(Quick::new(session.budget).into()),
        };
        Solver { clauses: Clauses::default(), search, formula, asserted: Vec::new(), session }
    }

    pub(crate) fn assert(&mut self, lits: impl IntoIterator<Item = Lit>) -> Result<(), Error> {
        for lit in lits {
            self.asserted.push(lit);
            self.clauses.assert(&mut self.formula, lit, self.search.reader(), self.session.budget)?;
        }
        Ok(())
    }

    /// Whether `assumptions` can hold, without asking how or why not.
    pub(crate) fn can_hold(&mut self, assumptions: &[Lit]) -> Result<bool, Error> {
        loop {
            match (self.decide(assumptions, None)?, &self.search) {
                (Some(holds), _) => return Ok(holds),
                (None, Search::Quick(_)) => self.hand_over()?,
                (None, Search::Thorough(_)) => return Err(Stop::GaveUp.into()),
            }
        }
    }

    pub(crate) fn check(&mut self, assumptions: &[Lit]) -> Result<Check, Error> {
        if self.can_hold(assumptions)? {
            return self.values(assumptions).map(Check::Holds);
        }
        Ok(Check::Fails(match &mut self.search {
            Search::Quick(quick) => quick.core(assumptions),
            Search::Thorough(thorough) => thorough.core(assumptions),
        }))
    }

    /// Values under which `assumptions` hold, if little search finds them.
    pub(super) fn try_briefly(&mut self, assumptions: &[Lit]) -> Result<Option<Values>, Error> {
        let holds = self.decide(assumptions, Some(BRIEF_CONFLICTS))?;
        (holds == Some(true)).then(|| self.values(assumptions)).transpose()
    }

    fn values(&mut self, assumptions: &[Lit]) -> Result<Values, Error> {
        let mut model = Model {
            variables: vec![false; self.formula.variable_count()],
            naturals: vec![0; self.formula.natural_count()],
        };
        let mut is_whole = true;
        match &mut self.search {
            Search::Quick(quick) => quick.fill(&mut model, &self.clauses.variables),
            Search::Thorough(thorough) => {
                is_whole = thorough.fill(&mut model, &self.clauses.variables).is_some()
            }
        }
        let values = Values::new(&self.formula, self.formula.len(), model);
        // Natural numbers beyond 64 bits are read inexactly, so such models cannot be checked.
        let is_inexact = values.model.naturals.contains(&i64::MAX);
        if is_whole && (is_inexact || self.asserted.iter().chain(assumptions).all(|&lit| values.holds(lit))) {
            return Ok(values);
        }
        Err(Error::Internal("the solver's model does not satisfy the formula".to_owned()))
    }

    /// Whether `assumptions` can hold, unless the search gives up or meets more than so many `conflicts`.
    fn decide(&mut self, assumptions: &[Lit], conflicts: Option<u32>) -> Result<Option<bool>, Error> {
        let session = self.session;
        self.clauses.define(&mut self.formula, assumptions, self.search.reader(), session.budget)?;
        session.begin_call()?;
        let holds = match &mut self.search {
            Search::Quick(quick) => quick.check(assumptions, conflicts.unwrap_or(session.quick_conflicts)),
            Search::Thorough(thorough) => thorough.check(session, assumptions, conflicts)?,
        };
        session.budget.check()?;
        Ok(holds)
    }

    fn hand_over(&mut self) -> Result<(), Error> {
        (self.clauses, self.search) = (Clauses::default(), Search::Thorough(Thorough::new(&self.formula)));
        let asserted = std::mem::take(&mut self.asserted);
        self.assert(asserted)
    }
}
