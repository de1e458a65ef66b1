//! Quick fixes, from the hints and related places of diagnostics.

use sag_engine::{Code, Diagnostic, Hint, SourceId, Span};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, TextRange};

use super::{Action, Kind, Request};
use crate::ide::edit::{Changes, Edit};
use crate::ide::layout::removal;
use crate::ide::references::line_of;
use crate::ide::remedy::{Remedy, remedy};
use crate::ide::tree::{enclosing, one_line, token_after};
use crate::text::shortened;

/// Selecting a whole broken file must not list a fix for every line.
const MAX_DIAGNOSTICS: usize = 16;
const MAX_QUOTED_CHARACTERS: usize = 50;

impl Request<'_> {
    pub(super) fn fixes(&self) -> Vec<Action> {
        let diagnostics = self.snapshot.diagnostics(self.file.id());
        let is_here = |it: &&Diagnostic| {
            it.span.file == *self.file.id() && it.span.range.intersect(self.range).is_some()
        };
        let touched: Vec<_> = diagnostics.iter().filter(is_here).take(MAX_DIAGNOSTICS).collect();
        let mut fixes = Vec::from_iter(self.mend_block());
        for &diagnostic in &touched {
            let found = self.hinted(diagnostic).into_iter().chain(self.unhinted(diagnostic));
            fixes.extend(found.map(|fix| Action { diagnostic: Some(diagnostic.clone()), ..fix }));
        }
        if let Some(&first) = touched.iter().find(|it| self.pasted(it).is_some()) {
            fixes.extend(
                self.replace_all_pasted(&diagnostics)
                    .map(|fix| Action { diagnostic: Some(first.clone()), ..fix }),
            );
        }
        fixes
    }

    /// Offered anywhere in the block.
    fn mend_block(&self) -> Option<Action> {
        let blocks = &self.snapshot.report(self.file.id())?.blocks;
        let block = blocks.iter().find(|block| block.range.intersect(self.range).is_some())?;
        let Remedy { statement, edit } = remedy(self.file, block)?;
        let fix = self.action(Kind::PreferredFix, &format!("Write `{statement}.`"), [edit]);
        Some(Action { diagnostic: block.failures.first().cloned(), ..fix })
    }

    fn hinted(&self, diagnostic: &Diagnostic) -> Vec<Action> {
        let range = diagnostic.span.range;
        let (title, edit) = match &diagnostic.hint {
            Some(Hint::Undefined { kind, indices, suggestions }) => {
                return self.define(range, *kind, *indices, suggestions);
            }
            Some(Hint::NearestCount(count)) => return Vec::from_iter(self.correct_count(range, *count)),
            Some(Hint::Replace(text)) => {
                (replacement_title(self.text(range), text), Edit::replace(range, text))
            }
            Some(Hint::Remove(range)) => {
                (removal_title(diagnostic.code).to_owned(), removal(self.file, *range))
            }
            _ => return Vec::new(),
        };
        vec![self.action(Kind::PreferredFix, &title, [edit])]
    }

    fn unhinted(&self, diagnostic: &Diagnostic) -> Vec<Action> {
        let span = &diagnostic.span;
        let fix = match diagnostic.code {
            Code::Unsatisfiable => {
                let others = diagnostic.related.iter().map(|(span, _)| span);
                return [span]
                    .into_iter()
                    .chain(others)
                    .filter_map(|it| self.drop_statement(it, it == span))
                    .collect();
            }
            Code::AlwaysTrue | Code::DeadPreference => self.drop_statement(span, true),
            Code::NeverIncluded | Code::DeadGuard => self.drop_production(span.range),
            Code::UndefinedName => self.create_type(span.range),
            Code::AlwaysIncluded => self.make_mandatory(span.range),
            Code::UnusedVariable if diagnostic.hint.is_none() => {
                let title = format!("Rename to `_{}` to show that it is unused", self.text(span.range));
                Some(self.action(Kind::PreferredFix, &title, [Edit::insert(span.range.start(), "_")]))
            }
            _ => None,
        };
        Vec::from_iter(fix)
    }

    /// The replacement for a character that came with text from a typeset page.
    fn pasted(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let Some(Hint::Replace(text)) = diagnostic.hint.as_ref().filter(|_| diagnostic.code == Code::Syntax)
        else {
            return None;
        };
        self.text(diagnostic.span.range)
            .starts_with(|first: char| !first.is_ascii())
            .then(|| Edit::replace(diagnostic.span.range, text))
    }

    fn replace_all_pasted(&self, diagnostics: &[Diagnostic]) -> Option<Action> {
        // Of two errors on one token, the later is the parser's, which knows what belongs there.
        let mut edits: Vec<_> = diagnostics.iter().rev().filter_map(|it| self.pasted(it)).collect();
        edits.dedup_by_key(|edit| edit.range);
        edits.reverse();
        (edits.len() > 1).then(|| {
            self.action(Kind::Fix, &format!("Replace all {} typeset marks in this file", edits.len()), edits)
        })
    }

    fn correct_count(&self, constraint: TextRange, count: i64) -> Option<Action> {
        let statement: ast::Statement = enclosing(&token_after(&self.tree, constraint.start())?)?;
        let comparison = statement.body()?.syntax().descendants().find_map(ast::Chain::cast)?;
        let is_count =
            |side: &ast::Expr| side.syntax().descendants().any(|node| node.kind() == SyntaxKind::Productions);
        let number = comparison.operands().find(|side| !is_count(side))?.syntax().text_range();
        let title = format!("Change {} to {count}, the nearest possible", self.text(number));
        Some(self.action(Kind::PreferredFix, &title, [Edit::replace(number, count.to_string())]))
    }

    /// Removes a constraint or preference, in whichever of the user's files it stands.
    fn drop_statement(&self, span: &Span, is_here: bool) -> Option<Action> {
        let file = self.snapshot.file(&span.file).filter(|_| !matches!(span.file, SourceId::Bundled(_)))?;
        let statement: ast::Statement = enclosing(&token_after(&file.parse().syntax(), span.range.start())?)?;
        let title = match statement.body()? {
            ast::StatementBody::Constraint(_) if is_here => "Remove this constraint".to_owned(),
            ast::StatementBody::Prefer(_) if is_here => "Remove this preference".to_owned(),
            ast::StatementBody::Constraint(other) => {
                let quoted = shortened(&one_line(other.syntax()), MAX_QUOTED_CHARACTERS);
                format!("Remove `{quoted}` at {}", line_of(self.snapshot, span))
            }
            _ => return None,
        };
        let changes =
            Changes::from([(span.file.clone(), vec![removal(&file, statement.syntax().text_range())])]);
        Some(Action { changes, ..self.action(Kind::Fix, &title, []) })
    }

    /// A label would go with it, and others may use that.
    fn drop_production(&self, range: TextRange) -> Option<Action> {
        let production = enclosing::<ast::Production>(&token_after(&self.tree, range.start())?)
            .filter(|it| it.label().is_none())?;
        Some(self.action(
            Kind::Fix,
            "Remove this production",
            [removal(self.file, production.syntax().text_range())],
        ))
    }

    fn make_mandatory(&self, range: TextRange) -> Option<Action> {
        let marker = enclosing::<ast::Production>(&token_after(&self.tree, range.start())?)?.marker()?;
        Some(self.action(
            Kind::Fix,
            "Make this production mandatory",
            [Edit::replace(marker.text_range(), "|")],
        ))
    }
}

