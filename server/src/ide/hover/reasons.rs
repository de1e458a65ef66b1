//! The part of a hover that says why a production is kept or left out.

use sag_engine::explain::Reason;
use sag_engine::model::Site;
use sag_engine::{Example, Metagrammar, Origin};

use crate::ide::markup::code;
use crate::wording::{self, Voice};

/// One sentence on the production at `site`, or a list with one for each instance.
pub(super) fn prose(reasons: &[Reason], metagrammar: &Metagrammar, site: Site) -> String {
    let reasons: Vec<&Reason> = reasons.iter().filter(|reason| reason.site == site).collect();
    let line = |reason: &&Reason| {
        let text = wording::reason(reason, &Hover(metagrammar));
        if reason.element.is_none() && !reason.instance.contains('{') {
            return format!("{}{}.", text[..1].to_uppercase(), &text[1..]);
        }
        let fate = if reason.kept { "Kept" } else { "Left out" };
        let element = reason.element.map(|element| format!(" for {element}")).unwrap_or_default();
        format!("- {fate} in {}{element}: {text}.", code(&reason.instance))
    };
    reasons.iter().map(line).collect::<Vec<_>>().join("\n")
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
