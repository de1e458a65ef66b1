//! Raises the bound on `nat` until there is a solution, or a proof that no bound has one.

use super::memory::Memory;
use super::space::Fit;
use super::{Attempt, Refutation};
use crate::{Error, Stats};

/// With more example text than this, raising the bound is cheaper than trying to prove that it is no use.
const MAX_BYTES_TO_PROVE_EARLY: usize = 256 << 10;

/// Below this bound, raising it costs less than starting Z3 for a proof.
const MIN_BOUND_TO_DOUBT: u32 = 64;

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
    /// The bounds without a solution. No proof starts from any of the first `doubted`.
    failed: Vec<u32>,
    doubted: usize,
}

/// The bound to try after `bound`.
pub(crate) fn doubled(bound: u32, last: u32) -> u32 {
    bound.saturating_mul(2).max(1).min(last)
}

impl Ladder {
    pub(crate) fn new(first: u32, last: u32) -> Ladder {
        Ladder { bound: first, last, failed: Vec::new(), doubted: 0 }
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
            let refutation = match (memory.search_at(self.bound, attempt, stats), self.failed.last()) {
                (Ok(Ok(fit)), _) => return Ok(Ending::Found(fit)),
                (Ok(Err(refutation)), _) => refutation,
                (Err(Error::Limit { message, .. }), Some(&failed)) => {
                    let too_large = std::mem::replace(&mut self.bound, failed);
                    break format!("at bound {too_large}, {message}");
                }
                (Err(error), _) => return Err(error),
            };
            if !memory.uses_nat {
                return Ok(Ending::Refuted(refutation));
            }
            self.failed.push(self.bound);
            if self.bound >= self.last {
                break "a larger one might help".to_owned();
            }
            if self.is_proof_promising(refutation, attempt)
                && let Some(refutation) = self.prove(memory, attempt, stats)?
            {
                return Ok(Ending::Refuted(refutation));
            }
            self.bound = doubled(self.bound, self.last);
        };
        Ok(self.prove(memory, attempt, stats)?.map_or(Ending::Undecided(obstacle), Ending::Refuted))
    }

    fn is_proof_promising(&self, refutation: Refutation, attempt: &Attempt) -> bool {
        // A positive example that the parser alone rejects is most often just wider than the bound.
        let looks_narrow = self.bound < MIN_BOUND_TO_DOUBT
            && matches!(refutation, Refutation::Hopeless(it) if attempt.examples[it].example.positive);
        let bytes: usize = attempt.examples.iter().map(|it| it.example.text.len()).sum();
        !looks_narrow && bytes <= MAX_BYTES_TO_PROVE_EARLY
    }

    /// Tries a proof from each failed bound that has not had one, the lowest and cheapest first.
    fn prove(
        &mut self,
        memory: &mut Memory,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Option<Refutation>, Error> {
        while let Some(&lowest) = self.failed.get(self.doubted) {
            self.doubted += 1;
            if let Some(refutation) = memory.refute_from(lowest, attempt, stats)? {
                self.bound = lowest;
                return Ok(Some(refutation));
            }
        }
        Ok(None)
    }
}
