//! Bounds on the values of an index, which tell what declarations a reference can mean.

use crate::model::{IntExpr, Range, VariableId};

/// The integers from `low` to `high`. The extremes of `i64` stand for no bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Interval {
    low: i64,
    high: i64,
}

impl Interval {
    pub(super) const ANY: Interval = Interval { low: i64::MIN, high: i64::MAX };
    const NAT: Interval = Interval { low: 0, high: i64::MAX };

    pub(super) fn exactly(value: i64) -> Interval {
        Interval { low: value, high: value }
    }

    pub(super) fn between(from: Interval, to: Interval) -> Interval {
        Interval { low: from.low, high: to.high }
    }

    /// Its only value, if it has one.
    pub(super) fn value(self) -> Option<i64> {
        Some(self.low).filter(|&low| low == self.high && low != i64::MIN && low != i64::MAX)
    }

    pub(super) fn overlaps(self, other: Interval) -> bool {
        self.low.max(other.low) <= self.high.min(other.high)
    }

    pub(super) fn of_range(range: &Range, variable: &impl Fn(VariableId) -> Interval) -> Interval {
        match range {
            Range::Nat => Interval::NAT,
            Range::Characters(spans) => {
                Interval { low: spans[0].0 as i64, high: spans[spans.len() - 1].1 as i64 }
            }
            Range::Between(from, to) => {
                Interval::between(Interval::of(from, variable), Interval::of(to, variable))
            }
        }
    }

    pub(super) fn of(expression: &IntExpr, variable: &impl Fn(VariableId) -> Interval) -> Interval {
        let of = |operand| Interval::of(operand, variable);
        match expression {
            IntExpr::Constant(value) => Interval::exactly(*value),
            IntExpr::Variable(id) => variable(*id),
            IntExpr::Sum(operands) => operands.iter().map(of).fold(Interval::exactly(0), Interval::plus),
            IntExpr::Negate(operand) => of(operand).times(Interval::exactly(-1)),
            IntExpr::Product(left, right) => of(left).times(of(right)),
            IntExpr::Productions(_) | IntExpr::Count(..) | IntExpr::Indicator(_) | IntExpr::LastNat => {
                Interval::NAT
            }
            IntExpr::Owned(reference) => variable(reference.target),
            IntExpr::Let(_) => Interval::ANY,
        }
    }

    fn plus(self, other: Interval) -> Interval {
        let add = |a: i64, b: i64, open: i64| if a == open || b == open { open } else { a.saturating_add(b) };
        Interval { low: add(self.low, other.low, i64::MIN), high: add(self.high, other.high, i64::MAX) }
    }

    fn times(self, other: Interval) -> Interval {
        let corners =
            [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        // The negated upper extreme is one short of the lower, and must stay unbounded.
        let [a, b, c, d] =
            corners.map(|(x, y)| x.saturating_mul(y)).map(|z| if z == -i64::MAX { i64::MIN } else { z });
        Interval { low: a.min(b).min(c).min(d), high: a.max(b).max(c).max(d) }
    }
}
