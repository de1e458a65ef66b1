//! Why the engine gave no verdict.

use crate::Stop;
use crate::model::Site;

/// A failure of the engine, as opposed to a negative verdict.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The work is larger than a documented limit.
    #[error("{message}")]
    Limit {
        /// Which limit, and by what.
        message: String,
        /// The declaration at fault, if one is.
        site: Option<Site>,
    },
    /// The metagrammar is a library.
    #[error("there is no start symbol: add a rule `S` or a `start` declaration")]
    NoStart,
    /// A single grammar is needed, but the metagrammar still has a choice to make.
    #[error("this is a metagrammar with choices left: induce a grammar from it first")]
    HasChoices(Site),
    /// A declaration of the name at this site was left out for an error.
    #[error("the metagrammar has errors")]
    HasErrors(Site),
    /// A fault in the engine.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    /// The place in the metagrammar that the error is about.
    pub fn site(&self) -> Option<Site> {
        match self {
            Error::Limit { site, .. } => *site,
            Error::HasChoices(site) | Error::HasErrors(site) => Some(*site),
            _ => None,
        }
    }
}
