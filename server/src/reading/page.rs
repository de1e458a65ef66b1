//! Some records of a reading, and its outliers, each with its place.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use sag_engine::Budget;
use sag_engine::read::{Field, ReadError, Record, Type, Value};

use super::Reading;
use crate::text::{shortened, visible};
use crate::wording::excerpt;
use crate::workspace::Point;

const MAX_ROWS: usize = 1000;
const MAX_OUTLIERS: usize = 1000;
const MAX_CELL_CHARACTERS: usize = 200;

pub(crate) struct Page {
    /// The position of the first row among all records.
    pub(crate) first: usize,
    pub(crate) rows: Vec<Row>,
    /// The line of its last row, if that sums up the file.
    pub(crate) totals: Option<usize>,
}

pub(crate) struct Row {
    /// From 1.
    pub(crate) line: usize,
    pub(crate) cells: Vec<Cell>,
}

pub(crate) struct Cell {
    /// None if it is missing.
    pub(crate) value: Option<String>,
    pub(crate) text: String,
    pub(crate) is_outlier: bool,
    pub(crate) place: Option<[Point; 2]>,
}

#[derive(Clone)]
pub(crate) struct Outlier {
    pub(crate) record: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
    pub(crate) place: [Point; 2],
}

impl Reading {
    /// Up to `count` records from `first` on. Past the end it is the last page.
    pub(crate) fn page(&self, first: usize, count: usize, budget: &Budget) -> Result<Page, ReadError> {
        let description = self.reader.description();
        let (total, count) = (description.records, count.min(MAX_ROWS));
        let first = if first < total { first } else { total.saturating_sub(1) / count.max(1) * count.max(1) };
        let (mut rows, mut spans) = (Vec::new(), Vec::new());
        if count > 0 && total > 0 {
            self.reader.read_from(first, budget, |record| {
                let cells = description.fields.iter().enumerate().map(|(column, field)| {
                    spans.push(record.span(column));
                    cell(&record, column, field)
                });
                rows.push(Row { line: record.line, cells: cells.collect() });
                if rows.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        let mut places = self.places(spans.iter().flatten(), budget)?.into_iter();
        for (cell, span) in rows.iter_mut().flat_map(|row| &mut row.cells).zip(spans) {
            cell.place = span.and_then(|_| places.next());
        }
        let is_last = !rows.is_empty() && first + rows.len() == total;
        let summary = || kept(&self.summary, || self.reader.read(budget, |_| ControlFlow::Continue(())));
        let totals = if is_last { summary()?.totals } else { None };
        Ok(Page { first, rows, totals })
    }

    /// The first outliers from a record on, row by row.
    pub(crate) fn outliers(&self, first: usize, budget: &Budget) -> Result<Vec<Outlier>, ReadError> {
        let known = kept(&self.first_outliers, || self.find_outliers(0, budget))?;
        if first > 0 && known.len() == MAX_OUTLIERS {
            return self.find_outliers(first, budget);
        }
        Ok(known.iter().filter(|it| it.record >= first).cloned().collect())
    }

    fn find_outliers(&self, first: usize, budget: &Budget) -> Result<Vec<Outlier>, ReadError> {
        let description = self.reader.description();
        let flawed: Vec<_> =
            description.fields.iter().enumerate().filter(|(_, it)| it.outlier_count > 0).collect();
        let wanted = flawed.iter().map(|(_, field)| field.outlier_count).sum::<usize>().min(MAX_OUTLIERS);
        let (mut outliers, mut spans) = (Vec::new(), Vec::new());
        if wanted > 0 && first < description.records {
            self.reader.read_from(first, budget, |record| {
                for &(column, field) in flawed.iter().filter(|(at, it)| is_outlier(&record.values[*at], it)) {
                    let message = misfit(record.texts[column], field);
                    outliers.push(Outlier {
                        record: record.index,
                        column,
                        message,
                        place: Default::default(),
                    });
                    spans.push(record.span(column).unwrap_or_default());
                }
                if outliers.len() < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        outliers.truncate(MAX_OUTLIERS);
        for (outlier, place) in outliers.iter_mut().zip(self.places(spans.iter(), budget)?) {
            outlier.place = place;
        }
        Ok(outliers)
    }

    pub(super) fn places<'a>(
        &self,
        spans: impl Iterator<Item = &'a Range<usize>>,
        budget: &Budget,
    ) -> Result<Vec<[Point; 2]>, ReadError> {
        let offsets: Vec<usize> = spans.flat_map(|span| [span.start, span.end]).collect();
        let positions = if offsets.is_empty() { Vec::new() } else { self.reader.locate(&offsets, budget)? };
        Ok(positions.chunks_exact(2).map(|ends| [ends[0].into(), ends[1].into()]).collect())
    }
}

fn kept<T>(place: &OnceLock<T>, find: impl FnOnce() -> Result<T, ReadError>) -> Result<&T, ReadError> {
    match place.get() {
        Some(known) => Ok(known),
        None => find().map(|found| place.get_or_init(|| found)),
    }
}

fn cell(record: &Record, column: usize, field: &Field) -> Cell {
    let value = &record.values[column];
    let shown = |text: &str| visible(&shortened(text, MAX_CELL_CHARACTERS));
    Cell {
        value: (!matches!(value, Value::Missing)).then(|| shown(&value.to_string())),
        text: shown(record.texts[column]),
        is_outlier: is_outlier(value, field),
        place: None,
    }
}

fn is_outlier(value: &Value, field: &Field) -> bool {
    let Value::Text(text) = value else { return false };
    field.kind != Type::Text || field.outliers.iter().any(|outlier| outlier.text == *text)
}

fn misfit(text: &str, field: &Field) -> String {
    let fault = match (field.kind, &field.format) {
        (Type::Text, _) => "does not fit its format".to_owned(),
        (kind, Some(format)) => format!("is no {kind} ({format})"),
        (kind, None) => format!("is no {kind}"),
    };
    visible(&format!("{}: {} {fault}", field.name, excerpt(text)))
}
