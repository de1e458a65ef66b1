//! Finds ground productions by nonterminal or label, and indices.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::copies::Scope;
use crate::logic::{Interval, Linear, Lit};

#[derive(Debug, Clone, Default)]
pub(super) struct Tables {
    pub(super) nonterminals: Vec<Family>,
    pub(super) labels: Vec<Family>,
    /// The root, and then each instance of each copy, after the one that it is in.
    pub(super) scopes: Vec<Scope>,
}

/// The instances of one nonterminal, or of one label.
#[derive(Debug, Clone, Default)]
pub(super) struct Family {
    pub(super) near: IndexMap<Vec<i64>, Member, FxBuildHasher>,
    pub(super) far: Vec<FarMember>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Member {
    pub(super) instance: usize,
    /// Without the far ones.
    pub(super) productions: Vec<usize>,
    /// For a label: one of these holds when it exists.
    pub(super) exists: Vec<Lit>,
}

/// Indices at which far productions may add to a count or make a label true.
#[derive(Debug, Clone)]
pub(super) struct FarMember {
    pub(super) instance: usize,
    pub(super) indices: Vec<Interval>,
}

pub(super) fn constants(indices: &[Linear]) -> Option<Vec<i64>> {
    indices.iter().map(Linear::as_constant).collect()
}

impl Family {
    pub(super) fn add_far(&mut self, instance: usize, indices: &[Linear]) {
        self.far.push(FarMember { instance, indices: indices.iter().map(Linear::interval).collect() });
    }

    /// The near members that `indices` may name.
    pub(super) fn near_matches(&self, indices: &[Linear]) -> Vec<(&Vec<i64>, &Member)> {
        if let Some(key) = constants(indices) {
            return self.near.get_key_value(&key).into_iter().collect();
        }
        let intervals: Vec<Interval> = indices.iter().map(Linear::interval).collect();
        let within =
            |key: &[i64]| intervals.iter().zip(key).all(|(interval, &value)| interval.contains(value));
        self.near.iter().filter(|(key, _)| within(key)).collect()
    }

    /// The far members that `indices` may name.
    pub(super) fn far_matches<'a>(&'a self, indices: &'a [Linear]) -> impl Iterator<Item = &'a FarMember> {
        self.far.iter().filter(move |far| {
            far.indices.iter().zip(indices).all(|(own, index)| own.overlaps(index.interval()))
        })
    }
}
