//! The workspace at one moment.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sag_engine::{Answer, Code, Diagnostic, DiskSources, Metagrammar, Source, SourceId, Sources, Span};
use sag_syntax::TextRange;

use super::index::Index;
use super::{BlockReport, File, Report, Stamp};
use crate::guard::catch_panic;
use crate::paths::link_folders;

type Cache<T> = Arc<DashMap<SourceId, T, FxBuildHasher>>;

/// What editor features read. Cheap to clone; files are read and analysed on first use.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub(super) roots: Arc<[PathBuf]>,
    pub(super) index: Arc<OnceLock<Index>>,
    pub(super) open: Arc<FxHashMap<SourceId, Arc<File>>>,
    /// Files from the disk and the library.
    pub(super) stored: Cache<(Arc<File>, Option<Stamp>)>,
    /// While this count stays the same, a missing file is not looked for again.
    pub(super) disk_changes: u64,
    /// Shared by all snapshots, each of which checks an entry before using it.
    pub(super) loaded: Cache<Arc<Loaded>>,
    /// The entries that hold here. Starts empty whenever any text may have changed.
    pub(super) checked: Cache<Arc<Metagrammar>>,
    /// The most recently edited document first.
    pub(super) reports: Arc<IndexMap<SourceId, Arc<Report>>>,
}

/// A metagrammar, which holds for as long as its imports lead to the same files, and those are the same.
pub(super) struct Loaded {
    metagrammar: Arc<Metagrammar>,
    disk_changes: u64,
    asked_for: Vec<(SourceId, Option<Arc<File>>)>,
    /// Each import's path as it is spelt, and the file that this led to.
    routes: Vec<(PathBuf, SourceId)>,
    /// Where the links on those routes are.
    link_folders: Vec<PathBuf>,
}

/// The files that some work has asked for, as they were then.
pub(crate) struct Dependencies(Vec<(SourceId, Option<Arc<File>>)>);

impl Snapshot {
    /// The file's text and tree: the editor's if it is open, else the disk's.
    pub(crate) fn file(&self, id: &SourceId) -> Option<Arc<File>> {
        self.read(id).ok()
    }

    fn read(&self, id: &SourceId) -> io::Result<Arc<File>> {
        if let Some(file) = self.open.get(id).cloned().or_else(|| Some(self.stored.get(id)?.0.clone())) {
            return Ok(file);
        }
        let stamp = id.path().and_then(Stamp::of);
        let file = Arc::new(File::new(DiskSources.read(id)?));
        Ok(self.stored.entry(id.clone()).or_insert((file, stamp)).0.clone())
    }

    /// The metagrammar that has this file as its root.
    pub(crate) fn metagrammar(&self, id: &SourceId) -> Option<Arc<Metagrammar>> {
        if let Some(metagrammar) = self.checked.get(id) {
            return Some(metagrammar.clone());
        }
        let earlier = self.loaded.get(id).map(|entry| entry.clone());
        let loaded = earlier.filter(|loaded| self.still_holds(loaded)).or_else(|| self.load(id))?;
        Some(self.checked.entry(id.clone()).or_insert(loaded.metagrammar.clone()).clone())
    }

    fn load(&self, id: &SourceId) -> Option<Arc<Loaded>> {
        let recorder = Recorder::new(self);
        let root = recorder.read(id).ok()?;
        let metagrammar = Arc::new(catch_panic(|| Metagrammar::load(root, &recorder)).ok()?);
        let routes = recorder.routes.into_inner();
        let indirect = routes.iter().filter(|(path, id)| id.path() != Some(path));
        let link_folders = indirect.flat_map(|(path, _)| link_folders(path)).collect();
        let loaded = Arc::new(Loaded {
            metagrammar,
            disk_changes: self.disk_changes,
            asked_for: recorder.asked_for.into_inner(),
            routes,
            link_folders,
        });
        self.loaded.insert(id.clone(), loaded.clone());
        Some(loaded)
    }

    fn still_holds(&self, loaded: &Loaded) -> bool {
        let leads_there = |(path, id): &(PathBuf, SourceId)| SourceId::disk(path) == *id;
        if loaded.disk_changes != self.disk_changes && !loaded.routes.iter().all(leads_there) {
            return false;
        }
        loaded.asked_for.iter().all(|(id, then)| match then {
            Some(then) => self.file(id).is_some_and(|now| Arc::ptr_eq(&now, then)),
            None if loaded.disk_changes == self.disk_changes => !self.open.contains_key(id),
            None => self.file(id).is_none(),
        })
    }

    /// Lends `work` the workspace's files, and says which of them it has asked for.
    pub(crate) fn recording<T>(&self, work: impl FnOnce(&dyn Sources) -> T) -> (T, Dependencies) {
        let recorder = Recorder::new(self);
        let result = work(&recorder);
        (result, Dependencies(recorder.asked_for.into_inner()))
    }

