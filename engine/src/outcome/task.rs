//! What an induction is asked to fit.

use crate::{Example, Tolerance};

/// Keeps the sum of all counts within the solver's integers.
const MAX_COUNT: usize = u32::MAX as usize;

/// The examples of one job, and how many of them a grammar may get wrong.
///
/// ```
/// use sag_engine::{Example, Task, Tolerance};
///
/// let examples = [Example::positive("2024-03-05"), Example::positive("n/a")];
/// let task = Task::new(&examples).counted(&[4_997, 3]).tolerating(Tolerance::Count(5));
/// assert_eq!(task.total(), 5_000);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Task<'a> {
    examples: &'a [Example],
    counts: &'a [usize],
    tolerance: Tolerance,
}

impl<'a> Task<'a> {
    /// Each example occurs once, and all must fit.
    pub fn new(examples: &'a [Example]) -> Task<'a> {
        Task { examples, counts: &[], tolerance: Tolerance::NONE }
    }

    /// Lets a grammar get some examples wrong. Each of these *outliers* costs 1 at priority 1.
    #[must_use]
    pub fn tolerating(self, tolerance: Tolerance) -> Task<'a> {
        Task { tolerance, ..self }
    }

    /// Says how often each example occurs, in their order. One beyond the end of `counts` occurs once.
    #[must_use]
    pub fn counted(self, counts: &'a [usize]) -> Task<'a> {
        Task { counts, ..self }
    }

    /// The examples as they were given.
    pub fn examples(&self) -> &'a [Example] {
        self.examples
    }

    /// How many examples there are, with their repeats.
    pub fn total(&self) -> usize {
        (0..self.examples.len()).map(|position| self.count(position)).sum()
    }

    pub(crate) fn tolerated(&self) -> usize {
        self.tolerance.of(self.total())
    }

    pub(crate) fn count(&self, position: usize) -> usize {
        self.counts.get(position).map_or(1, |&count| count.min(MAX_COUNT))
    }
}
