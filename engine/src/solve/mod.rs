//! Finds the best assignment of a formula, with Z3.
//!
//! A [`Problem`] is first made smaller without search and cut into independent parts. Only those that were not
//! solved before need a [`Solver`], which starts Z3 once a short search of its own does not settle a question.

mod clauses;
mod counter;
mod optimize;
mod problem;
mod quick;
mod session;
mod shrink;
mod simplify;
mod solver;
mod symmetry;
mod thorough;

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Formula, Lit};
use crate::{Budget, Error, Stop};
use optimize::Minimizer;
pub(crate) use optimize::{Cheapest, cost};
pub(crate) use problem::{Costs, Problem};
#[cfg(test)]
pub(crate) use session::QUICK_CONFLICTS;
use session::with_z3;
pub(crate) use session::{Session, with_solvers};
pub(crate) use shrink::minimal_subset;
pub(crate) use simplify::Keep;
pub(crate) use solver::{Check, Solver};
pub(crate) use symmetry::{Arrangement, Symmetries};

/// The solved parts that are remembered, by the memory of their formulas.
const MAX_REMEMBERED_BYTES: usize = 16 << 20;

/// A part with more nodes than this may take all the time there is.
const LARGE_PART: usize = 200;

/// Asking about each distinct part alone pays when, on average, it stands for at least this many.
const MIN_COPIES_TO_SPLIT: usize = 8;

/// An assignment that satisfies a problem.
#[derive(Debug, Clone)]
pub(crate) struct Solution {
    /// By variable; one beyond the end is false.
    pub(crate) variables: Vec<bool>,
    /// False if time ran out before it was proved to be the problem's answer.
    pub(crate) optimal: bool,
}

/// Solves problems part by part, and remembers the parts.
#[derive(Debug, Default)]
pub(crate) struct Optimizer {
    solved: FxHashMap<Problem, Option<Vec<bool>>>,
    bytes: usize,
    pub(crate) symmetries: Symmetries,
}

impl Optimizer {
    /// An optimizer for problems that all have these symmetries.
    pub(crate) fn new(symmetries: Symmetries) -> Optimizer {
        Optimizer { symmetries, ..Optimizer::default() }
    }

    /// The answer to `problem`, or `None` if it has no solution. Adds the solver's calls to `calls`.
    pub(crate) fn solve(
        &mut self,
        problem: Problem,
        budget: &Budget,
        calls: &mut usize,
    ) -> Result<Option<Solution>, Error> {
        // A variable that drops out undecided is best false.
        let mut decided = vec![Some(false); problem.formula.variable_count()];
        let Some(rest) = problem.simplified(Keep::Answer, &mut decided, budget)? else { return Ok(None) };
        rest.variables().for_each(|open| decided[open as usize] = None);
        let parts = rest.parts(budget)?;
        if self.bytes > MAX_REMEMBERED_BYTES {
            self.solved.clear();
            self.bytes = 0;
        }
        let symmetries = self.symmetries.after_deciding(&decided);
        let mut variables: Vec<bool> = decided.into_iter().map(|value| value == Some(true)).collect();
        let mut seen = FxHashSet::default();
        let unsolved = parts.iter().filter(|(part, _)| !self.solved.contains_key(part) && seen.insert(part));
        let mut unsolved: Vec<_> =
            unsolved.map(|(part, numbers)| (part, symmetries.within(numbers))).collect();
        unsolved.sort_by_key(|(part, _)| part.formula.len());
        let mut unproved = FxHashMap::default();
        if !unsolved.is_empty() && parts.iter().all(|(part, _)| self.solved.get(part) != Some(&None)) {
            with_solvers(budget, calls, |session| self.solve_parts(session, &unsolved, &mut unproved))?;
        }
        for (part, numbers) in &parts {
            let Some(values) = unproved.get(part).or(self.solved.get(part).and_then(Option::as_ref)) else {
                return Ok(None);
            };
            numbers.iter().zip(values).for_each(|(&number, &value)| variables[number as usize] = value);
        }
        Ok(Some(Solution { variables, optimal: unproved.is_empty() }))
    }

