//! Records as clean CSV: commas, double quotes, line feeds, and one line of names.

use std::io::{self, Write};

use sag_engine::read::{Description, Record, Value};

use super::output::{Sink, Writer};
use crate::text::counted;

pub(super) struct Csv {
    sink: Sink,
    defuses: bool,
    defused: usize,
}

/// Whether a spreadsheet would run a cell. A sign alone, or before plain digits, is harmless.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start();
    let is_harmless = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.starts_with(['\t', '\r'])
        || start.starts_with(['=', '@'])
        || start.strip_prefix(['+', '-']).is_some_and(|rest| !is_harmless(rest))
}

impl Csv {
    pub(super) fn new(sink: Sink, description: &Description, defuses: bool) -> io::Result<Csv> {
        let mut csv = Csv { sink, defuses, defused: 0 };
        let names: Vec<Value> =
            description.fields.iter().map(|field| Value::Text(field.name.as_str().into())).collect();
        if !names.is_empty() {
            csv.row(&names)?;
        }
        Ok(csv)
    }

    fn row(&mut self, values: &[Value]) -> io::Result<()> {
        for (place, value) in values.iter().enumerate() {
            if place > 0 {
                self.sink.write_all(b",")?;
            }
            match value {
                // Readers pass over an empty line.
                Value::Missing if values.len() == 1 => self.sink.write_all(b"\"\"")?,
                Value::Missing => {}
                Value::Text(text) => self.text(text)?,
                _ => write!(self.sink, "{value}")?,
            }
        }
        self.sink.write_all(b"\n")
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        let guard = if self.defuses && is_formula(text) { "'" } else { "" };
        self.defused += guard.len();
        // Some spreadsheets split at semicolons and tabs whatever the delimiter is.
        if text.contains([',', ';', '\t', '"', '\n', '\r'])
            || text.starts_with([' ', '\''])
            || text.ends_with(' ')
        {
            write!(self.sink, "\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            write!(self.sink, "{guard}{text}")
        }
    }
}

impl Writer for Csv {
    fn record(&mut self, record: Record) -> io::Result<()> {
        self.row(record.values)
    }

    fn finish(mut self: Box<Self>) -> io::Result<Vec<String>> {
        self.sink.flush()?;
        let cells = counted(self.defused, "cell");
        let note = format!(
            "put ' before {cells} that a spreadsheet would run as a formula; --keep-formulas turns that off"
        );
        Ok(Vec::from_iter((self.defused > 0).then_some(note)))
    }
}
