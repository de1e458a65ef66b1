//! One version of one file.

use std::path::Path;
use std::sync::OnceLock;
use std::time::SystemTime;

use sag_engine::{Source, SourceId};
use sag_syntax::Parse;

use super::lines::{LineIndex, Lines};

/// A parsed text with its line index.
#[derive(Debug)]
pub(crate) struct File {
    source: Source,
    index: OnceLock<LineIndex>,
}

impl File {
    pub(crate) fn new(source: Source) -> File {
        File { source, index: OnceLock::new() }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn id(&self) -> &SourceId {
        self.source.id()
    }

    pub(crate) fn text(&self) -> &str {
        self.source.text()
    }

    pub(crate) fn parse(&self) -> &Parse {
        self.source.parse()
    }

    pub(crate) fn lines(&self) -> Lines<'_> {
        Lines { text: self.text(), index: self.index.get_or_init(|| LineIndex::new(self.text())) }
    }
}

/// Tells whether a file on disk has changed, without reading it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stamp {
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    bytes: u64,
}

impl Stamp {
    pub(crate) fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp {
            modified: metadata.modified().ok(),
            created: metadata.created().ok(),
            bytes: metadata.len(),
        })
    }
}
