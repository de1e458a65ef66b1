//! The values that variables take.

use super::{Cause, Existential, Grounder, Horizon};
use crate::Error;
use crate::limits::{MAX_INSTANCES, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Binder, Range};

/// One value of a variable. A far value is an unknown, and stands for any of the values not spelt out.
#[derive(Debug, Clone)]
pub(super) struct Value {
    pub(super) value: Linear,
    /// Whether the range holds it.
    pub(super) exists: Lit,
}

impl Grounder<'_> {
    pub(super) fn ends(&mut self, range: &Range) -> Result<(Linear, Linear), Error> {
        match range {
            Range::Nat => Ok((Linear::default(), self.sum([(&self.bound, 1), (&Linear::from(1), -1)])?)),
            Range::Between(low, high) => Ok((self.integer(low)?, self.integer(high)?)),
        }
    }

    pub(super) fn holds_value(&mut self, range: &Range, value: &Linear) -> Result<Lit, Error> {
        let (low, high) = self.ends(range)?;
        self.between(&low, value, &high)
    }

    /// The values of a range, ascending, a far one last.
    pub(super) fn values(&mut self, range: &Range) -> Result<Vec<Value>, Error> {
        let (low, high) = self.ends(range)?;
        let values = match (low.as_constant().zip(high.as_constant()), range, self.horizon) {
            (Some((low, high)), ..) => self.spell_out(low, high)?,
            (None, Range::Nat, Horizon::Open { near, .. }) => self.near_and_far(0, i64::from(near) - 1)?,
            _ => vec![self.far_value(low.interval().low)?],
        };
        let with_existence = |value| Ok(Value { exists: self.between(&low, &value, &high)?, value });
        values.into_iter().map(with_existence).collect()
    }

    /// The values that a variable can take between ends that may depend on existentials.
    pub(super) fn reach(&mut self, from: &Linear, to: &Linear) -> Result<Vec<Linear>, Error> {
        let (low, high) = (from.interval().low, to.interval().high);
        let certain = match self.horizon {
            Horizon::Open { lowest, .. } => to.interval_given(Some(i64::from(lowest) - 1)).high,
            Horizon::Bound(_) => high,
        };
        match (low, high, certain) {
            (Some(low), Some(high), _) => self.spell_out(low, high),
            (Some(low), None, Some(certain)) => self.near_and_far(low, certain.max(low - 1)),
            _ => Ok(vec![self.far_value(low)?]),
        }
    }

    pub(super) fn spell_out(&mut self, low: i64, high: i64) -> Result<Vec<Linear>, Error> {
        if i128::from(high) - i128::from(low) >= MAX_INSTANCES as i128 {
            let limit = grouped(MAX_INSTANCES);
            return Err(
                self.limit(format!("the range [{low},{high}] has more than the limit of {limit} values"))
            );
        }
        self.spend((low..=high).count())?;
        Ok((low..=high).map(Linear::from).collect())
    }

    pub(super) fn near_and_far(&mut self, low: i64, high: i64) -> Result<Vec<Linear>, Error> {
        let mut values = self.spell_out(low, high)?;
        values.push(self.far_value(Some(high + 1))?);
        Ok(values)
    }

    pub(super) fn far_value(&mut self, low: Option<i64>) -> Result<Linear, Error> {
        let above = self.formula.natural_from(low.unwrap_or(0));
        let below = if low.is_none() { self.formula.natural_from(0) } else { Linear::default() };
        self.sum([(&above, 1), (&below, -1)])
    }

    /// Binds an existential to a new unknown, which lies in its range if `exists` holds.
    pub(super) fn existential(
        &mut self,
        binder: &Binder,
        instance: Option<usize>,
        exists: Lit,
    ) -> Result<Existential, Error> {
        self.site = Some(self.program.variables[binder.variable.index()].site);
        let (low, high) = self.ends(&binder.range)?;
        let (value, in_range, bits) = match self.sum([(&high, 1), (&low, -1)])?.as_constant() {
            Some(width) if width >= 0 => {
                let (offset, fact, bits) = self.formula.bounded(width);
                self.spend(8 * bits.len())?;
                (self.sum([(&low, 1), (&offset, 1)])?, fact, bits)
            }
            Some(_) => (low, Lit::FALSE, Vec::new()),
            None => {
                let value = self.far_value(low.interval().low)?;
                let in_range = self.between(&low, &value, &high)?;
                (value, in_range, Vec::new())
            }
        };
        let fact = self.formula.implies(exists, in_range);
        self.add_fact(Cause::Range(binder.variable), fact);
        self.bind(binder.variable, value.clone());
        Ok(Existential { variable: binder.variable, instance, value, bits })
    }
}
