//! A grammar that a job offers, its answer or a rival, and the words that tell such grammars apart.

use super::ReadError;
use crate::Answer;
use crate::grammar::{Grammar, listed};
use crate::role::{Piece, Role};

const WARNING: &str = "warning: ";
const CONVENTION: &str = "convention: ";

#[derive(Debug)]
pub(super) struct Candidate {
    pub(super) grammar: Grammar,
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
    pub(super) fn new(answer: &Answer, grammar: Grammar) -> Candidate {
        let own_name = |label: &String| label.rsplit("::").next().unwrap_or(label).to_owned();
        let labels = answer.shown_labels.iter().map(own_name).collect();
        Candidate { grammar, labels, emits: answer.emits.clone() }
    }

    fn given(&self) -> impl Iterator<Item = &Piece<i64>> {
        let roles = self.grammar.rules().iter().filter_map(|rule| rule.role.as_deref());
        roles.flat_map(|role| if let Role::Gives(pieces) = role { &pieces[..] } else { &[] })
    }

    pub(super) fn has_types(&self) -> bool {
        self.given().any(|piece| matches!(piece, Piece::Call(..)))
    }

    /// Whether it gives other texts than it matches, and nothing typed.
    pub(super) fn only_rewrites(&self) -> bool {
        self.given().next().is_some() && !self.has_types()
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
