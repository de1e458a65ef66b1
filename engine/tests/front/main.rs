//! Loading metagrammars: diagnostics, the program, name resolution, and what each construct means.

mod additions;
mod blocks;
mod documented;
mod fixture;
mod habits;
mod imports;
mod limits;
mod lints;
mod names;
mod navigation;
mod properties;
mod syntax;
mod types;
