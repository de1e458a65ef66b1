//! Follows the references of some terms, once for each value of the existentials in their indices.

use super::ranges::Value;
use super::tables::constants;
use super::visit::unknowns_in;
use super::{Grounder, Variant};
use crate::logic::Lit;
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

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Grounder<'a>, Lit) -> Result<(), Error>;

impl<'a> Grounder<'a> {
    pub(super) fn variants(
        &mut self,
        terms: &Terms,
        given: &[Lit],
        missing: Missing,
    ) -> Result<Vec<Variant>, Error> {
        let targets = self.targets(terms)?;
        let indices = targets.iter().flat_map(|target| match target {
            Target::Rule(reference) => &reference.indices[..],
            Target::Expanded(_) => &[],
        });
        let mut variants = Vec::new();
        self.each_value_of(&unknowns_in(indices), &mut given.to_vec(), &mut |grounder, condition| {
            variants.extend(grounder.variant(terms, &targets, condition, missing)?);
            grounder.check_production_count(variants.len())
        })?;
        Ok(variants)
    }

    /// What any of the productions that a far one stands for may derive.
    pub(super) fn far_variants(&mut self, terms: &Terms) -> Result<Vec<Variant>, Error> {
        let targets = self.targets(terms)?;
        let variant = self.variant(terms, &targets, Lit::TRUE, Missing::Unavailable)?;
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

    /// Visits each way to give `unknowns` values, with the condition that they have them and all `given` holds.
    pub(super) fn each_value_of(
        &mut self,
        unknowns: &[&IntExpr],
        given: &mut Vec<Lit>,
        visit: Visit<'_, 'a>,
    ) -> Result<(), Error> {
        for (place, &expression) in unknowns.iter().enumerate() {
            let unknown = self.integer(expression)?;
            if unknown.as_constant().is_some() {
                continue;
            }
            let variable = if let IntExpr::Variable(variable) = expression { Some(*variable) } else { None };
            for Value { value, exists } in self.cases_of(&unknown)? {
                variable.into_iter().for_each(|variable| _ = self.bind(variable, value.clone()));
                self.pinned.push((unknown.clone(), value));
                given.push(exists);
                self.each_value_of(&unknowns[place + 1..], given, visit)?;
                given.pop();
                self.pinned.pop();
            }
            variable.into_iter().for_each(|variable| _ = self.bind(variable, unknown.clone()));
            return Ok(());
        }
        let condition = self.formula.and(given.iter().copied());
        visit(self, condition)
    }

    /// The terms under the current values.
    fn variant(
        &mut self,
        terms: &Terms,
        targets: &[Target],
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
            let indices = self.integers(&reference.indices)?;
            let family = &tables.nonterminals[reference.target.index()];
            let mut instances: Vec<usize> =
                family.near_matches(&indices).iter().map(|(_, it)| it.instance).collect();
            let is_near = !instances.is_empty() && constants(&indices).is_some();
            instances.extend(family.far_matches(&indices).map(|far| far.instance));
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
