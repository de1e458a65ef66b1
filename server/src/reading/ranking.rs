//! The bundled grammars that fit the start of a data file, the most telling first.
//!
//! The layout that `sag read` takes comes first, then any other that gives typed records. The grammars that
//! only describe the file follow, by how much they insist on: an answer that rejects most small changes to
//! the file says more of it than one that takes anything. Layouts that leave all as text come last.

use std::cmp::Reverse;
use std::io;
use std::path::Path;
use std::time::Duration;

use sag_engine::examples::{Form, TextStream};
use sag_engine::grammar::{Grammar, Recognizer};
use sag_engine::read::{Description, Input, Memory, Reader, Request, Type, has_fields};
use sag_engine::{Budget, Example, Inducer, Metagrammar, Options, SourceId, Task, Tolerance, Verdict};

use crate::ide::scaffold::form_of;
use crate::text::{counted, visible};
use crate::workspace::Snapshot;

const HEAD_BYTES: usize = 64 << 10;
const MAX_LINES: usize = 100;
/// A grammar that needs longer for so little is not the one for this file.
const PATIENCE: Duration = Duration::from_secs(3);
/// How many changed texts an answer is tried on.
const PROBES: usize = 24;

pub(crate) struct Fit {
    pub(crate) grammar: SourceId,
    pub(crate) description: String,
    pub(crate) answer: String,
    standing: Standing,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Best,
    TypedRecords,
    /// With the number of probes that it rejects.
    Describes(Reverse<usize>),
    TextRecords,
}

impl Fit {
    pub(crate) fn gives_records(&self) -> bool {
        !matches!(self.standing, Standing::Describes(_))
    }
}

/// Gives those found so far if the budget ends.
pub(crate) fn rank(
    snapshot: &Snapshot,
    path: &Path,
    memory: &Memory,
    budget: &Budget,
) -> io::Result<Vec<Fit>> {
    let head = head(path)?;
    let read = |grammar| {
        let mut request = Request::default();
        (request.grammar, request.memory) = (grammar, Some(memory));
        Some(Reader::new(&Input::text(&head), &request, budget).ok()?.description().clone())
    };
    // What no layout takes is binary.
    let Some(best) = read(None).filter(|_| !head.trim().is_empty()) else { return Ok(Vec::new()) };

    let offered = sag_grammars::all().map(|(name, text)| (name, sag_grammars::description(text)));
    let offered = offered.filter(|(_, description)| !sag_grammars::is_building_block(description));
    let loaded = offered.filter_map(|(name, description)| {
        Some((name, description, snapshot.metagrammar(&SourceId::Bundled(name.to_owned()))?))
    });
    let loaded: Vec<_> = loaded.collect();
    let mut fits = Vec::new();
    for (name, description, metagrammar) in loaded.iter().take_while(|_| budget.check().is_ok()) {
        let found = match () {
            () if *name == best.layout => Some((Standing::Best, of_records(&best).1)),
            () if has_fields(metagrammar) => read(Some(metagrammar)).as_ref().map(of_records),
            () => describe(metagrammar, &head, &budget.with_timeout(PATIENCE)),
        };
        fits.extend(found.map(|(standing, answer)| Fit {
            grammar: metagrammar.root().id().clone(),
            description: (*description).to_owned(),
            answer: visible(&answer),
            standing,
        }));
    }
    fits.sort_by_key(|fit| fit.standing);
    Ok(fits)
}

/// The first whole lines of a file.
fn head(path: &Path) -> io::Result<String> {
    let mut head = String::new();
    TextStream::open(path, Form::File)?.read(|piece| {
        head.push_str(piece);
        head.len() <= HEAD_BYTES
    })?;
    if head.len() > HEAD_BYTES {
        head.truncate(head.floor_char_boundary(HEAD_BYTES));
        head.truncate(head.rfind('\n').unwrap_or(head.len()));
    }
    Ok(head)
}

fn of_records(description: &Description) -> (Standing, String) {
    let is_typed = description.fields.iter().any(|field| field.kind != Type::Text);
    (if is_typed { Standing::TypedRecords } else { Standing::TextRecords }, description.emits.join(", "))
}

/// Nothing if there is no answer, or one that takes any text at all.
fn describe(metagrammar: &Metagrammar, head: &str, budget: &Budget) -> Option<(Standing, String)> {
    let texts: Vec<&str> = match form_of(metagrammar) {
        Form::Lines => head.lines().filter(|line| !line.is_empty()).take(MAX_LINES).collect(),
        _ => vec![head],
    };
    let examples: Vec<Example> = texts.iter().map(|text| Example::positive(text)).collect();
    // Enough for a heading or a stray line.
    let tolerance = Tolerance::Count(if texts.len() < 10 { 0 } else { texts.len().div_ceil(50) });
    let mut inducer = Inducer::new(metagrammar.program().clone(), Options::default());
    let outcome = inducer.run(Task::new(&examples).tolerating(tolerance), budget).ok()?;
    let Verdict::Found(answer) = outcome.verdict else { return None };

    let is_shown = |emit: &&String| !emit.contains("convention: ");
    let mut said: Vec<String> = answer.emits.iter().filter(is_shown).cloned().collect();
    said.extend((answer.outlier_count() > 0).then(|| counted(answer.outlier_count(), "outlier")));
    let rejected = rejected_probes(&answer.grammar, &texts, budget);
    (answer.optimal && rejected > 0).then(|| (Standing::Describes(Reverse(rejected)), said.join(", ")))
}

/// Each probe is an example with a stray mark, or with a few characters left out, at a place of its own.
fn rejected_probes(grammar: &Grammar, texts: &[&str], budget: &Budget) -> usize {
    let mut recognizer = Recognizer::new(grammar);
    let is_rejected = |&number: &usize| {
        let text = texts[number % texts.len()];
        let at = text.floor_char_boundary(text.len() * number / PROBES);
        let probe = match [",", ";", "\"", "x ", "", ""][number % 6] {
            "" => [&text[..at], &text[text.ceil_char_boundary(at + 8)..]].concat(),
            mark => [&text[..at], mark, &text[at..]].concat(),
        };
        recognizer.recognize(&probe, budget).is_ok_and(|rejection| rejection.is_some())
    };
    (0..PROBES).filter(is_rejected).count()
}
