//! Thousands of random edits and requests, after which the server must agree with a fresh one.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::position;

const ROUNDS: u64 = 30;
const EDITS_PER_ROUND: usize = 100;
const NAMES: [&str; 2] = ["Lib.sag", "a.sag"];

const LIB: &str = "/// Digits, é.\r\nNumber -> [\"0\"-\"9\"]+.\r\nWord -> ? [\"a\"-\"z\"]+ as Lower ? \"😀\" as Smile.\r\n\
    constraint(Lower || Smile).\r\n";
const MAIN: &str = r#"import Lib, String, Lib as Other.
type Side = Left | Right.
private let Both{s : Side} = Other::Lower && s = Left.
Tail -> record (part{next}: maybe(Other::Word)^[0, 2] for s in Side joined by char(44)) gives missing().
emit name(Left) if Both{Right}.
exists width : [0, 3].
Row{i : [0, 3]} -> | if (i = 0) then Cell{0} | if (i > 0) then Row{i - 1} Sep Cell{i}.
Cell{i : [0, 3]} -> ? Number as Num{i} ? Word ? String.
Sep -> exists k : [0, 1]. ? "," as Comma [? "😀" for j = 0 to k].
S -> Row{width} maybe("!" Tail). // é😀
constraint(|productions(Sep)| = 1).
forall (i : [0, 3]) : prefer 1 Num{i}.
forall (i : [0, 3]) : emit "number " + str(i) if Num{i}.
examples inline { positive "1,a". negative "". expect "number 0". }
examples { positive each file "*.txt". expect "number 1". }
"#;

const FRAGMENTS: &[&str] = &[
    "",
    "",
    " ",
    "\n",
    "\r\n",
    "\r",
    "😀",
    "é",
    "\u{feff}",
    "→",
    "\"",
    "\\",
    "//",
    "///",
    ".",
    "?",
    "|",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "->",
    "0",
    "2",
    "Sep",
    "::",
    "^",
    "maybe(",
    "type ",
    "let ",
    "private ",
    " gives ",
    "tolerate 1",
    "Cell{",
    "Word",
    "i",
    " as ",
    "import ",
    "exists ",
    "forall (",
    "constraint(",
    "examples {",
    "positive \"",
    "expect none",
    "emit \"x\" if ",
];
/// Whole declarations, which take the solver's diagnostics in and out.
const DECLARATIONS: &[&str] = &[
    "constraint(!Lower && !Smile).\n",
    "constraint(Lower).\n",
    "constraint(true).\n",
    "Loop -> Loop.\n",
    "examples { positive \"?\". }\n",
    "examples { positive lines \"gone\". }\n",
    "// é\r",
];

/// Each request, after the server capability that offers it.
const REQUESTS: &[(&str, &str)] = &[
    ("codeLensProvider", "textDocument/codeLens"),
    ("inlayHintProvider", "textDocument/inlayHint"),
    ("semanticTokensProvider", "textDocument/semanticTokens/full"),
    ("semanticTokensProvider", "textDocument/semanticTokens/range"),
    ("executeCommandProvider", "sag/preview"),
    ("executeCommandProvider", "sag/railroad"),
    ("executeCommandProvider", "sag/tryText"),
    ("executeCommandProvider", "sag/blocks"),
    ("executeCommandProvider", "sag/grammars"),
    ("executeCommandProvider", "workspace/executeCommand"),
    ("definitionProvider", "textDocument/definition"),
    ("hoverProvider", "textDocument/hover"),
    ("referencesProvider", "textDocument/references"),
    ("documentHighlightProvider", "textDocument/documentHighlight"),
    ("renameProvider", "textDocument/prepareRename"),
    ("renameProvider", "textDocument/rename"),
    ("documentSymbolProvider", "textDocument/documentSymbol"),
    ("workspaceSymbolProvider", "workspace/symbol"),
    ("callHierarchyProvider", "textDocument/prepareCallHierarchy"),
    ("callHierarchyProvider", "callHierarchy/incomingCalls"),
    ("callHierarchyProvider", "callHierarchy/outgoingCalls"),
    ("foldingRangeProvider", "textDocument/foldingRange"),
    ("selectionRangeProvider", "textDocument/selectionRange"),
    ("documentLinkProvider", "textDocument/documentLink"),
    ("completionProvider", "textDocument/completion"),
    ("documentFormattingProvider", "textDocument/formatting"),
    ("documentRangeFormattingProvider", "textDocument/rangeFormatting"),
    ("codeActionProvider", "textDocument/codeAction"),
];

fn start(texts: [&str; 2]) -> (Client, Value) {
    let mut client = Client::spawn(&[("one.txt", "a,1"), ("two.txt", "1,2")]);
    let capabilities = client.initialize(json!({ "initializationOptions": { "maxBound": 8 } }));
    NAMES.iter().zip(texts).for_each(|(name, text)| client.open_with(name, text));
    (client, capabilities)
}

