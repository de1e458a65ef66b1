//! Gives a record one cell per field.

use super::assemble::{Cell, Part, Row};

/// Joins the values of a field that a record matches more than once.
#[derive(Debug, Default)]
pub(super) struct Joiner {
    /// Per field: the last record that had it.
    last_seen: Vec<usize>,
    record: usize,
    cells: Vec<Cell>,
    texts: String,
}

impl Joiner {
    pub(super) fn join<'a>(&'a mut self, part: Part<'a>) -> Part<'a> {
        let Part::Record(row) = part else { return part };
        self.record += 1;
        self.last_seen.resize(row.fields.len(), 0);
        if row
            .cells
            .iter()
            .all(|cell| std::mem::replace(&mut self.last_seen[cell.field], self.record) != self.record)
        {
            return part;
        }
        let mut sorted: Vec<&Cell> = row.cells.iter().collect();
        sorted.sort_by_key(|cell| cell.field);
        self.cells.clear();
        self.texts.clear();
        let mut by_field: Vec<&[&Cell]> = sorted.chunk_by(|one, other| one.field == other.field).collect();
        by_field.sort_by_key(|matches| matches[0].span.start);
        for matches in by_field {
            let start = self.texts.len();
            self.texts.extend(matches.iter().map(|cell| row.text(cell)));
            let typed = matches[0].typed.clone().filter(|_| matches.len() == 1);
            // An empty match may stand anywhere, only to give the field its place among the others.
            let written = matches.iter().map(|cell| cell.span.clone()).filter(|span| !span.is_empty());
            let span = written.reduce(|first, last| first.start..last.end).unwrap_or(matches[0].span.clone());
            self.cells.push(Cell { text: start..self.texts.len(), span, typed, ..matches[0].clone() });
        }
        Part::Record(Row { cells: &self.cells, texts: &self.texts, ..row })
    }
}
