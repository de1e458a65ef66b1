//! Turns examples into what they demand of a solution, parsing each text once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ground::Ground;
use crate::logic::{Formula, Lit};
use crate::parse::{Parser, Provenance, Reading};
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
        Ok(self.demand_within(example, formula, &mut { usize::MAX }, budget, stats)?.condition)
    }

    /// The same, as far as `allowance` parser steps can tell.
    pub(super) fn demand_within(
        &mut self,
        example: &Example,
        formula: &mut Formula,
        allowance: &mut usize,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Provenance, Error> {
        if let Some(derives) = self.derives.get(&example.text) {
            return Ok(Provenance { condition: derives.when(example.positive), whole: true });
        }
        budget.check()?;
        let Provenance { condition, whole } =
            self.parser.derives(&example.text, formula, allowance, budget)?;
        if !whole {
            // The beginning of a negative example rules nothing out.
            return Ok(Provenance { condition: if example.positive { condition } else { Lit::TRUE }, whole });
        }
        stats.examples_parsed += 1;
        if self.text_bytes > MAX_REMEMBERED_BYTES {
            self.derives.clear();
            self.text_bytes = 0;
        }
        self.text_bytes += example.text.len() + 48;
        self.derives.insert(example.text.clone(), condition);
        Ok(Provenance { condition: condition.when(example.positive), whole })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.parser.bytes()
    }
}
