use expect_test::{Expect, expect};

use super::{Completions, Item, Kind, MAX_ITEMS, completions};
use crate::ide::edit::{Edit, apply};
use crate::ide::fixture::Fixture;

fn complete(fixture: &Fixture) -> Option<Completions> {
    completions(fixture.snapshot(), &fixture.file, fixture.range.start())
}

/// Leaves out what comes from the bundled library, which may grow.
fn own_items(fixture: &str) -> impl Iterator<Item = Item> + use<> {
    let items = complete(&Fixture::new(fixture)).into_iter().flat_map(|found| found.items);
    items.filter(|item| item.import.is_none() && item.detail != "bundled")
}

/// Lists, for each text, the labels on offer when it is typed above some declarations.
fn check_labels(texts: &[&str], expect: Expect) {
    let line = |text: &&str| {
        let fixture = format!("{text}\nexists n.\nWord -> ? \"w\" as Wordy.\nemit \"words\".");
        let labels: Vec<_> = own_items(&fixture).map(|item| item.label).collect();
        format!("{}\n    {}", text.replace('\n', "⏎"), labels.join(", ")).trim_end().to_owned() + "\n"
    };
    expect.assert_eq(&texts.iter().map(line).collect::<String>());
}

fn check(fixture: &str, expect: Expect) {
    let line = |item: Item| {
        let parts = [item.label, item.detail, item.snippet.unwrap_or_default(), item.doc.plain()];
        format!("{:?} {}", item.kind, parts.join(" · ")).trim_end_matches([' ', '·']).to_owned() + "\n"
    };
    expect.assert_eq(
        &own_items(fixture).filter(|item| item.kind != Kind::Keyword).map(line).collect::<String>(),
    );
}

fn accept(fixture: &str, label: &str) -> String {
    let fixture = Fixture::new(fixture);
    let Completions { range, items } = complete(&fixture).unwrap();
    let item = items.into_iter().find(|item| item.label == label).unwrap();
    apply(&fixture.text(), &Vec::from_iter(item.import.into_iter().chain([Edit::replace(range, item.label)])))
}

