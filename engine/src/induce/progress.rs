//! Says how far the examples got, for a verdict of `unknown`.

use std::path::Path;

use super::demands::Demands;
use super::evidence::is_short;
use super::memory::Memory;
use super::space::Space;
use super::{Attempt, Refutation};
use crate::files::line_starts;
use crate::grammar::excerpt;
use crate::limits::grouped;
use crate::logic::Lit;
use crate::solve::is_satisfiable;
use crate::{Error, Example, Origin, Stats};

/// Why `bound` has no solution, as in `no grammar gets past outline.txt:12:3`, unless no example is to blame.
pub(super) fn of_failure(
    memory: &mut Memory,
    bound: u32,
    refutation: Refutation,
    attempt: &Attempt,
) -> Option<String> {
    let (number, reached, others) = match refutation {
        Refutation::TwoSided(_) => return None,
        Refutation::Hopeless { example, reached } => (example, reached, ""),
        Refutation::Unsatisfiable => match first_misfit(memory, bound, attempt).ok()?? {
            (0, reached) => (0, reached, ""),
            (number, reached) => (number, reached, " that fits the earlier examples"),
        },
    };
    let example = attempt.examples[number].example;
    if !example.positive {
        return Some(format!(
            "every grammar{others} accepts the negative example {}",
            excerpt(&example.text)
        ));
    }
    // Where nothing at all is read, the constraints are as likely at fault.
    (reached > 0 || number > 0).then(|| format!("no grammar{others} gets past {}", place(example, reached)))
}

/// How much had been parsed at `bound` when time ran out.
pub(super) fn of_reading(memory: &mut Memory, bound: u32, attempt: &Attempt) -> Option<String> {
    let (space, evidence) = memory.evidence_at(bound)?;
    let read = attempt.examples.iter().filter(|it| evidence.knows(it.example)).count();
    match attempt.examples {
        [] => None,
        [only] if read == 1 || is_short(only.example) => None,
        [only] => {
            let (formula, stats) = (&mut space.ground.formula, &mut Stats::default());
            let known = evidence.demand_within(only.example, formula, &mut 0, attempt.budget, stats).ok()?;
            Some(format!("parsing got as far as {}", place(only.example, known.reached)))
        }
        all => Some(format!("{} of {} different examples were parsed", grouped(read), grouped(all.len()))),
    }
}

/// The first example that leaves no solution with those before it, and how many of its bytes still leave one.
fn first_misfit(memory: &mut Memory, bound: u32, attempt: &Attempt) -> Result<Option<(usize, usize)>, Error> {
    let Attempt { examples, budget, .. } = *attempt;
    let Some((space, evidence)) = memory.evidence_at(bound) else { return Ok(None) };
    // What has been parsed was enough to refute the bound.
    let mut conditions = Vec::new();
    for distinct in examples {
        let (formula, stats) = (&mut space.ground.formula, &mut Stats::default());
        conditions.push(evidence.demand_within(distinct.example, formula, &mut 0, budget, stats)?.condition);
    }
    let count = first_failure(examples.len(), |count| can_fit(space, &conditions[..count], attempt))?;
    let Some(number) = count.checked_sub(1).filter(|&it| it < examples.len()) else { return Ok(None) };
    let Example { text, positive, .. } = examples[number].example;
    conditions.truncate(count);
    let length = first_failure(if *positive { text.len() } else { 0 }, |length| {
        let beginning = &text[..text.floor_char_boundary(length)];
        conditions[number] = evidence.begins_with(beginning, &mut space.ground.formula, budget)?;
        can_fit(space, &conditions, attempt)
    })?;
    Ok(Some((number, text.floor_char_boundary(length.saturating_sub(1)))))
}

/// Whether a solution meets the `conditions` of the first examples, but for those that are tolerated.
fn can_fit(space: &mut Space, conditions: &[Lit], attempt: &Attempt) -> Result<bool, Error> {
    let counted = conditions.iter().zip(attempt.examples).map(|(&condition, it)| (condition, it.count));
    let formula = &mut space.ground.formula;
    let Some(mut demands) = Demands::new(formula, counted, attempt.tolerated, false) else {
        return Ok(false);
    };
    demands.cap(formula);
    demands.hard.extend(space.ground.requirements());
    is_satisfiable(&space.ground.formula, &demands.hard, attempt.budget, &mut 0)
}

/// The lowest number up to `last` for which `holds` no longer does, or else the one after `last`.
fn first_failure(last: usize, mut holds: impl FnMut(usize) -> Result<bool, Error>) -> Result<usize, Error> {
    let (mut low, mut high) = (0, last + 1);
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle)? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}

fn place(Example { text, origin, .. }: &Example, offset: usize) -> String {
    let before = &text[..offset];
    let (line, start) = line_starts(before).fold((1, 0), |(line, _), start| (line + 1, start));
    let column = 1 + before[start..].chars().count();
    let name = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
    match origin {
        Origin::File(path) => format!("{}:{line}:{column}", name(path)),
        Origin::Line(path, line) => format!("{}:{line}:{column}", name(path)),
        _ if line > 1 => format!("line {line}, column {column} of {}", excerpt(text)),
        _ => format!("column {column} of {}", excerpt(text)),
    }
}
