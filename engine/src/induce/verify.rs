//! Checks an answer against the examples, so that a fault in the engine is an error and not a result.
//!
//! | Check | Examples | Finds faults in |
//! | --- | --- | --- |
//! | The recogniser | all | formulas, solving, and reading the grammar off the solution |
//! | The chart parser | the short ones, negatives first, as far as a fixed effort goes | those, and the automaton |
//!
//! The recogniser runs the automaton that induction ran, only without weights, so it cannot find that one's
//! faults. Neither check shows that the answer is the best, or that grounding was right; the tests against brute
//! force do.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Recognizer, excerpt};
use crate::{Budget, Error, Example};

const MAX_KEPT_BYTES: usize = 32 << 20;

/// The chart parser skips a longer example, which would take the effort of many.
const MAX_CHARTED_BYTES: usize = 2000;

/// Its effort for one answer, in attempts to add an item. A date takes about a hundred.
const CHART_STEPS: usize = 100_000;

/// Keeps the recognisers of earlier answers, since jobs often agree.
#[derive(Debug, Default)]
pub(crate) struct Verifier {
    recognizers: FxHashMap<Grammar, Recognizer>,
}

impl Verifier {
    pub(crate) fn verify(
        &mut self,
        grammar: &Grammar,
        examples: &[Example],
        budget: &Budget,
    ) -> Result<(), Error> {
        if self.recognizers.values().map(Recognizer::bytes).sum::<usize>() > MAX_KEPT_BYTES {
            self.recognizers.clear();
        }
        let recognizer = self.recognizers.entry(grammar.clone()).or_insert_with(|| Recognizer::new(grammar));
        for (number, example) in examples.iter().enumerate() {
            budget.check_at(number)?;
            if recognizer.accepts(&example.text, budget)? != example.positive {
                return Err(fault("the recogniser", example));
            }
        }
        let short = |positive: bool| {
            examples.iter().filter(move |it| it.positive == positive && it.text.len() <= MAX_CHARTED_BYTES)
        };
        match grammar.first_misjudged(short(false).chain(short(true)), CHART_STEPS, budget)? {
            Some(example) => Err(fault("the chart parser", example)),
            None => Ok(()),
        }
    }
}

fn fault(judge: &str, example: &Example) -> Error {
    let fault = if example.positive { "rejects the positive" } else { "accepts the negative" };
    Error::Internal(format!("by {judge}, the induced grammar {fault} example {}", excerpt(&example.text)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Term;
    use crate::grammar::testing::{grammar, text};

    #[test]
    fn the_chart_parser_catches_what_the_recogniser_lets_through() {
        let only = |word| grammar(vec![vec![vec![Term::Plus(Box::new(text(word)))]]]);
        let verdict = |recognized, example: Example| {
            let recognizers = FxHashMap::from_iter([(only("a"), Recognizer::new(&only(recognized)))]);
            let verdict = Verifier { recognizers }.verify(&only("a"), &[example], &Budget::default());
            verdict.map_err(|error| error.to_string()).err().unwrap_or_default()
        };
        assert_eq!(verdict("a", Example::positive("aa")), "");
        assert!(verdict("a", Example::positive("b")).contains("by the recogniser"));
        assert!(
            verdict("b", Example::positive("b")).contains("by the chart parser, the induced grammar rejects")
        );
        assert!(
            verdict("b", Example::negative("a")).contains("by the chart parser, the induced grammar accepts")
        );
    }
}
