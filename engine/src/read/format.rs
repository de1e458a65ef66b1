//! The second stage: the format of one field.
//!
//! Induction sees a few of the field's texts. Its answer runs over all of them, and those that it rejects join
//! the sample, weighted to stand for the rest, until the answer stays. Only then are rivals sought.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ReadError;
use super::candidate::{Candidate, Choice, Chooser};
use super::census::{Column, Seen};
use super::tally::{Outcome, Tally, allowance};
use crate::grammar::Grammar;
use crate::{Answer, Budget, Error, Example, Task, Tolerance};

/// The texts in the first sample, and the rejected ones that one round adds.
const FIRST_TEXTS: usize = 32;
const ADDED_TEXTS: usize = 16;

const MAX_ROUNDS: usize = 12;
const MAX_RIVALS: usize = 8;

/// A candidate, and what it made of the cells.
#[derive(Debug)]
pub(super) struct Trial {
    pub(super) candidate: Candidate,
    pub(super) tally: Tally,
    /// Trials of one class have agreed on every cell.
    pub(super) class: usize,
}

impl Trial {
    pub(super) fn outcome(&mut self, text: &str, budget: &Budget) -> Result<Outcome, Error> {
        let value = self.candidate.extractor.value(text, budget)?;
        Ok(value.map_or(Outcome::Rejected, |(_, typed)| typed.map_or(Outcome::Untyped, Outcome::Typed)))
    }
}

#[derive(Debug, Default)]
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
    shown: Vec<(Grammar, usize)>,
    outcomes: Vec<Outcome>,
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
            let (weights, allowed) = (self.weights.clone(), allowance(column.filled));
            // A part of the cells may hold all the outliers, and only must not be mostly made of them.
            let tolerated = if self.tried < column.filled { allowed.min(self.tried / 2) } else { allowed };
            let task = Task::new(&examples).counted(&weights).tolerating(Tolerance::Count(tolerated));
            self.trials.clear();
            let Ok(choice) = chooser.choose(task, budget)? else { return Ok(()) };
            self.add_trial(&choice.answer)?;
            self.try_held(column, budget)?;
            if !chooser.is_fixed() && self.widen(column) {
                continue;
            }
            if !(wants_rivals || self.trials[0].tally.is_typed())
                || !self.contest(chooser, task, &choice, column, budget)?
            {
                return Ok(());
            }
        }
    }

    /// Tries the rivals. Says whether another round is due, because refuted ones may have crowded others out.
    fn contest(
        &mut self,
        chooser: &Chooser,
        task: Task,
        choice: &Choice,
        column: &Column,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let (rivals, are_all) = chooser.rivals(task, choice, MAX_RIVALS, budget)?;
        self.has_more_rivals = !are_all;
        if rivals.is_empty() {
            return Ok(false);
        }
        rivals.iter().try_for_each(|rival| self.add_trial(rival))?;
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

    fn add_trial(&mut self, answer: &Answer) -> Result<(), Error> {
        let candidate = Candidate::new(answer, answer.grammar.clone())?;
        self.trials.push(Trial { candidate, tally: Tally::default(), class: 0 });
        Ok(())
    }

    /// Forgets the cells that were tried.
    pub(super) fn begin(&mut self) {
        self.trials.iter_mut().for_each(|trial| (trial.tally, trial.class) = Default::default());
        self.witnesses.clear();
        self.tried = 0;
    }

    fn try_held(&mut self, column: &Column, budget: &Budget) -> Result<(), Error> {
        self.begin();
        column.held.iter().try_for_each(|(text, &seen)| self.try_cell(text, seen, budget))
    }

    pub(super) fn try_cell(&mut self, text: &str, seen: Seen, budget: &Budget) -> Result<(), Error> {
        self.tried += seen.count;
        self.outcomes.clear();
        for trial in &mut self.trials {
            let outcome = trial.outcome(text, budget)?;
            trial.tally.add(text, seen, &outcome);
            self.outcomes.push(outcome);
        }
        // A class is named by its first trial.
        let (trials, outcomes) = (&mut self.trials, &self.outcomes);
        let agree = |one: usize, other: usize| outcomes[one] == outcomes[other];
        if (1..trials.len()).any(|it| !agree(it, trials[it].class.min(it))) {
            let old: Vec<usize> = trials.iter().map(|trial| trial.class).collect();
            for (own, trial) in trials.iter_mut().enumerate() {
                trial.class =
                    (0..own).find(|&other| old[other] == old[own] && agree(other, own)).unwrap_or(own);
            }
            self.witnesses.push((text.into(), seen.line));
        }
        Ok(())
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
        let state = (self.trials[0].candidate.grammar.clone(), self.tried);
        let has_stayed = self.shown.contains(&state);
        self.shown.push(state);
        (self.sample.len() > known && !has_stayed) || rejected.count > allowance(column.filled)
    }
}
