//! A text that the induced grammar must accept or reject.

use std::path::Path;
use std::sync::Arc;

/// One example.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Example {
    /// The text.
    pub text: Arc<str>,
    /// Whether the grammar must accept it, or else reject it.
    pub positive: bool,
    /// Where it came from.
    pub origin: Origin,
}

/// Where an example came from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// It was given directly.
    Given,
    /// A string in an `examples` block: the entry's position in the block, and the string's in the entry.
    Block(usize, usize),
    /// A whole file.
    File(Arc<Path>),
    /// A line of a file, counted from 1.
    Line(Arc<Path>, usize),
}

impl Example {
    /// A text that the grammar must accept.
    pub fn positive(text: &str) -> Example {
        Example { text: text.into(), positive: true, origin: Origin::Given }
    }

    /// A text that the grammar must reject.
    pub fn negative(text: &str) -> Example {
        Example { text: text.into(), positive: false, origin: Origin::Given }
    }
}
