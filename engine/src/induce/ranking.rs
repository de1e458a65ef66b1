//! The order of solutions: by their sum at the highest priority, then at the next.

use std::collections::BTreeMap;

use super::tally::Distinct;
use crate::ground::{Ground, OVER_OUTLIERS};
use crate::logic::{Lit, Values};
use crate::solve::Costs;

/// Each outlier costs 1 here.
pub(crate) const OUTLIER_PRIORITY: i64 = 1;

/// Sums by priority, highest first. Two of one grounding and [`Ranking`] compare as their solutions do.
pub(crate) type Ranks = Vec<(i64, i64)>;

/// Which preferences count in a job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ranking {
    /// All but those that are stated `over outliers`.
    Usual,
    /// All. The job tolerates outliers, but not so many that a grammar could drop every positive example.
    Tolerant,
    /// None, so the fewest outliers win.
    Indifferent,
}

/// The costs of a job at one priority.
#[derive(Debug, Default)]
pub(crate) struct Level {
    pub(crate) costs: Costs,
    /// A habit chooses the answer, but does not keep a solution from being a rival.
    pub(crate) is_habit: bool,
}

impl Ranking {
    pub(crate) fn of(examples: &[Distinct], tolerated: usize) -> Ranking {
        let positives = examples.iter().filter(|it| it.example.positive).map(|it| it.count).sum();
        if (1..positives).contains(&tolerated) { Ranking::Tolerant } else { Ranking::Usual }
    }

    /// The priority at which a preference counts, if it does.
    pub(crate) fn priority(self, written: i64) -> Option<i64> {
        match (self, written) {
            (Ranking::Indifferent, _) | (Ranking::Usual, OVER_OUTLIERS) => None,
            (Ranking::Tolerant, OVER_OUTLIERS) => Some(OUTLIER_PRIORITY + 1),
            _ => Some(written),
        }
    }

    /// From the costs per written priority and those of the outliers, the levels from the highest down.
    pub(crate) fn levels(self, stated: &[(i64, Costs)], breaches: &[(Lit, i64)]) -> Vec<Level> {
        let mut levels = BTreeMap::from([(OUTLIER_PRIORITY, breaches.to_vec())]);
        for (written, costs) in stated {
            if let Some(priority) = self.priority(*written) {
                levels.entry(priority).or_default().extend(costs);
            }
        }
        levels.into_iter().rev().map(|(priority, costs)| Level { costs, is_habit: priority < 0 }).collect()
    }

    /// Whether a preference can be worth more outliers.
    pub(crate) fn outweighs_outliers(self, stated: &[(i64, Costs)]) -> bool {
        stated.iter().any(|(written, _)| self.priority(*written) >= Some(OUTLIER_PRIORITY))
    }

    /// The ranks of a solution with so many `outliers`.
    pub(crate) fn ranks(self, ground: &Ground, values: &Values, outliers: usize) -> Ranks {
        let mut sums = BTreeMap::from([(0, 0), (OUTLIER_PRIORITY, -(outliers as i64))]);
        for (preference, &written) in ground.preferences.iter().zip(&ground.priorities) {
            if let Some(priority) = self.priority(written) {
                *sums.entry(priority).or_default() += values.integer(&ground.formula, &preference.body);
            }
        }
        sums.into_iter().rev().collect()
    }
}
