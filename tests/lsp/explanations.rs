//! Conflicts in example files, reasons in hovers, rivals, and questions.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::SEPARATOR;
use crate::client::{Client, full_capabilities};
use crate::editor::{list, position, span};

const ORDER: &str = r#"S -> ? Day "/" Month as DayFirst ? Month "/" Day as MonthFirst.
Day -> ["0"-"2"] ["0"-"9"] | "3" ["0"-"1"].
Month -> "0" ["1"-"9"] | "1" ["0"-"2"].
constraint(|productions(S)| = 1).
emit "day first" if DayFirst.
emit "month first" if MonthFirst.
examples {
  positive "01/02".
}
"#;

pub(crate) fn check(client: &Client, name: &str, expect: Expect) {
    let mut shown = String::new();
    for it in client.diagnostics(name) {
        let [code, message] = ["code", "message"].map(|field| it[field].as_str().unwrap());
        shown += &format!("{} {code} {}: {message}\n", span(&it["range"]), it["severity"]);
        for link in it["relatedInformation"].as_array().into_iter().flatten() {
            let file = link["location"]["uri"].as_str().unwrap().rsplit('/').next().unwrap();
            shown += &format!(
                "  {file} {}: {}\n",
                span(&link["location"]["range"]),
                link["message"].as_str().unwrap()
            );
        }
    }
    expect.assert_eq(&shown);
}

pub(crate) fn opened(files: &[(&str, &str)]) -> Client {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["applyEdit"] = true.into();
    let mut client = Client::start_with(files, json!({ "capabilities": capabilities }));
    client.open("a.sag");
    client.settle("a.sag");
    client
}

