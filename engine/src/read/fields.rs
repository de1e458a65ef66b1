//! Gives every field of a file its format and its type.
//!
//! The formats of a large file are first induced from its head. One pass then takes the census, tries those formats
//! on every cell and, on the guess that they will stand, writes the records. Only a field that the rest of the file
//! surprises costs further passes.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexMap;

use super::assemble::Part;
use super::cells::Joiner;
use super::chooser::Family;
use super::conversion::{Conversion, Plan};
use super::extract::Extractor;
use super::field::{FieldJob, fits};
use super::format::FormatSearch;
use super::layout::{LAYOUT, Layout};
use super::pass::{Findings, Output, Pass};
use super::verdict::Conventions;
use super::{Field, Memory, ReadError, Request, Summary, cores};
use crate::front::{FieldFormat, FormatSource};
use crate::grammar::listed;
use crate::model::Program;
use crate::{Budget, Metagrammar};

/// The choice that leaves a field as it is written.
pub(super) const TEXT: &str = "text";

/// How much of a file the first guess at its formats comes from.
const HEAD_BYTES: usize = 2 << 20;

/// Is told the fields that a file will likely have, and gives the output for its records, if it wants them early.
pub type EarlyOutput<'a> = dyn FnMut(&[Field]) -> Option<Arc<dyn Output>> + 'a;

type Conclusion = (Vec<Field>, Vec<Conversion>);

