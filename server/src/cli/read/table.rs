//! Records as aligned columns.

use std::io::{self, BufWriter, Write};

use sag_engine::read::{Description, Record, Type, Value};
use unicode_width::UnicodeWidthStr;

use crate::records::Sink;
use crate::text::{counted, shortened, visible};

/// The records whose cells decide the widths, and those that are shown when no table was asked for.
const MEASURED_RECORDS: usize = 1000;
const GLIMPSED_RECORDS: usize = 20;
const GLIMPSED_CHARACTERS: usize = 40;

/// A longer cell pushes its neighbours aside, rather than widening its column.
const MAX_WIDTH: usize = 60;

pub(super) struct Table {
    sink: BufWriter<Sink>,
    /// Whether it only gives an impression, and may cut the records and their cells short.
    is_glimpse: bool,
    is_number: Vec<bool>,
    /// The rows that wait for the widths.
    waiting: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
    records: usize,
}

/// The width of each column of some rows.
pub(super) fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let of = |column: usize| rows.iter().map(|row| row[column].width().min(MAX_WIDTH)).max().unwrap_or(0);
    (0..rows.first().map_or(0, Vec::len)).map(of).collect()
}

pub(super) fn aligned(row: &[String], widths: &[usize], is_number: &[bool]) -> String {
    let pad = |((cell, width), &is_number): ((&String, &usize), &bool)| {
        let space = " ".repeat(width.saturating_sub(cell.width()));
        if is_number { space + cell } else { cell.clone() + &space }
    };
    row.iter().zip(widths).zip(is_number).map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
}

impl Table {
    pub(super) fn new(sink: BufWriter<Sink>, description: &Description, is_glimpse: bool) -> Table {
        let fields = || description.fields.iter();
        let waiting = vec![
            fields().map(|it| visible(&it.name)).collect(),
            fields().map(|it| it.kind.to_string()).collect(),
        ];
        let is_number = fields().map(|field| matches!(field.kind, Type::Integer | Type::Decimal)).collect();
        Table { sink, is_glimpse, is_number, waiting, widths: None, records: 0 }
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        let widths = self.widths.get_or_insert_with(|| {
            let widths = widths(&self.waiting);
            self.waiting.insert(2, widths.iter().map(|&width| "-".repeat(width)).collect());
            widths
        });
        let mut rows = self.waiting.drain(..).filter(|row| !row.is_empty());
        rows.try_for_each(|row| writeln!(self.sink, "{}", aligned(&row, widths, &self.is_number)))
    }

    /// Whether it wants no more records.
    pub(super) fn is_full(&self) -> bool {
        self.is_glimpse && self.records == GLIMPSED_RECORDS
    }

    pub(super) fn record(&mut self, record: Record) -> io::Result<()> {
        self.records += 1;
        let cell = |value: &Value| match value {
            Value::Missing => String::new(),
            _ if self.is_glimpse => shortened(&visible(&value.to_string()), GLIMPSED_CHARACTERS),
            _ => visible(&value.to_string()),
        };
        self.waiting.push(record.values.iter().map(cell).collect());
        if self.records >= MEASURED_RECORDS { self.write_waiting() } else { Ok(()) }
    }

    pub(super) fn finish(mut self, records: usize) -> io::Result<()> {
        self.write_waiting()?;
        if records > self.records {
            let more = counted(records - self.records, "more record");
            writeln!(self.sink, "… and {more}; --to table shows all, and -o saves them")?;
        }
        self.sink.flush()
    }
}
