//! Every place where a symbol is named: in one file, or in the whole workspace.

use std::collections::BTreeSet;
use std::sync::Arc;

use sag_engine::{Metagrammar, Occurrence, SourceId, Span, Symbol};
use sag_syntax::{SyntaxToken, TextSize};

use super::roles::Role;
use super::tree::token_after;
use crate::workspace::{Encoding, Snapshot};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Reference {
    pub(crate) span: Span,
    pub(crate) declares: bool,
}

impl Reference {
    pub(super) fn token(&self, snapshot: &Snapshot) -> Option<SyntaxToken> {
        token_after(&snapshot.file(&self.span.file)?.parse().syntax(), self.span.range.start())
    }
}

/// The occurrences, in its own file, of the name at `offset`.
pub(crate) fn highlights(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Vec<Occurrence>> {
    let metagrammar = snapshot.metagrammar(id)?;
    let symbol = metagrammar.occurrence_at(offset)?.symbol;
    Some(occurrences_of(&metagrammar, &metagrammar.name(symbol).text, &home(&metagrammar, symbol)).collect())
}

/// Each copy of a file has symbols of its own, but they share their text, and so count as one here.
fn occurrences_of<'a>(
    metagrammar: &'a Metagrammar,
    name: &'a str,
    first: &'a Span,
) -> impl Iterator<Item = Occurrence> + 'a {
    let is_same = move |symbol| metagrammar.name(symbol).text == name && home(metagrammar, symbol) == *first;
    metagrammar.occurrences().filter(move |occurrence| is_same(occurrence.symbol))
}

pub(crate) fn references(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Vec<Reference>> {
    let metagrammar = snapshot.metagrammar(id)?;
    Some(search(snapshot, &metagrammar, metagrammar.occurrence_at(offset)?.symbol))
}

/// The first declaration of a symbol, by which other metagrammars know it.
pub(super) fn home(metagrammar: &Metagrammar, symbol: Symbol) -> Span {
    metagrammar.span(metagrammar.name(symbol).site)
}

/// `main.sag:3`
pub(super) fn line_of(snapshot: &Snapshot, span: &Span) -> String {
    let line = snapshot
        .file(&span.file)
        .map_or(0, |file| file.lines().position(span.range.start(), Encoding::Utf8).0);
    format!("{}:{}", span.file, line + 1)
}

/// The references in open and unopened files, by file and position.
pub(super) fn search(snapshot: &Snapshot, metagrammar: &Metagrammar, symbol: Symbol) -> Vec<Reference> {
    let (name, first) = (&metagrammar.name(symbol).text, home(metagrammar, symbol));
    let mut found = Vec::new();
    for user in users(snapshot, metagrammar, symbol, &[name]) {
        found.extend(occurrences_of(&user, name, &first).map(|it| Reference {
            span: Span { file: user.root().id().clone(), range: it.range },
            declares: it.declares,
        }));
    }
    found
}

/// The files, sorted, that could reach a symbol and that spell one of the `words`.
pub(super) fn users(
    snapshot: &Snapshot,
    metagrammar: &Metagrammar,
    symbol: Symbol,
    words: &[&str],
) -> Vec<Arc<Metagrammar>> {
    let own = home(metagrammar, symbol).file;
    let mut files = BTreeSet::from([own.clone()]);
    // Through `::`, a name reaches further than the direct importers.
    if Role::of(metagrammar, symbol) != Role::BoundVariable {
        files.extend(snapshot.files().into_iter().chain(metagrammar.files().iter().cloned()));
    }
    files.retain(|id| snapshot.file(id).is_some_and(|file| words.iter().any(|it| file.text().contains(it))));
    files.iter().filter_map(|id| snapshot.metagrammar(id)).filter(|it| it.source(&own).is_some()).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::{Fixture, draw};

    fn role(declares: bool) -> String {
        if declares { "declared" } else { "" }.to_owned()
    }

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::new(fixture);
        let found = references(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap();
        expect.assert_eq(&fixture.draw(found.into_iter().map(|it| (it.span, role(it.declares)))));
    }

    #[test]
    fn unopened_importers_are_searched_and_namesakes_are_not_confused() {
        check(
            r#"
import Lib.
S -> $0Word Word.
//- Lib.sag
Word -> ? "a" as Word.
constraint(|productions(Word)| = 1 && Word).
//- deep/other.sag
import "../Lib.sag".
start Word.
//- shadow.sag
import Lib.
Word -> "own". S -> Word.
"#,
            expect![[r#"
                S -> Word Word.
                     ^^^^
                          ^^^^
                //- Lib.sag
                Word -> ? "a" as Word.
                ^^^^ declared
                constraint(|productions(Word)| = 1 && Word).
                                        ^^^^
                //- other.sag
                start Word.
                      ^^^^
            "#]],
        );
    }

    #[test]
    fn a_bundled_rule_is_found_in_every_file_that_uses_it() {
        let fixture =
            Fixture::new("import Number.\nS -> $0Number.\n//- other.sag\nimport Number.\nT -> Number.");
        let found = references(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap();
        let mut files: Vec<_> = found.iter().map(|it| it.span.file.to_string()).collect();
        files.dedup();
        assert_eq!(files, ["main.sag", "other.sag", "Number.sag"]);
    }

    #[test]
    fn highlights_respect_scopes() {
        let fixture = Fixture::new("A{i} -> A{$0i-1} [? A{i} for i = 0 to i].\nB{i} -> A{i}.");
        let found = highlights(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap();
        expect![[r#"
            A{i} -> A{i-1} [? A{i} for i = 0 to i].
              ^ declared
                      ^
                                                ^
        "#]]
        .assert_eq(&draw(&fixture.text(), found.iter().map(|it| (it.range, role(it.declares)))));
    }
}
