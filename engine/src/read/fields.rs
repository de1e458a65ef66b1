//! Gives every field of a file its format and its type.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexMap;

use super::assemble::Part;
use super::candidate::{Candidate, Chooser};
use super::cells::Joiner;
use super::census::{Column, Seen};
use super::format::{FormatSearch, Trial};
use super::layout::{LAYOUT, Layout};
use super::tally::{Shape, Tally, allowance};
use super::verdict::Conventions;
use super::{Field, Mismatch, Precision, ReadError, Request, Type};
use crate::front::{FieldFormat, FormatSource};
use crate::grammar::{Grammar, listed, quoted};
use crate::limits::grouped;
use crate::model::Program;
use crate::role::{Piece, Role};
use crate::{Budget, Metagrammar};

/// The choice that leaves a field as it is written.
pub(super) const TEXT: &str = "text";

/// How the cells of one field become values.
#[derive(Debug)]
pub(super) enum Conversion {
    AsWritten,
    /// The layout gives them.
    Given(Shape),
    /// A format of the field's own does. Without a shape, it only rewrites the text.
    Format(Box<Candidate>, Option<Shape>),
}

struct FieldJob<'a> {
    /// The extractor's number for the field.
    field: usize,
    name: String,
    choice: Option<&'a str>,
    /// An entry of the choosers, if the field has a format.
    chooser: Option<usize>,
    search: FormatSearch,
}

/// `every_field` is the format of them all, in place of those that `metagrammar` declares.
pub(super) fn find(
    layout: &mut Layout,
    metagrammar: &Metagrammar,
    every_field: Option<&Metagrammar>,
    request: &Request,
    budget: &Budget,
) -> Result<Vec<(Field, Conversion)>, ReadError> {
    let fields = &layout.candidate.extractor.assembler.fields;
    let names = layout.census.names(fields);
    if let Some((name, _)) = request.choices.iter().find(|(name, _)| name != LAYOUT && !names.contains(name))
    {
        let known: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        return Err(ReadError::Request(format!(
            "there is no field `{name}`, only {}",
            listed(&known, "and")
        )));
    }
    let (mut choosers, mut jobs) = (IndexMap::new(), Vec::new());
    for (&field, name) in layout.census.order.iter().zip(names) {
        let (column, (own_name, indices)) = (&layout.census.columns[field], &fields[field]);
        let choice = request.choice(&name).filter(|&choice| name != LAYOUT || choice == TEXT);
        let is_meant = |it: &&FieldFormat| *it.field == **own_name && indices.starts_with(&it.indices);
        let source = metagrammar
            .formats()
            .iter()
            .filter(is_meant)
            .max_by_key(|it| it.indices.len())
            .map(|it| &it.source);
        let mut job = FieldJob { field, name, choice, chooser: None, search: FormatSearch::default() };
        if let Some(source) =
            source.filter(|_| !request.as_text && choice != Some(TEXT) && !column.held.is_empty())
        {
            if !choosers.contains_key(source) {
                let program = every_field.map_or_else(
                    || program_of(source, metagrammar, request),
                    |it| Ok(it.program().clone()),
                )?;
                choosers.insert(source, Chooser::new(program, budget)?);
            }
            (job.chooser, job.search) = (choosers.get_index_of(source), FormatSearch::new(column));
        }
        jobs.push(job);
    }
    let mut choosers: Vec<Chooser> = choosers.into_values().collect();
    settle(&mut jobs, &mut choosers, layout, budget)?;

    let mut conventions = Conventions::default();
    conventions.add(&[&layout.candidate]);
    for job in jobs.iter_mut().filter(|job| job.chooser.is_some()) {
        job.search.keep_best(&job.name, job.choice)?;
        if job.search.trials.first().is_some_and(|it| fits(&it.tally, &layout.census.columns[job.field])) {
            conventions.add(&job.search.candidates());
        }
    }
    let conclude = |mut job: FieldJob| {
        job.search.follow(&conventions);
        let is_fixed = job.chooser.is_some_and(|it| choosers[it].is_fixed());
        let is_converted = !request.as_text && job.choice != Some(TEXT);
        job.conclude(layout, is_fixed, is_converted, budget)
    };
    jobs.into_iter().map(conclude).collect()
}

fn program_of(
    source: &FormatSource,
    layout: &Metagrammar,
    request: &Request,
) -> Result<Arc<Program>, ReadError> {
    match source {
        FormatSource::Rule(start) => {
            Ok(Arc::new(Program { start: Some(start.clone()), ..(**layout.program()).clone() }))
        }
        FormatSource::File(id) => Ok(request.load(id)?.program().clone()),
    }
}

