//! The first stage: the grammar that cuts a file into records and fields.
//!
//! Induction sees the head of a large file. The answer then runs over all of it, and each stretch that it fails
//! on joins the example for the next round.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::assemble::Part;
use super::candidate::{Candidate, choices, chosen};
use super::census::{Census, Seen, Texts, count};
use super::chooser::{Choice, Chooser, Family, Sample};
use super::extract::Extractor;
use super::input::{Input, looks_binary};
use super::shaping::has_records;
use super::tally::allowance;
use super::{Doubt, Mismatch, ReadError, Reading};
use crate::files::{Form, with_line_feeds};
use crate::grammar::quoted;
use crate::{Answer, Budget, Example, Metagrammar, Tolerance};

/// The reason for setting aside a line that a grammar for single lines fails on.
pub(super) const UNMATCHED: &str = "unmatched";

/// What `--choose` calls the layout.
pub(super) const LAYOUT: &str = "layout";

/// How much of a file induction sees at first, and how much after a place where its answer fails.
const HEAD_BYTES: usize = 256 << 10;
const STRETCH_BYTES: usize = 16 << 10;
/// A line longer than this is cut off in an example.
const LONGEST_STRETCH: usize = 64 << 20;

const MAX_ROUNDS: usize = 12;
const MAX_RIVALS: usize = 4;

/// The different lines that a grammar for single lines is induced from, at first and in each round.
const LINES_PER_ROUND: usize = 1000;

pub(super) struct Layout {
    pub(super) candidate: Candidate,
    /// The file, as the grammar takes it.
    pub(super) input: Input,
    pub(super) form: Form,
    pub(super) census: Census,
    pub(super) doubt: Option<Doubt>,
    /// Whether time ran out in the search for other layouts.
    pub(super) is_cut_short: bool,
}

struct LayoutSearch<'a> {
    chooser: Chooser,
    by_line: bool,
    has_records: bool,
    choice: Option<&'a str>,
    budget: &'a Budget,
    /// The text that induction sees. For single lines, `lines` has them with their counts.
    sample: String,
    lines: Texts,
    is_cut_short: bool,
}

/// The layout of a file, or why this metagrammar has none for it.
///
/// `examine` takes the census of a layout. After an error that holds what came before.
pub(super) fn find(
    metagrammar: &Metagrammar,
    family: Arc<Family>,
    by_line: bool,
    choice: Option<&str>,
    input: &Input,
    budget: &Budget,
    examine: &mut dyn FnMut(&mut Layout) -> Result<(), ReadError>,
) -> Result<Result<Layout, String>, ReadError> {
    let form = metagrammar.takes().filter(|&form| form == Form::RawFile && !by_line).unwrap_or(Form::File);
    let input = input.taken_as(form);
    let (sample, mut is_ended) = input.stretch(0..HEAD_BYTES, LONGEST_STRETCH)?;
    if looks_binary(&sample[..sample.floor_char_boundary(STRETCH_BYTES)]) {
        return Err(ReadError::Binary);
    }
    let mut search = LayoutSearch {
        chooser: Chooser::new(family),
        has_records: has_records(metagrammar.program()),
        by_line,
        choice,
        budget,
        sample,
        lines: Texts::default(),
        is_cut_short: false,
    };
    for line in search.sample.split('\n').filter(|line| by_line && !line.trim().is_empty()) {
        count(&mut search.lines, line, Seen { count: 1, line: 0 }, LINES_PER_ROUND);
    }
    let mut failure: Option<Mismatch> = None;
    for _ in 0..MAX_ROUNDS {
        if !is_ended && !by_line {
            search.end_on_a_record()?;
        }
        let (candidate, doubt) = match (search.best()?, failure.take()) {
            (Ok(best), _) => best,
            (Err(_), Some(mismatch)) => return Err(ReadError::Mismatch(mismatch)),
            (Err(reason), None) => return Ok(Err(reason)),
        };
        let (census, is_cut_short) = (Census::new(candidate.has_types()), search.is_cut_short);
        let mut layout = Layout { candidate, input: input.clone(), form, census, doubt, is_cut_short };
        match examine(&mut layout) {
            Err(ReadError::Mismatch(mismatch)) if !search.chooser.is_fixed() => {
                // The rest of the sample comes from earlier in the file, and ends where a record does.
                let from = layout.census.last_start;
                let (stretch, is_last) =
                    input.stretch(from..mismatch.offset + STRETCH_BYTES, LONGEST_STRETCH)?;
                search.append(&layout.candidate, &stretch)?;
                (is_ended, failure) = (is_last, Some(mismatch));
            }
            Err(error) => return Err(error),
            Ok(()) if search.add_unmatched(&layout.census) => {}
            Ok(()) => return refuse_unmatched(&layout.census).map(|()| Ok(layout)),
        }
    }
    Err(failure.map_or_else(
        || ReadError::Undecided("its lines keep changing their format".to_owned()),
        ReadError::Mismatch,
    ))
}

fn refuse_unmatched(census: &Census) -> Result<(), ReadError> {
    let unmatched = census.set_aside.iter().find(|aside| aside.reason == UNMATCHED);
    match unmatched.filter(|it| it.count > allowance(it.count + census.records)) {
        None => Ok(()),
        Some(aside) => {
            let message = format!(
                "{} of {} lines do not fit, such as {}",
                aside.count,
                aside.count + census.records,
                quoted(&aside.text)
            );
            Err(ReadError::Mismatch(Mismatch { line: aside.lines[0].0, offset: 0, message }))
        }
    }
}

