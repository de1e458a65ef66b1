//! Edits that add and remove declarations as a person would: on lines of their own, with the file's line
//! ends, and with comments left beside what they are about.

use sag_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::edit::Edit;
use super::tree::{backwards, token_before};
use crate::line_breaks::{BREAKS, leading_break, line_end};
use crate::workspace::File;

const BLANKS: [char; 2] = [' ', '\t'];

/// Puts `lines` below a declaration, after a blank line if the declaration has several.
pub(super) fn insert_below(file: &File, declaration: &SyntaxNode, lines: &str) -> Edit {
    let (range, end) = (declaration.text_range(), line_end(file.text()));
    let rest = file.text()[range.end().into()..].split(BREAKS).next().unwrap_or_default();
    let remark = if rest.trim_start().starts_with("//") { rest } else { "" };
    let gap = end.repeat(if file.text()[range].contains(BREAKS) { 2 } else { 1 });
    Edit::insert(range.end() + TextSize::of(remark), gap + lines)
}

/// Puts a line and a blank one above a declaration and its doc comment.
pub(super) fn insert_above(file: &File, declaration: &SyntaxNode, line: &str) -> Edit {
    let start = documented_start(file, declaration.text_range().start());
    Edit::insert(start, line.to_owned() + &line_end(file.text()).repeat(2))
}

/// Puts lines at the end of the file, after a blank one.
pub(super) fn append(file: &File, lines: &[&str]) -> Edit {
    let (text, end) = (file.text(), line_end(file.text()));
    let missing = 2_usize.saturating_sub(text[text.trim_end().len()..].matches(end).count());
    Edit::insert(TextSize::of(text), end.repeat(missing) + &lines.join(end) + end)
}

/// Deletes a range with its doc comment and the whitespace that would be left over.
pub(super) fn removal(file: &File, range: TextRange) -> Edit {
    let text = file.text();
    let before = &text[..documented_start(file, range.start()).into()];
    let after = &text[range.end().into()..];
    let (tight_before, tight_after) = (before.trim_end_matches(BLANKS), after.trim_start_matches(BLANKS));
    let starts_line = tight_before.is_empty() || tight_before.ends_with(BREAKS);
    let ends_line = tight_after.is_empty() || tight_after.starts_with(BREAKS);
    let (before, after) = if starts_line && ends_line {
        without_blank_line(tight_before, &tight_after[leading_break(tight_after).map_or(0, str::len)..])
    } else if ends_line {
        (tight_before, after)
    } else if tight_after.starts_with('.') && !ends_in_comment(file, before.trim_end()) {
        (before.trim_end(), tight_after)
    } else {
        (before, tight_after)
    };
    Edit::replace(TextRange::new(TextSize::of(before), TextSize::of(text) - TextSize::of(after)), "")
}

/// Drops a blank line where two would meet, or where one would start or end the file.
fn without_blank_line<'a>(before: &'a str, after: &'a str) -> (&'a str, &'a str) {
    let end = line_end(before);
    let shorter = before.strip_suffix(end).filter(|rest| rest.ends_with(end));
    match (shorter, leading_break(after)) {
        (Some(shorter), next) if next.is_some() || after.is_empty() => (shorter, after),
        (_, Some(next)) if before.is_empty() => (before, &after[next.len()..]),
        _ => (before, after),
    }
}

fn ends_in_comment(file: &File, prefix: &str) -> bool {
    token_before(&file.parse().syntax(), TextSize::of(prefix)).is_some_and(|token| token.kind().is_trivia())
}

/// Where the doc comment starts that leads up to `start`.
fn documented_start(file: &File, start: TextSize) -> TextSize {
    backwards(token_before(&file.parse().syntax(), start))
        .filter(|token| token.kind() != SyntaxKind::Whitespace)
        .take_while(|token| token.kind() == SyntaxKind::DocComment)
        .last()
        .map_or(start, |comment| comment.text_range().start())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::edit::apply;
    use crate::ide::fixture::Fixture;

    fn removed(fixture: &str) -> String {
        let fixture = Fixture::new(fixture);
        let file = fixture.snapshot().file(&fixture.file).unwrap();
        apply(file.text(), &[removal(&file, fixture.range)])
    }

    #[test]
    fn a_removal_leaves_no_gap() {
        for (before, after) in [
            ("A -> B.\n/// Doc.\n$0B -> C.$0\nC -> A.\n", "A -> B.\nC -> A.\n"),
            ("A -> B.\r\n\r\n$0B -> C.$0\r\n\r\nC -> A.", "A -> B.\r\n\r\nC -> A."),
            ("$0A -> B.$0\n\nB -> C.\n", "B -> C.\n"),
            ("A -> B.\n\n$0B -> C.$0\n", "A -> B.\n"),
            ("A -> B. $0B -> C.$0\n", "A -> B.\n"),
            ("A -> ? B $0? C$0 ? D.", "A -> ? B ? D."),
            ("A ->\n  ? B\n  $0? C$0.", "A ->\n  ? B."),
            ("A ->\n  ? B // Kept.\n  $0? C$0.", "A ->\n  ? B // Kept.\n  ."),
        ] {
            assert_eq!(removed(before), after);
        }
    }
}
