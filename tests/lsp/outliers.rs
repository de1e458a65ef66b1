//! Dirty data: outliers, support and rare examples. Also the other remedy, a higher bound.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;
use crate::editing::perform;
use crate::editor::list;
use crate::explanations::{check, opened, take_edit};

const CODES: &str = r#"S -> Letter ["0"-"9"]+.
Letter -> ? ["A"-"Z"] as Upper ? ["a"-"z"] as Lower.
emit "upper case" if Upper.
emit "lower case" if Lower.
examples codes {
  positive lines "codes.txt".
}
"#;

/// 200 lines, of which some are replaced. Lines count from 0.
fn codes(odd: &[(usize, &str)]) -> String {
    let line =
        |at: usize| odd.iter().find(|it| it.0 == at).map_or(format!("K{at}\n"), |it| format!("{}\n", it.1));
    (0..200).map(line).collect()
}

fn hover(client: &mut Client, text: &str) -> String {
    let page = client.request("textDocument/hover", client.at("a.sag", text));
    crate::editor::without_times(page["contents"]["value"].as_str().unwrap()) + "\n"
}

#[test]
fn a_dirty_column_gets_a_tolerance_and_then_names_its_outliers() {
    let data = codes(&[(6, "n/a"), (70, "É7"), (120, "n/a")]);
    let mut client = opened(&[("a.sag", CODES), ("codes.txt", &data)]);
    expect![[r#"
        [
            "✗ no grammar · …",
            "all but 3 of 200 examples fit upper case",
            "write “tolerate 3”",
            "rerun",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
    check(
        &client,
        "a.sag",
        expect![[r#"
        4:0-4:14 expectation 1: all but 3 of 200 examples fit upper case
        expected a grammar, but no grammar that meets the constraints accepts the positive example "n/a"
          codes.txt 6:0-6:1: the grammar rejects this positive example: found "n", expected "A"-"Z"
          codes.txt 70:0-70:1: the grammar rejects this positive example: found "É", expected "A"-"Z"
          codes.txt 120:0-120:1: the grammar rejects this positive example: found "n", expected "A"-"Z"
    "#]],
    );

    assert!(perform(&mut client, "positive", "Write `tolerate 3.`").ends_with("\".\n  tolerate 3.\n}\n"));
    let block = client.settle("a.sag")["blocks"][0].clone();
    let job = json!({ "name": "codes", "verdict": "found", "emits": ["upper case"], "examples": 200, "outliers": 3 });
    assert_eq!((&block["jobs"][0], &block["failures"]), (&job, &json!([])));
    expect![[r#"
        [
            "✓ grammar found, 3 outliers · …",
            "upper case",
            "rerun",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
    check(
        &client,
        "codes.txt",
        expect![[r#"
        6:0-6:1 outlier 2: the grammar rejects this positive example: found "n", expected "A"-"Z"
          a.sag 4:0-4:14: this block tolerates it
        70:0-70:1 outlier 2: the grammar rejects this positive example: found "É", expected "A"-"Z"
          a.sag 4:0-4:14: this block tolerates it
        120:0-120:1 outlier 2: the grammar rejects this positive example: found "n", expected "A"-"Z"
          a.sag 4:0-4:14: this block tolerates it
    "#]],
    );
    expect![[r#"
        **✓ grammar found, 3 outliers · …**

        - `upper case`

        outliers: 2 × `"n/a"` (codes.txt:7)

        outlier: `"É7"` (codes.txt:71)
    "#]]
    .assert_eq(&hover(&mut client, "examples"));

    // The feed gets worse, and the lens raises the tolerance that is there.
    client.write("codes.txt", &data.replace("K199", "?"));
    client.wait_for_errors("a.sag", &["expectation"]);
    client.settle("a.sag");
    client.click("a.sag", "tolerate 4");
    assert_eq!(take_edit(&mut client)["newText"], "tolerate 4.");
    assert_eq!(client.settle("a.sag")["blocks"][0]["jobs"][0]["outliers"], 4);

    client.write("codes.txt", &codes(&[]));
    client.wait_until(|client| client.diagnostics("codes.txt").is_empty());
    client.settle("a.sag");
    assert_eq!(client.lenses("a.sag"), ["✓ grammar found · …", "upper case", "rerun"]);
    assert_eq!(
        client.refusal("workspace/executeCommand", client.command("mend", "a.sag"))["message"],
        "This block has nothing to mend any more."
    );
}

#[test]
fn an_outlier_in_the_block_itself_is_marked_there() {
    let text = CODES.replace("lines \"codes.txt\".", "\"A1\", \"B?\". negative \"C3\". tolerate 2.");
    check(
        &opened(&[("a.sag", &text.replace("\"A1\"", "\"A1\", \"A2\""))]),
        "a.sag",
        expect![[r#"
        5:25-5:26 outlier 2: the grammar rejects this positive example: found "?", expected "0"-"9"
          a.sag 4:0-4:14: this block tolerates it
        5:38-5:42 outlier 2: the grammar accepts this negative example
          a.sag 4:0-4:14: this block tolerates it
    "#]],
    );
}

#[test]
fn what_one_example_in_a_hundred_needs_is_pointed_out() {
    let mut client = opened(&[("a.sag", CODES), ("codes.txt", &codes(&[(41, "k41")]))]);
    expect![[r#"
        [
            "✓ grammar found · …",
            "upper case",
            "lower case",
            "only 1 of 200 examples needs Lower: \"k41\" (codes.txt:42)",
            "rerun",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
    assert_eq!(client.hints("a.sag"), ["1:30 ✓ needed by 199", "1:51 ✓ ⚠ kept for only 1"]);
    check(
        &client,
        "codes.txt",
        expect![[r#"
        41:0-41:3 rare 3: only 1 of 200 examples needs Lower
          a.sag 4:0-4:14: it widens the grammar of this block
    "#]],
    );
    expect![[r#"
        ```sag
        Letter -> ? ["A"-"Z"] as Upper
        ```

        The answer for `codes` **keeps** this production.

        Needed by 199 of 200 examples.

        Without it, the positive example `"K0"` (line 1 of `codes.txt`) is rejected.
        ```sag
        Letter -> ? ["a"-"z"] as Lower
        ```

        The answer for `codes` **keeps** this production.

        Needed by 1 of 200 examples.

        - `Letter`: **kept for only 1**, `"k41"` (codes.txt:42)

        Without it, the positive example `"k41"` (line 42 of `codes.txt`) is rejected.
    "#]]
    .assert_eq(&(hover(&mut client, "Upper") + &hover(&mut client, "Lower")));

    client.write("codes.txt", &codes(&[(41, "k41"), (42, "k42"), (43, "k43")]));
    client.wait_until(|client| client.diagnostics("codes.txt").is_empty());
    client.settle("a.sag");
    assert_eq!(client.hints("a.sag"), ["1:30 ✓ needed by 197", "1:51 ✓ needed by 3"]);
}

#[test]
fn a_better_grammar_at_the_next_bound_comes_with_its_fix() {
    let text = "exists len : nat.\nS -> \"x\"^len \"x\"*.\nprefer 1 len.\nemit str(len).\n\nexamples { positive \"xxxxxxxxxxxx\". }\n";
    for (text, fixed) in [
        (text.to_owned(), text.replace("examples", "bound 16.\n\nexamples")),
        (format!("bound 8.\n{text}"), format!("bound 16.\n{text}")),
    ] {
        let mut client = opened(&[("a.sag", &text)]);
        expect![[r#"
            [
                "✓ grammar found, a better one at bound 16 · …",
                "7",
                "bound 16 has a better grammar: \"12\" instead of \"7\", and len = 12 instead of 7",
                "write “bound 16”",
                "rerun",
            ]
        "#]]
        .assert_debug_eq(&client.lenses("a.sag"));
        let codes: Vec<&Value> = client.diagnostics("a.sag").iter().map(|it| &it["code"]).collect();
        assert_eq!(codes, ["bound"]);
        assert_eq!(perform(&mut client, "examples", "Write `bound 16.`"), fixed);
        assert_eq!(list(&client.settle("a.sag")["blocks"][0]["jobs"][0]["emits"]), ["12"]);
        assert_eq!(client.problems("a.sag"), [""; 0]);
    }
}
