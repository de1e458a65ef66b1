//! The provenance semiring: `times` is conjunction and `plus` is disjunction.
//!
//! Both keep a weight as a flat set of factors, and `plus` moves the factors that its sides share out of
//! the disjunction. Reading the same kind of text again then gives the very same weight, which is what
//! lets a long input stop producing new formulas and new parser states.
//!
//! A condition on one integer, such as `width > 3`, is a single factor. Two of those become their intersection
//! or their union.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::{SmallVec, smallvec};

use crate::logic::{Formula, Lit, Node};

/// A sorted conjunction.
pub(super) type Factors = SmallVec<[Lit; 16]>;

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
        Node::And(children) if weight.is_positive() && formula.integer_in(weight).is_none() => {
            Factors::from_slice(children)
        }
        _ => smallvec![weight],
    }
}

/// The alternatives of a factor that is a disjunction.
fn alternatives(formula: &Formula, factor: Lit) -> Option<impl ExactSizeIterator<Item = Factors>> {
    match formula.node(factor.node()) {
        Node::And(children) if !factor.is_positive() && formula.integer_in(factor).is_none() => {
            Some(children.iter().map(|&child| factors(formula, !child)))
        }
        _ => None,
    }
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    small.len() <= large.len() && small.iter().all(|lit| large.binary_search(lit).is_ok())
}

/// Whether each factor of `weak` is in `strong`, or allows more values of an integer than one there.
fn follows_from(formula: &Formula, weak: &[Lit], strong: &[Lit]) -> bool {
    let is_narrowed = |wide: Lit| {
        let integer = formula.integer_in(wide);
        integer.is_some()
            && strong.iter().any(|&it| formula.integer_in(it) == integer && formula.is_within(it, wide))
    };
    weak.len() <= strong.len()
        && weak.iter().all(|&lit| strong.binary_search(&lit).is_ok() || is_narrowed(lit))
}

/// Leaves one factor per integer, which is false if no value is left.
fn narrow(formula: &mut Formula, all: &mut Factors) {
    let mut ranges: SmallVec<[(u32, Lit); 8]> = SmallVec::new();
    all.iter().for_each(|&lit| ranges.extend(formula.integer_in(lit).map(|integer| (integer, lit))));
    ranges.sort_unstable();
    if ranges.windows(2).all(|pair| pair[0].0 != pair[1].0) {
        return;
    }
    all.retain(|lit| formula.integer_in(*lit).is_none());
    for own in ranges.chunk_by(|one, other| one.0 == other.0) {
        let meet = |so_far: Lit, &(_, lit): &(u32, Lit)| match so_far {
            Lit::FALSE => so_far,
            _ => formula.intersect(so_far, lit),
        };
        all.push(own[1..].iter().fold(own[0].1, meet));
    }
    all.sort_unstable();
}

/// Any `conditions` together, as a weight.
pub(super) fn product(formula: &mut Formula, conditions: &[Lit]) -> Lit {
    let canonical = conditions.iter().map(|&lit| formula.canonical(lit));
    let mut all: Factors = canonical.filter(|&lit| lit != Lit::TRUE).collect();
    narrow(formula, &mut all);
    formula.and(all)
}

/// The one conjunction for either of two that differ only in the values of one integer.
fn widened(formula: &mut Formula, left: &[Lit], right: &[Lit]) -> Option<Factors> {
    if left.len() != right.len() {
        return None;
    }
    let sole_extra = |own: &[Lit], other: &[Lit]| {
        let mut extra = own.iter().filter(|lit| other.binary_search(lit).is_err());
        let &first = extra.next()?;
        formula.integer_in(first).filter(|_| extra.next().is_none()).map(|integer| (integer, first))
    };
    let (integer, one) = sole_extra(left, right)?;
    let (_, other) = sole_extra(right, left).filter(|extra| extra.0 == integer)?;
    let either = Some(formula.unite(one, other)).filter(|&it| it != Lit::TRUE);
    Some(union(&without(left, &[one]), either.as_slice()))
}

fn union(left: &[Lit], right: &[Lit]) -> Factors {
    let (small, large) = if left.len() < right.len() { (left, right) } else { (right, left) };
    let mut all = Factors::from_elem(Lit::TRUE, small.len() + large.len());
    let (slots, mut filled, mut rest) = (&mut all[..], 0, small);
    let mut push = |lit| {
        slots[filled] = lit;
        filled += 1;
    };
    for &lit in large {
        while let Some((&first, later)) = rest.split_first().filter(|&(&first, _)| first <= lit) {
            if first < lit {
                push(first);
            }
            rest = later;
        }
        push(lit);
    }
    rest.iter().copied().for_each(push);
    all.truncate(filled);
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
        _ => formula.products.get([left, right]).unwrap_or_else(|| {
            let product = multiply(formula, left, right);
            formula.products.set([left, right], product);
            product
        }),
    }
}

