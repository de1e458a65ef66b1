//! URIs to file identities and back. A file has many spellings, and a client only recognises its own.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use sag_engine::SourceId;
use tower_lsp::lsp_types::Url;

use crate::paths::canonical;

#[derive(Debug, Clone, Default)]
pub(super) struct Uris {
    /// The folder with the copies of the bundled grammars.
    library: PathBuf,
    /// The workspace's folders: the canonical path, then the client's.
    roots: Vec<(PathBuf, PathBuf)>,
    /// How the client spells each open document.
    open: FxHashMap<SourceId, Url>,
}

impl Uris {
    pub(super) fn new(library: PathBuf) -> Uris {
        Uris { library, ..Uris::default() }
    }

    pub(super) fn id(&self, uri: &Url) -> SourceId {
        // An open document keeps its identity whatever happens to its path.
        if let Some((id, _)) = self.open.iter().find(|(_, open)| *open == uri) {
            return id.clone();
        }
        let Some(path) = file_path(uri).map(|path| canonical(&path)) else {
            return SourceId::Untitled(uri.to_string());
        };
        match path.file_stem().and_then(|stem| stem.to_str()) {
            Some(name) if path == self.bundled_path(name) && sag_grammars::get(name).is_some() => {
                SourceId::Bundled(name.to_owned())
            }
            _ => SourceId::Disk(path),
        }
    }

    pub(super) fn uri(&self, id: &SourceId) -> Option<Url> {
        match (self.open.get(id), id) {
            (Some(uri), _) => Some(uri.clone()),
            (None, SourceId::Disk(path)) => self.path_uri(path),
            (None, SourceId::Bundled(name)) => Url::from_file_path(self.bundled_path(name)).ok(),
            (None, SourceId::Untitled(uri)) => Url::parse(uri).ok(),
        }
    }

    /// Spells a canonical path under the client's name for its workspace folder.
    pub(super) fn path_uri(&self, path: &Path) -> Option<Url> {
        let respelt =
            self.roots.iter().find_map(|(root, spelt)| Some(spelt.join(path.strip_prefix(root).ok()?)));
        Url::from_file_path(respelt.as_deref().unwrap_or(path)).ok()
    }

    fn bundled_path(&self, name: &str) -> PathBuf {
        self.library.join(format!("{name}.sag"))
    }

    pub(super) fn set_open(&mut self, id: SourceId, uri: Option<Url>) {
        match uri {
            Some(uri) => self.open.insert(id, uri),
            None => self.open.remove(&id),
        };
    }

    /// Gives the canonical paths of the folders that remain.
    pub(super) fn change_roots(&mut self, added: &[Url], removed: &[Url]) -> Vec<PathBuf> {
        let resolve = |uri: &Url| disk_path(uri).map(|path| (canonical(&path), path));
        for (gone, _) in removed.iter().filter_map(resolve) {
            self.roots.retain(|(root, _)| *root != gone);
        }
        self.roots.extend(added.iter().filter_map(resolve));
        self.roots.iter().map(|(root, _)| root.clone()).collect()
    }
}

/// The path that a `file:` URI spells.
pub(super) fn disk_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

/// Neovim calls an unnamed buffer `file://`, which is no file. VS Code calls a new file `untitled:` and its path.
fn file_path(uri: &Url) -> Option<PathBuf> {
    let is_new_file = uri.scheme() == "untitled" && uri.path().starts_with('/');
    let saved = is_new_file.then(|| Url::parse(&format!("file://{}", uri.path())).ok()).flatten();
    disk_path(saved.as_ref().unwrap_or(uri)).filter(|path| path.file_name().is_some())
}