    /// Stops at the first part without a solution. Each large part gets one before any is optimised.
    fn solve_parts<'p>(
        &mut self,
        session: &Session,
        parts: &[(&'p Problem, Symmetries)],
        unproved: &mut FxHashMap<&'p Problem, Vec<bool>>,
    ) -> Result<(), Error> {
        let mut started = Vec::new();
        for (position, &(part, ref symmetries)) in parts.iter().enumerate() {
            let Some(search) = Minimizer::start(session, part, symmetries.clone())? else {
                self.remember(part, None);
                return Ok(());
            };
            started.push((part, search));
            if part.formula.len() <= LARGE_PART || position + 1 == parts.len() {
                for (part, search) in started.drain(..) {
                    match search.finish()? {
                        Solution { variables, optimal: true } => self.remember(part, Some(variables)),
                        Solution { variables, optimal: false } => _ = unproved.insert(part, variables),
                    }
                }
            }
        }
        Ok(())
    }

    fn remember(&mut self, part: &Problem, answer: Option<Vec<bool>>) {
        self.bytes += part.formula.bytes();
        self.solved.insert(part.clone(), answer);
    }
}

/// The answer to `problem` from one Z3 solver that is given all of it as it is.
pub(crate) fn solve_whole(
    problem: &Problem,
    budget: &Budget,
    calls: &mut usize,
) -> Result<Option<Solution>, Error> {
    with_z3(budget, calls, |session| {
        Minimizer::start(session, problem, Symmetries::default())?.map(Minimizer::finish).transpose()
    })
}

/// The cheapest solutions of `problem`, if it has any.
pub(crate) fn cheapest<'a>(
    session: &'a Session<'a>,
    problem: &'a Problem,
    symmetries: Symmetries,
) -> Result<Option<Cheapest<'a>>, Error> {
    Minimizer::start(session, problem, symmetries)?.map(Minimizer::into_cheapest).transpose()
}

/// Whether all of `hard` can hold together.
pub(crate) fn is_satisfiable(
    formula: &Formula,
    hard: &[Lit],
    budget: &Budget,
    calls: &mut usize,
) -> Result<bool, Error> {
    let problem = Problem::new(formula, hard, &[], &[], |variable| variable, budget)?;
    let mut decided = vec![None; problem.formula.variable_count()];
    let Some(rest) = problem.simplified(Keep::Answer, &mut decided, budget)? else { return Ok(false) };
    if rest.hard.is_empty() {
        return Ok(true);
    }
    // Parts are often alike, but they may share unbounded unknowns, and each solver takes time to start.
    let parts = if rest.formula.natural_count() == 0 { rest.parts(budget)? } else { Vec::new() };
    let distinct: FxHashSet<&Problem> = parts.iter().map(|(part, _)| part).collect();
    let by_part = !parts.is_empty() && distinct.len() * MIN_COPIES_TO_SPLIT <= parts.len();
    with_solvers(budget, calls, |session| {
        for part in if by_part { Vec::from_iter(distinct) } else { vec![&rest] } {
            if Minimizer::start(session, part, Symmetries::default())?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// For each of `options`, whether it can hold together with all of `hard`. One solver serves them all.
pub(crate) fn each_satisfiable(
    formula: &Formula,
    hard: &[Lit],
    options: &[Lit],
    budget: &Budget,
) -> Result<Vec<bool>, Error> {
    let mut known = FxHashMap::from_iter([(Lit::FALSE, false)]);
    if options.iter().any(|&option| option != Lit::FALSE) {
        let cone = formula.cone(hard.iter().chain(options).copied(), budget)?;
        let mut own = Formula::default();
        let mapping = own.import(formula, &cone, |variable| variable, budget)?;
        with_solvers(budget, &mut 0, |session| {
            let mut solver = Solver::new(session, own);
            solver.assert(hard.iter().map(|&lit| mapping.get(lit)))?;
            for &option in options {
                if let Entry::Vacant(place) = known.entry(option) {
                    place.insert(solver.can_hold(&[mapping.get(option)])?);
                }
            }
            Ok(())
        })?;
    }
    Ok(options.iter().map(|option| known[option]).collect())
}

/// Whether `result` failed only because time ran out.
pub(crate) fn timed_out<T>(result: &Result<T, Error>) -> bool {
    matches!(result, Err(Error::Stopped(Stop::TimedOut)))
}
