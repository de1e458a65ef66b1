//! The steps by which a selection grows.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{TextRange, TextSize};

use super::tree::{cover, token_at, unquoted};
use crate::workspace::File;

/// At least one range. The first holds `offset`, and each further one holds the one before.
pub(crate) fn selections(file: &File, offset: TextSize) -> Vec<TextRange> {
    let mut candidates = Vec::new();
    if let Some(token) = token_at(&file.parse().syntax(), offset) {
        candidates.extend([unquoted(&token), token.text_range()]);
        for node in token.parent_ancestors() {
            candidates.extend(ast::Production::cast(node.clone()).and_then(|it| cover(it.terms())));
            candidates.extend(ast::Group::cast(node.clone()).and_then(|it| cover(it.alternatives())));
            candidates.extend(ast::Rule::cast(node.clone()).and_then(|it| cover(it.productions())));
            candidates.push(node.text_range());
        }
    }
    let mut steps = vec![TextRange::empty(offset)];
    for range in candidates {
        if steps.last().is_some_and(|&last| range != last && range.contains_range(last)) {
            steps.push(range);
        }
    }
    steps.split_off(usize::from(steps.len() > 1))
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::{Fixture, draw};

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::new(fixture);
        let steps = selections(&fixture.snapshot().file(&fixture.file).unwrap(), fixture.range.start());
        expect.assert_eq(&draw(
            &fixture.text(),
            steps.into_iter().zip(1..).map(|(it, step)| (it, step.to_string())),
        ));
    }

    #[test]
    fn a_selection_grows_through_the_tree() {
        check(
            r#"A -> ? B ("x$0y" C | D)* as L ? E. B -> C."#,
            expect![[r#"
            A -> ? B ("xy" C | D)* as L ? E. B -> C.
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ 10
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ 11
                 ^^^^^^^^^^^^^^^^^^^^^^ 8
                 ^^^^^^^^^^^^^^^^^^^^^^^^^^ 9
                   ^^^^^^^^^^^^^^^ 7
                     ^^^^^^^^^^^^ 5
                     ^^^^^^^^^^^^^ 6
                      ^^^^ 2
                      ^^^^^^ 3
                      ^^^^^^^^^^ 4
                       ^^ 1
        "#]],
        );
        check(
            "constraint(a && b$0 + 1 = 2).",
            expect![[r#"
            constraint(a && b + 1 = 2).
            ^^^^^^^^^^^^^^^^^^^^^^^^^^ 6
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^ 7
                      ^^^^^^^^^^^^^^^^ 5
                       ^^^^^^^^^^^^^^ 4
                            ^ 1
                            ^^^^^ 2
                            ^^^^^^^^^ 3
        "#]],
        );
        check(
            "$0",
            expect![[r#"

            ^ 1
        "#]],
        );
    }
}
