//! The grammars that a job offers: its answer and the rivals, and the words that tell them apart.

use std::sync::Arc;
use std::time::Duration;

use super::ReadError;
use super::extract::Extractor;
use crate::grammar::{Grammar, listed};
use crate::model::Program;
use crate::{Answer, Budget, Error, Inducer, Options, Outcome, Task, Verdict};

/// How long one induction may take, and the search for its rivals.
const INDUCTION_TIME: Duration = Duration::from_secs(60);
const RIVALS_TIME: Duration = Duration::from_secs(20);

const WARNING: &str = "warning: ";
const CONVENTION: &str = "convention: ";

/// One grammar, ready to run.
#[derive(Debug)]
pub(super) struct Candidate {
    pub(super) grammar: Grammar,
    pub(super) extractor: Extractor,
    labels: Vec<String>,
    emits: Vec<String>,
}

/// An emit's text after a prefix, which may follow the name of a copy.
fn after<'a>(emit: &'a str, prefix: &str) -> Option<&'a str> {
    let (before, rest) = emit.split_once(prefix)?;
    (before.is_empty() || before.ends_with(": ")).then_some(rest)
}

impl Candidate {
    /// `grammar` is the answer's, or one made from it.
    pub(super) fn new(answer: &Answer, grammar: Grammar) -> Result<Candidate, Error> {
        let own_name = |label: &String| label.rsplit("::").next().unwrap_or(label).to_owned();
        let labels = answer.shown_labels.iter().map(own_name).collect();
        Ok(Candidate { extractor: Extractor::new(&grammar)?, grammar, labels, emits: answer.emits.clone() })
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = &str> {
        self.emits.iter().filter_map(|emit| after(emit, WARNING))
    }

    /// Each `convention: key=value`.
    pub(super) fn conventions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.emits.iter().filter_map(|emit| after(emit, CONVENTION)?.split_once('='))
    }

    /// The emits that describe the format.
    pub(super) fn facts(&self) -> impl Iterator<Item = &str> {
        self.emits
            .iter()
            .map(String::as_str)
            .filter(|emit| after(emit, WARNING).or(after(emit, CONVENTION)).is_none())
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().map(String::as_str).chain(self.facts())
    }
}

/// For each candidate, the label or emit that fewest others share; or its number, if they all do.
pub(super) fn choices(candidates: &[&Candidate]) -> Vec<String> {
    let bearers = |word: &str| candidates.iter().filter(|it| it.words().any(|own| own == word)).count();
    // A pair such as `Header` and `NoHeader` names the question itself.
    let has_opposite =
        |word: &str| word.strip_prefix("No").map_or_else(|| bearers(&format!("No{word}")), bearers) > 0;
    let name = |(number, candidate): (usize, &&Candidate)| {
        let is_first =
            |word: &&str| !candidates[..number].iter().any(|it| it.words().any(|own| own == *word));
        let telling = candidate.words().filter(is_first).filter(|word| bearers(word) < candidates.len());
        telling
            .min_by_key(|word| (!has_opposite(word), bearers(word), word.contains('{')))
            .map_or_else(|| (number + 1).to_string(), str::to_owned)
    };
    candidates.iter().enumerate().map(name).collect()
}

/// The first candidate that has `choice` as a label, an emit or its number.
pub(super) fn chosen(subject: &str, choice: &str, candidates: &[&Candidate]) -> Result<usize, ReadError> {
    let names = choices(candidates);
    let named = candidates.iter().position(|candidate| candidate.words().any(|word| word == choice));
    named.or_else(|| names.iter().position(|name| name == choice)).ok_or_else(|| {
        let options = match candidates {
            [_, _, ..] => format!("choose {}", listed(&names, "or")),
            _ => "only one reading fits it".to_owned(),
        };
        ReadError::Request(format!("{subject} has no reading `{choice}`: {options}"))
    })
}

/// Runs the jobs of one metagrammar.
#[derive(Debug)]
pub(super) struct Chooser {
    inducer: Inducer,
    /// Its only grammar, if it leaves nothing to choose.
    fixed: Option<Answer>,
}

/// What a job came to.
pub(super) struct Choice {
    pub(super) answer: Answer,
    outcome: Option<Outcome>,
}

impl Chooser {
    pub(super) fn new(program: Arc<Program>, budget: &Budget) -> Result<Chooser, Error> {
        let may_be_fixed = program.rules.iter().flat_map(|rule| &rule.productions).all(|it| !it.optional);
        let is_fixed = may_be_fixed && Grammar::from_program(&program, budget).is_ok();
        let mut inducer = Inducer::new(program, Options::default());
        let outcome = if is_fixed { Some(inducer.induce(&[], budget)?.verdict) } else { None };
        let fixed = if let Some(Verdict::Found(answer)) = outcome { Some(*answer) } else { None };
        Ok(Chooser { inducer, fixed })
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.fixed.is_some()
    }

    /// The answer, or why there is none. An answer that is not proved best is no answer.
    pub(super) fn choose(
        &mut self,
        task: Task,
        budget: &Budget,
    ) -> Result<Result<Choice, String>, ReadError> {
        if let Some(answer) = self.fixed.clone() {
            return Ok(Ok(Choice { answer, outcome: None }));
        }
        let outcome = self.inducer.run(task, &budget.with_timeout(INDUCTION_TIME))?;
        match &outcome.verdict {
            Verdict::Found(answer) if answer.optimal => {
                Ok(Ok(Choice { answer: (**answer).clone(), outcome: Some(outcome) }))
            }
            Verdict::Found(_) => {
                Err(ReadError::Undecided("time ran out before a reading was proved best".to_owned()))
            }
            Verdict::Unknown(reason) => Err(ReadError::Undecided(reason.clone())),
            Verdict::None(reason) => Ok(Err(reason.clone())),
        }
    }

    /// Up to `limit` rivals, and whether there are no others.
    pub(super) fn rivals(
        &self,
        task: Task,
        choice: &Choice,
        limit: usize,
        budget: &Budget,
    ) -> Result<(Vec<Answer>, bool), Error> {
        let Some(outcome) = &choice.outcome else { return Ok((Vec::new(), true)) };
        let rivals =
            self.inducer.explainer(task, outcome).rivals_up_to(limit, &budget.with_timeout(RIVALS_TIME))?;
        Ok((rivals.found.into_iter().map(|rival| rival.answer).collect(), rivals.complete))
    }
}