    pub(crate) fn has_same(&self, dependencies: &Dependencies) -> bool {
        dependencies
            .0
            .iter()
            .all(|(id, then)| self.file(id).as_deref().map(File::text) == then.as_deref().map(File::text))
    }

    /// The folders where a change can alter what a file imports.
    pub(crate) fn import_folders(&self, id: &SourceId) -> Vec<PathBuf> {
        let Some(metagrammar) = self.metagrammar(id) else { return Vec::new() };
        let homes = metagrammar.files().iter().filter_map(|id| Some(id.path()?.parent()?.to_owned()));
        homes.chain(self.loaded.get(id).map(|it| it.link_folders.clone()).unwrap_or_default()).collect()
    }

    /// The user's files, sorted: those under the workspace's folders, those that are open, and what the open
    /// ones import from disk. Waits for the first walk of the folders.
    pub(crate) fn files(&self) -> Vec<SourceId> {
        let index = self.index.get_or_init(|| Index::walk(&self.roots));
        let mut files: Vec<_> = index.files.iter().cloned().map(SourceId::Disk).collect();
        for metagrammar in self.open.keys().filter_map(|id| self.metagrammar(id)) {
            files.extend(metagrammar.files().iter().filter(|id| self.file(id).is_some()).cloned());
        }
        files.retain(|id| !matches!(id, SourceId::Bundled(_)));
        files.sort();
        files.dedup();
        files
    }

    /// The files among [`Snapshot::files`] that import this one directly, and so can use its names.
    pub(crate) fn importers(&self, id: &SourceId) -> Vec<SourceId> {
        // Only a file that spells the name is worth loading.
        let stem = id.stem();
        let imports_it = |importer: &SourceId| {
            self.file(importer).filter(|file| file.text().contains(&stem))?;
            Some(
                self.metagrammar(importer)?.imports().iter().any(|import| import.target.as_ref() == Some(id)),
            )
        };
        self.files().into_iter().filter(|importer| imports_it(importer) == Some(true)).collect()
    }

    /// Everything that is wrong in a file. Solver and job results are there for open documents only.
    pub(crate) fn diagnostics(&self, id: &SourceId) -> Vec<Diagnostic> {
        let Some(metagrammar) = self.metagrammar(id) else {
            let span = Span { file: id.clone(), range: TextRange::default() };
            let message = "internal error: this file cannot be analysed; the server's log has the cause";
            return self
                .file(id)
                .map(|_| Diagnostic::new(Code::Internal, span, message))
                .into_iter()
                .collect();
        };
        let background = self.report(id).into_iter().flat_map(|report| &report.diagnostics);
        metagrammar.diagnostics().iter().chain(background).cloned().collect()
    }

    /// What background work has found out about an open document.
    pub(crate) fn report(&self, id: &SourceId) -> Option<&Arc<Report>> {
        self.reports.get(id)
    }

    /// The answer of the document's active job, if its sites are those of the current metagrammar.
    pub(crate) fn answer(&self, id: &SourceId) -> Option<&Answer> {
        let (answer, basis) = self.report(id)?.active_block()?.answer()?;
        (basis.program() == self.metagrammar(id)?.program()).then_some(answer)
    }

    /// The block whose answer is drawn on a file: its own active one, or if it has no blocks, that of the most
    /// recently edited document that imports it.
    pub(crate) fn inline_block(&self, id: &SourceId) -> Option<&BlockReport> {
        let uses_it =
            |block: &&BlockReport| block.basis.as_ref().is_some_and(|basis| basis.source(id).is_some());
        let borrowed = || self.reports.values().filter_map(|report| report.active_block()).find(uses_it);
        self.report(id)?.active_block().or_else(borrowed)
    }

    /// The folders in which the workspace's files come and go, once [`Snapshot::files`] has found them.
    pub(crate) fn folders(&self) -> Option<&FxHashSet<PathBuf>> {
        self.index.get().map(|index| &index.folders)
    }
}

struct Recorder<'a> {
    snapshot: &'a Snapshot,
    asked_for: RefCell<Vec<(SourceId, Option<Arc<File>>)>>,
    routes: RefCell<Vec<(PathBuf, SourceId)>>,
}

impl Recorder<'_> {
    fn new(snapshot: &Snapshot) -> Recorder<'_> {
        Recorder { snapshot, asked_for: RefCell::default(), routes: RefCell::default() }
    }
}

impl Sources for Recorder<'_> {
    fn identify(&self, path: &Path) -> SourceId {
        let id = SourceId::disk(path);
        self.routes.borrow_mut().push((path.to_owned(), id.clone()));
        id
    }

    fn read(&self, id: &SourceId) -> io::Result<Source> {
        let file = self.snapshot.read(id);
        self.asked_for.borrow_mut().push((id.clone(), file.as_ref().ok().cloned()));
        Ok(file?.source().clone())
    }
}
