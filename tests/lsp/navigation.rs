//! Finding one's way: definition, hover, references, symbols, calls, links, folding and selection.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::Client;
use crate::editor::{list, position, span};

const LIB: &str =
    "/// A word.\r\nWord -> ? \"😀\" as Smile\r\n  ? Letter+ as Plain.\r\nLetter -> [\"a\"-\"z\"].\r\n";
const MAIN: &str = r#"import Lib, Number.
S -> "😀" Word Number.
examples data {
  positive lines "é *.txt".
}
"#;

fn start(overrides: Value) -> Client {
    let files =
        [("Lib.sag", LIB), ("a.sag", MAIN), ("é 1.txt", "😀ab1"), ("b.sag", "import Lib. T -> Word.")];
    let mut client = Client::start_with(&files, overrides);
    client.open("a.sag");
    client
}

fn plain_client() -> Client {
    start(json!({ "capabilities": {} }))
}

impl Client {
    /// The parameters of a request at the start of the first `text` in an open document.
    pub(crate) fn at(&self, name: &str, text: &str) -> Value {
        let whole = &self.texts[&self.uri(name)];
        let mut params = self.document(name);
        params["position"] =
            position(whole, whole.find(text).unwrap_or_else(|| panic!("no {text:?} in {name}")));
        params
    }
}

/// `Lib.sag 1:0-1:4`
fn place(location: &Value) -> String {
    format!("{} {}", location["uri"].as_str().unwrap().rsplit('/').next().unwrap(), span(&location["range"]))
}

#[test]
fn definition_gives_links_or_locations() {
    let mut client = start(json!({}));
    let link = &client.request("textDocument/definition", client.at("a.sag", "Word"))[0];
    assert_eq!(link["targetUri"], client.uri("Lib.sag"));
    let ranges =
        ["originSelectionRange", "targetSelectionRange", "targetRange"].map(|field| span(&link[field]));
    assert_eq!(ranges, ["1:10-1:14", "1:0-1:4", "1:0-2:21"]);

    let mut plain = plain_client();
    assert_eq!(
        place(&plain.request("textDocument/definition", plain.at("a.sag", "Word"))[0]),
        "Lib.sag 1:0-1:4"
    );
    assert_eq!(
        place(&plain.request("textDocument/definition", plain.at("a.sag", "Lib"))[0]),
        "Lib.sag 0:0-0:0"
    );
}

#[test]
fn a_bundled_definition_is_a_file_in_which_navigation_goes_on() {
    let mut client = start(json!({}));
    let link = client.request("textDocument/definition", client.at("a.sag", "Number.\nex"))[0].clone();
    let uri = link["targetUri"].as_str().unwrap();
    let text = fs::read_to_string(Url::parse(uri).unwrap().to_file_path().unwrap()).unwrap();
    client.open_with(uri, &text);
    let mut params = client.document(uri);
    params["position"] = link["targetSelectionRange"]["start"].clone();
    params["context"] = json!({ "includeDeclaration": false });
    let uses = client.request("textDocument/references", params);
    assert!(list(&uses).iter().any(|it| place(it) == "a.sag 1:15-1:21"), "{uses}");
}

#[test]
fn hover_shows_the_answer_as_markdown() {
    let mut client = start(json!({}));
    client.settle("a.sag");
    let hover = client.request("textDocument/hover", client.at("a.sag", "Word"));
    assert_eq!(
        (span(&hover["range"]).as_str(), &hover["contents"]["kind"]),
        ("1:10-1:14", &json!("markdown"))
    );
    let text = hover["contents"]["value"].as_str().unwrap();
    for piece in
        ["```sag\nWord -> ", "From `Lib.sag`.", "A word.", "keeps 1 of 2", "as Plain  // ✓", "Samples: `\""]
    {
        assert!(text.contains(piece), "no {piece:?} in {text}");
    }
}

#[test]
fn hover_falls_back_to_plain_text() {
    let mut client = plain_client();
    let contents = &client.request("textDocument/hover", client.at("a.sag", "Word"))["contents"];
    assert_eq!(contents["kind"], "plaintext");
    assert!(contents["value"].as_str().unwrap().starts_with("Word -> "), "{contents}");
}

#[test]
fn references_and_highlights() {
    let mut client = start(json!({}));
    let mut params = client.at("a.sag", "Word");
    params["context"] = json!({ "includeDeclaration": true });
    let found: Vec<_> = list(&client.request("textDocument/references", params)).iter().map(place).collect();
    assert_eq!(found, ["Lib.sag 1:0-1:4", "a.sag 1:10-1:14", "b.sag 0:17-0:21"]);

    client.open("Lib.sag");
    let highlights = client.request("textDocument/documentHighlight", client.at("Lib.sag", "Letter"));
    let found: Vec<_> =
        list(&highlights).iter().map(|it| format!("{} {}", span(&it["range"]), it["kind"])).collect();
    assert_eq!(found, ["2:4-2:10 2", "3:0-3:6 3"]);
}

#[test]
fn symbols_are_nested_or_flat() {
    let mut client = start(json!({}));
    let outline = client.request("textDocument/documentSymbol", client.document("Lib.sag"));
    assert_eq!(
        [&outline[0]["name"], &outline[0]["children"][1]["name"], &outline[1]["name"]],
        ["Word", "Plain", "Letter"]
    );
    let found = &client.request("workspace/symbol", json!({ "query": "Smile" }))[0];
    assert_eq!(place(&found["location"]), "Lib.sag 1:8-1:23");

    let mut plain = plain_client();
    let flat = plain.request("textDocument/documentSymbol", plain.document("Lib.sag"));
    assert_eq!([&flat[2]["name"], &flat[2]["containerName"]], ["Plain", "Word"]);
}

#[test]
fn the_call_hierarchy_crosses_files() {
    let mut client = start(json!({}));
    let item = client.request("textDocument/prepareCallHierarchy", client.at("a.sag", "Word"))[0].clone();
    let mut calls = |method, end: &str| {
        let calls = client.request(method, json!({ "item": item }));
        let describe = |call: &Value| {
            format!("{} {}", call[end]["name"].as_str().unwrap(), span(&call["fromRanges"][0]))
        };
        list(&calls).iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(calls("callHierarchy/incomingCalls", "from"), ["S 1:10-1:14", "T 0:17-0:21"]);
    assert_eq!(calls("callHierarchy/outgoingCalls", "to"), ["Letter 2:4-2:10"]);
}

#[test]
fn links_folds_and_selections() {
    let mut client = start(json!({}));
    let links = client.request("textDocument/documentLink", client.document("a.sag"));
    assert_eq!([&links[0]["target"], &links[2]["target"]], [&client.uri("Lib.sag"), &client.uri("é 1.txt")]);
    assert_eq!(span(&links[2]["range"]), "3:18-3:25");

    let folds = client.request("textDocument/foldingRange", client.document("a.sag"));
    assert_eq!(folds, json!([{ "startLine": 2, "endLine": 3 }]));

    let mut params = client.document("a.sag");
    params["positions"] = json!([client.at("a.sag", "Word")["position"]]);
    let step = &client.request("textDocument/selectionRange", params)[0];
    assert_eq!([span(&step["range"]), span(&step["parent"]["range"])], ["1:10-1:14", "1:5-1:21"]);
}
