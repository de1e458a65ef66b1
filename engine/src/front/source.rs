//! Where the text of a metagrammar comes from.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use sag_syntax::{Parse, TextRange, limits};

use crate::files::{Decoded, read_text};

/// The identity of a file.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SourceId {
    /// A file on disk, by its canonical path; see [`SourceId::disk`].
    Disk(PathBuf),
    /// A grammar of the bundled library, by its name.
    Bundled(String),
    /// An editor's buffer that has no file, by any name that tells it from the others.
    Untitled(String),
}

impl SourceId {
    /// The one identity of every spelling of `path`. The file need not exist.
    pub fn disk(path: &Path) -> SourceId {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let existing = absolute.ancestors().find_map(|ancestor| {
            Some((ancestor.canonicalize().ok()?, absolute.strip_prefix(ancestor).ok()?))
        });
        let (mut canonical, missing) = existing.unwrap_or((PathBuf::new(), &absolute));
        for component in missing.components() {
            if component != Component::ParentDir || !canonical.pop() {
                canonical.push(component);
            }
        }
        SourceId::Disk(canonical)
    }

    /// The path of a file on disk.
    pub fn path(&self) -> Option<&Path> {
        match self {
            SourceId::Disk(path) => Some(path),
            _ => None,
        }
    }

    /// The file's name without its folder and extension.
    pub fn stem(&self) -> String {
        match self {
            SourceId::Disk(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            SourceId::Bundled(name) | SourceId::Untitled(name) => name.clone(),
        }
    }
}

/// The file's name without its folder, for messages.
impl fmt::Display for SourceId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SourceId::Disk(path) => path.file_name().unwrap_or(path.as_os_str()).display().fmt(formatter),
            SourceId::Bundled(name) => write!(formatter, "{name}.sag"),
            SourceId::Untitled(name) => name.fmt(formatter),
        }
    }
}

/// A range in a file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Span {
    /// The file.
    pub file: SourceId,
    /// Bytes of its [`Source::text`].
    pub range: TextRange,
}

/// The text of a file and its parse. Clones share them.
#[derive(Debug, Clone)]
pub struct Source(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    id: SourceId,
    text: String,
    parse: Parse,
    note: Option<String>,
}

impl Source {
    /// Parses `text`.
    pub fn new(id: SourceId, text: impl Into<String>) -> Source {
        Source::with_note(id, text.into(), None)
    }

    fn with_note(id: SourceId, text: String, note: Option<String>) -> Source {
        Source(Arc::new(Contents { id, parse: sag_syntax::parse(&text), text, note }))
    }

    /// The same file with `replacement` in place of the text at `range`. Only that part is parsed again.
    ///
    /// # Panics
    ///
    /// If `range` is not a part of the text.
    #[must_use]
    pub fn edited(&self, range: TextRange, replacement: &str) -> Source {
        let old = self.text();
        let text = [&old[..range.start().into()], replacement, &old[range.end().into()..]].concat();
        let parse = self.parse().reparse(range, &text);
        Source(Arc::new(Contents { id: self.id().clone(), text, parse, note: None }))
    }

    /// Which file this is.
    pub fn id(&self) -> &SourceId {
        &self.0.id
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Its tree and its syntax errors.
    pub fn parse(&self) -> &Parse {
        &self.0.parse
    }

    pub(super) fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    pub(super) fn span(&self, range: TextRange) -> Span {
        Span { file: self.id().clone(), range }
    }
}

/// Supplies imported files, so that an editor can put unsaved buffers and a cache before the disk.
pub trait Sources {
    /// The file with this identity. One that does not exist must give [`io::ErrorKind::NotFound`].
    fn read(&self, id: &SourceId) -> io::Result<Source>;

    /// The identity of the file at `path`. It changes when a link on the way is pointed elsewhere.
    fn identify(&self, path: &Path) -> SourceId {
        SourceId::disk(path)
    }
}

/// The disk and the bundled library.
#[derive(Debug, Clone, Copy, Default)]
pub struct DiskSources;

impl Sources for DiskSources {
    fn read(&self, id: &SourceId) -> io::Result<Source> {
        let missing = |message| io::Error::new(io::ErrorKind::NotFound, message);
        let text = match id {
            SourceId::Disk(path) => {
                let Decoded { text, note, .. } = read_text(path, limits::FILE_BYTES as u64)?;
                return Ok(Source::with_note(id.clone(), text, note));
            }
            SourceId::Bundled(name) => {
                sag_grammars::get(name).ok_or_else(|| missing("there is no such bundled grammar"))?.to_owned()
            }
            SourceId::Untitled(_) => return Err(missing("it has not been saved")),
        };
        Ok(Source::new(id.clone(), text))
    }
}
