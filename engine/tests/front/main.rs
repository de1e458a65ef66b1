//! Loading metagrammars: diagnostics, the program, and name resolution.

mod documented;
mod fixture;
mod imports;
mod limits;
mod lints;
mod names;
mod navigation;
mod program;
mod properties;
mod syntax;
mod types;
