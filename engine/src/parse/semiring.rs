//! The provenance semiring: `times` is conjunction and `plus` is disjunction.
//!
//! Both keep a weight as a flat set of factors, and `plus` moves the factors that its sides share out of
//! the disjunction. Reading the same kind of text again then gives the very same weight, which is what
//! lets a long input stop producing new formulas and new parser states.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::{SmallVec, smallvec};

use crate::logic::{Formula, Lit, Node};

/// A sorted conjunction.
pub(super) type Factors = SmallVec<[Lit; 8]>;

/// Disjunctions over no more literals than this are multiplied out, which gives them one normal form.
const MAX_FLAT_SUPPORT: usize = 10;
const MAX_FLAT_TERMS: usize = 32;

/// A product of more factors than this is not searched for those that the others imply.
const MAX_LIGHT: usize = 32;

/// Adding weights one by one finds those that others imply, but takes quadratic time.
const MAX_ADDED_SINGLY: usize = 64;

pub(super) fn factors(formula: &Formula, weight: Lit) -> Factors {
    match formula.node(weight.node()) {
        _ if weight == Lit::TRUE => Factors::new(),
        Node::And(children) if weight.is_positive() => Factors::from_slice(children),
        _ => smallvec![weight],
    }
}

/// The alternatives of a factor that is a disjunction.
fn alternatives(formula: &Formula, factor: Lit) -> Option<impl ExactSizeIterator<Item = Factors>> {
    match formula.node(factor.node()) {
        Node::And(children) if !factor.is_positive() => {
            Some(children.iter().map(|&child| factors(formula, !child)))
        }
        _ => None,
    }
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    small.len() <= large.len() && small.iter().all(|lit| large.binary_search(lit).is_ok())
}

fn union(left: &[Lit], right: &[Lit]) -> Factors {
    let (small, large) = if left.len() < right.len() { (left, right) } else { (right, left) };
    let (mut all, mut rest) = (Factors::with_capacity(small.len() + large.len()), large);
    for &lit in small {
        let (before, after) = rest.split_at(rest.partition_point(|&it| it < lit));
        all.extend_from_slice(before);
        all.push(lit);
        rest = after.strip_prefix(&[lit]).unwrap_or(after);
    }
    all.extend_from_slice(rest);
    all
}

/// Those of `all` that are in `other`, or else those that are not.
fn select(all: &[Lit], mut other: &[Lit], inside: bool) -> Factors {
    let mut selected = Factors::new();
    for &lit in all {
        while other.first().is_some_and(|&first| first < lit) {
            other = &other[1..];
        }
        if (other.first() == Some(&lit)) == inside {
            selected.push(lit);
        }
    }
    selected
}

fn without(all: &[Lit], unwanted: &[Lit]) -> Factors {
    select(all, unwanted, false)
}

/// Whether a weight has so many factors that each operation on it counts.
pub(super) fn is_heavy(formula: &Formula, weight: Lit) -> bool {
    weight.is_positive()
        && matches!(formula.node(weight.node()), Node::And(children) if children.len() > MAX_LIGHT)
}

