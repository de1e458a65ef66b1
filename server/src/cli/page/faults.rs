//! The examples that do not fit: outliers, a near miss, a common fault and conflicts.

use sag_engine::explain::{Conflict, Culprit, NearMiss};
use sag_engine::{Answer, Outlier, OutlierGroup};

use super::{Occasion, Page};
use crate::cli::terminal::{self, BAD, Stream, UNSURE};
use crate::inquiry::{Causes, is_dirt};
use crate::text::{counted, grouped};
use crate::wording;

/// JSON has all outliers, and all constraints of a conflict.
const MAX_GROUPS: usize = 5;
const MAX_GROUPS_EXPLAINED: usize = 50;
const MAX_FURTHER_PLACES: usize = 3;
const MAX_CONSTRAINTS: usize = 20;

impl Page<'_> {
    pub(super) fn near_miss(&self, near_miss: &NearMiss) {
        // The heading has the first.
        if let emits @ [_, _, ..] = &near_miss.answer.emits[..] {
            emits.iter().for_each(|emit| self.remark(&format!("would emit: {emit}")));
        }
        if is_dirt(near_miss) {
            self.outliers(&near_miss.answer);
        }
    }

    pub(in crate::cli) fn outliers(&self, answer: &Answer) {
        let (count, groups) = (answer.outlier_count(), answer.outlier_groups());
        if count == 0 {
            return;
        }
        self.titled(UNSURE, "outliers", &wording::share(count, self.finished.input.total()));
        let limit = if self.occasion == Occasion::Explanation { MAX_GROUPS_EXPLAINED } else { MAX_GROUPS };
        groups.iter().take(limit).for_each(|group| self.outlier_group(group));
        if let hidden @ 1.. = groups.iter().skip(limit).map(|group| group.count).sum() {
            self.remark(&format!("  and {} more; --json gives all", grouped(hidden)));
        }
    }

    fn outlier_group(&self, OutlierGroup { members, count, identical, .. }: &OutlierGroup) {
        let culprit = Culprit::from(members[0]);
        let lead = match (count, identical) {
            (1, _) => side(&culprit).to_owned(),
            (_, true) => format!("{} ×", grouped(*count)),
            (_, false) => format!("{} like", grouped(*count)),
        };
        self.culprit(&culprit, &lead, true);
        let place = |Outlier { example, .. }: &&Outlier| match self.places.origin(example)? {
            (file, Some(line)) => Some(format!("{file}:{line}")),
            (file, None) => Some(file),
        };
        let further: Vec<_> = members[1..].iter().filter_map(place).take(MAX_FURTHER_PLACES).collect();
        if !further.is_empty() {
            self.remark(&format!("    also at {}", wording::first_of(further, members.len() - 1)));
        }
    }

    pub(super) fn causes(&self, causes: &Causes) {
        if let Some(fault) = &causes.common_fault {
            self.line(&Stream::Out.paint(BAD, wording::common_fault(fault)));
            return self.culprit(&fault.culprit, side(&fault.culprit), true);
        }
        if causes.timed_out {
            terminal::note("time ran out before the examples at fault were found");
        }
        // One without examples is left to the `unsatisfiable` diagnostic.
        causes
            .conflicts
            .iter()
            .filter(|it| !it.culprits.is_empty())
            .for_each(|conflict| self.conflict(conflict));
    }

    fn conflict(&self, Conflict { culprits, constraints, minimal, .. }: &Conflict) {
        let mut members = counted(culprits.len(), "example");
        if !constraints.is_empty() {
            members += &format!(" and {}", counted(constraints.len(), "constraint"));
        }
        self.titled(BAD, "conflict", &(members + if *minimal { "" } else { "; fewer might do" }));
        for (position, culprit) in culprits.iter().enumerate() {
            self.culprit(culprit, side(culprit), position + 1 == culprits.len());
        }
        let metagrammar = &self.places.loaded.metagrammar;
        for &site in constraints.iter().take(MAX_CONSTRAINTS) {
            let (file, line) = self.places.line_of(&metagrammar.span(site));
            self.remark(&format!("  {file}:{line}: {}", wording::source_text(metagrammar, site)));
        }
        if let Some(hidden @ 1..) = constraints.len().checked_sub(MAX_CONSTRAINTS) {
            self.remark(&format!("  and {}", counted(hidden, "more constraint")));
        }
    }

    fn culprit(&self, culprit: &Culprit, lead: &str, is_blamed: bool) {
        let (quote, column) = self.places.quote(culprit, lead);
        self.remark(&format!("  {quote}"));
        if let Some(column) = column {
            self.line(&format!("  {:column$}{}", "", Stream::Out.paint(BAD, "^")));
        }
        if is_blamed {
            self.remark(&format!("    {}", culprit.message));
        }
    }
}

fn side(culprit: &Culprit) -> &'static str {
    if culprit.example.positive { "positive" } else { "negative" }
}
