//! Loading metagrammars: diagnostics, the program, and name resolution.

mod blocks;
mod documented;
mod fixture;
mod imports;
mod limits;
mod lints;
mod names;
mod navigation;
mod properties;
mod syntax;
mod types;
