//! `field` declarations, which say how the texts of a field are read in turn.

use super::SourceId;
use crate::model::{NonterminalId, Reference};

/// `field name{index} : Format`
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct FieldFormat {
    pub(crate) field: String,
    /// The first indices of the fields that it is for.
    pub(crate) indices: Vec<i64>,
    pub(crate) source: FormatSource,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum FormatSource {
    /// A rule of the same metagrammar, taken as its start symbol.
    Rule(Reference<NonterminalId>),
    /// Another metagrammar, which only a reader loads.
    File(SourceId),
}
