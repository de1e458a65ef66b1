//! What an inducer keeps from one job to the next, and lends to the explainer.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;
use std::time::Instant;

use super::evidence::Evidence;
use super::proof::{Proof, Proved};
use super::space::{Fit, Space};
use super::stage::Stage;
use super::strategy::{self, Searched};
use super::tally::Tally;
use super::verify::Verifier;
use super::{Attempt, outliers, timed};
use crate::ground::uses_nat;
use crate::model::Program;
use crate::{Answer, Budget, Error, Stats};

/// Between jobs, groundings and parsers beyond this are dropped.
const MAX_KEPT_BYTES: usize = 192 << 20;

#[derive(Debug)]
pub(crate) struct Memory {
    pub(crate) program: Arc<Program>,
    pub(crate) uses_nat: bool,
    stages: BTreeMap<u32, Stage>,
    /// By the lowest bound that each speaks of.
    proofs: BTreeMap<u32, Proof>,
    verifier: Verifier,
}

impl Memory {
    pub(crate) fn new(program: Arc<Program>) -> Memory {
        let (stages, proofs) = (BTreeMap::new(), BTreeMap::new());
        Memory { uses_nat: uses_nat(&program), program, stages, proofs, verifier: Verifier::default() }
    }

    pub(crate) fn trim(&mut self) {
        let kept = self.stages.values().map(Stage::bytes).chain(self.proofs.values().map(Proof::bytes));
        if kept.sum::<usize>() > MAX_KEPT_BYTES {
            self.stages.clear();
            self.proofs.clear();
        }
    }

    pub(crate) fn stage(&mut self, bound: u32, budget: &Budget) -> Result<&mut Stage, Error> {
        Ok(match self.stages.entry(bound) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(place) => place.insert(Stage::new(&self.program, bound, budget)?),
        })
    }

    /// What has been grounded and parsed at `bound`, if anything has.
    pub(super) fn evidence_at(&mut self, bound: u32) -> Option<(&mut Space, &mut Evidence)> {
        let Stage { space, experience } = self.stages.get_mut(&bound)?;
        Some((space, &mut experience.as_mut()?.evidence))
    }

    pub(crate) fn proof(&mut self, lowest: u32, budget: &Budget) -> Result<&mut Proof, Error> {
        Ok(match self.proofs.entry(lowest) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(place) => place.insert(Proof::new(&self.program, lowest, budget)?),
        })
    }

    /// The best solution at one bound, if there is one.
    pub(crate) fn search_at(
        &mut self,
        bound: u32,
        attempt: &Attempt,
        stats: &mut Stats,
    ) -> Result<Searched, Error> {
        let program = self.program.clone();
        let stage = timed(&mut stats.ground, || self.stage(bound, attempt.budget))?;
        strategy::search(&program, stage, attempt, stats)
    }

    /// Tries to prove that no bound from `lowest` up has a solution.
    pub(super) fn refute_from(
        &mut self,
        lowest: u32,
        attempt: &Attempt,
        allowance: usize,
        stats: &mut Stats,
    ) -> Result<Proved, Error> {
        let began = Instant::now();
        let result =
            self.proof(lowest, attempt.budget).and_then(|proof| proof.refute(attempt, allowance, stats));
        stats.prove += began.elapsed();
        if matches!(result, Err(Error::Limit { .. })) { Ok(Proved::No) } else { result }
    }

    /// Reads and checks a fit that was found at `bound` for the examples of `tally`.
    pub(crate) fn answer(
        &mut self,
        bound: u32,
        fit: Fit,
        tally: &Tally,
        attempt: &Attempt,
    ) -> Result<Answer, Error> {
        self.stage(bound, attempt.budget)?;
        let space = &self.stages[&bound].space;
        outliers::checked_answer(&self.program, space, fit, tally, attempt, &mut self.verifier)
    }
}
