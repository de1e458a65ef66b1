//! The ways to search one bound. All give the same answer; all but the tuned one are baselines.

mod paper;
mod prosynth;
mod tuned;

use std::fmt::Debug;

use super::Job;
use super::stage::Space;
use crate::solve::Solution;
use crate::{Budget, Error, Strategy};

/// What a search found.
pub(super) enum Finding {
    Solution(Solution),
    /// There is no solution. `culprit` is the position of an example that no grammar satisfies.
    Nothing {
        culprit: Option<usize>,
    },
}

impl From<Option<Solution>> for Finding {
    fn from(solution: Option<Solution>) -> Finding {
        solution.map_or(Finding::Nothing { culprit: None }, Finding::Solution)
    }
}

/// A search, with whatever it keeps from one job to the next.
pub(super) trait Search: Debug + Send {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Finding, Error>;

    /// Roughly the memory that it keeps.
    fn bytes(&self) -> usize {
        0
    }
}

pub(super) fn prepare(
    strategy: Strategy,
    space: &mut Space,
    budget: &Budget,
) -> Result<Box<dyn Search>, Error> {
    Ok(match strategy {
        Strategy::Tuned => Box::new(tuned::Tuned::new(space, budget)?),
        Strategy::Paper => Box::new(paper::Paper),
        Strategy::Prosynth => Box::new(prosynth::Prosynth::Recognizing),
        Strategy::ProsynthPlusPlus => Box::new(prosynth::Prosynth::WithProvenance),
    })
}
