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
fn seeds(count: u64) -> std::ops::Range<u64> {
    let parse =
        |range: String| range.split_once("..").map(|(from, to)| from.parse().unwrap()..to.parse().unwrap());
    std::env::var("SAG_SEEDS").ok().and_then(parse).unwrap_or(0..count)
}
