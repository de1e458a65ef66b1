//! Decides between the readings of fields: by how many cells fit, by the user's choice, and by other fields.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, choices, chosen};
use super::constructors::Typed;
use super::converter::Converter;
use super::format::{FormatSearch, Trial};
use super::tally::Outcome;
use super::{Doubt, ReadError, Reading};
use crate::{Budget, Error};

/// What the fields that are sure of a convention say. `None` where they disagree.
#[derive(Debug, Default)]
pub(super) struct Conventions(FxHashMap<String, Option<String>>);

impl Conventions {
    pub(super) fn add(&mut self, candidates: &[&Candidate]) {
        let Some((first, others)) = candidates.split_first() else { return };
        for (key, value) in first.conventions() {
            if others.iter().all(|other| other.conventions().any(|own| own == (key, value))) {
                let known = self.0.entry(key.to_owned()).or_insert_with(|| Some(value.to_owned()));
                known.take_if(|known| known != value);
            }
        }
    }

    fn allow(&self, candidate: &Candidate) -> bool {
        candidate
            .conventions()
            .all(|(key, value)| self.0.get(key).and_then(Option::as_ref).is_none_or(|it| it == value))
    }
}

impl FormatSearch {
    pub(super) fn candidates(&self) -> Vec<&Candidate> {
        self.trials.iter().map(|trial| &*trial.candidate).collect()
    }

    /// Keeps the readings that fail on the fewest cells, or the one that was chosen.
    pub(super) fn keep_best(&mut self, name: &str, choice: Option<&str>) -> Result<(), ReadError> {
        if let Some(choice) = choice {
            let used = chosen(&format!("the field `{name}`"), choice, &self.candidates())?;
            self.trials = vec![self.trials.swap_remove(used)];
            self.has_more_rivals = false;
        }
        // A reading as text fails on nothing, which says nothing for it.
        let is_typed = self.trials.first().is_some_and(|trial| trial.tally.is_typed());
        let failures = |trial: &Trial| (trial.tally.is_typed() == is_typed).then(|| trial.tally.failures());
        let fewest = self.trials.iter().filter_map(failures).min();
        self.trials.retain(|trial| failures(trial).is_none_or(|own| Some(own) == fewest));
        Ok(())
    }

    pub(super) fn follow(&mut self, conventions: &Conventions) {
        let is_allowed = |trial: &Trial| conventions.allow(&trial.candidate);
        if self.trials.iter().any(|trial| trial.tally.is_typed() && is_allowed(trial)) {
            self.trials.retain(is_allowed);
        }
    }

    /// How the readings that are left disagree, if they do.
    pub(super) fn doubt(&mut self, budget: &Budget) -> Result<Option<Doubt>, Error> {
        let mut classes = FxHashSet::default();
        self.trials.retain(|trial| classes.insert(trial.class));
        if self.trials.len() < 2 {
            return Ok(None);
        }
        let mut converter = Converter::new(&self.readings())?;
        let mut best: Option<(usize, Doubt)> = None;
        let names = choices(&self.candidates());
        for (text, line) in &self.witnesses {
            let (mut readings, recipes) = (Vec::new(), converter.recipes(text, budget)?);
            for (reading, choice) in names.iter().cloned().enumerate() {
                let result = match Outcome::of(recipes.of(reading), text) {
                    Outcome::Typed(Typed::Valid(value, _)) => value.to_string(),
                    _ => "text".to_owned(),
                };
                readings.push(Reading { choice, result });
            }
            let differing = readings.iter().filter(|it| it.result != readings[0].result).count();
            if differing > best.as_ref().map_or(0, |&(most, _)| most) {
                best = Some((differing, Doubt { line: *line, text: text.to_string(), readings }));
            }
        }
        Ok(best.map(|(_, doubt)| doubt))
    }
}
