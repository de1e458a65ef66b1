//! The client's open buffers.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_engine::{Source, SourceId};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::uris::disk_path;
use crate::workspace::{Encoding, File, Lines, Shift};

pub(super) struct Buffer {
    pub(super) uri: Url,
    path: Option<PathBuf>,
    pub(super) version: i32,
    pub(super) file: Arc<File>,
}

impl Buffer {
    pub(super) fn new(uri: Url, version: i32, id: SourceId, text: &str) -> Buffer {
        Buffer { path: disk_path(&uri), uri, version, file: Arc::new(File::new(Source::new(id, text))) }
    }

    pub(super) fn edited(
        self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        encoding: Encoding,
    ) -> Buffer {
        let mut text = self.file.text().to_owned();
        for change in changes {
            match change.range {
                Some(range) => {
                    let ends = [range.start, range.end].map(|end| (end.line, end.character));
                    let range = Lines::locate(&text, ends, encoding);
                    text.replace_range(std::ops::Range::<usize>::from(range), &change.text);
                }
                None => text = change.text,
            }
        }
        let (replaced, inserted) = Shift::between(self.file.text(), &text).ranges();
        let source = self.file.source().edited(replaced, &text[inserted]);
        Buffer { version, file: Arc::new(File::new(source)), ..self }
    }
}

/// Tests whether the URI is a buffer's own, give or take percent-encoding.
fn is_named(uri: &Url) -> impl Fn(&Buffer) -> bool {
    let path = disk_path(uri);
    move |buffer| buffer.uri == *uri || (path.is_some() && path == buffer.path)
}

/// The most recently edited first.
///
/// A file that is open twice, as through a link, has two buffers, because the client edits them separately.
/// The one that was edited last stands for the file.
#[derive(Default)]
pub(super) struct Buffers(Vec<Buffer>);

impl Buffers {
    pub(super) fn put(&mut self, buffer: Buffer) {
        if let Some(position) = self.0.iter().position(is_named(&buffer.uri)) {
            self.0.remove(position);
        }
        self.0.insert(0, buffer);
    }

    /// Removes the buffer with this URI, else one of the same file.
    pub(super) fn take(&mut self, uri: &Url, id: &SourceId) -> Option<Buffer> {
        let named = self.0.iter().position(is_named(uri));
        let position = named.or_else(|| self.0.iter().position(|buffer| buffer.file.id() == id))?;
        Some(self.0.remove(position))
    }

    /// The buffer that stands for a file.
    pub(super) fn of(&self, id: &SourceId) -> Option<&Buffer> {
        self.0.iter().find(|buffer| buffer.file.id() == id)
    }

    /// The buffer that stands for each open file.
    pub(super) fn current(&self) -> impl Iterator<Item = &Buffer> {
        let mut seen = FxHashSet::default();
        self.0.iter().filter(move |buffer| seen.insert(buffer.file.id()))
    }
}
