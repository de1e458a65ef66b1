//! The requests of docs/protocol.md.

use serde_json::{Value, json};

use crate::SEPARATOR;
use crate::client::Client;
use crate::editor::{list, span};
use crate::explanations::{opened, take_edit};

#[test]
fn a_text_is_tried_against_the_answer_and_the_answer_is_drawn() {
    let mut client = Client::start(&[]);
    client.open_with(
        "a.sag",
        "S -> \"😀\" End.\nEnd -> ? \"!\"+ (\"!\" End)* ? \"?\".\nexamples { positive \"😀!\". }",
    );
    client.wait_for_state("a.sag", "done");
    let uri = client.uri("a.sag");
    let tree = json!([
        { "name": "S", "depth": 0, "start": 0, "end": 3 },
        { "name": "End", "depth": 1, "start": 2, "end": 3 },
    ]);
    assert_eq!(
        client.request("sag/tryText", json!({ "uri": uri, "text": "😀!" })),
        json!({ "accepted": true, "tree": tree, "fields": [] })
    );
    let rejected = client.request("sag/tryText", json!({ "uri": uri, "text": "😀?" }));
    assert_eq!((&rejected["accepted"], &rejected["offset"]), (&json!(false), &json!(2)));
    assert!(rejected["message"].as_str().unwrap().contains("\"!\""), "{rejected}");
    assert!(client.request("sag/railroad", json!({ "uri": uri }))["svg"].as_str().unwrap().contains("<svg"));

    client.edit("a.sag", "😀!", "no");
    client.wait_for_state("a.sag", "done");
    assert_eq!(client.request("sag/railroad", json!({ "uri": uri })), Value::Null);
}

#[test]
fn data_files_are_scaffolded_into_a_working_job() {
    let data = ["data/date.txt", "data/[2] \"é\".txt", "pairs.txt"];
    let mut client = Client::start(&[
        ("lib/Pair.sag", &format!("// Two letters.\n{SEPARATOR}")),
        ("lib/Words.sag", "Word -> \"x\"."),
        (data[0], "2031-07-25\n"),
        (data[1], "1999-01-13\n"),
        (data[2], "a;b\n"),
    ]);
    let grammars = client.request("sag/grammars", json!({}));
    let own = json!({ "name": "Pair", "uri": client.uri("lib/Pair.sag"), "bundled": false, "buildingBlock": false, "description": "Two letters." });
    assert_eq!((&grammars[0], &grammars[1]["bundled"]), (&own, &json!(true)));

    let mut scaffold = |name: &str, files: &[&str], form: Value| {
        let grammar = &list(&grammars).iter().find(|it| it["name"] == name).unwrap()["uri"];
        let files: Vec<_> = files.iter().map(|file| client.uri(file)).collect();
        let file =
            client.request("sag/scaffold", json!({ "grammar": grammar, "files": files, "form": form }));
        let (uri, text) = (file["uri"].as_str().unwrap(), file["text"].as_str().unwrap());
        client.open_with(uri, text);
        assert_eq!(client.settle(uri)["blocks"][0]["jobs"][0]["verdict"], "found", "{text}");
        assert_eq!(client.problems(uri), [""; 0]);
        format!("{}\n{text}", uri.strip_prefix(&client.uri("")).unwrap())
    };
    expect_test::expect![[r#"
        /data/date-data.sag
        import Date.

        examples data {
          positive lines "date.txt".
          positive lines "[2] \"é\".txt".
        }
        /pairs.sag
        import "lib/Pair.sag".

        examples data {
          positive each file "pairs.txt".
        }
    "#]]
    .assert_eq(&(scaffold("Date", &data[..2], Value::Null) + &scaffold("Pair", &data[2..], json!("each"))));
}

const DIGITS: &str = "S -> Digit Sep Digit.\nDigit -> [\"0\"-\"9\"].\nSep -> ? \",\" ? \";\".\nexamples {\n  positive \"1;2\".\n}\n";

#[test]
fn several_lines_are_tried_one_by_one_and_can_become_examples() {
    let mut client = opened(&[("a.sag", DIGITS)]);
    let trial =
        client.request("sag/tryText", json!({ "uri": client.uri("a.sag"), "text": "3;4\r\n\n5,6\n" }));
    let describe = |it: &Value| (it["number"].clone(), it["text"].clone(), it["trial"]["accepted"].clone());
    let lines: Vec<_> = list(&trial["lines"]).iter().map(describe).collect();
    assert_eq!(json!(lines), json!([[1, "3;4", true], [3, "5,6", false]]));

    let mut command = client.command("add", "a.sag");
    command["arguments"][0]["text"] = "5,6".into();
    command["arguments"][0]["valid"] = true.into();
    client.request("workspace/executeCommand", command);
    assert_eq!(take_edit(&mut client)["newText"], "  positive \"5,6\".\n");
    client.settle("a.sag");
    let trial = client.request("sag/tryText", json!({ "uri": client.uri("a.sag"), "text": "5,6" }));
    assert_eq!(trial["accepted"], true);
}

#[test]
fn the_answer_is_exported_and_another_file_checked_against_it() {
    let mut client = opened(&[("a.sag", DIGITS), ("more.txt", "3;4\n\n5,6\n7;\n"), ("empty.txt", "")]);
    let uri = client.uri("a.sag");
    let exports = ["regex", "lark", "abnf"].map(|format| {
        let export = client.request("sag/export", json!({ "uri": uri, "format": format }));
        export["text"].as_str().unwrap().replace('\r', "")
    });
    expect_test::expect![[r#"
        ^[0-9];[0-9]$
        start: s
        s: /[0-9]/ ";" /[0-9]/
        s = %x30-39 ";" %x30-39
    "#]]
    .assert_eq(&exports.concat());

    let check = client.request("sag/checkFile", json!({ "uri": uri, "file": client.uri("more.txt") }));
    assert_eq!((&check["total"], &check["rejected"]), (&json!(3), &json!(2)));
    let misfits: Vec<_> = list(&check["misfits"]).iter().map(|it| span(&it["range"])).collect();
    assert_eq!(misfits, ["2:1-2:2", "3:2-3:2"]);
    assert_eq!(check["misfits"][0]["message"], "found \",\", expected \";\"");
    for name in ["empty.txt", "gone.txt", "untitled:1"] {
        assert_eq!(
            client.refusal("sag/checkFile", json!({ "uri": uri, "file": client.uri(name) }))["code"],
            -32803
        );
    }

    client.edit("a.sag", "Sep ->", "Sep -> Gone");
    let refusal = client.refusal("sag/export", json!({ "uri": uri, "format": "regex" }));
    assert_eq!(refusal["message"], "This job's grammar is out of date. Run the job first.");
}

#[test]
fn a_grammar_without_choices_needs_no_block() {
    let mut client = opened(&[("a.sag", "S -> \"a\"+ \"!\".")]);
    let params = json!({ "uri": client.uri("a.sag"), "text": "aa!" });
    assert_eq!(client.request("sag/tryText", params.clone())["tree"][0]["end"], 3);
    assert!(
        client.request("sag/railroad", params.clone())["svg"].as_str().unwrap().contains("&quot;!&quot;")
    );
    client.edit("a.sag", "S ->", "S -> ?");
    assert_eq!(client.request("sag/tryText", params), Value::Null);
}
