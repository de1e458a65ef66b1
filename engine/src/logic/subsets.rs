//! Conditions on one integer, as the sets of its values that meet them.
//!
//! `w > 2`, `w <> 1 && w <> 2` and `w = 3 || w = 4` are three formulas, but for a `w` from 1 to 4 they are one
//! set. Each set has one literal, so a parser that conjoins and disjoins such conditions never meets a larger
//! formula, and sees at once that `w > 2` and `w = 1` cannot both hold.
//!
//! The literals agree with their sets only where each integer has exactly one value.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::integer::Encoding;
use super::{Formula, Lit, Node};

/// Some values of an integer, by their places in its encoding.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Subset {
    integer: u32,
    /// The ascending places at which being in the set changes. None is in it before the first.
    edges: SmallVec<[u16; 8]>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Subsets {
    literals: IndexMap<Subset, Lit, FxBuildHasher>,
    /// By literal: its integer, and its place in `literals`.
    of_literal: Vec<Option<(u32, u32)>>,
    is_surveyed: bool,
}

impl Subset {
    /// The values for which `keeps` holds, given whether they are in this set and in the `other`.
    fn combined(&self, other: &[u16], keeps: impl Fn(bool, bool) -> bool) -> Subset {
        let (mut edges, mut passed) = (SmallVec::new(), [0, 0]);
        loop {
            let next = [self.edges.get(passed[0]), other.get(passed[1])];
            let Some(edge) = next.into_iter().flatten().min() else {
                return Subset { integer: self.integer, edges };
            };
            passed = [0, 1].map(|side| passed[side] + usize::from(next[side] == Some(edge)));
            if keeps(passed[0] % 2 == 1, passed[1] % 2 == 1) != (edges.len() % 2 == 1) {
                edges.push(*edge);
            }
        }
    }
}

impl Subsets {
    fn get(&self, lit: Lit) -> Option<(&Subset, &Lit)> {
        let (_, place) = (*self.of_literal.get(lit.code())?)?;
        self.literals.get_index(place as usize)
    }

    /// Notes that `lit` holds for `subset` out of `count` values. The first such literal stands for the set.
    fn add(&mut self, lit: Lit, subset: Subset, count: usize) {
        let complement = subset.combined(&[0, count as u16], |inside, any| any && !inside);
        self.of_literal.resize(self.of_literal.len().max(2 * lit.node() + 2), None);
        for (lit, subset) in [(lit, subset), (!lit, complement)] {
            let (integer, entry) = (subset.integer, self.literals.entry(subset));
            if !lit.is_constant() {
                self.of_literal[lit.code()] = Some((integer, entry.index() as u32));
            }
            entry.or_insert(lit);
        }
    }
}

impl Formula {
    /// Finds the nodes that speak of only one integer, unless that has been done.
    pub(crate) fn survey_integers(&mut self) {
        let Formula { integers, subsets, .. } = self;
        if std::mem::replace(&mut subsets.is_surveyed, true) || integers.is_empty() {
            return;
        }
        for (integer, encoding) in (0..).zip(&*integers) {
            let Encoding::OneHot(encoding) = encoding else { continue };
            subsets.add(Lit::FALSE, Subset { integer, edges: SmallVec::new() }, encoding.equal.len());
            for (place, &bit) in (0..).zip(&encoding.equal) {
                subsets.add(
                    bit,
                    Subset { integer, edges: smallvec![place, place + 1] },
                    encoding.equal.len(),
                );
            }
        }
        for node in 0..self.len() {
            let Node::And(children) = self.node(node) else { continue };
            let integer = self.integer_in(children[0]);
            if integer.is_some() && children.iter().all(|&child| self.integer_in(child) == integer) {
                let mut sets = children.iter().map(|&child| self.subset(child));
                let first = sets.next().expect("a conjunction has children").clone();
                let common = sets.fold(first, |all, set| all.combined(&set.edges, |one, other| one && other));
                let count = self.one_hot(common.integer).equal.len();
                self.subsets.add(Lit::of_node(node), common, count);
            }
        }
    }

