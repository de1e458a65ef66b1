//! The second stage: the format of one field.
//!
//! Induction sees a few of the field's texts. Its answer runs over all of them, and those that it rejects join
//! the sample, weighted to stand for the rest, until the answer stays. Only then are rivals sought.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ReadError;
use super::candidate::Candidate;
use super::census::Column;
use super::chooser::{Choice, Chooser, Sample};
use super::converter::Converter;
use super::score::Score;
use super::tally::{Tally, allowance};
use crate::{Answer, Budget, Error, Example, Tolerance};

/// The texts in the first sample, and the rejected ones that one round adds.
const FIRST_TEXTS: usize = 32;
const ADDED_TEXTS: usize = 16;

const MAX_ROUNDS: usize = 12;
const MAX_RIVALS: usize = 8;

/// A candidate, and what it made of the cells.
#[derive(Debug, Clone)]
pub(super) struct Trial {
    pub(super) candidate: Arc<Candidate>,
    pub(super) tally: Tally,
    /// Trials of one class have agreed on every cell.
    pub(super) class: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct FormatSearch {
    /// The answer, and then its rivals. There are none if no grammar fits.
    pub(super) trials: Vec<Trial>,
    /// Cells on which trials first disagreed.
    pub(super) witnesses: Vec<(Box<str>, usize)>,
    /// Whether there may be rivals beyond these.
    pub(super) has_more_rivals: bool,
    sample: IndexSet<Box<str>, FxBuildHasher>,
    weights: Vec<usize>,
    /// How many cells the trials have seen.
    tried: usize,
    rounds: usize,
    /// Each answer that was shown its outliers, with the number of cells that they were found among.
    shown: Vec<(Arc<Candidate>, usize)>,
}

impl FormatSearch {
    pub(super) fn new(column: &Column) -> FormatSearch {
        let mut looks = FxHashSet::default();
        let look = |text: &str| {
            text.chars().map(|it| if it.is_ascii_digit() { '0' } else { it }).collect::<String>()
        };
        let varied = column.held.keys().filter(|text| looks.insert(look(text))).take(FIRST_TEXTS / 2);
        let spread = column.held.keys().step_by((2 * column.held.len() / FIRST_TEXTS).max(1));
        let mut sample: IndexSet<Box<str>, FxBuildHasher> = varied.chain(spread).cloned().collect();
        sample.truncate(FIRST_TEXTS);
        let weights: Vec<usize> = sample.iter().map(|text| column.held[text].count).collect();
        FormatSearch { tried: weights.iter().sum(), sample, weights, ..FormatSearch::default() }
    }

    /// Induces until the answer fits the held texts as well as it can, and then tries its rivals on them.
    pub(super) fn settle(
        &mut self,
        chooser: &mut Chooser,
        column: &Column,
        wants_rivals: bool,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        loop {
            self.rounds += 1;
            let examples: Vec<Example> = self.sample.iter().map(|text| Example::positive(text)).collect();
            let allowed = allowance(column.filled);
            // A part of the cells may hold all the outliers, and only must not be mostly made of them.
            let tolerated = if self.tried < column.filled { allowed.min(self.tried / 2) } else { allowed };
            let sample =
                Sample { examples, counts: self.weights.clone(), tolerance: Tolerance::Count(tolerated) };
            self.trials.clear();
            let Ok(choice) = chooser.choose(sample, budget)? else { return Ok(()) };
            self.add_trial(&choice.answer);
            self.try_held(column, budget)?;
            if !chooser.is_fixed() && self.widen(column) {
                continue;
            }
            if !(wants_rivals || self.trials[0].tally.is_typed())
                || !self.contest(chooser, &choice, column, budget)?
            {
                return Ok(());
            }
        }
    }

    /// Tries the rivals. Says whether another round is due, because refuted ones may have crowded others out.
    fn contest(
        &mut self,
        chooser: &mut Chooser,
        choice: &Choice,
        column: &Column,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let (rivals, are_all) = chooser.rivals(choice, MAX_RIVALS, budget)?;
        self.has_more_rivals = !are_all;
        if rivals.is_empty() {
            return Ok(false);
        }
        rivals.iter().for_each(|rival| self.add_trial(rival));
        self.try_held(column, budget)?;
        let known = self.sample.len();
        if self.has_more_rivals && self.rounds < MAX_ROUNDS {
            let rejected = self.trials.iter().flat_map(|trial| trial.tally.rejected.texts.keys().take(2));
            self.sample.extend(rejected.cloned());
            self.weights.resize(self.sample.len(), 1);
        }
        let failures = self.trials[0].tally.failures();
        self.trials.retain(|trial| trial.tally.failures() <= failures);
        Ok(self.sample.len() > known)
    }

    fn add_trial(&mut self, answer: &Answer) {
        let candidate = Arc::new(Candidate::new(answer, answer.grammar.clone()));
        self.trials.push(Trial { candidate, tally: Tally::default(), class: 0 });
    }

    pub(super) fn readings(&self) -> Vec<Arc<Candidate>> {
        self.trials.iter().map(|trial| trial.candidate.clone()).collect()
    }

    fn try_held(&mut self, column: &Column, budget: &Budget) -> Result<(), Error> {
        let (mut converter, mut score) = (Converter::new(&self.readings())?, Score::new(self.trials.len()));
        for (text, &seen) in &column.held {
            score.add(text, seen, converter.recipes(text, budget)?, 0);
        }
        self.take_score(score);
        Ok(())
    }

    /// Puts what the trials made of some cells in the place of what they made of others.
    pub(super) fn take_score(&mut self, score: Score) {
        for (reading, trial) in self.trials.iter_mut().enumerate() {
            (trial.tally, trial.class) = (score.tally(reading).clone(), score.class(reading));
        }
        (self.witnesses, self.tried) = (score.witnesses, score.cells);
    }

    /// Adds texts that the answer rejects to the sample, and says whether induction should run again.
    pub(super) fn widen(&mut self, column: &Column) -> bool {
        let Some(Trial { tally, .. }) = self.trials.first().filter(|_| self.rounds < MAX_ROUNDS) else {
            return false;
        };
        let (rejected, known) = (&tally.rejected, self.sample.len());
        let fresh: Vec<_> = rejected.texts.keys().filter(|text| !self.sample.contains(*text)).collect();
        self.sample
            .extend(fresh.iter().step_by(fresh.len().div_ceil(ADDED_TEXTS).max(1)).map(|&text| text.clone()));

        let is_rejected = |text: &str| rejected.texts.contains_key(text);
        let own =
            |text: &str| rejected.texts.get(text).or(column.held.get(text)).map_or(1, |seen| seen.count);
        let mut weights: Vec<usize> = self.sample.iter().map(|text| own(text)).collect();
        for (side, total) in [(true, rejected.count), (false, self.tried - rejected.count)] {
            let members: Vec<usize> =
                (0..weights.len()).filter(|&it| is_rejected(&self.sample[it]) == side).collect();
            let rest = total.saturating_sub(members.iter().map(|&it| weights[it]).sum());
            for (number, &member) in members.iter().enumerate() {
                weights[member] += (rest + number) / members.len();
            }
        }
        self.weights = weights;
        // An answer that stayed when it was shown some of its outliers will not change for more of them.
        let answer = self.trials[0].candidate.clone();
        let has_stayed =
            self.shown.iter().any(|(old, tried)| old.grammar == answer.grammar && *tried == self.tried);
        self.shown.push((answer, self.tried));
        (self.sample.len() > known && !has_stayed) || rejected.count > allowance(column.filled)
    }
}
