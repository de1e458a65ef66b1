//! Checks Saggitarius metagrammars and induces grammars from examples.
//!
//! ```
//! use sag_engine::{Induction, InductionError};
//!
//! let mut dates = Induction::bundled("Date").positive(["12/31/72", "01/02/03"]).run()?;
//! assert_eq!(dates.emits()[0], "%m/%d/%y");
//! assert!(dates.matches("07/04/76")?);
//! assert!(!dates.matches("31/12/72")?);
//!
//! let nonsense = Induction::bundled("Date").positive(["13/13/2024"]).run();
//! assert!(matches!(nonsense, Err(InductionError::NoGrammar(_))));
//! # Ok::<(), InductionError>(())
//! ```
//!
//! # Step by step
//!
//! [`Induction`] is made of parts that can be used alone. [`Metagrammar::load`] reads a file and its imports
//! into a [`model::Program`]. [`analyze`] finds what is contradictory or idle in it, and an [`Inducer`] picks the
//! best grammar for some examples. The [`grammar`] module matches, simplifies, samples and exports that grammar,
//! and [`examples`] reads examples from files.
//!
//! ```
//! use sag_engine::{Budget, DiskSources, Example, Inducer, Metagrammar, Options, Source, SourceId, Verdict};
//!
//! let text = r#"
//!     S -> ["0"-"9"]+ Mark ["0"-"9"]+.
//!     Mark -> ? "." as Point ? "," as Comma.
//!     emit "decimal comma" if Comma.
//! "#;
//! let metagrammar = Metagrammar::load(Source::new(SourceId::Untitled("price".into()), text), &DiskSources);
//! assert!(!metagrammar.has_errors());
//!
//! let mut inducer = Inducer::new(metagrammar.program().clone(), Options::default());
//! let outcome = inducer.induce(&[Example::positive("3,50")], &Budget::default())?;
//! let Verdict::Found(answer) = outcome.verdict else { panic!("no grammar") };
//! assert_eq!(answer.emits, ["decimal comma"]);
//! # Ok::<(), sag_engine::Error>(())
//! ```
//!
//! Whatever can take long is given a [`Budget`], through which another thread can cancel it.

mod analysis;
mod budget;
mod diagnostic;
mod door;
mod error;
mod example;
mod files;
mod front;
mod ground;
mod induce;
mod limits;
mod logic;
mod outcome;
mod parse;
mod role;
mod solve;
mod term;
#[cfg(test)]
mod tests;
mod tolerance;

pub mod examples;
pub mod explain;
pub mod grammar;
pub mod model;
pub mod read;

pub use analysis::{analyze, check_satisfiable};
pub use budget::{Budget, Stop};
pub use diagnostic::{Code, Finding, Severity};
pub use door::{Induced, Induction, InductionError};
pub use error::Error;
pub use example::{Example, Origin};
pub use front::{
    Diagnostic, DiskSources, Entry, ExamplesBlock, Expectation, Metagrammar, Source, SourceId, Sources, Span,
};
pub use induce::Inducer;
pub use outcome::*;
#[doc(hidden)]
pub use role::{CONSTRUCTORS, Signature};
pub use term::{CharClass, Term};
pub use tolerance::Tolerance;

// What only an editor needs. It stays public, but would crowd the reference.
#[doc(hidden)]
pub use {
    diagnostic::Hint,
    front::{Import, NameKind, Occurrence, Symbol, VariableKind},
};
