//! An LSP client for the real `sag lsp`. It fails on any message that it has no reason to expect.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

/// Only a hang takes this long, however loaded the machine is.
const PATIENCE: Duration = Duration::from_secs(120);

/// What an editor with one of our plugins can do.
pub(crate) fn full_capabilities() -> Value {
    let refresh = json!({ "refreshSupport": true });
    json!({
        "experimental": { "sag": true },
        "workspace": {
            "codeLens": refresh, "inlayHint": refresh, "semanticTokens": refresh,
            "workspaceEdit": { "documentChanges": true },
        },
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "hover": { "contentFormat": ["markdown"] },
            "definition": { "linkSupport": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "completion": { "completionItem": { "snippetSupport": true } },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
        },
    })
}

/// A server with a workspace folder of its own. Files are named by their path in that folder, or by a URI,
/// which is sent as it is spelt.
pub(crate) struct Client {
    home: TempDir,
    pub(crate) server: Child,
    pub(crate) input: Option<ChildStdin>,
    output: Receiver<Value>,
    next_id: u64,
    capabilities: Value,
    /// The version of each open document, by URI.
    versions: BTreeMap<String, i64>,
    /// The text of each open document, by URI, as far as it was edited with [`Client::edit`].
    pub(crate) texts: BTreeMap<String, String>,
    statuses: BTreeMap<String, Value>,
    /// Every `publishDiagnostics`, oldest first.
    pub(crate) published: Vec<Value>,
    /// Every `sag/status`, oldest first.
    pub(crate) status_history: Vec<Value>,
    /// The methods of the refresh requests so far.
    pub(crate) refreshes: Vec<String>,
    /// Messages that the test must take before it ends.
    unclaimed: VecDeque<Value>,
    /// The reply to `workspace/configuration`.
    pub(crate) configuration: Value,
    /// Whether to leave the server's requests unanswered.
    pub(crate) mute: bool,
}

impl Client {
    /// Starts a server on these files, as an editor with a plugin does.
    pub(crate) fn start(files: &[(&str, &str)]) -> Client {
        Client::start_with(files, json!({}))
    }

    /// The same, with some of the `initialize` parameters replaced.
    pub(crate) fn start_with(files: &[(&str, &str)], overrides: Value) -> Client {
        let mut client = Client::spawn(files);
        client.initialize(overrides);
        client
    }

    /// Starts the process and sends nothing.
    pub(crate) fn spawn(files: &[(&str, &str)]) -> Client {
        let home = TempDir::new().unwrap();
        fs::create_dir(home.path().join("work")).unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_sag"))
            .arg("lsp")
            .env("XDG_CACHE_HOME", home.path().join("cache"))
            .env("TMPDIR", home.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(home.path().join("log")).unwrap())
            .spawn()
            .unwrap();
        let (sender, output) = mpsc::channel();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        let client = Client {
            home,
            input: server.stdin.take(),
            server,
            output,
            next_id: 0,
            capabilities: Value::Null,
            versions: BTreeMap::new(),
            texts: BTreeMap::new(),
            statuses: BTreeMap::new(),
            published: Vec::new(),
            status_history: Vec::new(),
            refreshes: Vec::new(),
            unclaimed: VecDeque::new(),
            configuration: Value::Null,
            mute: false,
        };
        files.iter().for_each(|(name, text)| client.write(name, text));
        client
    }

    /// Gives the server's capabilities.
    pub(crate) fn initialize(&mut self, overrides: Value) -> Value {
        let mut params = json!({
            "capabilities": full_capabilities(),
            "workspaceFolders": [{ "name": "work", "uri": self.uri("") }],
        });
        params.as_object_mut().unwrap().extend(overrides.as_object().unwrap().clone());
        self.capabilities = params["capabilities"].clone();
        let result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result["capabilities"].clone()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.home.path().canonicalize().unwrap().join("work").join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            Url::from_file_path(self.path(name)).unwrap().into()
        }
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send_frame(&mut self, body: &[u8]) {
        self.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_frame(message.to_string().as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request and gives its id, for [`Client::reply`].
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send(json!({ "id": self.next_id, "method": method, "params": params }));
        self.next_id.into()
    }

    /// Waits for the whole response with this id.
    pub(crate) fn reply(&mut self, id: &Value) -> Value {
        self.claim(|message| message.get("method").is_none() && message["id"] == *id)
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params.clone());
        let reply = self.reply(&id);
        assert!(reply.get("error").is_none(), "{method} {params} failed: {reply}");
        reply["result"].clone()
    }

