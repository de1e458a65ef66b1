//! End-to-end tests of the `sag` command, run through a shell as a user would.
#![cfg(unix)]

mod conformance;
mod docs;
mod explain;
mod export;
mod files;
mod induce;
mod library;
mod limits;
mod matching;
mod safety;
mod shell;
mod tools;