fn replacement_title(old: &str, new: &str) -> String {
    match new {
        "" if old.is_ascii() => format!("Remove `{old}`"),
        "" => "Remove the invisible character".to_owned(),
        _ if new.trim().is_empty() => "Replace with an ordinary space".to_owned(),
        _ => format!("Replace with `{}`", shortened(new, MAX_QUOTED_CHARACTERS)),
    }
}

fn removal_title(code: Code) -> &'static str {
    match code {
        Code::UnusedRule => "Remove the unused rule",
        Code::UnusedVariable => "Remove the unused variable",
        Code::UnusedImport => "Remove the unused import",
        Code::DuplicateProduction | Code::DuplicateDeclaration => "Remove the duplicate",
        _ => "Remove it",
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::super::testing::check_fixes as check;

    #[test]
    fn mends_text_pasted_from_a_typeset_page() {
        check(
            "S $0→ “a” T.\nT ⇒ ‘b’.\n",
            expect![[r#"
            == Replace with `->` (preferred)
            S -> “a” T.
            T ⇒ ‘b’.
            == Replace all 4 typeset marks in this file
            S -> "a" T.
            T -> "b".
        "#]],
        );
        check(
            "S -> $0“a”.\n",
            expect![[r#"
            == Replace with `"a"` (preferred)
            S -> "a".
        "#]],
        );
        check(
            "S ->$0\u{a0}\"a\".\n",
            expect![[r#"
            == Replace with an ordinary space (preferred)
            S -> "a".
        "#]],
        );
        check(
            "S -> A$0\u{200b}.\nA -> S.\n",
            expect![[r#"
            == Remove the invisible character (preferred)
            S -> A.
            A -> S.
        "#]],
        );
    }

    #[test]
    fn applies_replacements() {
        check(
            "S -> [$0\"z\"-\"a\"].\n",
            expect![[r#"
            == Replace with `"a"-"z"` (preferred)
            S -> ["a"-"z"].
        "#]],
        );
        check(
            "import $0Numbr.\n",
            expect![[r#"
            == Replace with `Number` (preferred)
            import Number.
        "#]],
        );
    }

    #[test]
    fn removes_what_is_unused() {
        check(
            "S -> \"s\".\n\n$0Spare ->\n  | \"a\".\n\nexamples {}\n",
            expect![[r#"
            == Remove the unused rule (preferred)
            S -> "s".

            examples {}
        "#]],
        );
        check(
            "import $0String, Number.\nS -> Number.\n",
            expect![[r#"
            == Remove the unused import (preferred)
            import Number.
            S -> Number.
        "#]],
        );
        check(
            "S -> exists $0k : [0, 1]. ? \"a\".\n",
            expect![[r#"
            == Remove the unused variable (preferred)
            S -> ? "a".
        "#]],
        );
        check(
            "S -> [? \"a\" for $0j = 0 to 1].\n",
            expect![[r#"
            == Rename to `_j` to show that it is unused (preferred)
            S -> [? "a" for _j = 0 to 1].
        "#]],
        );
        check(
            "S -> ? \"a\" ? $0\"a\".\n",
            expect![[r#"
            == Remove the duplicate (preferred)
            S -> ? "a".
        "#]],
        );
    }

    #[test]
    fn corrects_an_impossible_count() {
        check(
            "S -> ? \"x\" | \"y\" | \"z\".\n$0constraint(|productions(S)| = 1).\n",
            expect![[r#"
            == Change 1 to 2, the nearest possible (preferred)
            S -> ? "x" | "y" | "z".
            constraint(|productions(S)| = 2).
            == Remove this constraint
            S -> ? "x" | "y" | "z".
        "#]],
        );
        check(
            "S -> ? \"x\" ? \"y\".\n$0constraint(5 < |productions(S)|).\n",
            expect![[r#"
            == Change 5 to 1, the nearest possible (preferred)
            S -> ? "x" ? "y".
            constraint(1 < |productions(S)|).
            == Remove this constraint
            S -> ? "x" ? "y".
        "#]],
        );
    }

    #[test]
    fn drops_any_constraint_of_a_conflict() {
        check(
            r#"
import Lib.
constraint(A).
$0constraint(B).
//- Lib.sag
S -> ? "a" as A ? "b" as B.
constraint(|productions(S)| = 1).
"#,
            expect![[r#"
                == Remove this constraint
                import Lib.
                constraint(A).
                == Remove `constraint(|productions(S)| = 1)` at Lib.sag:2
                //- Lib.sag
                S -> ? "a" as A ? "b" as B.
                == Remove `constraint(A)` at main.sag:2
                import Lib.
                constraint(B).
            "#]],
        );
    }

    #[test]
    fn mends_what_the_solver_finds_pointless() {
        check(
            "S -> ? \"a\" as A.\n$0constraint(A || !A).\n",
            expect![[r#"
            == Remove this constraint
            S -> ? "a" as A.
        "#]],
        );
        check(
            "S -> \"a\" | if $0false then \"b\".\n",
            expect![[r#"
            == Remove this production
            S -> "a".
        "#]],
        );
        check(
            "S -> $0? \"a\" as A.\nconstraint(A).\n",
            expect![[r#"
            == Make this production mandatory
            S -> | "a" as A.
            constraint(A).
        "#]],
        );
    }
}
