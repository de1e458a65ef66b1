//! Notices a last record that sums up the others.

use super::Record;

/// Sums of floats are this close to the exact one.
const RELATIVE_ERROR: f64 = 1e-9;

#[derive(Debug, Clone, Copy, Default)]
struct Sum {
    /// Of the numbers before the last record, and how many of them are not zero.
    earlier: f64,
    terms: usize,
    last: f64,
    /// Whether any number is not its record's position. Those that count records add up by chance: 1 + 2 = 3.
    is_amount: bool,
}

impl Sum {
    #[inline]
    fn merge(&mut self, later: Sum) {
        self.earlier += self.last + later.earlier;
        self.terms += usize::from(self.last != 0.0) + later.terms;
        (self.last, self.is_amount) = (later.last, self.is_amount | later.is_amount);
    }
}

#[derive(Debug, Default)]
pub(super) struct Totals {
    sums: Vec<Sum>,
    line: usize,
}

impl Totals {
    pub(super) fn add(&mut self, record: &Record) {
        self.line = record.line;
        self.sums.resize(record.values.len(), Sum::default());
        let position = (record.index + 1) as f64;
        for (sum, value) in self.sums.iter_mut().zip(record.values) {
            let last = value.as_f64().unwrap_or_default();
            sum.merge(Sum { last, is_amount: last != position, ..Sum::default() });
        }
    }

    /// Adds the records that come next in the file.
    pub(super) fn merge(&mut self, later: Totals) {
        self.line = self.line.max(later.line);
        self.sums.resize(self.sums.len().max(later.sums.len()), Sum::default());
        self.sums.iter_mut().zip(later.sums).for_each(|(sum, later)| sum.merge(later));
    }

    /// The line of the last record, if it is one of totals.
    pub(super) fn line(&self) -> Option<usize> {
        let adds_up = |sum: &Sum| (sum.earlier - sum.last).abs() < RELATIVE_ERROR * sum.last.abs();
        self.sums.iter().any(|sum| sum.is_amount && sum.terms >= 2 && adds_up(sum)).then_some(self.line)
    }
}