impl LayoutSearch<'_> {
    fn examples(&self) -> Sample {
        if !self.by_line {
            let examples = vec![Example::positive(&self.sample)];
            return Sample { examples, counts: vec![1], tolerance: Tolerance::NONE };
        }
        let (examples, counts): (_, Vec<_>) =
            self.lines.iter().map(|(line, seen)| (Example::positive(line), seen.count)).unzip();
        let tolerance = Tolerance::Count(allowance(counts.iter().sum()));
        Sample { examples, counts, tolerance }
    }

    fn candidate(&self, answer: &Answer) -> Candidate {
        let grammar = match answer.grammar.clone() {
            grammar if self.by_line => grammar.for_each_line(),
            grammar if self.has_records => grammar,
            grammar => grammar.into_one_record(),
        };
        Candidate::new(answer, grammar)
    }

    fn answer(&mut self) -> Result<Result<Arc<Choice>, String>, ReadError> {
        self.chooser.choose(self.examples(), self.budget)
    }

    /// The answer or the chosen rival, and the rivals that read the sample otherwise.
    fn best(&mut self) -> Result<Result<(Candidate, Option<Doubt>), String>, ReadError> {
        let choice = match self.answer()? {
            Ok(choice) => choice,
            Err(reason) => return Ok(Err(reason)),
        };
        let (rivals, are_all) = self.chooser.rivals(&choice, MAX_RIVALS, self.budget)?;
        self.is_cut_short = !are_all && rivals.len() < MAX_RIVALS;
        let mut candidates = vec![self.candidate(&choice.answer)];
        let mut readings = if rivals.is_empty() { Vec::new() } else { vec![self.parts(&candidates[0])?] };
        for rival in &rivals {
            let candidate = self.candidate(rival);
            let parts = self.parts(&candidate)?;
            if !readings.contains(&parts) {
                readings.push(parts);
                candidates.push(candidate);
            }
        }
        let listed: Vec<&Candidate> = candidates.iter().collect();
        let (used, doubt) = match self.choice {
            Some(choice) => (chosen("the layout", choice, &listed)?, None),
            None => (0, self.doubt(&readings, choices(&listed))),
        };
        Ok(Ok((candidates.swap_remove(used), doubt)))
    }

    /// Each record and heading of the sample, with its line.
    fn parts(&self, candidate: &Candidate) -> Result<Vec<(usize, String)>, ReadError> {
        let mut parts = Vec::new();
        Extractor::new(&candidate.grammar)?.run(
            &Input::text(&self.sample),
            self.budget,
            &mut |part, place| {
                if let Part::Record(row) | Part::Heading(row) = part {
                    let what = if matches!(part, Part::Record(_)) { "the record" } else { "the names" };
                    let cells: Vec<String> = row.cells.iter().map(|cell| quoted(row.text(cell))).collect();
                    parts.push((place.line, format!("{what} {}", cells.join(", "))));
                }
                Ok(ControlFlow::Continue(()))
            },
        )?;
        Ok(parts)
    }

    fn doubt(&self, readings: &[Vec<(usize, String)>], choices: Vec<String>) -> Option<Doubt> {
        let [used, other, ..] = readings else { return None };
        let place = used.iter().zip(other).take_while(|(one, other)| one == other).count();
        let line = used.get(place).into_iter().chain(other.get(place)).map(|&(line, _)| line).min()?;
        let reading = |(parts, choice): (&Vec<(usize, String)>, String)| {
            let part = parts.iter().find(|&&(own, _)| own == line);
            Reading { choice, result: part.map_or_else(|| "no record".to_owned(), |(_, part)| part.clone()) }
        };
        let text = with_line_feeds(&self.sample).split('\n').nth(line - 1).unwrap_or_default().to_owned();
        Some(Doubt { line, text, readings: readings.iter().zip(choices).map(reading).collect() })
    }

    /// Where the last two records of the sample begin.
    fn last_starts(&self, candidate: &Candidate) -> Result<[Option<usize>; 2], ReadError> {
        let mut starts = [None; 2];
        Extractor::new(&candidate.grammar)?.run(
            &Input::text(&self.sample),
            self.budget,
            &mut |part, place| {
                if matches!(part, Part::Record(_)) {
                    starts = [starts[1], Some(place.span.start)];
                }
                Ok(ControlFlow::Continue(()))
            },
        )?;
        Ok(starts)
    }

    /// Drops the sample's last record, which may have been cut in two and would pass for a flaw of the file.
    fn end_on_a_record(&mut self) -> Result<(), ReadError> {
        if self.chooser.is_fixed() {
            return Ok(());
        }
        let Ok(choice) = self.answer()? else { return Ok(()) };
        if let [Some(_), Some(last)] = self.last_starts(&self.candidate(&choice.answer))? {
            self.sample.truncate(self.sample[..last].trim_end_matches(['\n', '\r']).len());
        }
        Ok(())
    }

    /// Puts a stretch that starts with a record in the place of the sample's last record.
    fn append(&mut self, candidate: &Candidate, stretch: &str) -> Result<(), ReadError> {
        let [_, last] = self.last_starts(candidate)?;
        self.sample.truncate(last.unwrap_or(0));
        self.sample.push_str(stretch);
        Ok(())
    }

    /// Adds the lines that the answer failed on, and says whether any is new. The others stand for the rest
    /// of the file.
    fn add_unmatched(&mut self, census: &Census) -> bool {
        if self.chooser.is_fixed() || census.unmatched.keys().all(|line| self.lines.contains_key(line)) {
            return false;
        }
        self.lines.retain(|line, _| !census.unmatched.contains_key(line));
        let share = census.records.div_ceil(self.lines.len().max(1));
        self.lines.values_mut().for_each(|seen| seen.count = share);
        self.lines.extend(census.unmatched.clone());
        true
    }
}
