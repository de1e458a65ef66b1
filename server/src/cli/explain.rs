//! What `sag induce` says beyond the verdict: conflicts, rivals and reasons.

use std::time::{Duration, Instant};

use sag_engine::explain::{Conflict, Culprit, Explainer, Rival, Rivals};
use sag_engine::grammar::quoted;
use sag_engine::model::Site;
use sag_engine::{Budget, Error, Example, Origin, Span, Stop, Verdict};
use serde_json::{Value, json};

use super::inputs::short_name;
use super::jobs::Job;
use super::load::Loaded;
use super::position::Position;
use super::report::Report;
use super::terminal::{self, BAD, Stream, UNSURE};
use crate::text::{counted, cut, visible};
use crate::wording::{self, Voice};

const MAX_CONFLICTS: usize = 5;
const MAX_RIVALS: usize = 5;
/// Of one conflict. JSON has them all.
const MAX_CONSTRAINTS: usize = 20;

/// Unless asked, all jobs together get this long to look for rivals, and each this long to find its conflicts.
pub(super) const RIVALS_UNASKED: Duration = Duration::from_secs(3);
const CONFLICTS_UNASKED: Duration = Duration::from_secs(10);

/// The characters shown on each side of the place where an example fails.
const CONTEXT: usize = 30;

/// The explanation of one job.
pub(super) struct Explanation<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) job: &'a Job,
    pub(super) verdict: &'a Verdict,
    pub(super) explainer: Explainer<'a>,
    /// For each step.
    pub(super) timeout: Duration,
}

