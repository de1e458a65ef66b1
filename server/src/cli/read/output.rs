//! Sends records to a file or to standard output.
//!
//! A large file is written while it is inspected, on the guess that the formats of its head hold. That goes to a
//! file which nobody sees until the guess has proved right.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use sag_engine::Budget;
use sag_engine::read::{Block, Field, Output, ReadError, Reader, Record, Summary};

use super::table::Table;
use crate::cli::terminal::{self, RawOutput};
use crate::records::{Format, Sink, Writer};
use crate::save::{Draft, cannot_write, is_replaceable};

const BUFFER_BYTES: usize = 256 << 10;

/// Records for a pipe wait in the temporary folder, which may be small, or memory.
const MAX_SPOOLED_BYTES: usize = 256 << 20;

/// What is made of the records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    Nothing,
    /// A table of the first few.
    Glimpse,
    Table,
    File(Format),
}

/// What the records showed and what is to be said of the output, unless the input failed.
pub(super) type Written = Result<(Summary, Vec<String>), ReadError>;

pub(super) struct Destination<'a> {
    product: Product,
    /// Standard output has none.
    path: Option<&'a Path>,
    early: Option<(Arc<dyn Writer>, Waiting)>,
}

/// Where early records are.
enum Waiting {
    Draft(Draft),
    Spool(File),
}

struct Spool {
    file: File,
    room: usize,
}

/// Takes records for the sake of their summary.
struct Nowhere;

impl<'a> Destination<'a> {
    pub(super) fn new(product: Product, path: Option<&'a Path>) -> Destination<'a> {
        Destination { product, path, early: None }
    }

    /// An output for the guess that the file has these fields. What hinders it is reported by `write`.
    pub(super) fn early(&mut self, fields: &[Field]) -> Option<Arc<dyn Output>> {
        self.early = None;
        let format = match self.product {
            Product::Nothing | Product::Glimpse => return Some(Arc::new(Nowhere)),
            Product::Table => return None,
            Product::File(format) => format,
        };
        let (sink, waiting): (Sink, _) = match self.path.filter(|path| is_replaceable(path)) {
            Some(path) => {
                let draft = Draft::new(path).ok()?;
                (Box::new(draft.file.try_clone().ok()?), Waiting::Draft(draft))
            }
            None => {
                let file = tempfile::tempfile().ok()?;
                (
                    Box::new(Spool { file: file.try_clone().ok()?, room: MAX_SPOOLED_BYTES }),
                    Waiting::Spool(file),
                )
            }
        };
        let writer = format.writer(sink, fields).ok()?;
        self.early = Some((writer.clone(), waiting));
        Some(writer)
    }

    /// Writes the records, unless a `summary` shows that the early ones are right. A file is replaced only once
    /// all is read and written.
    pub(super) fn write(mut self, reader: &Reader, summary: Option<Summary>) -> Result<Written> {
        let early = self.early.take().zip(summary).and_then(|((writer, waiting), summary)| {
            let notes = writer.suits(&reader.description().fields).then(|| writer.finish().ok())??;
            Some((waiting, (summary, notes)))
        });
        match early {
            Some((Waiting::Draft(draft), written)) => draft.finish().map(|()| Ok(written)),
            Some((Waiting::Spool(mut file), written)) => self.deliver(|mut sink| {
                file.rewind()?;
                io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, file), &mut sink)?;
                Ok(Ok(written))
            }),
            None => self.deliver(|sink| match self.produce(reader, summary, sink) {
                Err(ReadError::Output(error)) => Err(error),
                written => Ok(written),
            }),
        }
    }

    fn deliver(&self, write: impl FnOnce(Sink) -> io::Result<Written>) -> Result<Written> {
        let Some(path) = self.path else {
            return match write(Box::new(RawOutput)) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Ok(Default::default())),
                written => written.context("cannot write to standard output"),
            };
        };
        let draft = Draft::new(path)?;
        let written = write(Box::new(draft.file.try_clone()?)).with_context(|| cannot_write(path))?;
        if written.is_ok() {
            draft.finish()?;
        }
        Ok(written)
    }

    fn produce(&self, reader: &Reader, summary: Option<Summary>, sink: Sink) -> Written {
        let (description, budget) = (reader.description(), &Budget::default());
        let pass = |output: &dyn Output| {
            terminal::restart_progress();
            reader.write(output, budget)
        };
        if let Product::File(format) = self.product {
            let writer = format.writer(sink, &description.fields).map_err(ReadError::Output)?;
            return Ok((pass(&*writer)?, writer.finish().map_err(ReadError::Output)?));
        }
        let summary = summary.map_or_else(|| pass(&Nowhere), Ok)?;
        if self.product != Product::Nothing {
            let sink = BufWriter::with_capacity(BUFFER_BYTES, sink);
            let (mut table, mut written) =
                (Table::new(sink, description, self.product == Product::Glimpse), Ok(()));
            reader.read_from(0, budget, |record| {
                written = table.record(record);
                if written.is_ok() && !table.is_full() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })?;
            written.and_then(|()| table.finish(description.records)).map_err(ReadError::Output)?;
        }
        Ok((summary, Vec::new()))
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for Nowhere {
    fn block(&self) -> Box<dyn Block + '_> {
        Box::new(Nowhere)
    }
}

impl Block for Nowhere {
    fn push(&mut self, _: Record) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
