//! What a records view says around its table.

use sag_engine::read::{Description, Doubt};

use crate::records::remarks::{aside, sums_up, uneven};
use crate::text::{counted, grouped, visible};
use crate::wording::{excerpt, first_of};

const MAX_LISTED: usize = 5;

pub(crate) struct Remark {
    /// Whether values may be other than expected.
    pub(crate) is_warning: bool,
    pub(crate) message: String,
    /// The first line that it is about, from 1.
    pub(crate) line: Option<usize>,
}

pub(crate) fn title(description: &Description) -> String {
    let Description { layout, records, fields, .. } = description;
    visible(&format!("{layout}: {}, {}", counted(*records, "record"), counted(fields.len(), "field")))
}

/// What is to be said of the whole file, warnings first. `totals` is the line of a row of them.
pub(crate) fn remarks(description: &Description, totals: Option<usize>) -> Vec<Remark> {
    let remark = |is_warning, message: &str, line| Remark { is_warning, message: visible(message), line };
    let warnings = description.warnings.iter().map(|warning| remark(true, warning, None));
    let uneven = description.uneven.iter().map(|it| remark(true, &uneven(it), it.lines.first().copied()));
    let set_aside =
        description.set_aside.iter().map(|it| remark(false, &aside(it), it.lines.first().map(|run| run.0)));
    let totals = totals.map(|line| remark(false, &sums_up(line), Some(line)));
    warnings.chain(uneven).chain(set_aside).chain(totals).collect()
}

pub(crate) fn question(doubt: &Doubt) -> String {
    visible(&format!("What is {} on line {}?", excerpt(&doubt.text), grouped(doubt.line)))
}

/// What must be said when a reading is saved with doubts left in it.
pub(crate) fn open_doubts(description: &Description) -> Option<String> {
    let fields =
        description.fields.iter().filter(|field| field.doubt.is_some()).map(|it| format!("`{}`", it.name));
    let subjects: Vec<String> =
        description.doubt.iter().map(|_| "the layout".to_owned()).chain(fields).collect();
    let listed = first_of(subjects.iter().take(MAX_LISTED).cloned().collect(), subjects.len());
    (!subjects.is_empty()).then(|| format!("Still in doubt, and read as shown: {listed}"))
}
