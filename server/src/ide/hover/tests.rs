use expect_test::{Expect, expect};

use super::hover;
use crate::ide::fixture::{Fixture, draw};

fn shown(fixture: &Fixture) -> String {
    let found = hover(fixture.snapshot(), &fixture.file, fixture.range.start());
    found.map_or_else(String::new, |it| {
        draw(&fixture.text(), [(it.range, String::new())]) + &it.markup.markdown() + "\n"
    })
}

fn check(fixture: &str, expect: Expect) {
    expect.assert_eq(&shown(&Fixture::solved(fixture)));
}

/// A small table with the cursor put before the first `place`.
fn table(place: &str) -> String {
    let text = r#"
/// The last column.
exists width : [0, 3].
/// Cells with a `Sep` between them.
Row{0} -> Cell{0}.
Row{i : [1, 3]} -> Row{i-1} Sep Cell{i}.
Cell{i : nat} -> ? ["0"-"2"] as Digit{i} ? "x" as Cross{i} ? "never".
Sep ->
  /// The usual one.
  ? ","
  ? ";".
Spare -> | "spare".
start Row{width}.
prefer 1 Digit{0} && |productions(Cell{2})| = 1.
examples sales { positive "1,2,x,0". }
"#;
    assert!(text.contains(place));
    text.replacen(place, &format!("$0{place}"), 1)
}

