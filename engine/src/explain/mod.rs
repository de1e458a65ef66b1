//! The reasons behind a verdict: why there is no grammar, why this one, and which others fit as well.
//!
//! No result depends on which of several models Z3 happens to find.

mod common_fault;
mod conflict;
mod contest;
mod dead_end;
mod derivation;
mod difference;
mod field;
mod furthest;
mod letters;
mod models;
mod near_miss;
mod next_bound;
mod question;
mod reasons;
mod rivals;
mod shape;
mod support;
mod texts;
mod workshop;

use std::sync::{Arc, Mutex};

pub use common_fault::CommonFault;
pub use conflict::{Conflict, Culprit};
pub use near_miss::NearMiss;
pub use next_bound::NextBound;
pub use reasons::{Objection, Reason, Replacement};
pub use rivals::{Question, Rival, Rivals};
pub use support::{Rare, Rarity, Support};

use crate::ground::Ground;
use crate::induce::memory::Memory;
use crate::induce::tally::Tally;
use crate::induce::{Attempt, recall};
use crate::logic::{Linear, Model, Propagator, Values};
use crate::model::Program;
use crate::{Answer, Budget, Error, Example, Inducer, Options, Outcome, Stop, Strategy, Task, Verdict};

/// Explains the outcome of one induction job.
///
/// Like induction this uses Z3, so call it from a thread that lives long.
#[derive(Debug, Clone, Copy)]
pub struct Explainer<'a> {
    program: &'a Arc<Program>,
    options: &'a Options,
    task: Task<'a>,
    outcome: &'a Outcome,
    memory: Option<&'a Mutex<Memory>>,
}

impl Inducer {
    /// An explainer for the `outcome` that this inducer gave for `task`. It shares the inducer's groundings
    /// and parses, and does no work yet.
    pub fn explainer<'a>(&'a self, task: Task<'a>, outcome: &'a Outcome) -> Explainer<'a> {
        Explainer {
            program: &self.program,
            options: &self.options,
            task,
            outcome,
            memory: Some(&self.memory),
        }
    }
}

