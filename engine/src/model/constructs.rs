//! The terms that a plain grammar has no form for.
//!
//! In a production each stands as a reference to a synthetic nonterminal, whose indices are the variables that
//! it takes from around it. Grounding puts plain terms in its place.

use super::{Comprehension, IntExpr, NonterminalId, Reference};
use crate::role::Role;
use crate::{CharClass, Term};

pub(crate) type Terms = Vec<Term<Reference<NonterminalId>>>;

/// In all but [`Construct::Marked`], a reference to a missing instance matches nothing, and leaves its
/// production available.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Construct {
    /// A class that also lists the characters with these codes. `char(…)` alone is one.
    Class(CharClass, Vec<IntExpr>),
    /// `term^[fewest, most]`. `maybe(…)` is `^[0, 1]`.
    Counted { terms: Terms, fewest: IntExpr, most: IntExpr },
    /// `(terms for … joined by joiner)`
    Each { terms: Terms, clause: Comprehension, joiner: Terms },
    /// Terms that play a part in reading.
    Marked(Role<IntExpr>, Terms),
}
