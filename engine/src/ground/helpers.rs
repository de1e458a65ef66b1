//! Helpers: instances of a synthetic nonterminal, for the parts of a construct that a choice affects.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::instances::Layout;
use super::repetition::Runs;
use super::tables::Member;
use super::variants::size;
use super::{Grounder, Instance, Production, Variant};
use crate::logic::Lit;
use crate::model::{Construct, NonterminalId, Reference, Site};
use crate::role::Role;
use crate::{Error, Term};

pub(super) type Plain = Vec<Term<usize>>;

#[derive(Debug, Default)]
pub(super) struct Helpers {
    /// The number of the first among all instances.
    pub(super) first: usize,
    /// Each refers only to earlier ones.
    pub(super) made: Vec<Helper>,
    pub(super) variant_count: usize,
    /// The scope of the production that is being grounded.
    pub(super) scope: usize,
    /// What each construct stands for, by the values of its variables.
    pub(super) expanded: FxHashMap<(NonterminalId, Vec<i64>), Plain>,
    pub(super) runs: Runs,
}

#[derive(Debug)]
pub(super) struct Helper {
    nonterminal: NonterminalId,
    site: Site,
    /// The values of the construct's variables and its own number; none if one of them is far.
    indices: Option<Vec<i64>>,
    role: Option<Arc<Role<i64>>>,
    pub(super) scope: usize,
    pub(super) variants: Vec<Variant>,
}

/// One construct at one value of its variables.
pub(super) struct Expansion<'r> {
    pub(super) reference: &'r Reference<NonterminalId>,
    pub(super) values: Option<Vec<i64>>,
    pub(super) helper_count: i64,
}

pub(super) fn exact(condition: Lit, terms: Plain) -> Variant {
    Variant { condition, terms, exact: true }
}

impl Grounder<'_> {
    /// Terms that match what any of `variants` does.
    pub(super) fn any_of(
        &mut self,
        this: &mut Expansion,
        mut variants: Vec<Variant>,
    ) -> Result<Plain, Error> {
        variants.retain(|variant| variant.condition != Lit::FALSE);
        match &mut variants[..] {
            [] => Ok(vec![Term::nothing()]),
            [Variant { condition: Lit::TRUE, terms, exact: true }] => Ok(std::mem::take(terms)),
            _ => self.helper(this, variants, None),
        }
    }

    pub(super) fn helper(
        &mut self,
        this: &mut Expansion,
        mut variants: Vec<Variant>,
        role: Option<Role<i64>>,
    ) -> Result<Plain, Error> {
        variants.retain(|variant| variant.condition != Lit::FALSE);
        for variant in &mut variants {
            if variant.terms.is_empty() {
                variant.terms.push(Term::Text(String::new()));
            }
            // A far value stands for many at once, so no one condition is true to them all.
            if this.values.is_none() {
                (variant.condition, variant.exact) = (Lit::TRUE, false);
            }
        }
        self.helpers.variant_count += variants.len();
        self.check_production_count(self.helpers.variant_count)?;
        self.spend(variants.iter().flat_map(|it| &it.terms).map(size).sum())?;
        let indices = this.values.as_ref().map(|values| [&values[..], &[this.helper_count]].concat());
        this.helper_count += 1;
        let (&Reference { target: nonterminal, site, .. }, scope) = (this.reference, self.helpers.scope);
        self.helpers.made.push(Helper {
            nonterminal,
            site,
            indices,
            role: role.map(Arc::new),
            scope,
            variants,
        });
        Ok(vec![Term::Rule(self.helpers.first + self.helpers.made.len() - 1)])
    }

    /// Makes instances of the helpers.
    pub(super) fn add_helpers(&mut self, layout: &mut Layout) {
        for Helper { nonterminal, site, indices, role, scope, variants } in
            std::mem::take(&mut self.helpers.made)
        {
            let (instance, productions) = (layout.instances.len(), vec![layout.productions.len()]);
            if let Some(key) = indices.clone() {
                let family = &mut Arc::make_mut(&mut self.tables).nonterminals[nonterminal.index()];
                family.near.add(key, Member { instance, ..Member::default() });
            }
            // The parser reads a text once for each value of what guards ask about, such as a delimiter.
            let guard = match self.program.constructs[&nonterminal] {
                Construct::Class(..) => self.formula.or(variants.iter().map(|variant| variant.condition)),
                _ => Lit::TRUE,
            };
            layout.productions.push(Production {
                site,
                instance,
                element: None,
                optional: false,
                far: indices.is_none(),
                label: None,
                exists: Lit::TRUE,
                guard,
                included: Lit::TRUE,
                variants,
            });
            let indices = indices.unwrap_or_default();
            layout.instances.push(Instance { nonterminal, indices, productions, role, scope });
        }
    }
}
