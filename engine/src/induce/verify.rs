//! Checks an answer against the examples with a plain recogniser, which knows nothing of formulas.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Recognizer, excerpt};
use crate::{Budget, Error, Example};

const MAX_KEPT_BYTES: usize = 32 << 20;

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
            if number % 256 == 255 {
                budget.check()?;
            }
            if recognizer.accepts(&example.text, budget)? != example.positive {
                let fault = if example.positive { "rejects the positive" } else { "accepts the negative" };
                return Err(Error::Internal(format!(
                    "the induced grammar {fault} example {}",
                    excerpt(&example.text)
                )));
            }
        }
        Ok(())
    }
}
