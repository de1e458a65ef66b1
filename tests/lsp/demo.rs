//! The demo workspace is what a new user sees first.

use std::fs;

use serde_json::json;
use tower_lsp::lsp_types::Url;

use crate::client::Client;
use crate::editor::list;

#[test]
fn every_block_passes_and_no_file_has_a_diagnostic() {
    let folder = fs::canonicalize(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/demo")).unwrap();
    let root = json!({ "workspaceFolders": null, "rootUri": Url::from_file_path(&folder).unwrap(), "initializationOptions": { "timeout": 600 } });
    let mut client = Client::start_with(&[], root);
    let blocks = client.request("sag/blocks", json!({}));
    assert!(list(&blocks).len() >= 4);
    for uri in list(&blocks).iter().map(|block| block["uri"].as_str().unwrap()) {
        client.open_with(uri, &fs::read_to_string(Url::parse(uri).unwrap().to_file_path().unwrap()).unwrap());
        for block in list(&client.settle(uri)["blocks"]) {
            assert!(block["title"].as_str().unwrap().starts_with('✓'), "{block}");
        }
        assert_eq!(client.problems(uri), [""; 0], "{uri}");
        client.close(uri);
    }
}
