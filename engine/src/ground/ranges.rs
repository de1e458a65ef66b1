//! The values that variables take.

use super::tables::constants;
use super::{Cause, Existential, Grounder, Horizon};
use crate::Error;
use crate::limits::{MAX_INSTANCES, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Binder, Comprehension, IntExpr, Range, Spans};

/// What the formulas around one variable of an integer count as.
const STEPS_PER_BIT: usize = 8;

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
            Range::Nat => Ok((Linear::default(), self.integer(&IntExpr::LastNat)?)),
            Range::Characters(spans) => Ok((code(spans[0].0), code(spans[spans.len() - 1].1))),
            Range::Between(low, high) => Ok((self.integer(low)?, self.integer(high)?)),
        }
    }

    pub(super) fn holds_value(&mut self, range: &Range, value: &Linear) -> Result<Lit, Error> {
        if let Range::Characters(spans) = range {
            self.spend(spans.len())?;
            let each = spans.iter().map(|&(first, last)| self.between(&code(first), value, &code(last)));
            let each: Vec<Lit> = each.collect::<Result<_, _>>()?;
            return Ok(self.formula.or(each));
        }
        let (low, high) = self.ends(range)?;
        self.between(&low, value, &high)
    }

    /// The values of a range, ascending, a far one last.
    pub(super) fn values(&mut self, range: &Range) -> Result<Vec<Value>, Error> {
        let (low, high) = self.ends(range)?;
        let values = match (low.as_constant().zip(high.as_constant()), range, self.horizon) {
            (_, Range::Characters(spans), _) => self.codes(spans)?,
            (Some((low, high)), ..) => self.spell_out(low, high)?,
            (None, Range::Nat, Horizon::Open { near, .. }) => self.near_and_far(0, i64::from(near) - 1)?,
            _ => vec![self.far_value(low.interval().low)?],
        };
        let with_existence = |value| Ok(Value { exists: self.between(&low, &value, &high)?, value });
        values.into_iter().map(with_existence).collect()
    }

    fn codes(&mut self, spans: &Spans) -> Result<Vec<Linear>, Error> {
        let count = characters(spans).count();
        if count > MAX_INSTANCES {
            let limit = grouped(MAX_INSTANCES);
            return Err(
                self.limit(format!("this class has more than the limit of {limit} characters for a range"))
            );
        }
        self.spend(count)?;
        Ok(characters(spans).map(code).collect())
    }

    /// The values that the variable of a `for` can take, given its ends.
    pub(super) fn clause_values(
        &mut self,
        clause: &Comprehension,
        from: &Linear,
        to: &Linear,
    ) -> Result<Vec<Linear>, Error> {
        match &clause.characters {
            Some(spans) => self.codes(spans),
            None => self.reach(from, to),
        }
    }

    /// The values that an unknown can take, a far one last, each with the condition that it does.
    pub(super) fn cases_of(&mut self, unknown: &Linear) -> Result<Vec<Value>, Error> {
        let interval = unknown.interval();
        let values = match (self.formula.listed_values(unknown), interval.low, interval.high, self.horizon) {
            (Some(listed), ..) => {
                self.spend(listed.len())?;
                listed.into_iter().map(Linear::from).collect()
            }
            (_, Some(low), Some(high), _) => self.spell_out(low, high)?,
            (_, Some(low), None, Horizon::Open { near, .. }) => {
                self.near_and_far(low, (i64::from(near) - 1).max(low - 1))?
            }
            _ => vec![unknown.clone()],
        };
        let case = |value: Linear| {
            let exists = match (value.as_constant(), value.interval().low) {
                (Some(_), _) => self.equal(unknown, &value)?,
                (None, Some(low)) => self.at_most(&Linear::from(low), unknown)?,
                (None, None) => Lit::TRUE,
            };
            Ok(Value { value, exists })
        };
        values.into_iter().map(case).collect()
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

    /// Binds an existential of the instance or copy at `indices` to a new unknown, which lies in its range
    /// if `exists` holds.
    pub(super) fn existential(
        &mut self,
        binder: &Binder,
        (scope, instance): (usize, Option<usize>),
        indices: &[Linear],
        exists: Lit,
    ) -> Result<Existential, Error> {
        let variable = binder.variable;
        self.site = Some(self.program.variables[variable.index()].site);
        let (value, in_range, bits) = self.unknown_in(&binder.range)?;
        self.spend(STEPS_PER_BIT * bits.len())?;
        let fact = self.formula.implies(exists, in_range);
        self.add_fact(Cause::Range(variable), fact);
        self.bind(variable, value.clone());
        let indices = constants(indices);
        self.owners.add(self.program, variable, indices.clone(), Value { value: value.clone(), exists });
        Ok(Existential { variable, instance, indices: indices.unwrap_or_default(), scope, value, bits })
    }

    /// A new unknown, whether it lies in `range`, and its variables.
    fn unknown_in(&mut self, range: &Range) -> Result<(Linear, Lit, Vec<Lit>), Error> {
        if let Range::Characters(spans) = range {
            let codes: Vec<i64> = characters(spans).map(|it| u32::from(it).into()).collect();
            self.spend(codes.len())?;
            if let Some(unknown) = self.formula.one_of(&codes) {
                return Ok(unknown);
            }
        }
        let (low, high) = self.ends(range)?;
        let (value, fact, bits) = match self.sum([(&high, 1), (&low, -1)])?.as_constant() {
            Some(width) if width >= 0 => {
                let (offset, fact, bits) = self.formula.bounded(width);
                (self.sum([(&low, 1), (&offset, 1)])?, fact, bits)
            }
            Some(_) => return Ok((low, Lit::FALSE, Vec::new())),
            None => (self.open_unknown(&low)?, Lit::TRUE, Vec::new()),
        };
        let within = self.holds_value(range, &value)?;
        Ok((value, self.formula.and([fact, within]), bits))
    }

    /// A new unknown from `low` up. The parser can tell its near values apart.
    fn open_unknown(&mut self, low: &Linear) -> Result<Linear, Error> {
        let (Some(low), Horizon::Open { near, .. }) = (low.as_constant(), self.horizon) else {
            return self.far_value(low.interval().low);
        };
        let (value, definition) = self.formula.natural_with_low_values(low, i64::from(near) - low);
        self.spend(STEPS_PER_BIT * near as usize)?;
        self.add_fact(Cause::Definition, definition);
        self.sum([(&value, 1)])
    }
}

fn characters(spans: &Spans) -> impl Iterator<Item = char> {
    spans.iter().flat_map(|&(first, last)| first..=last)
}

fn code(character: char) -> Linear {
    Linear::from(i64::from(u32::from(character)))
}