pub(super) struct Fields<'a> {
    metagrammar: &'a Metagrammar,
    /// The format of all fields, in place of those that the metagrammar declares.
    every_field: Option<&'a Metagrammar>,
    request: &'a Request<'a>,
    memory: &'a Memory,
    budget: &'a Budget,
    families: IndexMap<&'a FormatSource, Arc<Family>>,
    /// The jobs from the head whose readings have seen the whole file.
    scored: Vec<FieldJob<'a>>,
    /// The guess by which the whole file was written.
    written: Option<(Conclusion, Summary)>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(
        metagrammar: &'a Metagrammar,
        every_field: Option<&'a Metagrammar>,
        request: &'a Request<'a>,
        memory: &'a Memory,
        budget: &'a Budget,
    ) -> Fields<'a> {
        let (families, scored, written) = Default::default();
        Fields { metagrammar, every_field, request, memory, budget, families, scored, written }
    }

    /// Takes the census of a layout.
    pub(super) fn examine(&mut self, layout: &mut Layout, early: &mut EarlyOutput) -> Result<(), ReadError> {
        (self.scored, self.written) = Default::default();
        if self.count_head(layout)? {
            return Ok(());
        }
        let (mut jobs, mut plan) = (self.jobs(layout)?, Plan::default());
        self.induce(&mut jobs, layout)?;
        // What is wrong with the head alone is no reason to refuse the file.
        let guess = self.conclude(jobs.clone(), layout).ok();
        jobs.retain(FieldJob::needs_scores);
        jobs.iter().for_each(|job| plan.score(job.field, job.search.readings()));
        let output = guess.as_ref().and_then(|(fields, _)| early(fields));
        if let (Some((_, conversions)), Some(_)) = (&guess, &output) {
            plan.convert(&layout.census.order, conversions);
        }
        let Layout { candidate, input, census, .. } = layout;
        *census = std::mem::take(census).again(|field| plan.is_scored(field));
        let (grammar, budget) = (&candidate.grammar, self.budget);
        let pass = Pass { grammar, input, plan: &plan, output: output.as_deref(), budget };
        let mut findings = pass.run(Some(census))?;
        take_scores(&mut jobs, &mut findings, layout);
        let is_written = output.is_some() && findings.failure.is_none() && !findings.has_strangers;
        self.written = guess.filter(|_| is_written).zip(Some(Summary { totals: findings.totals.line() }));
        self.scored = jobs;
        Ok(())
    }

    /// Takes the census of the head, and says whether that is the whole file.
    fn count_head(&self, layout: &mut Layout) -> Result<bool, ReadError> {
        let Layout { candidate, input, census, .. } = layout;
        let (mut joiner, mut is_whole) = (Joiner::default(), true);
        census.encoding =
            Extractor::new(&candidate.grammar)?.run(input, self.budget, &mut |part, place| {
                census.add(joiner.join(part), &place);
                is_whole = place.span.end < HEAD_BYTES || !matches!(part, Part::Record(_));
                Ok(if is_whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
        Ok(is_whole)
    }

    /// Runs the jobs until each has seen every cell. Gives the summary too, if the early output is right.
    pub(super) fn finish(mut self, layout: &Layout) -> Result<(Conclusion, Option<Summary>), ReadError> {
        let mut jobs = self.jobs(layout)?;
        self.check_choices(&jobs)?;
        let mut scored: IndexMap<_, _> = self.scored.drain(..).map(|job| (job.field, job)).collect();
        for job in jobs.iter_mut().filter(|job| job.is_converted) {
            if let Some(earlier) = scored.swap_remove(&job.field) {
                *job = FieldJob { name: std::mem::take(&mut job.name), ..earlier };
            }
        }
        while jobs.iter().any(|job| job.is_open) {
            self.induce(&mut jobs, layout)?;
            let mut plan = Plan::default();
            for job in &mut jobs {
                if std::mem::take(&mut job.is_open)
                    && layout.census.columns[job.field].overflows
                    && job.needs_scores()
                    && !job.rescore(&layout.census.columns[job.field])
                {
                    plan.score(job.field, job.search.readings());
                }
            }
            if jobs.iter().any(|job| plan.is_scored(job.field)) {
                let (grammar, input) = (&layout.candidate.grammar, &layout.input);
                let pass = Pass { grammar, input, plan: &plan, output: None, budget: self.budget };
                take_scores(&mut jobs, &mut pass.run(None)?, layout);
            }
        }
        let (fields, conversions) = self.conclude(jobs, layout)?;
        let stands = |((guessed, their), _): &(Conclusion, Summary)| {
            guessed.iter().map(|it| &it.name).eq(fields.iter().map(|it| &it.name))
                && their.iter().zip(&conversions).all(|(one, other)| one.is_like(other))
        };
        let summary = self.written.filter(stands).map(|(_, summary)| summary);
        Ok(((fields, conversions), summary))
    }

    fn check_choices(&self, jobs: &[FieldJob]) -> Result<(), ReadError> {
        let is_known = |name: &String| name == LAYOUT || jobs.iter().any(|job| job.name == *name);
        let Some((name, _)) = self.request.all_choices().find(|(name, _)| !is_known(name)) else {
            return Ok(());
        };
        let known: Vec<String> = jobs.iter().map(|job| format!("`{}`", job.name)).collect();
        Err(ReadError::Request(format!("there is no field `{name}`, only {}", listed(&known, "and"))))
    }

    /// A fresh job for each field, in the file's order.
    fn jobs(&mut self, layout: &Layout) -> Result<Vec<FieldJob<'a>>, ReadError> {
        let (census, request, mut jobs) = (&layout.census, self.request, Vec::new());
        for (&field, name) in census.order.iter().zip(census.names()) {
            let (column, (own_name, indices)) = (&census.columns[field], &census.fields[field]);
            let choice = request.choice(&name).filter(|&choice| name != LAYOUT || choice == TEXT);
            let is_converted = !request.as_text && choice != Some(TEXT);
            let is_meant = |it: &&FieldFormat| *it.field == **own_name && indices.starts_with(&it.indices);
            let format = self.metagrammar.formats().iter().filter(is_meant).max_by_key(|it| it.indices.len());
            let format = format.filter(|_| is_converted && !column.held.is_empty());
            let family = format.map(|it| self.family(&it.source)).transpose()?;
            let search = family.as_ref().map(|_| FormatSearch::new(column)).unwrap_or_default();
            jobs.push(FieldJob {
                field,
                name,
                choice,
                is_converted,
                is_open: family.is_some(),
                family,
                search,
                scored: None,
            });
        }
        Ok(jobs)
    }

    fn family(&mut self, source: &'a FormatSource) -> Result<Arc<Family>, ReadError> {
        if let Some(known) = self.families.get(source) {
            return Ok(known.clone());
        }
        let family = match (self.every_field, source) {
            (Some(format), _) => Family::new(format.program().clone(), self.budget)?,
            (None, FormatSource::Rule(start)) => {
                let program =
                    Program { start: Some(start.clone()), ..(**self.metagrammar.program()).clone() };
                Family::new(Arc::new(program), self.budget)?
            }
            (None, FormatSource::File(id)) => self.memory.load(id, self.request, self.budget)?.family,
        };
        Ok(self.families.entry(source).or_insert(family).clone())
    }

    fn induce(&self, jobs: &mut [FieldJob], layout: &Layout) -> Result<(), ReadError> {
        let (open, budget) = (jobs.iter_mut().filter(|job| job.is_open).collect(), self.budget);
        cores::for_each(open, |job: &mut FieldJob| job.induce(&layout.census.columns[job.field], budget))
    }

    fn conclude(&self, mut jobs: Vec<FieldJob>, layout: &Layout) -> Result<Conclusion, ReadError> {
        let mut conventions = Conventions::default();
        conventions.add(&[&layout.candidate]);
        for job in jobs.iter_mut().filter(|job| job.family.is_some()) {
            job.search.keep_best(&job.name, job.choice)?;
            if job.search.trials.first().is_some_and(|it| fits(&it.tally, &layout.census.columns[job.field]))
            {
                conventions.add(&job.search.candidates());
            }
        }
        let conclude = |mut job: FieldJob| {
            job.search.follow(&conventions);
            job.conclude(layout, self.budget)
        };
        jobs.into_iter().map(conclude).collect()
    }
}

fn take_scores(jobs: &mut [FieldJob], findings: &mut Findings, layout: &Layout) {
    for job in jobs {
        if let Some(score) = findings.scores.get_mut(job.field).and_then(Option::take) {
            job.take_score(score, &layout.census.columns[job.field]);
        }
    }
}
