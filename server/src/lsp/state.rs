//! Everything that changes, and how each message from the client changes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_engine::SourceId;
use serde_json::Value;
use tower_lsp::lsp_types::request::WorkspaceConfiguration;
use tower_lsp::lsp_types::*;

use super::buffers::{Buffer, Buffers};
use super::capabilities::Capabilities;
use super::commands::Waiter;
use super::context::Context;
use super::library;
use super::outbox::Outbox;
use super::previews::Previews;
use super::progress::ProgressBars;
use super::publish::Publisher;
use super::readings::Readings;
use super::uris::{Uris, disk_path};
use super::watching::Watching;
use crate::jobs::Jobs;
use crate::paths::canonical;
use crate::settings::{Layer, Layers, Settings};
use crate::workspace::Workspace;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(super) struct State {
    pub(super) phase: Phase,
    pub(super) outbox: Outbox,
    pub(super) capabilities: Arc<Capabilities>,
    layers: Layers,
    settings: Settings,
    uris: Arc<Uris>,
    pub(super) buffers: Buffers,
    workspace: Workspace,
    pub(super) jobs: Jobs,
    pub(super) watching: Watching,
    publisher: Publisher,
    pub(super) progress: ProgressBars,
    pub(super) previews: Previews,
    pub(super) readings: Arc<Readings>,
    pub(super) waiters: Vec<Waiter>,
    /// Whether anything has changed since [`State::settle`].
    pub(super) unsettled: bool,
}

impl State {
    pub(super) fn new(outbox: Outbox) -> State {
        let waker = outbox.clone();
        State {
            phase: Phase::Starting,
            capabilities: Arc::default(),
            layers: Layers::default(),
            settings: Settings::default(),
            uris: Arc::default(),
            buffers: Buffers::default(),
            workspace: Workspace::default(),
            jobs: Jobs::new(move || waker.later(|_| {})),
            watching: Watching::new(outbox.clone()),
            publisher: Publisher::default(),
            progress: ProgressBars::default(),
            previews: Previews::default(),
            readings: Arc::default(),
            waiters: Vec::new(),
            unsettled: false,
            outbox,
        }
    }

    /// The present, with every change so far taken into account.
    pub(super) fn context(&mut self) -> Context {
        self.settle();
        Context {
            snapshot: self.workspace.snapshot().clone(),
            capabilities: self.capabilities.clone(),
            settings: self.settings.clone(),
            uris: self.uris.clone(),
            versions: self.buffers.current().map(|it| (it.file.id().clone(), it.version)).collect(),
        }
    }

    /// Draws the consequences of all changes: updates background work, and tells the client what is new.
    pub(super) fn settle(&mut self) {
        if !std::mem::take(&mut self.unsettled) || self.phase != Phase::Serving {
            return;
        }
        let open: Vec<SourceId> = self.buffers.current().map(|buffer| buffer.file.id().clone()).collect();
        let reports = self.jobs.update(self.workspace.snapshot(), &open);
        self.workspace.set_reports(reports);

        let context = self.context();
        self.publisher.update(&context, &self.buffers, &self.outbox);
        self.progress.update(&context, &self.jobs, &self.outbox);
        self.previews.update(&context);
        self.watching.update(&context.snapshot, &open, &self.jobs);
        self.waiters.retain_mut(|waiter| waiter.keeps_waiting(&context, &self.buffers));
    }

