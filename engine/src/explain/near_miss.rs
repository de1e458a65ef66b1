//! When there is no grammar: the one that a few outliers would leave.

use super::Case;
use crate::induce::Attempt;
use crate::induce::ladder::{Ending, Ladder};
use crate::induce::memory::Memory;
use crate::induce::ranking::Ranking;
use crate::induce::tally::count_of;
use crate::{Answer, Error, Stats, Strategy};

/// Tolerating one example in so many is tried first. The less is tolerated, the less is left to the solver.
const SHARES: [usize; 2] = [100, 10];

/// Under `nat`, bounds are tried up to this, or to the one after the verdict's. Where nothing fits, the climb
/// may not end in a proof, and each further bound doubles the wait.
const MIN_LAST_BOUND: u32 = 64;

/// The answer that a job would have under a little more tolerance.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearMiss {
    /// The tolerance to ask for: the number of the answer's outliers. It is the least that leaves a grammar,
    /// unless preferences would rather have a few more outliers than a second format.
    pub tolerance: usize,
    /// The number of all examples.
    pub total: usize,
    /// The answer under that tolerance.
    pub answer: Answer,
}

pub(super) fn find(case: &Case, memory: &mut Memory) -> Result<Option<NearMiss>, Error> {
    let total = case.tally.task.total();
    let minority = total.saturating_sub(1) / 2;
    let shares = SHARES.map(|share| (total / share, Ranking::of(&case.tally.distinct, total / share)));
    // With so much room, preferences over outliers could throw away a good part of the data.
    let rungs = shares.into_iter().chain([(minority, Ranking::Indifferent)]);
    let last = case.bound.saturating_mul(2).max(MIN_LAST_BOUND).min(case.last);
    for (tolerated, ranking) in rungs.filter(|&(tolerated, _)| tolerated > case.tolerated) {
        let attempt = Attempt { tolerated, ranking, ..case.attempt() };
        let mut ladder = Ladder::new(case.first, last);
        let Ending::Found(fit) = ladder.climb(memory, &attempt, &mut Stats::default())? else { continue };
        let tolerance = count_of(attempt.examples, &fit.wrong);
        let rerun = Attempt::new(&case.tally, tolerance, Strategy::Tuned, case.budget);
        let found = memory.search_at(ladder.bound, &rerun, &mut Stats::default())?;
        let Some(fit) = found.ok().filter(|best| fit.solution.optimal && best.solution.optimal) else {
            break;
        };
        let answer = memory.answer(ladder.bound, fit, &case.tally, &rerun)?;
        return Ok(Some(NearMiss { tolerance, total, answer }));
    }
    Ok(None)
}
