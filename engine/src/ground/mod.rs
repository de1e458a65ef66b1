//! Grounding: from a program and a bound to instances, productions and formulas over the choices.
//!
//! The same code grounds for one bound, and for all bounds at once (see [`Horizon`]).

mod cases;
mod constructs;
mod copies;
mod emits;
mod expression;
mod grounder;
mod heads;
mod helpers;
mod instances;
mod lookup;
mod named;
mod productions;
mod ranges;
mod repetition;
mod statements;
mod symmetry;
mod tables;
#[cfg(test)]
mod tests;
mod variants;
mod visit;

use std::sync::Arc;

use crate::logic::{Formula, Linear, Lit};
use crate::model::{LabelId, NonterminalId, Program, Site, VariableId};
use crate::role::Role;
use crate::{Budget, Error, Term};

pub(crate) use crate::model::OVER_OUTLIERS;
pub(crate) use emits::{Induced, emits};
use grounder::Grounder;
use instances::Layout;
pub(crate) use symmetry::Swap;
use tables::Tables;
pub(crate) use visit::{Part, uses_nat, visit_condition, visit_program, visit_statement};

/// Roughly what a production takes with its instance and one short variant.
const PRODUCTION_BYTES: usize = 400;

/// Which values `nat` has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Horizon {
    /// Zero to one below this bound.
    Bound(u32),
    /// Any bound from `lowest` up. Values below `near` are spelt out, and one *far* value stands for
    /// all the rest.
    ///
    /// Every solution at any of those bounds satisfies the formulas, so what they refute is refuted for
    /// all. The reverse does not hold: whatever depends on a far production is left open.
    Open { lowest: u32, near: u32 },
}

/// A nonterminal with values for its indices. Those of synthetic nonterminals come after all others, and
/// have one mandatory production.
#[derive(Debug, Clone)]
pub(crate) struct Instance {
    pub(crate) nonterminal: NonterminalId,
    /// Empty for a far instance.
    pub(crate) indices: Vec<i64>,
    pub(crate) productions: Vec<usize>,
    pub(crate) role: Option<Arc<Role<i64>>>,
    /// The entry of `Tables::scopes` that it is in.
    pub(crate) scope: usize,
}

/// A production of one instance.
#[derive(Debug, Clone)]
pub(crate) struct Production {
    pub(crate) site: Site,
    pub(crate) instance: usize,
    /// The value of its comprehension's variable.
    pub(crate) element: Option<i64>,
    pub(crate) optional: bool,
    /// Whether it stands for many productions beyond the horizon. Its formulas then speak of any one of them.
    pub(crate) far: bool,
    pub(crate) label: Option<(LabelId, Vec<i64>)>,
    /// Whether the bound is large enough for it to exist.
    pub(crate) exists: Lit,
    pub(crate) guard: Lit,
    pub(crate) included: Lit,
    pub(crate) variants: Vec<Variant>,
}

/// What a production derives for one value of the existentials in its indices.
#[derive(Debug, Clone)]
pub(crate) struct Variant {
    /// The production is included and the existentials have that value.
    pub(crate) condition: Lit,
    /// References are positions in [`Ground::instances`].
    pub(crate) terms: Vec<Term<usize>>,
    /// False if it touches something far, so that it only *may* derive what its terms say.
    pub(crate) exact: bool,
}

/// A constraint or preference for one value of its `forall`s.
#[derive(Debug, Clone)]
pub(crate) struct Stated<T> {
    pub(crate) site: Site,
    /// The values of the `forall` variables; `None` for a far one.
    pub(crate) values: Vec<Option<i64>>,
    /// When the `forall`s certainly do not skip these values, and when they possibly do not.
    pub(crate) applies: Certainty,
    pub(crate) body: T,
}

/// Two formulas around one that is not known exactly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Certainty {
    pub(crate) certainly: Lit,
    pub(crate) possibly: Lit,
}

/// An existential, or a rule's own for one instance.
#[derive(Debug, Clone)]
pub(crate) struct Existential {
    pub(crate) variable: VariableId,
    pub(crate) instance: Option<usize>,
    /// The indices of that instance, or of the copy that it is in. Empty if any is far.
    pub(crate) indices: Vec<i64>,
    scope: usize,
    pub(crate) value: Linear,
    /// Its variables, in the order of tie-breaking.
    pub(crate) bits: Vec<Lit>,
}

