//! Clients that spell things their own way, or speak a newer or looser protocol.

use serde_json::{Value, json};

use crate::SEPARATOR;
use crate::client::{Client, full_capabilities};
use crate::editor::list;

fn with_configuration() -> Value {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["configuration"] = true.into();
    capabilities
}

#[test]
fn every_message_spells_a_uri_as_the_client_did() {
    for edits in [json!({ "documentChanges": true }), json!({})] {
        let mut capabilities = full_capabilities();
        capabilities["workspace"]["workspaceEdit"] = edits;
        let mut client = Client::start_with(&[], json!({ "capabilities": capabilities }));
        let folder = client.path("").display().to_string();
        for uri in [
            "file://".to_owned(),
            format!("file://localhost{folder}a.sag"),
            format!("file:{folder}b.sag"),
            format!("FILE://{folder}x/../é c.sag"),
            "scratch://not a host/1".to_owned(),
        ] {
            client.open_with(&uri, "S -> Word.\nWord -> \"a\".\nexamples { positive \"a\". }");
            client.wait_for_state(&uri, "done");
            let mut cursor = client.document(&uri);
            cursor["position"] = json!({ "line": 0, "character": 6 });
            assert_eq!(client.request("textDocument/definition", cursor.clone())[0]["targetUri"], uri);
            cursor["newName"] = "Text".into();
            let edit = client.request("textDocument/rename", cursor);
            assert!(
                edit["changes"][&uri].is_array() || edit["documentChanges"][0]["textDocument"]["uri"] == uri
            );
            client.click(&uri, "grammar found");
            assert_eq!(client.expect("sag/showPreview")["uri"], uri);

            client.edit(&uri, "\"a\"", "Gone");
            client.wait_for_errors(&uri, &["undefined-name"]);
            client.close(&uri);
            client.wait_for_errors(&uri, &[]);
        }
    }
}

#[test]
fn parameters_may_be_empty_or_missing_where_there_are_none() {
    for params in [json!({}), json!([]), Value::Null] {
        let mut client = Client::spawn(&[]);
        client.initialize(json!({ "capabilities": with_configuration() }));
        client.expect("workspace/configuration");
        for method in ["initialized", "workspace/didChangeConfiguration"] {
            client.notify(method, params.clone());
            client.expect("workspace/configuration");
        }
        assert_eq!(client.request("sag/blocks", params.clone()), json!([]));
        assert_eq!(client.request("shutdown", params.clone()), Value::Null);
        client.notify("exit", params);
        assert_eq!(client.wait_for_exit().code(), Some(0));
    }
}

#[test]
fn a_malformed_response_fails_its_request_and_is_not_answered() {
    let mut capabilities = full_capabilities();
    capabilities["window"] = json!({ "showDocument": { "support": true } });
    let text = format!("{SEPARATOR}examples {{ positive \"a;b\". }}");
    let mut client = Client::start_with(&[("a.sag", &text)], json!({ "capabilities": capabilities }));
    client.open("a.sag");
    client.settle("a.sag");
    client.mute = true;
    for mut response in [
        json!({ "jsonrpc": "2.0" }),
        json!({ "jsonrpc": "2.0", "error": "no" }),
        json!({ "jsonrpc": "2.0", "error": { "code": "x" } }),
        json!({ "result": null }),
    ] {
        client.request("workspace/executeCommand", client.command("save", "a.sag"));
        response["id"] = client.expect_request("window/showDocument");
        client.send_frame(response.to_string().as_bytes());
        let message = client.expect("window/showMessage");
        assert!(message["message"].as_str().unwrap().starts_with("The induced grammar is in"), "{message}");
    }
}

#[test]
fn every_request_gets_a_reply() {
    let mut client = Client::start(&[]);
    assert_eq!(client.refusal("$/anything", json!({}))["code"], -32601);
    for method in ["$/cancelRequest", "$/setTrace", "textDocument/didSave"] {
        assert!(client.refusal(method, json!({}))["code"].is_i64());
        client.notify("$/anything", json!({}));
    }
}