    pub(super) fn initialize(&mut self, params: &Value) -> InitializeResult {
        self.phase = Phase::Serving;
        self.capabilities = Arc::new(Capabilities::new(params["capabilities"].clone()));
        self.uris = Arc::new(Uris::new(library::materialise(|| self.previews.folder().map(Path::to_owned))));
        self.change_roots(&roots(params), &[]);
        self.configure(Layer::Initial, &params["initializationOptions"]);
        #[cfg(unix)]
        if let Some(process) = params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()) {
            super::follow_process(process, self.outbox.events.clone());
        }
        InitializeResult {
            capabilities: self.capabilities.offer(),
            server_info: Some(ServerInfo {
                name: "sag".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        }
    }

    /// Stops all work and removes the server's files.
    pub(super) fn shut_down(&mut self) {
        self.phase = Phase::ShutDown;
        self.jobs.update(self.workspace.snapshot(), &[]);
        self.readings.stop_all();
        self.waiters.clear();
        self.previews = Previews::default();
    }

    pub(super) fn change_roots(&mut self, added: &[Url], removed: &[Url]) {
        self.workspace.set_roots(Arc::make_mut(&mut self.uris).change_roots(added, removed));
    }

    /// Takes the settings in `json`, or in its `sag` section.
    pub(super) fn configure(&mut self, layer: Layer, json: &Value) {
        for complaint in self.layers.replace(layer, json.get("sag").unwrap_or(json)) {
            self.outbox.show_message(MessageType::WARNING, &complaint);
        }
        self.settings = self.layers.settings();
        self.jobs.configure(&self.settings);
    }

    pub(super) fn ask_for_settings(&mut self) {
        if self.capabilities.has("/workspace/configuration") {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some("sag".to_owned()) }];
            self.outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items }, |state, reply| {
                reply.iter().flatten().for_each(|section| state.configure(Layer::Fetched, section));
            });
        }
    }

    pub(super) fn open(&mut self, document: TextDocumentItem) {
        let id = self.uris.id(&document.uri);
        self.buffers.put(Buffer::new(document.uri, document.version, id.clone(), &document.text));
        self.sync(&id);
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(buffer) = self.buffers.take(&uri, &self.uris.id(&uri)) else {
            return tracing::warn!("ignoring an edit of {uri}, which is not open");
        };
        let id = buffer.file.id().clone();
        self.buffers.put(buffer.edited(version, params.content_changes, self.capabilities.encoding));
        self.sync(&id);
    }

    /// Settles on both sides, so that the save applies to the edits before it and to no later ones.
    pub(super) fn saved(&mut self) {
        self.settle();
        self.jobs.saved();
        self.unsettled = true;
        self.settle();
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if let Some(buffer) = self.buffers.take(uri, &self.uris.id(uri)) {
            self.sync(buffer.file.id());
            // At once, since the client may open the document again before the next `settle`.
            self.publisher.forget(&buffer.uri, &self.outbox);
        }
    }

    fn sync(&mut self, id: &SourceId) {
        let buffer = self.buffers.of(id);
        Arc::make_mut(&mut self.uris).set_open(id.clone(), buffer.map(|buffer| buffer.uri.clone()));
        match buffer {
            Some(buffer) => self.workspace.set_open(buffer.file.clone()),
            None => self.workspace.close(id),
        }
    }

    /// The client's own watcher can see changes that ours cannot, as on a network drive.
    pub(super) fn client_saw_changes(&mut self, changes: &[FileEvent]) {
        self.disk_changed(
            changes.iter().filter_map(|change| disk_path(&change.uri)).map(|it| canonical(&it)).collect(),
        );
    }

    pub(super) fn disk_changed(&mut self, paths: FxHashSet<PathBuf>) {
        self.workspace.disk_changed(&paths);
        self.jobs.disk_changed(&paths);
    }
}

/// The workspace's folders, from the newest of LSP's three ways to name them that names any.
fn roots(params: &Value) -> Vec<Url> {
    let uri = |value: &Value| Url::parse(value.as_str()?).ok();
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let folders: Vec<Url> = folders.filter_map(|folder| uri(&folder["uri"])).collect();
    if !folders.is_empty() {
        return folders;
    }
    let by_path = || Url::from_file_path(params["rootPath"].as_str()?).ok();
    uri(&params["rootUri"]).or_else(by_path).into_iter().collect()
}
