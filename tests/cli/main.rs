//! End-to-end tests of the `sag` command, run through a shell as a user would.
#![cfg(unix)]

mod conformance;
mod convert;
mod docs;
mod explain;
mod export;
mod files;
mod induce;
mod interrupts;
mod library;
mod limits;
mod matching;
mod outliers;
mod read;
mod released;
mod safety;
mod shell;
mod terminal;
mod tools;
mod untuned;
