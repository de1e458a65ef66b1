//! Copies of the bundled grammars on disk, so that any client can open them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use tempfile::NamedTempFile;

use crate::paths::canonical;

/// Writes the grammars as read-only files and gives their folder: in the user's cache, else in `fallback`.
pub(super) fn materialise(fallback: impl FnOnce() -> io::Result<PathBuf>) -> PathBuf {
    // Named by content, so that two versions of the server never fight over a file.
    let mut hasher = DefaultHasher::new();
    sag_grammars::all().for_each(|grammar| grammar.hash(&mut hasher));
    let name = format!("library-{:08x}", hasher.finish() as u32);

    let write = |parent: PathBuf| write_all(&parent.join(&name)).map(|()| canonical(&parent.join(&name)));
    let cached = cache_folder().and_then(|cache| write(cache.join("sag")).ok());
    cached.map_or_else(|| fallback().and_then(write), Ok).unwrap_or_else(|error| {
        tracing::warn!("cannot write the bundled grammars for the editor to open: {error}");
        PathBuf::new()
    })
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")))
}

fn write_all(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for (name, text) in sag_grammars::all() {
        let path = folder.join(format!("{name}.sag"));
        if fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
            continue;
        }
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(text.as_bytes())?;
        let mut permissions = file.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        file.as_file().set_permissions(permissions)?;
        file.persist(path)?;
    }
    Ok(())
}
