//! What is known about a block's verdict beyond the verdict itself, as plain data.

use std::path::Path;
use std::sync::Arc;

use sag_engine::Span;
use sag_engine::explain::{NearMiss, NextBound, Rarity, Reason, Rivals, Support};
use sag_engine::read::Position;

use super::Encoding;
use crate::line_breaks::last_line;

/// Each part comes some time after the verdict.
#[derive(Clone, Default)]
pub(crate) struct Explanation {
    /// The examples to mark.
    pub(crate) faults: Vec<Fault>,
    /// What a little more tolerance would give the first job that has no grammar, while that is not stale.
    pub(crate) near_miss: Option<Arc<NearMiss>>,
    /// Why the selected job's answer keeps or leaves out each production.
    pub(crate) reasons: Arc<[Reason]>,
    /// How many examples need each that it keeps.
    pub(crate) support: Arc<[Support]>,
    pub(crate) rarities: Arc<[Rarity]>,
    /// The selected job's rivals, and its better grammar at a higher bound, while its answer is not stale.
    pub(crate) rivals: Option<Arc<Rivals>>,
    pub(crate) next_bound: Option<Arc<NextBound>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// It leaves a job without a grammar, alone or with others.
    Conflict,
    /// The answer gets it wrong, as the block allows.
    Outlier,
    /// It is one of very few that need some part of the answer.
    Rarity,
}

/// An example that deserves a look.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    pub(crate) place: Place,
    pub(crate) message: String,
    /// Whether it is the likeliest member of its conflict to be wrong.
    pub(crate) blamed: bool,
    /// The other members, and the block.
    pub(crate) related: Vec<(Place, String)>,
}

#[derive(Clone)]
pub(crate) enum Place {
    Source(Span),
    /// In an example file, whose text the server does not keep.
    Data(Arc<Path>, [Point; 2]),
}

/// A line and column, from zero, for a client of any encoding.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub(crate) line: u32,
    columns: [u32; 3],
}

impl From<Position> for Point {
    fn from(it: Position) -> Point {
        let columns = [it.byte_column, it.column, it.char_column].map(|column| column as u32);
        Point { columns, ..Point::line_start(it.line) }
    }
}

impl Point {
    /// The point at `offset` in a text that starts on `first_line`.
    pub(crate) fn new(text: &str, offset: usize, first_line: usize) -> Point {
        // An editor has no place between the two halves of a CRLF.
        let before = &text[..offset];
        let before = before.strip_suffix('\r').filter(|_| text[offset..].starts_with('\n')).unwrap_or(before);
        let (breaks, line) = last_line(before);
        let columns = [line.len(), line.encode_utf16().count(), line.chars().count()];
        Point { line: (first_line + breaks) as u32, columns: columns.map(|column| column as u32) }
    }

    /// The start of a line that counts from 1.
    pub(crate) fn line_start(line: usize) -> Point {
        Point::new("", 0, line.saturating_sub(1))
    }

    pub(crate) fn column(self, encoding: Encoding) -> u32 {
        match encoding {
            Encoding::Utf8 => self.columns[0],
            Encoding::Utf16 => self.columns[1],
            Encoding::Utf32 => self.columns[2],
        }
    }
}
