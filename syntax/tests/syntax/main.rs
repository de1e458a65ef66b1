//! The tree and the formatter. Error messages are tested with the other diagnostics, in the engine.

mod format;
mod properties;
mod recovery;
mod tree;