impl Explanation<'_> {
    /// Adds the fields of `--explain` to a job's line.
    pub(super) fn add_to(&self, line: &mut Value) -> Result<(), Error> {
        match self.verdict {
            Verdict::Found(_) => {
                let rivals = self.explainer.rivals(&budget(self.timeout))?;
                let rival = |Rival { answer, difference, .. }: &Rival| {
                    let grammar = answer.grammar.to_string();
                    json!({ "labels": answer.labels, "emits": answer.emits, "grammar": grammar, "difference": difference })
                };
                line["rivals"] = rivals.found.iter().take(MAX_RIVALS).map(rival).collect();
                line["rivals_complete"] = json!(rivals.complete && rivals.found.len() <= MAX_RIVALS);
            }
            Verdict::None(_) => {
                let conflicts = self.conflicts(1, self.timeout)?;
                let Some(conflict) = conflicts.first() else { return Ok(()) };
                let place =
                    |&site: &Site| Report::new(self.loaded).place(&self.loaded.metagrammar.span(site));
                line["conflict"] = conflict.culprits.iter().map(|it| self.culprit_json(it)).collect();
                line["conflict_constraints"] = conflict.constraints.iter().map(place).collect();
                line["conflict_minimal"] = json!(conflict.minimal);
            }
            Verdict::Unknown(_) => {}
        }
        Ok(())
    }

    /// Explains as far as that is quick. The search for rivals takes its time from `allowance`.
    pub(super) fn show_briefly(&self, allowance: &mut Duration) -> Result<(), Error> {
        terminal::flush();
        self.show_conflicts(self.timeout.min(CONFLICTS_UNASKED))?;
        let began = Instant::now();
        self.show_rivals(self.timeout.min(*allowance), false)?;
        *allowance = allowance.saturating_sub(began.elapsed());
        Ok(())
    }

    pub(super) fn show_fully(&self) -> Result<(), Error> {
        terminal::flush();
        self.show_conflicts(self.timeout)?;
        self.show_rivals(self.timeout, true)?;
        for reason in self.explainer.reasons(&budget(self.timeout))? {
            let production = wording::source_text(&self.loaded.metagrammar, reason.site);
            let fate = if reason.kept { "kept" } else { "left out" };
            let element = reason.element.map(|it| format!(" (for {it})")).unwrap_or_default();
            comment(&format!("{fate}: {} -> {production}{element}", reason.instance));
            comment(&format!("  {}", wording::reason(&reason, self)));
        }
        Ok(())
    }

    fn conflicts(&self, limit: usize, timeout: Duration) -> Result<Vec<Conflict>, Error> {
        match self.explainer.conflicts(limit, &budget(timeout)) {
            Err(Error::Stopped(Stop::TimedOut)) => {
                terminal::note("time ran out before the examples at fault were found");
                Ok(Vec::new())
            }
            conflicts => conflicts,
        }
    }

    /// A conflict without examples is left to the `unsatisfiable` diagnostic.
    fn show_conflicts(&self, timeout: Duration) -> Result<(), Error> {
        for conflict in self.conflicts(MAX_CONFLICTS, timeout)?.iter().filter(|it| !it.culprits.is_empty()) {
            let mut members = counted(conflict.culprits.len(), "example");
            if !conflict.constraints.is_empty() {
                members += &format!(" and {}", counted(conflict.constraints.len(), "constraint"));
            }
            let doubt = if conflict.minimal { "" } else { "; fewer might do" };
            Stream::Out.line(format_args!("// {}: {members}{doubt}", Stream::Out.paint(BAD, "conflict")));
            for (position, culprit) in conflict.culprits.iter().enumerate() {
                self.show_culprit(culprit, position + 1 == conflict.culprits.len());
            }
            for &site in conflict.constraints.iter().take(MAX_CONSTRAINTS) {
                let metagrammar = &self.loaded.metagrammar;
                let (file, line) = self.line_of(&metagrammar.span(site));
                comment(&format!("  {file}:{line}: {}", wording::source_text(metagrammar, site)));
            }
            if let Some(hidden @ 1..) = conflict.constraints.len().checked_sub(MAX_CONSTRAINTS) {
                comment(&format!("  and {}", counted(hidden, "more constraint")));
            }
        }
        Ok(())
    }

    fn show_culprit(&self, Culprit { example, range, message, .. }: &Culprit, is_blamed: bool) {
        let is_whole = *range == (0..example.text.len());
        let (before, after) = example.text.split_at(range.start);
        let position = Position::START.after(before);
        let place = match (self.origin(example), &example.origin) {
            (None, _) => String::new(),
            (Some((file, None)), _) if is_whole => format!("{file}: "),
            (Some((file, Some(line))), origin) if is_whole || matches!(origin, Origin::Block(..)) => {
                format!("{file}:{line}: ")
            }
            (Some((file, line)), _) => {
                format!("{file}:{}:{}: ", line.unwrap_or(position.line), position.column)
            }
        };
        let lead = visible(&format!("  {place}{} ", if example.positive { "positive" } else { "negative" }));
        if is_whole {
            comment(&(lead + &wording::excerpt(&example.text)));
        } else {
            let start = before.char_indices().rev().nth(CONTEXT - 1).map_or(0, |(start, _)| start);
            let (after, ellipsis) = cut(after, CONTEXT);
            let lead = lead + if start > 0 { "…" } else { "" };
            comment(&format!("{lead}{}{ellipsis}", quoted(&example.text[start..range.start + after.len()])));
            let indent = lead.chars().count() + quoted(&before[start..]).chars().count() - 1;
            Stream::Out.line(format_args!("// {:indent$}{}", "", Stream::Out.paint(BAD, "^")));
        }
        if is_blamed {
            comment(&format!("    {message}"));
        }
    }

    fn show_rivals(&self, timeout: Duration, asked: bool) -> Result<(), Error> {
        if !matches!(self.verdict, Verdict::Found(answer) if answer.optimal) {
            return Ok(());
        }
        let rivals = self.explainer.rivals(&budget(timeout))?;
        match (rivals.found.is_empty(), rivals.complete) {
            (false, _) => show_rivals(&rivals),
            (true, true) if asked => comment("no other grammar fits as well"),
            (true, true) => {}
            (true, false) if asked => comment("the search for rivals ran out of time or room"),
            (true, false) => comment("the search for rivals was cut short; --explain gives it longer"),
        }
        Ok(())
    }

    fn culprit_json(&self, Culprit { example, range, message, .. }: &Culprit) -> Value {
        let mut value = json!({ "text": &*example.text, "positive": example.positive });
        if let Some((file, line)) = self.origin(example) {
            value["file"] = json!(file);
            line.into_iter().for_each(|line| value["line"] = json!(line));
        }
        if *range != (0..example.text.len()) {
            value["offset"] = json!(example.text[..range.start].chars().count());
        }
        value["message"] = json!(message);
        value
    }

    /// An example's file, and its line unless it is the whole file.
    fn origin(&self, example: &Example) -> Option<(String, Option<usize>)> {
        match (&example.origin, self.job) {
            (Origin::File(path), _) => Some((short_name(path), None)),
            (Origin::Line(path, line), _) => Some((short_name(path), Some(*line))),
            (Origin::Block(entry, string), Job::Block(job)) => {
                let range = job.block().entries.get(*entry)?.strings.get(*string)?.1;
                let (file, line) =
                    self.line_of(&Span { file: self.loaded.metagrammar.root().id().clone(), range });
                Some((file, Some(line)))
            }
            _ => None,
        }
    }

    fn line_of(&self, span: &Span) -> (String, usize) {
        let report = Report::new(self.loaded);
        (report.file_name(&span.file), report.position(span).0)
    }
}

impl Voice for Explanation<'_> {
    fn source(&self, site: Site) -> String {
        format!("`{}`", wording::source_text(&self.loaded.metagrammar, site))
    }

    fn example(&self, example: &Example) -> String {
        let text = wording::excerpt(&example.text);
        match self.origin(example) {
            Some((file, Some(line))) => format!("{text} ({file}:{line})"),
            Some((file, None)) => file,
            None => text,
        }
    }
}

pub(super) fn show_rivals(rivals: &Rivals) {
    let title = Stream::Out.paint(UNSURE, "also fits");
    let differences = rivals.found.iter().take(MAX_RIVALS).map(|rival| rival.difference.clone());
    for difference in differences.chain(wording::more_rivals(rivals, MAX_RIVALS)) {
        Stream::Out.line(format_args!("// {title}: {}", visible(&difference)));
    }
    match &rivals.question {
        Some(question) => comment(&format!("question: is {} valid?", quoted(&question.text))),
        None => comment(&wording::no_question(rivals)),
    }
}

pub(super) fn budget(timeout: Duration) -> Budget {
    Budget::default().with_timeout(timeout)
}

fn comment(text: &str) {
    Stream::Out.line(format_args!("// {}", visible(text)));
}