#[test]
fn in_rules() {
    check_labels(
        &[
            "A -> $0",
            "A -> ? W$0",
            "A -> ? \"a\" $0.",
            "A -> ? (\"a\" | $0",
            "A -> exists k. $0",
            "A ->\n  ? \"a\"\n  ? $0",
            "A -> [? Word $0",
            "A -> [? Word as L $0]",
            "A -> [? Word for j = 0 $0",
            "A{i} -> ? if $0",
            "A{i} -> ? if (i > 0) $0",
            "A{i} -> ? if (i > 0) then $0",
            "A -> ; ; W$0",
        ],
        expect![[r#"
            A -> $0
                A, Word, if, exists, maybe, char, record, heading
            A -> ? W$0
                Word
            A -> ? "a" $0.
                A, Word, as, gives, maybe, char, record, heading
            A -> ? ("a" | $0
                A, Word, maybe, char, record, heading
            A -> exists k. $0
                A, Word, if, exists, maybe, char, record, heading
            A ->⏎  ? "a"⏎  ? $0
                A, Word, if, maybe, char, record, heading
            A -> [? Word $0
                A, Word, as, gives, for, maybe, char, record, heading
            A -> [? Word as L $0]
                for
            A -> [? Word for j = 0 $0
                to
            A{i} -> ? if $0
                i, Wordy, n, productions, all, any, count, not, true, false
            A{i} -> ? if (i > 0) $0
                then, xor
            A{i} -> ? if (i > 0) then $0
                A, Word, maybe, char, record, heading
            A -> ; ; W$0
                Word
        "#]],
    );
}

#[test]
fn an_index_or_range_offers_only_what_it_may_depend_on() {
    check_labels(
        &[
            "A{i} -> exists k. A{$0",
            "A{i} -> exists k. [? A{i + $0} for j = 0 to 3].",
            "A{i} -> exists k. \"a\" as L{$0}.",
            "A{i}{j : [0, $0]} -> \"a\".",
            "A{i} -> [? \"a\" for j = 0 to $0",
            "A{i : $0",
        ],
        expect![[r#"
            A{i} -> exists k. A{$0
                k, i, n
            A{i} -> exists k. [? A{i + $0} for j = 0 to 3].
                j, k, i, n
            A{i} -> exists k. "a" as L{$0}.
                i
            A{i}{j : [0, $0]} -> "a".
                i
            A{i} -> [? "a" for j = 0 to $0
                i, n
            A{i : $0
                nat, [first, last]
        "#]],
    );
}

#[test]
fn in_statements() {
    check_labels(
        &[
            "forall (i : nat) : $0",
            "forall (i : nat) : constraint($0",
            "constraint(any (j : nat) : Wordy && $0).",
            "constraint(|$0",
            "constraint(|productions($0",
            "constraint(Wordy x$0",
            "prefer 1 Wo$0",
            "emit \"a\" + $0",
            "emit \"a\" $0",
            "start $0",
        ],
        expect![[r#"
            forall (i : nat) : $0
                constraint, prefer, emit, forall, constraint: exactly one
            forall (i : nat) : constraint($0
                i, Wordy, n, productions, all, any, count, not, true, false
            constraint(any (j : nat) : Wordy && $0).
                j, Wordy, n, productions, all, any, count, not, true, false
            constraint(|$0
                productions
            constraint(|productions($0
                Word
            constraint(Wordy x$0
                xor
            prefer 1 Wo$0
                Wordy
            emit "a" + $0
                str, text, name, char
            emit "a" $0
                if
            start $0
                Word
        "#]],
    );
}

#[test]
fn between_declarations() {
    check_labels(
        &["$0", "A -> \"a\". con$0", "A -> \"a\"\nex$0", "constraint(true)\nstart$0"],
        expect![[r#"
            $0
                import, exists, type, let, private, bound, takes, field, choose, start, examples, rule, rule with choices, rule with an index, constraint, prefer, emit, forall, constraint: exactly one
            A -> "a". con$0
                constraint, constraint: exactly one
            A -> "a"⏎ex$0
                exists, examples, rule with an index, constraint: exactly one
            constraint(true)⏎start$0
                start
        "#]],
    );
}

#[test]
fn in_examples() {
    check_labels(
        &[
            "examples { $0",
            "examples {\n  positive \"a\".\n  ne$0\n}",
            "examples { positive $0 }",
            "examples { negative $0 }",
            "examples { positive each $0 }",
            "examples { positive raw $0 }",
            "examples { expect $0 }",
            "examples { expect \"w$0\" }",
        ],
        expect![[r#"
            examples { $0
                positive, negative, expect, tolerate
            examples {⏎  positive "a".⏎  ne$0⏎}
                negative
            examples { positive $0 }
                lines, files, raw files, each file, each raw file
            examples { negative $0 }
                lines, files, raw files
            examples { positive each $0 }
                file, raw file
            examples { positive raw $0 }
                files
            examples { expect $0 }
                "words", none
            examples { expect "w$0" }
                words
        "#]],
    );
}

#[test]
fn nothing_where_a_name_is_invented_or_text_is_free() {
    for text in [
        "// W$0",
        "/$0",
        "A -> \"W$0\".",
        "A -> \"a\"$0",
        "exists $0",
        "A{$0} -> B.",
        "prefer 1$0",
        "examples $0 {}",
    ] {
        assert!(complete(&Fixture::new(&format!("{text}\nWord -> \"w\"."))).is_none(), "{text}");
    }
}

#[test]
fn indices_become_slots_unless_they_are_there() {
    let rules = "/// A cell.\nCell{row : nat}{0} -> ? \"c\" as Kind{row+1}.\n";
    check(
        &format!("{rules}S -> Ce$0"),
        expect![[r#"
        Rule Cell · Cell{row : nat}{0} · Cell{${1:row}}{${2:0}} · A cell.
    "#]],
    );
    check(
        &format!("{rules}S -> Ce$0{{1}}{{0}}"),
        expect![[r#"
        Rule Cell · Cell{row : nat}{0} ·  · A cell.
    "#]],
    );
    check(
        &format!("{rules}prefer 1 Ki$0"),
        expect![[r#"
        Label Kind · Kind{row+1} · Kind{${1:row}}
    "#]],
    );
}

#[test]
fn what_is_used_but_missing_is_offered_where_it_can_be_declared() {
    check(
        "S -> Gone{1}{2}.\nGo$0",
        expect![[r#"
        Rule Gone · used, but not defined · Gone{i : nat}{j : nat} -> $1.
    "#]],
    );
    check(
        "S -> ? \"a\" as Long ? \"b\" as Lo$0.\nprefer 1 Lost{0}.",
        expect![[r#"
        Label Lost · used, but not declared · Lost{$1}
        Label Long · Long
    "#]],
    );
}

#[test]
fn a_library_name_brings_its_import() {
    expect![[r#"
        // About.␍
        import Number.␍
        ␍
        /// Doc.␍
        S -> Number."#]]
    .assert_eq(&accept("// About.\r\n/// Doc.\r\nS -> Num$0.", "Number").replace('\r', "␍"));
    assert_eq!(accept("import String.\nS -> $0.", "Number"), "import String, Number.\nS -> Number.");
    assert_eq!(accept("import Number.\nS -> N$0.", "Number"), "import Number.\nS -> Number.");
    let hidden = complete(&Fixture::new("S -> Number$0.\n//- Number.sag\nOther -> \"\".")).unwrap();
    assert!(hidden.items.iter().all(|item| item.detail != "import Number"));
}

const FILES: &str =
    "\n//- Lib.sag\n// Shared.\n//- my lib.sag\n//- a.csv\n//- b.csv\n//- .hidden\n//- data/q\"é.txt\n";

#[test]
fn imports_offer_grammars() {
    check(
        &format!("import $0{FILES}"),
        expect![[r#"
        Grammar Lib · beside this file ·  · Shared.
        Grammar "my lib.sag" · beside this file
    "#]],
    );
    check(
        &format!("import \"$0\".{FILES}"),
        expect![[r#"
        File Lib.sag
        Folder data/
        File my lib.sag
    "#]],
    );
    assert_eq!(accept("import String, Nu$0.", "Number"), "import String, Number.");
}

#[test]
fn paths_offer_files_folders_and_globs() {
    check(
        &format!("examples {{ positive lines \"$0\". }}{FILES}"),
        expect![[r#"
        File *.csv · 2 files
        File a.csv
        File b.csv
        Folder data/
    "#]],
    );
    let unclosed = accept(&format!("examples {{ positive files \"data/q$0{FILES}"), "q\\\"é.txt");
    assert_eq!(unclosed, "examples { positive files \"data/q\\\"é.txt\n");
}

#[test]
fn a_long_list_keeps_its_best_and_its_keywords() {
    let rules: String = (0..3 * MAX_ITEMS).map(|number| format!("Rule{number}s -> \"a\".\n")).collect();
    let labels =
        |typed| own_items(&format!("{rules}Zest -> S {typed}$0")).map(|it| it.label).collect::<Vec<_>>();
    assert_eq!(labels("").len(), MAX_ITEMS + 6);
    assert_eq!(labels("es").iter().position(|label| label == "Zest"), Some(0));

    let imports = |typed| {
        let found = complete(&Fixture::new(&format!("{rules}S -> {typed}$0"))).unwrap();
        found.items.iter().any(|item| item.import.is_some())
    };
    assert!(imports("Num") && !imports("R"));
}

#[test]
fn types_copies_and_fields() {
    let declarations = r#"
import Lib as Copy.
type Kind = Code | Words.
let Both = Copy::Short && Code = 0.
Cell{k : Kind} -> exists width : [1, 3]. day: Copy^width.
//- Lib.sag
exists size : [0, 1].
S -> ? Part as Short.
Part -> "p".
private Hidden -> ? "h" as Secret.
"#;
    let texts = [
        "A -> Copy::$0",
        "A -> maybe(C$0",
        "constraint(Copy::$0",
        "constraint(Cell{Code}::$0",
        "constraint(B$0",
        "exists n : $0",
        "exists n : K$0",
        "exists n :$0",
        "Cell{W$0",
        "A -> Cell{C$0",
        "A{i} -> Copy^$0",
        "A{i} -> Copy^[1, $0",
        "A{i} -> char($0",
        "A -> (Copy $0",
        "A -> (Copy for k $0",
        "A -> (Copy for k in $0",
        "A -> (Copy for k in Kind $0",
        "A -> (Copy for k = 0 to 1 $0",
        "A -> (Copy for k in Kind joined by $0",
        "A -> month: $0",
        "A -> month: Copy gives $0",
        "A -> month: Copy gives date(m$0",
        "field $0",
        "field day : C$0",
        "import Lib $0",
        "private $0",
        "takes $0",
        "let X = $0",
        "emit $0",
        "emit name($0",
        "prefer 1 Both $0",
        "examples { tolerate 1% $0",
    ];
    let line = |text: &str| {
        let labels: Vec<_> = own_items(&format!("{text}{declarations}")).map(|item| item.label).collect();
        format!("{text}\n    {}", labels.join(", ")).trim_end().to_owned() + "\n"
    };
    expect![[r#"
        A -> Copy::$0
            S, Part
        A -> maybe(C$0
            Copy, Cell, char, record
        constraint(Copy::$0
            Short, size
        constraint(Cell{Code}::$0
            width
        constraint(B$0
            Both
        exists n : $0
            Kind, nat, [first, last]
        exists n : K$0
            Kind
        exists n :$0
        Cell{W$0
            Words
        A -> Cell{C$0
            Copy, Code
        A{i} -> Copy^$0
            i, Copy, Code, Words, Both
        A{i} -> Copy^[1, $0
            i, Copy, Code, Words, Both
        A{i} -> char($0
            i, Copy, Code, Words, Both
        A -> (Copy $0
            Copy, A, Cell, for, gives, maybe, char, record, heading
        A -> (Copy for k $0
            in
        A -> (Copy for k in $0
            Kind, nat, [first, last]
        A -> (Copy for k in Kind $0
            joined by
        A -> (Copy for k = 0 to 1 $0
            joined by
        A -> (Copy for k in Kind joined by $0
            Copy, A, Cell, maybe, char, record, heading
        A -> month: $0
            Copy, A, Cell, maybe, char, record, heading
        A -> month: Copy gives $0
            month, day, number, percent, boolean, missing, date, time, timestamp, str, char
        A -> month: Copy gives date(m$0
            month, missing, number, time, timestamp
        field $0
            day
        field day : C$0
            Cell
        import Lib $0
            as
        private $0
            exists, type, let
        takes $0
            lines, files, raw files
        let X = $0
            Copy, X, Code, Words, Both, productions, all, any, count, not, true, false, str, text, name, char
        emit $0
            Copy, Both, str, text, name, char
        emit name($0
            Copy, Code, Words, Both, productions, all, any, count, not, true, false
        prefer 1 Both $0
            priority, over outliers, xor
        examples { tolerate 1% $0
            positive, negative, expect, tolerate
    "#]]
    .assert_eq(&texts.map(line).concat());
    check(
        &format!("A -> C$0{declarations}"),
        expect![[r#"
        Grammar Copy · Copy
        Rule Cell · Cell{k : Kind} · Cell{${1:k}}
    "#]],
    );
    check(
        &format!("A -> day: Copy gives da$0{declarations}"),
        expect![[r#"
        Field day · day: Copy
        Constructor date · date(year, month, [day]) · date(${1:year}, ${2:month}) · A day that the calendar has, or without a day a month. Years of two digits run from 1969 to 2068.
    "#]],
    );
}
