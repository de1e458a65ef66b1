//! The edit that settles a doubt of a reading.

use sag_engine::grammar::quoted;
use sag_syntax::ast::{self, AstNode};

use super::edit::Edit;
use super::layout::{insert_above, insert_below};
use crate::workspace::File;

pub(crate) fn declaration(subject: &str, reading: &str) -> String {
    format!("choose {} = {}.", quoted(subject), quoted(reading))
}

/// It takes the place of an earlier choice for the subject, or else goes below the others, or above the blocks.
pub(crate) fn choose(file: &File, subject: &str, reading: &str) -> Option<Edit> {
    let (tree, line) = (file.parse().syntax(), declaration(subject, reading));
    let choices: Vec<ast::Choose> = tree.children().filter_map(ast::Choose::cast).collect();
    let earlier = choices.iter().find(|it| it.sides().is_some_and(|(own, _)| own == subject));
    Some(match (earlier, choices.last()) {
        (Some(earlier), _) => Edit::replace(earlier.syntax().text_range(), line),
        (None, Some(last)) => insert_below(file, last.syntax(), &line),
        (None, None) => insert_above(file, tree.children().find_map(ast::Examples::cast)?.syntax(), &line),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::edit::apply;
    use crate::ide::fixture::Fixture;

    #[test]
    fn a_choice_joins_the_others_or_replaces_its_own() {
        for (before, after) in [
            ("import Table.\n\nexamples {}", "import Table.\n\nchoose \"a\" = \"New\".\n\nexamples {}"),
            ("choose \"b\" = \"B\". // Why.\n", "choose \"b\" = \"B\". // Why.\nchoose \"a\" = \"New\".\n"),
            (
                "choose \"a\" = \"Old\"\nchoose \"b\" = \"B\".",
                "choose \"a\" = \"New\".\nchoose \"b\" = \"B\".",
            ),
        ] {
            let fixture = Fixture::new(before);
            let file = fixture.snapshot().file(&fixture.file).unwrap();
            assert_eq!(apply(file.text(), &[choose(&file, "a", "New").unwrap()]), after);
        }
    }
}
