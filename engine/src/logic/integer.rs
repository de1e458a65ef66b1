//! Linear integer expressions, and how comparing them becomes a formula.

use super::{Formula, Inequality, Lit};

/// No expression may reach beyond this, which leaves room to spell it out in bits and negate it.
const MAX_MAGNITUDE: i64 = 1 << 60;

/// Integers with more values than this are written in binary.
const MAX_ONE_HOT: i64 = 4096;

/// An unknown from zero upwards.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Atom {
    Bit(Lit),
    Bounded { id: u32, max: i64 },
    Natural(u32),
}

impl Atom {
    fn max(self) -> Option<i64> {
        match self {
            Atom::Bit(_) => Some(1),
            Atom::Bounded { max, .. } => Some(max),
            Atom::Natural(_) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Encoding {
    OneHot(OneHot),
    /// Least significant bit first.
    Binary(Vec<Lit>),
}

/// Each list has one entry per value.
#[derive(Debug, Clone)]
pub(super) struct OneHot {
    /// Ascending from zero.
    values: Vec<i64>,
    pub(super) equal: Vec<Lit>,
    pub(super) at_least: Vec<Lit>,
}

impl OneHot {
    fn is_at_least(&self, lowest: i64) -> Lit {
        self.at_least.get(self.values.partition_point(|&value| value < lowest)).copied().unwrap_or(Lit::FALSE)
    }
}

/// The values between two ends; a missing end is infinite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: Option<i64>,
    pub(crate) high: Option<i64>,
}

impl Interval {
    pub(crate) fn contains(self, value: i64) -> bool {
        self.low.is_none_or(|low| low <= value) && self.high.is_none_or(|high| value <= high)
    }

    pub(crate) fn overlaps(self, other: Interval) -> bool {
        let ordered =
            |low: Option<i64>, high: Option<i64>| low.zip(high).is_none_or(|(low, high)| low <= high);
        ordered(self.low, other.high) && ordered(other.low, self.high)
    }
}

/// A constant plus a weighted sum of unknowns.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    offset: i64,
    terms: Vec<(Atom, i64)>,
}

impl From<i64> for Linear {
    fn from(offset: i64) -> Linear {
        Linear { offset, terms: Vec::new() }
    }
}

impl Linear {
    /// How many of `bits` are true.
    pub(crate) fn count(bits: impl IntoIterator<Item = Lit>) -> Linear {
        let mut sum = Linear::default();
        for bit in bits {
            match bit {
                Lit::TRUE => sum.offset += 1,
                Lit::FALSE => {}
                _ => sum.terms.push((Atom::Bit(bit), 1)),
            }
        }
        sum
    }

    /// The weighted sum of `parts`, unless it could grow too large.
    pub(crate) fn sum<'a>(parts: impl IntoIterator<Item = (&'a Linear, i64)>) -> Option<Linear> {
        let mut offset = 0i64;
        let mut terms = Vec::new();
        for (part, factor) in parts {
            offset = offset.checked_add(part.offset.checked_mul(factor)?)?;
            for &(atom, weight) in &part.terms {
                terms.push((atom, weight.checked_mul(factor)?));
            }
        }
        terms.sort_unstable();
        let mut merged: Vec<(Atom, i64)> = Vec::with_capacity(terms.len());
        for (atom, weight) in terms {
            match merged.last_mut() {
                Some((last, sum)) if *last == atom => *sum = sum.checked_add(weight)?,
                _ => merged.push((atom, weight)),
            }
        }
        merged.retain(|&(_, weight)| weight != 0);
        Some(Linear { offset, terms: merged }).filter(|sum| sum.magnitude() <= MAX_MAGNITUDE)
    }

    /// No part of the sum gets further from zero than this, counting an unbounded unknown as 1.
    pub(crate) fn magnitude(&self) -> i64 {
        let parts = self
            .terms
            .iter()
            .map(|&(atom, weight)| weight.saturating_abs().saturating_mul(atom.max().unwrap_or(1)));
        parts.fold(self.offset.saturating_abs(), i64::saturating_add)
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.offset)
    }

    pub(crate) fn interval(&self) -> Interval {
        self.interval_given(None)
    }

    /// The values it takes while no unbounded unknown exceeds `natural_max`.
    pub(crate) fn interval_given(&self, natural_max: Option<i64>) -> Interval {
        let mut interval = Interval { low: Some(self.offset), high: Some(self.offset) };
        for &(atom, weight) in &self.terms {
            let end = if weight < 0 { &mut interval.low } else { &mut interval.high };
            *end = end
                .zip(atom.max().or(natural_max))
                .and_then(|(end, max)| end.checked_add(weight.checked_mul(max)?));
        }
        interval
    }
}