fn multiply(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    let mut all = union(&factors(formula, left), &factors(formula, right));
    narrow(formula, &mut all);
    if all.len() > MAX_LIGHT || all[0] == Lit::FALSE {
        return formula.and(all);
    }
    let implied = |factor| {
        alternatives(formula, factor).is_some_and(|mut it| it.any(|term| follows_from(formula, &term, &all)))
    };
    let needed: Factors = all.iter().copied().filter(|&factor| !implied(factor)).collect();
    formula.and(needed)
}

fn plus(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    match (left, right) {
        (Lit::FALSE, other) | (other, Lit::FALSE) => other,
        (Lit::TRUE, _) | (_, Lit::TRUE) => Lit::TRUE,
        _ if left == right => left,
        _ => formula.sums.get([left, right]).unwrap_or_else(|| {
            let sum = add(formula, left, right);
            formula.sums.set([left, right], sum);
            sum
        }),
    }
}

fn add(formula: &mut Formula, left: Lit, right: Lit) -> Lit {
    let (left_factors, right_factors) = (factors(formula, left), factors(formula, right));
    let (left_rest, right_rest) =
        (without(&left_factors, &right_factors), without(&right_factors, &left_factors));
    if left_rest.is_empty() || right_rest.is_empty() {
        return if left_rest.is_empty() { left } else { right };
    }
    let common = without(&left_factors, &left_rest);
    if let Some(either) = widened(formula, &left_rest, &right_rest) {
        return formula.and(common.into_iter().chain(either));
    }
    let mut terms = disjuncts(formula, &left_rest);
    let mut added = disjuncts(formula, &right_rest);
    added.retain(|new| !terms.iter().any(|old| follows_from(formula, old, new)));
    if added.is_empty() {
        return left;
    }
    terms.retain(|old| !added.iter().any(|new| follows_from(formula, new, old)));
    if terms.is_empty() {
        return right;
    }
    for new in added {
        let has_range = new.iter().any(|&lit| formula.integer_in(lit).is_some());
        let mut alike = terms.iter_mut().filter(|_| has_range);
        match alike.find_map(|old| widened(formula, old, &new).map(|either| (old, either))) {
            Some((old, either)) => *old = either,
            None => terms.push(new),
        }
    }
    let shared = shared_factors(terms.iter().cloned());
    let terms: Vec<Lit> = terms.iter().map(|term| formula.and(without(term, &shared))).collect();
    let choice = formula.or(terms);
    formula.and(common.into_iter().chain(shared).chain([choice]))
}

pub(super) fn sum(formula: &mut Formula, weights: impl ExactSizeIterator<Item = Lit>) -> Lit {
    if weights.len() <= MAX_ADDED_SINGLY {
        return weights.fold(Lit::FALSE, |sum, weight| plus(formula, sum, weight));
    }
    let mut weights: Vec<Lit> = weights.filter(|&weight| weight != Lit::FALSE).collect();
    let shared = factor_out(formula, weights.iter_mut().collect(), |_, _| false);
    weights.sort_unstable_by_key(|&weight| formula.integer_in(weight));
    weights.dedup_by(|weight, kept| {
        let integer = formula.integer_in(*kept);
        let is_alike = integer.is_some() && integer == formula.integer_in(*weight);
        *kept = if is_alike { formula.unite(*kept, *weight) } else { *kept };
        is_alike
    });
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

/// The product of the factors that all of `weights` share. It takes them out, but for those that `stay`.
pub(super) fn factor_out(
    formula: &mut Formula,
    weights: SmallVec<[&mut Lit; 16]>,
    stay: impl Fn(&Formula, Lit) -> bool,
) -> Lit {
    // Neighbours often have the same weight.
    let distinct = weights.chunk_by(|one, other| one == other).map(|run| factors(formula, *run[0]));
    let shared = shared_factors(distinct);
    let taken: Factors = shared.iter().copied().filter(|&factor| !stay(formula, factor)).collect();
    if !taken.is_empty() {
        let (mut before, mut after) = (Lit::TRUE, Lit::TRUE);
        for weight in weights {
            if std::mem::replace(&mut before, *weight) != *weight {
                after = formula.and(without(&factors(formula, *weight), &taken));
            }
            *weight = after;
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
        if count == 1 {
            entries[kept] = entries[from];
        } else {
            entries[kept] = (key, sum(formula, entries[from..from + count].iter().map(|entry| entry.1)));
        }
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
