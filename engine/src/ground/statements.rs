//! Spells constraints and preferences out for each value of their `forall`s.

use super::ranges::Value;
use super::visit::variables_in;
use super::{Certainty, Grounder, Part, Stated, visit_condition, visit_statement};
use crate::Error;
use crate::logic::{Linear, Lit};
use crate::model::{Binder, BoolExpr, IntExpr, Statement, StatementKind};

/// How many far indices the constraints are repeated for. More would only prove more.
const MAX_FAR_INDICES: usize = 12;

type Body<'b, 'a> = &'b mut dyn FnMut(&mut Grounder<'a>, Stated<()>) -> Result<(), Error>;

impl<T> Stated<T> {
    fn with<U>(self, body: U) -> Stated<U> {
        Stated { site: self.site, values: self.values, applies: self.applies, body }
    }
}

impl<'a> Grounder<'a> {
    pub(super) fn constraints(&mut self) -> Result<Vec<Stated<Lit>>, Error> {
        let mut constraints = self.constraints_with(&[])?;
        // `forall` also speaks of the far values that other statements ask about, as in `A{width}`.
        let asked: Vec<Linear> = self.far_indices.iter().take(MAX_FAR_INDICES).cloned().collect();
        if !asked.is_empty() {
            constraints.extend(self.constraints_with(&asked)?);
            constraints.sort_by_key(|constraint| constraint.site);
        }
        Ok(constraints)
    }

    /// Given `only`, those are the values that a `forall` without end takes.
    fn constraints_with(&mut self, only: &[Linear]) -> Result<Vec<Stated<Lit>>, Error> {
        let mut constraints = Vec::new();
        for statement in self.program.statements.iter().filter(|it| only.is_empty() || !it.foralls.is_empty())
        {
            if let StatementKind::Constraint(condition) = &statement.kind {
                self.for_all(statement, only, &mut |grounder, case| {
                    constraints.push(case.with(grounder.condition(condition)?));
                    Ok(())
                })?;
            }
        }
        Ok(constraints)
    }

    pub(super) fn preferences(&mut self) -> Result<Vec<Stated<Linear>>, Error> {
        let mut preferences = Vec::new();
        let mut reach = Linear::default();
        for statement in &self.program.statements {
            if let StatementKind::Prefer(weight, value) = &statement.kind {
                self.for_all(statement, &[], &mut |grounder, case| {
                    let value = grounder.integer(value)?;
                    let weighted = grounder.sum([(&value, *weight)])?;
                    // The rank as a whole must fit as well.
                    reach = grounder.sum([(&reach, 1), (&Linear::from(weighted.magnitude()), 1)])?;
                    preferences.push(case.with(weighted));
                    Ok(())
                })?;
            }
        }
        Ok(preferences)
    }

    /// Runs `body` for each value of the statement's `forall`s that is not certainly skipped.
    pub(super) fn for_all(
        &mut self,
        statement: &Statement,
        only: &[Linear],
        body: Body<'_, 'a>,
    ) -> Result<(), Error> {
        self.site = Some(statement.site);
        let only_foralls = |indices: &[IntExpr]| {
            variables_in(indices)
                .iter()
                .all(|&variable| statement.foralls.iter().any(|it| it.variable == variable))
        };
        let mut required = Vec::new();
        if !statement.foralls.is_empty() {
            visit_statement(statement, &mut |part| match part {
                Part::Label(reference) if only_foralls(&reference.indices) => required.push(part),
                Part::Nonterminal(reference) if only_foralls(&reference.indices) => required.push(part),
                _ => {}
            });
        }
        self.each_value(statement, only, &mut Vec::new(), &mut |grounder, values| {
            let applies = grounder.applies(values, &required)?;
            if applies.possibly == Lit::FALSE {
                return Ok(());
            }
            let values = values.iter().map(|it| it.value.as_constant()).collect();
            grounder.spend(8)?;
            body(grounder, Stated { site: statement.site, values, applies, body: () })
        })
    }

    fn each_value(
        &mut self,
        statement: &Statement,
        only: &[Linear],
        chosen: &mut Vec<Value>,
        body: &mut impl FnMut(&mut Self, &[Value]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(binder) = statement.foralls.get(chosen.len()) else { return body(self, chosen) };
        if self.is_silent(statement, &statement.foralls[chosen.len()..])? {
            return Ok(());
        }
        let mut values = self.values(&binder.range)?;
        if !only.is_empty() && values.last().is_some_and(|last| last.value.as_constant().is_none()) {
            let within = |value: &Linear| {
                Ok(Value { exists: self.holds_value(&binder.range, value)?, value: value.clone() })
            };
            values = only.iter().map(within).collect::<Result<_, Error>>()?;
        }
        for case in values {
            self.bind(binder.variable, case.value.clone());
            chosen.push(case);
            self.each_value(statement, only, chosen, body)?;
            chosen.pop();
        }
        Ok(())
    }

    /// Whether this is an emit whose condition fails whatever values the `unbound` variables take.
    fn is_silent(&mut self, statement: &Statement, unbound: &[Binder]) -> Result<bool, Error> {
        let StatementKind::Emit(_, BoolExpr::And(conjuncts)) = &statement.kind else { return Ok(false) };
        for conjunct in conjuncts {
            let mut settled = true;
            visit_condition(conjunct, &mut |part| {
                settled &=
                    !matches!(part, Part::Variable(used) if unbound.iter().any(|it| it.variable == used));
            });
            if settled && self.condition(conjunct)? == Lit::FALSE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn applies(&mut self, values: &[Value], required: &[Part]) -> Result<Certainty, Error> {
        let mut certainly: Vec<Lit> = values.iter().map(|value| value.exists).collect();
        let mut possibly = certainly.clone();
        for part in required {
            let exists = match part {
                Part::Label(reference) => {
                    let indices = self.integers(&reference.indices)?;
                    self.label_exists(reference.target, &indices)?
                }
                Part::Nonterminal(reference) => {
                    let indices = self.integers(&reference.indices)?;
                    let exists = self.instance_exists(reference.target, &indices)?;
                    Certainty { certainly: exists, possibly: exists }
                }
                Part::Nat | Part::Variable(_) => continue,
            };
            certainly.push(exists.certainly);
            possibly.push(exists.possibly);
        }
        Ok(Certainty { certainly: self.formula.and(certainly), possibly: self.formula.and(possibly) })
    }
}