impl Formula {
    /// A new unknown that is any integer from `offset` up.
    pub(crate) fn natural_from(&mut self, offset: i64) -> Linear {
        Linear { offset, terms: vec![(Atom::Natural(self.fresh_natural()), 1)] }
    }

    /// The same, with a variable for each of its first `count` values, and the fact that ties them to it.
    /// Comparing it with such a value then takes no arithmetic.
    pub(crate) fn natural_with_low_values(&mut self, offset: i64, count: i64) -> (Linear, Lit) {
        let natural = self.fresh_natural();
        let mut facts = Vec::new();
        if (1..MAX_ONE_HOT).contains(&count) {
            let integer = self.integers.len() as u32;
            facts.push(self.bounded(count).1);
            for value in 1..=count {
                let below = Inequality { bits: Vec::new(), naturals: vec![(natural, 1)], bound: value - 1 };
                let below = self.at_most(below);
                facts.push(self.xor(below, self.one_hot(integer).is_at_least(value)));
            }
            self.low_values.insert(natural, integer);
        }
        (Linear { offset, terms: vec![(Atom::Natural(natural), 1)] }, self.and(facts))
    }

    /// A new unknown from 0 to `max`, with the fact that keeps it there, and its variables in the order
    /// in which making them false makes it smallest.
    pub(crate) fn bounded(&mut self, max: i64) -> (Linear, Lit, Vec<Lit>) {
        if max == 0 {
            return (Linear::default(), Lit::TRUE, Vec::new());
        }
        let one_hot = max < MAX_ONE_HOT;
        let width = if one_hot { max + 1 } else { i64::from(max.ilog2()) + 1 };
        let mut bits: Vec<Lit> = (0..width).map(|_| self.fresh_variable()).collect();
        let (encoding, fact) = if one_hot {
            self.value_of.resize(bits[0].node(), None);
            self.value_of.resize(self.len(), Some(self.integers.len() as u32));
            // Each comparison speaks of the nearer end, so `n > 2` does not depend on a thousand values.
            let (mut at_least, middle) = (vec![Lit::TRUE; bits.len()], bits.len().div_ceil(2));
            for value in 1..middle {
                at_least[value] = self.and([at_least[value - 1], !bits[value - 1]]);
            }
            for value in (middle..bits.len()).rev() {
                at_least[value] =
                    self.or([bits[value], at_least.get(value + 1).copied().unwrap_or(Lit::FALSE)]);
            }
            let fact = self.is_zero(&Linear { offset: -1, ..Linear::count(bits.iter().copied()) });
            (Encoding::OneHot(OneHot { values: (0..=max).collect(), equal: bits.clone(), at_least }), fact)
        } else {
            let weighted = bits.iter().enumerate().map(|(place, &bit)| (bit, 1 << place)).collect();
            let fact = self.at_most(Inequality { bits: weighted, naturals: Vec::new(), bound: max });
            (Encoding::Binary(bits.clone()), fact)
        };
        let atom = Atom::Bounded { id: self.integers.len() as u32, max };
        self.integers.push(encoding);
        bits.reverse();
        (Linear { offset: 0, terms: vec![(atom, 1)] }, fact, bits)
    }

    /// The same for an unknown that takes only some ascending values, unless they are too many.
    pub(crate) fn one_of(&mut self, values: &[i64]) -> Option<(Linear, Lit, Vec<Lit>)> {
        let (&first, &last) =
            values.first().zip(values.last()).filter(|_| values.len() as i64 <= MAX_ONE_HOT)?;
        let (mut unknown, fact, bits) = self.bounded(values.len() as i64 - 1);
        if let ([(Atom::Bounded { max, .. }, _)], Some(Encoding::OneHot(encoding))) =
            (&mut unknown.terms[..], self.integers.last_mut())
        {
            *max = last - first;
            encoding.values = values.iter().map(|value| value - first).collect();
        }
        unknown.offset = first;
        Some((unknown, fact, bits))
    }

    /// The values that `value` can take, ascending, if it is made of one unknown whose values are listed.
    pub(crate) fn listed_values(&self, value: &Linear) -> Option<Vec<i64>> {
        let (encoding, weight) = self.sole_one_hot(value)?;
        let mut values: Vec<i64> = encoding.values.iter().map(|own| value.offset + weight * own).collect();
        values.sort_unstable();
        Some(values)
    }

