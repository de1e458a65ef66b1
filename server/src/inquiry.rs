//! What is asked about a verdict, in which order and for how long. The command line and the editors differ only in
//! how they show it.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use sag_engine::explain::{
    CommonFault, Conflict, Explainer, NearMiss, NextBound, Rarity, Reason, Rivals, Support,
};
use sag_engine::{Budget, Error, Outcome, Stop, Verdict};

use crate::guard::lock;

/// For each question that nobody has asked, unless the timeout of a job is shorter.
pub(crate) const UNASKED: Duration = Duration::from_secs(10);

/// Where at most one example in so many is at fault, the data is dirty, and its outliers say more than conflicts.
const DIRTY: usize = 10;

#[derive(Clone, Copy)]
pub(crate) enum Effort<'a> {
    /// Each question gets a job's whole timeout.
    Asked,
    /// The search for other grammars takes its time from this allowance, which several jobs may share.
    Unasked(&'a Mutex<Duration>),
}

pub(crate) struct Inquiry<'a> {
    pub(crate) explainer: Explainer<'a>,
    pub(crate) outcome: &'a Outcome,
    pub(crate) effort: Effort<'a>,
    pub(crate) budget: &'a Budget,
    pub(crate) timeout: Duration,
}

/// Why there is no grammar, beyond a near miss.
#[derive(Default)]
pub(crate) struct Causes {
    pub(crate) common_fault: Option<CommonFault>,
    /// Unless asked for, there are none where a common fault or a near miss says it better.
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) timed_out: bool,
}

/// The grammars that the answer might lose to.
#[derive(Default)]
pub(crate) struct Contenders {
    pub(crate) next_bound: Option<NextBound>,
    /// Whether time ran out before the next bound was settled.
    pub(crate) bound_cut_short: bool,
    pub(crate) rivals: Rivals,
}

/// Why the answer has each of its productions.
#[derive(Default)]
pub(crate) struct Grounds {
    pub(crate) reasons: Vec<Reason>,
    pub(crate) support: Vec<Support>,
}

/// Whether the outliers of a near miss stand in place of the conflicts.
pub(crate) fn is_dirt(near_miss: &NearMiss) -> bool {
    near_miss.tolerance * DIRTY <= near_miss.total
}

impl Inquiry<'_> {
    fn limit(&self) -> Duration {
        match self.effort {
            Effort::Asked => self.timeout,
            Effort::Unasked(_) => self.timeout.min(UNASKED),
        }
    }

    fn budget(&self) -> Budget {
        self.budget.with_timeout(self.limit())
    }

    /// It is said first, so it gets only half the time: the verdict waits for it, and so do the conflicts.
    pub(crate) fn near_miss(&self) -> Result<Option<NearMiss>, Error> {
        self.explainer.near_miss(&self.budget.with_timeout(self.limit() / 2))
    }

    pub(crate) fn causes(&self, near_miss: Option<&NearMiss>, max_conflicts: usize) -> Result<Causes, Error> {
        let (mut causes, budget) = (Causes::default(), self.budget());
        if near_miss.is_none() {
            causes.common_fault = self.explainer.common_fault(&budget)?;
        }
        let is_told = causes.common_fault.is_some() || near_miss.is_some_and(is_dirt);
        if !is_told || matches!(self.effort, Effort::Asked) {
            match self.explainer.conflicts(max_conflicts, &budget) {
                Err(Error::Stopped(Stop::TimedOut)) => causes.timed_out = true,
                conflicts => causes.conflicts = conflicts?,
            }
        }
        Ok(causes)
    }

    pub(crate) fn rarities(&self) -> Result<Vec<Rarity>, Error> {
        self.explainer.rarities(&self.budget())
    }

    pub(crate) fn grounds(&self) -> Result<Grounds, Error> {
        let support = self.explainer.support(&self.budget())?;
        Ok(Grounds { reasons: self.explainer.reasons(&self.budget())?, support })
    }

    /// `None` without an answer that was proved the best. The `rivals` are looked for unless they are known.
    pub(crate) fn contenders(&self, rivals: Option<Rivals>) -> Result<Option<Contenders>, Error> {
        if !matches!(&self.outcome.verdict, Verdict::Found(answer) if answer.optimal) {
            return Ok(None);
        }
        // An endless search for rivals must not hide a better grammar, nor the reverse.
        let (next_bound, bound_cut_short) = self.allowed(2, |budget| {
            let next_bound = self.explainer.next_bound(budget)?;
            let cut_short = next_bound.is_none() && self.outcome.bound.is_some() && budget.check().is_err();
            Ok::<_, Error>((next_bound, cut_short))
        })?;
        Ok(Some(Contenders {
            next_bound,
            bound_cut_short,
            rivals: rivals.map_or_else(|| self.rivals(), Ok)?,
        }))
    }

    pub(crate) fn rivals(&self) -> Result<Rivals, Error> {
        self.allowed(1, |budget| self.explainer.rivals(budget))
    }

    /// Gives `work` one of so many equal `parts` of what is left of the allowance.
    fn allowed<T>(&self, parts: u32, work: impl FnOnce(&Budget) -> T) -> T {
        let Effort::Unasked(allowance) = self.effort else { return work(&self.budget()) };
        let (began, share) = (Instant::now(), self.limit().min(*lock(allowance)) / parts);
        let result = work(&self.budget().with_timeout(share));
        let mut left = lock(allowance);
        *left = left.saturating_sub(began.elapsed());
        result
    }
}
