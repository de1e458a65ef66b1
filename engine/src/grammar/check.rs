//! A second opinion on whether a grammar accepts a text.

use super::Grammar;
use super::bnf::Bnf;
use super::tree::Chart;
use crate::{Budget, Error, Example};

impl Grammar {
    /// The first of `examples` that the chart parser does not take as it should, within so many `steps` for all
    /// of them. That parser shares no code with the automaton that induces and matches.
    pub(crate) fn first_misjudged<'a>(
        &self,
        examples: impl Iterator<Item = &'a Example>,
        steps: usize,
        budget: &Budget,
    ) -> Result<Option<&'a Example>, Error> {
        let bnf = Bnf::new(self);
        let mut chart = Chart::new(&bnf, self.start, steps);
        for example in examples {
            match chart.fill(&example.text, budget) {
                Ok(root) if root.is_some() == example.positive => {}
                Ok(_) => return Ok(Some(example)),
                Err(Error::Limit { .. }) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }
}
