//! Renames a symbol in the whole workspace.
//!
//! The renamed files are loaded before the edits are given out, and every name must still mean what it did.

use sag_engine::{Metagrammar, Occurrence, SourceId, Span, Symbol};
use sag_syntax::{SyntaxKind, TextRange, TextSize};

use super::edit::{Changes, Draft, Edit, new_error};
use super::layout::insert_below;
use super::references::{home, line_of, search, users};
use super::roles::Role;
use super::tree::is_name_character;
use crate::workspace::Snapshot;

const NO_NAME: &str = "There is no name here that can be renamed.";

/// The name at `offset`, or why it cannot be renamed.
pub(crate) fn prepare(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Result<TextRange, String> {
    Ok(renameable(&*snapshot.metagrammar(id).ok_or(NO_NAME)?, offset)?.range)
}

/// The edits, or why the new name will not do.
pub(crate) fn rename(
    snapshot: &Snapshot,
    id: &SourceId,
    offset: TextSize,
    name: &str,
) -> Result<Changes, String> {
    let metagrammar = snapshot.metagrammar(id).ok_or(NO_NAME)?;
    let symbol = renameable(&metagrammar, offset)?.symbol;
    let name = name.trim();
    check_spelling(Role::of(&metagrammar, symbol), name)?;
    if metagrammar.name(symbol).text == name {
        return Ok(Changes::new());
    }
    let first = home(&metagrammar, symbol);
    let declaring = snapshot.metagrammar(&first.file).ok_or(NO_NAME)?;
    let own_symbol = declaring.occurrence_at(first.range.start()).ok_or(NO_NAME)?.symbol;
    check_clash(snapshot, &declaring, own_symbol, name)?;

    let mut changes = Changes::new();
    for reference in search(snapshot, &metagrammar, symbol) {
        changes.entry(reference.span.file).or_default().push(Edit::replace(reference.span.range, name));
    }
    if let Some(edit) = explicit_start(snapshot, &declaring, own_symbol, name) {
        changes.entry(first.file.clone()).or_default().push(edit);
    }

    // An importer that never uses the old name may still be disturbed by the new one.
    let draft = Draft::new(snapshot, &changes);
    for before in users(snapshot, &metagrammar, symbol, &[&metagrammar.name(symbol).text, name]) {
        let id = before.root().id();
        if let Some(after) = draft.metagrammar(id) {
            check_meaning(snapshot, &before, &after, changes.get(id).map_or(&[], |edits| edits))?;
        }
    }
    Ok(changes)
}

fn renameable(metagrammar: &Metagrammar, offset: TextSize) -> Result<Occurrence, String> {
    let occurrence = metagrammar.occurrence_at(offset).ok_or(NO_NAME)?;
    let name = &metagrammar.name(occurrence.symbol).text;
    match home(metagrammar, occurrence.symbol).file {
        SourceId::Bundled(grammar) => {
            Err(format!("`{name}` belongs to the bundled grammar {grammar}, which cannot be changed."))
        }
        _ => Ok(occurrence),
    }
}

fn check_spelling(role: Role, name: &str) -> Result<(), String> {
    let is_word =
        name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_name_character);
    Err(match (role.is_capitalised(), name.starts_with(char::is_uppercase)) {
        _ if !is_word => {
            "A name is made of ASCII letters, digits and `_`, and does not start with a digit.".into()
        }
        _ if SyntaxKind::from_reserved(name).is_some() => format!("`{name}` is a reserved word."),
        (Some(true), false) => format!("The name of a {role} starts with an upper-case letter."),
        (Some(false), true) => format!("The name of a {role} starts with a lower-case letter."),
        _ => return Ok(()),
    })
}

/// Two rules, labels or fields of one name are no error, but would merge.
fn check_clash(
    snapshot: &Snapshot,
    declaring: &Metagrammar,
    symbol: Symbol,
    name: &str,
) -> Result<(), String> {
    let role = Role::of(declaring, symbol);
    let is_rival = |other| declaring.name(other).text == name && Role::of(declaring, other) == role;
    match declaring.occurrences().find(|other| other.declares && !role.is_local() && is_rival(other.symbol)) {
        Some(other) => {
            Err(format!("There is already a {role} `{name}` at {}.", place(snapshot, declaring, other)))
        }
        None => Ok(()),
    }
}

/// `S` is the start symbol only by its name.
fn explicit_start(snapshot: &Snapshot, declaring: &Metagrammar, symbol: Symbol, name: &str) -> Option<Edit> {
    declaring.program().start.as_ref().filter(|start| start.site == declaring.name(symbol).site)?;
    let first = home(declaring, symbol);
    Some(insert_below(
        &*snapshot.file(&first.file)?,
        &declaring.declaration(&first)?,
        &format!("start {name}."),
    ))
}

/// Symbols are numbered in the order of their declarations, which a rename without a clash leaves alone.
fn check_meaning(
    snapshot: &Snapshot,
    before: &Metagrammar,
    after: &Metagrammar,
    edits: &[Edit],
) -> Result<(), String> {
    let file = before.root().id();
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.range.start());
    let mut edits = edits.into_iter().peekable();
    let (mut added, mut removed) = (TextSize::default(), TextSize::default());
    for old in before.occurrences() {
        while let Some(edit) = edits.next_if(|edit| edit.range.end() <= old.range.start()) {
            (added, removed) = (added + TextSize::of(&edit.text), removed + edit.range.len());
        }
        let new = after.occurrence_at(old.range.start() + added - removed);
        let Some(new) = new.filter(|new| new.symbol != old.symbol) else { continue };
        return Err(format!(
            "The {} `{}` at {} would come to mean the {} declared at {}.",
            Role::of(before, old.symbol),
            before.name(old.symbol).text,
            place(snapshot, before, old),
            Role::of(before, new.symbol),
            line_of(snapshot, &home(before, new.symbol)),
        ));
    }
    if let Some(error) = new_error(before, after) {
        return Err(format!("The new name would cause an error in {file}: {}.", error.message));
    }
    match (&before.program().start, &after.program().start) {
        (Some(old), Some(new)) if old.target != new.target => {
            Err(format!("The new name would change the start symbol of {file}."))
        }
        _ => Ok(()),
    }
}

