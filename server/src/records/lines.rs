//! The formats in which each record is a line of its own.

use std::io::{self, Write};
use std::sync::Mutex;

use sag_engine::read::{Block, Output, Record, Value};

use super::{Sink, Writer};
use crate::guard::lock;

/// How one record is written.
pub(super) trait Line: Send + Sync {
    fn print(&self, values: &[Value], out: &mut Vec<u8>);

    /// What the user should know of all that it printed.
    fn notes(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(super) struct Lines<L> {
    sink: Mutex<Sink>,
    line: L,
}

struct Printed<'a, L> {
    lines: &'a Lines<L>,
    bytes: Vec<u8>,
}

impl<L> Lines<L> {
    pub(super) fn new(sink: Sink, line: L) -> Lines<L> {
        Lines { sink: Mutex::new(sink), line }
    }
}

impl<L: Line> Output for Lines<L> {
    fn block(&self) -> Box<dyn Block + '_> {
        Box::new(Printed { lines: self, bytes: Vec::new() })
    }
}

impl<L: Line> Writer for Lines<L> {
    fn finish(&self) -> io::Result<Vec<String>> {
        lock(&self.sink).flush().map(|()| self.line.notes())
    }
}

impl<L: Line> Block for Printed<'_, L> {
    fn push(&mut self, record: Record) -> io::Result<()> {
        self.lines.line.print(record.values, &mut self.bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = lock(&self.lines.sink).write_all(&self.bytes);
        self.bytes.clear();
        written
    }
}
