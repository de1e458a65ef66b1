//! A data file, or the data of a block, as records: what the editors' records view shows, as plain data.
//!
//! A [`Subject`] says what is read and how. It gives a [`Reading`], which is worth keeping: finding it looks
//! at every cell, but a page of it costs little.

mod page;
mod ranking;
mod remarks;
mod subject;
mod trial;

use std::sync::OnceLock;

use sag_engine::read::{Memory, ReadError, Reader, Request, Summary};
use sag_engine::{Budget, SourceId};

pub(crate) use self::page::Cell;
use self::page::Outlier;
pub(crate) use self::ranking::rank;
pub(crate) use self::remarks::{open_doubts, question, remarks, title};
pub(crate) use self::subject::{DataSource, Subject, sources_of};
pub(crate) use self::trial::FieldFinder;
use crate::text::grouped;
use crate::workspace::{Dependencies, Snapshot};

/// The grammars that fit one subject.
pub(crate) struct Reading {
    pub(crate) reader: Reader,
    pub(crate) grammar: SourceId,
    /// It takes a pass over all values, so it is left until someone looks at the last record.
    summary: OnceLock<Summary>,
    /// A view asks for these whenever it is refreshed, and the last may be far into the file.
    first_outliers: OnceLock<Vec<Outlier>>,
}

impl Reading {
    fn new(reader: Reader, grammar: SourceId) -> Reading {
        Reading { reader, grammar, summary: OnceLock::new(), first_outliers: OnceLock::new() }
    }
}

/// What came of a subject. It holds for as long as its dependencies do.
pub(crate) struct Attempt {
    pub(crate) result: Result<Reading, ReadError>,
    pub(crate) dependencies: Dependencies,
}

impl Subject {
    pub(crate) fn attempt(&self, snapshot: &Snapshot, memory: &Memory, budget: &Budget) -> Attempt {
        let (result, dependencies) = snapshot.recording(|sources| {
            let mut request = Request::default();
            (request.grammar, request.lines) = (self.grammar.as_deref(), self.by_line);
            (request.sources, request.memory) = (sources, Some(memory));
            request.choices.clone_from(&self.choices);
            Reader::new(&self.data.input(), &request, budget)
        });
        let reading = |reader: Reader| {
            let bundled = || SourceId::Bundled(reader.description().layout.clone());
            let grammar = self.grammar.as_ref().map_or_else(bundled, |it| it.root().id().clone());
            Reading::new(reader, grammar)
        };
        Attempt { result: result.map(reading), dependencies }
    }
}

/// Tells the user why the data called `name` was not read.
pub(crate) fn complaint(name: &str, error: &ReadError) -> String {
    match error {
        ReadError::Mismatch(it) => {
            format!("Line {} of {name} does not fit the grammar: {}", grouped(it.line), it.message)
        }
        ReadError::NoLayout(_) => format!("{name} does not fit the grammar: {error}"),
        ReadError::Undecided(_) => format!("Cannot decide how to read {name}: {error}"),
        _ => format!("Cannot read {name}: {error}"),
    }
}
