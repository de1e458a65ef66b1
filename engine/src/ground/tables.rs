//! Finds ground productions by nonterminal or label, and indices.

use std::ops::RangeInclusive;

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
    pub(super) near: Near<Member>,
    pub(super) far: Vec<FarMember>,
}

/// What there is at constant indices, in the order in which it was added.
#[derive(Debug, Clone)]
pub(super) struct Near<T> {
    members: IndexMap<Vec<i64>, T, FxBuildHasher>,
    /// The lowest and the highest value of each index.
    hull: Vec<(i64, i64)>,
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

impl<T> Default for Near<T> {
    fn default() -> Near<T> {
        Near { members: IndexMap::default(), hull: Vec::new() }
    }
}

impl<T> Near<T> {
    pub(super) fn get(&self, indices: &[i64]) -> Option<&T> {
        self.members.get(indices)
    }

    /// What is at `indices`, which is `first` if nothing was.
    pub(super) fn add(&mut self, indices: Vec<i64>, first: T) -> &mut T {
        self.hull.resize(indices.len(), (i64::MAX, i64::MIN));
        for ((low, high), &index) in self.hull.iter_mut().zip(&indices) {
            (*low, *high) = (index.min(*low), index.max(*high));
        }
        self.members.entry(indices).or_insert(first)
    }

    /// The members that `indices` may name. The cost follows their number, so that a reference inside one
    /// instance of a copy does not pay for all the others.
    pub(super) fn matches(&self, indices: &[Linear]) -> Vec<(&Vec<i64>, &T)> {
        if let Some(key) = constants(indices) {
            return self.members.get_key_value(&key).into_iter().collect();
        }
        let side = |(index, &(lowest, highest)): (&Linear, &(i64, i64))| {
            let Interval { low, high } = index.interval();
            low.unwrap_or(lowest).max(lowest)..=high.unwrap_or(highest).min(highest)
        };
        let sides: Vec<_> = indices.iter().zip(&self.hull).map(side).collect();
        let volume = sides.iter().map(|side| side.size_hint().0).fold(1, usize::saturating_mul);
        if volume >= self.members.len() {
            let within = |key: &[i64]| sides.iter().zip(key).all(|(side, value)| side.contains(value));
            return self.members.iter().filter(|(key, _)| within(key)).collect();
        }
        let key = |mut number: usize| {
            let digit = |side: &RangeInclusive<i64>| {
                let offset = number % side.size_hint().0;
                number /= side.size_hint().0;
                side.start() + offset as i64
            };
            sides.iter().map(digit).collect::<Vec<i64>>()
        };
        let mut found: Vec<_> =
            (0..volume).filter_map(|number| self.members.get_full(&key(number))).collect();
        found.sort_unstable_by_key(|&(position, ..)| position);
        found.into_iter().map(|(_, key, member)| (key, member)).collect()
    }
}

impl Family {
    pub(super) fn add_far(&mut self, instance: usize, indices: &[Linear]) {
        self.far.push(FarMember { instance, indices: indices.iter().map(Linear::interval).collect() });
    }

    /// The far members that `indices` may name.
    pub(super) fn far_matches<'a>(&'a self, indices: &'a [Linear]) -> impl Iterator<Item = &'a FarMember> {
        self.far.iter().filter(move |far| {
            far.indices.iter().zip(indices).all(|(own, index)| own.overlaps(index.interval()))
        })
    }
}
