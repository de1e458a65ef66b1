//! Writes a grammar as a `.sag` file.
