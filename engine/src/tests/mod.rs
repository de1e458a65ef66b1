//! Lowering and induction, checked against the language's definition.

mod agreement;
mod analysis;
mod answers;
mod brute_force;
mod explanations;
mod generate;
mod lowering;
mod ranked;
mod recognition;

use std::sync::Arc;

use crate::model::Program;
use crate::solve::QUICK_CONFLICTS;
use crate::{Budget, DiskSources, Example, Inducer, Metagrammar, Options, Outcome, Source, SourceId};

fn load(text: &str) -> Metagrammar {
    Metagrammar::load(Source::new(SourceId::Untitled("test".to_owned()), text), &DiskSources)
}

fn program(text: &str) -> Arc<Program> {
    let metagrammar = load(text);
    assert!(!metagrammar.has_errors(), "{text}\n{:?}", metagrammar.diagnostics());
    metagrammar.program().clone()
}

fn examples(positive: &[&str], negative: &[&str]) -> Vec<Example> {
    positive
        .iter()
        .map(|it| Example::positive(it))
        .chain(negative.iter().map(|it| Example::negative(it)))
        .collect()
}

fn induce(text: &str, examples: &[Example], options: Options) -> Outcome {
    let outcome = Inducer::new(program(text), options).induce(examples, &Budget::default());
    outcome.unwrap_or_else(|error| panic!("{error}\n{text}\n{examples:?}"))
}

/// The seeds of a property test. `SAG_SEEDS=FROM..TO` tries others.
///
/// They take turns at how soon Z3 gets a question: at once, at the first conflict, or as late as it does for users.
fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let parse =
        |range: String| range.split_once("..").map(|(from, to)| from.parse().unwrap()..to.parse().unwrap());
    let (seeds, usual) = (std::env::var("SAG_SEEDS").ok().and_then(parse), QUICK_CONFLICTS.get());
    seeds.unwrap_or(0..count).inspect(move |seed| QUICK_CONFLICTS.set([0, 1, usual][*seed as usize % 3]))
}
