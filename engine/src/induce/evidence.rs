//! Turns examples into what they demand of a solution, parsing each text once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ground::Ground;
use crate::logic::{Formula, Lit};
use crate::parse::{Parser, Reading};
use crate::{Budget, Error, Example, Stats};

/// The remembered texts are kept alive, so there is a limit to them.
const MAX_REMEMBERED_BYTES: usize = 16 << 20;

#[derive(Debug)]
pub(crate) struct Evidence {
    parser: Parser,
    derives: FxHashMap<Arc<str>, Lit>,
    text_bytes: usize,
}

impl Evidence {
    /// The demands will be right wherever `assumed` holds.
    pub(crate) fn new(
        ground: &mut Ground,
        reading: Reading,
        assumed: &[Lit],
        budget: &Budget,
    ) -> Result<Evidence, Error> {
        Ok(Evidence {
            parser: Parser::new(ground, reading, assumed, budget)?,
            derives: FxHashMap::default(),
            text_bytes: 0,
        })
    }

    /// The condition under which a grammar treats `example` as it should.
    pub(crate) fn demand(
        &mut self,
        example: &Example,
        formula: &mut Formula,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Lit, Error> {
        if let Some(derives) = self.derives.get(&example.text) {
            return Ok(derives.when(example.positive));
        }
        budget.check()?;
        stats.examples_parsed += 1;
        let derives = self.parser.derives(&example.text, formula, budget)?;
        if self.text_bytes > MAX_REMEMBERED_BYTES {
            self.derives.clear();
            self.text_bytes = 0;
        }
        self.text_bytes += example.text.len() + 48;
        self.derives.insert(example.text.clone(), derives);
        Ok(derives.when(example.positive))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.parser.bytes()
    }
}
