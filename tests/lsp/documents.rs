//! Text synchronisation, positions and the identity of documents.

use serde_json::{Value, json};

use crate::SEPARATOR;
use crate::client::{Client, full_capabilities};
use crate::editor::list;

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn a_burst_of_edits_applies_in_order() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", "S -> N.");
    let mut name = "N".to_owned();
    for digit in (0..300).map(|number| (number % 10).to_string()) {
        client.edit("a.sag", ".", &format!("{digit}."));
        name += &digit;
    }
    client.edit("a.sag", ".", &format!(". {name} -> Missing."));
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), ["undefined-name 0:613-0:620"]);
}

#[test]
fn columns_are_in_the_encoding_that_was_agreed() {
    let cases = [
        (json!(["utf-16", "utf-8"]), "utf-8", 14),
        (json!(["utf-32"]), "utf-32", 10),
        (Value::Null, "utf-16", 11),
    ];
    for (offered, chosen, column) in cases {
        let mut capabilities = full_capabilities();
        capabilities["general"] = json!({ "positionEncodings": offered });
        let mut client = Client::spawn(&[]);
        assert_eq!(client.initialize(json!({ "capabilities": capabilities }))["positionEncoding"], chosen);
        client.open_with("a.sag", "S -> \"😀é\" Gone.");
        client.settle("a.sag");
        assert_eq!(client.diagnostics("a.sag")[0]["range"], range(0, column, column + 4));
        client.change("a.sag", json!([{ "range": range(0, column, column + 4), "text": "\"x\"" }]));
        client.wait_for_errors("a.sag", &[]);
    }
}

#[test]
fn ranges_do_not_drift_with_any_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let mut client = Client::start(&[]);
        client.open_with("a.sag", &["// one", "", "S -> \"two", "lines\" T.", "T -> Gone.", ""].join(ending));
        client.edit("a.sag", "Gone", &format!("{ending}  Lost"));
        client.settle("a.sag");
        assert_eq!(client.problems("a.sag"), ["undefined-name 5:2-5:6"], "{ending:?}");

        let tokens = client.request("textDocument/semanticTokens/full", client.document("a.sag"));
        let places =
            list(&tokens["data"]).chunks(5).map(|token| format!("{} {} {}", token[0], token[1], token[2]));
        assert_eq!(
            places.take(6).collect::<Vec<_>>(),
            ["0 0 6", "2 0 1", "0 2 2", "0 3 4", "1 0 6", "0 7 1"]
        );
    }
}

#[test]
fn impossible_positions_are_clamped() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", "S -> \"😀\"\r\n");
    let changes = json!([
        { "range": range(0, 7, 7), "text": "\" \"" },
        { "range": range(0, 900, 800), "text": " A" },
        { "range": range(u32::MAX, u32::MAX, 0), "text": "B." },
    ]);
    client.change("a.sag", changes);
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), ["undefined-name 0:13-0:14", "undefined-name 1:0-1:1"]);
}

#[test]
fn half_an_emoji_does_not_lose_the_edit() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", "");
    let params = json!({
        "textDocument": { "uri": client.uri("a.sag"), "version": 2 },
        "contentChanges": [{ "text": "S -> \"HALF WHOLE \\\\ud83d\" Gone." }],
    });
    let message =
        json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params }).to_string();
    client.send_frame(message.replace("HALF", "\\ud83d").replace("WHOLE", "\\ud83d\\ude00").as_bytes());
    client.wait_for_errors("a.sag", &["undefined-name"]);
    assert_eq!(client.problems("a.sag"), ["undefined-name 0:20-0:24"]);
}

#[test]
fn unnamed_buffers_work() {
    let mut client = Client::start_with(&[], json!({ "workspaceFolders": null }));
    for uri in ["untitled:Untitled-1", "file://", "vscode-vfs://host/a.sag"] {
        client.open_with(uri, &format!("{SEPARATOR}examples {{ positive \"a;b\". }}"));
        client.wait_for_emit(uri, "semicolon");
        client.edit(uri, "positive", "positive lines");
        client.wait_for_errors(uri, &["examples"]);
    }
}

#[test]
fn spellings_of_one_uri_are_one_file() {
    let mut client =
        Client::start(&[("é t/Lib.sag", "Old -> \"x\"."), ("é t/a.sag", "import Lib. S -> New.")]);
    client.open("é t/a.sag");
    client.wait_for_errors("é t/a.sag", &["undefined-name"]);

    let respelt = client.uri("é t/Lib.sag").replace("%C3%A9", "%c3%a9").replace("Lib", "%4Cib");
    client.open_with(&respelt, "New -> Gone.");
    client.wait_for_errors(&respelt, &["undefined-name"]);
    client.wait_for_errors("é t/a.sag", &["import"]);

    let document = json!({ "uri": client.uri("é t/Lib.sag"), "version": 2 });
    let changes = json!([{ "range": range(0, 7, 11), "text": "\"x\"" }]);
    client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    client.wait_for_errors(&respelt, &[]);
    client.wait_for_errors("é t/a.sag", &[]);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_also_open_through_a_link_keeps_both_texts() {
    let mut client = Client::start(&[("Lib.sag", "A -> \"x\"."), ("a.sag", "import Lib. S -> A.")]);
    std::os::unix::fs::symlink("Lib.sag", client.path("link.sag")).unwrap();
    ["a.sag", "Lib.sag", "link.sag"].into_iter().for_each(|name| client.open(name));
    client.edit("link.sag", "A ->", "\n\nRenamed ->");
    client.wait_for_errors("a.sag", &["undefined-name"]);
    client.edit("Lib.sag", "x", "y");
    client.wait_for_errors("a.sag", &[]);
    client.close("Lib.sag");
    client.wait_for_errors("a.sag", &["undefined-name"]);
}

#[test]
fn related_places_go_in_the_message_of_a_client_that_cannot_link_them() {
    let mut client = Client::start_with(&[], json!({ "capabilities": {} }));
    client.open_with("a.sag", "S -> ? \"a\" as A.\nconstraint(A).\nconstraint(!A).");
    client.wait_for_errors("a.sag", &["unsatisfiable"]);
    let diagnostic = &client.diagnostics("a.sag")[0];
    assert!(diagnostic["relatedInformation"].is_null());
    assert!(diagnostic["message"].as_str().unwrap().contains("\na.sag:"), "{diagnostic}");
}