/// Runs the searches until each has seen every cell. Fields with more texts than are held share passes over the file.
fn settle(
    jobs: &mut [FieldJob],
    choosers: &mut [Chooser],
    layout: &mut Layout,
    budget: &Budget,
) -> Result<(), ReadError> {
    let columns = &layout.census.columns;
    let mut open: Vec<&mut FieldJob> = jobs.iter_mut().collect();
    while !open.is_empty() {
        let mut searches: Vec<Option<&mut FormatSearch>> = columns.iter().map(|_| None).collect();
        for job in &mut open {
            let (Some(chooser), column) = (job.chooser, &columns[job.field]) else { continue };
            job.search.settle(&mut choosers[chooser], column, job.choice.is_some(), budget)?;
            let matters = |trial: &Trial| {
                trial.tally.is_typed() || trial.tally.missing.count > 0 || choosers[chooser].is_fixed()
            };
            if column.overflows && job.search.trials.iter().any(matters) {
                job.search.begin();
                searches[job.field] = Some(&mut job.search);
            }
        }
        let is_tried: Vec<bool> = searches.iter().map(Option::is_some).collect();
        if is_tried.contains(&true) {
            let mut joiner = Joiner::default();
            layout.candidate.extractor.run(&layout.input, budget, &mut |part, place| {
                let Part::Record(row) = part else { return Ok(ControlFlow::Continue(())) };
                let row = joiner.join(row);
                for cell in row.cells.iter().filter(|cell| !cell.text.is_empty()) {
                    if let Some(Some(search)) = searches.get_mut(cell.field) {
                        search.try_cell(row.text(cell), Seen { count: 1, line: place.line }, budget)?;
                    }
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let is_induced = |job: &FieldJob| job.chooser.is_some_and(|it| !choosers[it].is_fixed());
        open.retain_mut(|job| {
            is_tried[job.field] && is_induced(job) && job.search.widen(&columns[job.field])
        });
    }
    Ok(())
}

/// Whether a field takes the type of a reading.
fn fits(tally: &Tally, column: &Column) -> bool {
    let failures = tally.failures();
    failures <= allowance(column.filled) && tally.shape().is_some_and(|shape| tally.values(&shape) > failures)
}

/// Whether a grammar gives other texts than it matches, and nothing typed.
fn only_rewrites(grammar: &Grammar) -> bool {
    let values = || {
        grammar.rules().iter().filter_map(|it| {
            if let Some(Role::Gives(pieces)) = it.role.as_deref() { Some(pieces) } else { None }
        })
    };
    values().next().is_some() && !values().flatten().any(|piece| matches!(piece, Piece::Call(..)))
}

impl FieldJob<'_> {
    fn conclude(
        mut self,
        layout: &Layout,
        is_fixed: bool,
        is_converted: bool,
        budget: &Budget,
    ) -> Result<(Field, Conversion), ReadError> {
        let column = &layout.census.columns[self.field];
        let mut field = Field {
            name: self.name,
            kind: Type::Text,
            format: None,
            unit: None,
            warnings: Vec::new(),
            values: column.filled,
            missing: layout.census.records - column.filled,
            missing_marks: Vec::new(),
            outlier_count: 0,
            outliers: Vec::new(),
            precision: Precision::default(),
            doubt: None,
        };
        if self.search.trials.is_empty() {
            let given = column.given.shape().filter(|_| self.chooser.is_none() && is_converted);
            given.iter().for_each(|shape| field.take_type(&column.given, shape));
            return Ok((field, given.map_or(Conversion::AsWritten, Conversion::Given)));
        }
        let doubt = self.search.doubt(budget)?;
        let Trial { candidate, tally, .. } = self.search.trials.swap_remove(0);
        let format = Some(candidate.facts().collect::<Vec<_>>().join(" or ")).filter(|it| !it.is_empty());
        let failures = tally.failures();
        let outliers = tally.outliers();
        let misfits = outliers.first().map(|first| {
            let (what, example) = (format.as_deref().unwrap_or("its format"), quoted(&first.text));
            (
                first.line,
                format!(
                    "{} of {} cells do not fit {what}, such as {example}",
                    grouped(failures),
                    grouped(column.filled)
                ),
            )
        });
        if let Some((line, message)) =
            misfits.clone().filter(|_| is_fixed && failures > allowance(column.filled))
        {
            return Err(ReadError::Mismatch(Mismatch {
                line,
                offset: 0,
                message: format!("in `{}`, {message}", field.name),
            }));
        }
        let shape = tally.shape().filter(|_| is_fixed || fits(&tally, column));
        match &shape {
            Some(shape) => field.take_type(&tally, shape),
            None if is_fixed && tally.missing.count > 0 => {
                field.take_type(&tally, &Shape { kind: Type::Text, unit: "".into() })
            }
            None if is_fixed && only_rewrites(&candidate.grammar) => {
                (field.outlier_count, field.outliers) = (failures, outliers)
            }
            None => {
                let misfits = misfits.filter(|_| tally.is_typed());
                field.warnings.extend(
                    misfits.map(|(line, message)| format!("left as text, since {message} on line {line}")),
                );
                field.warnings.extend(candidate.warnings().filter(|_| !tally.is_typed()).map(str::to_owned));
                return Ok((field, Conversion::AsWritten));
            }
        }
        field.warnings.extend(candidate.warnings().map(str::to_owned));
        if self.search.has_more_rivals && doubt.is_none() {
            field.warnings.push("it may have further readings, which were not tried".to_owned());
        }
        Ok((Field { format, doubt, ..field }, Conversion::Format(Box::new(candidate), shape)))
    }
}

impl Field {
    fn take_type(&mut self, tally: &Tally, shape: &Shape) {
        self.kind = shape.kind;
        self.unit = Some(shape.unit.to_string()).filter(|unit| !unit.is_empty());
        self.outlier_count = tally.failures();
        self.outliers = tally.outliers();
        self.values -= self.outlier_count + tally.missing.count;
        self.missing += tally.missing.count;
        self.missing_marks = tally.missing.texts.keys().map(|mark| mark.to_string()).collect();
        self.precision = tally.precision(shape);
    }
}
