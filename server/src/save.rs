//! Replaces a file's contents in one step, so that a crash or a full disk loses nothing.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use sag_engine::examples::{Decoded, Encoding, read_text};

use crate::line_breaks::{line_end, with_line_end};
use crate::paths::MAX_LINKS;
use crate::scratch::Scratch;

/// The bytes of `text`, unless reading them would give another text.
pub(crate) fn encode(encoding: Encoding, text: &str) -> Option<Vec<u8>> {
    let bytes = encoding.encode(text)?;
    Decoded::from_bytes(bytes.clone()).is_ok_and(|again| again.text == text).then_some(bytes)
}

/// Saves `text` with the line ends of the file that it replaces, and in its encoding if that can hold it.
pub(crate) fn save_text(path: &Path, text: &str) -> Result<()> {
    let Ok(original) = read_text(path, sag_syntax::limits::FILE_BYTES as u64) else {
        return save(path, text.as_bytes());
    };
    let text = with_line_end(text, line_end(&original.text));
    save(path, encode(original.encoding, &text).as_deref().unwrap_or(text.as_bytes()))
}

/// Writes `bytes` to `path`, through any links, keeping the file's permissions and owner.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut draft = Draft::new(path)?;
    draft.file.write_all(bytes).with_context(|| cannot_write(path))?;
    draft.finish()
}

pub(crate) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// New contents for a file. Unless it is finished, the file stays as it was.
pub(crate) struct Draft {
    pub(crate) file: fs::File,
    path: PathBuf,
    /// Where `file` is for now, and whether it will replace one.
    temporary: Option<(Scratch, bool)>,
}

impl Draft {
    pub(crate) fn new(path: &Path) -> Result<Draft> {
        begin(path).with_context(|| cannot_write(path))
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Some((temporary, replaces)) = self.temporary else { return Ok(()) };
        let synced = if replaces { self.file.sync_all() } else { Ok(()) };
        let moved = synced.and_then(|()| temporary.persist(&follow_links(&self.path)));
        moved.with_context(|| cannot_write(&self.path))
    }
}

/// A pipe or a device has no contents to lose, and must not be replaced.
pub(crate) fn is_replaceable(path: &Path) -> bool {
    !fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn begin(path: &Path) -> Result<Draft> {
    let existing = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => bail!("it is a folder"),
        Ok(_) if !is_replaceable(path) => {
            return Ok(Draft { file: fs::File::create(path)?, path: path.to_owned(), temporary: None });
        }
        Ok(metadata) if metadata.permissions().readonly() => bail!("it is read-only"),
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let target = follow_links(path);
    let folder = Path::new(".").join(target.parent().unwrap_or(&target));
    if !folder.is_dir() {
        bail!("its folder does not exist");
    }
    // A new file gets what the umask allows, like any other.
    let temporary = Scratch::new(&folder, if existing.is_none() { 0o666 } else { 0o600 })?;
    let file = temporary.file.try_clone()?;
    if let Some(existing) = &existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; for anyone else the file becomes theirs.
            _ = fchown(&file, Some(existing.uid()), Some(existing.gid()));
        }
        file.set_permissions(existing.permissions())?;
    }
    Ok(Draft { file, path: path.to_owned(), temporary: Some((temporary, existing.is_some())) })
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}

/// Whether one of `others` leads to the same file as `path`.
pub(crate) fn is_among(path: &Path, others: impl IntoIterator<Item: AsRef<Path>>) -> bool {
    let Ok(target) = path.canonicalize() else { return false };
    others.into_iter().any(|other| other.as_ref().canonicalize().is_ok_and(|other| other == target))
}

/// Fails if `output` is one of the files that a command reads.
pub(crate) fn refuse_to_overwrite(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    if is_among(output, inputs) {
        bail!("{} is an input of this command, and would be lost: give -o another file", output.display());
    }
    Ok(())
}