fn place(snapshot: &Snapshot, metagrammar: &Metagrammar, occurrence: Occurrence) -> String {
    line_of(snapshot, &Span { file: metagrammar.root().id().clone(), range: occurrence.range })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, name: &str, expect: Expect) {
        let fixture = Fixture::new(fixture);
        let renamed = rename(fixture.snapshot(), &fixture.file, fixture.range.start(), name);
        expect.assert_eq(&renamed.map_or_else(|reason| reason, |changes| fixture.after(&changes)));
    }

    #[test]
    fn renames_in_unopened_files_and_broken_declarations() {
        check(
            r#"
import Lib.
S -> $0Word Word. // Word
//- Lib.sag
Word -> ? "Word" as Word.
constraint(|productions(Word)| = 1 && Word).
//- other.sag
import Lib.
T -> (Word
"#,
            "Token",
            expect![[r#"
                import Lib.
                S -> Token Token. // Word
                //- Lib.sag
                Token -> ? "Word" as Word.
                constraint(|productions(Token)| = 1 && Word).
                //- other.sag
                import Lib.
                T -> (Token
            "#]],
        );
    }

    #[test]
    fn renames_labels_and_variables_in_their_scope() {
        check(
            "A{i} -> ? \"a\" as $0L{i}.\nprefer 1 L{0}.",
            "short",
            expect![[r#"
            A{i} -> ? "a" as short{i}.
            prefer 1 short{0}.
        "#]],
        );
        check(
            "exists n.\nA{$0i} -> A{i-1}.\nB{i} -> A{i} A{n}.",
            "n",
            expect![[r#"
            exists n.
            A{n} -> A{n-1}.
            B{i} -> A{i} A{n}.
        "#]],
        );
    }

    #[test]
    fn the_start_symbol_stays_the_start() {
        check(
            "$0S -> \"a\" S. // Loops.\nT -> S.",
            "Top",
            expect![[r#"
            Top -> "a" Top. // Loops.
            start Top.
            T -> Top.
        "#]],
        );
        check(
            "import Lib.\n$0T -> \"t\".\n//- Lib.sag\nA -> \"a\". start A.",
            "S",
            expect!["The new name would change the start symbol of main.sag."],
        );
    }

    #[test]
    fn refuses_a_clash() {
        check("$0A -> B.\nB -> \"b\".", "B", expect!["There is already a rule `B` at main.sag:2."]);
        check(
            "A -> ? \"a\" as $0X\n  ? \"b\" as Y.",
            "Y",
            expect!["There is already a label `Y` at main.sag:2."],
        );
        check(
            "A{i}{$0j} -> \"a\".",
            "i",
            expect!["The new name would cause an error in main.sag: `i` is declared twice."],
        );
    }

    #[test]
    fn refuses_a_capture() {
        check(
            "exists $0n.\nA{i} -> A{n}.",
            "i",
            expect!["The variable `n` at main.sag:2 would come to mean the variable declared at main.sag:2."],
        );
        check(
            "exists n.\nA{$0i} -> A{n}.",
            "n",
            expect!["The variable `n` at main.sag:2 would come to mean the variable declared at main.sag:2."],
        );
        check(
            "$0A -> \"a\".\n//- user.sag\nimport \"main.sag\".\nS -> A B.\nB -> \"b\".",
            "B",
            expect!["The rule `A` at user.sag:2 would come to mean the rule declared at user.sag:3."],
        );
        check(
            "$0A -> \"a\".\n//- user.sag\nimport Number, \"main.sag\".\nS -> Number.",
            "Number",
            expect!["The rule `Number` at user.sag:2 would come to mean the rule declared at main.sag:1."],
        );
        check(
            "$0A -> \"a\".\n//- user.sag\nimport Lib, \"main.sag\".\nS -> B.\n//- Lib.sag\nB -> \"b\".",
            "B",
            expect![
                "The new name would cause an error in user.sag: `B` is defined by both `Lib.sag` and `main.sag`."
            ],
        );
    }

    #[test]
    fn refuses_what_is_no_name() {
        check("$0A -> \"a\".", "lower", expect!["The name of a rule starts with an upper-case letter."]);
        check("exists $0n.", "Upper", expect!["The name of a variable starts with a lower-case letter."]);
        check("exists $0n.", "nat", expect!["`nat` is a reserved word."]);
        check(
            "exists $0n.",
            "größe",
            expect!["A name is made of ASCII letters, digits and `_`, and does not start with a digit."],
        );
        check(
            "exists $0n.",
            "",
            expect!["A name is made of ASCII letters, digits and `_`, and does not start with a digit."],
        );
    }

    #[test]
    fn preparing_gives_the_name_or_the_reason() {
        let prepared = |text| {
            let fixture = Fixture::new(text);
            prepare(fixture.snapshot(), &fixture.file, fixture.range.start())
                .map(|it| fixture.text()[it].to_owned())
        };
        assert_eq!(prepared("Ce$0ll{i} -> \"a\".").unwrap(), "Cell");
        assert_eq!(prepared("A -> \"$0a\".").unwrap_err(), NO_NAME);
        expect!["`Number` belongs to the bundled grammar Number, which cannot be changed."]
            .assert_eq(&prepared("import Number.\nS -> $0Number.").unwrap_err());
    }
}
