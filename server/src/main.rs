//! The `sag` command.

fn main() {}
