//! The other grammars that fit as well as the answer, and the question that decides between them.

use std::time::Duration;

use super::contest::Contest;
use super::difference::Contrast;
use super::field::Field;
use super::question::Survey;
use super::{Case, if_feasible, solution_of};
use crate::induce::demands::Demands;
use crate::induce::memory::Memory;
use crate::induce::outliers::checked_answer;
use crate::induce::ranking::OUTLIER_PRIORITY;
use crate::induce::rounds::Rounds;
use crate::induce::verify::Verifier;
use crate::solve::{Costs, with_solvers};
use crate::{Answer, Error, Stats};

/// A question is chosen to split this many rivals. Only if no text separates them are further ones sought.
const BATCH: usize = 11;
const MAX_RIVALS: usize = 4 * BATCH;

/// Rivals that were found in time are worth a question, even if that takes a little longer.
const GRACE: Duration = Duration::from_secs(1);

/// What else fits the examples.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rivals {
    /// The rivals, best first by the negative priorities, and then those that share the most with the answer.
    pub found: Vec<Rival>,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// What to ask next. Its absence does not prove that the rivals accept the same texts as the answer.
    pub question: Option<Question>,
    /// How many texts were tried in search of the question.
    pub texts_tried: usize,
}

/// A solution with the answer's sums at priority 0 and above, from which no `?` productions can be dropped
/// without harm, and whose induced grammar differs from the answer's by more than the numbering of instances.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rival {
    /// The solution.
    pub answer: Answer,
    /// How it differs, as in "MonthFirst instead of DayFirst".
    pub difference: String,
}

/// A short text that the answer and a rival disagree on. Either verdict on it rules one of them out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// The text.
    pub text: String,
    /// Whether the answer accepts it.
    pub accepted: bool,
    /// The position in [`Rivals::found`] of the first rival that disagrees.
    pub rival: usize,
}

/// Given a `limit`, it finds that many and asks nothing.
///
/// Like induction it reads the examples in rounds. A candidate that an unread one refutes starts the search anew.
pub(super) fn find(
    case: &Case,
    memory: &mut Memory,
    answer: &Answer,
    limit: Option<usize>,
) -> Result<Rivals, Error> {
    let mut rounds = Rounds::new(&case.attempt());
    loop {
        let mut gathering = Gathering { rivals: Rivals::default(), is_refuted: false };
        let gathered = contest(case, memory, answer, &mut rounds, |next| match limit {
            Some(limit) => gathering.gather(limit, next).map(drop),
            None => gathering.gather_until_separated(case, answer, next),
        });
        if if_feasible(gathered)?.is_none() || !gathering.is_refuted {
            return Ok(gathering.rivals);
        }
    }
}

enum Drawn {
    Rival(Box<Rival>),
    NoMore,
    /// Too little of the examples has been read.
    Refuted,
}

/// Draws the rival after the ones that it is shown.
type Next<'a> = &'a mut dyn FnMut(&[Rival]) -> Result<Drawn, Error>;

struct Gathering {
    rivals: Rivals,
    is_refuted: bool,
}

impl Gathering {
    /// Finds rivals until there are `count`, and says whether more can be sought.
    fn gather(&mut self, count: usize, next: Next) -> Result<bool, Error> {
        while self.rivals.found.len() < count {
            match if_feasible(next(&self.rivals.found))? {
                Some(Drawn::Rival(rival)) => self.rivals.found.push(*rival),
                end => {
                    self.rivals.complete = matches!(end, Some(Drawn::NoMore));
                    self.is_refuted = matches!(end, Some(Drawn::Refuted));
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn gather_until_separated(&mut self, case: &Case, answer: &Answer, next: Next) -> Result<(), Error> {
        let mut more = true;
        while more && self.rivals.question.is_none() && self.rivals.found.len() < MAX_RIVALS {
            let first = self.rivals.found.len();
            more = self.gather(first + BATCH, next)?;
            let batch: Vec<&Answer> = self.rivals.found[first..].iter().map(|rival| &rival.answer).collect();
            if !batch.is_empty() && !self.is_refuted {
                let grace = case.budget.extended_by(GRACE);
                let (question, tried) = Survey::new(answer, &batch, &grace).ask(&case.tally.distinct)?;
                self.rivals.question = question.map(|it| Question { rival: first + it.rival, ..it });
                self.rivals.texts_tried += tried;
            }
        }
        Ok(())
    }
}

/// Reads one more round, sets a solver up with the solutions that are as good as `answer`, and lets `draw` take rivals.
fn contest(
    case: &Case,
    memory: &mut Memory,
    answer: &Answer,
    rounds: &mut Rounds,
    draw: impl FnOnce(Next) -> Result<(), Error>,
) -> Result<(), Error> {
    let (Case { program, tally, budget, .. }, attempt) = (case, case.attempt());
    let misfit = || Error::Internal("the answer to explain does not fit these examples".to_owned());
    let (space, experience) = memory.stage(case.bound, budget)?.experienced(program, budget)?;
    let solution = solution_of(answer, program, &mut space.ground)?;
    // With an outlier unread, the answer would seem better than its rivals.
    for outlier in &answer.outliers {
        experience.evidence.demand(
            &outlier.example,
            &mut space.ground.formula,
            budget,
            &mut Stats::default(),
        )?;
    }
    if rounds.read(space, &mut experience.evidence, &attempt, &mut Stats::default())?.is_some() {
        return Err(misfit());
    }
    // Unless a preference shares the outliers' priority, a rival has exactly as many as the answer.
    let is_shared = space.costs.iter().any(|it| attempt.ranking.priority(it.0) == Some(OUTLIER_PRIORITY));
    let tolerated = if is_shared { case.tolerated } else { answer.outlier_count() };

    let (formula, symmetries) = (&mut space.ground.formula, &experience.optimizer.symmetries);
    let counted = rounds.conditions.iter().zip(&tally.distinct).map(|(&condition, it)| (condition, it.count));
    let mut demands = Demands::new(formula, counted, tolerated, !symmetries.is_empty()).ok_or_else(misfit)?;
    if attempt.ranking.outweighs_outliers(&space.costs) {
        demands.cap(formula);
    }
    let levels = attempt.ranking.levels(&space.costs, &demands.breaches);
    let [evidence, habits] = [false, true].map(|is_habit| {
        levels.iter().filter(|it| it.is_habit == is_habit).map(|it| it.costs.clone()).collect::<Vec<Costs>>()
    });
    let problem = space.problem(&demands.hard, &evidence, budget)?;
    let field = Field::new(space, problem, symmetries, budget)?.ok_or_else(misfit)?;

    with_solvers(budget, &mut 0, |session| {
        let mut contest =
            Contest::new(program, space, session, &field, &habits, &solution)?.ok_or_else(misfit)?;
        let contrast = Contrast::new(program, answer);
        draw(&mut |earlier| {
            let Some(solution) = contest.next_rival()? else { return Ok(Drawn::NoMore) };
            let fit = space.fit(solution, &rounds.conditions, tolerated);
            if !rounds.confirm(space, &fit, &attempt)? {
                return Ok(Drawn::Refuted);
            }
            let rival = checked_answer(program, space, fit, tally, &attempt, &mut Verifier::default())?;
            let taken: Vec<&str> = earlier.iter().map(|it| &it.difference[..]).collect();
            Ok(Drawn::Rival(Box::new(Rival { difference: contrast.with(&rival, &taken), answer: rival })))
        })
    })
}
