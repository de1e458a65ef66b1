//! Types, `let`, repetition, copies and what goes with them, from source to answer.

mod copies;
mod lets;
mod limits;
mod members;
mod repetition;
mod twins;
mod words;

use expect_test::Expect;
use sag_engine::grammar::{Grammar, Recognizer};
use sag_engine::{Answer, Budget, Example, Inducer, Metagrammar, Options, Verdict, analyze};

use crate::fixture::{load, render};

#[track_caller]
fn sound(fixture: &str) -> Metagrammar {
    let metagrammar = load(fixture);
    assert!(!metagrammar.has_errors(), "{fixture}\n{}", render(&metagrammar, metagrammar.diagnostics()));
    metagrammar
}

/// Examples that start with `!` are negative.
#[track_caller]
fn induce(fixture: &str, examples: &[&str]) -> Verdict {
    let example = |text: &&str| text.strip_prefix('!').map_or(Example::positive(text), Example::negative);
    let mut inducer = Inducer::new(sound(fixture).program().clone(), Options::default());
    inducer.induce(&Vec::from_iter(examples.iter().map(example)), &Budget::default()).unwrap().verdict
}

#[track_caller]
fn found(fixture: &str, examples: &[&str]) -> Answer {
    match induce(fixture, examples) {
        Verdict::Found(answer) => *answer,
        other => panic!("{other:?}"),
    }
}

/// The variables, labels and emits of the answer, on one line.
#[track_caller]
fn answer(fixture: &str, examples: &[&str]) -> String {
    let Answer { variables, labels, emits, .. } = found(fixture, examples);
    let variables = variables.iter().map(|(name, value)| format!("{name}={value}"));
    variables.chain(labels).chain(emits.iter().map(|emit| format!("<{emit}>"))).collect::<Vec<_>>().join(" ")
}

/// The texts of some letters, up to a length, that a grammar accepts, shortest first.
fn accepted(grammar: &Grammar, letters: &str, longest: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| letters.chars().map(move |it| format!("{text}{it}"))).collect())
    };
    let mut recognizer = Recognizer::new(grammar);
    let texts = std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten();
    texts.filter(|text| recognizer.accepts(text, &Budget::default()).unwrap()).collect()
}

#[track_caller]
fn plain(fixture: &str) -> Grammar {
    Grammar::from_program(sound(fixture).program(), &Budget::default()).unwrap()
}

#[track_caller]
fn printed_again(grammar: &Grammar) -> Grammar {
    let again = plain(&grammar.to_string());
    assert_eq!(again.to_string(), grammar.to_string());
    again
}

/// Every diagnostic, those of the solver too.
fn report(fixture: &str) -> String {
    let metagrammar = load(fixture);
    render(&metagrammar, &metagrammar.report(&analyze(metagrammar.program(), &Budget::default()).unwrap()))
}

fn check_report(fixture: &str, expect: Expect) {
    expect.assert_eq(&report(fixture));
}
