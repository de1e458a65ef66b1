//! Editor features: plain functions from a [`Snapshot`](crate::workspace::Snapshot) to plain data.

#[cfg(test)]
pub(crate) mod fixture;
pub(crate) mod highlight;
pub(crate) mod lenses;
pub(crate) mod marks;
pub(crate) mod preview;
pub(crate) mod scaffold;
pub(crate) mod text;
pub(crate) mod trial;
