//! The syntax of `.sag` files.

pub use rowan::{TextRange, TextSize};
