//! Notices a last record that sums up the others.

use super::Value;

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

#[derive(Debug, Default)]
pub(super) struct Totals {
    sums: Vec<Sum>,
    records: usize,
    line: usize,
}

impl Totals {
    pub(super) fn add(&mut self, values: &[Value], line: usize) {
        (self.records, self.line) = (self.records + 1, line);
        self.sums.resize(values.len(), Sum::default());
        for (sum, value) in self.sums.iter_mut().zip(values) {
            let before = std::mem::replace(&mut sum.last, value.as_f64().unwrap_or_default());
            (sum.earlier, sum.terms) = (sum.earlier + before, sum.terms + usize::from(before != 0.0));
            sum.is_amount |= sum.last != self.records as f64;
        }
    }

    /// The line of the last record, if it is one of totals.
    pub(super) fn line(&self) -> Option<usize> {
        let adds_up = |sum: &Sum| (sum.earlier - sum.last).abs() < RELATIVE_ERROR * sum.last.abs();
        self.sums.iter().any(|sum| sum.is_amount && sum.terms >= 2 && adds_up(sum)).then_some(self.line)
    }
}
