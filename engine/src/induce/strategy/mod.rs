//! The ways to search one bound. All give the same answer; all but the tuned one are baselines.

mod paper;
mod prosynth;
mod tuned;

use super::space::Fit;
use super::stage::Stage;
use super::{Attempt, Refutation, timed};
use crate::grammar::Recognizer;
use crate::ground::{Ground, Variant};
use crate::logic::Lit;
use crate::model::Program;
use crate::{Budget, Error, Stats, Strategy};
use prosynth::Teacher;

/// What a search found.
pub(crate) type Searched = Result<Fit, Refutation>;

pub(super) fn search(
    program: &Program,
    stage: &mut Stage,
    attempt: &Attempt,
    stats: &mut Stats,
) -> Result<Searched, Error> {
    let fit = match attempt.strategy {
        Strategy::Tuned => {
            let (space, experience) =
                timed(&mut stats.ground, || stage.experienced(program, attempt.budget))?;
            return tuned::search(space, experience, attempt, stats);
        }
        Strategy::Paper => paper::search(&mut stage.space, attempt, stats)?,
        Strategy::Prosynth => prosynth::search(Teacher::Recognizer, &mut stage.space, attempt, stats)?,
        Strategy::ProsynthPlusPlus => {
            let teacher = Teacher::Provenance(paper::parse_all(&mut stage.space, attempt, stats)?);
            prosynth::search(teacher, &mut stage.space, attempt, stats)?
        }
    };
    Ok(fit.ok_or_else(Refutation::default))
}

/// A recogniser for the variants whose condition `holds`.
pub(super) fn recognizer(ground: &Ground, holds: impl Fn(Lit) -> bool, budget: &Budget) -> Recognizer {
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
