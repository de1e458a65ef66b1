//! Records as files, for the command line and the editors alike.

mod csv;
mod jsonl;
mod lines;
mod parquet;
pub(crate) mod remarks;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use sag_engine::Budget;
use sag_engine::read::{Field, Output, ReadError, Reader};

use self::lines::Lines;
use crate::save::{Draft, cannot_write};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Jsonl,
    Csv { defuses_formulas: bool },
    Parquet,
}

pub(crate) type Sink = Box<dyn Write + Send>;

/// Writes records in one format.
pub(crate) trait Writer: Output {
    /// Whether it would have been set up the same for other fields of the same names.
    fn suits(&self, _fields: &[Field]) -> bool {
        true
    }

    /// Writes what is left, and gives what the user should know of the output.
    fn finish(&self) -> io::Result<Vec<String>>;
}

impl Format {
    pub(crate) fn by_extension(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "jsonl" | "ndjson" => Some(Format::Jsonl),
            "csv" => Some(Format::Csv { defuses_formulas: true }),
            "parquet" => Some(Format::Parquet),
            _ => None,
        }
    }

    pub(crate) fn writer(self, mut sink: Sink, fields: &[Field]) -> io::Result<Arc<dyn Writer>> {
        Ok(match self {
            Format::Jsonl => Arc::new(Lines::new(sink, jsonl::JsonLine::new(fields))),
            Format::Csv { defuses_formulas } => {
                let line = csv::CsvLine::new(defuses_formulas);
                sink.write_all(&line.names(fields))?;
                Arc::new(Lines::new(sink, line))
            }
            Format::Parquet => Arc::new(parquet::Parquet::new(sink, fields)?),
        })
    }
}

/// Writes all records to a file, in the format that its extension names. Gives what the user should know of it.
pub(crate) fn save(reader: &Reader, path: &Path, budget: &Budget) -> Result<Vec<String>> {
    let format = Format::by_extension(path).with_context(|| {
        format!("cannot tell what to write to {}: end its name with .jsonl, .csv or .parquet", path.display())
    })?;
    let (draft, context) = (Draft::new(path)?, || cannot_write(path));
    let writer = format.writer(Box::new(draft.file.try_clone()?), &reader.description().fields);
    let writer = writer.with_context(context)?;
    match reader.write(&*writer, budget) {
        Err(ReadError::Output(error)) => return Err(error).with_context(context),
        read => read?,
    };
    let notes = writer.finish().with_context(context)?;
    draft.finish().map(|()| notes)
}
