//! Tries texts and files against a grammar.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use sag_engine::examples::{ExampleSet, Form};
use sag_engine::grammar::{Grammar, Node, Recognizer, Rejection, Simplified};
use sag_engine::{Budget, Error, Origin};

use crate::reading::FieldFinder;
use crate::workspace::Point;

/// The user is typing the text, and a request holds a thread while it runs.
const TEXT_TIMEOUT: Duration = Duration::from_secs(5);
/// More lines than this are a file, and no one reads so many trees.
const MAX_LINES: usize = 50;
const MAX_MISFITS: usize = 1000;

pub(crate) enum Trial {
    /// The parse tree in preorder, over the rules of [`Trials::shown`].
    Accepted(Vec<Node>),
    Rejected(Rejection),
}

/// Tries several texts within one time limit.
pub(crate) struct Trials {
    pub(crate) shown: Simplified,
    recognizer: Recognizer,
    finder: Option<FieldFinder>,
    budget: Budget,
}

impl Trials {
    pub(crate) fn new(grammar: &Grammar, has_fields: bool) -> Trials {
        let budget = Budget::default().with_timeout(TEXT_TIMEOUT);
        let finder = has_fields.then(|| FieldFinder::new(grammar)).flatten();
        Trials { shown: grammar.simplified(), recognizer: Recognizer::new(grammar), finder, budget }
    }

    /// The name and bytes of each field of a text that is accepted.
    pub(crate) fn fields(&self, text: &str) -> Vec<(String, Range<usize>)> {
        self.finder.as_ref().and_then(|finder| finder.fields(text, &self.budget)).unwrap_or_default()
    }

    pub(crate) fn text(&mut self, text: &str) -> Result<Trial, Error> {
        if let Some(rejection) = self.recognizer.recognize(text, &self.budget)? {
            return Ok(Trial::Rejected(rejection));
        }
        let tree = self.shown.parse(text, &self.budget)?;
        tree.map(Trial::Accepted)
            .ok_or_else(|| Error::Internal("an accepted text has no parse tree".to_owned()))
    }
}

/// The first lines of a text that are not empty, each with its number from 1. None if it is a single line.
pub(crate) fn separate_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines()).filter(move |(_, line)| !line.is_empty() && *line != text);
    lines.take(MAX_LINES)
}

/// How the examples in a file fare.
#[derive(Default)]
pub(crate) struct FileCheck {
    pub(crate) total: usize,
    pub(crate) rejected: usize,
    /// The first of those that are rejected, each with the character at fault.
    pub(crate) misfits: Vec<([Point; 2], Rejection)>,
}

pub(crate) fn check_file(
    grammar: &Grammar,
    path: &Path,
    form: Form,
    timeout: Duration,
) -> Result<FileCheck, String> {
    let mut set = ExampleSet::default();
    set.add_file(path, form, true).map_err(|error| format!("Cannot read {}: {error}", path.display()))?;
    if set.examples().is_empty() {
        return Err(format!("{} has no line to check.", path.display()));
    }
    let (mut recognizer, budget) = (Recognizer::new(grammar), Budget::default().with_timeout(timeout));
    let mut check = FileCheck { total: set.examples().len(), ..FileCheck::default() };
    for example in set.examples() {
        let verdict = recognizer.recognize(&example.text, &budget).map_err(|error| error.to_string())?;
        let Some(rejection) = verdict else { continue };
        check.rejected += 1;
        if check.misfits.len() < MAX_MISFITS {
            let first_line = if let Origin::Line(_, line) = example.origin { line - 1 } else { 0 };
            let ends = [rejection.offset, rejection.offset + rejection.found.map_or(0, char::len_utf8)];
            check.misfits.push((ends.map(|end| Point::new(&example.text, end, first_line)), rejection));
        }
    }
    Ok(check)
}
