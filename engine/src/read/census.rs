//! One pass over a file that counts its records and collects the texts of its fields.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::assemble::{FieldName, FieldNames, Part, Row};
use super::extract::Place;
use super::layout::UNMATCHED;
use super::tally::{Outcome, Tally};
use super::{Aside, Uneven};
use crate::files::line_starts;

/// The different texts of one field that are kept, and the longest of them. With more, later rounds read the
/// file again.
const MAX_HELD_TEXTS: usize = 1024;
pub(super) const MAX_HELD_LENGTH: usize = 256;

/// The lines that are listed for one reason.
const MAX_LISTED: usize = 20;

/// How often a text occurs, and the first line that has it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seen {
    pub(super) count: usize,
    pub(super) line: usize,
}

pub(super) type Texts = IndexMap<Box<str>, Seen, FxBuildHasher>;

/// Counts a text, unless it is new and there is no room. Says whether it did.
pub(super) fn count(texts: &mut Texts, text: &str, seen: Seen, room: usize) -> bool {
    if let Some(known) = texts.get_mut(text) {
        known.count += seen.count;
        return true;
    }
    texts.len() < room && texts.insert(text.into(), seen).is_none()
}

#[derive(Debug, Default)]
pub(super) struct Column {
    /// What the headings call it.
    pub(super) title: String,
    /// How many cells are not empty.
    pub(super) filled: usize,
    pub(super) held: Texts,
    /// Whether some text is not among those held.
    pub(super) overflows: bool,
    /// Whether texts are no longer looked up, so that the counts of those held are of the cells until then.
    is_closed: bool,
    /// The values that the layout itself gives.
    pub(super) given: Tally,
}

/// A heading as it was written, and each of its fields with its place in that text and its value.
#[derive(Debug)]
pub(super) struct Heading {
    pub(super) text: String,
    pub(super) cells: Vec<(FieldName, Range<usize>, String)>,
}

#[derive(Debug, Default)]
pub(super) struct Census {
    pub(super) records: usize,
    pub(super) fields: FieldNames,
    /// Whether the layout has constructors of its own.
    has_types: bool,
    /// By the extractor's numbers of the fields.
    pub(super) columns: Vec<Column>,
    /// Those of the fields that records and headings have, in the file's order.
    pub(super) order: Vec<usize>,
    is_ordered: Vec<bool>,
    pub(super) headings: Vec<Heading>,
    pub(super) set_aside: Vec<Aside>,
    /// The lines that a grammar for single lines fails on.
    pub(super) unmatched: Texts,
    /// Per number of cells: how many records have it, and their first lines.
    widths: BTreeMap<usize, (usize, Vec<usize>)>,
    heading_width: Option<usize>,
    /// Where the last record began.
    pub(super) last_start: usize,
    pub(super) encoding: Option<String>,
}

impl Census {
    pub(super) fn new(has_types: bool) -> Census {
        Census { has_types, ..Census::default() }
    }

    /// Starts afresh on the file whose head this one saw. It takes over the texts of the fields that have
    /// enough of them.
    pub(super) fn again(self, has_enough: impl Fn(usize) -> bool) -> Census {
        let column = |(field, old): (usize, Column)| match old.is_closed || has_enough(field) {
            true => Column { held: old.held, overflows: true, is_closed: true, ..Column::default() },
            false => Column::default(),
        };
        Census {
            columns: self.columns.into_iter().enumerate().map(column).collect(),
            ..Census::new(self.has_types)
        }
    }

    pub(super) fn add(&mut self, part: Part, place: &Place) {
        match part {
            Part::Record(row) => self.record(row, place),
            Part::Heading(row) => self.heading(row, place),
            Part::Aside(reason) => self.aside(reason, place),
        }
    }

    /// Gives each new field its place after the one before it in this row.
    fn arrange(&mut self, row: Row) {
        if self.order.len() == row.fields.len() {
            return;
        }
        self.fields.extend(row.fields[self.fields.len()..].iter().cloned());
        self.columns.resize_with(self.columns.len().max(row.fields.len()), Column::default);
        self.is_ordered.resize(row.fields.len(), false);
        for (at, cell) in row.cells.iter().enumerate() {
            if !std::mem::replace(&mut self.is_ordered[cell.field], true) {
                let before = at
                    .checked_sub(1)
                    .and_then(|at| self.order.iter().rposition(|&it| it == row.cells[at].field));
                self.order.insert(before.map_or(0, |before| before + 1), cell.field);
            }
        }
    }

