//! Formatting as small edits, so that cursors, marks and folds stay where they are.

use sag_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::edit::Edit;
use super::tree::tokens;
use crate::workspace::File;

/// The edits that format the declarations which `range` touches.
pub(crate) fn format_range(file: &File, range: TextRange) -> Vec<Edit> {
    let declarations = file.parse().syntax().children().map(|node| node.text_range());
    let range = declarations.filter(|it| it.intersect(range).is_some()).fold(range, TextRange::cover);
    format(file).into_iter().filter(|edit| edit.range.intersect(range).is_some()).collect()
}

/// The formatter keeps the tokens in order and only adds or drops dots, so pairing them needs no general
/// diff. Whatever lies between two pairs is replaced, which makes any pairing correct.
pub(crate) fn format(file: &File) -> Vec<Edit> {
    let (old, new) = (file.text(), sag_syntax::format(file.text()));
    if old == new {
        return Vec::new();
    }
    let words =
        |tree: SyntaxNode| tokens(&tree).filter(|token| token.kind() != SyntaxKind::Whitespace).peekable();
    let (mut old_words, mut new_words) =
        (words(file.parse().syntax()), words(sag_syntax::parse(&new).syntax()));
    let mut edits = Vec::new();
    let (mut old_done, mut new_done) = (TextSize::default(), TextSize::default());
    let mut advance = |old_end, new_end| {
        let (from, to) = (TextRange::new(old_done, old_end), TextRange::new(new_done, new_end));
        edits.extend((old[from] != new[to]).then(|| Edit::replace(from, &new[to])));
        (old_done, new_done) = (old_end, new_end);
    };
    while let (Some(before), Some(after)) = (old_words.peek(), new_words.peek()) {
        let (from, to) = (before.text_range(), after.text_range());
        match (before.kind() == SyntaxKind::Dot, after.kind() == SyntaxKind::Dot) {
            (true, false) => drop(old_words.next()),
            (false, true) => drop(new_words.next()),
            _ => {
                advance(from.start(), to.start());
                advance(from.end(), to.end());
                old_words.next();
                new_words.next();
            }
        }
    }
    advance(TextSize::of(old), TextSize::of(&new));
    edits
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::edit::apply;
    use crate::ide::fixture::{Fixture, draw};

    #[test]
    fn only_what_differs_is_replaced() {
        let fixture = Fixture::new("A->? \"é\"  named L\nB -> A.\nC  -> (\nconstraint(1 != 2)");
        let edits = format(&fixture.snapshot().file(&fixture.file).unwrap());
        expect![[r#"
            A->? "é"  named L
             ^ " "
               ^ " "
                    ^^ " "
                      ^^^^^ "as"
                             ^ ".\n"
            constraint(1 != 2)
                         ^^ "<>"
                              ^ ".\n"
        "#]]
        .assert_eq(&draw(&fixture.text(), edits.iter().map(|it| (it.range, format!("{:?}", it.text)))));
    }

    #[test]
    fn the_edits_give_the_formatted_text() {
        let samples = [
            "A->B // c  \r\n.\r\n\r\n\r\nexamples{positive\"a\"}.\r\n",
            "\u{feff} exists  n",
            " ",
            "A -> B.\n",
        ];
        let squeezed = sag_grammars::all().map(|(_, text)| text.replace(" -> ", "->").replace(".\n", "\n"));
        for text in samples.map(str::to_owned).into_iter().chain(squeezed) {
            let fixture = Fixture::new(&text);
            let edits = format(&fixture.snapshot().file(&fixture.file).unwrap());
            assert_eq!(apply(&text, &edits), sag_syntax::format(&text));
        }
    }

    #[test]
    fn a_range_formats_the_declarations_that_it_touches() {
        let fixture = Fixture::new("A->B.\nB->$0C  D$0  E.\nC->A.\n");
        let edits = format_range(&fixture.snapshot().file(&fixture.file).unwrap(), fixture.range);
        assert_eq!(apply(&fixture.text(), &edits), "A->B.\nB -> C D E.\nC->A.\n");
    }
}
