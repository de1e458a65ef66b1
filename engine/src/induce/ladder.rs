//! Raises the bound on `nat` until there is a solution, or a proof that no bound has one.
//!
//! A proof from a low bound is cheap to set up but vague, and vague grammars can be slow to parse with; one from a
//! high bound is the reverse. So the open proofs take turns, each with an allowance that doubles.

use std::ops::RangeInclusive;

use super::memory::Memory;
use super::proof::Proved;
use super::rounds::FIRST_WORK;
use super::space::Fit;
use super::{Attempt, Refutation, progress};
use crate::{Error, Stats};

/// With more example text than this, raising the bound is cheaper than trying to prove that it is no use.
const MAX_BYTES_TO_PROVE_EARLY: usize = 256 << 10;

/// Below this bound, raising it costs less than starting Z3 for a proof.
const MIN_BOUND_TO_DOUBT: u32 = 64;

/// The further turns of the proof from a bound that got as far in the examples as the one after it.
const TURNS_WHEN_STALLED: usize = 4;

/// How a climb ends.
pub(crate) enum Ending {
    Found(Fit),
    /// At every bound.
    Refuted(Refutation),
    /// No bound that was tried has a solution. The text says why no further one was.
    Undecided(String),
}

#[derive(Debug)]
pub(crate) struct Ladder {
    /// The bound being tried, and afterwards the one that the ending is about.
    pub(crate) bound: u32,
    last: u32,
    /// The highest bound without a solution, and why it has none.
    failed: Option<(u32, Refutation)>,
    /// The bounds without a solution from which a proof may yet start, each with the work that it gets next.
    open: Vec<(u32, usize)>,
    /// Proofs from below this bound are the last resort.
    trusted: u32,
}

/// The bound to try after `bound`.
pub(crate) fn doubled(bound: u32, last: u32) -> u32 {
    bound.saturating_mul(2).max(1).min(last)
}

impl Ladder {
    pub(crate) fn new(first: u32, last: u32) -> Ladder {
        Ladder { bound: first, last, failed: None, open: Vec::new(), trusted: 0 }
    }

    /// For a job like one that was refuted from `bound`, where the lower proofs have already failed.
    pub(crate) fn trusting(self, bound: u32) -> Ladder {
        Ladder { trusted: bound, ..self }
    }

    pub(crate) fn climb(
        &mut self,
        memory: &mut Memory,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Ending, Error> {
        if let Some(refutation) = Refutation::at_sight(attempt) {
            return Ok(Ending::Refuted(refutation));
        }
        let obstacle = loop {
            let refutation = match (memory.search_at(self.bound, attempt, stats), self.failed) {
                (Ok(Ok(fit)), _) => return Ok(Ending::Found(fit)),
                (Ok(Err(refutation)), _) => refutation,
                (Err(Error::Limit { message, .. }), Some((failed, _))) => {
                    let too_large = std::mem::replace(&mut self.bound, failed);
                    break format!("at bound {too_large}, {message}");
                }
                (Err(error), _) => return Err(error),
            };
            if !memory.uses_nat {
                return Ok(Ending::Refuted(refutation));
            }
            let earlier = self.failed.replace((self.bound, refutation));
            self.open.push((self.bound, FIRST_WORK));
            if self.bound >= self.last {
                break "a larger one might help".to_owned();
            }
            for (bounds, turns) in self.proofs_worth_trying(refutation, earlier, attempt) {
                if let Some(refutation) = self.prove(bounds, turns, memory, attempt, stats)? {
                    return Ok(Ending::Refuted(refutation));
                }
            }
            self.bound = doubled(self.bound, self.last);
        };
        for lowest in [self.trusted, 0] {
            if let Some(refutation) = self.prove(lowest..=self.bound, usize::MAX, memory, attempt, stats)? {
                return Ok(Ending::Refuted(refutation));
            }
        }
        Ok(Ending::Undecided(obstacle))
    }

    /// For a verdict of `unknown`: how far the examples got, at the highest bound that was settled if any was.
    pub(super) fn progress(&self, memory: &mut Memory, attempt: &Attempt) -> Option<String> {
        let Some((bound, refutation)) = self.failed else {
            return progress::of_reading(memory, self.bound, attempt);
        };
        Some(format!("at bound {bound}, {}", progress::of_failure(memory, bound, refutation, attempt)?))
    }

    /// The proofs to try before the bound is raised, by their bounds, with the number of their turns.
    fn proofs_worth_trying(
        &self,
        refutation: Refutation,
        earlier: Option<(u32, Refutation)>,
        attempt: &Attempt,
    ) -> Vec<(RangeInclusive<u32>, usize)> {
        let is_rejection = matches!(refutation, Refutation::Hopeless { example, .. } if attempt.examples[example].example.positive);
        if let Some((stalled, _)) = earlier.filter(|&(_, earlier)| is_rejection && earlier == refutation) {
            return vec![(self.trusted..=stalled, 1), (stalled..=stalled, TURNS_WHEN_STALLED)];
        }
        // A positive example that the parser alone rejects is most often just wider than the bound.
        let looks_narrow = is_rejection && self.bound < MIN_BOUND_TO_DOUBT;
        let bytes: usize = attempt.examples.iter().map(|it| it.example.text.len()).sum();
        vec![(self.trusted..=self.bound, usize::from(!looks_narrow && bytes <= MAX_BYTES_TO_PROVE_EARLY))]
    }

    /// Gives each open proof from one of these `bounds` so many `turns`, the one from the lowest first.
    fn prove(
        &mut self,
        bounds: RangeInclusive<u32>,
        turns: usize,
        memory: &mut Memory,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Option<Refutation>, Error> {
        for _ in 0..turns {
            let due: Vec<_> = self.open.extract_if(.., |(lowest, _)| bounds.contains(lowest)).collect();
            if due.is_empty() {
                break;
            }
            for (lowest, allowance) in due {
                match memory.refute_from(lowest, attempt, allowance, stats)? {
                    Proved::Yes(refutation) => {
                        self.bound = lowest;
                        return Ok(Some(refutation));
                    }
                    Proved::No => {}
                    Proved::NotYet => self.open.push((lowest, allowance.saturating_mul(2))),
                }
            }
            self.open.sort_unstable();
        }
        Ok(None)
    }
}
