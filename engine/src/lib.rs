//! Checks Saggitarius metagrammars and induces grammars from examples.

mod analysis;
mod budget;
mod diagnostic;
mod error;
mod example;
mod front;
mod ground;
mod induce;
mod limits;
mod logic;
mod outcome;
mod parse;
mod solve;
mod term;

pub mod examples;
pub mod grammar;
pub mod model;

pub use analysis::{analyze, check_satisfiable};
pub use budget::{Budget, Stop};
pub use diagnostic::{Code, Finding, Hint, Severity};
pub use error::Error;
pub use example::{Example, Origin};
pub use front::{
    Diagnostic, DiskSources, Entry, ExamplesBlock, Expectation, Import, Metagrammar, NameKind, Occurrence,
    Source, SourceId, Sources, Span, Symbol, VariableKind,
};
pub use induce::Inducer;
pub use outcome::{Answer, Assignment, Inclusion, Options, Outcome, Stats, Strategy, Verdict};
pub use term::{CharClass, Term};
