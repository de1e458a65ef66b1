//! Gives the cells of records their values, and scores readings on the way.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Value;
use super::assemble::{Cell, Row};
use super::candidate::Candidate;
use super::census::Seen;
use super::constructors::Typed;
use super::converter::{Converter, Recipes};
use super::recipe::Window;
use super::score::Score;
use super::tally::{Outcome, Shape};
use crate::{Budget, Error};

/// How the cells of one field become values.
#[derive(Debug, Clone, Default)]
pub(super) enum Conversion {
    #[default]
    AsWritten,
    /// The layout gives them.
    Given(Shape),
    /// A format of the field's own does. Without a shape, it only rewrites the text.
    Format(Arc<Candidate>, Option<Shape>),
}

impl Conversion {
    /// Whether the two give every cell the same value.
    pub(super) fn is_like(&self, other: &Conversion) -> bool {
        let admitted = |shape: &Shape| (shape.kind.widest(), shape.unit.clone());
        match (self, other) {
            (Conversion::AsWritten, Conversion::AsWritten) => true,
            (Conversion::Given(one), Conversion::Given(other)) => admitted(one) == admitted(other),
            (Conversion::Format(one, its), Conversion::Format(other, theirs)) => {
                one.grammar == other.grammar && its.as_ref().map(admitted) == theirs.as_ref().map(admitted)
            }
            _ => false,
        }
    }
}

/// The values of one record.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Record<'a> {
    /// Its position among the records, from 0.
    pub index: usize,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// One per field of the [`Description`](super::Description). An outlier is the [`Value::Text`] in a field
    /// of another type.
    pub values: &'a [Value<'a>],
    /// The same cells as text, with only the layout's quoting undone.
    pub texts: &'a [&'a str],
    cells: &'a [Cell],
    plan: &'a Plan,
}

impl Record<'_> {
    /// Where the cell of a field stands, unless the record lacks it. [`Reader::locate`](super::Reader::locate)
    /// turns such offsets into lines and columns.
    pub fn span(&self, field: usize) -> Option<Range<usize>> {
        let is_meant =
            |cell: &&Cell| self.plan.fields.get(cell.field).is_some_and(|it| it.place == Some(field));
        self.cells.iter().find(is_meant).map(|cell| cell.span.clone())
    }
}

/// Records that follow each other, cut into cells.
#[derive(Debug, Default)]
pub(super) struct Batch {
    /// The index of the first.
    pub(super) first: usize,
    /// The line of each, and where its cells and its texts end.
    ends: Vec<(usize, usize, usize)>,
    cells: Vec<Cell>,
    texts: String,
}

impl Batch {
    pub(super) fn push(&mut self, row: Row, line: usize) {
        self.cells.extend_from_slice(row.cells);
        self.texts.push_str(row.texts);
        self.ends.push((line, self.cells.len(), self.texts.len()));
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.texts.len() + size_of_val(&self.cells[..]) + size_of_val(&self.ends[..])
    }

    pub(super) fn restart(&mut self, first: usize) {
        self.first = first;
        self.ends.clear();
        self.cells.clear();
        self.texts.clear();
    }
}

/// What a pass does with the cells of one field.
#[derive(Debug, Clone, Default)]
struct Treatment {
    /// Its position in the records, if they have it.
    place: Option<usize>,
    conversion: Conversion,
    /// An entry of the plan's readings, and the one among those that gives the value.
    readings: Option<usize>,
    used: usize,
    is_scored: bool,
}

/// What a pass does with each field, by the extractor's numbers.
#[derive(Debug, Default)]
pub(super) struct Plan {
    fields: Vec<Treatment>,
    /// Fields with the same readings share an entry, and so a converter.
    readings: Vec<Vec<Arc<Candidate>>>,
    /// How many values a record has.
    pub(super) width: usize,
}

impl Plan {
    fn treatment(&mut self, field: usize) -> &mut Treatment {
        self.fields.resize(self.fields.len().max(field + 1), Treatment::default());
        &mut self.fields[field]
    }

    fn entry(&mut self, readings: Vec<Arc<Candidate>>) -> usize {
        let is_same = |known: &Vec<Arc<Candidate>>| {
            known.iter().map(|it| &it.grammar).eq(readings.iter().map(|it| &it.grammar))
        };
        self.readings.iter().position(is_same).unwrap_or_else(|| {
            self.readings.push(readings);
            self.readings.len() - 1
        })
    }

    pub(super) fn score(&mut self, field: usize, readings: Vec<Arc<Candidate>>) {
        let readings = Some(self.entry(readings));
        *self.treatment(field) = Treatment { readings, is_scored: true, ..Treatment::default() };
    }

    /// Makes the fields of `order` the values of the records. A scored one must use one of its readings.
    pub(super) fn convert(&mut self, order: &[usize], conversions: &[Conversion]) {
        self.width = order.len();
        for (place, (&field, conversion)) in order.iter().zip(conversions).enumerate() {
            let mut treatment = self.treatment(field).clone();
            if let Conversion::Format(format, _) = conversion {
                let readings = *treatment.readings.get_or_insert_with(|| self.entry(vec![format.clone()]));
                let used = self.readings[readings].iter().position(|it| it.grammar == format.grammar);
                treatment.used = used.unwrap_or_default();
            }
            self.fields[field] =
                Treatment { place: Some(place), conversion: conversion.clone(), ..treatment };
        }
    }