impl<'a> Explainer<'a> {
    /// An explainer for the `outcome` that induction gave for the other three. This does no work yet, but each
    /// question to it grounds and parses anew; [`Inducer::explainer`] does not.
    pub fn new(
        program: &'a Arc<Program>,
        options: &'a Options,
        examples: &'a [Example],
        outcome: &'a Outcome,
    ) -> Explainer<'a> {
        Explainer { program, options, task: Task::new(examples), outcome, memory: None }
    }

    /// Up to `limit` conflicts that share no example. There are none unless the verdict is that no grammar
    /// exists. Under tolerance, each conflict costs every grammar at least one outlier.
    ///
    /// Running out of time is an error only before the first is found.
    pub fn conflicts(&self, limit: usize, budget: &Budget) -> Result<Vec<Conflict>, Error> {
        match self.outcome.verdict {
            Verdict::None(_) => self.open(budget, |case, memory| conflict::find(case, memory, limit)),
            _ => Ok(Vec::new()),
        }
    }

    /// If there is no grammar, the answer that a few outliers would leave, provided that they are fewer
    /// than half of the examples. `None` also when time runs out.
    pub fn near_miss(&self, budget: &Budget) -> Result<Option<NearMiss>, Error> {
        self.about_refutation(budget, near_miss::find)
    }

    /// If there is no grammar because most examples have none even alone, that fault. It says more than their
    /// conflicts would. `None` also when time runs out.
    pub fn common_fault(&self, budget: &Budget) -> Result<Option<CommonFault>, Error> {
        self.about_refutation(budget, common_fault::find)
    }

    /// Why the answer keeps or leaves out each `?` production of the rules that its start reaches, in source
    /// order. A production that stands for many is explained for the first few kept and left out.
    ///
    /// There are none without an answer that was proved the best. When time runs out the list ends early.
    pub fn reasons(&self, budget: &Budget) -> Result<Vec<Reason>, Error> {
        self.about_answer(budget, reasons::find)
    }

    /// How many examples need each `?` production that the induced grammar keeps, in source order.
    ///
    /// The list is empty without an answer that was proved the best, and if time runs out.
    pub fn support(&self, budget: &Budget) -> Result<Vec<Support>, Error> {
        self.about_answer(budget, support::find)
    }

    /// What only one example in a hundred needs, the rarest first. Below a hundred examples this costs nothing.
    pub fn rarities(&self, budget: &Budget) -> Result<Vec<Rarity>, Error> {
        if self.task.total() < support::RARE {
            return Ok(Vec::new());
        }
        self.about_answer(budget, support::rarities)
    }

    /// The other grammars that fit the examples as well as the answer does, and a text that tells them apart.
    ///
    /// When time runs out, or without an answer that was proved the best, the result is not
    /// [complete](Rivals::complete).
    pub fn rivals(&self, budget: &Budget) -> Result<Rivals, Error> {
        self.about_answer(budget, |case, memory, answer| rivals::find(case, memory, answer, None))
    }

    /// The first `limit` [rivals](Explainer::rivals), without the search for a question.
    pub fn rivals_up_to(&self, limit: usize, budget: &Budget) -> Result<Rivals, Error> {
        self.about_answer(budget, |case, memory, answer| rivals::find(case, memory, answer, Some(limit)))
    }

    /// A higher bound on `nat`, if the next one has a better grammar than the answer is there. `None` also
    /// when time runs out.
    pub fn next_bound(&self, budget: &Budget) -> Result<Option<NextBound>, Error> {
        match self.outcome.bound {
            Some(_) => self.about_answer(budget, next_bound::find),
            None => Ok(None),
        }
    }

    fn about_answer<T: Default>(
        &self,
        budget: &Budget,
        ask: impl FnOnce(&Case, &mut Memory, &Answer) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match &self.outcome.verdict {
            Verdict::Found(answer) if answer.optimal => {
                Ok(if_feasible(self.open(budget, |case, memory| ask(case, memory, answer)))?
                    .unwrap_or_default())
            }
            _ => Ok(T::default()),
        }
    }

    fn about_refutation<T>(
        &self,
        budget: &Budget,
        ask: impl FnOnce(&Case, &mut Memory) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        match self.outcome.verdict {
            Verdict::None(_) if !self.outcome.contradictory => {
                Ok(if_feasible(self.open(budget, ask))?.flatten())
            }
            _ => Ok(None),
        }
    }

    fn open<T>(
        &self,
        budget: &Budget,
        ask: impl FnOnce(&Case, &mut Memory) -> Result<T, Error>,
    ) -> Result<T, Error> {
        budget.check()?;
        let Explainer { program, options, task, outcome, memory } = *self;
        let first = options.first_bound(program);
        let case = Case {
            program,
            tally: Tally::new(task),
            tolerated: outcome.tolerated,
            first,
            bound: outcome.bound.unwrap_or(first),
            last: options.last_bound(program),
            budget,
        };
        match memory {
            Some(shared) => ask(&case, &mut recall(shared)),
            None => ask(&case, &mut Memory::new(program.clone())),
        }
    }
}

/// The job being explained.
struct Case<'a> {
    program: &'a Program,
    tally: Tally<'a>,
    tolerated: usize,
    /// The first bound, the one at which the verdict was reached, and the last that may be tried.
    first: u32,
    bound: u32,
    last: u32,
    budget: &'a Budget,
}

impl Case<'_> {
    /// The search that the job was. All strategies agree, so it takes the quickest.
    fn attempt(&self) -> Attempt<'_> {
        Attempt::new(&self.tally, self.tolerated, Strategy::Tuned, self.budget)
    }
}

/// The solution that `answer` was read from, given the grounding at its bound.
fn solution_of(answer: &Answer, program: &Program, ground: &mut Ground) -> Result<Values, Error> {
    let mut known = ground.requirements();
    let mut included = answer.included.iter().peekable();
    // An answer does not list the productions of helpers, which follow from the rest.
    let is_written =
        |instance: usize| !program.nonterminals[ground.instances[instance].nonterminal.index()].synthetic;
    for production in ground.productions.iter().filter(|it| is_written(it.instance)) {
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

/// `None` if time ran out, Z3 gave up or a limit was hit, for work that an explanation can do without.
fn if_feasible<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Stopped(Stop::TimedOut | Stop::GaveUp) | Error::Limit { .. }) => Ok(None),
        result => result.map(Some),
    }
}
