//! `sag match`.

use expect_test::expect;

use crate::shell::{Shell, check};

const ROWS: (&str, &str) =
    ("rows.sag", r#"S -> Row ("\n" Row)*. Row -> Cell "," Cell. Cell -> ["a"-"z", "é"]+."#);

#[test]
fn says_where_each_file_fails() {
    check(
        &[ROWS, ("good", "a,b\r\nc,d\r\n\r\n"), ("bad", "a,b\nété,1\n"), ("short", "a,b\nc"), ("empty", "")],
        "sag match rows.sag good bad short empty; sag match rows.sag --raw good; sag match rows.sag --json good bad",
        expect![[r#"
            good: accepted
            bad:2:5: rejected: found "1", expected "a"-"z" or "é"
            short:2:2: rejected: the text ends, expected ",", "a"-"z" or "é"
            empty:1:1: rejected: the text ends, expected "a"-"z" or "é"
            good:1:4: rejected: found "\r", expected the end, "\n", "a"-"z" or "é"
            {"file":"good","accepted":true}
            {"file":"bad","accepted":false,"line":2,"column":5,"message":"found \"1\", expected \"a\"-\"z\" or \"é\""}
            [exit 1]
        "#]],
    );
}

#[test]
fn lines_are_inputs_of_their_own() {
    check(
        &[ROWS, ("in", "a,b\r\n\r\na;b\rc,d\ne")],
        "sag match rows.sag --lines in; sag match rows.sag --lines --json - < in",
        expect![[r#"
            in:3:2: rejected: found ";", expected ",", "a"-"z" or "é"
            in:5:2: rejected: the text ends, expected ",", "a"-"z" or "é"
            in: 2 of 4 lines accepted
            {"file":"<stdin>","accepted":true,"line":1}
            {"file":"<stdin>","accepted":false,"line":3,"column":2,"message":"found \";\", expected \",\", \"a\"-\"z\" or \"é\""}
            {"file":"<stdin>","accepted":true,"line":4}
            {"file":"<stdin>","accepted":false,"line":5,"column":2,"message":"the text ends, expected \",\", \"a\"-\"z\" or \"é\""}
            [exit 1]
        "#]],
    );
}

#[test]
fn positions_hold_across_the_pieces_of_a_large_file() {
    let shell = Shell::with(&[ROWS]);
    shell.write("in", format!("{}{}1,x\r\nlast,", "été,b\r\n".repeat(50_000), "é".repeat(100_000)));
    shell.check(
        "sag match rows.sag in; cat in | sag match rows.sag --lines -",
        expect![[r#"
            in:50001:100001: rejected: found "1", expected ",", "a"-"z" or "é"
            <stdin>:50001:100001: rejected: found "1", expected ",", "a"-"z" or "é"
            <stdin>:50002:6: rejected: the text ends, expected "a"-"z" or "é"
            <stdin>: 50000 of 50,002 lines accepted
            [exit 1]
        "#]],
    );
}

#[test]
fn a_tree_shows_what_each_rule_took() {
    check(
        &[ROWS, ("in", "é,b\nx")],
        "sag match rows.sag --tree --lines in; sag match rows.sag --tree --json --text é,b",
        expect![[r#"
            in:1: accepted
              S "é,b"
                Row "é,b"
                  Cell "é"
                  Cell "b"
            in:2:2: rejected: the text ends, expected ",", "a"-"z" or "é"
            in: 1 of 2 lines accepted
            {"text":"é,b","accepted":true,"tree":[{"name":"S","depth":0,"start":0,"end":3},{"name":"Row","depth":1,"start":0,"end":3},{"name":"Cell","depth":2,"start":0,"end":1},{"name":"Cell","depth":2,"start":2,"end":3}]}
            [exit 0]
        "#]],
    );
}

#[test]
fn a_metagrammar_with_choices_is_refused() {
    check(
        &[("g.sag", r#"S -> "a" ? "b"."#)],
        "sag match g.sag --text a",
        expect![[r#"
        error: this is a metagrammar with choices left: induce a grammar from it first
         --> g.sag:1:10
          |
        1 | S -> "a" ? "b".
          |          ^^^^^

        [exit 2]
    "#]],
    );
}

#[test]
fn a_tree_is_simplified_for_people_and_whole_for_programs() {
    let grammar = r#"S -> Key Mark Value. Mark -> "=". Key -> Letter+. Letter -> ["a"-"z"]. Value -> Count. Count -> ["0"-"9"]^2."#;
    check(
        &[("g.sag", grammar)],
        "for flag in '' --all-rules --json; do sag match g.sag --tree --text x=12 $flag; done",
        expect![[r#"
            "x=12": accepted
              S "x=12"
                Key "x"
                Value "12"
            "x=12": accepted
              S "x=12"
                Key "x"
                  Letter "x"
                Mark "="
                Value "12"
                  Count "12"
            {"text":"x=12","accepted":true,"tree":[{"name":"S","depth":0,"start":0,"end":4},{"name":"Key","depth":1,"start":0,"end":1},{"name":"Letter","depth":2,"start":0,"end":1},{"name":"Mark","depth":1,"start":1,"end":2},{"name":"Value","depth":1,"start":2,"end":4},{"name":"Count","depth":2,"start":2,"end":4}]}
            [exit 0]
        "#]],
    );
}

#[test]
fn a_rejection_names_what_was_expected() {
    check(
        &[("g.sag", "S -> \"1 \" Month.\n/// A month's name.\nMonth -> i\"jan\" | i\"feb\" | i\"mar\".")],
        "sag match g.sag --text '1 2'",
        expect![[r#"
            "1 2":1:3: rejected: found "2", expected a month's name
            [exit 1]
        "#]],
    );
}
