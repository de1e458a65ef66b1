//! Finds a problem's answer: first the least cost on each level in turn, then the tie-break.
//!
//! The cost comes from core-guided MaxSAT (OLL). Each set of free literals that cannot hold together
//! raises the lower bound, and is replaced by a counter that lets one of them fail. When the remaining
//! assumptions can hold, they describe exactly the optimal solutions. Breaking ties under them is far
//! easier than under one constraint on the total, and so is minimising the next level.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::symmetry::Arrangement;
use super::{Check, Problem, Session, Solution, Solver, Symmetries, timed_out};
use crate::Error;
use crate::logic::{Lit, Propagator, Values};

/// A proof that takes longer than this may never end, so the solution in hand is improved meanwhile.
const PATIENCE: Duration = Duration::from_millis(400);

/// After so many cores have pointed at a guess that was not the first wrong one, it is found by halving.
const MAX_CORES_FOLLOWED: usize = 3;

/// A problem with a solution in hand.
pub(super) struct Minimizer<'a> {
    problem: &'a Problem,
    symmetries: Symmetries,
    /// Only a skewed problem needs it before ties are broken.
    arrangement: Option<Arrangement>,
    solver: Solver<'a>,
    /// How many of its first assertions sort the slots.
    sorting: usize,
    /// The level being minimised.
    costs: &'a [(Lit, i64)],
    best: Values,
    best_cost: i64,
}

/// All solutions of the least cost.
pub(crate) struct Cheapest<'a> {
    /// It admits only ones with sorted slots.
    pub(crate) solver: Solver<'a>,
    /// What comes out of this is exactly all of them.
    pub(crate) arrangement: Arrangement,
    /// Values that meet these are such a solution, sorted or not. They use only the first `node_count` nodes.
    pub(crate) sufficient: Vec<Lit>,
    pub(crate) node_count: usize,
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

