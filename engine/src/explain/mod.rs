//! The reasons behind a verdict: why there is no grammar, why this one, and which others fit as well.
//!
//! No result depends on which of several models Z3 happens to find.

mod conflict;
mod contest;
mod derivation;
mod furthest;
mod letters;
mod question;
mod reasons;
mod rivals;
mod shape;
mod texts;

use std::sync::Arc;

pub use conflict::{Conflict, Culprit};
pub use reasons::{Objection, Reason, Replacement};
pub use rivals::{Question, Rival, Rivals};

use crate::ground::Ground;
use crate::logic::{Linear, Model, Propagator, Values};
use crate::model::Program;
use crate::{Answer, Budget, Error, Example, Options, Outcome, Verdict};

/// Explains the outcome of one induction job.
///
/// Like induction this uses Z3, so call it from a thread that lives long.
#[derive(Debug, Clone, Copy)]
pub struct Explainer<'a> {
    program: &'a Arc<Program>,
    options: &'a Options,
    examples: &'a [Example],
    outcome: &'a Outcome,
}

impl<'a> Explainer<'a> {
    /// An explainer for the `outcome` that induction gave for the other three. This does no work yet.
    pub fn new(
        program: &'a Arc<Program>,
        options: &'a Options,
        examples: &'a [Example],
        outcome: &'a Outcome,
    ) -> Explainer<'a> {
        Explainer { program, options, examples, outcome }
    }

    /// Up to `limit` conflicts that share no example. There are none unless the verdict is that no grammar
    /// exists.
    ///
    /// Running out of time is an error only before the first is found.
    pub fn conflicts(&self, limit: usize, budget: &Budget) -> Result<Vec<Conflict>, Error> {
        match self.outcome.verdict {
            Verdict::None(_) => conflict::find(self, limit, budget),
            _ => Ok(Vec::new()),
        }
    }

    /// Why the answer keeps or leaves out each `?` production of the rules that its start reaches, in source
    /// order. A production that stands for many is explained for the first few kept and left out.
    ///
    /// There are none without an answer that was proved the best. When time runs out the list ends early.
    pub fn reasons(&self, budget: &Budget) -> Result<Vec<Reason>, Error> {
        self.best_answer().map_or(Ok(Vec::new()), |answer| reasons::find(self, answer, budget))
    }

    /// The other grammars that fit the examples as well as the answer does, and a text that tells them apart.
    ///
    /// When time runs out, or without an answer that was proved the best, the result is not
    /// [complete](Rivals::complete).
    pub fn rivals(&self, budget: &Budget) -> Result<Rivals, Error> {
        self.best_answer().map_or(Ok(Rivals::default()), |answer| rivals::find(self, answer, budget))
    }

    fn best_answer(&self) -> Option<&'a Answer> {
        match &self.outcome.verdict {
            Verdict::Found(answer) if answer.optimal => Some(answer),
            _ => None,
        }
    }

    /// The bound at which the verdict was reached.
    fn bound(&self) -> u32 {
        self.outcome.bound.unwrap_or(self.options.bound)
    }
}

/// The solution that `answer` was read from, given the grounding at its bound.
fn solution_of(answer: &Answer, ground: &mut Ground) -> Result<Values, Error> {
    let mut known = ground.requirements();
    let mut included = answer.included.iter().peekable();
    for production in &ground.productions {
        let place = (production.site, &ground.instances[production.instance].indices, production.element);
        let is_included = included.next_if(|it| (it.site, &it.indices, it.element) == place).is_some();
        known.push(production.included.when(is_included));
    }
    for (existential, assignment) in ground.existentials.iter().zip(&answer.assignments) {
        let difference = Linear::sum([(&existential.value, 1), (&Linear::from(assignment.value), -1)]);
        known.extend(difference.map(|difference| ground.formula.is_zero(&difference)));
    }
    let count = ground.formula.variable_count() as u32;
    let variables: Vec<_> = (0..count).map(|number| ground.formula.variable(number)).collect();
    let mut propagator = Propagator::new(&ground.formula);
    let consistent = propagator.assume(known.iter().copied());
    let variables = variables.into_iter().map(|it| propagator.value(it) == Some(true)).collect();
    let values =
        Values::new(&ground.formula, ground.formula.len(), Model { variables, naturals: Vec::new() });
    if consistent && known.iter().all(|&lit| values.holds(lit)) {
        Ok(values)
    } else {
        Err(Error::Internal("the answer to explain is not a solution of this metagrammar".to_owned()))
    }
}

/// `None` if time ran out or a limit was hit, for work that an explanation can do without.
fn if_feasible<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Stopped(crate::Stop::TimedOut) | Error::Limit { .. }) => Ok(None),
        result => result.map(Some),
    }
}
