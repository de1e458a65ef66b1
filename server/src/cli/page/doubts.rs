//! What speaks against an answer: a better grammar at a higher bound, rare needs, and rivals.

use sag_engine::explain::{NextBound, Rarity, Rivals};
use sag_engine::grammar::quoted;

use super::{Occasion, Page};
use crate::cli::finished::Insight;
use crate::cli::terminal::UNSURE;
use crate::text::grouped;
use crate::wording::{self, MAX_RIVALS, Voice};

/// JSON has them all.
const MAX_RARITIES: usize = 5;
const MAX_RARE_EXAMPLES: usize = 3;

impl Page<'_> {
    pub(super) fn doubts(&self, insight: &Insight) {
        let Some(contenders) = &insight.contenders else { return };
        if let Some(NextBound { bound, difference, .. }) = &contenders.next_bound {
            let advice = format!("{difference}; rerun with --bound {bound}, or write `bound {bound}.`");
            self.titled(UNSURE, &format!("better at bound {bound}"), &advice);
        }
        insight.rarities.iter().take(MAX_RARITIES).for_each(|rarity| self.rarity(rarity));
        if let Some(hidden @ 1..) = insight.rarities.len().checked_sub(MAX_RARITIES) {
            self.titled(UNSURE, "rare", &format!("{} more; --explain --json gives all", grouped(hidden)));
        }
        let Rivals { found, complete, .. } = &contenders.rivals;
        match (found.is_empty(), complete, self.occasion) {
            (false, ..) => self.rivals(&contenders.rivals),
            (true, true, Occasion::Verdict) => {}
            (true, true, Occasion::Explanation) => self.remark("no other grammar fits as well"),
            (true, true, Occasion::Interview) => self.remark("settled: no other grammar fits as well"),
            (true, false, Occasion::Verdict) => {
                return self.remark("the search for rivals was cut short; --explain gives it longer");
            }
            (true, false, Occasion::Explanation) => {
                self.remark("the search for rivals ran out of time or room")
            }
            (true, false, Occasion::Interview) => self.remark("not settled: time ran out"),
        }
        if contenders.bound_cut_short {
            let advice = if self.occasion == Occasion::Verdict { "--explain" } else { "--timeout" };
            self.remark(&format!("the search at the next bound was cut short; {advice} gives it longer"));
        }
    }

    fn rarity(&self, rarity: &Rarity) {
        let shown = rarity.examples.iter().take(MAX_RARE_EXAMPLES).map(|it| self.places.example(it));
        let examples = wording::first_of(shown.collect(), rarity.examples.len());
        self.titled(
            UNSURE,
            "rare",
            &format!("{}: {examples}", wording::rarity(rarity, self.finished.input.total())),
        );
    }

    fn rivals(&self, rivals: &Rivals) {
        let differences = rivals.found.iter().take(MAX_RIVALS).map(|rival| rival.difference.clone());
        for difference in differences.chain(wording::more_rivals(rivals, MAX_RIVALS)) {
            self.titled(UNSURE, "also fits", &difference);
        }
        match &rivals.question {
            Some(question) => self.remark(&format!("question: is {} valid?", quoted(&question.text))),
            None => self.remark(&wording::no_question(rivals)),
        }
    }
}
