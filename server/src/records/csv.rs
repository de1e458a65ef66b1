//! Records as clean CSV: commas, double quotes, line feeds, and one line of names.

use std::sync::atomic::{AtomicUsize, Ordering};

use sag_engine::read::{Field, Value};

use super::lines::Line;
use crate::text::counted;

pub(super) struct CsvLine {
    defuses: bool,
    defused: AtomicUsize,
}

/// Whether a spreadsheet would run a cell. A sign alone, or before plain digits, is harmless.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start();
    let is_harmless = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.starts_with(['\t', '\r'])
        || start.starts_with(['=', '@'])
        || start.strip_prefix(['+', '-']).is_some_and(|rest| !is_harmless(rest))
}

impl CsvLine {
    pub(super) fn new(defuses: bool) -> CsvLine {
        CsvLine { defuses, defused: AtomicUsize::new(0) }
    }

    pub(super) fn names(&self, fields: &[Field]) -> Vec<u8> {
        let names: Vec<Value> = fields.iter().map(|field| Value::Text(field.name.as_str().into())).collect();
        let mut line = Vec::new();
        if !names.is_empty() {
            self.print(&names, &mut line);
        }
        line
    }

    fn print_text(&self, text: &str, out: &mut Vec<u8>) {
        // Some spreadsheets split at semicolons and tabs whatever the delimiter is.
        let is_quoted = text.bytes().any(|byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\n' | b'\r'))
            || text.starts_with([' ', '\''])
            || text.ends_with(' ');
        out.extend(is_quoted.then_some(b'"'));
        if self.defuses && is_formula(text) {
            self.defused.fetch_add(1, Ordering::Relaxed);
            out.push(b'\'');
        }
        if is_quoted {
            out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
            out.push(b'"');
        } else {
            out.extend_from_slice(text.as_bytes());
        }
    }
}

impl Line for CsvLine {
    fn print(&self, values: &[Value], out: &mut Vec<u8>) {
        for (place, value) in values.iter().enumerate() {
            out.extend((place > 0).then_some(b','));
            match value {
                // Readers pass over an empty line.
                Value::Missing if values.len() == 1 => out.extend_from_slice(b"\"\""),
                Value::Missing => {}
                Value::Text(text) => self.print_text(text, out),
                _ => value.print_to(out),
            }
        }
        out.push(b'\n');
    }

    fn notes(&self) -> Vec<String> {
        let defused = self.defused.load(Ordering::Relaxed);
        let cells = counted(defused, "cell");
        let note = format!(
            "put ' before {cells} that a spreadsheet would run as a formula; --keep-formulas turns that off"
        );
        Vec::from_iter((defused > 0).then_some(note))
    }
}
