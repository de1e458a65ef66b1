//! Why each production is kept or left out, and how many examples need it.

use indexmap::IndexMap;
use sag_engine::model::Site;

use super::Page;
use crate::inquiry::Grounds;
use crate::wording;

/// A production as written, its instance, and the value of its comprehension's variable.
type Production<'a> = (Site, &'a str, Option<i64>);

impl Page<'_> {
    pub(super) fn grounds(&self, grounds: &Grounds) {
        let total = self.finished.input.total();
        // With one example, the reasons say all that a count would.
        let support = grounds.support.iter().filter(|_| total > 1);
        let mut counts: IndexMap<Production, usize> =
            support.map(|it| ((it.site, it.instance.as_str(), it.element), it.count)).collect();
        let show_count = |count| self.remark(&format!("  {}", wording::support(count, total)));
        for reason in &grounds.reasons {
            let production = (reason.site, reason.instance.as_str(), reason.element);
            self.production(if reason.kept { "kept" } else { "left out" }, production);
            self.remark(&format!("  {}", wording::reason(reason, &self.places)));
            counts.shift_remove(&production).into_iter().for_each(show_count);
        }
        // Only the first few instances of a production have a reason.
        for (production, count) in counts {
            self.production("kept", production);
            show_count(count);
        }
    }

    fn production(&self, fate: &str, (site, instance, element): Production) {
        let text = wording::source_text(&self.places.loaded.metagrammar, site);
        let element = element.map(|it| format!(" (for {it})")).unwrap_or_default();
        self.remark(&format!("{fate}: {instance} -> {text}{element}"));
    }
}
