//! Records as Parquet. A thread of its own compresses each group of rows while the next is read.

mod column;
mod schema;

use std::io;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use parquet::basic::{Compression, Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use sag_engine::read::{Block, Field, Output, Record};

use self::column::Column;
use self::schema::Layout;
use super::{Sink, Writer};
use crate::guard::lock;

/// A group of rows is written once its values take about this much memory.
const GROUP_BYTES: usize = 32 << 20;
/// What a value takes besides its text.
const VALUE_BYTES: usize = 12;
/// Texts that fill a larger dictionary than this seldom repeat, and are written as they are.
const DICTIONARY_BYTES: usize = 256 << 10;

/// The columns of each block in a group of rows.
type Group = Vec<Vec<Column>>;
type File = SerializedFileWriter<Sink>;

pub(super) struct Parquet {
    layout: Layout,
    /// None once it has ended.
    open: Mutex<Option<Open>>,
}

struct Open {
    group: Group,
    bytes: usize,
    groups: SyncSender<Group>,
    compressor: JoinHandle<io::Result<File>>,
}

struct Rows<'a> {
    parquet: &'a Parquet,
    columns: Vec<Column>,
    bytes: usize,
}

impl Parquet {
    pub(super) fn new(sink: Sink, fields: &[Field]) -> io::Result<Parquet> {
        if fields.is_empty() {
            return Err(io::Error::other("Parquet needs a column, and there is none"));
        }
        let layout = Layout::new(fields)?;
        let file = File::new(sink, layout.schema.clone(), Arc::new(properties(&layout)))?;
        let (groups, queue) = mpsc::sync_channel(0);
        let compressor = thread::Builder::new().spawn(move || compress(&queue, file))?;
        Ok(Parquet {
            layout,
            open: Mutex::new(Some(Open { group: Vec::new(), bytes: 0, groups, compressor })),
        })
    }

    /// Waits until all rows are written, or writing has failed.
    fn end(&self) -> io::Result<File> {
        let Open { group, groups, compressor, .. } =
            lock(&self.open).take().ok_or(io::ErrorKind::BrokenPipe)?;
        if !group.is_empty() {
            _ = groups.send(group);
        }
        drop(groups);
        compressor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

/// Only texts get a dictionary: for numbers it takes a seventh of the time, and saves about as much space.
fn properties(layout: &Layout) -> WriterProperties {
    let plain = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_dictionary_page_size_limit(DICTIONARY_BYTES);
    let texts = layout.schema.get_fields().iter().filter(|it| it.get_physical_type() == Type::BYTE_ARRAY);
    texts.fold(plain, |so_far, text| so_far.set_column_dictionary_enabled(text.name().into(), true)).build()
}

fn compress(groups: &Receiver<Group>, mut file: File) -> io::Result<File> {
    for group in groups {
        let mut blocks: Vec<_> = group.into_iter().map(Vec::into_iter).collect();
        let mut rows = file.next_row_group()?;
        while let Some(mut writer) = rows.next_column()? {
            for column in blocks.iter_mut().filter_map(Iterator::next) {
                column.write(&mut writer)?;
            }
            writer.close()?;
        }
        rows.close()?;
    }
    Ok(file)
}

impl Output for Parquet {
    fn block(&self) -> Box<dyn Block + '_> {
        Box::new(Rows { parquet: self, columns: self.layout.columns.clone(), bytes: 0 })
    }
}

impl Writer for Parquet {
    fn suits(&self, fields: &[Field]) -> bool {
        Layout::new(fields).is_ok_and(|layout| layout == self.layout)
    }

    fn finish(&self) -> io::Result<Vec<String>> {
        io::Write::flush(&mut self.end()?.into_inner()?)?;
        Ok(self.layout.notes.clone())
    }
}

impl Block for Rows<'_> {
    fn push(&mut self, record: Record) -> io::Result<()> {
        for column in &mut self.columns {
            let value = &record.values[column.field];
            let unfit = || io::Error::other(format!("line {}: Parquet cannot hold {value}", record.line));
            column.push(value).ok_or_else(unfit)?;
            self.bytes += VALUE_BYTES + record.texts[column.field].len();
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut guard = lock(&self.parquet.open);
        let Some(open) = guard.as_mut().filter(|_| self.bytes > 0) else { return Ok(()) };
        open.group.push(std::mem::replace(&mut self.columns, self.parquet.layout.columns.clone()));
        open.bytes += std::mem::take(&mut self.bytes);
        if open.bytes < GROUP_BYTES {
            return Ok(());
        }
        open.bytes = 0;
        let is_taken = open.groups.send(std::mem::take(&mut open.group)).is_ok();
        drop(guard);
        if is_taken { Ok(()) } else { self.parquet.end().map(drop) }
    }
}