    pub(super) fn is_scored(&self, field: usize) -> bool {
        self.fields.get(field).is_some_and(|it| it.is_scored)
    }

    /// A blank score for each field that has one.
    pub(super) fn scores(&self) -> Vec<Option<Score>> {
        let score =
            |it: &Treatment| Some(Score::new(self.readings[it.readings.filter(|_| it.is_scored)?].len()));
        self.fields.iter().map(score).collect()
    }
}

/// Carries out a plan on one thread.
pub(super) struct Worker<'a> {
    plan: &'a Plan,
    converters: Vec<Converter>,
    pub(super) scores: Vec<Option<Score>>,
    /// Whether a record had a field that is no value of the records.
    pub(super) has_strangers: bool,
}

impl<'p> Worker<'p> {
    pub(super) fn new(plan: &'p Plan) -> Result<Worker<'p>, Error> {
        let converters = plan.readings.iter().map(|it| Converter::new(it)).collect::<Result<_, _>>()?;
        Ok(Worker { plan, converters, scores: plan.scores(), has_strangers: false })
    }

    pub(super) fn work(
        &mut self,
        batch: &Batch,
        budget: &Budget,
        take: &mut dyn FnMut(Record) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let plan = self.plan;
        // The last place takes the cells that the records do not have.
        let (mut values, mut texts) = (vec![Value::Missing; plan.width + 1], vec![""; plan.width + 1]);
        let (mut cells_start, mut texts_start) = (0, 0);
        for (index, &(line, cells_end, texts_end)) in (batch.first..).zip(&batch.ends) {
            let cells = &batch.cells[std::mem::replace(&mut cells_start, cells_end)..cells_end];
            let written = &batch.texts[std::mem::replace(&mut texts_start, texts_end)..texts_end];
            // A record with a cell for every field overwrites them all.
            if cells.len() < plan.width || self.has_strangers {
                values.fill(Value::Missing);
                texts.fill("");
            }
            for cell in cells {
                let text = &written[cell.text.clone()];
                let Some(treatment) = plan.fields.get(cell.field) else {
                    self.has_strangers = true;
                    continue;
                };
                self.has_strangers |= treatment.place.is_none();
                let place = treatment.place.unwrap_or(plan.width);
                texts[place] = text;
                self.convert(treatment, cell, text, line, budget, &mut values[place])?;
            }
            let (values, texts) = (&values[..plan.width], &texts[..plan.width]);
            if take(Record { index, line, values, texts, cells, plan }).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// It writes the value in place, since moving one that was just made stalls the processor.
    #[inline(always)]
    fn convert<'a>(
        &mut self,
        treatment: &Treatment,
        cell: &'a Cell,
        text: &'a str,
        line: usize,
        budget: &Budget,
        value: &mut Value<'a>,
    ) -> Result<(), Error> {
        let Some(readings) = treatment.readings.filter(|_| !text.is_empty()) else {
            *value = match &treatment.conversion {
                _ if text.is_empty() && cell.typed.is_none() => Value::Missing,
                Conversion::Given(shape) => admitted(cell.typed.as_deref().cloned(), Some(shape), text),
                _ => Value::Text(text.into()),
            };
            return Ok(());
        };
        let (recipes, seen) = (self.converters[readings].recipes(text, budget)?, Seen { count: 1, line });
        let score = self.scores[cell.field].as_mut();
        if !recipes.shortcut.as_ref().is_some_and(|shortcut| shortcut.write(text, value)) {
            *value = treatment.by_recipe(recipes, score, text, seen);
            return Ok(());
        }
        debug_assert_eq!(
            Outcome::of(recipes.of(0), text),
            Outcome::Typed(Typed::Valid(value.clone(), "".into()))
        );
        if let Some(score) = score {
            score.add_agreed(text, seen, value);
        }
        if !matches!(&treatment.conversion, Conversion::Format(_, shape) if is_admitted(value, "", shape.as_ref()))
        {
            *value = Value::Text(text.into());
        }
        Ok(())
    }
}

impl Treatment {
    #[inline(never)]
    fn by_recipe<'a>(
        &self,
        recipes: &Recipes,
        score: Option<&mut Score>,
        text: &'a str,
        seen: Seen,
    ) -> Value<'a> {
        let outcome = match score {
            Some(score) => score.add(text, seen, recipes, self.used),
            None => Outcome::of(recipes.of(self.used), text),
        };
        match (&self.conversion, outcome, recipes.of(self.used)) {
            (Conversion::Format(_, None), Outcome::Untyped, Some(recipe)) => {
                Value::Text(recipe.text(Window::whole(text)))
            }
            (Conversion::Format(_, shape), Outcome::Typed(typed), _) => {
                admitted(Some(typed), shape.as_ref(), text)
            }
            _ => Value::Text(text.into()),
        }
    }
}

#[inline(always)]
fn is_admitted(value: &Value, unit: &str, shape: Option<&Shape>) -> bool {
    value.type_of().is_none_or(|kind| shape.is_some_and(|it| it.admits(kind, unit)))
}

/// The value, or the text of an outlier.
fn admitted<'a>(typed: Option<Typed<'a>>, shape: Option<&Shape>, text: &'a str) -> Value<'a> {
    match typed {
        Some(Typed::Valid(value, unit)) if is_admitted(&value, &unit, shape) => value,
        _ => Value::Text(text.into()),
    }
}
