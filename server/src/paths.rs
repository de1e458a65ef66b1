//! Telling paths apart, and spelling them.

use std::path::{Component, Path, PathBuf};

use sag_engine::examples::is_hidden;
use sag_engine::{SourceId, grammar};

/// No system follows more links than this on the way to a file.
pub(crate) const MAX_LINKS: usize = 64;

pub(crate) fn is_sag(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "sag")
}

/// Whether a search for `.sag` files goes into a folder: not if it is hidden, or holds dependencies or build output.
pub(crate) fn is_searched(folder: &Path) -> bool {
    !(is_hidden(folder) || folder.ends_with("node_modules") || folder.join("CACHEDIR.TAG").exists())
}

/// The one spelling of a path, also when its last parts do not exist.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    SourceId::disk(path).path().unwrap_or(path).to_owned()
}

/// The canonical folders that hold the links on the way to `path`. Pointing one elsewhere changes nothing but its
/// folder.
pub(crate) fn link_folders(path: &Path) -> Vec<PathBuf> {
    let (mut pending, mut folders) = (vec![path.to_owned()], Vec::new());
    while let Some(path) = pending.pop().filter(|_| folders.len() < MAX_LINKS) {
        for step in path.ancestors() {
            if let (Ok(target), Some(folder)) = (step.read_link(), step.parent()) {
                let folder = canonical(folder);
                pending.push(folder.join(target));
                folders.push(folder);
            }
        }
    }
    folders
}

/// The way from `folder` to `path`. Both must be canonical.
pub(crate) fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

/// A path as a `.sag` string.
pub(crate) fn quoted(path: &Path) -> Result<String, String> {
    path.to_str().map(grammar::quoted).ok_or_else(|| format!("The name {} is not Unicode.", path.display()))
}

/// `stem.sag` in the folder, with a number added if that is taken.
pub(crate) fn unused_path(folder: &Path, stem: &str) -> PathBuf {
    numbered_paths(folder, stem).find(|path| is_unused(path)).unwrap_or_default()
}

/// `stem.sag`, `stem-2.sag` and so on in the folder.
pub(crate) fn numbered_paths(folder: &Path, stem: &str) -> impl Iterator<Item = PathBuf> {
    let numbers = [String::new()].into_iter().chain((2_u64..).map(|number| format!("-{number}")));
    numbers.map(move |number| folder.join(format!("{stem}{number}.sag")))
}

pub(crate) fn is_unused(path: &Path) -> bool {
    path.symlink_metadata().is_err()
}
