//! Sends records to a file or to standard output, in one of the formats.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result};
use sag_engine::Budget;
use sag_engine::read::{ReadError, Reader, Record, Summary};

use super::{Args, csv, jsonl, parquet, table};
use crate::cli::terminal::RawOutput;
use crate::save::{Draft, cannot_write};

const BUFFER_BYTES: usize = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum To {
    /// Aligned columns, for people
    Table,
    /// One JSON object a line
    Jsonl,
    /// Commas, double quotes, and one line of names
    Csv,
    /// Apache Parquet
    Parquet,
}

impl To {
    pub(super) fn by_extension(path: &Path) -> Option<To> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "jsonl" | "ndjson" => Some(To::Jsonl),
            "csv" => Some(To::Csv),
            "parquet" => Some(To::Parquet),
            _ => None,
        }
    }
}

pub(super) type Sink = BufWriter<Box<dyn Write + Send>>;

/// Writes records in one format.
pub(super) trait Writer {
    fn record(&mut self, record: Record) -> io::Result<()>;

    /// Writes what is left, and gives what the user should know of the output.
    fn finish(self: Box<Self>) -> io::Result<Vec<String>>;
}

/// A file is replaced only once all is read and written.
pub(super) fn write(
    reader: &mut Reader,
    to: To,
    args: &Args,
) -> Result<Result<(Summary, Vec<String>), ReadError>> {
    let draft = args.output.as_deref().map(Draft::new).transpose()?;
    let target: Box<dyn Write + Send> = match &draft {
        Some(draft) => Box::new(draft.file.try_clone()?),
        None => Box::new(RawOutput),
    };
    let written = copy(reader, to, BufWriter::with_capacity(BUFFER_BYTES, target), args);
    let written = match (written, &args.output) {
        (Err(error), None) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Default::default()),
        (written, None) => written.context("cannot write to standard output")?,
        (written, Some(path)) => written.with_context(|| cannot_write(path))?,
    };
    if let Some(draft) = draft.filter(|_| written.is_ok()) {
        draft.finish()?;
    }
    Ok(written)
}

fn copy(
    reader: &mut Reader,
    to: To,
    sink: Sink,
    args: &Args,
) -> io::Result<Result<(Summary, Vec<String>), ReadError>> {
    let description = reader.description();
    let mut writer: Box<dyn Writer> = match to {
        To::Table => Box::new(table::Table::new(sink, description, args.to.is_none())),
        To::Jsonl => Box::new(jsonl::JsonLines::new(sink, description)),
        To::Csv => Box::new(csv::Csv::new(sink, description, !args.keep_formulas)?),
        To::Parquet => Box::new(parquet::Parquet::new(sink, description)?),
    };
    let mut written = Ok(());
    let read = reader.read(&Budget::default(), |record| {
        written = writer.record(record);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written?;
    match read {
        Ok(summary) => Ok(Ok((summary, writer.finish()?))),
        Err(error) => Ok(Err(error)),
    }
}
