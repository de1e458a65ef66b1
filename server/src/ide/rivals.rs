//! Rivals and questions in lenses, and the edit that answers a question.

use sag_engine::explain::Question;
use sag_engine::grammar::quoted;
use sag_syntax::{TextRange, TextSize};

use super::edit::Edit;
use super::lenses::Action;
use crate::line_breaks::BREAKS;
use crate::text::{inert, shortened};
use crate::wording;
use crate::workspace::BlockReport;

const MAX_TITLE_CHARACTERS: usize = 70;

/// What is said of rivals beside the answer.
pub(super) fn doubt(block: &BlockReport) -> Option<String> {
    let rivals = block.explanation.rivals.as_ref()?;
    let Some(rival) = rivals.found.first() else {
        return (!rivals.complete).then(|| "rivals not ruled out".to_owned());
    };
    let more = wording::more_rivals(rivals, 1).map(|more| format!(" (and {more})")).unwrap_or_default();
    Some(format!("also fits: {}{more}", shortened(&rival.difference, MAX_TITLE_CHARACTERS)))
}

/// The question to put for a block. One with `each` has none, since a reply would bind all of its files.
pub(crate) fn question(block: &BlockReport) -> Option<&Question> {
    block.run.as_ref().filter(|run| !run.per_file)?;
    block.explanation.rivals.as_ref()?.question.as_ref()
}

pub(super) fn question_lenses(block: &BlockReport) -> Vec<(String, Action)> {
    if let Some(question) = question(block) {
        let text = inert(&shortened(&quoted(&question.text), MAX_TITLE_CHARACTERS));
        let replies = [("yes", true), ("no", false)]
            .map(|(title, valid)| (title.to_owned(), Action::Reply(Some(valid))));
        return [(format!("Is {text} valid?"), Action::Reply(None))].into_iter().chain(replies).collect();
    }
    let rivals = block.explanation.rivals.iter().filter(|it| it.question.is_none() && !it.found.is_empty());
    rivals.map(|rivals| (wording::no_question(rivals), Action::Preview)).collect()
}

/// Adds `entry` at the end of the block that `range` covers in `document`.
pub(crate) fn addition(document: &str, range: TextRange, entry: &str) -> Option<Edit> {
    let start = usize::from(range.start());
    let brace = start + document[range].rfind('}')?;
    let line_start = document[..brace].rfind(BREAKS).map_or(0, |end| end + 1);
    let (before, own_line) = document[..brace].split_at(line_start);
    if !own_line.trim().is_empty() {
        let gap = if own_line.ends_with([' ', '\t']) { "" } else { " " };
        return Some(Edit::insert(TextSize::new(brace as u32), format!("{gap}{entry} ")));
    }
    let mut lines = before[start..].split(BREAKS).skip(1).filter(|line| !line.trim().is_empty());
    let indent = lines
        .next()
        .map_or(format!("{own_line}  "), |line| line[..line.len() - line.trim_start().len()].to_owned());
    let line_end = if before.ends_with("\r\n") { "\r\n" } else { &before[before.len() - 1..] };
    Some(Edit::insert(TextSize::new(line_start as u32), format!("{indent}{entry}{line_end}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::edit::apply;

    fn check(before: &str, after: &str) {
        let range = TextRange::up_to(TextSize::of(before));
        assert_eq!(apply(before, &[addition(before, range, "NEW").unwrap()]), after);
    }

    #[test]
    fn an_addition_follows_the_layout_of_its_block() {
        check("examples {}", "examples { NEW }");
        check("examples { positive \"}\" }.", "examples { positive \"}\" NEW }.");
        check("examples {\n}", "examples {\n  NEW\n}");
        check(
            "examples {\r\n\r\n\tpositive \"b\". // c\r\n}",
            "examples {\r\n\r\n\tpositive \"b\". // c\r\n\tNEW\r\n}",
        );
    }
}