    fn record(&mut self, row: Row, place: &Place) {
        self.arrange(row);
        (self.records, self.last_start) = (self.records + 1, place.span.start);
        let (records, lines) = self.widths.entry(row.width).or_default();
        *records += 1;
        lines.extend((lines.len() < MAX_LISTED).then_some(place.line));
        let seen = Seen { count: 1, line: place.line };
        for cell in row.cells {
            if cell.text.is_empty() && cell.typed.is_none() {
                continue;
            }
            let column = &mut self.columns[cell.field];
            column.filled += 1;
            if !column.is_closed {
                let text = row.text(cell);
                let is_long = text.len() > MAX_HELD_LENGTH;
                column.is_closed = !is_long && !count(&mut column.held, text, seen, MAX_HELD_TEXTS);
                column.overflows |= is_long || column.is_closed;
            }
            if self.has_types {
                let outcome = cell.typed.as_deref().cloned().map_or(Outcome::Untyped, Outcome::Typed);
                column.given.add(row.text(cell), seen, &outcome);
            }
        }
    }

    fn heading(&mut self, row: Row, place: &Place) {
        // A heading that is repeated further down names nothing anew.
        if self.records > 0 || self.headings.len() == MAX_LISTED {
            return self.aside(Some("heading"), place);
        }
        self.arrange(row);
        self.heading_width = self.heading_width.max(Some(row.width));
        let (mut cells, mut group) = (Vec::new(), String::new());
        for cell in row.cells {
            let (title, text) = (&mut self.columns[cell.field].title, row.text(cell));
            // A name in an upper heading spans the empty cells after it, as merged cells are exported.
            if !title.is_empty() {
                group.clone_from(title);
            } else if !text.trim().is_empty() {
                title.clone_from(&group);
            }
            *title = [title.as_str(), text.trim()].join(" ").trim().to_owned();
            let span = cell.span.start - place.span.start..cell.span.end - place.span.start;
            cells.push((row.fields[cell.field].clone(), span, text.to_owned()));
        }
        self.headings.push(Heading { text: place.text.to_owned(), cells });
    }

    fn aside(&mut self, field: Option<&str>, place: &Place) {
        let text = place.text.trim_start_matches(['\n', '\r']);
        let first = place.line + line_starts(&place.text[..place.text.len() - text.len()]).count();
        let text = text.trim_end();
        if text.is_empty() {
            return;
        }
        let reason = field.map_or_else(|| "outside every record".to_owned(), |name| name.replace('_', " "));
        if reason == UNMATCHED {
            count(&mut self.unmatched, text, Seen { count: 1, line: first }, MAX_HELD_TEXTS);
        }
        let known = self.set_aside.iter().position(|aside| aside.reason == reason).unwrap_or_else(|| {
            let text = text[..text.floor_char_boundary(MAX_HELD_LENGTH)].to_owned();
            self.set_aside.push(Aside { reason, count: 0, lines: Vec::new(), text });
            self.set_aside.len() - 1
        });
        let (Aside { count, lines, .. }, last) =
            (&mut self.set_aside[known], first + line_starts(text).count());
        match lines.last_mut() {
            Some((_, end)) if first <= *end + 1 => *count += last - std::mem::replace(end, last),
            _ => {
                *count += last - first + 1;
                lines.extend((lines.len() < MAX_LISTED).then_some((first, last)));
            }
        }
    }

    pub(super) fn uneven(&self) -> Vec<Uneven> {
        let commonest = self.widths.iter().max_by_key(|(_, (records, _))| records).map(|(&width, _)| width);
        let Some(usual) = self.heading_width.filter(|&width| width > 0).or(commonest) else {
            return Vec::new();
        };
        let others = self.widths.iter().filter(|&(&cells, _)| cells != usual);
        others
            .map(|(&cells, (count, lines))| Uneven { cells, usual, count: *count, lines: lines.clone() })
            .collect()
    }

    /// A different name for each field of `order`: its title, or else its own name and indices.
    pub(super) fn names(&self) -> Vec<String> {
        let mut taken: FxHashSet<String> = FxHashSet::default();
        let titles: Vec<Option<String>> = (self.order.iter().map(|&field| &self.columns[field].title))
            .map(|title| (!title.is_empty() && taken.insert(title.clone())).then(|| title.clone()))
            .collect();
        let mut fallback = |field: usize| {
            let (name, indices) = &self.fields[field];
            let numbers: Vec<String> = indices.iter().map(|index| (index + 1).to_string()).collect();
            let mut name = format!("{name}{}", numbers.join("_"));
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        titles
            .into_iter()
            .zip(&self.order)
            .map(|(title, &field)| title.unwrap_or_else(|| fallback(field)))
            .collect()
    }
}
