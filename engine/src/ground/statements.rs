//! Spells constraints and preferences out for each value of their `forall`s.

use super::copies::in_order;
use super::ranges::Value;
use super::tables::constants;
use super::visit::visit_integer;
use super::{Certainty, Grounder, Part, Stated, visit_condition, visit_statement};
use crate::Error;
use crate::logic::{Linear, Lit};
use crate::model::{Binder, BoolExpr, IntExpr, Program, Statement, StatementKind};

/// How many far indices the constraints are repeated for. More would only prove more.
const MAX_FAR_INDICES: usize = 12;

/// What keeping one ground statement counts as.
const STEPS_PER_STATEMENT: usize = 8;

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
        for (statement, scope) in self.statements() {
            if let StatementKind::Constraint(condition) = &statement.kind
                && (only.is_empty() || !statement.foralls.is_empty())
            {
                self.for_all(statement, scope, only, &mut |grounder, case| {
                    constraints.push(case.with(grounder.condition(condition)?));
                    Ok(())
                })?;
            }
        }
        Ok(constraints)
    }

    /// Each statement with each scope that has it, in source order. What a far copy states is left open.
    pub(super) fn statements(&self) -> Vec<(&'a Statement, usize)> {
        let (statements, scopes) = (&self.program.statements, &self.tables.scopes);
        let copies: Vec<_> = statements.iter().map(|statement| statement.copy).collect();
        let pairs = in_order(self.program, scopes, &copies).into_iter();
        let near = pairs.filter(|&(_, scope)| constants(&scopes[scope].indices).is_some());
        near.map(|(at, scope)| (&statements[at], scope)).collect()
    }

    /// The preferences, and the priority of each.
    pub(super) fn preferences(&mut self) -> Result<(Vec<Stated<Linear>>, Vec<i64>), Error> {
        let (mut preferences, mut priorities) = (Vec::new(), Vec::new());
        let mut reach = Linear::default();
        for (statement, scope) in self.statements() {
            if let StatementKind::Prefer(weight, value) = &statement.kind {
                self.for_all(statement, scope, &[], &mut |grounder, case| {
                    let value = grounder.integer(value)?;
                    let value = grounder.only_if(grounder.in_use[scope], value)?;
                    let weighted = grounder.sum([(&value, *weight)])?;
                    // The rank as a whole must fit as well.
                    reach = grounder.sum([(&reach, 1), (&Linear::from(weighted.magnitude()), 1)])?;
                    preferences.push(case.with(weighted));
                    priorities.push(statement.priority);
                    Ok(())
                })?;
            }
        }
        Ok((preferences, priorities))
    }

    /// Runs `body` for each value of the statement's `forall`s that is not certainly skipped.
    pub(super) fn for_all(
        &mut self,
        statement: &Statement,
        scope: usize,
        only: &[Linear],
        body: Body<'_, 'a>,
    ) -> Result<(), Error> {
        self.site = Some(statement.site);
        let in_force = self.formula.and([self.in_use[scope], self.tables.scopes[scope].exists]);
        if in_force == Lit::FALSE {
            return Ok(());
        }
        self.enter(&self.tables.clone().scopes[scope]);
        let required = required_references(self.program, statement);
        self.each_value(statement, only, &mut Vec::new(), &mut |grounder, values| {
            let applies = grounder.applies(in_force, values, &required)?;
            if applies.possibly == Lit::FALSE {
                return Ok(());
            }
            let values = values.iter().map(|it| it.value.as_constant()).collect();
            grounder.spend(STEPS_PER_STATEMENT)?;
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

    fn applies(&mut self, in_force: Lit, values: &[Value], required: &[Part]) -> Result<Certainty, Error> {
        let mut certainly: Vec<Lit> = values.iter().map(|value| value.exists).chain([in_force]).collect();
        let mut possibly = certainly.clone();
        for &reference in required {
            let indices = self.integers(reference.indices())?;
            let exists = self.exists(reference, &indices)?;
            certainly.push(exists.certainly);
            possibly.push(exists.possibly);
        }
        Ok(Certainty { certainly: self.formula.and(certainly), possibly: self.formula.and(possibly) })
    }
}

/// The references that must name something, or else the statement's `forall`s pass over their values: those
/// whose indices use no other variables.
fn required_references<'s>(program: &Program, statement: &'s Statement) -> Vec<Part<'s>> {
    if statement.foralls.is_empty() {
        return Vec::new();
    }
    let binders: Vec<&Binder> =
        statement.foralls.iter().chain(program.copy_parameters(statement.copy)).collect();
    let is_fixed = |index: &IntExpr| {
        let mut is_fixed = true;
        visit_integer(index, &mut |part| {
            is_fixed &= match part {
                Part::Variable(variable) => binders.iter().any(|binder| binder.variable == variable),
                Part::Let(reference) => !program.is_chosen(reference.target),
                _ => false,
            }
        });
        is_fixed
    };
    let mut required = Vec::new();
    visit_statement(statement, &mut |part| {
        if part.site().is_some() && part.indices().iter().all(is_fixed) {
            required.push(part);
        }
    });
    required
}