#[test]
fn a_rule_shows_its_definition_and_what_is_kept() {
    check(
        &table("Sep Cell"),
        expect![[r#"
        Row{i : [1, 3]} -> Row{i-1} Sep Cell{i}.
                                    ^^^
        ```sag
        Sep ->
          /// The usual one.
          ? ","
          ? ";".
        ```

        The answer for `sales` keeps 1 of 2 productions:

        ```sag
        ? ","  // ✓
        ```

        Samples: `","`
    "#]],
    );
    check(
        &table("Cell{i}."),
        expect![[r#"
        Row{i : [1, 3]} -> Row{i-1} Sep Cell{i}.
                                        ^^^^
        ```sag
        Cell{i : nat} -> ? ["0"-"2"] as Digit{i} ? "x" as Cross{i} ? "never".
        ```

        Instances: `Cell{0, 1, …}`.

        The answer for `sales` keeps 2 of 3 productions:

        ```sag
        ? ["0"-"2"] as Digit{i}  // ✓ 0, 1, 3
        ? "x" as Cross{i}  // ✓ 2
        ```

        Samples of `Cell{0}`: `"0"`, `"2"`, `"1"`
    "#]],
    );
    check(
        &table("Spare"),
        expect![[r#"
        Spare -> | "spare".
        ^^^^^
        ```sag
        Spare -> | "spare".
        ```

        The answer for `sales` does not use it.
    "#]],
    );
}

#[test]
fn an_index_narrows_the_rules_and_the_instances() {
    check(
        &table("Row{0}"),
        expect![[r#"
        Row{0} -> Cell{0}.
        ^^^
        ```sag
        Row{0} -> Cell{0}.
        ```

        Cells with a `Sep` between them.

        Instances: `Row{0}`, `Row{1 to 3}`.

        The answer for `sales` keeps all of it.

        Samples of `Row{0}`: `"0"`, `"2"`, `"1"`
    "#]],
    );
    check(
        &table("Cell{2}"),
        expect![[r#"
        prefer 1 Digit{0} && |productions(Cell{2})| = 1.
                                          ^^^^
        ```sag
        Cell{i : nat} -> ? ["0"-"2"] as Digit{i} ? "x" as Cross{i} ? "never".
        ```

        Instances: `Cell{0, 1, …}`.

        The answer for `sales` keeps 1 of 3 productions:

        ```sag
        ? "x" as Cross{i}  // ✓ 2
        ```

        Samples of `Cell{2}`: `"x"`
    "#]],
    );
}

#[test]
fn a_production_is_kept_or_left_out() {
    check(
        &table("? \",\""),
        expect![[r#"
              ? ","
              ^
            ```sag
            Sep -> ? ","
            ```

            The usual one.

            Optional: induction decides whether to include it.

            The answer for `sales` **keeps** this production.

            Without it, the positive example `"1,2,x,0"` is rejected.
        "#]],
    );
    check(
        &table("? \";\""),
        expect![[r#"
              ? ";".
              ^
            ```sag
            Sep -> ? ";"
            ```

            Optional: induction decides whether to include it.

            The answer for `sales` **leaves out** this production.

            Nothing needs it.
        "#]],
    );
    check(
        &table("| \"spare\""),
        expect![[r#"
        Spare -> | "spare".
                 ^
        ```sag
        Spare -> | "spare"
        ```

        Mandatory: it is included wherever it is available.

        The answer for `sales` **leaves out** this production: it is included, but the start symbol does not reach it.
    "#]],
    );
    check(
        &table("Digit{0}"),
        expect![[r#"
            prefer 1 Digit{0} && |productions(Cell{2})| = 1.
                     ^^^^^
            ```sag
            Cell{i : nat} -> ? ["0"-"2"] as Digit{i}
            ```

            The answer for `sales` **keeps** this production at 0, 1, 3.

            - Kept in `Cell{0}`: without it, the positive example `"1,2,x,0"` is rejected, and the rank falls through `prefer 1 Digit{0} && |productions(Cell{2})| = 1`.
            - Kept in `Cell{1}`: without it, the positive example `"1,2,x,0"` is rejected.
            - Left out in `Cell{2}`: with it, the rank falls through `prefer 1 Digit{0} && |productions(Cell{2})| = 1`.
            - Kept in `Cell{3}`: without it, the positive example `"1,2,x,0"` is rejected.
        "#]],
    );
    check(
        "S -> ? \"a\" as L ? \"b\" as $0L.\nexamples { positive \"b\". }",
        expect![[r#"
            S -> ? "a" as L ? "b" as L.
                                     ^
            ```sag
            S -> ? "a" as L
            S -> ? "b" as L
            ```

            The answer for `examples` **leaves out** `? "a" as L`.

            Nothing needs it.

            The answer for `examples` **keeps** `? "b" as L`.

            Without it, the positive example `"b"` is rejected.
        "#]],
    );
}

#[test]
fn a_variable_shows_its_range_and_value() {
    check(
        &table("width}"),
        expect![[r#"
        start Row{width}.
                  ^^^^^
        ```sag
        exists width : [0, 3].
        ```

        The last column.

        Induction chooses one value from `0` to `3`.

        The answer for `sales` has `width = 3`.
    "#]],
    );
    check(
        &table("i} ? \"x\""),
        expect![[r#"
        Cell{i : nat} -> ? ["0"-"2"] as Digit{i} ? "x" as Cross{i} ? "never".
                                              ^
        ```sag
        i : nat
        ```

        The rule has an instance for each value from 0 up to the bound.
    "#]],
    );
    check(
        "A{i} -> [? A{$0j} for j = i + 1 to 9].",
        expect![[r#"
            A{i} -> [? A{j} for j = i + 1 to 9].
                         ^
            ```sag
            for j = i + 1 to 9
            ```

            What comes before `for` is repeated for each value from `i + 1` to `9`.
        "#]],
    );
}

#[test]
fn imports_paths_and_keywords() {
    check(
        "import $0Lib.\n//- Lib.sag\n// Signs.\nexists n.\nS -> ? \"+\" as Plus.",
        expect![[r#"
        import Lib.
               ^^^
        `Lib.sag`

        Signs.

        Starts at `S`.

        Rules: `S`.

        Labels: `Plus`.

        Existentials: `n`.
    "#]],
    );
    check(
        "examples { positive files \"$0*.txt\". }\n//- `[a](command:b)`.txt\n//- b.txt",
        expect![[r#"
        examples { positive files "*.txt". }
                                  ^^^^^^^
        Matches 2 files: `\u{60}[a](command:b)\u{60}.txt`, `b.txt`.
    "#]],
    );
    check(
        &table("prefer"),
        expect![[r#"
        prefer 1 Digit{0} && |productions(Cell{2})| = 1.
        ^^^^^^
        Adds weight times value to the rank, where true counts 1. The highest rank wins.
    "#]],
    );
    check("A -> \"$0a\".", expect![[""]]);
}

#[test]
fn a_bundled_rule_says_where_it_is_from() {
    let shown = shown(&Fixture::new("import Number.\nS -> $0Number."));
    assert!(shown.contains("From `Number.sag` in the bundled library."), "{shown}");
}

#[test]
fn samples_come_from_the_right_one_of_two_namesakes() {
    check(
        "import \"my lib.sag\".\nS -> $0A B.\nA -> \"own\".\nexamples {}\n//- my lib.sag\nA -> \"other\". B -> A.",
        expect![[r#"
            S -> A B.
                 ^
            ```sag
            A -> "own".
            ```

            The answer for `examples` keeps all of it.

            Samples: `"own"`
        "#]],
    );
}

#[test]
fn texts_cannot_inject_links() {
    check(
        r#"
/// [doc](command:x) <b>
$0S -> "```[sample](command:x)\n".
examples "`[job](command:x)" {}
"#,
        expect![[r#"
            S -> "```[sample](command:x)\n".
            ^
            ````sag
            S -> "```[sample](command:x)\n".
            ````

            \[doc\](command:x) \<b>

            The answer for `\u{60}[job](command:x)` keeps all of it.

            Samples: `"\u{60}\u{60}\u{60}[sample](command:x)\n"`
        "#]],
    );
}

#[test]
fn an_answer_to_another_program_is_not_shown() {
    let mut fixture = Fixture::solved("$0S -> ? \"a\" ? \"b\".\nexamples { positive \"b\". }");
    fixture.edit("? \"a\" ", "");
    assert!(!shown(&fixture).contains("2 productions"));
    fixture.solve();
    assert!(shown(&fixture).contains("keeps 1 of 1 production:"));
}

#[test]
fn a_long_rule_is_cut_short() {
    let shown = shown(&Fixture::new(&format!("$0S ->{}.", "\n  | \"a\" S".repeat(500))));
    assert!(shown.lines().count() < 25 && shown.contains("// …"), "{shown}");
}
