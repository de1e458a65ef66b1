//! Propositional formulas with linear inequalities: the language that grounding and parsing speak to the solver.

mod evaluate;
mod formula;
mod integer;
mod memo;
mod pivots;
mod propagate;
mod rewrite;
mod subsets;

pub(crate) use evaluate::{Model, Values};
pub(crate) use formula::{Formula, Inequality, Lit, Node};
pub(crate) use integer::{Interval, Linear};
pub(crate) use pivots::Pivots;
pub(crate) use propagate::{Propagator, Use};
pub(crate) use rewrite::Mapping;
