//! Starting, stopping, and clients that misbehave.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, full_capabilities};
use crate::{PIGEONS, SEPARATOR};

fn start_hard_job(mut client: Client) -> Client {
    client.open_with("a.sag", &format!("{PIGEONS}examples {{ positive \"hard\". }}"));
    client.wait_for_state("a.sag", "running");
    client
}

#[test]
fn exit_ends_the_process_although_stdin_stays_open() {
    let mut client = start_hard_job(Client::start(&[]));
    client.request("shutdown", Value::Null);
    assert_eq!(client.refusal("textDocument/codeLens", client.document("a.sag"))["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_exit().code(), Some(0));
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let mut client = Client::start(&[]);
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[test]
fn solver_work_does_not_outlive_the_input() {
    let mut client = start_hard_job(Client::start(&[]));
    client.input = None;
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn solver_work_does_not_outlive_the_editor_s_process() {
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = start_hard_job(Client::start_with(&[], json!({ "processId": editor.id() })));
    editor.wait().unwrap();
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.refusal("textDocument/codeLens", client.document("a.sag"))["code"], -32002);
    client.initialize(json!({}));
    client.sync();
}

#[test]
fn malformed_messages_get_an_error_and_end_nothing() {
    let mut client = Client::start(&[]);
    let bodies: [(&[u8], Value, i32); 7] = [
        (b"{not json", Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"\xff\xfe", Value::Null, -32700),
        (&[b'['; 100_000], Value::Null, -32700),
        (b"[1, 2]", Value::Null, -32600),
        (br#"{"jsonrpc": "2.0", "id": "x", "method": 7}"#, json!("x"), -32600),
        (
            br#"{"jsonrpc": "2.0", "id": "y", "method": "textDocument/codeLens", "params": 1}"#,
            json!("y"),
            -32602,
        ),
    ];
    for (body, id, code) in bodies {
        client.send_frame(body);
        assert_eq!(client.reply(&id)["error"]["code"], code, "{}", String::from_utf8_lossy(body));
    }
    for junk in ["no header\r\n\r\n", "Content-Length: many\r\n\r\n{}", "Content-Length: 99999999999\r\n\r\n"]
    {
        client.send_bytes(junk.as_bytes());
        client.sync();
    }
    client.send_frame(br#"{"jsonrpc": "2.0", "id": 12345, "result": "never asked for"}"#);
    assert_eq!(client.refusal("no/such/method", json!({}))["code"], -32601);
}

#[test]
fn unknown_files_give_nothing() {
    let mut client = Client::start(&[]);
    for name in ["missing.sag", "", "untitled:never-opened", "file://"] {
        let change =
            json!({ "textDocument": { "uri": client.uri(name), "version": 2 }, "contentChanges": [] });
        client.notify("textDocument/didChange", change);
        client.notify("textDocument/didClose", client.document(name));
        assert_eq!(client.request("textDocument/semanticTokens/full", client.document(name)), Value::Null);
        assert_eq!(
            client.refusal("workspace/executeCommand", client.command("run", name))["message"],
            "This document is not open."
        );
    }
    assert!(client.published.is_empty());
}

#[test]
fn cancelling_a_request_while_the_server_awaits_a_reply_is_safe() {
    let mut capabilities = full_capabilities();
    capabilities["window"] = json!({ "workDoneProgress": true });
    let mut client = start_hard_job(Client::start_with(&[], json!({ "capabilities": capabilities })));
    client.mute = true;
    let run = client.ask("workspace/executeCommand", client.command("run", "a.sag"));
    client.expect("window/workDoneProgress/create");
    client.notify("$/cancelRequest", json!({ "id": run }));
    assert_eq!(client.reply(&run)["error"]["code"], -32800);
    client.close("a.sag");
    client.sync();
    for id in 0..10 {
        client.send_frame(json!({ "jsonrpc": "2.0", "id": id, "result": null }).to_string().as_bytes());
    }
    client.ignore("window/workDoneProgress/create");
}

#[test]
fn a_client_that_answers_nothing_blocks_nothing() {
    let mut client = Client::start(&[]);
    client.mute = true;
    client.open_with("a.sag", &format!("{SEPARATOR}examples {{ positive \"a,b\". }}"));
    let mut requests = Vec::new();
    for _ in 0..50 {
        client.edit("a.sag", "a,b", "a;b");
        requests.push(client.ask("textDocument/semanticTokens/full", client.document("a.sag")));
        client.edit("a.sag", "a;b", "a,b");
        requests.push(client.ask("sag/grammars", json!({})));
    }
    requests.iter().for_each(|id| assert!(client.reply(id)["error"].is_null()));
    client.wait_for_emit("a.sag", "comma");
}
