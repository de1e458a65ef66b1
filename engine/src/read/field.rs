//! The job that finds the format of one field, and what it comes to.

use std::sync::Arc;

use super::candidate::Candidate;
use super::census::Column;
use super::chooser::{Chooser, Family};
use super::conversion::Conversion;
use super::format::{FormatSearch, Trial};
use super::layout::Layout;
use super::score::Score;
use super::tally::{Shape, Tally, allowance};
use super::{Field, Mismatch, Precision, ReadError, Type};
use crate::Budget;
use crate::grammar::quoted;
use crate::limits::grouped;

#[derive(Clone)]
pub(super) struct FieldJob<'a> {
    /// The extractor's number for the field.
    pub(super) field: usize,
    pub(super) name: String,
    pub(super) choice: Option<&'a str>,
    pub(super) is_converted: bool,
    /// The metagrammar of its format, if it has one.
    pub(super) family: Option<Arc<Family>>,
    pub(super) search: FormatSearch,
    /// Whether an induction is due.
    pub(super) is_open: bool,
    /// The readings that last saw every cell, and what they made of them.
    pub(super) scored: Option<(Vec<Arc<Candidate>>, Score)>,
}

/// Whether a field takes the type of a reading.
pub(super) fn fits(tally: &Tally, column: &Column) -> bool {
    let failures = tally.failures();
    failures <= allowance(column.filled) && tally.shape().is_some_and(|shape| tally.values(&shape) > failures)
}

impl FieldJob<'_> {
    fn is_fixed(&self) -> bool {
        self.family.as_ref().is_some_and(|family| family.is_fixed())
    }

    pub(super) fn induce(&mut self, column: &Column, budget: &Budget) -> Result<(), ReadError> {
        let Some(family) = self.family.clone() else { return Ok(()) };
        self.search.settle(&mut Chooser::new(family), column, self.choice.is_some(), budget)
    }

    /// Whether its readings have to be tried on every cell. Any cell is a text.
    pub(super) fn needs_scores(&self) -> bool {
        let matters =
            |trial: &Trial| trial.tally.is_typed() || trial.tally.missing.count > 0 || self.is_fixed();
        self.search.trials.iter().any(matters)
    }

    /// Learns what its readings made of all cells, which may call for another induction.
    pub(super) fn take_score(&mut self, score: Score, column: &Column) {
        self.scored = Some((self.search.readings(), score.clone()));
        self.search.take_score(score);
        self.is_open = !self.is_fixed() && self.search.widen(column);
    }

    /// Takes the last score again if the readings are still those, which saves a pass. Says whether it did.
    pub(super) fn rescore(&mut self, column: &Column) -> bool {
        let grammars = || self.search.trials.iter().map(|trial| &trial.candidate.grammar);
        let same = self.scored.take_if(|(readings, _)| readings.iter().map(|it| &it.grammar).eq(grammars()));
        same.map(|(_, score)| self.take_score(score, column)).is_some()
    }

    pub(super) fn conclude(
        mut self,
        layout: &Layout,
        budget: &Budget,
    ) -> Result<(Field, Conversion), ReadError> {
        let (column, is_fixed) = (&layout.census.columns[self.field], self.is_fixed());
        let mut field = Field {
            name: self.name,
            kind: Type::Text,
            format: None,
            unit: None,
            warnings: Vec::new(),
            values: column.filled,
            missing: layout.census.records - column.filled,
            missing_marks: Vec::new(),
            outlier_count: 0,
            outliers: Vec::new(),
            precision: Precision::default(),
            doubt: None,
        };
        if self.search.trials.is_empty() {
            let given = column.given.shape().filter(|_| self.family.is_none() && self.is_converted);
            given.iter().for_each(|shape| field.take_type(&column.given, shape));
            return Ok((field, given.map_or(Conversion::AsWritten, Conversion::Given)));
        }
        let doubt = self.search.doubt(budget)?;
        let Trial { candidate, tally, .. } = self.search.trials.swap_remove(0);
        let format = Some(candidate.facts().collect::<Vec<_>>().join(" or ")).filter(|it| !it.is_empty());
        let failures = tally.failures();
        let outliers = tally.outliers();
        let misfits = outliers.first().map(|first| {
            let (what, example) = (format.as_deref().unwrap_or("its format"), quoted(&first.text));
            (
                first.line,
                format!(
                    "{} of {} cells do not fit {what}, such as {example}",
                    grouped(failures),
                    grouped(column.filled)
                ),
            )
        });
        if let Some((line, message)) =
            misfits.clone().filter(|_| is_fixed && failures > allowance(column.filled))
        {
            return Err(ReadError::Mismatch(Mismatch {
                line,
                offset: 0,
                message: format!("in `{}`, {message}", field.name),
            }));
        }
        let shape = tally.shape().filter(|_| is_fixed || fits(&tally, column));
        match &shape {
            Some(shape) => field.take_type(&tally, shape),
            None if is_fixed && tally.missing.count > 0 => {
                field.take_type(&tally, &Shape { kind: Type::Text, unit: "".into() })
            }
            None if is_fixed && candidate.only_rewrites() => {
                (field.outlier_count, field.outliers) = (failures, outliers)
            }
            None => {
                let reason = match tally.mixed_units().map(|units| units.map(quoted)) {
                    Some([one, other]) => Some(format!("it mixes units, such as {one} and {other}")),
                    None => misfits.map(|(line, message)| format!("{message} on line {line}")),
                };
                let reason = reason.filter(|_| tally.is_typed());
                field.warnings.extend(reason.map(|reason| format!("left as text, since {reason}")));
                field.warnings.extend(candidate.warnings().filter(|_| !tally.is_typed()).map(str::to_owned));
                return Ok((field, Conversion::AsWritten));
            }
        }
        field.warnings.extend(candidate.warnings().map(str::to_owned));
        if self.search.has_more_rivals && doubt.is_none() {
            field.warnings.push("it may have further readings, which were not tried".to_owned());
        }
        Ok((Field { format, doubt, ..field }, Conversion::Format(candidate, shape)))
    }
}

impl Field {
    fn take_type(&mut self, tally: &Tally, shape: &Shape) {
        self.kind = shape.kind;
        self.unit = Some(shape.unit.to_string()).filter(|unit| !unit.is_empty());
        self.outlier_count = tally.failures();
        self.outliers = tally.outliers();
        self.values -= self.outlier_count + tally.missing.count;
        self.missing += tally.missing.count;
        self.missing_marks = tally.missing.texts.keys().map(|mark| mark.to_string()).collect();
        self.precision = tally.precision(shape);
    }
}
