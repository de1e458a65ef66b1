//! The part of a hover that says why a production is kept or left out.

use sag_engine::explain::Reason;
use sag_engine::model::{Production, Site};
use sag_engine::{Example, Metagrammar, Origin};

use crate::ide::markup::{code, literal};
use crate::wording::{self, Voice};

/// One sentence on a production, or a list with one for each instance.
pub(super) fn prose(reasons: &[Reason], metagrammar: &Metagrammar, production: &Production) -> String {
    let reasons: Vec<&Reason> = reasons.iter().filter(|reason| reason.site == production.site).collect();
    let line = |reason: &&Reason| {
        let text = wording::reason(reason, &Hover(metagrammar));
        if reason.element.is_none() && !reason.instance.contains('{') {
            return format!("{}{}.", text[..1].to_uppercase(), &text[1..]);
        }
        let fate = if reason.kept { "Kept" } else { "Left out" };
        format!(
            "- {fate} in {}: {text}.",
            instance(metagrammar, production, &reason.instance, reason.element)
        )
    };
    reasons.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// An instance, with the value of the production's `for` if it has one.
pub(super) fn instance(
    metagrammar: &Metagrammar,
    production: &Production,
    name: &str,
    element: Option<i64>,
) -> String {
    let value = production.comprehension.as_ref().zip(element).map(|(clause, value)| {
        format!(" for {}", literal(&metagrammar.program().value_name(clause.variable, value)))
    });
    code(name) + &value.unwrap_or_default()
}

struct Hover<'a>(&'a Metagrammar);

impl Voice for Hover<'_> {
    fn source(&self, site: Site) -> String {
        code(&wording::source_text(self.0, site))
    }

    fn example(&self, example: &Example) -> String {
        let name = |path: &std::path::Path| code(&path.file_name().unwrap_or_default().to_string_lossy());
        let text = code(&wording::excerpt(&example.text));
        match &example.origin {
            Origin::File(path) => name(path),
            Origin::Line(path, line) => format!("{text} (line {line} of {})", name(path)),
            _ => text,
        }
    }
}
