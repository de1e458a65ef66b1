//! What is said of a block besides its verdict, in lenses, hovers, the preview and the status.

use sag_engine::explain::NearMiss;
use sag_engine::{Answer, Example, Origin, Verdict};

use super::references::line_of;
use super::rivals;
use crate::text::{counted, grouped};
use crate::wording::{self, excerpt};
use crate::workspace::{BlockReport, JobResult, Place, Snapshot};

/// Of outliers and of rarities, each. The example files have them all.
const MAX_LISTED: usize = 5;
const MAX_NEAR_EMITS: usize = 2;

/// Why the selected job's answer may not be the one that was meant, the weightiest reason first.
pub(crate) fn doubts(block: &BlockReport) -> Vec<String> {
    let total = block.job(None).map_or(0, |job| job.total);
    let rarities = block.explanation.rarities.iter().take(MAX_LISTED).map(|rarity| {
        let first = rarity.examples.first().map(|it| format!(": {}", example(it))).unwrap_or_default();
        wording::rarity(rarity, total) + &first
    });
    better_bound(block).into_iter().chain(rivals::doubt(block)).chain(rarities).collect()
}

pub(crate) fn better_bound(block: &BlockReport) -> Option<String> {
    let next = block.explanation.next_bound.as_ref()?;
    Some(format!("bound {} has a better grammar: {}", next.bound, next.difference))
}

/// `all but 3 of 5,001 examples fit %d/%m/%Y`
pub(crate) fn near_miss(block: &BlockReport) -> Option<String> {
    let NearMiss { tolerance, total, answer, .. } = &**block.explanation.near_miss.as_ref()?;
    let format = match answer.emits.len() {
        0 => "one grammar".to_owned(),
        1..=MAX_NEAR_EMITS => answer.emits.join("; "),
        _ => answer.emits[..MAX_NEAR_EMITS].join("; ") + "; …",
    };
    Some(format!("all but {} fit {format}", wording::share(*tolerance, *total)))
}

/// The example that is the likeliest reason for having no grammar: where it is, and then what is wrong.
pub(super) fn culprit(snapshot: &Snapshot, block: &BlockReport) -> Option<String> {
    let fault = block.explanation.faults.iter().find(|fault| fault.blamed)?;
    let place = match &fault.place {
        Place::Source(span) => line_of(snapshot, span),
        Place::Data(path, [start, _]) => format!("{}:{}", path.file_name()?.display(), start.line + 1),
    };
    Some(format!("{place}: {}", fault.message))
}

/// All that there is room for in a page on the job at a position of the block, or on its selected job.
pub(super) fn remarks(snapshot: &Snapshot, block: &BlockReport, position: Option<usize>) -> Vec<String> {
    let job = block.job(position);
    let mut remarks = Vec::new();
    // Only the selected job is explained.
    if position.is_none_or(|position| position == block.selected) {
        remarks.extend(near_miss(block).into_iter().chain(culprit(snapshot, block)).chain(doubts(block)));
    }
    remarks.extend(job.and_then(JobResult::answer).into_iter().flat_map(outliers));
    remarks.extend(job.and_then(reason).into_iter().flat_map(str::lines).map(str::to_owned));
    // Without a grammar, a job's own failure repeats its reason.
    let failures = block.failures.iter().filter(|_| job.is_none_or(|job| job.answer().is_some()));
    remarks.extend(failures.map(|failure| failure.message.clone()));
    remarks
}

fn reason(job: &JobResult) -> Option<&str> {
    match job.outcome.as_ref().map(|outcome| &outcome.verdict) {
        Ok(Verdict::Found(_)) => None,
        Ok(Verdict::None(reason) | Verdict::Unknown(reason)) | Err(reason) => Some(reason),
    }
}

/// One line for each of the largest groups of like outliers.
fn outliers(answer: &Answer) -> Vec<String> {
    let groups = answer.outlier_groups();
    let lines = groups.iter().take(MAX_LISTED).map(|group| {
        let first = example(&group.members[0].example);
        match (group.count, group.identical) {
            (1, _) => format!("outlier: {first}"),
            (count, true) => format!("outliers: {} × {first}", grouped(count)),
            (count, false) => format!("outliers: {} like {first}", grouped(count)),
        }
    });
    let others: usize = groups.iter().skip(MAX_LISTED).map(|group| group.count).sum();
    lines.chain((others > 0).then(|| format!("and {}", counted(others, "more outlier")))).collect()
}

/// `"n/a" (days.txt:17)`, or a whole file by its name.
pub(super) fn example(example: &Example) -> String {
    let name = |path: &std::path::Path| path.file_name().unwrap_or_default().display().to_string();
    match &example.origin {
        Origin::File(path) => name(path),
        Origin::Line(path, line) => format!("{} ({}:{line})", excerpt(&example.text), name(path)),
        _ => excerpt(&example.text),
    }
}
