//! Finds a problem's answer: first the least cost, then the tie-break.
//!
//! The cost comes from core-guided MaxSAT (OLL). Each set of free literals that cannot hold together
//! raises the lower bound, and is replaced by a counter that lets one of them fail. When the remaining
//! assumptions can hold, they describe exactly the optimal solutions. Breaking ties under them is far
//! easier for Z3 than under one constraint on the total.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::{Check, Problem, Session, Solution, Solver, timed_out};
use crate::Error;
use crate::logic::{Lit, Propagator, Values};

/// A problem with a solution in hand.
pub(super) struct Search<'a> {
    problem: &'a Problem,
    solver: Solver<'a>,
    best: Values,
    best_cost: i64,
}

/// The costs, rewritten so that each solution's total is `paid` plus those of `costs` that it incurs.
struct Ledger {
    paid: i64,
    costs: BTreeMap<Lit, i64>,
    counters: Vec<Relaxed>,
    /// The counters whose highest charged output a literal is.
    last_outputs: FxHashMap<Lit, Vec<usize>>,
}

/// A core whose every failure after the first costs `price`. A count enters the ledger only once the one
/// below it was in a core; until then, assuming that one false covers it.
struct Relaxed {
    counter: Counter,
    price: i64,
    charged: usize,
}

impl<'a> Search<'a> {
    /// Finds any solution.
    pub(super) fn start(session: &'a Session<'a>, problem: &'a Problem) -> Result<Option<Search<'a>>, Error> {
        let mut solver = Solver::new(session, problem.formula.clone());
        solver.assert(problem.hard.iter().copied())?;
        Ok(match solver.check(&[])? {
            Check::Holds(best) => Some(Search { problem, solver, best_cost: cost(problem, &best), best }),
            Check::Fails(_) => None,
        })
    }

    /// The answer, or the best solution found when time runs out.
    pub(super) fn finish(mut self) -> Result<Solution, Error> {
        let result = self.minimize_cost().and_then(|()| self.break_ties());
        let optimal = !timed_out(&result);
        if optimal {
            result?;
        }
        Ok(Solution { variables: self.best.model.variables, optimal })
    }

    fn minimize_cost(&mut self) -> Result<(), Error> {
        let costs = self.problem.costs.iter().copied().collect();
        let mut ledger = Ledger { paid: 0, costs, counters: Vec::new(), last_outputs: FxHashMap::default() };
        // Heavy costs are settled first, and counters wait until the cores at hand are used up.
        let mut threshold = ledger.costs.values().copied().max().unwrap_or(0);
        let mut cores = Vec::new();
        while ledger.paid < self.best_cost {
            let heavy = ledger.costs.iter().filter(|&(_, &weight)| weight >= threshold);
            let assumptions: Vec<Lit> = heavy.map(|(&lit, _)| !lit).collect();
            match self.try_assuming(&assumptions)? {
                Some(core) => cores.push(ledger.pay_for(&core)?),
                None if cores.is_empty() => {
                    let lighter = ledger.costs.values().copied().filter(|&weight| weight < threshold).max();
                    match lighter {
                        Some(weight) => threshold = weight,
                        None if ledger.paid == self.best_cost => {}
                        None => {
                            return Err(Error::Internal("the cost of a solution was misjudged".to_owned()));
                        }
                    }
                }
                None => {
                    cores.drain(..).for_each(|(core, weight)| ledger.relax(&mut self.solver, core, weight))
                }
            }
        }
        cores.into_iter().for_each(|(core, weight)| ledger.relax(&mut self.solver, core, weight));
        self.solver.assert(ledger.costs.into_keys().map(|lit| !lit))
    }

    /// Those of `assumptions` that cannot hold together, if any.
    fn try_assuming(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Lit>>, Error> {
        self.best.extend(&self.solver.formula, self.solver.formula.len());
        if assumptions.iter().all(|&lit| self.best.holds(lit)) {
            return Ok(None);
        }
        match self.solver.check(assumptions)? {
            Check::Fails(core) => Ok(Some(core)),
            Check::Holds(values) => {
                let cost = cost(self.problem, &values);
                if cost <= self.best_cost {
                    (self.best, self.best_cost) = (values, cost);
                }
                Ok(None)
            }
        }
    }

    fn break_ties(&mut self) -> Result<(), Error> {
        let formula = &mut self.solver.formula;
        let variables: Vec<Lit> =
            (0..formula.variable_count() as u32).map(|number| formula.variable(number)).collect();
        let mut known = Propagator::new(formula);
        let mut consistent = known.assume(self.solver.asserted.iter().copied());
        let mut decisions = Vec::new();
        for variable in variables {
            if known.value(variable).is_some() {
                continue;
            }
            let mark = known.mark();
            decisions.push(!variable);
            if !known.assume([!variable]) || self.try_assuming(&decisions)?.is_some() {
                known.undo(mark);
                decisions.pop();
                consistent &= known.assume([variable]);
            }
        }
        if consistent { Ok(()) } else { Err(Error::Internal("propagation and Z3 disagree".to_owned())) }
    }
}

fn cost(problem: &Problem, values: &Values) -> i64 {
    problem.costs.iter().filter(|&&(lit, _)| values.holds(lit)).map(|&(_, weight)| weight).sum()
}

impl Ledger {
    /// Pays for one failure among the assumptions of `core`. Gives their costs and the price.
    fn pay_for(&mut self, core: &[Lit]) -> Result<(Vec<Lit>, i64), Error> {
        let costs: Vec<Lit> = core.iter().map(|&assumption| !assumption).collect();
        let price = costs.iter().map(|lit| self.costs[lit]).min();
        let price =
            price.ok_or_else(|| Error::Internal("Z3 refuted a formula that it had satisfied".to_owned()))?;
        self.paid += price;
        for lit in &costs {
            match self.costs[lit] - price {
                0 => self.costs.remove(lit),
                left => self.costs.insert(*lit, left),
            };
        }
        Ok((costs, price))
    }

    /// Charges `price` for each failure in `core` beyond the one that is paid for.
    fn relax(&mut self, solver: &mut Solver, core: Vec<Lit>, price: i64) {
        for counter in
            core.iter().filter_map(|lit| self.last_outputs.remove(lit)).flatten().collect::<Vec<_>>()
        {
            self.charge_next(solver, counter);
        }
        self.counters.push(Relaxed { counter: Counter::new(core), price, charged: 1 });
        self.charge_next(solver, self.counters.len() - 1);
    }

    fn charge_next(&mut self, solver: &mut Solver, number: usize) {
        let Relaxed { counter, price, charged } = &mut self.counters[number];
        *charged += 1;
        let output = counter.at_least(&mut solver.formula, *charged);
        if output != Lit::FALSE {
            *self.costs.entry(output).or_default() += *price;
            self.last_outputs.entry(output).or_default().push(number);
        }
    }
}