#[test]
fn values_from_a_newer_protocol_are_passed_over() {
    let mut capabilities = full_capabilities();
    capabilities["textDocument"]["hover"]["contentFormat"] = json!(["asciidoc", "markdown"]);
    capabilities["workspace"]["workspaceEdit"]["resourceOperations"] = json!(["copy"]);
    capabilities["workspace"]["workspaceEdit"]["failureHandling"] = "retry".into();
    capabilities["textDocument"]["foldingRange"] = true.into();
    let overrides =
        json!({ "capabilities": capabilities, "trace": "compact", "clientInfo": {}, "processId": -1 });
    let mut client = Client::start_with(&[], overrides);
    client.open_with("a.sag", "S -> Wor.\nWord  -> \"a\".\n");

    let mut params = client.document("a.sag");
    let position = json!({ "line": 1, "character": 1 });
    params["position"] = position.clone();
    assert_eq!(client.request("textDocument/hover", params.clone())["contents"]["kind"], "markdown");
    params["options"] = json!({ "tabSize": null, "style": {} });
    assert_eq!(list(&client.request("textDocument/formatting", params.clone())).len(), 1);

    let position = json!({ "line": 0, "character": 8 });
    params["position"] = position.clone();
    params["range"] = json!({ "start": position, "end": position });
    params["context"] =
        json!({ "triggerKind": "typing", "diagnostics": [{ "message": {} }], "only": ["quickfix"] });
    assert_eq!(client.request("textDocument/completion", params.clone())["items"][0]["label"], "Word");
    assert_eq!(client.request("textDocument/codeAction", params)[0]["title"], "Change to `Word`");
}

#[test]
fn the_root_counts_where_no_folder_is_named() {
    for folders in [json!([]), Value::Null, json!([{ "uri": "no URI" }])] {
        for by_uri in [true, false] {
            let mut client = Client::spawn(&[("a.sag", "S -> \"a\". examples only { positive \"a\". }")]);
            client.initialize(match by_uri {
                true => json!({ "workspaceFolders": folders, "rootUri": client.uri("") }),
                false => json!({ "workspaceFolders": folders, "rootPath": client.path("") }),
            });
            assert_eq!(client.request("sag/blocks", json!({}))[0]["name"], "only");
        }
    }
}

#[test]
fn a_removed_setting_falls_back() {
    let text = "exists n : [2, 3].\nS -> T{n}.\nT{i : [2, 3]} -> \"x\".\nexamples { positive \"x\". }";
    let start = |overrides| {
        let mut client = Client::start_with(&[], overrides);
        client.open_with("a.sag", text);
        client.settle("a.sag");
        client
    };
    let has_hints_after = |client: &mut Client, settings: Value| {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
        !client.hints("a.sag").is_empty()
    };

    let mut client = start(json!({}));
    for removed in [json!({ "sag": {} }), json!({ "sag": { "inlayHints": null } }), json!({}), Value::Null] {
        assert!(!has_hints_after(&mut client, json!({ "sag": { "inlayHints": false } })));
        assert!(has_hints_after(&mut client, removed));
    }

    let mut client = start(json!({ "initializationOptions": { "inlayHints": false } }));
    assert!(has_hints_after(&mut client, json!({ "sag": { "inlayHints": true } })));
    assert!(!has_hints_after(&mut client, json!({ "sag": { "timeout": 30 } })));

    let mut client = start(json!({ "capabilities": with_configuration() }));
    client.expect("workspace/configuration");
    for (section, hints) in [(json!({ "inlayHints": false }), 0), (Value::Null, 1)] {
        client.configuration = section;
        let refreshes =
            |client: &Client| client.refreshes.iter().filter(|it| it.contains("inlayHint")).count();
        client.sync();
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
        client.expect("workspace/configuration");
        loop {
            let seen = refreshes(&client);
            if client.hints("a.sag").len() == hints {
                break;
            }
            client.wait_until(|client| refreshes(client) > seen);
        }
    }
}
