//! What a user does and sees, on top of the client.

use serde_json::{Value, json};

use crate::client::Client;

/// The position of a byte offset, in UTF-16 units.
pub(crate) fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let last_line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": last_line.encode_utf16().count() })
}

/// `1:0-1:5`
pub(crate) fn span(range: &Value) -> String {
    ["start", "end"].map(|end| format!("{}:{}", range[end]["line"], range[end]["character"])).join("-")
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

/// Replaces each time in a title or a preview with `…`.
pub(crate) fn without_times(text: &str) -> String {
    let pieces = text.split(" · ").enumerate().map(|(position, piece)| {
        let after_number = piece.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
        match after_number.strip_prefix(" ms").or_else(|| after_number.strip_prefix(" s")) {
            Some(rest) if position > 0 => format!("…{rest}"),
            _ => piece.to_owned(),
        }
    });
    pieces.collect::<Vec<_>>().join(" · ")
}

impl Client {
    /// Replaces the first `old` in an open document, as an incremental change.
    pub(crate) fn edit(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[&self.uri(name)].find(old).unwrap_or_else(|| panic!("no {old:?} in {name}"));
        self.splice(name, start..start + old.len(), new);
    }

    pub(crate) fn splice(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let text = self.texts.get_mut(&self.uri(name)).unwrap();
        let range = json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes, new);
        self.change(name, json!([{ "range": range, "text": new }]));
    }

    /// Waits until everything that the server did for the messages so far has arrived.
    pub(crate) fn sync(&mut self) {
        self.request("textDocument/codeLens", self.document("untitled:nothing"));
    }

    /// Waits for a status of the current version that satisfies the condition.
    pub(crate) fn wait_for_status(&mut self, name: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        self.sync();
        self.wait_until(|client| client.status(name).is_some_and(&wanted));
        self.status(name).unwrap().clone()
    }

    /// Waits until the document has no background work left.
    pub(crate) fn settle(&mut self, name: &str) -> Value {
        self.wait_for_status(name, |status| {
            status["checking"] == false
                && list(&status["blocks"]).iter().all(|block| block["state"] != "running")
        })
    }

    /// Waits for the first block to be in this state, and gives the block.
    pub(crate) fn wait_for_state(&mut self, name: &str, state: &str) -> Value {
        self.wait_for_status(name, |status| status["blocks"][0]["state"] == state)["blocks"][0].clone()
    }

    /// Waits for the first job's fresh answer to have exactly this emit.
    pub(crate) fn wait_for_emit(&mut self, name: &str, emit: &str) {
        self.wait_for_status(name, |status| {
            status["blocks"][0]["state"] == "done" && status["blocks"][0]["jobs"][0]["emits"] == json!([emit])
        });
    }

    /// The diagnostics last published for a document.
    pub(crate) fn diagnostics(&self, name: &str) -> &[Value] {
        let uri = self.uri(name);
        self.published.iter().rfind(|it| it["uri"] == uri).map_or(&[], |it| list(&it["diagnostics"]))
    }

    /// Those diagnostics as `code range`.
    pub(crate) fn problems(&self, name: &str) -> Vec<String> {
        let describe = |it: &Value| format!("{} {}", it["code"].as_str().unwrap(), span(&it["range"]));
        self.diagnostics(name).iter().map(describe).collect()
    }

    /// Waits until the document's errors have exactly these codes.
    pub(crate) fn wait_for_errors(&mut self, name: &str, codes: &[&str]) {
        self.sync();
        self.wait_until(|client| {
            client.diagnostics(name).iter().filter(|it| it["severity"] == 1).map(|it| &it["code"]).eq(codes)
        });
    }

    /// The titles of a document's lenses.
    pub(crate) fn lenses(&mut self, name: &str) -> Vec<String> {
        let lenses = self.request("textDocument/codeLens", self.document(name));
        list(&lenses).iter().map(|lens| without_times(lens["command"]["title"].as_str().unwrap())).collect()
    }

    /// Runs the command of the first lens whose title contains `title`.
    pub(crate) fn click(&mut self, name: &str, title: &str) -> Value {
        let lenses = self.request("textDocument/codeLens", self.document(name));
        let mut commands = list(&lenses).iter().map(|lens| &lens["command"]);
        let command = commands.find(|command| command["title"].as_str().unwrap().contains(title));
        self.request(
            "workspace/executeCommand",
            command.unwrap_or_else(|| panic!("no {title:?} in {lenses}")).clone(),
        )
    }

    /// The parameters that run `sag.job.ACTION` on a document.
    pub(crate) fn command(&self, action: &str, name: &str) -> Value {
        json!({ "command": format!("sag.job.{action}"), "arguments": [{ "uri": self.uri(name) }] })
    }

    /// The inlay hints as `line:column label`.
    pub(crate) fn hints(&mut self, name: &str) -> Vec<String> {
        let mut params = self.document(name);
        params["range"] = json!({ "start": position("", 0), "end": { "line": 9999, "character": 0 } });
        let describe = |hint: &Value| {
            format!(
                "{}:{} {}",
                hint["position"]["line"],
                hint["position"]["character"],
                hint["label"].as_str().unwrap()
            )
        };
        list(&self.request("textDocument/inlayHint", params)).iter().map(describe).collect()
    }
}
