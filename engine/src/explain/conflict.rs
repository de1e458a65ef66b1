//! Why no grammar exists: a minimal set of examples, and of constraints, that cannot hold together.
//!
//! Induction itself is the judge of each subset, so "has a grammar" means here exactly what it means to a user
//! who deletes a line and tries again, rising bounds included.

use std::ops::Range;
use std::sync::Arc;

use super::dead_end::dead_end;
use super::derivation::derivation;
use super::furthest::furthest;
use super::{Case, if_feasible};
use crate::grammar::{Extract, Grammar, Recognizer, excerpt, listed};
use crate::induce::Attempt;
use crate::induce::ladder::{Ending, Ladder};
use crate::induce::memory::Memory;
use crate::induce::tally::Distinct;
use crate::model::{Program, Site, StatementKind};
use crate::solve::minimal_subset;
use crate::{Error, Example, Outlier, Stats};

/// A message quotes no more other examples than this.
const MAX_QUOTED: usize = 3;

/// Examples and constraints that leave no grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The examples, the likeliest to be wrong last. Without any one of them there is a grammar, even under
    /// all constraints. There are none if the constraints contradict each other.
    pub culprits: Vec<Culprit>,
    /// The constraints that take part, in source order. Without any one of them, the others and the examples
    /// have a grammar.
    pub constraints: Vec<Site>,
    /// False if time or the bounds ran out before every member was shown to be needed.
    pub minimal: bool,
}

/// An example in a [`Conflict`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culprit {
    /// The example.
    pub example: Example,
    /// The bytes of its text that are at fault: the first character that no grammar gets past, or all.
    pub range: Range<usize>,
    /// What is wrong with it, for a person.
    pub message: String,
}

impl From<&Outlier> for Culprit {
    fn from(Outlier { example, range, message, .. }: &Outlier) -> Culprit {
        Culprit { example: example.clone(), range: range.clone(), message: message.clone() }
    }
}

enum Ruling {
    Fits(Grammar),
    Refuted,
    Undecided,
}

/// Examples are known by their positions among the distinct ones.
pub(super) struct Inquiry<'a> {
    case: &'a Case<'a>,
    /// Under all constraints.
    memory: &'a mut Memory,
    /// The highest bound that a refutation has needed. Going beyond it is slow and seldom of use.
    bound: u32,
}

pub(super) fn find(case: &Case, memory: &mut Memory, limit: usize) -> Result<Vec<Conflict>, Error> {
    let mut inquiry = Inquiry::new(case, memory);
    let mut remaining: Vec<usize> = (0..case.tally.distinct.len()).collect();
    let mut conflicts: Vec<Conflict> = Vec::new();
    while conflicts.len() < limit {
        let suspects = match inquiry.suspects(&remaining) {
            suspects if conflicts.is_empty() => suspects?,
            suspects => if_feasible(suspects)?.flatten(),
        };
        let Some((members, minimal)) = suspects else { break };
        conflicts.push(inquiry.describe(&members, minimal)?);
        if members.is_empty() {
            break;
        }
        remaining.retain(|example| !members.contains(example));
    }
    Ok(conflicts)
}

fn constraints_of(program: &Program) -> Vec<Site> {
    let constraints = program.statements.iter().filter(|it| matches!(it.kind, StatementKind::Constraint(_)));
    constraints.map(|statement| statement.site).collect()
}

