//! What can be folded.

use sag_syntax::{SyntaxElement, SyntaxKind, TextRange, TextSize};

use super::tree::solid_before;
use crate::line_breaks::count_breaks;
use crate::workspace::File;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fold {
    Code,
    Comment,
    Imports,
}

/// The ranges of several lines, by position, of which no two start on one line.
pub(crate) fn folds(file: &File) -> Vec<(TextRange, Fold)> {
    use SyntaxKind::*;
    let (text, tree) = (file.text(), file.parse().syntax());
    let mut folds: Vec<(TextRange, Fold)> = Vec::new();
    for element in tree.descendants_with_tokens() {
        let range = element.text_range();
        let (range, fold) = match element.kind() {
            Comment | DocComment if starts_line(&element) => (range, Fold::Comment),
            Import => (range, Fold::Imports),
            // The closing brace stays in sight.
            Examples if text[range].ends_with('}') => {
                let last = solid_before(&tree, range.end() - TextSize::of('}'));
                (TextRange::new(range.start(), last.map_or(range, |it| it.text_range()).end()), Fold::Code)
            }
            Rule | Production | Group | Class | Statement | Quantifier | Examples | Entry | Type | Let
            | Each | Call => (range, Fold::Code),
            _ => continue,
        };
        match folds.last_mut() {
            Some((run, kind)) if *kind == fold && fold != Fold::Code && are_neighbours(text, *run, range) => {
                *run = run.cover(range);
            }
            _ => folds.push((range, fold)),
        }
    }
    folds.retain(|(range, _)| count_breaks(&text[*range]) > 0);
    folds.dedup_by(|(inner, _), (outer, _)| {
        count_breaks(&text[TextRange::new(outer.start(), inner.start())]) == 0
    });
    folds
}

fn starts_line(element: &SyntaxElement) -> bool {
    let before = element.as_token().and_then(|token| token.prev_token());
    before.is_none_or(|it| {
        it.kind() == SyntaxKind::Whitespace && (count_breaks(it.text()) > 0 || it.prev_token().is_none())
    })
}

fn are_neighbours(text: &str, first: TextRange, second: TextRange) -> bool {
    let gap = &text[TextRange::new(first.end(), second.start())];
    gap.trim().is_empty() && count_breaks(gap) <= 1
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::fixture::Fixture;

    #[test]
    fn declarations_groups_and_runs_of_comments_and_imports_fold() {
        let fixture = Fixture::new(
            r#"
// One,
// two.

// Alone.
import A.
import B.
Short -> "a". // Trailing,
// so no run.
Long -> ("a"
    | "b")
  ? ("c"
    | "d").
examples {
  positive "a".
}
"#,
        );
        let file = fixture.snapshot().file(&fixture.file).unwrap();
        let shown =
            folds(&file).into_iter().map(|(range, fold)| format!("{fold:?}: {:?}\n", &file.text()[range]));
        expect![[r#"
            Comment: "// One,\n// two."
            Imports: "import A.\nimport B."
            Code: "Long -> (\"a\"\n    | \"b\")\n  ? (\"c\"\n    | \"d\")."
            Code: "? (\"c\"\n    | \"d\")"
            Code: "examples {\n  positive \"a\"."
        "#]]
        .assert_eq(&shown.collect::<String>());
    }
}
