//! What several readings make of the same cells, and where they disagree.

use smallvec::SmallVec;

use super::Value;
use super::census::Seen;
use super::converter::Recipes;
use super::tally::{Outcome, Tally};

/// Readings that have agreed on every cell form a *class*, and share one tally.
#[derive(Debug, Clone)]
pub(super) struct Score {
    /// By reading.
    classes: Vec<usize>,
    /// By class: its first reading, and its tally.
    tallies: Vec<(usize, Tally)>,
    /// Cells on which readings first disagreed, with their lines.
    pub(super) witnesses: Vec<(Box<str>, usize)>,
    pub(super) cells: usize,
}

impl Score {
    pub(super) fn new(readings: usize) -> Score {
        Score {
            classes: vec![0; readings],
            tallies: vec![Default::default()],
            witnesses: Vec::new(),
            cells: 0,
        }
    }

    pub(super) fn class(&self, reading: usize) -> usize {
        self.classes[reading]
    }

    pub(super) fn tally(&self, reading: usize) -> &Tally {
        &self.tallies[self.classes[reading]].1
    }

    /// Counts a cell, and gives what the `wanted` reading makes of it.
    #[inline]
    pub(super) fn add<'a>(
        &mut self,
        text: &'a str,
        seen: Seen,
        recipes: &Recipes,
        wanted: usize,
    ) -> Outcome<'a> {
        self.cells += seen.count;
        let [shared] = &recipes.distinct[..] else { return self.add_disputed(text, seen, recipes, wanted) };
        let outcome = Outcome::of(shared.as_ref(), text);
        self.tallies.iter_mut().for_each(|(_, tally)| tally.add(text, seen, &outcome));
        outcome
    }

    /// Counts a cell that all readings give this value, without a unit.
    #[inline(always)]
    pub(super) fn add_agreed(&mut self, text: &str, seen: Seen, value: &Value) {
        self.cells += seen.count;
        for (_, tally) in &mut self.tallies {
            tally.add_value(text, seen, value, "");
        }
    }

    /// Forgets the cells, to count those of a later part of the file.
    pub(super) fn clear(&mut self) {
        self.cells = 0;
        self.witnesses.clear();
        self.tallies.iter_mut().for_each(|(_, tally)| tally.clear());
    }

    #[inline(never)]
    fn add_disputed<'a>(
        &mut self,
        text: &'a str,
        seen: Seen,
        recipes: &Recipes,
        wanted: usize,
    ) -> Outcome<'a> {
        let mut outcomes: SmallVec<[Outcome; 4]> =
            recipes.distinct.iter().map(|recipe| Outcome::of(recipe.as_ref(), text)).collect();
        let outcome = |reading: usize| &outcomes[recipes.entries[reading]];
        if self.split(|one, other| outcome(one) == outcome(other)) {
            self.witnesses.push((text.into(), seen.line));
        }
        self.tallies.iter_mut().for_each(|(first, tally)| tally.add(text, seen, outcome(*first)));
        outcomes.swap_remove(recipes.entries[wanted])
    }

    /// Parts the readings of a class that do not `agree`, and says whether there were any.
    fn split(&mut self, agree: impl Fn(usize, usize) -> bool) -> bool {
        // For each new class, the one that it left.
        let (known, mut left) = (self.tallies.len(), SmallVec::<[usize; 4]>::new());
        for (reading, class) in self.classes.iter_mut().enumerate() {
            let first = self.tallies[*class].0;
            if reading == first || agree(reading, first) {
                continue;
            }
            let fellow =
                (0..left.len()).find(|&it| left[it] == *class && agree(reading, self.tallies[known + it].0));
            let new = fellow.unwrap_or_else(|| {
                self.tallies.push((reading, self.tallies[*class].1.clone()));
                left.push(*class);
                left.len() - 1
            });
            *class = known + new;
        }
        !left.is_empty()
    }

    /// Adds the cells that come next in the file.
    pub(super) fn merge(&mut self, later: &Score) {
        if self.split(|one, other| later.class(one) == later.class(other)) {
            self.witnesses.extend_from_slice(&later.witnesses);
        }
        self.tallies.iter_mut().for_each(|(first, tally)| tally.merge(later.tally(*first)));
        self.cells += later.cells;
    }
}
