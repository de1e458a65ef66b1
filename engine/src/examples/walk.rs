//! Lists folders: for globs, for the folders on a command line, and for an editor's workspace.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::files::over_limit;
use crate::limits::grouped;

/// Lists folders until it has seen too many entries.
#[derive(Debug)]
pub struct Walker {
    seen: usize,
    max_entries: usize,
}

/// A name in a folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct FolderEntry {
    /// The folder's path and the name.
    pub path: PathBuf,
    /// What it is itself: a link is a link, wherever it leads.
    pub kind: fs::FileType,
}

impl Walker {
    /// A walker whose listings fail once there have been more than `max_entries` in them.
    pub fn new(max_entries: usize) -> Walker {
        Walker { seen: 0, max_entries }
    }

    /// Gives `visit` the listing of each of the `roots`, and of each folder below them that it `enters`, the
    /// shallowest first. It follows no link, so it cannot loop. An error from `visit` ends the walk.
    pub fn walk(
        &mut self,
        roots: &[PathBuf],
        enters: impl Fn(&Path) -> bool,
        mut visit: impl FnMut(PathBuf, io::Result<Vec<FolderEntry>>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut pending: VecDeque<PathBuf> = roots.iter().cloned().collect();
        while let Some(folder) = pending.pop_front() {
            let listing = self.list(&folder);
            let inner = listing.iter().flatten().filter(|entry| entry.kind.is_dir() && enters(&entry.path));
            pending.extend(inner.map(|entry| entry.path.clone()));
            visit(folder, listing)?;
        }
        Ok(())
    }

    pub(super) fn list(&mut self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        // Joining makes the empty path the current folder.
        let listing = fs::read_dir(Path::new(".").join(folder)).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot list {}: {error}", folder.display()))
        })?;
        let mut entries = Vec::new();
        for entry in listing {
            self.count(1)?;
            let entry = entry?;
            // It has no type if it was removed just now.
            if let Ok(kind) = entry.file_type() {
                entries.push(FolderEntry { path: folder.join(entry.file_name()), kind });
            }
        }
        Ok(entries)
    }

    pub(super) fn count(&mut self, entries: usize) -> io::Result<()> {
        self.seen = self.seen.saturating_add(entries);
        if self.seen > self.max_entries {
            let limit = grouped(self.max_entries);
            return Err(over_limit(format!("it searches more than the limit of {limit} folder entries")));
        }
        Ok(())
    }
}

/// Whether the last name of `path` starts with a dot.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
