//! What the fuzz targets share.

use std::io;

use sag_engine::{DiskSources, Metagrammar, Source, SourceId, Sources};

/// The bundled grammars, and nothing of the machine's.
struct Bundled;

impl Sources for Bundled {
    fn read(&self, id: &SourceId) -> io::Result<Source> {
        match id {
            SourceId::Bundled(_) => DiskSources.read(id),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

/// Loads `text` as an unsaved file.
pub fn load(text: &str) -> Metagrammar {
    Metagrammar::load(Source::new(SourceId::Untitled("input".to_owned()), text), &Bundled)
}
