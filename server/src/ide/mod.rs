//! Editor features: plain functions from a [`Snapshot`](crate::workspace::Snapshot) to plain data.

pub(crate) mod actions;
pub(crate) mod calls;
pub(crate) mod catalogue;
pub(crate) mod choice;
pub(crate) mod completion;
pub(crate) mod definition;
pub(crate) mod edit;
#[cfg(test)]
pub(crate) mod fixture;
pub(crate) mod folding;
pub(crate) mod formatting;
mod fuzzy;
pub(crate) mod highlight;
pub(crate) mod hover;
mod imports;
mod keywords;
mod layout;
pub(crate) mod lenses;
pub(crate) mod links;
pub(crate) mod marks;
pub(crate) mod markup;
pub(crate) mod preview;
pub(crate) mod references;
pub(crate) mod remedy;
pub(crate) mod rename;
pub(crate) mod rivals;
mod roles;
pub(crate) mod scaffold;
pub(crate) mod selection;
pub(crate) mod summary;
mod support;
pub(crate) mod symbols;
mod tree;
pub(crate) mod trial;
mod tuples;
