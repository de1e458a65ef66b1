//! Decides when each production is included, and follows its references.

use std::sync::Arc;

use super::instances::{Draft, Layout};
use super::tables::constants;
use super::visit::variables_in;
use super::{Cause, Grounder, Horizon, Part, Production, Variant, visit_condition};
use crate::logic::{Linear, Lit};
use crate::model::{self, NonterminalId, Reference, VariableId};
use crate::{Error, Term};

type Terms = [Term<Reference<NonterminalId>>];

impl Grounder<'_> {
    pub(super) fn productions(&mut self, layout: &mut Layout) -> Result<(), Error> {
        self.tables = Arc::new(std::mem::take(&mut layout.tables));
        self.included = vec![None; layout.productions.len()];
        // Guards that ask about other productions come last, so that most find the answer ready.
        let (late, early): (Vec<usize>, Vec<usize>) = (0..layout.drafts.len())
            .partition(|&number| asks_about_productions(layout.drafts[number].written));
        let mut variants = 0;
        for number in early.into_iter().chain(late) {
            let production = &mut layout.productions[number];
            self.production(number, production, &layout.drafts[number])?;
            variants += production.variants.len();
            self.check_production_count(variants)?;
        }
        Ok(())
    }

    fn production(&mut self, number: usize, production: &mut Production, draft: &Draft) -> Result<(), Error> {
        let written = draft.written;
        self.site = Some(written.site);
        for (variable, value) in draft.bindings.iter() {
            self.bind(*variable, value.clone());
        }
        let mut in_reach = Lit::TRUE;
        if let Some((comprehension, element)) = written.comprehension.as_ref().zip(draft.element.as_ref()) {
            let (from, to) = (self.integer(&comprehension.from)?, self.integer(&comprehension.to)?);
            in_reach = self.between(&from, element, &to)?;
            self.bind(comprehension.variable, element.clone());
        }
        if let Some(guard) = &written.guard {
            production.guard = self.condition(&guard.condition)?;
        }
        let targets_exist = self.targets_exist(&written.terms)?;
        let available = self.formula.and([production.exists, in_reach, production.guard, targets_exist]);
        production.included = match self.included[number] {
            None if !written.optional || available == Lit::FALSE => available,
            asked => {
                let included = asked.unwrap_or_else(|| self.formula.fresh_variable());
                let fact = if written.optional {
                    self.formula.implies(included, available)
                } else {
                    !self.formula.xor(included, available)
                };
                self.add_fact(Cause::Availability(written.site), fact);
                included
            }
        };
        self.included[number] = Some(production.included);
        if available != Lit::FALSE {
            // The guard is implied, but repeating it lets the parser see what the production depends on.
            let condition = vec![production.included, production.guard];
            production.variants = if production.far {
                let variant = self.variant(&written.terms, &[])?;
                variant.map(|variant| Variant { exact: false, ..variant }).into_iter().collect()
            } else {
                self.variants(&written.terms, condition)?
            };
        }
        Ok(())
    }

    pub(super) fn start(&mut self) -> Result<Vec<Variant>, Error> {
        let Some(start) = &self.program.start else { return Ok(Vec::new()) };
        self.site = Some(start.site);
        let terms = [Term::Rule(start.clone())];
        let exists = self.targets_exist(&terms)?;
        self.add_fact(Cause::Start(start.site), exists);
        self.variants(&terms, Vec::new())
    }

    fn targets_exist(&mut self, terms: &Terms) -> Result<Lit, Error> {
        let mut each = Vec::new();
        for reference in references(terms) {
            let indices = self.integers(&reference.indices)?;
            each.push(self.instance_exists(reference.target, &indices)?);
        }
        Ok(self.formula.and(each))
    }

    fn variants(&mut self, terms: &Terms, mut condition: Vec<Lit>) -> Result<Vec<Variant>, Error> {
        let mut open = variables_in(references(terms).into_iter().flat_map(|reference| &reference.indices));
        open.retain(|&variable| self.value_of(variable).as_constant().is_none());
        let mut variants = Vec::new();
        self.each_variant(terms, &open, &mut condition, &mut variants)?;
        Ok(variants)
    }

    fn each_variant(
        &mut self,
        terms: &Terms,
        open: &[VariableId],
        condition: &mut Vec<Lit>,
        variants: &mut Vec<Variant>,
    ) -> Result<(), Error> {
        let Some((&variable, rest)) = open.split_first() else {
            variants.extend(self.variant(terms, condition)?);
            return self.check_production_count(variants.len());
        };
        let unknown = self.value_of(variable).clone();
        let interval = unknown.interval();
        let values = match (interval.low, interval.high, self.horizon) {
            (Some(low), Some(high), _) => self.spell_out(low, high)?,
            (Some(low), None, Horizon::Open { near, .. }) => {
                self.near_and_far(low, (i64::from(near) - 1).max(low - 1))?
            }
            _ => vec![unknown.clone()],
        };
        for value in values {
            condition.push(match (value.as_constant(), value.interval().low) {
                (Some(_), _) => self.equal(&unknown, &value)?,
                (None, Some(low)) => self.at_most(&Linear::from(low), &unknown)?,
                (None, None) => Lit::TRUE,
            });
            self.bind(variable, value);
            self.each_variant(terms, rest, condition, variants)?;
            condition.pop();
        }
        self.bind(variable, unknown);
        Ok(())
    }

    /// The terms under the current values, unless they refer to a missing instance.
    fn variant(&mut self, terms: &Terms, condition: &[Lit]) -> Result<Option<Variant>, Error> {
        let tables = self.tables.clone();
        let (mut targets, mut exact) = (Vec::new(), true);
        for reference in references(terms) {
            let indices = self.integers(&reference.indices)?;
            let family = &tables.nonterminals[reference.target.index()];
            let mut instances: Vec<usize> =
                family.near_matches(&indices).iter().map(|(_, it)| it.instance).collect();
            let is_near = !instances.is_empty() && constants(&indices).is_some();
            instances.extend(family.far_matches(&indices).map(|far| far.instance));
            instances.dedup();
            self.spend(instances.len() + family.far.len())?;
            exact &= is_near && instances.len() == 1;
            targets.push(match instances[..] {
                [] => return Ok(None),
                [only] => Term::Rule(only),
                _ => Term::Group(instances.into_iter().map(|instance| vec![Term::Rule(instance)]).collect()),
            });
        }
        self.spend(terms.iter().map(size).sum())?;
        let mut targets = targets.into_iter();
        let mut next_target = |_: &_| targets.next().unwrap_or(Term::Group(Vec::new()));
        let terms = terms.iter().map(|term| term.map(&mut next_target)).collect();
        Ok(Some(Variant { condition: self.formula.and(condition.iter().copied()), terms, exact }))
    }
}

fn references(terms: &Terms) -> Vec<&Reference<NonterminalId>> {
    let mut references = Vec::new();
    terms.iter().for_each(|term| term.for_each_reference(&mut |reference| references.push(reference)));
    references
}

/// The steps that copying a term and compiling it for the parser count as.
fn size<R>(term: &Term<R>) -> usize {
    4 + match term {
        Term::Text(text) => 2 * text.len(),
        Term::Class(class) => class.spans.len(),
        Term::Rule(_) => 0,
        Term::Group(options) => options.iter().flatten().map(size).sum(),
        Term::Star(inner) | Term::Plus(inner) => size(inner),
    }
}

fn asks_about_productions(production: &model::Production) -> bool {
    let mut asks = false;
    if let Some(guard) = &production.guard {
        visit_condition(&guard.condition, &mut |part| {
            asks |= matches!(part, Part::Label(_) | Part::Nonterminal(_))
        });
    }
    asks
}
