//! Turns examples into what they demand of a solution, parsing each text once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ground::Ground;
use crate::logic::{Formula, Lit};
use crate::parse::{Parser, Provenance, Reading};
use crate::{Budget, Error, Example, Stats};

/// The remembered texts are kept alive, so there is a limit to them.
const MAX_REMEMBERED_BYTES: usize = 16 << 20;

/// What remembering a text takes beside its characters: the entry, and the counts of its `Arc`.
const ENTRY_BYTES: usize = size_of::<(Arc<str>, Provenance)>() + 2 * size_of::<usize>();

/// The beginning of a text of no more bytes than this says too little to be worth a round of solving.
const SHORT: usize = 1_000;

pub(crate) fn is_short(example: &Example) -> bool {
    example.text.len() <= SHORT
}

#[derive(Debug)]
pub(crate) struct Evidence {
    parser: Parser,
    derives: FxHashMap<Arc<str>, Provenance>,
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
    ) -> Result<Provenance, Error> {
        self.demand_within(example, formula, &mut { usize::MAX }, budget, stats)
    }

    /// The same, as far as an `allowance` of work can tell. A short text that is begun is read to its end.
    pub(super) fn demand_within(
        &mut self,
        example: &Example,
        formula: &mut Formula,
        allowance: &mut usize,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Provenance, Error> {
        let derives = match self.derives.get(&example.text) {
            Some(&known) => known,
            None => {
                budget.check()?;
                let granted = if *allowance > 0 && is_short(example) { usize::MAX } else { *allowance };
                let mut left = granted;
                let derives = self.parser.derives(&example.text, formula, &mut left, budget)?;
                *allowance = allowance.saturating_sub(granted - left);
                if derives.whole {
                    stats.examples_parsed += 1;
                    self.remember(&example.text, derives);
                }
                derives
            }
        };
        // The beginning of a negative example rules nothing out.
        let says_nothing = !example.positive && !derives.whole;
        let condition = if says_nothing { Lit::TRUE } else { derives.condition.when(example.positive) };
        Ok(Provenance { condition, ..derives })
    }

    /// Whether it has been parsed to its end.
    pub(super) fn knows(&self, example: &Example) -> bool {
        self.derives.contains_key(&example.text)
    }

    /// What the known steps say of the grammars that get past all of `text`.
    pub(super) fn begins_with(
        &mut self,
        text: &str,
        formula: &mut Formula,
        budget: &Budget,
    ) -> Result<Lit, Error> {
        self.parser.begins_with(text, formula, budget)
    }

    fn remember(&mut self, text: &Arc<str>, derives: Provenance) {
        if self.text_bytes > MAX_REMEMBERED_BYTES {
            self.derives.clear();
            self.text_bytes = 0;
        }
        self.text_bytes += text.len() + ENTRY_BYTES;
        self.derives.insert(text.clone(), derives);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.parser.bytes()
    }
}
