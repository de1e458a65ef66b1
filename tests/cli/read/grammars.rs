//! Reading with an author's own metagrammar.

use expect_test::expect;

use crate::shell::{Shell, check};

#[test]
fn a_grammar_for_lines_is_induced_and_gives_records() {
    let grammar = r#"takes lines.
        S -> item: ["a"-"z"]+ Gap count: ["0"-"9"]+ maybe(" " day: [^]+).
        Gap -> ? ":" ? "=".
        field count : Count.
        field day : Timestamp.
        Count -> digits: ["0"-"9"]+ gives number(digits)."#;
    let lines = format!("{}\nfigs=3 5 March 2024\nOOPS\n", "nuts=12\n".repeat(9));
    check(
        &[("stock.sag", grammar), ("stock.txt", &lines)],
        "sag read stock.txt --grammar stock.sag | uniq",
        expect![[r#"
            note: line 12 set aside (unmatched): "OOPS"
            {"item":"nuts","count":12,"day":null}
            {"item":"figs","count":3,"day":"2024-03-05"}
            [exit 0]
        "#]],
    );
}

#[test]
fn constructors_type_a_field_and_a_day_that_never_was_keeps_its_text() {
    let grammar = r#"S -> (record (day: Date " " note: Quoted) maybe("\n"))+.
        Date -> d: N "." m: Month "." y: N gives date(y, m, d).
        Month -> i"jan" gives "1" | i"feb" gives "2".
        Quoted -> ("'" gives "") ([^ "'"] | "''" gives "'")* ("'" gives "").
        N -> ["0"-"9"]+."#;
    let files = [("diary.sag", grammar), ("diary.txt", "3.Jan.99 'it''s cold'\n30.FEB.2024 ''\n")];
    check(
        &files,
        "sag read diary.txt --grammar diary.sag",
        expect![[r#"
        {"day":"1999-01-03","note":"it's cold"}
        {"day":"30.FEB.2024","note":null}
        warning: `day`: 1 cell is no date and keeps its text: "30.FEB.2024" on line 2
        [exit 0]
    "#]],
    );
}

#[test]
fn a_file_that_a_plain_grammar_rejects_is_refused_at_its_place() {
    let files = [("n.sag", r#"S -> (record n: ["0"-"9"]+ maybe("\n"))+."#), ("n.txt", "1\n2\nx\n")];
    check(
        &files,
        "sag read n.txt --grammar n.sag -o n.jsonl; echo $?; ls -A",
        expect![[r#"
        error: n.txt does not fit the grammar: line 3: found "x", expected the end or "0"-"9"
        1
        n.sag
        n.txt
        [exit 0]
    "#]],
    );
}

#[test]
fn csv_reads_as_the_table_that_is_built_on_it() {
    let ran = Shell::with(&[("t.csv", "id;price\n1;2,50\n")]).run("sag read t.csv --grammar Csv");
    assert_eq!(ran.stdout, "{\"id\":1,\"price\":2.50}\n");
}
