//! Checks Saggitarius metagrammars and induces grammars from examples.
//!
//! [`Metagrammar::load`] reads a file and its imports into a [`model::Program`]. [`analyze`] finds what is
//! contradictory or idle in it, and an [`Inducer`] picks the best grammar for some examples. The
//! [`grammar`] module matches, samples and exports that grammar, and [`examples`] reads examples from files.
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
pub use outcome::*;
#[doc(hidden)]
pub use role::{CONSTRUCTORS, Signature};
pub use term::{CharClass, Term};
pub use tolerance::Tolerance;
