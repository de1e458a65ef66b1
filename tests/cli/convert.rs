//! `sag convert`. Meaning is tested by what the result accepts and prefers, not by how it is spelt.

use expect_test::expect;
use serde_json::{Value, json};

use crate::shell::{Shell, check};

/// A shell that holds the converted `source` as `g.sag`, formatted and without errors.
#[track_caller]
fn converted(source: &str) -> Shell {
    let shell = Shell::with(&[("g.ex", source)]);
    let ran = shell.run_merged("sag convert g.ex > g.sag && sag check g.sag && sag fmt --check g.sag");
    assert_eq!(ran.status, 0, "{}\n{}", ran.stdout, String::from_utf8_lossy(&shell.read("g.sag")));
    shell
}

fn answer(shell: &Shell, flags: &str) -> Value {
    shell.run(&format!("sag induce g.sag --json {flags}")).json().remove(0)
}

/// Each of the `good` texts has a grammar of its own, and none of the `bad` ones has.
#[track_caller]
fn assert_language(source: &str, good: &[&str], bad: &[&str]) {
    let shell = converted(source);
    for (texts, status) in [(good, "found"), (bad, "none")] {
        for text in texts {
            shell.write("text", text);
            assert_eq!(answer(&shell, "--raw --pos-file text")["status"], status, "{text:?} in {source}");
        }
    }
}

#[test]
fn the_result_is_one_formatted_file_with_the_comments() {
    let order = r#"(* An order: (* nested *) a code
   and a list of sizes. *)
import "lib/digits.ex"

Order -> Code ":" Sizes. (* no spaces *)
Code -> ? Digit Digit named Short ? Digit Digit Digit named Long ? Legacy.
Digit -> ["0"-"9"].

Sizes -> ??{n in [1,infty)} (? List{n}).
List{n in [1,infty)} ->
  ? if (n = 1) then Size
  ? if (n > 1) then Size "," List{n-1}.
Size -> "S" | "M" | "L".
Spare -> slash.

constraint not Short & Long.
preference antipref 0.5 [Long; Huge].
emit "long codes" if Long.