/// Whether the `chosen` examples have a grammar in the program of `memory`. Tries the bounds up to `last`, and
/// raises `needed` to the one that gave a refutation.
fn judge(
    case: &Case,
    memory: &mut Memory,
    chosen: &[usize],
    last: u32,
    needed: &mut u32,
) -> Result<Ruling, Error> {
    let examples: Vec<Distinct> = chosen.iter().map(|&number| case.tally.distinct[number]).collect();
    let mut ladder = Ladder::new(case.first, last).trusting(case.bound);
    memory.trim();
    let ending = ladder.climb(memory, &Attempt::for_any(&examples, case.budget), &mut Stats::default());
    case.budget.check()?;
    Ok(match ending {
        Ok(Ending::Found(fit)) => {
            let space = &memory.stage(ladder.bound, case.budget)?.space;
            let values = space.values(&fit.solution);
            let extract = Extract::new(case.program, &space.ground, |it| values.holds(it.condition));
            extract.map_or(Ruling::Undecided, |it| Ruling::Fits(it.grammar))
        }
        Ok(Ending::Refuted(_)) => {
            *needed = ladder.bound.max(*needed);
            Ruling::Refuted
        }
        Ok(Ending::Undecided(_)) | Err(Error::Limit { .. }) => Ruling::Undecided,
        Err(error) => return Err(error),
    })
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(case: &'a Case, memory: &'a mut Memory) -> Inquiry<'a> {
        Inquiry { case, memory, bound: case.bound }
    }

    fn example(&self, number: usize) -> &'a Example {
        self.case.tally.distinct[number].example
    }

    /// A minimal refuted subset of `among`, and whether it is certainly minimal.
    fn suspects(&mut self, among: &[usize]) -> Result<Option<(Vec<usize>, bool)>, Error> {
        let Some(few) = self.narrow(among)? else { return Ok(None) };
        let Inquiry { case, memory, bound } = self;
        let rule = |chosen: &[usize], last, needed: &mut u32| judge(case, memory, chosen, last, needed);
        shrink(few, bound, case.last, rule).map(Some)
    }

    /// A few of `among` that are refuted, if all together are. It adds only examples that the grammar of the
    /// earlier ones gets wrong, so most of a long list meets nothing but a plain recogniser.
    fn narrow(&mut self, among: &[usize]) -> Result<Option<Vec<usize>>, Error> {
        let mut chosen = Vec::new();
        loop {
            let grammar = match judge(self.case, self.memory, &chosen, self.bound, &mut self.bound)? {
                Ruling::Refuted => return Ok(Some(chosen)),
                Ruling::Fits(grammar) => grammar,
                Ruling::Undecided if chosen.len() == among.len() => return Ok(None),
                Ruling::Undecided => {
                    chosen = among.to_vec();
                    continue;
                }
            };
            let mut recognizer = Recognizer::new(&grammar);
            let before = chosen.len();
            for &number in among {
                let example = self.example(number);
                self.case.budget.check()?;
                if recognizer.accepts(&example.text, self.case.budget)? != example.positive {
                    chosen.push(number);
                    if chosen.len() > before + before / 2 {
                        break;
                    }
                }
            }
            if chosen.len() == before {
                return Ok(None);
            }
            chosen.sort_unstable();
        }
    }

    fn describe(&mut self, members: &[usize], minimal: bool) -> Result<Conflict, Error> {
        // A negative example comes last, since its derivation says more than where a positive one fails.
        let mut members = members.to_vec();
        members.sort_by_key(|&number| !self.example(number).positive);
        let mut culprits: Vec<Culprit> = Vec::new();
        if let Some((&last, others)) = members.split_last() {
            let blamed = self.example(last);
            culprits.extend(others.iter().map(|&number| {
                let example = self.example(number);
                let message = format!(
                    "this {} conflicts with the {} {}",
                    kind(example),
                    kind(blamed),
                    excerpt(&blamed.text)
                );
                Culprit { example: example.clone(), range: 0..example.text.len(), message }
            }));
            culprits.push(self.blame(blamed, others)?);
        }

        let case = self.case;
        // Preferences and emits are left out too: they cost time, and no grammar exists because of them.
        let rule = |constraints: &[Site], last, needed: &mut u32| {
            let mut program = case.program.clone();
            program.statements.retain(|statement| constraints.contains(&statement.site));
            judge(case, &mut Memory::new(Arc::new(program)), &members, last, needed)
        };
        let (constraints, all_needed) =
            shrink(constraints_of(case.program), &mut { self.bound }, case.last, rule)?;
        Ok(Conflict { culprits, constraints, minimal: minimal && all_needed })
    }

    /// What goes wrong with `example` in the grammars that fit the `others`.
    pub(super) fn blame(&mut self, example: &Example, others: &[usize]) -> Result<Culprit, Error> {
        let Case { program, last, budget, .. } = *self.case;
        let given: Vec<&Example> = others.iter().map(|&number| self.example(number)).collect();
        let mut range = 0..example.text.len();
        let quantifier = if example.positive { "no" } else { "every" };
        let mut message = format!("{quantifier} grammar{} accepts this {}", that_fits(&given), kind(example));
        if given.iter().any(|other| other.text == example.text) {
            message = "this text is both a positive and a negative example".to_owned();
        } else if example.positive {
            let mut stop = if_feasible(dead_end(self.case, self.memory, self.bound, example))?.flatten();
            if stop.is_none() {
                stop = if_feasible(furthest(program, self.bound, &given, &example.text, budget))?.flatten();
            }
            if let Some(stop) = stop {
                range = stop.offset..stop.offset + stop.found.map_or(0, char::len_utf8);
                if stop.could_end || !stop.expected.spans.is_empty() {
                    message += &format!(": {stop}");
                }
            }
        } else if let Some(Ruling::Fits(grammar)) =
            if_feasible(judge(self.case, self.memory, others, last, &mut 0))?
            && let Some(derivation) = if_feasible(derivation(&grammar, &example.text, budget))?.flatten()
        {
            message += &format!(", as in {derivation}");
        }
        Ok(Culprit { example: example.clone(), range, message })
    }
}

