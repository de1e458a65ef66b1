//! Splits a parse by the few choices that guards ask about, such as a file's delimiter.
//!
//! Read together, the dialects of a long text multiply each other's parser states. Read apart, each is a
//! small automaton that every later text reuses. A *world* is one way to make those choices that the
//! constraints allow; a parse starts with all worlds, and divides when a character first tells them apart.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::semiring::{Factors, factors};
use crate::logic::{Formula, Lit, Propagator};
use crate::{Budget, Stop};

/// Choices that would make more worlds than this stay in the weights.
const MAX_WORLDS: usize = 1024;

/// Beyond this many, the simplified conditions are forgotten.
const MAX_SIMPLIFIED: usize = 1 << 16;

/// One bit per world.
type WorldSet = Box<[u64]>;

/// A set of worlds that one parse stands for.
pub(super) type Scope = u32;

/// The scope of a parse that never divides.
pub(super) const UNDIVIDED: Scope = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Worlds {
    /// For each node that every world decides, the worlds where it holds.
    truth: FxHashMap<usize, WorldSet>,
    /// The first has all worlds.
    scopes: IndexSet<WorldSet, FxBuildHasher>,
    /// What [`Viewpoint::simplify`] has worked out, each with the first factor that the scope leaves undecided.
    simplified: FxHashMap<(Scope, Lit), (Lit, Option<Lit>)>,
}

impl Worlds {
    /// Finds the worlds over `choices`, and what they decide of `conditions`.
    pub(super) fn new(
        known: &mut Propagator,
        choices: &[Lit],
        conditions: &[Lit],
        budget: &Budget,
    ) -> Result<Worlds, Stop> {
        let root = known.mark();
        let mut worlds: Vec<Vec<Lit>> = vec![Vec::new()];
        for &choice in choices {
            let mut finer = Vec::new();
            for world in &worlds {
                budget.check()?;
                let consistent = known.assume(world.iter().copied());
                let mark = known.mark();
                for lit in [choice, !choice] {
                    if consistent && known.assume([lit]) {
                        finer.push([&world[..], &[lit]].concat());
                    }
                    known.undo(mark);
                }
                known.undo(root);
            }
            if finer.len() <= MAX_WORLDS {
                worlds = finer;
            }
        }
        let none: WorldSet = vec![0; worlds.len().div_ceil(64)].into();
        let mut all = none.clone();
        let mut truth: FxHashMap<usize, WorldSet> =
            conditions.iter().map(|it| (it.node(), none.clone())).collect();
        for (number, world) in worlds.iter().enumerate() {
            budget.check()?;
            if known.assume(world.iter().copied()) {
                all[number / 64] |= 1 << (number % 64);
                truth.retain(|&node, holds_in| {
                    let value = known.value(Lit::of_node(node));
                    holds_in[number / 64] |= u64::from(value == Some(true)) << (number % 64);
                    value.is_some()
                });
            }
            known.undo(root);
        }
        Ok(Worlds { truth, scopes: IndexSet::from_iter([all]), simplified: FxHashMap::default() })
    }

    pub(super) fn widest_scope(&self) -> Scope {
        if self.truth.is_empty() { UNDIVIDED } else { 0 }
    }

    /// The part of `scope` where `lit` holds.
    pub(super) fn narrow(&mut self, scope: Scope, lit: Lit) -> Scope {
        let words = self.scopes[scope as usize].iter().zip(&self.truth[&lit.node()]);
        let narrowed =
            words.map(|(scope, holds)| scope & if lit.is_positive() { *holds } else { !holds }).collect();
        self.scopes.insert_full(narrowed).0 as Scope
    }

    pub(super) fn viewpoint(&mut self, scope: Scope) -> Viewpoint<'_> {
        if self.simplified.len() > MAX_SIMPLIFIED {
            self.simplified.clear();
        }
        Viewpoint { worlds: self, scope, undecided: None }
    }
}

/// Looks at conditions from within one scope.
pub(super) struct Viewpoint<'a> {
    worlds: &'a mut Worlds,
    scope: Scope,
    /// The first factor met that holds in only part of the scope.
    pub(super) undecided: Option<Lit>,
}

impl Viewpoint<'_> {
    /// `condition` without the factors that the scope decides.
    pub(super) fn simplify(&mut self, formula: &mut Formula, condition: Lit) -> Lit {
        if self.scope == UNDIVIDED || condition.is_constant() {
            return condition;
        }
        let Worlds { truth, scopes, simplified } = &mut *self.worlds;
        let work_out = || seen_from(&scopes[self.scope as usize], truth, formula, condition);
        let (open, undecided) = *simplified.entry((self.scope, condition)).or_insert_with(work_out);
        self.undecided = self.undecided.or(undecided);
        open
    }
}

fn seen_from(
    scope: &WorldSet,
    truth: &FxHashMap<usize, WorldSet>,
    formula: &mut Formula,
    condition: Lit,
) -> (Lit, Option<Lit>) {
    let (mut open, mut undecided) = (Factors::new(), None);
    for factor in factors(formula, condition) {
        let Some(truth) = truth.get(&factor.node()) else {
            open.push(factor);
            continue;
        };
        let somewhere = scope.iter().zip(truth).any(|(scope, holds)| scope & holds != 0);
        let everywhere = scope.iter().zip(truth).all(|(scope, holds)| scope & !holds == 0);
        if somewhere && !everywhere {
            undecided = undecided.or(Some(factor));
        } else if everywhere != factor.is_positive() {
            return (Lit::FALSE, None);
        }
    }
    (formula.and(open), undecided)
}