impl<'a> Minimizer<'a> {
    /// Finds any solution.
    pub(super) fn start(
        session: &'a Session<'a>,
        problem: &'a Problem,
        symmetries: Symmetries,
    ) -> Result<Option<Minimizer<'a>>, Error> {
        let mut solver = Solver::new(session, problem.formula.clone());
        let sorted = symmetries.sorted(problem, &mut solver.formula);
        let sorting = sorted.len();
        solver.assert(sorted.into_iter().chain(problem.hard.iter().copied()))?;
        let arrangement =
            (!problem.skewed.is_empty()).then(|| symmetries.rearranged(problem, &mut solver.formula));
        solver.assert(arrangement.iter().flat_map(|it| it.skewed.iter().copied()))?;
        Ok(match solver.check(&[])? {
            Check::Holds(best) => Some(Minimizer {
                problem,
                symmetries,
                arrangement,
                solver,
                sorting,
                costs: &[],
                best_cost: 0,
                best,
            }),
            Check::Fails(_) => None,
        })
    }

    /// The answer, or the best solution found when time runs out.
    pub(super) fn finish(mut self) -> Result<Solution, Error> {
        let answer = self.minimize_cost().and_then(|()| self.break_ties());
        if timed_out(&answer) {
            self.best.extend(&self.solver.formula, self.solver.formula.len());
            let variables = match self.arrangement {
                Some(arrangement) => arrangement.variables.iter().map(|&it| self.best.holds(it)).collect(),
                None => self.best.model.variables,
            };
            return Ok(Solution { variables, optimal: false });
        }
        Ok(Solution { variables: answer?, optimal: true })
    }

    pub(super) fn into_cheapest(mut self) -> Result<Cheapest<'a>, Error> {
        self.minimize_cost()?;
        let Minimizer { problem, symmetries, arrangement, mut solver, sorting, .. } = self;
        let (sufficient, node_count) = (solver.asserted[sorting..].to_vec(), solver.formula.len());
        let arrangement = arrangement.unwrap_or_else(|| symmetries.rearranged(problem, &mut solver.formula));
        Ok(Cheapest { solver, arrangement, sufficient, node_count })
    }

    fn minimize_cost(&mut self) -> Result<(), Error> {
        for level in &self.problem.costs {
            (self.costs, self.best_cost) = (level, cost(level, &self.best));
            self.minimize_level()?;
        }
        Ok(())
    }

    fn minimize_level(&mut self) -> Result<(), Error> {
        let costs = self.costs.iter().copied().collect();
        let mut ledger = Ledger { paid: 0, costs, counters: Vec::new(), last_outputs: FxHashMap::default() };
        // Heavy costs are settled first, and counters wait until the cores at hand are used up.
        let mut threshold = ledger.costs.values().copied().max().unwrap_or(0);
        let mut cores = Vec::new();
        let mut polish_at = Some(Instant::now() + PATIENCE);
        while ledger.paid < self.best_cost {
            if polish_at.take_if(|time| *time <= Instant::now()).is_some() {
                self.polish()?;
                continue;
            }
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
                self.consider(values);
                Ok(None)
            }
        }
    }

    fn consider(&mut self, values: Values) {
        let cost = cost(self.costs, &values);
        if cost <= self.best_cost {
            (self.best, self.best_cost) = (values, cost);
        }
    }

    /// Sheds the costs of the best solution one by one, heaviest first, where that is easy.
    fn polish(&mut self) -> Result<(), Error> {
        let mut costs = self.costs.to_vec();
        costs.sort_by_key(|&(_, weight)| -weight);
        for &(lit, _) in &costs {
            if self.best.holds(lit) {
                let avoided = costs.iter().map(|&(other, _)| !other).filter(|&other| self.best.holds(other));
                if let Some(values) = self.solver.try_briefly(&avoided.chain([!lit]).collect::<Vec<_>>())? {
                    self.consider(values);
                }
            }
        }
        Ok(())
    }

    /// The answer's value for each variable.
    ///
    /// Each round guesses the rest of the answer, making every variable false that propagation lets be false,
    /// and then looks for the first guess that was wrong.
    fn break_ties(&mut self) -> Result<Vec<bool>, Error> {
        let arrange = || self.symmetries.rearranged(self.problem, &mut self.solver.formula);
        let Arrangement { variables, implied, .. } = self.arrangement.get_or_insert_with(arrange).clone();
        let mut known = Propagator::new(&self.solver.formula);
        let mut consistent = known.assume(self.solver.asserted.iter().chain(&implied).copied());
        let mut decisions = Vec::new();
        while consistent {
            self.solver.session.budget.check()?;
            let settled = decisions.len();
            let mut marks = Vec::new();
            let mut refuted = false;
            for &variable in &variables {
                if known.value(variable).is_none() {
                    marks.push(known.mark());
                    decisions.push(!variable);
                    if !known.assume([!variable]) {
                        refuted = true;
                        break;
                    }
                }
            }
            let Some(wrong) = self.first_wrong(&decisions, settled, refuted)? else {
                return Ok(variables.iter().map(|&variable| known.value(variable) == Some(true)).collect());
            };
            known.undo(marks[wrong - settled]);
            consistent = known.assume([!decisions[wrong]]);
            decisions.truncate(wrong);
        }
        Err(Error::Internal("propagation and the solver disagree".to_owned()))
    }

    /// The first of `guesses` that cannot hold with those before it. The first `settled` can, and all of them
    /// together cannot if `refuted`.
    fn first_wrong(
        &mut self,
        guesses: &[Lit],
        settled: usize,
        refuted: bool,
    ) -> Result<Option<usize>, Error> {
        // The first `right` guesses can hold, and the first `wrong` cannot.
        let (mut right, mut wrong) = (settled, guesses.len() + usize::from(!refuted));
        for attempt in 0.. {
            self.best.extend(&self.solver.formula, self.solver.formula.len());
            right = right.max(guesses.iter().take_while(|&&guess| self.best.holds(guess)).count());
            if right + 1 >= wrong {
                break;
            }
            // The last guess in a core is most often the wrong one; halving bounds the cost when it is not.
            let count = if attempt < MAX_CORES_FOLLOWED { wrong - 1 } else { right.midpoint(wrong) };
            match self.try_assuming(&guesses[..count])? {
                Some(core) => {
                    wrong = guesses.iter().position(|it| Some(it) == core.last()).map_or(count, |at| at + 1)
                }
                None => right = count,
            }
        }
        Ok((right < guesses.len()).then_some(right))
    }
}

pub(crate) fn cost(costs: &[(Lit, i64)], values: &Values) -> i64 {
    costs.iter().filter(|&&(lit, _)| values.holds(lit)).map(|&(_, weight)| weight).sum()
}

impl Ledger {
    /// Pays for one failure among the assumptions of `core`. Gives their costs and the price.
    fn pay_for(&mut self, core: &[Lit]) -> Result<(Vec<Lit>, i64), Error> {
        let costs: Vec<Lit> = core.iter().map(|&assumption| !assumption).collect();
        let price = costs.iter().map(|lit| self.costs[lit]).min();
        let price = price.ok_or_else(|| {
            Error::Internal("the solver refuted a formula that it had satisfied".to_owned())
        })?;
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
