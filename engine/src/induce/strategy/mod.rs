//! The ways to search one bound. All give the same answer; all but the tuned one are baselines.

mod paper;
mod prosynth;
mod tuned;

use std::fmt::Debug;

use super::stage::Space;
use super::{Job, Refutation};
use crate::grammar::Recognizer;
use crate::ground::{Ground, Variant};
use crate::logic::Lit;
use crate::model::Program;
use crate::solve::Solution;
use crate::{Budget, Error, Strategy};

/// What a search found.
pub(super) type Searched = Result<Solution, Refutation>;

/// A search, with whatever it keeps from one job to the next.
pub(super) trait Search: Debug + Send {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Searched, Error>;

    /// Roughly the memory that it keeps.
    fn bytes(&self) -> usize {
        0
    }
}

pub(super) fn prepare(
    strategy: Strategy,
    program: &Program,
    space: &mut Space,
    budget: &Budget,
) -> Result<Box<dyn Search>, Error> {
    Ok(match strategy {
        Strategy::Tuned => Box::new(tuned::Tuned::new(program, space, budget)?),
        Strategy::Paper => Box::new(paper::Paper),
        Strategy::Prosynth => Box::new(prosynth::Prosynth::Recognizing),
        Strategy::ProsynthPlusPlus => Box::new(prosynth::Prosynth::WithProvenance),
    })
}

/// A recogniser for the variants whose condition `holds`.
fn recognizer(ground: &Ground, holds: impl Fn(Lit) -> bool, budget: &Budget) -> Recognizer {
    let fixed = |it: &Variant| {
        if it.condition.is_constant() { it.condition } else { Lit::constant(holds(it.condition)) }
    };
    let root = ground.start.iter().map(|it| (fixed(it), &it.terms[..])).collect();
    Recognizer::over(
        root,
        |instance| ground.variants(instance).map(|it| (fixed(it), &it.terms[..])).collect(),
        budget,
    )
}
