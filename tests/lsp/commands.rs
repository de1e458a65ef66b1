//! The commands behind the lenses.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::Client;
use crate::{PIGEONS, SEPARATOR};

fn two_blocks(overrides: Value) -> Client {
    let text =
        format!("{SEPARATOR}examples one {{ positive \"a,b\". }}\nexamples two {{ positive \"a;b\". }}\n");
    let mut client = Client::start_with(&[("a.sag", &text)], overrides);
    client.open("a.sag");
    client.request("workspace/executeCommand", client.command("run", "a.sag"));
    client
}

fn read(uri: &Value) -> std::io::Result<String> {
    fs::read_to_string(Url::parse(uri.as_str().unwrap()).unwrap().to_file_path().unwrap())
}

#[test]
fn selecting_a_block_moves_the_hints_and_asks_for_a_refresh() {
    let mut client = two_blocks(json!({}));
    assert_eq!(client.hints("a.sag"), ["1:21 ✓"]);
    client.settle("a.sag");
    client.refreshes.clear();
    client.click("a.sag", "show inline");
    assert_eq!(client.hints("a.sag"), ["1:40 ✓"]);
    let features = ["codeLens", "semanticTokens", "inlayHint"].map(|it| format!("workspace/{it}/refresh"));
    client.wait_until(|client| features.iter().all(|method| client.refreshes.contains(method)));

    client.edit("a.sag", "examples one", "examples zero {}\nexamples one");
    assert_eq!(client.settle("a.sag")["blocks"][2]["active"], true);
}

#[test]
fn cancelling_answers_the_run_command() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", &format!("{PIGEONS}examples {{ positive \"hard\". }}"));
    let run = client.ask("workspace/executeCommand", client.command("run", "a.sag"));
    client.click("a.sag", "cancel");
    assert_eq!(client.reply(&run)["result"]["blocks"][0]["state"], "cancelled");
    client.edit("a.sag", "positive \"hard\"", "positive \"easy\"");
    client.wait_for_emit("a.sag", "seated");
}

#[test]
fn a_plugin_is_asked_to_show_the_preview() {
    let mut client = two_blocks(json!({}));
    client.click("a.sag", "semicolon");
    let params = client.expect("sag/showPreview");
    assert_eq!(params, json!({ "uri": client.uri("a.sag") }));
    assert!(
        client.request("sag/preview", params)["text"]
            .as_str()
            .unwrap()
            .starts_with("// two: ✓ grammar found")
    );
}

#[test]
fn a_plain_client_gets_a_preview_file_that_follows_the_answer_and_goes_with_the_server() {
    let mut client =
        two_blocks(json!({ "capabilities": { "window": { "showDocument": { "support": true } } } }));
    client.click("a.sag", "grammar found");
    let uri = client.expect("window/showDocument")["uri"].clone();
    assert!(read(&uri).unwrap().contains("S -> [\"a\"-\"z\"] \",\" ["));
    client.edit("a.sag", "a,b", "a;b");
    client.request("workspace/executeCommand", client.command("run", "a.sag"));
    assert!(read(&uri).unwrap().contains("S -> [\"a\"-\"z\"] \";\" ["));

    client.input = None;
    client.wait_for_exit();
    assert!(read(&uri).is_err());
}

#[test]
fn saving_overwrites_nothing_unless_told_to() {
    let mut client = two_blocks(json!({ "capabilities": {} }));
    client.write("a.induced.sag", "mine");
    let saved = client.request("workspace/executeCommand", client.command("save", "a.sag"));
    assert_eq!(saved["uri"], client.uri("a.induced-2.sag"));
    assert!(client.expect("window/showMessage")["message"].as_str().unwrap().ends_with("a.induced-2.sag"));
    assert!(read(&saved["uri"]).unwrap().contains("Sep -> \",\"."));

    let mut save = client.command("save", "a.sag");
    save["arguments"][0] =
        json!({ "uri": client.uri("a.sag"), "block": 1, "target": client.uri("a.induced.sag") });
    assert!(
        read(&client.request("workspace/executeCommand", save.clone())["uri"])
            .unwrap()
            .contains("Sep -> \";\".")
    );

    save["arguments"][0]["target"] = client.uri("a.sag").into();
    let refusal = client.refusal("workspace/executeCommand", save.clone());
    assert_eq!(refusal["message"], "Saving there would overwrite the metagrammar itself.");
    save["arguments"][0]["block"] = 2.into();
    assert_eq!(client.refusal("workspace/executeCommand", save)["message"], "That `examples` block is gone.");
}
