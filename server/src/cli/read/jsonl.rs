//! Records as JSON Lines.

use std::io::{self, Write};

use sag_engine::read::{Description, Record, Value};

use super::output::{Sink, Writer};
use crate::text::is_hidden;

pub(super) struct JsonLines {
    sink: Sink,
    /// What comes before each value: a comma unless it is the first, and its name.
    keys: Vec<Vec<u8>>,
}

impl JsonLines {
    pub(super) fn new(sink: Sink, description: &Description) -> JsonLines {
        let key = |(place, field): (usize, &sag_engine::read::Field)| {
            let mut key = if place == 0 { Vec::new() } else { b",".to_vec() };
            _ = write_string(&mut key, &field.name);
            key.push(b':');
            key
        };
        JsonLines { sink, keys: description.fields.iter().enumerate().map(key).collect() }
    }
}

/// Escapes more than JSON demands, since the output may reach a terminal.
fn write_string(out: &mut impl Write, text: &str) -> io::Result<()> {
    out.write_all(b"\"")?;
    let mut rest = text;
    while let Some((at, character)) =
        rest.char_indices().find(|&(_, it)| it == '"' || it == '\\' || is_hidden(it))
    {
        out.write_all(&rest.as_bytes()[..at])?;
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", character.escape_default())?,
            _ => write!(out, "\\u{:04x}", u32::from(character))?,
        }
        rest = &rest[at + character.len_utf8()..];
    }
    out.write_all(rest.as_bytes())?;
    out.write_all(b"\"")
}

impl Writer for JsonLines {
    fn record(&mut self, record: Record) -> io::Result<()> {
        let out = &mut self.sink;
        out.write_all(b"{")?;
        for (key, value) in self.keys.iter().zip(record.values) {
            out.write_all(key)?;
            match value {
                Value::Text(text) => write_string(out, text)?,
                Value::Missing | Value::Boolean(_) | Value::Integer(_) | Value::Decimal(_) => {
                    write!(out, "{value}")?
                }
                _ => write!(out, "\"{value}\"")?,
            }
        }
        out.write_all(b"}\n")
    }

    fn finish(mut self: Box<Self>) -> io::Result<Vec<String>> {
        self.sink.flush().map(|()| Vec::new())
    }
}