    /// The integer that alone decides `lit`, if that is known.
    pub(crate) fn integer_in(&self, lit: Lit) -> Option<u32> {
        self.subsets.of_literal.get(lit.code())?.map(|(integer, _)| integer)
    }

    /// The one literal for the values that meet `lit`, or else `lit` itself.
    pub(crate) fn canonical(&self, lit: Lit) -> Lit {
        self.subsets.get(lit).map_or(lit, |(_, &canonical)| canonical)
    }

    /// Whether `lit` leaves its integer a single value.
    pub(crate) fn is_one_value(&self, lit: Lit) -> bool {
        self.subsets.get(lit).is_some_and(|(set, _)| matches!(set.edges[..], [from, to] if to == from + 1))
    }

    /// Whether each value that meets `narrow` meets `wide`. Both are of one integer.
    pub(crate) fn is_within(&self, narrow: Lit, wide: Lit) -> bool {
        let (narrow, wide) = (&self.subset(narrow).edges, &self.subset(wide).edges);
        narrow.chunks(2).all(|run| wide.chunks(2).any(|other| other[0] <= run[0] && run[1] <= other[1]))
    }

    /// The literal for the values that meet both of two literals of one integer.
    pub(crate) fn intersect(&mut self, one: Lit, other: Lit) -> Lit {
        let common = self.subset(one).combined(&self.subset(other).edges, |one, other| one && other);
        if let Some(&known) = self.subsets.literals.get(&common) {
            return known;
        }
        let encoding = self.one_hot(common.integer);
        let from = |place: u16| encoding.at_least.get(usize::from(place)).copied().unwrap_or(Lit::FALSE);
        let ends = |run: &[u16]| match run[1] - run[0] {
            1 => [encoding.equal[usize::from(run[0])]; 2],
            _ => [from(run[0]), !from(run[1])],
        };
        let (runs, count): (Vec<_>, _) = (common.edges.chunks(2).map(ends).collect(), encoding.equal.len());
        let runs: Vec<Lit> = runs.into_iter().map(|ends| self.and(ends)).collect();
        let lit = self.or(runs);
        self.subsets.add(lit, common, count);
        lit
    }

    /// The same for the values that meet either.
    pub(crate) fn unite(&mut self, one: Lit, other: Lit) -> Lit {
        !self.intersect(!one, !other)
    }

    fn subset(&self, lit: Lit) -> &Subset {
        self.subsets.get(lit).expect("the literal speaks of one integer").0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Model, Values};

    #[test]
    fn each_set_of_values_has_one_literal_that_holds_for_just_those() {
        for max in 1..7 {
            let mut formula = Formula::default();
            let (_, _, bits) = formula.bounded(max);
            formula.survey_integers();
            let members = |formula: &Formula, lit: Lit| -> Vec<bool> {
                let holds = |value| {
                    let variables = (0..=max).map(|it| it == value).collect();
                    Values::new(formula, formula.len(), Model { variables, naturals: Vec::new() }).holds(lit)
                };
                (0..=max).map(holds).collect()
            };
            let mut lits: Vec<Lit> = bits.iter().map(|&bit| formula.canonical(bit)).collect();
            let mut rng = fastrand::Rng::with_seed(1);
            for _ in 0..300 {
                let [one, other] = [(); 2].map(|()| lits[rng.usize(..lits.len())].when(rng.bool()));
                let pairs = || members(&formula, one).into_iter().zip(members(&formula, other));
                assert_eq!(formula.is_within(one, other), pairs().all(|(one, other)| !one || other));
                let expected: Vec<bool> = pairs().map(|(one, other)| one || other).collect();
                let either = formula.unite(one, other);
                assert_eq!(members(&formula, either), expected);
                assert!(lits.iter().all(|&it| it == either || members(&formula, it) != expected));
                if !either.is_constant() && !lits.contains(&either) {
                    lits.push(either);
                }
            }
        }
    }
}