#[test]
fn a_conflict_stands_in_the_example_file_until_it_is_mended() {
    let text = format!("{SEPARATOR}examples {{ positive lines \"data.txt\". }}");
    let mut client = opened(&[("a.sag", &text), ("data.txt", "a,b\r\n\r\nc,d\r\ne;f\r\n")]);
    client.wait_for_errors("data.txt", &["conflict"]);
    check(
        &client,
        "data.txt",
        expect![[r#"
        0:0-0:3 conflict 2: this positive example conflicts with the positive example "e;f"
          data.txt 3:1-3:2: this positive example takes part
          a.sag 2:0-2:34: this constraint takes part
          a.sag 5:0-5:8: this block has no grammar
        3:1-3:2 conflict 1: no grammar that accepts "a,b" also accepts this positive example: found ";", expected ","
          data.txt 0:0-0:3: this positive example takes part
          a.sag 2:0-2:34: this constraint takes part
          a.sag 5:0-5:8: this block has no grammar
    "#]],
    );
    check(
        &client,
        "a.sag",
        expect![[r#"
            5:0-5:8 expectation 1: all but 1 of 3 examples fit comma
            expected a grammar, but no grammar meets the constraints, accepts every positive example and rejects every negative one
              data.txt 3:1-3:2: no grammar that accepts "a,b" also accepts this positive example: found ";", expected ","
        "#]],
    );

    client.write("data.txt", "a,b\ne,f\n");
    client.wait_for_errors("data.txt", &[]);
    client.write("data.txt", "a,b\ne,\n");
    client.wait_for_errors("data.txt", &["conflict"]);
    client.close("a.sag");
    client.wait_for_errors("data.txt", &[]);
}

#[test]
fn a_whole_file_has_its_fault_on_the_right_line_and_column() {
    let text = r#"S -> ([^ "!"])*. examples { positive each raw file "*.txt". }"#;
    let mut client = opened(&[("a.sag", text), ("1.txt", "fine"), ("2.txt", "one\r\ntwo\r𝒳é!")]);
    client.wait_for_errors("2.txt", &["conflict"]);
    assert_eq!(client.problems("2.txt"), ["conflict 2:3-2:4"]);
    assert!(client.problems("1.txt").is_empty());
}

#[test]
fn a_conflict_in_a_block_moves_with_it_and_can_be_expected() {
    let text = format!("{SEPARATOR}examples {{ positive \"\\u{{61}},\\tb\". }}");
    let mut client = opened(&[("a.sag", &text)]);
    check(
        &client,
        "a.sag",
        expect![[r#"
        5:0-5:8 expectation 1: expected a grammar, but no grammar that meets the constraints accepts the positive example "a,\tb"
        5:28-5:30 conflict 1: no grammar accepts this positive example: found "\t", expected "a"-"z"
          a.sag 5:0-5:8: this block has no grammar
    "#]],
    );
    client.edit("a.sag", "positive", "\n positive");
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), ["expectation 5:0-5:8", "conflict 6:18-6:20"]);
    client.edit("a.sag", "positive", "expect none. positive");
    client.settle("a.sag");
    assert!(client.problems("a.sag").is_empty());
}

#[test]
fn a_hover_says_why() {
    let mut client = opened(&[("a.sag", &ORDER.replace("\"01/02\"", "\"01/02\", \"12/31\""))]);
    let mut hover = |label: &str| {
        let mut params = client.document("a.sag");
        params["position"] = position(ORDER, ORDER.find(label).unwrap());
        let page = client.request("textDocument/hover", params)["contents"]["value"].clone();
        page.as_str().unwrap().lines().last().unwrap().to_owned()
    };
    expect![[r#"Without it, the positive example `"12/31"` is rejected."#]].assert_eq(&hover("MonthFirst"));
    expect![[r#"With it, `constraint(|productions(S)| = 1)` fails; in place of `Month "/" Day as MonthFirst`, the positive example `"12/31"` is rejected."#]].assert_eq(&hover("? Day"));
}

/// Applies the edit that the server asks for.
pub(crate) fn take_edit(client: &mut Client) -> Value {
    let change = client.expect("workspace/applyEdit")["edit"]["documentChanges"][0].clone();
    assert_eq!(change["textDocument"]["version"], client.status("a.sag").unwrap()["version"]);
    let edit = &change["edits"][0];
    client.change("a.sag", json!([{ "range": edit["range"], "text": edit["newText"] }]));
    edit.clone()
}

#[test]
fn a_reply_adds_an_example_and_settles_the_block() {
    let mut client = opened(&[("a.sag", ORDER)]);
    expect![[r#"
        [
            "✓ grammar found · …",
            "day first",
            "also fits: MonthFirst instead of DayFirst",
            "rerun",
            "Is \"21/02\" valid?",
            "yes",
            "no",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
    // The answer was shown before its rivals were known.
    let titles = client.status_history.iter().filter_map(|status| status["blocks"][0]["title"].as_str());
    assert!(titles.filter(|title| title.starts_with('✓')).any(|title| !title.contains("also fits")));

    let lenses = client.request("textDocument/codeLens", client.document("a.sag"));
    let yes = list(&lenses).iter().find(|lens| lens["command"]["title"] == "yes").unwrap();
    assert_eq!(yes["range"]["start"]["line"], 8);
    let yes = yes["command"].clone();
    client.request("workspace/executeCommand", yes.clone());
    let edit = take_edit(&mut client);
    expect![[r#"8:0-8:0 "  positive \"21/02\".\n""#]].assert_eq(&format!(
        "{} {}",
        span(&edit["range"]),
        edit["newText"]
    ));
    client.settle("a.sag");
    expect![[r#"
        [
            "✓ grammar found · …",
            "day first",
            "rerun",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
    assert_eq!(
        client.refusal("workspace/executeCommand", yes)["message"],
        "This block has no such question any more."
    );

    client.change("a.sag", json!([{ "text": ORDER }]));
    client.settle("a.sag");
    client.click("a.sag", "valid?");
    assert_eq!(client.expect("window/showMessageRequest")["actions"][1]["title"], "No");
    assert!(take_edit(&mut client)["newText"].as_str().unwrap().starts_with("  negative"));
    client.settle("a.sag");
    expect![[r#"
        [
            "✓ grammar found · …",
            "month first",
            "rerun",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
}

#[test]
fn a_client_that_takes_no_edits_is_told_what_to_add() {
    let mut client = Client::start(&[("a.sag", ORDER)]);
    client.open("a.sag");
    client.settle("a.sag");
    let command =
        json!({ "command": "sag.job.answer", "arguments": [{ "uri": client.uri("a.sag"), "valid": true }] });
    expect![[r#"The editor did not take the edit. Add this to the block: positive "21/02"."#]]
        .assert_eq(client.refusal("workspace/executeCommand", command)["message"].as_str().unwrap());
}

#[test]
fn rivals_that_no_text_separates_are_not_called_equal() {
    let mut client =
        opened(&[("a.sag", r#"S -> ? "a"+ as Plus ? "a" "a"* as Star. examples { positive "a". }"#)]);
    expect![[r#"
        [
            "✓ grammar found · …",
            "also fits: Star instead of Plus",
            "rerun",
            "none of the 7 texts tried tells them apart, though another might",
        ]
    "#]]
    .assert_debug_eq(&client.lenses("a.sag"));
}
