//! Keeps the workspace indexed, and the watcher on every folder that matters.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use sag_engine::SourceId;

use super::outbox::Outbox;
use crate::guard::catch_panic;
use crate::jobs::Jobs;
use crate::workspace::{Snapshot, Watcher};

pub(super) struct Watching {
    outbox: Outbox,
    watcher: Watcher,
    indexing: bool,
    workspace_folders: FxHashSet<PathBuf>,
    /// The folders of what open documents import and read.
    other_folders: FxHashSet<PathBuf>,
}

impl Watching {
    pub(super) fn new(outbox: Outbox) -> Watching {
        let reporter = outbox.clone();
        let watcher = Watcher::spawn(move |paths| reporter.later(|state| state.disk_changed(paths)));
        let (workspace_folders, other_folders) = Default::default();
        Watching { outbox, watcher, indexing: false, workspace_folders, other_folders }
    }

    pub(super) fn update(&mut self, snapshot: &Snapshot, open: &[SourceId], jobs: &Jobs) {
        if snapshot.folders().is_none() && !self.indexing {
            self.index(snapshot.clone());
        }
        let mut folders: FxHashSet<PathBuf> = jobs.folders().cloned().collect();
        folders.extend(open.iter().flat_map(|id| snapshot.import_folders(id)));
        if folders != self.other_folders {
            self.other_folders = folders;
            self.watch();
        }
    }

    /// Reads the workspace ahead of the first request that needs it.
    fn index(&mut self, snapshot: Snapshot) {
        self.indexing = true;
        let outbox = self.outbox.clone();
        tokio::task::spawn_blocking(move || {
            let _ = catch_panic(|| snapshot.files().iter().for_each(|id| drop(snapshot.file(id))));
            outbox.later(move |state| state.watching.indexed(snapshot.folders()));
        });
    }

    fn indexed(&mut self, folders: Option<&FxHashSet<PathBuf>>) {
        // After a panic there are no folders, and another walk would only repeat it.
        if let Some(folders) = folders {
            self.indexing = false;
            self.workspace_folders.clone_from(folders);
            self.watch();
        }
    }

    fn watch(&self) {
        self.watcher.watch(&self.workspace_folders | &self.other_folders);
    }
}
