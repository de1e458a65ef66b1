//! Decides when each production is included.

use std::sync::Arc;

use super::copies::ROOT;
use super::instances::{Draft, Layout};
use super::variants::{Missing, Terms, references};
use super::{Cause, Grounder, Part, Production, Variant, visit_condition};
use crate::logic::Lit;
use crate::model::{self, Construct};
use crate::{Error, Term};

impl Grounder<'_> {
    /// Grounds every production, and gives the variants of the start symbol.
    ///
    /// A copy comes after what is around it, which says when it is in use.
    pub(super) fn productions(&mut self, layout: &mut Layout) -> Result<Vec<Variant>, Error> {
        self.tables = Arc::new(std::mem::take(&mut layout.tables));
        self.included = vec![None; layout.productions.len()];
        self.helpers.first = layout.instances.len();
        let tables = self.tables.clone();
        let scopes: Vec<usize> =
            layout.productions.iter().map(|it| layout.instances[it.instance].scope).collect();
        let deepest = tables.scopes.iter().map(|scope| scope.depth).max().unwrap_or(0);
        let mut uses = vec![Vec::new(); tables.scopes.len()];
        uses[ROOT].push(Lit::TRUE);
        self.in_use = vec![Lit::FALSE; uses.len()];
        let (mut start, mut variants) = (Vec::new(), 0);
        for depth in 0..=deepest {
            for (number, _) in tables.scopes.iter().enumerate().filter(|(_, scope)| scope.depth == depth) {
                self.in_use[number] = self.formula.or(std::mem::take(&mut uses[number]));
            }
            let earlier_helpers = self.helpers.made.len();
            let mut numbers: Vec<usize> =
                (0..scopes.len()).filter(|&it| tables.scopes[scopes[it]].depth == depth).collect();
            // Guards that ask about other productions come last, so that most find the answer ready.
            numbers.sort_by_cached_key(|&number| asks_about_productions(layout.drafts[number].written));
            for &number in &numbers {
                let production = &mut layout.productions[number];
                self.helpers.scope = scopes[number];
                self.production(number, production, &layout.drafts[number])?;
                variants += production.variants.len();
                self.check_production_count(variants + self.helpers.variant_count)?;
            }
            if depth == 0 {
                start = self.start()?;
            }
            if depth < deepest {
                let of =
                    |&it: &usize| layout.productions[it].variants.iter().zip(std::iter::repeat(scopes[it]));
                let own = numbers.iter().flat_map(of).map(|(variant, scope)| (scope, variant));
                let starts = start.iter().filter(|_| depth == 0).map(|variant| (ROOT, variant));
                self.note_uses(
                    own.chain(starts),
                    earlier_helpers..self.helpers.made.len(),
                    layout,
                    &mut uses,
                );
            }
        }
        drop(tables);
        self.rest_unused(layout)?;
        self.add_helpers(layout);
        Ok(start)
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
        let in_use = self.in_use[self.helpers.scope];
        let available =
            self.formula.and([production.exists, in_reach, production.guard, targets_exist, in_use]);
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
            let condition = [production.included, production.guard];
            production.variants = if production.far {
                self.far_variants(&written.terms)?
            } else {
                self.variants(&written.terms, &condition, Missing::Unavailable)?
            };
        }
        Ok(())
    }

    fn start(&mut self) -> Result<Vec<Variant>, Error> {
        let Some(start) = &self.program.start else { return Ok(Vec::new()) };
        self.site = Some(start.site);
        let terms = [Term::Rule(start.clone())];
        let exists = self.targets_exist(&terms)?;
        self.add_fact(Cause::Start(start.site), exists);
        self.variants(&terms, &[], Missing::Unavailable)
    }

    fn targets_exist(&mut self, terms: &Terms) -> Result<Lit, Error> {
        let mut each = Vec::new();
        for reference in references(terms) {
            match self.program.constructs.get(&reference.target) {
                Some(Construct::Marked(_, inner)) => each.push(self.targets_exist(inner)?),
                Some(_) => {}
                None => {
                    let indices = self.integers(&reference.indices)?;
                    each.push(self.instance_exists(reference.target, &indices)?);
                    if let Some(start) = self.start_of_copy(reference.target, &indices) {
                        each.push(self.targets_exist(&[Term::Rule(start.clone())])?);
                    }
                }
            }
        }
        Ok(self.formula.and(each))
    }
}

fn asks_about_productions(production: &model::Production) -> bool {
    let mut asks = false;
    if let Some(guard) = &production.guard {
        visit_condition(&guard.condition, &mut |part| {
            asks |= matches!(part, Part::Label(_) | Part::Nonterminal(_) | Part::Let(_))
        });
    }
    asks
}