    /// Whether some sorted literals give one integer two values. Its values are neighbours in that order.
    pub(crate) fn has_two_values(&self, sorted: &[Lit]) -> bool {
        let integer = |lit: &Lit| self.value_of[lit.node()].filter(|_| lit.is_positive());
        let known = &sorted[..sorted.partition_point(|lit| lit.node() < self.value_of.len())];
        known.windows(2).any(|pair| integer(&pair[0]).is_some() && integer(&pair[0]) == integer(&pair[1]))
    }

    /// `value <= 0`
    pub(crate) fn is_at_most_zero(&mut self, value: &Linear) -> Lit {
        let interval = value.interval();
        if interval.high.is_some_and(|high| high <= 0) || interval.low.is_some_and(|low| low > 0) {
            return Lit::constant(interval.high.is_some_and(|high| high <= 0));
        }
        // The last of the low values stands for all the rest, so it must lie above the crossing.
        let is_above = |&(low, weight): &(&OneHot, i64)| {
            let last = low.values.len() as i64 - 1;
            (value.offset.saturating_add(weight.saturating_mul(last)) > 0) == (weight > 0)
        };
        match self.sole_one_hot(value).or(self.sole_low_values(value).filter(is_above)) {
            Some((encoding, weight)) if weight > 0 => !encoding.is_at_least(-value.offset / weight + 1),
            Some((encoding, weight)) => encoding.is_at_least((value.offset - 1) / -weight + 1),
            None => self.at_most(self.expand(value)),
        }
    }

    /// `value = 0`
    pub(crate) fn is_zero(&mut self, value: &Linear) -> Lit {
        if value.terms.is_empty() || !value.interval().contains(0) {
            return Lit::constant(value.as_constant() == Some(0));
        }
        let is_low = |&(low, weight): &(&OneHot, i64)| -value.offset / weight < low.values.len() as i64 - 1;
        match self.sole_one_hot(value).or(self.sole_low_values(value).filter(is_low)) {
            Some((OneHot { values, equal, .. }, weight)) if value.offset % weight == 0 => {
                values.binary_search(&(-value.offset / weight)).map_or(Lit::FALSE, |place| equal[place])
            }
            Some(_) => Lit::FALSE,
            None => {
                let sum = self.expand(value);
                let below = self.at_most(Inequality { bound: sum.bound - 1, ..sum.clone() });
                let not_above = self.at_most(sum);
                self.and([not_above, !below])
            }
        }
    }

    /// `value <= 0`, spelt out in bits.
    pub(crate) fn expand(&self, value: &Linear) -> Inequality {
        let mut sum = Inequality { bound: -value.offset, ..Inequality::default() };
        for &(atom, weight) in &value.terms {
            match atom {
                Atom::Bit(bit) => sum.bits.push((bit, weight)),
                Atom::Natural(natural) => sum.naturals.push((natural, weight)),
                Atom::Bounded { id, .. } => match &self.integers[id as usize] {
                    Encoding::OneHot(OneHot { values, at_least, .. }) => {
                        let steps = values.windows(2).map(|pair| weight * (pair[1] - pair[0]));
                        sum.bits.extend(at_least[1..].iter().copied().zip(steps));
                    }
                    Encoding::Binary(bits) => {
                        sum.bits.extend(bits.iter().enumerate().map(|(place, &bit)| (bit, weight << place)));
                    }
                },
            }
        }
        sum
    }

    /// The integer whose variables tell the values of `value` apart, if there is just one.
    pub(crate) fn integer_behind(&self, value: &Linear) -> Option<u32> {
        match value.terms[..] {
            [(Atom::Bounded { id, .. }, _)] => Some(id),
            [(Atom::Natural(natural), _)] => self.low_values.get(&natural).copied(),
            _ => None,
        }
    }

    pub(super) fn one_hot(&self, integer: u32) -> &OneHot {
        match &self.integers[integer as usize] {
            Encoding::OneHot(encoding) => encoding,
            Encoding::Binary(_) => unreachable!("only an integer with a variable per value is asked for"),
        }
    }

    fn sole_low_values(&self, value: &Linear) -> Option<(&OneHot, i64)> {
        let [(Atom::Natural(natural), weight)] = value.terms[..] else { return None };
        Some((self.one_hot(*self.low_values.get(&natural)?), weight))
    }

    fn sole_one_hot(&self, value: &Linear) -> Option<(&OneHot, i64)> {
        let [(Atom::Bounded { id, .. }, weight)] = value.terms[..] else { return None };
        match &self.integers[id as usize] {
            Encoding::OneHot(encoding) => Some((encoding, weight)),
            Encoding::Binary(_) => None,
        }
    }
}