start Order
positive_examples {"123:S,L"}
negative_examples {., "12:S,L"}
"#;
    check(
        &[("order.ex", order), ("lib/digits.ex", "Digit -> [48-57].\nemit \"dropped\".\nstart Digit")],
        "sag convert order.ex -o order.sag; cat order.sag; sag check order.sag; sag induce order.sag -q",
        expect![[r#"
            // The weights are multiplied by 10, to make them whole.

            // The prototype's first value for `infty`.
            bound 40.

            // From lib/digits.ex
            Digit -> ? ["0"-"9"].

            // From order.ex
            // An order: (* nested *) a code
            // and a list of sizes.
            // no spaces
            Order -> ? Code ":" Sizes.
            Code -> ? Digit Digit as Short ? Digit Digit Digit as Long ? Legacy.

            Sizes -> [? if (n >= 1) then List{n} for n in nat].
            List{n : nat} -> ? if (n >= 1 && n = 1) then Size ? if (n >= 1 && n > 1) then Size "," List{n-1}.
            Size -> ? ("S" | "M" | "L").
            /// Nothing leads to this rule.
            Spare -> ? "\\".

            constraint(!(Short && Long)).
            prefer -5 Long.
            // No production is named Huge, so its preference is left out.
            emit "long codes" if Long.

            // Named above but not defined, so they match nothing.
            Legacy -> .

            start Order.

            examples {
              positive "123:S,L".
              negative "", "12:S,L".
            }
            1 file checked: 0 errors, 0 warnings
            // found, rank -5, bound 40
            // labels: Long
            // emit: long codes
            [exit 0]
        "#]],
    );
}

#[test]
fn operators_in_terms_take_all_that_follows() {
    assert_language(
        r#"S -> "a" "b" | "c" "d" | "e"*. start S"#,
        &["ab", "acd", "ac", "acee"],
        &["cd", "abd", "e"],
    );
    assert_language(r#"S -> ("a" "b") | ("c" "d")* "e". start S"#, &["ab", "e", "cdcde"], &["abe", "cde cd"]);
}

#[test]
fn operators_in_expressions_do_too() {
    let with = |constraint| {
        format!(r#"S -> ? "a" named A ? "b" named B ? "c" named C. constraint {constraint}. start S"#)
    };
    assert_language(&with("(not C) & A | C"), &["a"], &["c"]);
    assert_language(&with("not A | B"), &["c"], &["a", "b"]);
    assert_language(&with("(B => C) & (C iff false)"), &["a"], &["b", "c"]);
    assert_language(&with("|[A; B]| = 0 | |productions(S)| > 3"), &["c"], &["a"]);
    let digits =
        r#"D{i in [0,9]} -> ? if (i = 2) then "2" ? if (i = 4) then "4". S -> D{5 - 2 + 1}. start S"#;
    assert_language(digits, &["2"], &["4"]);
}

#[test]
fn every_production_is_optional_and_a_bar_only_groups() {
    let shell = converted(r#"S -> ? A ? "z". A -> "a" | "b". start S"#);
    assert_eq!(answer(&shell, "--pos a --neg b")["status"], "none");
    assert_eq!(answer(&converted(r#"S -> "a". start S"#), "--neg a")["status"], "found");
}

#[test]
fn strings_and_ranges_are_read_as_the_prototype_reads_them() {
    let source =
        "S -> ? \"\\\"\\t\\n\\%\" slash ? \"x\r\ny\" ? [65-66] [\"p\"-\"r\"] ? \"é\" [128-255]*. start S";
    assert_language(source, &["\"\t\n\\%\\", "x\ny", "Bq", "é語"], &["\"\t\n%\\", "Cq", "éa"]);
}

#[test]
fn a_range_has_the_ends_that_its_brackets_say() {
    let runs = r#"R{i in [0,9]} -> ? if (i = 0) then "" ? if (0 < i) then "a" R{i-1}."#;
    assert_language(
        &format!("{runs} S -> ??{{i in (1,3]}} (? R{{i}}). start S"),
        &["aa", "aaa"],
        &["a", "aaaa"],
    );
    assert_language(
        &format!("{runs} S -> let symbolic i in [1,3); ? R{{i}}. start S"),
        &["a", "aa"],
        &["", "aaa"],
    );
    let endless = r#"R{i in [2,infty)} -> ? if (i < 3) then "a" ? "a" R{i-1}. S -> ??{i in nat} (? R{i}).
        constraint &&{i in [2,infty)} |productions(R{i})| = 1. start S"#;
    assert_language(endless, &["a", &"a".repeat(50)], &["b"]);
}

#[test]
fn a_missing_instance_only_matches_nothing() {
    let source = r#"R{i in [0,2)} -> ? "a" | R{i+1} | Undefined named L{i}. S -> R{1}.
        constraint L{0} & L{1} & not Nowhere. start S"#;
    assert_language(source, &["a"], &[""]);
}

#[test]
fn a_missing_label_is_false() {
    let shell = converted(
        r#"S -> X{0} X{1}. X{i in [0,2)} -> ? "a" named A{i} ? "b".
        preference {i in [0,2)} pref 1.0 (A{i} | A{i+1}).
        preference {i in [0,2)} pref 10.0 (|[A{i}; A{i+1}]| > 0).
        emit {i in [0,2)} "last " + str(i + 1) if (A{i} & not A{i+1}). start S"#,
    );
    let answer = answer(&shell, "--pos aa");
    assert_eq!((&answer["rank"], &answer["emits"]), (&json!(22), &json!(["last 2"])));
}

#[test]
fn each_kind_of_preference_ranks_as_it_did() {
    let rank = |preference: &str, flags| {
        let rule = r#"S -> ? "a" named A ? "b" named B ??{i in [0,3)} (? "c" named C{i})."#;
        answer(&converted(&format!("{rule} preference {preference}. start S")), flags)["rank"]
            .as_i64()
            .unwrap()
    };
    assert_eq!(rank("pref 2.0 productions(S)", "--pos a --neg b"), 8);
    assert_eq!(rank("antipref -2.0 [A; B] @ [C{0}]", "--pos a --pos b"), -4);
    assert_eq!(rank("pref 0.25 [[C{i} | {i in [1,9)}]]", "--pos a"), 50);
    assert_eq!(rank("bundle 3.0 [A; B; Missing]", "--pos a"), 3);
    assert_eq!(rank("bundle 3.0 productions(S)", "--pos a --neg b"), 0);
    assert_eq!(rank("parsimony 7.0 productions(S)", "--pos a"), 14);
    assert_eq!(rank("parsimony 7.0 productions(S)", "--pos a --pos b"), 7);
}

#[test]
fn what_has_no_form_is_spelt_out() {
    let digit = r#"D{i in [0,2]} -> ? if (i = 0) then "0" ? if (i = 1) then "1" ? if (i = 2) then "2"."#;
    let pairs = format!(
        r#"{digit} S -> ??{{i in [0,2]}} (??{{to in [i,2]}} (? D{{i}} D{{to}} named P{{i}}{{to}} ? "x")).
        constraint sum_over {{i in [0,2]}} sum_over {{j in [1,2]}} (if P{{i}}{{j}} then 1 else 0) < 2. start S"#
    );
    assert_language(&pairs, &["00", "12", "x"], &["10"]);
    assert_eq!(answer(&converted(&pairs), "--pos 00 --pos 01")["status"], "found");
    assert_eq!(answer(&converted(&pairs), "--pos 12 --pos 01")["status"], "none");
    let choice =
        format!("{digit} T{{i in [0,1]}} -> D{{if i = 0 then 2 else i}}. T -> T{{0}} T{{1}}. start T");
    assert_language(&choice, &["21"], &["01"]);
}

#[test]
fn a_symbolic_is_chosen_at_each_use() {
    let source = r#"symbolic n in [1,3).
        R{i in [0,n)} -> ? if (i = 0) then "" ? if (0 < i) then "a" R{i-1}.
        A -> R{n}. B -> R{n}. S -> A "-" B. start S"#;
    assert_language(source, &["a-aa", "aa-aa"], &["-a", "aaa-a"]);
}

#[test]
fn what_changes_is_noted() {
    check(
        &[(
            "g.ex",
            r#"S -> ??{i in [0,infty from 1 by 1)} (??{j in nat} (? if (i + j = 1) then "a" named A)). start S"#,
        )],
        "sag convert - < g.ex",
        expect![[r#"
            note: <stdin>: `A` is true if any production that bears it is included, not just the last
            note: <stdin>: `infty` is used in a way that `nat` cannot be, so it keeps its value of the prototype's first round
            // Note: `A` is true if any production that bears it is included, not just the last.
            // Note: `infty` is used in a way that `nat` cannot be, so it keeps its value of the prototype's first round.

            S -> [? if (j = 1) then "a" as A for j = 0 to 39] [? if (j + 1 = 1) then "a" as A for j = 0 to 39].

            start S.
            [exit 0]
        "#]],
    );
}

#[test]
fn a_fault_is_reported_at_its_place() {
    let deep = format!("S -> {}\"a\". start S", "(".repeat(100_000));
    let nested = format!("S -> {}", "??{i in nat} (".repeat(11));
    let (long, large) = ("A".repeat(201), " ".repeat(2 << 20));
    let sources = [
        "",
        "S -> \"a\"\nstart S",
        "S -> \"é\" + \"b\". start S",
        "S -> \"a. start S",
        "(* S",
        "S -> 'a'. start S",
        "S -> T{i}. start S",
        "S -> ? if (A) then \"a\" named A. start S",
        "S -> [\"\"-\"a\"]. start S",
        "constraint 1 + 2. start S",
        "preference pref 1 [A]. start S",
        "S{i in [0,2000000000]} -> \"a\". start S",
        "import \"missing.ex\" start S",
        "import \"g.ex\" import \"broken.ex\" start S",
        &deep,
        &nested,
        &long,
        &large,
    ];
    let shell = Shell::with(&[("broken.ex", "\r\n\r\nA -> ?")]);
    let mut messages = String::new();
    for source in sources {
        shell.write("g.ex", source);
        let ran = shell.run("sag convert g.ex");
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{source}");
        messages += &ran.stderr;
    }
    messages += &shell.run("sag convert g.ex -o ./g.ex; sag convert g.sag").stderr;
    expect![[r#"
        error: g.ex:1:1: expected a rule, `constraint`, `preference`, `emit`, `symbolic` or `start`, but the file ends
        error: g.ex:2:1: expected `.`, but found `start`
        error: g.ex:1:10: expected `.`, but found `+`
        error: g.ex:1:6: this string has no closing quote
        error: g.ex:1:1: this comment has no `*)`
        error: g.ex:1:6: an `.ex` file cannot have '\'' here
        error: g.ex:1:1: there is no variable `i` here
        error: g.ex:1:1: a guard, a range or an index cannot depend on the choice of `A`
        error: g.ex:1:7: a range cannot end in the empty string
        error: g.ex:1:17: expected `=`, `<` or `>`, but found `.`
        error: g.ex:1:17: expected a weight such as 1.0, but found `1`
        error: g.ex:1:1: spelling this out takes more than the limit of 10,000,000 steps
        error: g.ex:1:8: cannot read "missing.ex": there is no such file
        error: broken.ex:3:7: expected a string, the name of a rule, a range or `(`, but the file ends
        error: g.ex:1:507: this is nested deeper than the limit of 500 levels
        error: g.ex:1:160: comprehensions are nested deeper than the limit of 10
        error: g.ex:1:1: this name is longer than the limit of 200 characters
        error[limit]: cannot read g.ex: it is larger than the limit of 1 MiB on file size
        error: ./g.ex is an input of this command, and would be lost: give -o another file
        error: g.sag is a .sag file already; `sag convert` reads the prototype's .ex files
    "#]].assert_eq(&messages);
}
