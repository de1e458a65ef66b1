//! Previews as files, for clients without a plugin. They follow the answer and go with the server.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rustc_hash::FxHashMap;
use sag_engine::SourceId;
use tempfile::TempDir;

use super::context::Context;
use crate::ide::preview;
use crate::paths::unused_path;
use crate::workspace::Report;

#[derive(Default)]
pub(super) struct Previews {
    folder: Option<TempDir>,
    files: FxHashMap<SourceId, Preview>,
}

struct Preview {
    path: PathBuf,
    report: Option<Arc<Report>>,
}

impl Previews {
    /// A folder of the server's own, which is made on first use.
    pub(super) fn folder(&mut self) -> io::Result<&Path> {
        let folder = self.folder.take().map_or_else(|| TempDir::with_prefix("sag-"), Ok)?;
        Ok(self.folder.insert(folder).path())
    }

    /// Writes the preview of a document's active job, and gives its path.
    pub(super) fn show(&mut self, context: &Context, id: &SourceId) -> io::Result<PathBuf> {
        let path = match self.files.get(id) {
            Some(preview) => preview.path.clone(),
            None => {
                // An untitled buffer's name is a URI, which may hold anything.
                let stem = if let SourceId::Untitled(_) = id { "untitled".to_owned() } else { id.stem() };
                unused_path(self.folder()?, &format!("{stem}.induced"))
            }
        };
        let mut preview = Preview { path: path.clone(), report: None };
        preview.write(context, id)?;
        self.files.insert(id.clone(), preview);
        Ok(path)
    }

    pub(super) fn update(&mut self, context: &Context) {
        for (id, preview) in &mut self.files {
            if let Err(error) = preview.write(context, id) {
                tracing::warn!("cannot write {}: {error}", preview.path.display());
            }
        }
    }
}

impl Preview {
    fn write(&mut self, context: &Context, id: &SourceId) -> io::Result<()> {
        let Some(report) = context.snapshot.report(id) else { return Ok(()) };
        if self.report.replace(report.clone()).is_some_and(|written| Arc::ptr_eq(&written, report)) {
            return Ok(());
        }
        let text = preview::text(&context.snapshot, report.active_block(), None);
        // An editor reloads a file that was touched, changed or not.
        if fs::read_to_string(&self.path).is_ok_and(|old| old == text) {
            Ok(())
        } else {
            fs::write(&self.path, text)
        }
    }
}