fn pick<'a>(rng: &mut Rng, items: &[&'a str]) -> &'a str {
    items[rng.usize(..items.len())]
}

/// The nearest offset at or before this one that has a position of its own.
fn addressable(text: &str, offset: usize) -> usize {
    let offset = text.floor_char_boundary(offset);
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}

/// Mostly takes back its last edit, as people do, so that the text stays close to a valid one.
fn edit(client: &mut Client, rng: &mut Rng, undo: &mut Vec<(&'static str, String)>) {
    if let Some((name, text)) = undo.pop_if(|_| rng.u8(..10) < 7) {
        let length = client.texts[&client.uri(name)].len();
        return client.splice(name, 0..length, &text);
    }
    let name = pick(rng, &NAMES);
    let text = client.texts[&client.uri(name)].clone();
    let start = addressable(&text, rng.usize(..=text.len()));
    if rng.u8(..25) == 0 && undo.is_empty() {
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        client.splice(name, line_start..line_start, pick(rng, DECLARATIONS));
    } else {
        client.splice(
            name,
            start..addressable(&text, start + rng.usize(..6)).max(start),
            pick(rng, FRAGMENTS),
        );
        undo.push((name, text));
    }
}

/// One set of parameters with the fields of every request.
fn parameters(client: &Client, rng: &mut Rng) -> Value {
    let uri = client.uri(pick(rng, &NAMES));
    let text = &client.texts[&uri];
    let [start, end] = [(); 2].map(|()| match rng.u8(..4) {
        0 => json!({ "line": rng.u32(..20), "character": rng.u32(..100) }),
        _ => position(text, addressable(text, rng.usize(..=text.len()))),
    });
    let range = json!({ "start": start, "end": if rng.bool() { &start } else { &end } });
    json!({
        "textDocument": { "uri": uri }, "uri": uri, "position": start, "positions": [start, end], "range": range,
        "context": { "includeDeclaration": true, "triggerKind": 1, "diagnostics": client.diagnostics(&uri) },
        "item": { "name": "S", "kind": 12, "uri": uri, "range": range, "selectionRange": range },
        "options": { "tabSize": 2, "insertSpaces": true },
        "newName": pick(rng, &["Fresh", "fresh", "Sep", "é", ""]), "query": pick(rng, FRAGMENTS), "text": pick(rng, FRAGMENTS),
        "command": pick(rng, &["sag.job.select", "sag.job.run"]), "arguments": [{ "uri": uri, "block": rng.usize(..3) }],
    })
}

fn final_diagnostics(client: &mut Client) -> String {
    let all = NAMES.map(|name| {
        client.settle(name);
        client.diagnostics(name).to_vec()
    });
    let home = client.path("").parent().unwrap().display().to_string();
    serde_json::to_string_pretty(&all).unwrap().replace(&home, "")
}

#[test]
fn random_edits_and_requests_leave_the_diagnostics_of_a_fresh_server() {
    let (mut client, capabilities) = start([LIB, MAIN]);
    let offered = REQUESTS.iter().filter(|(capability, _)| !capabilities[capability].is_null());
    let methods: Vec<&str> = offered.map(|&(_, method)| method).collect();
    for seed in 0..ROUNDS {
        let mut rng = Rng::with_seed(seed);
        let mut undo = Vec::new();
        let mut requests = Vec::new();
        for _ in 0..EDITS_PER_ROUND {
            edit(&mut client, &mut rng, &mut undo);
            for _ in 0..rng.u8(..4) {
                let (method, params) = (pick(&mut rng, &methods), parameters(&client, &mut rng));
                requests.push((client.ask(method, params.clone()), method, params));
            }
            // Sometimes in a burst, sometimes waiting for the answers.
            for (id, method, params) in requests.drain(..if rng.bool() { requests.len() } else { 0 }) {
                let error = &client.reply(&id)["error"];
                assert_ne!(error["code"], -32603, "seed {seed}: {method} {params}: {error}");
            }
        }
        requests
            .iter()
            .for_each(|(id, ..)| assert_ne!(client.reply(id)["error"]["code"], -32603, "seed {seed}"));

        let texts = NAMES.map(|name| client.texts[&client.uri(name)].clone());
        let (mut fresh, _) = start([&texts[0], &texts[1]]);
        assert_eq!(final_diagnostics(&mut client), final_diagnostics(&mut fresh), "seed {seed}: {texts:#?}");
        for ((name, text), original) in NAMES.iter().zip(&texts).zip([LIB, MAIN]) {
            client.splice(name, 0..text.len(), original);
        }
    }
}
