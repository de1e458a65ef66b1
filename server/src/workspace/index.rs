//! Finds the `.sag` files under the workspace's folders.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use sag_engine::examples::{FolderEntry, Walker};

use crate::paths::{canonical, is_sag, is_searched};

/// Someone will open their home folder. Shallow entries are seen first.
const MAX_ENTRIES: usize = 500_000;
/// Watches are a scarce resource of the whole system. Folders with a `.sag` file do not count.
const MAX_OTHER_FOLDERS: usize = 2_000;

/// What one walk found. All paths are canonical.
#[derive(Debug, Default)]
pub(super) struct Index {
    pub(super) files: BTreeSet<PathBuf>,
    /// The folders to watch.
    pub(super) folders: FxHashSet<PathBuf>,
}

impl Index {
    pub(super) fn walk(roots: &[PathBuf]) -> Index {
        let mut index = Index::default();
        let mut other_folders = 0;
        // What was found up to the limit stands.
        _ = Walker::new(MAX_ENTRIES).walk(roots, is_searched, |folder, listing| {
            let entries = match listing {
                Err(error) if error.kind() == ErrorKind::FileTooLarge => return Err(error),
                listing => listing.unwrap_or_default(),
            };
            let files_before = index.files.len();
            for FolderEntry { path, kind, .. } in entries {
                if is_sag(&path) && path.is_file() {
                    index.files.insert(if kind.is_symlink() { canonical(&path) } else { path });
                }
            }
            let has_files = index.files.len() > files_before;
            other_folders += usize::from(!has_files);
            if has_files || other_folders <= MAX_OTHER_FOLDERS {
                index.folders.insert(folder);
            }
            Ok(())
        });
        index
    }

    /// Whether a change at `path` may make another walk find something else.
    pub(super) fn is_outdated_by(&self, path: &Path) -> bool {
        self.folders.contains(path)
            || path.is_dir()
            || (is_sag(path) && self.files.contains(path) != path.is_file())
    }
}
