//! Semiring parsing: from a text to the formula that says which grammars derive it.
//!
//! The parser keeps all parses at once in a graph of shared stacks. Nothing in that graph names a
//! position in the text, so a situation that recurs is the same value, and each step is worked out once
//! and then looked up, as in a lazy DFA. A plain recogniser is the case where every weight is true.

mod alphabet;
mod automaton;
mod closure;
mod network;
mod provenance;
mod semiring;
mod stacks;
mod step;
mod worlds;

pub(crate) use alphabet::indistinguishable;
pub(crate) use automaton::{Automaton, Progress};
pub(crate) use network::{Alternatives, Network, productive};
pub(crate) use provenance::{Parser, Provenance, Reading};
