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
        for matches in sorted.chunk_by(|one, other| one.field == other.field) {
            let start = self.texts.len();
            self.texts.extend(matches.iter().map(|cell| row.text(cell)));
            let typed = matches[0].typed.clone().filter(|_| matches.len() == 1);
            self.cells.push(Cell { text: start..self.texts.len(), typed, ..matches[0].clone() });
        }
        self.cells.sort_by_key(|cell| cell.span.start);
        Part::Record(Row { cells: &self.cells, texts: &self.texts, ..row })
    }
}
