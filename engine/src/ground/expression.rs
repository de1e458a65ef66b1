//! Evaluates expressions to formulas, or to constants where nothing is left to choose.

use super::{Cause, Grounder};
use crate::Error;
use crate::logic::{Linear, Lit};
use crate::model::{Binder, BoolExpr, Comparison, IntExpr};

impl Grounder<'_> {
    pub(super) fn integers(&mut self, expressions: &[IntExpr]) -> Result<Vec<Linear>, Error> {
        expressions.iter().map(|expression| self.integer(expression)).collect()
    }

    pub(super) fn integer(&mut self, expression: &IntExpr) -> Result<Linear, Error> {
        self.spend(1)?;
        match expression {
            IntExpr::Constant(value) => self.sum([(&Linear::from(*value), 1)]),
            IntExpr::Variable(variable) => Ok(self.value_of(*variable).clone()),
            IntExpr::LastNat => self.sum([(&self.bound, 1), (&Linear::from(1), -1)]),
            IntExpr::Let(reference) => self.let_value(reference),
            IntExpr::Owned(reference) => self.owned(reference),
            IntExpr::Productions(reference) => self.production_count(reference),
            IntExpr::Count(binder, condition) => self.count(binder, condition),
            IntExpr::Indicator(condition) => Ok(Linear::count([self.condition(condition)?])),
            IntExpr::Sum(operands) => {
                let operands = self.integers(operands)?;
                self.sum(operands.iter().map(|operand| (operand, 1)))
            }
            IntExpr::Negate(operand) => {
                let operand = self.integer(operand)?;
                self.sum([(&operand, -1)])
            }
            IntExpr::Product(left, right) => {
                let (left, right) = (self.integer(left)?, self.integer(right)?);
                match (left.as_constant(), right.as_constant()) {
                    (Some(factor), _) => self.sum([(&right, factor)]),
                    (_, Some(factor)) => self.sum([(&left, factor)]),
                    // One side is far, and nothing is known of the product.
                    _ => self.far_value(None),
                }
            }
        }
    }

    pub(super) fn condition(&mut self, expression: &BoolExpr) -> Result<Lit, Error> {
        self.spend(1)?;
        Ok(match expression {
            BoolExpr::Constant(value) => Lit::constant(*value),
            BoolExpr::Label(reference) => self.label(reference)?,
            BoolExpr::Let(reference) => {
                let value = self.let_value(reference)?;
                !self.formula.is_at_most_zero(&value)
            }
            BoolExpr::Not(operand) => !self.condition(operand)?,
            BoolExpr::And(operands) => {
                let operands = self.conditions(operands)?;
                self.formula.and(operands)
            }
            BoolExpr::Or(operands) => {
                let operands = self.conditions(operands)?;
                self.formula.or(operands)
            }
            BoolExpr::Xor(left, right) => {
                let (left, right) = (self.condition(left)?, self.condition(right)?);
                self.formula.xor(left, right)
            }
            BoolExpr::Compare(left, comparison, right) => {
                let (left, right) = (self.integer(left)?, self.integer(right)?);
                match comparison {
                    Comparison::Equal => self.equal(&left, &right)?,
                    Comparison::NotEqual => !self.equal(&left, &right)?,
                    Comparison::LessOrEqual => self.at_most(&left, &right)?,
                    Comparison::Greater => !self.at_most(&left, &right)?,
                    Comparison::GreaterOrEqual => self.at_most(&right, &left)?,
                    Comparison::Less => !self.at_most(&right, &left)?,
                }
            }
            BoolExpr::Any(binder, condition) => self.any(binder, condition, true)?,
            BoolExpr::All(binder, condition) => !self.any(binder, condition, false)?,
        })
    }

    fn conditions(&mut self, expressions: &[BoolExpr]) -> Result<Vec<Lit>, Error> {
        expressions.iter().map(|expression| self.condition(expression)).collect()
    }

    fn any(&mut self, binder: &Binder, condition: &BoolExpr, wanted: bool) -> Result<Lit, Error> {
        let (near, far) = self.cases(binder, condition, wanted)?;
        Ok(self.formula.or(near.into_iter().chain([far])))
    }

    fn count(&mut self, binder: &Binder, condition: &BoolExpr) -> Result<Linear, Error> {
        let (near, far) = self.cases(binder, condition, true)?;
        let near = Linear::count(near);
        if far == Lit::FALSE {
            return Ok(near);
        }
        let rest = self.formula.natural_from(0);
        let none = self.formula.is_at_most_zero(&rest);
        let definition = self.formula.xor(none, far);
        self.add_fact(Cause::Definition, definition);
        self.sum([(&near, 1), (&rest, 1)])
    }

    /// Whether `condition` is `wanted` at each near value, and at the far one.
    ///
    /// One far value is enough: the solver may pick it, and a true solution picks a witness if there is any.
    fn cases(
        &mut self,
        binder: &Binder,
        condition: &BoolExpr,
        wanted: bool,
    ) -> Result<(Vec<Lit>, Lit), Error> {
        let (mut near, mut far) = (Vec::new(), Lit::FALSE);
        for case in self.values(&binder.range)? {
            let is_near = case.value.as_constant().is_some();
            self.bind(binder.variable, case.value);
            let body = self.condition(condition)?.when(wanted);
            let holds = self.formula.and([case.exists, body]);
            if is_near {
                near.push(holds);
            } else {
                far = holds;
            }
        }
        Ok((near, far))
    }
}
