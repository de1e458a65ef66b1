//! Changing the text: completion, rename, formatting and code actions.

use serde_json::{Value, json};

use crate::client::{Client, full_capabilities};
use crate::editor::{list, position};

/// The text after some of LSP's edits.
pub(crate) fn applied(text: &str, edits: &Value) -> String {
    let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
    // Of the two offsets with the position after a CRLF, the last is the real one.
    let offset = |wanted: &Value| offsets().rfind(|&at| position(text, at) == *wanted).unwrap();
    let mut edits: Vec<_> = list(edits)
        .iter()
        .map(|it| (offset(&it["range"]["start"]), offset(&it["range"]["end"]), &it["newText"]))
        .collect();
    edits.sort_by_key(|&(start, end, _)| (start, end));
    edits.iter().rfold(text.to_owned(), |mut text, &(start, end, new)| {
        text.replace_range(start..end, new.as_str().unwrap());
        text
    })
}

fn editor_with(capabilities: Value, text: &str) -> Client {
    let mut client = Client::start_with(&[("a.sag", text)], json!({ "capabilities": capabilities }));
    client.open("a.sag");
    client
}

fn editor(text: &str) -> Client {
    editor_with(full_capabilities(), text)
}

fn action_params(client: &Client, text: &str) -> Value {
    let mut params = client.at("a.sag", text);
    params["range"] = json!({ "start": params["position"], "end": params["position"] });
    params["context"] = json!({ "diagnostics": [] });
    params
}

/// Applies the action with this title that is offered at `text`, and gives the document.
pub(crate) fn perform(client: &mut Client, text: &str, title: &str) -> String {
    let actions = client.request("textDocument/codeAction", action_params(client, text));
    let action = list(&actions)
        .iter()
        .find(|it| it["title"] == title)
        .unwrap_or_else(|| panic!("no {title:?} in {actions}"));
    let before = client.texts[&client.uri("a.sag")].clone();
    let after = applied(&before, &action["edit"]["documentChanges"][0]["edits"]);
    client.splice("a.sag", 0..before.len(), &after);
    after
}

#[test]
fn completion_has_snippets_only_for_a_client_that_takes_them() {
    let text = "Cell{i} -> \"c\".\nS -> \"😀\" Cel ";
    let first_item = |mut client: Client| {
        let mut params = client.document("a.sag");
        params["position"] = position(text, text.len() - 1);
        client.request("textDocument/completion", params)["items"][0].clone()
    };
    let rich = first_item(editor(text));
    assert_eq!(applied(text, &json!([rich["textEdit"]])), text.replace("Cel ", "Cell{${1:i}} "));
    assert_eq!(rich["insertTextFormat"], 2);
    let plain = first_item(editor_with(json!({}), text));
    assert_eq!(plain["label"], "Cell");
    assert!(plain["textEdit"].is_null() && plain["insertTextFormat"].is_null(), "{plain}");
}

#[test]
fn completing_a_library_name_imports_it() {
    let text = "S -> Numb.\r\n";
    let mut client = editor(text);
    let found = client.request("textDocument/completion", client.at("a.sag", "."));
    let item = list(&found["items"]).iter().find(|it| it["detail"] == "import Number").unwrap();
    assert_eq!(item["label"], "Number");
    assert_eq!(applied(text, &item["additionalTextEdits"]), "import Number.\r\n\r\nS -> Numb.\r\n");
}

#[test]
fn rename_edits_open_and_unopened_files() {
    let (text, other) = ("Word -> \"😀\" Word.\n", "import \"a.sag\".\r\nS -> \"é\" Word.\r\n");
    let mut client = Client::start(&[("a.sag", "Old -> \"on disk\"."), ("b.sag", other)]);
    client.open_with("a.sag", text);
    let mut params = client.at("a.sag", "Word.");
    assert_eq!(client.request("textDocument/prepareRename", params.clone())["start"], params["position"]);
    params["newName"] = "Token".into();
    let changes = &client.request("textDocument/rename", params.clone())["documentChanges"];
    assert_eq!(changes[0]["textDocument"], json!({ "uri": client.uri("a.sag"), "version": 1 }));
    assert_eq!(changes[1]["textDocument"], json!({ "uri": client.uri("b.sag"), "version": null }));
    assert_eq!(applied(text, &changes[0]["edits"]), text.replace("Word", "Token"));
    assert_eq!(applied(other, &changes[1]["edits"]), other.replace("Word", "Token"));

    params["newName"] = "S".into();
    let reason = client.refusal("textDocument/rename", params)["message"].clone();
    assert_eq!(reason, "The rule `Word` at b.sag:2 would come to mean the rule declared at b.sag:2.");
}

#[test]
fn formatting_a_document_or_a_range() {
    let text = "A->\"😀\"  B\r\nB->\"b\"\r\n";
    let mut client = editor(text);
    let mut params = action_params(&client, "B->");
    params["options"] = json!({ "tabSize": 8, "insertSpaces": false });
    let edits = client.request("textDocument/formatting", params.clone());
    assert_eq!(applied(text, &edits), "A -> \"😀\" B.\r\nB -> \"b\".\r\n");
    assert!(
        applied(text, &client.request("textDocument/rangeFormatting", params)).starts_with("A->\"😀\"  B")
    );
}

#[test]
fn quick_fixes_take_a_pasted_listing_to_a_sound_file() {
    let mut client = editor("S\u{a0}→ ? “a” | Number | “c”.\nconstraint(|productions(S)| = 1).\n");
    perform(&mut client, "→", "Replace all 4 typeset marks in this file");
    perform(&mut client, "Number", "Import `Number`");
    client.wait_for_errors("a.sag", &["unsatisfiable"]);
    let text = perform(&mut client, "constraint", "Change 1 to 2, the nearest possible");
    assert_eq!(text, "import Number.\n\nS -> ? \"a\" | Number | \"c\".\nconstraint(|productions(S)| = 2).\n");
    client.settle("a.sag");
    client.wait_for_errors("a.sag", &[]);
}

#[test]
fn actions_are_filtered_by_kind_and_name_their_diagnostic() {
    let mut client = editor("S -> \"s\".\nSpare -> ? \"a\" ? \"b\".\n");
    let mut offered = |only: &str| {
        let mut params = action_params(&client, "Spare");
        params["context"]["only"] = json!([only]);
        let actions = client.request("textDocument/codeAction", params);
        list(&actions)
            .iter()
            .map(|it| format!("{} {}", it["kind"], it["diagnostics"][0]["code"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(offered("quickfix"), [r#""quickfix" "unused-rule""#]);
    assert_eq!(offered("refactor"), [r#""refactor.rewrite" null"#]);
    assert!(offered("refactor.re").is_empty());
}

#[test]
fn a_client_without_action_literals_gets_commands() {
    let text = "S → \"a\".";
    let mut client = editor_with(json!({ "workspace": { "applyEdit": true } }), text);
    let command = client.request("textDocument/codeAction", action_params(&client, "→"))[0].clone();
    client.request("workspace/executeCommand", command);
    let edit = client.expect("workspace/applyEdit");
    assert_eq!(applied(text, &edit["edit"]["changes"][client.uri("a.sag")]), "S -> \"a\".");

    let mut unable = editor_with(json!({}), text);
    assert_eq!(unable.request("textDocument/codeAction", action_params(&unable, "→")), Value::Null);
}
