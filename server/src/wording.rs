//! The sentences that explain an answer, which the command line and the editors share.

use sag_engine::explain::{CommonFault, NearMiss, Objection, Rarity, Reason, Rivals};
use sag_engine::grammar::quoted;
use sag_engine::model::Site;
use sag_engine::{Example, Metagrammar};

use crate::text::{counted, cut, grouped};

/// No more rivals are listed than this.
pub(crate) const MAX_RIVALS: usize = 5;

/// No more characters of an example are quoted than this, and of a declaration.
const MAX_QUOTED: usize = 60;
const MAX_QUOTED_SOURCE: usize = 80;

/// How a medium refers to things.
pub(crate) trait Voice {
    /// A declaration or production.
    fn source(&self, site: Site) -> String;
    /// An example's text and origin.
    fn example(&self, example: &Example) -> String;
}

/// Why a production is kept or left out, without saying which.
pub(crate) fn reason(reason: &Reason, voice: &impl Voice) -> String {
    let Some(first) = reason.objections.first() else { return "nothing needs it".to_owned() };
    if !reason.kept && *first == Objection::Availability(reason.site) {
        return "it is not available: a guard fails, an index is out of reach, or an instance is missing"
            .to_owned();
    }
    // That some production must be there says little once an example or a preference asks for this one.
    let is_told = |it: &&Objection| !reason.kept || *it == first || !matches!(it, Objection::Constraint(_));
    let harms: Vec<String> = reason.objections.iter().filter(is_told).map(|it| harm(it, voice)).collect();
    let mut text = format!("{} it, {}", if reason.kept { "without" } else { "with" }, harms.join(", and "));
    if let Some(replacement) = &reason.replacement {
        let tie = || "it would fit as well, but a tie goes to the earlier".to_owned();
        let outcome = replacement.objection.as_ref().map_or_else(tie, |it| harm(it, voice));
        text += &format!("; in place of {}, {outcome}", voice.source(replacement.site));
    }
    text
}

fn harm(objection: &Objection, voice: &impl Voice) -> String {
    match objection {
        Objection::Example(it) if it.positive => {
            format!("the positive example {} is rejected", voice.example(it))
        }
        Objection::Example(it) => format!("the negative example {} is accepted", voice.example(it)),
        Objection::Constraint(site) => format!("{} fails", voice.source(*site)),
        Objection::Preference(site) => format!("the rank falls through {}", voice.source(*site)),
        Objection::Availability(site) => format!("the guard of {} changes", voice.source(*site)),
        _ => "the answer is spoilt".to_owned(),
    }
}

/// `3 of 5,001 examples`
pub(crate) fn share(count: usize, total: usize) -> String {
    format!("{} of {}", grouped(count), counted(total, "example"))
}

/// `3 of 5,001 examples need it`
pub(crate) fn support(count: usize, total: usize) -> String {
    format!("{} it", needing(count, total))
}

/// `only 1 of 5,001 examples needs YearFirst`
pub(crate) fn rarity(rarity: &Rarity, total: usize) -> String {
    format!("only {} {}", needing(rarity.count, total), rarity.what)
}

fn needing(count: usize, total: usize) -> String {
    format!("{} {}", share(count, total), if count == 1 { "needs" } else { "need" })
}

/// `all but 3 of 5,001 examples fit %d/%m/%Y; rerun with --tolerate 3`
pub(crate) fn near_miss(NearMiss { tolerance, total, answer, .. }: &NearMiss) -> String {
    let what = match answer.emits.first() {
        Some(pattern) if !pattern.is_empty() && !pattern.contains([' ', ';']) => pattern.clone(),
        Some(phrase) => excerpt(phrase),
        None => "one grammar".to_owned(),
    };
    format!("all but {} fit {what}; rerun with --tolerate {tolerance}", share(*tolerance, *total))
}

/// It speaks of the fault's culprit as "this one".
pub(crate) fn common_fault(fault: &CommonFault) -> String {
    let how = if fault.alike { "fail like this one" } else { "have no grammar, such as this one" };
    format!("{} {how}", share(fault.count, fault.total))
}

/// `a, b and 7 more`, for the first of a list of `total`.
pub(crate) fn first_of(shown: Vec<String>, total: usize) -> String {
    match total.saturating_sub(shown.len()) {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more)),
    }
}

/// "2 more" or "at least 2 more", if there are rivals beyond the first `shown`.
pub(crate) fn more_rivals(rivals: &Rivals, shown: usize) -> Option<String> {
    let more = rivals.found.len().saturating_sub(shown);
    (more > 0).then(|| format!("{}{more} more", if rivals.complete { "" } else { "at least " }))
}

/// For rivals without a question.
pub(crate) fn no_question(rivals: &Rivals) -> String {
    format!("none of the {} texts tried tells them apart, though another might", rivals.texts_tried)
}

/// The start of a declaration or production on one line, without a production's `?`.
pub(crate) fn source_text(metagrammar: &Metagrammar, site: Site) -> String {
    let span = metagrammar.span(site);
    let text = metagrammar.source(&span.file).map_or("", |source| &source.text()[span.range]);
    let lines: Vec<&str> =
        text.trim_start_matches('?').lines().map(str::trim).take(MAX_QUOTED_SOURCE).collect();
    let text = lines.join(" ");
    let (start, ellipsis) = cut(&text, MAX_QUOTED_SOURCE);
    format!("{start}{ellipsis}")
}

/// The start of a text as a `.sag` string.
pub(crate) fn excerpt(text: &str) -> String {
    let (start, ellipsis) = cut(text, MAX_QUOTED);
    quoted(start) + ellipsis
}

/// The entry of an `examples` block that gives this text.
pub(crate) fn entry(text: &str, positive: bool) -> String {
    format!("{} {}.", if positive { "positive" } else { "negative" }, quoted(text))
}
