//! Follows the references of some terms, once for each value of the existentials in their indices.

use super::tables::constants;
use super::{Grounder, Variant};
use crate::logic::{Linear, Lit};
use crate::model::{IntExpr, NonterminalId, Reference};
use crate::{Error, Term};

pub(super) type Terms = [Term<Reference<NonterminalId>>];

/// What a reference to an instance that does not exist does to the terms around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Missing {
    Unavailable,
    MatchesNothing,
}

/// A reference, or the plain terms that it stands for if it names a construct.
enum Target<'t> {
    Rule(&'t Reference<NonterminalId>),
    Expanded(Vec<Term<usize>>),
}

impl Grounder<'_> {
    pub(super) fn variants(
        &mut self,
        terms: &Terms,
        given: &[Lit],
        missing: Missing,
    ) -> Result<Vec<Variant>, Error> {
        let targets = self.targets(terms)?;
        let mut variants = Vec::new();
        self.each_case_of(&indices(&targets), given, &mut |grounder, condition, values| {
            variants.extend(grounder.variant(terms, &targets, values, condition, missing)?);
            grounder.check_production_count(variants.len())
        })?;
        Ok(variants)
    }

    /// What any of the productions that a far one stands for may derive.
    pub(super) fn far_variants(&mut self, terms: &Terms) -> Result<Vec<Variant>, Error> {
        let targets = self.targets(terms)?;
        let values: Vec<_> =
            indices(&targets).into_iter().map(|it| self.integer(it)).collect::<Result<_, _>>()?;
        let variant = self.variant(terms, &targets, &values, Lit::TRUE, Missing::Unavailable)?;
        Ok(variant.map(|variant| Variant { exact: false, ..variant }).into_iter().collect())
    }

    /// Constructs are expanded before any existential is pinned, so that they do not multiply the variants.
    fn targets<'t>(&mut self, terms: &'t Terms) -> Result<Vec<Target<'t>>, Error> {
        let target = |reference: &'t Reference<_>| match self.program.constructs.get(&reference.target) {
            Some(construct) => self.expand(reference, construct).map(Target::Expanded),
            None => Ok(Target::Rule(reference)),
        };
        references(terms).into_iter().map(target).collect()
    }

    /// The terms, with `values` for the indices of their references.
    fn variant(
        &mut self,
        terms: &Terms,
        targets: &[Target],
        mut values: &[Linear],
        condition: Lit,
        missing: Missing,
    ) -> Result<Option<Variant>, Error> {
        let tables = self.tables.clone();
        let (mut resolved, mut exact) = (Vec::new(), true);
        for target in targets {
            let reference = match target {
                Target::Rule(reference) => reference,
                Target::Expanded(terms) => {
                    self.spend(terms.iter().map(size).sum())?;
                    resolved.push(Term::joined(terms.clone()));
                    continue;
                }
            };
            let indices;
            (indices, values) = values.split_at(reference.indices.len());
            let family = &tables.nonterminals[reference.target.index()];
            let mut instances: Vec<usize> =
                family.near.matches(indices).iter().map(|(_, it)| it.instance).collect();
            let is_near = !instances.is_empty() && constants(indices).is_some();
            instances.extend(family.far_matches(indices).map(|far| far.instance));
            instances.dedup();
            self.spend(instances.len() + family.far.len())?;
            exact &= instances.is_empty() || (is_near && instances.len() == 1);
            resolved.push(match instances[..] {
                [] if missing == Missing::Unavailable => return Ok(None),
                [] => Term::nothing(),
                [only] => Term::Rule(only),
                _ => Term::Group(instances.into_iter().map(|instance| vec![Term::Rule(instance)]).collect()),
            });
        }
        self.spend(terms.iter().map(size).sum())?;
        let mut resolved = resolved.into_iter();
        let mut plain = Vec::with_capacity(terms.len());
        for term in terms {
            match (term, term.map(&mut |_| resolved.next().unwrap_or_else(Term::nothing))) {
                (Term::Rule(_), Term::Group(mut only)) if only.len() == 1 => plain.append(&mut only[0]),
                (_, term) => plain.push(term),
            }
        }
        Ok(Some(Variant { condition, terms: plain, exact }))
    }
}

fn indices<'t>(targets: &[Target<'t>]) -> Vec<&'t IntExpr> {
    let of = |target: &Target<'t>| match target {
        Target::Rule(reference) => &reference.indices[..],
        Target::Expanded(_) => &[],
    };
    targets.iter().flat_map(of).collect()
}

pub(super) fn references(terms: &Terms) -> Vec<&Reference<NonterminalId>> {
    let mut references = Vec::new();
    terms.iter().for_each(|term| term.for_each_reference(&mut |reference| references.push(reference)));
    references
}

/// The steps that copying a term and compiling it for the parser count as.
pub(super) fn size<R>(term: &Term<R>) -> usize {
    4 + match term {
        Term::Text(text) => 2 * text.len(),
        Term::Class(class) => class.spans.len(),
        Term::Rule(_) => 0,
        Term::Group(options) => options.iter().flatten().map(size).sum(),
        Term::Star(inner) | Term::Plus(inner) => size(inner),
    }
}
