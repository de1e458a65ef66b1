//! Runs the inductions of a reader, and remembers what they came to.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::ReadError;
use crate::grammar::Grammar;
use crate::model::Program;
use crate::{Answer, Budget, Error, Example, Inducer, Options, Outcome, Task, Tolerance, Verdict};

/// How long one induction may take, and the search for its rivals.
const INDUCTION_TIME: Duration = Duration::from_secs(60);
const RIVALS_TIME: Duration = Duration::from_secs(20);

/// The choices that one family remembers.
const MAX_CHOICES: usize = 64;

/// The examples of one job.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Sample {
    pub(super) examples: Vec<Example>,
    pub(super) counts: Vec<usize>,
    pub(super) tolerance: Tolerance,
}

impl Sample {
    fn task(&self) -> Task<'_> {
        Task::new(&self.examples).counted(&self.counts).tolerating(self.tolerance)
    }
}

/// What a job came to.
#[derive(Debug)]
pub(super) struct Choice {
    pub(super) answer: Answer,
    /// None if there was nothing to choose.
    job: Option<(Sample, Outcome)>,
    rivals: OnceLock<(Vec<Answer>, bool)>,
}

/// A metagrammar, with what its jobs share on all threads.
#[derive(Debug)]
pub(super) struct Family {
    program: Arc<Program>,
    /// Its only grammar, if it leaves nothing to choose.
    fixed: Option<Arc<Choice>>,
    idle: Mutex<Vec<Inducer>>,
    choices: Mutex<FxHashMap<Sample, Result<Arc<Choice>, String>>>,
}

/// Nothing that is locked here is left half changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Family {
    pub(super) fn new(program: Arc<Program>, budget: &Budget) -> Result<Arc<Family>, Error> {
        let may_be_fixed = program.rules.iter().flat_map(|rule| &rule.productions).all(|it| !it.optional);
        let mut fixed = None;
        if may_be_fixed
            && Grammar::from_program(&program, budget).is_ok()
            && let Verdict::Found(answer) =
                Inducer::new(program.clone(), Options::default()).induce(&[], budget)?.verdict
        {
            fixed = Some(Arc::new(Choice { answer: *answer, job: None, rivals: OnceLock::new() }));
        }
        Ok(Arc::new(Family { program, fixed, idle: Mutex::default(), choices: Mutex::default() }))
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.fixed.is_some()
    }
}

/// Runs jobs of a family on one thread. It borrows an inducer from the first job that needs one.
#[derive(Debug)]
pub(super) struct Chooser {
    family: Arc<Family>,
    inducer: Option<Inducer>,
}

impl Drop for Chooser {
    fn drop(&mut self) {
        lock(&self.family.idle).extend(self.inducer.take());
    }
}

impl Chooser {
    pub(super) fn new(family: Arc<Family>) -> Chooser {
        Chooser { family, inducer: None }
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.family.is_fixed()
    }

    fn inducer(&mut self) -> &mut Inducer {
        let Family { program, idle, .. } = &*self.family;
        let fresh = || Inducer::new(program.clone(), Options::default());
        self.inducer.get_or_insert_with(|| lock(idle).pop().unwrap_or_else(fresh))
    }

    /// The answer, or why there is none. An answer that is not proved best is no answer.
    pub(super) fn choose(
        &mut self,
        sample: Sample,
        budget: &Budget,
    ) -> Result<Result<Arc<Choice>, String>, ReadError> {
        let known = || lock(&self.family.choices).get(&sample).cloned();
        if let Some(choice) = self.family.fixed.clone().map(Ok).or_else(known) {
            return Ok(choice);
        }
        let outcome = self.inducer().run(sample.task(), &budget.with_timeout(INDUCTION_TIME))?;
        let choice = match &outcome.verdict {
            Verdict::Found(answer) if answer.optimal => {
                let (answer, job) = ((**answer).clone(), Some((sample.clone(), outcome)));
                Ok(Arc::new(Choice { answer, job, rivals: OnceLock::new() }))
            }
            Verdict::Found(_) => {
                return Err(ReadError::Undecided("time ran out before a reading was proved best".to_owned()));
            }
            Verdict::Unknown(reason) => return Err(ReadError::Undecided(reason.clone())),
            Verdict::None(reason) => Err(reason.clone()),
        };
        let mut choices = lock(&self.family.choices);
        if choices.len() == MAX_CHOICES {
            choices.clear();
        }
        choices.insert(sample, choice.clone());
        Ok(choice)
    }

    /// Up to `limit` rivals, and whether there are no others.
    pub(super) fn rivals(
        &mut self,
        choice: &Choice,
        limit: usize,
        budget: &Budget,
    ) -> Result<(Vec<Answer>, bool), Error> {
        let Some((sample, outcome)) = &choice.job else { return Ok((Vec::new(), true)) };
        if let Some(known) = choice.rivals.get() {
            return Ok(known.clone());
        }
        let budget = budget.with_timeout(RIVALS_TIME);
        let rivals = self.inducer().explainer(sample.task(), outcome).rivals_up_to(limit, &budget)?;
        let found: (Vec<_>, _) =
            (rivals.found.into_iter().map(|rival| rival.answer).collect(), rivals.complete);
        if budget.check().is_ok() {
            _ = choice.rivals.set(found.clone());
        }
        Ok(found)
    }
}
