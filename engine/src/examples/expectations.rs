//! Compares the outcome of a job with what its block expects.

use super::Job;
use crate::{Code, Diagnostic, Outcome, Span, Verdict};

/// A message lists no more emits than this.
const MAX_EMITS_LISTED: usize = 4;
/// Edit distance is quadratic, so only the starts of two emits are compared.
const CHARACTERS_COMPARED: usize = 200;

impl Job {
    /// Whether its block says `expect none`.
    pub fn expects_none(&self) -> bool {
        self.block().expectations.iter().any(|expectation| expectation.emit.is_none())
    }

    /// The block's expectations that `outcome` contradicts. An undecided outcome contradicts none.
    pub fn check(&self, outcome: &Outcome) -> Vec<Diagnostic> {
        let (block, declaring) = (self.block(), self.declaring());
        let failure = |range, message: String| {
            let file = self.file().and(self.name()).map(|name| format!("for {name:?}, ")).unwrap_or_default();
            Diagnostic::new(Code::Expectation, Span { file: declaring.clone(), range }, file + &message)
        };
        let mut failures = Vec::new();
        if let Verdict::None(reason) = &outcome.verdict
            && !self.expects_none()
        {
            return vec![failure(block.header, format!("expected a grammar, but {reason}"))];
        }
        for expectation in &block.expectations {
            let message = match (&expectation.emit, &outcome.verdict) {
                (None, Verdict::Found(_)) => "expected no grammar, but one fits the examples".to_owned(),
                // It would pass whatever the examples were, and so would guard nothing.
                (None, Verdict::None(reason)) if outcome.contradictory => {
                    format!("expected the examples to leave no grammar, but {reason}")
                }
                (Some(emit), Verdict::None(_)) => format!("expected the emit {emit:?}, but no grammar fits"),
                (Some(emit), Verdict::Found(answer)) if answer.optimal && !answer.emits.contains(emit) => {
                    format!("expected the emit {emit:?}, but {}", describe(&answer.emits, emit))
                }
                _ => continue,
            };
            failures.push(failure(expectation.range, message));
        }
        failures
    }
}

/// The emits that there are, or the closest to the `wanted` one if they are many.
fn describe(emits: &[String], wanted: &str) -> String {
    let start = |text: &str| text.chars().take(CHARACTERS_COMPARED).collect::<String>();
    let closest = emits.iter().min_by_key(|emit| strsim::levenshtein(&start(emit), &start(wanted)));
    match closest {
        None => "the answer emits nothing".to_owned(),
        Some(closest) if emits.len() > MAX_EMITS_LISTED => {
            format!("the closest of {} emits is {closest:?}", emits.len())
        }
        Some(_) => {
            let quoted: Vec<_> = emits.iter().map(|emit| format!("{emit:?}")).collect();
            format!("the answer emits {}", quoted.join(", "))
        }
    }
}
