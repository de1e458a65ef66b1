//! Turns `char(…)`, counts, `for` sequences and marked terms into plain terms.
//!
//! What no choice affects is written out in place. The rest becomes [helpers](super::helpers), whose variants
//! carry the conditions.

use super::helpers::{Expansion, Plain};
use super::tables::constants;
use super::variants::{Missing, Terms, size};
use super::{Grounder, Variant};
use crate::logic::Linear;
use crate::model::{Construct, IntExpr, NonterminalId, Reference};
use crate::term::character;
use crate::{CharClass, Error, Term};

impl Grounder<'_> {
    pub(super) fn expand(
        &mut self,
        reference: &Reference<NonterminalId>,
        construct: &Construct,
    ) -> Result<Plain, Error> {
        let values = constants(&self.integers(&reference.indices)?);
        let key = values.clone().map(|values| (reference.target, values));
        if let Some(known) = key.as_ref().and_then(|key| self.helpers.expanded.get(key)) {
            return Ok(known.clone());
        }
        let this = &mut Expansion { reference, values, helper_count: 0 };
        let outer = self.site.replace(reference.site);
        let terms = match construct {
            Construct::Class(class, codes) => self.class(this, class, codes)?,
            Construct::Counted { terms, fewest, most } => self.counted(this, terms, fewest, most)?,
            Construct::Each { terms, clause, joiner } => self.each(this, terms, clause, joiner)?,
            Construct::Marked(role, terms) => {
                let variants = self.variants(terms, &[], Missing::MatchesNothing)?;
                let role =
                    role.try_map(&mut |it| self.integer(it).map(|it| it.as_constant().unwrap_or(0)))?;
                self.helper(this, variants, Some(role))?
            }
        };
        self.site = outer;
        self.helpers.expanded.extend(key.map(|key| (key, terms.clone())));
        Ok(terms)
    }

    pub(super) fn inner(&mut self, this: &mut Expansion, terms: &Terms) -> Result<Plain, Error> {
        let variants = self.variants(terms, &[], Missing::MatchesNothing)?;
        self.any_of(this, variants)
    }

    fn class(&mut self, this: &mut Expansion, listed: &CharClass, codes: &[IntExpr]) -> Result<Plain, Error> {
        let mut variants = Vec::new();
        self.each_case_of(&Vec::from_iter(codes), &[], &mut |grounder, condition, codes| {
            let codes: Vec<_> = codes.iter().map(Linear::as_constant).collect();
            let exact = codes.iter().all(Option::is_some);
            let mut class = listed.clone();
            class.spans.extend(codes.into_iter().flatten().filter_map(character).map(|it| (it, it)));
            let term = match class.spans[..] {
                _ if class.negated => Term::Class(class),
                _ if !exact => Term::Class(CharClass { negated: true, spans: Vec::new() }),
                [(first, last)] if first == last => Term::Text(first.to_string()),
                _ => Term::Class(class),
            };
            grounder.spend(size(&term))?;
            variants.push(Variant { condition, terms: vec![term], exact });
            grounder.check_production_count(variants.len())
        })?;
        self.any_of(this, variants)
    }
}