/// Drops members from a refuted set while it stays refuted, and says whether all the rest are needed.
/// When time runs out it gives the smallest refuted set that it met.
fn shrink<T: Copy + Ord>(
    mut members: Vec<T>,
    bound: &mut u32,
    max_bound: u32,
    mut rule: impl FnMut(&[T], u32, &mut u32) -> Result<Ruling, Error>,
) -> Result<(Vec<T>, bool), Error> {
    let all = members.clone();
    let mut search = || {
        let mut undecided = false;
        let found = minimal_subset(&all, |some| {
            let mut some = some.to_vec();
            some.sort_unstable();
            let ruling = rule(&some, *bound, &mut 0)?;
            undecided |= matches!(ruling, Ruling::Undecided);
            if matches!(ruling, Ruling::Refuted) && some.len() < members.len() {
                members = some;
            }
            Ok::<bool, Error>(matches!(ruling, Ruling::Refuted))
        })?;
        if !undecided {
            members = found;
            return Ok(true);
        }
        // Some subset needs a higher bound to show whether it has a grammar.
        let mut minimal = true;
        for member in members.clone().into_iter().rev() {
            let rest: Vec<T> = members.iter().copied().filter(|&it| it != member).collect();
            match rule(&rest, max_bound, bound)? {
                Ruling::Fits(_) => {}
                Ruling::Refuted => members = rest,
                Ruling::Undecided => minimal = false,
            }
        }
        Ok(minimal)
    };
    let minimal = if_feasible(search())?.unwrap_or(false);
    Ok((members, minimal))
}

fn kind(example: &Example) -> &'static str {
    if example.positive { "positive example" } else { "negative example" }
}

/// ` that accepts "a" and rejects "b"`
fn that_fits(examples: &[&Example]) -> String {
    if examples.is_empty() {
        return String::new();
    }
    if examples.len() > MAX_QUOTED {
        return format!(" that fits the other {} examples of this conflict", examples.len());
    }
    let demand = |example: &&Example| {
        format!("{} {}", if example.positive { "accepts" } else { "rejects" }, excerpt(&example.text))
    };
    format!(" that {} also", listed(&examples.iter().map(demand).collect::<Vec<_>>(), "and"))
}
