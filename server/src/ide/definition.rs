//! Go to definition.

use sag_engine::{Code, Metagrammar, SourceId, Span};
use sag_syntax::{TextRange, TextSize};

use super::links::link;
use super::tree::token_at;
use crate::workspace::Snapshot;

pub(crate) struct Definitions {
    /// What was asked about.
    pub(crate) origin: TextRange,
    pub(crate) targets: Vec<Target>,
}

/// A declaration, or with empty ranges a whole file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) name: Span,
    /// The rule, production or binder around the name.
    pub(crate) declaration: TextRange,
}

impl Target {
    pub(super) fn new(metagrammar: &Metagrammar, name: Span) -> Target {
        Target {
            declaration: metagrammar.declaration(&name).map_or(name.range, |node| node.text_range()),
            name,
        }
    }
}

pub(crate) fn definitions(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Definitions> {
    let metagrammar = snapshot.metagrammar(id)?;
    let (origin, names) = match metagrammar.occurrence_at(offset) {
        Some(occurrence) => (occurrence.range, metagrammar.definitions(offset)),
        None => match ambiguous_name(&metagrammar, offset) {
            Some(candidates) => candidates,
            None => return linked_files(&metagrammar, offset),
        },
    };
    Some(Definitions {
        origin,
        targets: names.into_iter().map(|name| Target::new(&metagrammar, name)).collect(),
    })
}

fn ambiguous_name(metagrammar: &Metagrammar, offset: TextSize) -> Option<(TextRange, Vec<Span>)> {
    let mut errors = metagrammar.diagnostics().iter();
    let error =
        errors.find(|it| it.code == Code::AmbiguousName && it.span.range.contains_inclusive(offset))?;
    Some((error.span.range, error.related.iter().map(|(span, _)| span.clone()).collect()))
}

fn linked_files(metagrammar: &Metagrammar, offset: TextSize) -> Option<Definitions> {
    let link = link(metagrammar, &token_at(&metagrammar.root().parse().syntax(), offset)?)?;
    let top = TextRange::default();
    let targets =
        link.targets.into_iter().map(|file| Target { name: Span { file, range: top }, declaration: top });
    Some(Definitions { origin: link.range, targets: targets.collect() })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::new(fixture);
        let found = definitions(fixture.snapshot(), &fixture.file, fixture.range.start());
        let targets = found.into_iter().flat_map(|found| found.targets);
        expect.assert_eq(&fixture.draw(targets.map(|target| (target.name, String::new()))));
    }

    const ROWS: &str = "Row{0} -> \"a\".\nRow{i : [1,9]} -> Row{i-1} \"b\".\nexists n : [3,5].\n";

    #[test]
    fn an_index_leads_to_the_rules_that_can_cover_it() {
        check(
            &format!("{ROWS}S -> $0Row{{0}}."),
            expect![[r#"
            Row{0} -> "a".
            ^^^
        "#]],
        );
        check(
            &format!("{ROWS}S -> Row$0{{n}}."),
            expect![[r#"
            Row{i : [1,9]} -> Row{i-1} "b".
            ^^^
        "#]],
        );
        check(
            &format!("{ROWS}S -> Row$0{{n-3}}."),
            expect![[r#"
            Row{0} -> "a".
            ^^^
            Row{i : [1,9]} -> Row{i-1} "b".
            ^^^
        "#]],
        );
    }

    #[test]
    fn labels_and_the_innermost_variable() {
        check(
            "A -> ? \"a\" as A.\nconstraint($0A).",
            expect![[r#"
            A -> ? "a" as A.
                          ^
        "#]],
        );
        check(
            "exists i.\nA{i : nat} -> [? A{$0i} for i = 0 to 2].",
            expect![[r#"
            A{i : nat} -> [? A{i} for i = 0 to 2].
                                      ^
        "#]],
        );
    }

    #[test]
    fn across_files_and_into_the_library() {
        check(
            "import Lib.\nS -> A{$0n}.\n//- Lib.sag\nexists n.\nA{i} -> \"a\".",
            expect![[r#"
            //- Lib.sag
            exists n.
                   ^
        "#]],
        );
        check(
            "import $0\"lib/a.sag\".\n//- lib/a.sag\nA -> \"a\".",
            expect![[r#"
            //- a.sag
            A -> "a".
            ^
        "#]],
        );
        let fixture = Fixture::new("import Number.\nS -> $0Number.");
        let name =
            &definitions(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap().targets[0].name;
        assert_eq!(name.file, SourceId::Bundled("Number".to_owned()));
        assert_eq!(&sag_grammars::get("Number").unwrap()[name.range], "Number");
    }

    #[test]
    fn an_ambiguous_name_leads_to_each_candidate() {
        check(
            "import A, B.\nS -> $0X.\n//- A.sag\nX -> \"a\".\n//- B.sag\nX -> \"b\".",
            expect![[r#"
            //- A.sag
            X -> "a".
            ^
            //- B.sag
            X -> "b".
            ^
        "#]],
        );
    }

    #[test]
    fn in_a_broken_declaration_but_not_in_a_comment() {
        check(
            "S -> ($0A\nA -> \"a\".",
            expect![[r#"
            A -> "a".
            ^
        "#]],
        );
        check("// $0A\nA -> \"a\".", expect![[""]]);
    }
}
