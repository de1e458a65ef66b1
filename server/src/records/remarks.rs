//! What a person must be told about a reading, one line each.

use sag_engine::read::{Aside, Description, Doubt, Field, Summary, Uneven};

use crate::text::{counted, grouped, shell_word, shortened};
use crate::wording::{excerpt, first_of};

/// A remark lists so many lines or outliers, and so many characters of a reading.
const MAX_LISTED: usize = 5;
const MAX_RESULT: usize = 70;

pub(crate) enum Remark {
    /// Values may be other than expected.
    Warning(String),
    Note(String),
}

pub(crate) fn of(description: &Description, summary: Summary) -> Vec<Remark> {
    let mut notes: Vec<String> = description.set_aside.iter().map(aside).collect();
    notes.extend(summary.totals.map(sums_up));
    notes.extend((description.records == 0).then(|| "there are no records".to_owned()));
    let mut warnings = description.warnings.clone();
    warnings.extend(description.uneven.iter().map(uneven));
    warnings.extend(description.doubt.iter().map(|it| doubt("the layout", "layout", it)));
    for field in &description.fields {
        warnings.extend(field.warnings.iter().map(|warning| format!("`{}`: {warning}", field.name)));
        warnings.extend((field.outlier_count > 0).then(|| outliers(field)));
        warnings.extend(field.doubt.iter().map(|it| doubt(&format!("`{}`", field.name), &field.name, it)));
    }
    notes.into_iter().map(Remark::Note).chain(warnings.into_iter().map(Remark::Warning)).collect()
}

/// `line 3` or `lines 1-2, 7 and 4 more`, from the first runs of `count` lines.
fn lines(runs: impl Iterator<Item = (usize, usize)>, count: usize) -> String {
    let runs: Vec<_> = runs.take(MAX_LISTED).collect();
    let unlisted = count.saturating_sub(runs.iter().map(|(first, last)| last - first + 1).sum());
    let written = runs
        .iter()
        .map(|&(first, last)| if first == last { first.to_string() } else { format!("{first}-{last}") });
    format!(
        "{} {}",
        if count == 1 { "line" } else { "lines" },
        first_of(written.collect(), runs.len() + unlisted)
    )
}

pub(crate) fn aside(Aside { reason, count, lines: runs, text, .. }: &Aside) -> String {
    format!("{} set aside ({reason}): {}", lines(runs.iter().copied(), *count), excerpt(text))
}

pub(crate) fn sums_up(line: usize) -> String {
    format!("line {line} sums up the lines above it, and is kept as a record")
}

pub(crate) fn uneven(Uneven { cells, usual, count, lines: first, .. }: &Uneven) -> String {
    let (lines, verb) =
        (lines(first.iter().map(|&line| (line, line)), *count), if *count == 1 { "has" } else { "have" });
    format!("{lines} {verb} {} instead of {usual}", counted(*cells, "cell"))
}

fn outliers(field: &Field) -> String {
    let listed = &field.outliers[..field.outliers.len().min(MAX_LISTED)];
    let each = listed.iter().map(|it| match it.count {
        1 => format!("{} on line {}", excerpt(&it.text), it.line),
        count => format!("{} × {} from line {}", grouped(count), excerpt(&it.text), it.line),
    });
    let unlisted = field.outlier_count.saturating_sub(listed.iter().map(|it| it.count).sum());
    let what =
        if field.outlier_count == 1 { "is no {kind} and keeps its" } else { "are no {kind} and keep their" };
    let (cells, what) =
        (counted(field.outlier_count, "cell"), what.replace("{kind}", &field.kind.to_string()));
    format!("`{}`: {cells} {what} text: {}", field.name, first_of(each.collect(), listed.len() + unlisted))
}

fn doubt(subject: &str, name: &str, Doubt { line, text, readings, .. }: &Doubt) -> String {
    let mut each = readings.iter().map(|reading| {
        let choice = shell_word(format!("{name}={}", reading.choice));
        format!("{} (--choose {choice})", shortened(&reading.result, MAX_RESULT))
    });
    let (used, others) = (each.next().unwrap_or_default(), each.collect::<Vec<_>>().join(" or "));
    format!(
        "{subject} is ambiguous: {} on line {line} is read as {used}, but could be {others}",
        excerpt(text)
    )
}