/// Why something holds in every solution although no constraint says so.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    /// An existential lies in its range.
    Range(VariableId),
    /// A production is included only when, or exactly when, it is available.
    Availability(Site),
    /// The start instance exists.
    Start(Site),
    /// It defines a helper unknown.
    Definition,
}

/// A grounded metagrammar. Lists are in source order.
#[derive(Debug, Clone)]
pub(crate) struct Ground {
    /// Parsing adds to this; the first [`Ground::node_count`] nodes are grounding's.
    pub(crate) formula: Formula,
    pub(crate) node_count: usize,
    pub(crate) horizon: Horizon,
    pub(crate) instances: Vec<Instance>,
    pub(crate) productions: Vec<Production>,
    pub(crate) start: Vec<Variant>,
    pub(crate) existentials: Vec<Existential>,
    pub(crate) facts: Vec<(Cause, Lit)>,
    pub(crate) constraints: Vec<Stated<Lit>>,
    /// Each body is already multiplied by its weight.
    pub(crate) preferences: Vec<Stated<Linear>>,
    /// The priority of each of them.
    pub(crate) priorities: Vec<i64>,
    /// References whose constant indices name nothing at any bound. Only an open horizon looks for them.
    pub(crate) dangling: Vec<Site>,
    tables: Arc<Tables>,
}

impl Ground {
    pub(crate) fn new(program: &Program, horizon: Horizon, budget: &Budget) -> Result<Ground, Error> {
        let mut grounder = Grounder::new(program, horizon, budget);
        let mut layout = grounder.lay_out()?;
        let start = grounder.productions(&mut layout)?;
        let Layout { instances, productions, existentials, .. } = layout;
        let constraints = grounder.constraints()?;
        let (preferences, priorities) = grounder.preferences()?;
        let dangling = grounder.dangling_references()?;
        let Grounder { mut formula, facts, tables, .. } = grounder;
        // What constraints demand is among grounding's nodes, also where a copy makes it conditional.
        constraints.iter().for_each(|it| _ = formula.implies(it.applies.certainly, it.body));
        let node_count = formula.len();
        Ok(Ground {
            formula,
            node_count,
            horizon,
            instances,
            productions,
            start,
            existentials,
            facts,
            constraints,
            preferences,
            priorities,
            dangling,
            tables,
        })
    }

    /// What a constraint demands for one value of its `forall`s.
    pub(crate) fn demand(&mut self, constraint: usize) -> Lit {
        let Stated { applies, body, .. } = self.constraints[constraint];
        self.formula.implies(applies.certainly, body)
    }

    /// Everything that a solution must satisfy before any example is given.
    pub(crate) fn requirements(&mut self) -> Vec<Lit> {
        let demands: Vec<Lit> =
            (0..self.constraints.len()).map(|constraint| self.demand(constraint)).collect();
        self.facts.iter().map(|&(_, fact)| fact).chain(demands).filter(|&lit| lit != Lit::TRUE).collect()
    }

    /// For each variable, its place in tie-breaking: the answer makes earlier ones false if it can.
    pub(crate) fn tie_break_places(&self) -> Vec<u32> {
        let existentials = self.existentials.iter().flat_map(|existential| existential.bits.iter().copied());
        let productions = |optional| {
            self.productions.iter().rev().filter(move |it| it.optional == optional).map(|it| it.included)
        };
        // A mandatory production has a variable of its own where guards depend on each other. The
        // language leaves those ties open; breaking them last keeps the answer unique.
        let order = existentials.chain(productions(true)).chain(productions(false));
        let mut places = vec![u32::MAX; self.formula.variable_count()];
        let mut next = 0;
        let ordered = order.filter_map(|lit| self.formula.variable_of(lit));
        for variable in ordered.chain(0..places.len() as u32) {
            if places[variable as usize] == u32::MAX {
                places[variable as usize] = next;
                next += 1;
            }
        }
        places
    }

    /// Roughly the memory in use.
    pub(crate) fn bytes(&self) -> usize {
        self.formula.bytes() + self.productions.len() * PRODUCTION_BYTES
    }

    /// The variants of all productions of an instance.
    pub(crate) fn variants(&self, instance: usize) -> impl Iterator<Item = &Variant> {
        self.instances[instance]
            .productions
            .iter()
            .flat_map(|&production| &self.productions[production].variants)
    }
}
