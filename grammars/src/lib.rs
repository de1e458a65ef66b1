//! The metagrammars bundled with `sag`.
