//! From a file to typed records.
//!
//! A *layout* is a metagrammar with fields and records, such as the bundled `Table`. Induction fits it to the file.
//! The texts of each field are then the examples of a job of their own, which gives the field its *format*.
//! Nothing here knows a delimiter, a month's name or an order of dates.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use sag_engine::Budget;
//! use sag_engine::read::{Input, Reader, Request};
//!
//! let input = Input::text("day;amount\n14.03.2024;-4,20\n15.03.2024;1.830,00\n");
//! let reader = Reader::new(&input, &Request::default(), &Budget::default())?;
//! assert!(reader.description().is_certain());
//!
//! let mut rows = Vec::new();
//! reader.read(&Budget::default(), |record| {
//!     rows.push(format!("{} {}", record.values[0], record.values[1]));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(rows, ["2024-03-14 -4.20", "2024-03-15 1830.00"]);
//! # Ok::<(), sag_engine::read::ReadError>(())
//! ```

mod assemble;
mod bookmarks;
mod candidate;
mod cells;
mod census;
mod chooser;
mod code;
mod constructors;
mod conversion;
mod converter;
mod cores;
mod description;
mod extract;
mod field;
mod fields;
mod format;
mod input;
mod layout;
mod left_recursion;
mod locate;
mod matcher;
mod memory;
mod pass;
mod reader;
mod recipe;
mod save;
mod score;
mod shaping;
mod shortcut;
mod tally;
#[cfg(test)]
mod tests;
mod threads;
mod totals;
mod value;
mod verdict;

use std::io;

pub use conversion::Record;
pub use description::{Aside, Description, Doubt, Field, Outlier, Precision, Reading, Uneven};
pub use fields::EarlyOutput;
pub use input::Input;
pub use locate::Position;
pub use memory::Memory;
pub use pass::{Block, Output};
pub use reader::{LAYOUTS, LINES, Reader, Summary};
pub use value::{Date, Time, Type, Value};

use crate::{DiskSources, Error, Metagrammar, SourceId, Sources};

/// Whether a metagrammar names fields, so that [`Request::grammar`] can be it.
pub fn has_fields(metagrammar: &Metagrammar) -> bool {
    shaping::has_fields(metagrammar.program())
}

/// How to read. Start from [`Request::default`] and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<'a> {
    /// A layout, a saved reader, or a format for each line. Without one, the bundled layout that fits is used.
    pub grammar: Option<&'a Metagrammar>,
    /// Whether each line is a record, whatever the grammar says.
    pub lines: bool,
    /// Whether all values stay text.
    pub as_text: bool,
    /// The name of a field, or `layout`, with the [`Reading::choice`] to use for it, or `text`.
    pub choices: Vec<(String, String)>,
    /// Where bundled layouts and the formats of fields come from.
    pub sources: &'a dyn Sources,
    /// What earlier readers have worked out.
    pub memory: Option<&'a Memory>,
}

impl Default for Request<'_> {
    fn default() -> Self {
        Request {
            grammar: None,
            lines: false,
            as_text: false,
            choices: Vec::new(),
            sources: &DiskSources,
            memory: None,
        }
    }
}

impl Request<'_> {
    /// The grammar's `choose` declarations, and then the request's own, which override them.
    fn all_choices(&self) -> impl DoubleEndedIterator<Item = &(String, String)> {
        self.grammar.map(Metagrammar::choices).unwrap_or_default().iter().chain(&self.choices)
    }

    fn choice(&self, subject: &str) -> Option<&str> {
        self.all_choices().rfind(|(name, _)| name == subject).map(|(_, choice)| choice.as_str())
    }

    fn load(&self, id: &SourceId) -> Result<Metagrammar, ReadError> {
        let source = self
            .sources
            .read(id)
            .map_err(|error| ReadError::Request(format!("cannot read {id}: {error}")))?;
        let metagrammar = Metagrammar::load(source, self.sources);
        match metagrammar.diagnostics().iter().find(|it| it.is_error()) {
            Some(error) => Err(ReadError::Request(format!("{id} has an error: {}", error.message))),
            None => Ok(metagrammar),
        }
    }
}

/// Why a file was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be opened or decoded.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// An [`Output`] failed.
    #[error(transparent)]
    Output(io::Error),
    /// It holds no text.
    #[error("it is a binary file, not text; export it as CSV or unpack it first")]
    Binary,
    /// It was not the same in two passes.
    #[error("it changed while it was being read")]
    Changed,
    /// No member of the layout's family accepts it.
    #[error("{0}")]
    NoLayout(String),
    /// It departs from a grammar that leaves no choice, such as a saved reader.
    #[error("line {}: {}", .0.line, .0.message)]
    Mismatch(Mismatch),
    /// Time ran out in an induction.
    #[error("{0}")]
    Undecided(String),
    /// The request names what does not exist, or a grammar that cannot be used.
    #[error("{0}")]
    Request(String),
    /// A limit was reached, or the budget ended.
    #[error(transparent)]
    Engine(#[from] Error),
}

/// Where a file departs from its grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The line, from 1.
    pub line: usize,
    /// What is there, and what should be.
    pub message: String,
    offset: usize,
}