    /// The error of a request that must fail.
    pub(crate) fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let reply = self.reply(&id);
        reply.get("error").unwrap_or_else(|| panic!("{method} succeeded: {reply}")).clone()
    }

    /// Waits for a message with this method, and gives its parameters.
    pub(crate) fn expect(&mut self, method: &str) -> Value {
        self.claim(|message| message["method"] == method)["params"].clone()
    }

    /// Waits for a request with this method, and gives its id.
    pub(crate) fn expect_request(&mut self, method: &str) -> Value {
        self.claim(|message| message["method"] == method)["id"].clone()
    }

    /// Forgets the messages with this method that have arrived.
    pub(crate) fn ignore(&mut self, method: &str) {
        self.unclaimed.retain(|message| message["method"] != method);
    }

    fn claim(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        self.wait_until(|client| client.unclaimed.iter().any(&wanted));
        self.unclaimed.remove(self.unclaimed.iter().position(wanted).unwrap()).unwrap()
    }

    /// Reads messages until the condition holds.
    pub(crate) fn wait_until(&mut self, done: impl Fn(&Client) -> bool) {
        while !done(self) {
            let message = self.output.recv_timeout(PATIENCE).unwrap_or_else(|error| {
                panic!("{error}\nstatus: {:#?}\ndiagnostics: {:#?}", self.statuses, self.published.last())
            });
            self.receive(message);
        }
    }

    fn receive(&mut self, message: Value) {
        let Some(method) = message["method"].as_str() else { return self.unclaimed.push_back(message) };
        if let Some(capability) = capability_for(method) {
            assert_eq!(self.capabilities.pointer(capability), Some(&json!(true)), "not asked for: {message}");
        }
        if let Some(id) = message.get("id").filter(|_| !self.mute) {
            let result = match method {
                "workspace/configuration" => json!([self.configuration]),
                "window/showDocument" => json!({ "success": true }),
                "window/showMessageRequest" => message["params"]["actions"][1].clone(),
                "workspace/applyEdit" => json!({ "applied": true }),
                _ => Value::Null,
            };
            self.send(json!({ "id": id, "result": result }));
        }
        let params = message["params"].clone();
        match method {
            "textDocument/publishDiagnostics" => self.published.push(params),
            "sag/status" => {
                self.statuses.insert(params["uri"].as_str().unwrap().to_owned(), params.clone());
                self.status_history.push(params);
            }
            _ if method.ends_with("/refresh") => self.refreshes.push(method.to_owned()),
            _ => self.unclaimed.push_back(message),
        }
    }

    /// Opens a file with the text that it has on disk.
    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &fs::read_to_string(self.path(name)).unwrap());
    }

    pub(crate) fn open_with(&mut self, name: &str, text: &str) {
        let uri = self.uri(name);
        self.versions.insert(uri.clone(), 1);
        self.texts.insert(uri.clone(), text.to_owned());
        self.statuses.remove(&uri);
        let document = json!({ "uri": uri, "languageId": "sag", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub(crate) fn change(&mut self, name: &str, changes: Value) {
        let uri = self.uri(name);
        let version = self.versions.get_mut(&uri).unwrap();
        *version += 1;
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.versions.remove(&self.uri(name));
        self.notify("textDocument/didClose", self.document(name));
    }

    /// The parameters of a request about a whole document.
    pub(crate) fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The latest status, if it is for the document's current version.
    pub(crate) fn status(&self, name: &str) -> Option<&Value> {
        let uri = self.uri(name);
        self.statuses.get(&uri).filter(|status| status["version"] == self.versions[&uri])
    }

    /// Everything that the server has written to standard error.
    pub(crate) fn log(&self) -> String {
        fs::read_to_string(self.home.path().join("log")).unwrap()
    }

    /// Waits for the process to end by itself.
    pub(crate) fn wait_for_exit(&mut self) -> ExitStatus {
        self.mute = true;
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.receive(message),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap(),
                Err(RecvTimeoutError::Timeout) => panic!("the server is still running"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if thread::panicking() {
            let _ = self.server.kill();
            let _ = self.server.wait();
            return eprintln!("server log:\n{}", self.log());
        }
        if self.server.try_wait().unwrap().is_none() {
            self.request("shutdown", Value::Null);
            self.notify("exit", Value::Null);
            assert!(self.wait_for_exit().success());
        }
        assert!(self.unclaimed.is_empty(), "unexpected messages: {:#?}", self.unclaimed);
        assert!(!self.log().contains("panicked"), "{}", self.log());
    }
}

/// The capability without which a server must not send this method.
fn capability_for(method: &str) -> Option<&'static str> {
    Some(match method {
        "sag/status" | "sag/showPreview" => "/experimental/sag",
        "sag/showRecords" => "/experimental/sagRecords",
        "workspace/codeLens/refresh" => "/workspace/codeLens/refreshSupport",
        "workspace/inlayHint/refresh" => "/workspace/inlayHint/refreshSupport",
        "workspace/semanticTokens/refresh" => "/workspace/semanticTokens/refreshSupport",
        "workspace/applyEdit" => "/workspace/applyEdit",
        "workspace/configuration" => "/workspace/configuration",
        "window/workDoneProgress/create" | "$/progress" => "/window/workDoneProgress",
        "window/showDocument" => "/window/showDocument/support",
        _ => return None,
    })
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length =
        header.strip_prefix("Content-Length: ").expect("only messages on stdout").trim().parse().unwrap();
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