pub(super) fn times(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    match (left, right) {
        (Lit::TRUE, other) | (other, Lit::TRUE) => other,
        (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
        _ if left == right => left,
        _ => {
            let all = union(&factors(formula, left), &factors(formula, right));
            if formula.has_two_values(&all) {
                return Lit::FALSE;
            }
            if all.len() > MAX_LIGHT {
                return formula.and(all);
            }
            let implied = |factor| {
                alternatives(formula, factor).is_some_and(|mut it| it.any(|term| is_subset(&term, &all)))
            };
            let needed: Factors = all.iter().copied().filter(|&factor| !implied(factor)).collect();
            formula.and(needed)
        }
    }
}

fn plus(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    match (left, right) {
        (Lit::FALSE, other) | (other, Lit::FALSE) => return other,
        (Lit::TRUE, _) | (_, Lit::TRUE) => return Lit::TRUE,
        _ if left == right => return left,
        _ => {}
    }
    let (left_factors, right_factors) = (factors(formula, left), factors(formula, right));
    let (left_rest, right_rest) =
        (without(&left_factors, &right_factors), without(&right_factors, &left_factors));
    if left_rest.is_empty() || right_rest.is_empty() {
        return if left_rest.is_empty() { left } else { right };
    }
    let mut terms = disjuncts(formula, &left_rest);
    let mut added = disjuncts(formula, &right_rest);
    added.retain(|new| !terms.iter().any(|old| is_subset(old, new)));
    if added.is_empty() {
        return left;
    }
    terms.retain(|old| !added.iter().any(|new| is_subset(new, old)));
    if terms.is_empty() {
        return right;
    }
    terms.append(&mut added);
    let shared = shared_factors(terms.iter().cloned());
    let terms: Vec<Lit> = terms.iter().map(|term| formula.and(without(term, &shared))).collect();
    let choice = formula.or(terms);
    formula.and(without(&left_factors, &left_rest).into_iter().chain(shared).chain([choice]))
}

pub(super) fn sum(formula: &mut Formula, weights: impl ExactSizeIterator<Item = Lit>) -> Lit {
    if weights.len() <= MAX_ADDED_SINGLY {
        return weights.fold(Lit::FALSE, |sum, weight| plus(formula, sum, weight));
    }
    let mut weights: Vec<Lit> = weights.filter(|&weight| weight != Lit::FALSE).collect();
    let shared = factor_out(formula, weights.iter_mut().collect());
    let choice = formula.or(weights);
    times(formula, shared, choice)
}

/// A conjunction as alternatives, none of which implies another.
fn disjuncts(formula: &Formula, conjunction: &Factors) -> Vec<Factors> {
    match conjunction[..] {
        [only] => alternatives(formula, only).map(Iterator::collect),
        _ => multiplied_out(formula, conjunction),
    }
    .unwrap_or_else(|| vec![conjunction.clone()])
}

fn multiplied_out(formula: &Formula, conjunction: &[Lit]) -> Option<Vec<Factors>> {
    if conjunction.len() > MAX_FLAT_SUPPORT
        || conjunction.iter().all(|&it| alternatives(formula, it).is_none())
    {
        return None;
    }
    let (mut terms, mut support) = (vec![Factors::new()], Factors::new());
    for &factor in conjunction {
        let options: Vec<Factors> = match alternatives(formula, factor) {
            Some(options) if options.len() * terms.len() > MAX_FLAT_TERMS => return None,
            Some(options) => options.collect(),
            None => vec![smallvec![factor]],
        };
        support = options.iter().fold(support, |support, option| union(&support, option));
        if support.len() > MAX_FLAT_SUPPORT {
            return None;
        }
        let mut products: Vec<Factors> =
            terms.iter().flat_map(|term| options.iter().map(|it| union(term, it))).collect();
        products.sort_by_key(|product| product.len());
        terms.clear();
        for product in products {
            if !terms.iter().any(|shorter| is_subset(shorter, &product)) {
                terms.push(product);
            }
        }
    }
    Some(terms)
}

fn shared_factors(mut conjunctions: impl Iterator<Item = Factors>) -> Factors {
    let mut shared = conjunctions.next().unwrap_or_default();
    while let Some(next) = conjunctions.next().filter(|_| !shared.is_empty()) {
        shared = select(&shared, &next, true);
    }
    shared
}

/// Takes the factors that all of `weights` share out of them, and returns their product.
pub(super) fn factor_out(formula: &mut Formula, mut weights: SmallVec<[&mut Lit; 8]>) -> Lit {
    let first = weights.first().map_or(Lit::TRUE, |weight| **weight);
    if weights.iter().all(|weight| **weight == first) {
        weights.iter_mut().for_each(|weight| **weight = Lit::TRUE);
        return first;
    }
    let shared = shared_factors(weights.iter().map(|weight| factors(formula, **weight)));
    if !shared.is_empty() {
        for weight in weights {
            *weight = formula.and(without(&factors(formula, *weight), &shared));
        }
    }
    formula.and(shared)
}

/// Sorts `entries` by key, and adds up the weights of those with equal keys.
pub(super) fn merge<K: Ord + Copy>(formula: &mut Formula, entries: &mut Vec<(K, Lit)>) {
    entries.sort_unstable();
    let (mut kept, mut from) = (0, 0);
    while let Some(&(key, _)) = entries.get(from) {
        let count = entries[from..].iter().take_while(|entry| entry.0 == key).count();
        entries[kept] = (key, sum(formula, entries[from..from + count].iter().map(|entry| entry.1)));
        (kept, from) = (kept + 1, from + count);
    }
    entries.truncate(kept);
}

/// Extends `reached` along weighted edges, to the sum over all paths.
///
/// Going round a cycle only adds conditions, so paths without repeats are enough, and each sweep finds
/// those with one more ascending edge. Counting sweeps thus reaches the least fixpoint even where equal
/// weights are written differently, and a cycle never justifies itself.
pub(super) fn spread<K: Ord + Copy>(
    formula: &mut Formula,
    reached: &mut BTreeMap<K, Lit>,
    mut edges: impl FnMut(&mut Formula, K, &mut Vec<(K, Lit)>),
) {
    let mut next_sweep: BTreeSet<K> = reached.keys().copied().collect();
    let mut targets = Vec::new();
    let mut sweeps = 0;
    while !next_sweep.is_empty() && sweeps < reached.len() {
        sweeps += 1;
        let mut sweep = std::mem::take(&mut next_sweep);
        while let Some(from) = sweep.pop_last() {
            edges(formula, from, &mut targets);
            for (to, weight) in targets.drain(..) {
                let arriving = times(formula, reached[&from], weight);
                let old = reached.get(&to).copied().unwrap_or(Lit::FALSE);
                let new = plus(formula, old, arriving);
                if new != old {
                    reached.insert(to, new);
                    if to < from {
                        sweep.insert(to)
                    } else {
                        next_sweep.insert(to)
                    };
                }
            }
        }
    }
}
