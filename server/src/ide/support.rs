//! How many examples need a production that the answer keeps.

use rustc_hash::FxHashMap;
use sag_engine::explain::Support;
use sag_engine::model::Site;

use crate::text::{counted, grouped};
use crate::workspace::BlockReport;

/// With fewer examples the counts would only clutter the source.
const MIN_EXAMPLES_INLINE: usize = 10;

/// The support in the selected job of a block.
pub(super) struct Needs<'a> {
    total: usize,
    by_site: FxHashMap<Site, Vec<&'a Support>>,
}

impl<'a> Needs<'a> {
    pub(super) fn new(block: &'a BlockReport) -> Needs<'a> {
        let mut by_site: FxHashMap<Site, Vec<&Support>> = FxHashMap::default();
        block.explanation.support.iter().for_each(|it| by_site.entry(it.site).or_default().push(it));
        Needs { total: block.job(None).map_or(0, |job| job.total), by_site }
    }

    /// One for each instance that keeps the production.
    pub(super) fn of(&self, site: Site) -> &[&'a Support] {
        self.by_site.get(&site).map_or(&[], Vec::as_slice)
    }

    /// `3`, or `3–4,997` if the instances differ.
    fn counts(&self, site: Site) -> Option<String> {
        let counts = || self.of(site).iter().map(|it| it.count);
        let (fewest, most) = (counts().min()?, counts().max()?);
        Some(if fewest == most { grouped(most) } else { format!("{}–{}", grouped(fewest), grouped(most)) })
    }

    /// What follows the `✓`.
    pub(super) fn hint(&self, site: Site) -> Option<String> {
        match self.of(site).iter().filter_map(|it| it.rare.as_ref()).map(|rare| rare.count).min() {
            Some(count) => Some(format!("⚠ kept for only {}", grouped(count))),
            None => self
                .counts(site)
                .filter(|_| self.total >= MIN_EXAMPLES_INLINE)
                .map(|it| format!("needed by {it}")),
        }
    }

    /// `Needed by 3 of 5,000 examples`. Of a single example, the reason says as much.
    pub(super) fn sentence(&self, site: Site) -> Option<String> {
        let counts = self.counts(site).filter(|_| self.total > 1)?;
        Some(format!("Needed by {counts} of {}", counted(self.total, "example")))
    }
}
