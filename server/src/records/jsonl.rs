//! Records as JSON Lines.

use sag_engine::read::{Field, Value};

use super::lines::Line;
use crate::text::is_hidden;

pub(super) struct JsonLine {
    /// What comes before each value: a comma unless it is the first, and its name.
    keys: Vec<Vec<u8>>,
}

impl JsonLine {
    pub(super) fn new(fields: &[Field]) -> JsonLine {
        let key = |(place, field): (usize, &Field)| {
            let mut key = if place == 0 { Vec::new() } else { b",".to_vec() };
            print_string(&field.name, &mut key);
            key.push(b':');
            key
        };
        JsonLine { keys: fields.iter().enumerate().map(key).collect() }
    }
}

/// Escapes more than JSON demands, since the output may reach a terminal.
fn print_string(text: &str, out: &mut Vec<u8>) {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'"') & (byte != b'\\');
    out.push(b'"');
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        out.extend_from_slice(text.as_bytes());
    } else {
        text.chars().for_each(|character| print_character(character, out));
    }
    out.push(b'"');
}

fn print_character(character: char, out: &mut Vec<u8>) {
    match character {
        '"' | '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default().map(|it| it as u8)),
        _ if is_hidden(character) => out.extend(format!("\\u{:04x}", u32::from(character)).bytes()),
        _ => out.extend(character.encode_utf8(&mut [0; 4]).bytes()),
    }
}

impl Line for JsonLine {
    fn print(&self, values: &[Value], out: &mut Vec<u8>) {
        out.push(b'{');
        for (key, value) in self.keys.iter().zip(values) {
            out.extend_from_slice(key);
            match value {
                Value::Text(text) => print_string(text, out),
                Value::Missing | Value::Boolean(_) | Value::Integer(_) | Value::Decimal(_) => {
                    value.print_to(out)
                }
                _ => {
                    out.push(b'"');
                    value.print_to(out);
                    out.push(b'"');
                }
            }
        }
        out.extend_from_slice(b"}\n");
    }
}
