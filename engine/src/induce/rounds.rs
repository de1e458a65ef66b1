//! Reads only as much of the examples as it takes to pin the answer down.
//!
//! Most jobs are read whole in the first round. When the allowance ends first, what has been read gives each
//! example a condition that is necessary for it to fit. That problem is weaker than the real one, so if its
//! answer fits the unread text too, it is the answer. If not, the examples that it gets wrong are read next.
//! This is counterexample-guided search: of 1,000 fixed-width records, a handful may be all that is parsed.

use super::evidence::{Evidence, is_short};
use super::space::{Fit, Space};
use super::strategy::recognizer;
use super::tally::Distinct;
use super::{Attempt, Refutation};
use crate::logic::Lit;
use crate::{Error, Stats};

/// The work that the first round may take, which is some tens of milliseconds.
pub(super) const FIRST_WORK: usize = 1_000_000;

/// While short examples are the ones at fault, a round reads only this fraction of what all before it could.
const FRACTION: usize = 8;

#[derive(Debug)]
pub(crate) struct Rounds {
    /// Per example: a condition that is necessary for it to fit, and sufficient unless it is unread.
    pub(crate) conditions: Vec<Lit>,
    unread: Vec<usize>,
    /// What the next round may take, and what the earlier ones could.
    allowance: usize,
    allowed: usize,
}

impl Rounds {
    pub(crate) fn new(attempt: &Attempt) -> Rounds {
        let count = attempt.examples.len();
        Rounds {
            conditions: vec![Lit::TRUE; count],
            unread: (0..count).collect(),
            allowance: FIRST_WORK,
            allowed: 0,
        }
    }

    pub(crate) fn is_all_read(&self) -> bool {
        self.unread.is_empty()
    }

    /// Reads on, unless more examples than are tolerated turn out to fit no grammar.
    pub(crate) fn read(
        &mut self,
        space: &mut Space,
        evidence: &mut Evidence,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Option<Refutation>, Error> {
        let known = self.conditions.iter().zip(attempt.examples).filter(|&(&it, _)| it == Lit::FALSE);
        let mut hopeless: usize = known.map(|(_, distinct)| distinct.count).sum();
        let mut allowance = self.allowance;
        self.allowed = self.allowed.saturating_add(allowance);
        self.allowance = self.allowed;
        for number in std::mem::take(&mut self.unread) {
            let Distinct { example, count } = attempt.examples[number];
            let formula = &mut space.ground.formula;
            let demand = evidence.demand_within(example, formula, &mut allowance, attempt.budget, stats)?;
            self.conditions[number] = demand.condition;
            if demand.condition == Lit::FALSE {
                hopeless += count;
                if hopeless > attempt.tolerated {
                    return Ok(Some(Refutation::Hopeless { example: number, reached: demand.reached }));
                }
            } else if !demand.whole {
                self.unread.push(number);
            }
        }
        Ok(None)
    }

    /// Whether `fit` gets no unread example wrong but those that it was known to. If it does, they come next.
    pub(crate) fn confirm(&mut self, space: &Space, fit: &Fit, attempt: &Attempt) -> Result<bool, Error> {
        if self.is_all_read() {
            return Ok(true);
        }
        let values = space.values(&fit.solution);
        let mut recognizer = recognizer(&space.ground, |condition| values.holds(condition), attempt.budget);
        let (mut misread, mut others) = (Vec::new(), Vec::new());
        for &number in &self.unread {
            attempt.budget.check()?;
            let example = attempt.examples[number].example;
            let is_known = fit.wrong.binary_search(&number).is_ok();
            let is_news = !is_known && recognizer.accepts(&example.text, attempt.budget)? != example.positive;
            if is_news { misread.push(number) } else { others.push(number) }
        }
        let Some(&first) = misread.first() else { return Ok(true) };
        if is_short(attempt.examples[first].example) {
            self.allowance = self.allowed / FRACTION;
        }
        self.unread = [misread, others].concat();
        Ok(false)
    }
}
