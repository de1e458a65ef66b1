use expect_test::{Expect, expect};
use sag_engine::{Metagrammar, Span};
use sag_syntax::TextSize;

use crate::fixture::{draw, load, unindent};

/// Loads a fixture and finds its `$0`.
fn cursor(fixture: &str) -> (Metagrammar, TextSize) {
    let text = unindent(fixture);
    (load(&text.replace("$0", "")), TextSize::of(text.split_once("$0").unwrap().0))
}

fn check_definitions(fixture: &str, expect: Expect) {
    let (metagrammar, offset) = cursor(fixture);
    let show = |span: &Span| format!("{}\n", metagrammar.declaration(span).unwrap());
    expect.assert_eq(&metagrammar.definitions(offset).iter().map(show).collect::<String>());
}

fn check_scope(fixture: &str, expect: Expect) {
    let (metagrammar, offset) = cursor(fixture);
    let scope = metagrammar.scope_at(offset).into_iter();
    let names = scope.map(|symbol| format!("{} {}", symbol.kind(), metagrammar.name(symbol).text));
    expect.assert_eq(&names.collect::<Vec<_>>().join(", "));
}

#[test]
fn an_index_picks_the_rules_that_can_cover_it() {
    let covering = |user: &str| {
        let (metagrammar, offset) =
            cursor(&format!("Row{{0}} -> .\nRow{{i : [1, 9]}} -> .\nRow{{i : [10, 99]}} -> .\n{user}"));
        let line = |span: &Span| metagrammar.root().text()[..span.range.start().into()].matches('\n').count();
        metagrammar.definitions(offset).iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(covering("S -> $0Row{0}."), [0]);
    assert_eq!(covering("S -> Row$0{2 * 5}."), [2]);
    assert_eq!(covering("A{k : [1, 9]} -> $0Row{k - 1}."), [0, 1]);
    assert_eq!(covering("exists n. S -> $0Row{n + 1}."), [1, 2]);
    assert_eq!(covering("exists n. S -> $0Row{9 - n}."), [0, 1]);
    assert_eq!(covering("S -> [? $0Row{j} for j = 9 to 10]."), [1, 2]);
    assert_eq!(covering("forall (j : [3, 4]) : prefer 1 |productions($0Row{j})|."), [1]);
    assert_eq!(covering("S -> $0Row{0} )"), [0]);
    assert_eq!(covering("S -> $0Row{100}."), [0, 1, 2]);
    assert_eq!(covering("S -> $0Row{unknown}."), [0, 1, 2]);
    assert_eq!(covering("S -> $0Row{"), [0, 1, 2]);
}

#[test]
fn definitions_of_labels_and_variables() {
    check_definitions(
        r#"A -> ? "a" as L{0} ? "b" as L{1} ? "c" as L{1}. constraint $0L{1}."#,
        expect![[r#"
        ? "b" as L{1}
        ? "c" as L{1}
    "#]],
    );
    check_definitions(
        "exists i. A{i : [0, 1]} -> A{$0i}.",
        expect![[r#"
        i : [0, 1]
    "#]],
    );
    check_definitions(
        "A{i} -> [? A{$0i} for i = 0 to i].",
        expect![[r#"
        for i = 0 to i
    "#]],
    );
    check_definitions(
        "import L. S -> A{n$0}.\n//- L.sag\nexists n : nat. A{i} -> .",
        expect![[r#"
        exists n : nat.
    "#]],
    );
    check_definitions("S -> \"$0s\".", expect![[""]]);
}

#[test]
fn references_cross_files_and_reach_into_broken_declarations() {
    let (metagrammar, offset) = cursor(
        r#"
        import Digits.
        A -> ? $0Digit as Digit.
        B -> ( Digit
        constraint(1 1 Digit |productions(Digit)|).
        //- Digits.sag
        /// One of ten.
        Digit -> "0".
        Digit -> "1".
        "#,
    );
    let symbol = metagrammar.occurrence_at(offset).unwrap().symbol;
    let show =
        |(span, declares): &(Span, bool)| draw(&metagrammar, span, if *declares { "=" } else { "^" }, "");
    expect![[r#"
        Digit -> "0".  (in Digits.sag)
        =====
        Digit -> "1".  (in Digits.sag)
        =====
        A -> ? Digit as Digit.
               ^^^^^
        B -> ( Digit
               ^^^^^
    "#]]
    .assert_eq(&metagrammar.references(symbol).iter().map(show).collect::<String>());
    assert_eq!(metagrammar.doc(symbol).unwrap(), "One of ten.");
}

#[test]
fn productions_and_existentials_have_docs_too() {
    let metagrammar =
        load("/// Size.\nexists n.\n/// Rule.\nA{i} ->\n  /// Short.\n  ? \"a\" as L\n  ? \"b\" as M.");
    let docs: Vec<_> =
        metagrammar.occurrences().map(|found| metagrammar.doc(found.symbol).unwrap_or_default()).collect();
    assert_eq!(docs, ["Size.", "Rule.", "", "Short.", ""]);
}

#[test]
fn what_is_in_scope() {
    check_scope(
        "exists i. exists n. A{i}{j} -> exists k. [? A{$0} as L for q = 0 to 1].",
        expect!["variable q, variable k, variable j, variable i, rule A, label L, variable n"],
    );
    check_scope("A{i} -> [? \"a\" for q = 0 to $0].", expect!["variable i, rule A"]);
    check_scope("A{i} -> \"a\". $0", expect!["rule A"]);
    check_scope("forall (i) : constraint(any (j) : $0\nB -> .", expect!["variable j, variable i, rule B"]);
    check_scope("forall (i) : constraint((any (j) : true) && $0", expect!["variable i"]);
    check_scope(
        "import L, R. Own -> $0\n//- L.sag\nOwn -> . Both -> . Left -> .\n//- R.sag\nBoth -> .",
        expect!["rule Own, rule Left"],
    );
}

#[test]
fn definitions_of_types_members_lets_and_copies() {
    let definitions = |user: &str| {
        let declarations = "import Lib as Part{i : [0, 1]}.\ntype Size = Small | Large.\ntype Same = Size.\n\
            let Days{1} = 31.\nlet Days{2} = 28.\nCell -> exists width : Size. day: \"c\" as Large.";
        let (metagrammar, offset) =
            cursor(&format!("{declarations}\n{user}\n//- Lib.sag\nS -> ? \"s\" as Kept."));
        assert!(!metagrammar.has_errors(), "{user}");
        let show = |span: &Span| metagrammar.declaration(span).unwrap().to_string();
        metagrammar.definitions(offset).iter().map(show).collect::<Vec<_>>()
    };
    assert_eq!(definitions("exists n : $0Same."), ["type Same = Size."]);
    assert_eq!(definitions("type Third = $0Size."), ["type Size = Small | Large."]);
    assert_eq!(definitions("prefer 1 $0Large + 1."), ["Large"]);
    assert_eq!(definitions("prefer 1 $0Large."), ["day: \"c\" as Large"]);
    assert_eq!(definitions("A -> \"a\"^$0Days{2}."), ["let Days{2} = 28."]);
    assert_eq!(definitions("prefer 1 $0Part{0}::Kept."), ["as Part{i : [0, 1]}"]);
    assert_eq!(definitions("prefer 1 Part{0}::$0Kept."), ["? \"s\" as Kept"]);
    assert_eq!(definitions("prefer 1 Cell::$0width."), ["exists width : Size."]);
    assert_eq!(definitions("A -> Cell gives $0day."), ["day: \"c\""]);
    assert_eq!(definitions("A -> (char($0k) for k in Size)."), ["for k in Size"]);
}

#[test]
fn references_span_all_copies_and_members_follow_their_owner() {
    let (metagrammar, offset) = cursor(
        "import Lib as A, Lib as B.\nconstraint(A::$0Kept || B::Kept).\n\
         //- Lib.sag\nS -> ? Inner as Kept.\nprivate Inner -> \"i\".\nexists n.",
    );
    let symbol = |offset: TextSize| metagrammar.occurrence_at(offset).unwrap().symbol;
    let places = metagrammar.references(symbol(offset)).into_iter();
    let places: Vec<_> = places.map(|(span, declares)| format!("{} {declares}", span.file)).collect();
    assert_eq!(places, ["Lib.sag true", "main.sag false", "main.sag false"]);
    let members = metagrammar.members_of(symbol(offset - TextSize::of("A::"))).into_iter();
    assert_eq!(members.map(|it| &*metagrammar.name(it).text).collect::<Vec<_>>(), ["S", "Kept", "n"]);
}

#[test]
fn a_label_in_a_misplaced_production_is_still_a_definition() {
    let (metagrammar, offset) = cursor(r#"S -> ? "a" as A(? "b" as B. constraint(!$0B)."#);
    let starts: Vec<u32> = metagrammar.definitions(offset).iter().map(|it| it.range.start().into()).collect();
    assert_eq!(starts, [25]);
}
