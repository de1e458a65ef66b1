//! Conflicts, reasons and rivals in `sag induce`, and `sag ask`.

use expect_test::expect;
use serde_json::json;

use crate::shell::{Shell, check};

const DATE: (&str, &str) = (
    "date.sag",
    r#"S -> ? Day Mark Month as DayFirst ? Month Mark Day as MonthFirst.
Mark -> ? "/" as Slash ? "-" as Dash.
Day -> ["0"-"2"] ["0"-"9"] | "3" ["0"-"1"].
Month -> "0" ["1"-"9"] | "1" ["0"-"2"].
constraint(|productions(S)| = 1).
constraint(|productions(Mark)| = 1).
emit "day first" if DayFirst.
"#,
);

const TABLE: (&str, &str) = (
    "table.sag",
    r#"exists last : nat.
Row{i : nat} -> | if (i = 0) then Cell{0} | Row{i-1} "," Cell{i}.
Cell{i : nat} -> ? ["0"-"9"]+ as Number{i} ? ["0"-"9", "a"-"z"]+ as Word{i}.
S -> Row{last} ("\n" Row{last})*.
forall (i : nat) : constraint(|productions(Cell{i})| = 1).
forall (i : nat) : prefer 1 Number{i}.
"#,
);

const TWINS: (&str, &str) = ("twins.sag", r#"S -> ? "a"+ as Plus ? "a" "a"* as Star."#);

#[test]
fn each_conflict_is_shown_at_its_place() {
    check(
        &[DATE, ("dates.txt", "01/02\n12/31\n\n03/04\n31/12\n05\u{a0}06\n")],
        "sag induce date.sag --pos-lines dates.txt",
        expect![[r#"
            // none: all but 2 of 5 examples fit "day first"; rerun with --tolerate 2
            // conflict: 2 examples and 1 constraint
            //   dates.txt:2: positive "12/31"
            //   dates.txt:5:1: positive "31/12"
            //                            ^
            //     no grammar that accepts "12/31" also accepts this positive example: found "3", expected "0"-"1"
            //   date.sag:5: constraint(|productions(S)| = 1)
            // conflict: 1 example
            //   dates.txt:6:3: positive "05\u{a0}06"
            //                              ^
            //     no grammar accepts this positive example: found "\u{a0}", expected "-" or "/"
            [exit 1]
        "#]],
    );
}

#[test]
fn a_negative_example_comes_with_its_derivation() {
    check(
        &[DATE],
        "sag induce date.sag --pos 12/31 --neg 01/02; sag induce date.sag --pos 01/02 --neg 01/02",
        expect![[r#"
            // none: no grammar meets the constraints, accepts every positive example and rejects every negative one
            // conflict: 2 examples
            //   positive "12/31"
            //   negative "01/02"
            //     every grammar that accepts "12/31" also accepts this negative example, as in S(Month("01") Mark("/") Day("02"))
            // none: "01/02" is both a positive and a negative example
            // conflict: 2 examples
            //   positive "01/02"
            //   negative "01/02"
            //     this text is both a positive and a negative example
            [exit 1]
        "#]],
    );
}

#[test]
fn a_fault_in_a_wide_table_is_found_beyond_the_first_bound() {
    let row = "1,2,3,4,5,6,7,8,9,10,11\n";
    let (short, odd) = (row.repeat(900) + "1,2,3\n" + row, row.repeat(2) + "1,2,3,4,5,6,7,8,9,1O,11");
    check(
        &[TABLE, ("short.csv", &short), ("odd.csv", &odd)],
        "sag induce table.sag --each short.csv odd.csv --explain --timeout 120",
        expect![[r#"
            // short.csv: none: no grammar that meets the constraints accepts the positive example "1,2,3,4,5,6,7,8,9,10,11\n1,2,3,4,5,6,7,8,9,10,11\n1,2,3,4,5,6,"…
            // conflict: 1 example
            //   short.csv:901:6: positive …"\n1,2,3,4,5,6,7,8,9,10,11\n1,2,3\n1,2,3,4,5,6,7,8,9,10,11"
            //                                                               ^
            //     no grammar accepts this positive example: found "\n", expected ",", "0"-"9" or "a"-"z"

            // odd.csv: none: no grammar that meets the constraints accepts the positive example "1,2,3,4,5,6,7,8,9,10,11\n1,2,3,4,5,6,7,8,9,10,11\n1,2,3,4,5,6,"…
            // conflict: 1 example
            //   odd.csv:3:20: positive …",8,9,10,11\n1,2,3,4,5,6,7,8,9,1O,11"
            //                                                           ^
            //     no grammar accepts this positive example: found "O", expected ",", "0"-"9" or "a"-"z"
            [exit 1]
        "#]],
    );
}

#[test]
fn json_names_the_members_of_a_conflict() {
    let block = "import \"date.sag\".\nexamples {\n  positive \"01/02\",\n    \"12/31\".\n  positive lines \"d.txt\".\n}";
    let lines = "03/04\n".repeat(5000) + "31/12\n";
    let shell = Shell::with(&[DATE, ("job.sag", block), ("d.txt", &lines)]);
    shell.check("sag induce job.sag --explain --json", expect![[r#"
        {"job":null,"status":"none","bound":null,"reason":"no grammar meets the constraints, accepts every positive example and rejects every negative one","near_miss":{"tolerate":1,"emits":["day first"],"outliers":[{"text":"12/31","positive":true,"file":"job.sag","line":4,"offset":3,"message":"the grammar rejects this positive example: found \"3\", expected \"0\"-\"1\""}]},"conflict":[{"text":"12/31","positive":true,"file":"job.sag","line":4,"message":"this positive example conflicts with the positive example \"31/12\""},{"text":"31/12","positive":true,"file":"d.txt","line":5001,"offset":0,"message":"no grammar that accepts \"12/31\" also accepts this positive example: found \"3\", expected \"0\"-\"1\""}],"conflict_constraints":[{"file":"date.sag","line":5,"column":1}],"conflict_minimal":true}
        [exit 1]
    "#]]);
    assert!(shell.run("sag induce job.sag --json").json()[0].get("conflict").is_none());
}

#[test]
fn contradictory_constraints_need_no_example() {
    let shell = Shell::with(&[("a.sag", "S -> ? \"a\" as A.\nconstraint(A).\nconstraint(!A).")]);
    let line = &shell.run("sag induce a.sag --pos a --explain --json").json()[0];
    assert_eq!((&line["conflict"], line["conflict_constraints"].as_array().unwrap().len()), (&json!([]), 2));
}

#[test]
fn rivals_follow_the_answer() {
    check(
        &[DATE],
        "sag induce date.sag --pos 01/02 -q",
        expect![[r#"
        // found, rank 0
        // labels: DayFirst, Slash
        // emit: day first
        // also fits: MonthFirst instead of DayFirst
        // question: is "21/02" valid?
        [exit 0]
    "#]],
    );
    check(
        &[TWINS],
        "sag induce twins.sag --pos a -q",
        expect![[r#"
        // found, rank 0
        // labels: Plus
        // also fits: Star instead of Plus
        // none of the 7 texts tried tells them apart, though another might
        [exit 0]
    "#]],
    );
    let shell = Shell::with(&[DATE]);
    shell.check("sag induce date.sag --pos 01/02 --explain --json", expect![[r#"
        {"job":null,"status":"found","optimal":true,"rank":0,"bound":null,"variables":{},"labels":["DayFirst","Slash"],"grammar":"S -> Day Mark Month.\nMark -> \"/\".\nDay -> [\"0\"-\"2\"] [\"0\"-\"9\"]\n     | \"3\" [\"0\"-\"1\"].\nMonth -> \"0\" [\"1\"-\"9\"]\n       | \"1\" [\"0\"-\"2\"].\n\nstart S.\n","simplified":"S -> Day \"/\" Month.\nDay -> [\"0\"-\"2\"] [\"0\"-\"9\"] | \"3\" [\"0\", \"1\"].\nMonth -> \"0\" [\"1\"-\"9\"] | \"1\" [\"0\"-\"2\"].\n\nstart S.\n","emits":["day first"],"rivals":[{"labels":["MonthFirst","Slash"],"emits":[],"grammar":"S -> Month Mark Day.\nMark -> \"/\".\nDay -> [\"0\"-\"2\"] [\"0\"-\"9\"]\n     | \"3\" [\"0\"-\"1\"].\nMonth -> \"0\" [\"1\"-\"9\"]\n       | \"1\" [\"0\"-\"2\"].\n\nstart S.\n","difference":"MonthFirst instead of DayFirst"}],"rivals_complete":true,"support":[{"file":"date.sag","line":1,"column":6,"rule":"S","production":"Day Mark Month as DayFirst","count":1},{"file":"date.sag","line":2,"column":9,"rule":"Mark","production":"\"/\" as Slash","count":1}],"rare":[]}
        [exit 0]
    "#]]);
    assert_eq!(shell.run("sag induce date.sag --pos 31/12 --explain --json").json()[0]["rivals"], json!([]));
}

#[test]
fn explain_gives_a_reason_for_each_choice() {
    check(
        &[DATE],
        "sag induce date.sag --pos 01/02 --pos 12/31 --neg 01-02 -q --explain",
        expect![[r#"
            // found, rank 0
            // labels: MonthFirst, Slash
            // no other grammar fits as well
            // left out: S -> Day Mark Month as DayFirst
            //   with it, `constraint(|productions(S)| = 1)` fails; in place of `Month Mark Day as MonthFirst`, the positive example "12/31" is rejected
            // kept: S -> Month Mark Day as MonthFirst
            //   without it, the positive example "12/31" is rejected
            //   2 of 3 examples need it
            // kept: Mark -> "/" as Slash
            //   without it, the positive example "01/02" is rejected
            //   2 of 3 examples need it
            // left out: Mark -> "-" as Dash
            //   with it, the negative example "01-02" is accepted, and `constraint(|productions(Mark)| = 1)` fails
            [exit 0]
        "#]],
    );
    check(
        &[TABLE],
        "sag induce table.sag --pos 1,a -q --explain",
        expect![[r#"
        // found, rank 7, bound 8
        // variables: last = 1
        // labels: Number{0}, Word{1}
        // no other grammar fits as well
        // kept: Cell{0} -> ["0"-"9"]+ as Number{i}
        //   without it, the positive example "1,a" is rejected, and the rank falls through `forall (i : nat) : prefer 1 Number{i}`
        // left out: Cell{0} -> ["0"-"9", "a"-"z"]+ as Word{i}
        //   with it, `forall (i : nat) : constraint(|productions(Cell{i})| = 1)` fails; in place of `["0"-"9"]+ as Number{i}`, the rank falls through `forall (i : nat) : prefer 1 Number{i}`
        // left out: Cell{1} -> ["0"-"9"]+ as Number{i}
        //   with it, `forall (i : nat) : constraint(|productions(Cell{i})| = 1)` fails; in place of `["0"-"9", "a"-"z"]+ as Word{i}`, the positive example "1,a" is rejected
        // kept: Cell{1} -> ["0"-"9", "a"-"z"]+ as Word{i}
        //   without it, the positive example "1,a" is rejected
        [exit 0]
    "#]],
    );
}

#[test]
fn ask_goes_on_until_no_rival_is_left() {
    check(
        &[DATE],
        "printf 'what?\\nY\\n' | sag ask date.sag --pos 01/02 > out.sag; cat out.sag; sag test out.sag",
        expect![[r#"
            also fits: MonthFirst instead of DayFirst
            Is "21/02" valid? [y/n/q] what?
            Answer y if the grammar should accept it, n if not, or q to stop.
            Is "21/02" valid? [y/n/q] Y
            // found, rank 0
            S -> Day Mark Month.
            Mark -> "/".
            Day -> ["0"-"2"] ["0"-"9"]
                 | "3" ["0"-"1"].
            Month -> "0" ["1"-"9"]
                   | "1" ["0"-"2"].

            start S.
            // labels: DayFirst, Slash
            // emit: day first
            // settled: no other grammar fits as well

            examples gained {
              positive "21/02".
            }
            passed out.sag: gained
            1 passed, 0 failed
            [exit 0]
        "#]],
    );
}

#[test]
fn ask_stops_without_a_reply() {
    check(
        &[DATE],
        "sag ask date.sag --pos 01/02 | grep //; sag ask date.sag --pos 01/02 >/dev/null 2>&1",
        expect![[r#"
            also fits: MonthFirst instead of DayFirst
            Is "21/02" valid? [y/n/q] 
            // found, rank 0
            // labels: DayFirst, Slash
            // emit: day first
            // also fits: MonthFirst instead of DayFirst
            // question: is "21/02" valid?
            [exit 3]
        "#]],
    );
}

#[test]
fn ask_json_gives_only_the_next_question() {
    check(
        &[DATE, TWINS],
        "for text in 01/02 31/12 x; do sag ask date.sag --json --pos $text; echo $?; done
         sag ask twins.sag --json --pos a",
        expect![[r#"
            {"question":"21/02"}
            0
            {"question":null}
            0
            {"question":null,"reason":"no grammar that meets the constraints accepts the positive example \"x\""}
            1
            {"question":null,"reason":"other grammars fit as well, but none of the 7 texts tried tells them apart, though another might"}
            [exit 0]
        "#]],
    );
}

#[test]
fn a_long_list_of_constraints_is_cut_short() {
    let chain: String =
        (0..22).map(|step| format!("constraint(L{{{step}}} => L{{{}}}).\n", step + 1)).collect();
    let grammar = format!(
        "S -> ? \"a\" as L{{0}}. X{{i : [1, 22]}} -> ? \"\" as L{{i}}.\n{chain}constraint(!L{{22}})."
    );
    let output = Shell::with(&[("g.sag", &grammar)]).run("sag induce g.sag --pos a").stdout;
    assert!(output.contains("1 example and 23 constraints"), "{output}");
    assert!(
        output.ends_with("g.sag:21: constraint(L{19} => L{20})\n//   and 3 more constraints\n"),
        "{output}"
    );
}
