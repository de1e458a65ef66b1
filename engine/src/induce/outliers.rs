//! Checks an answer, and says where each of its outliers fails.

use std::borrow::Cow;

use super::space::{Fit, Space};
use super::tally::{Tally, count_of};
use super::verify::Verifier;
use super::{Attempt, answer};
use crate::grammar::{Grammar, Recognizer};
use crate::model::Program;
use crate::{Answer, Budget, Error, Example, Outlier};

/// Reads `fit` as an answer, and checks that its grammar gets exactly those examples wrong that the solver says.
pub(crate) fn checked_answer(
    program: &Program,
    space: &Space,
    Fit { solution, wrong }: Fit,
    tally: &Tally,
    attempt: &Attempt,
    verifier: &mut Verifier,
) -> Result<Answer, Error> {
    let count = count_of(&tally.distinct, &wrong);
    let ranks = attempt.ranking.ranks(&space.ground, &space.values(&solution), count);
    let mut answer = answer::read(program, space, solution, ranks, attempt.budget)?;
    verifier.verify(&answer.grammar, &as_treated(tally, &wrong), attempt.budget)?;
    answer.outliers = outliers(&answer.grammar, tally, &wrong, attempt.budget)?;
    Ok(answer)
}

/// The distinct examples, with the `wrong` ones on the other side.
fn as_treated<'a>(tally: &Tally<'a>, wrong: &[usize]) -> Cow<'a, [Example]> {
    if wrong.is_empty() && tally.distinct.len() == tally.task.examples().len() {
        return tally.task.examples().into();
    }
    let mut examples: Vec<Example> = tally.distinct.iter().map(|it| it.example.clone()).collect();
    wrong.iter().for_each(|&number| examples[number].positive ^= true);
    examples.into()
}

fn outliers(
    grammar: &Grammar,
    tally: &Tally,
    wrong: &[usize],
    budget: &Budget,
) -> Result<Vec<Outlier>, Error> {
    if wrong.is_empty() {
        return Ok(Vec::new());
    }
    let mut recognizer = Recognizer::new(grammar);
    let mut faults = Vec::new();
    for text in wrong.iter().map(|&number| &tally.distinct[number].example.text) {
        budget.check()?;
        faults.push(match recognizer.recognize(text, budget)? {
            Some(stop) => (
                stop.offset..stop.offset + stop.found.map_or(0, char::len_utf8),
                format!("the grammar rejects this positive example: {stop}"),
            ),
            None => (0..text.len(), "the grammar accepts this negative example".to_owned()),
        });
    }
    let outlier = |(position, fault): (usize, usize)| {
        let (range, message) = faults[fault].clone();
        let example = tally.task.examples()[position].clone();
        Outlier { position, example, count: tally.task.count(position), range, message }
    };
    Ok(tally.behind(wrong).map(outlier).collect())
}
