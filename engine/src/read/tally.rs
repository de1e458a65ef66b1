//! What one reading makes of the cells of a field, and the type that follows from that.

use super::census::{MAX_HELD_LENGTH, Seen, Texts, count};
use super::constructors::{PERCENT, Typed};
use super::{Outlier, Precision, Type, Value};

/// The different texts that are kept of outliers of one kind, of cells that may turn out to be outliers, and of
/// marks for a missing value.
const MAX_OUTLIER_TEXTS: usize = 1000;
const MAX_TEXTS_OF_A_SHAPE: usize = 20;

/// A field with more units than this has no unit.
const MAX_SHAPES: usize = 64;

/// How many of so many cells may be outliers: 2%, and one from ten on.
pub(super) fn allowance(cells: usize) -> usize {
    (cells / 50).max(usize::from(cells >= 10))
}

/// What a grammar makes of one cell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Outcome {
    Rejected,
    Untyped,
    Typed(Typed),
}

/// What the values of one field must share.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) kind: Type,
    pub(super) unit: Box<str>,
}

impl Shape {
    /// A number without a unit may stand among amounts, but not among percentages.
    pub(super) fn admits(&self, kind: Type, unit: &str) -> bool {
        kind.widest() == self.kind.widest()
            && (*unit == *self.unit || (unit.is_empty() && *self.unit != *PERCENT))
    }
}

/// Some cells, and the first of their texts.
#[derive(Debug, Clone, Default)]
pub(super) struct Group {
    pub(super) count: usize,
    pub(super) texts: Texts,
}

impl Group {
    fn add(&mut self, text: &str, seen: Seen, room: usize) {
        self.count += seen.count;
        // Once a large group is full, looking each text up would only cost time.
        if self.texts.len() < room || room == MAX_OUTLIER_TEXTS {
            count(&mut self.texts, &text[..text.floor_char_boundary(MAX_HELD_LENGTH)], seen, room);
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    shapes: Vec<(Shape, Precision, Group)>,
    pub(super) missing: Group,
    pub(super) rejected: Group,
    invalid: Group,
    untyped: Group,
}

impl Tally {
    pub(super) fn add(&mut self, text: &str, seen: Seen, outcome: &Outcome) {
        let (value, unit) = match outcome {
            Outcome::Rejected => return self.rejected.add(text, seen, MAX_OUTLIER_TEXTS),
            Outcome::Untyped => return self.untyped.add(text, seen, MAX_TEXTS_OF_A_SHAPE),
            Outcome::Typed(Typed::Invalid) => return self.invalid.add(text, seen, MAX_OUTLIER_TEXTS),
            Outcome::Typed(Typed::Valid(value, unit)) => (value, unit),
        };
        let Some(kind) = value.type_of() else { return self.missing.add(text, seen, MAX_TEXTS_OF_A_SHAPE) };
        let known = self.shapes.iter().position(|(shape, ..)| shape.kind == kind && shape.unit == *unit);
        if known.is_none() && self.shapes.len() == MAX_SHAPES {
            return self.invalid.add(text, seen, MAX_OUTLIER_TEXTS);
        }
        let place = known.unwrap_or_else(|| {
            self.shapes.push((Shape { kind, unit: unit.clone() }, Precision::default(), Group::default()));
            self.shapes.len() - 1
        });
        let (_, precision, group) = &mut self.shapes[place];
        *precision = precision.with(Precision::of(value));
        group.add(text, seen, MAX_TEXTS_OF_A_SHAPE);
    }

    fn admitted<'a>(&'a self, shape: &'a Shape) -> impl Iterator<Item = &'a (Shape, Precision, Group)> {
        self.shapes.iter().filter(|(other, ..)| shape.admits(other.kind, &other.unit))
    }

    /// The shape that most values have, unless none is typed.
    pub(super) fn shape(&self) -> Option<Shape> {
        let (shape, ..) = self.shapes.iter().rev().max_by_key(|(shape, ..)| self.values(shape))?;
        let kind = self.admitted(shape).map(|(other, ..)| other.kind).max()?;
        Some(Shape { kind, unit: shape.unit.clone() })
    }

    pub(super) fn values(&self, shape: &Shape) -> usize {
        self.admitted(shape).map(|(.., group)| group.count).sum()
    }

    pub(super) fn precision(&self, shape: &Shape) -> Precision {
        self.admitted(shape).fold(Precision::default(), |all, (_, own, _)| all.with(*own))
    }

    /// Whether some constructor was used, whatever came of it.
    pub(super) fn is_typed(&self) -> bool {
        !self.shapes.is_empty() || self.invalid.count > 0
    }

    fn failing(&self) -> Vec<&Group> {
        let shape = self.shape();
        let others = self
            .shapes
            .iter()
            .filter(|(it, ..)| shape.as_ref().is_none_or(|own| !own.admits(it.kind, &it.unit)));
        let untyped = shape.is_some().then_some(&self.untyped);
        others.map(|(.., group)| group).chain([&self.rejected, &self.invalid]).chain(untyped).collect()
    }

    /// How many cells do not fit.
    pub(super) fn failures(&self) -> usize {
        self.failing().iter().map(|group| group.count).sum()
    }

    pub(super) fn outliers(&self) -> Vec<Outlier> {
        let texts = self.failing().into_iter().flat_map(|group| &group.texts);
        let mut outliers: Vec<_> = texts
            .map(|(text, seen)| Outlier { text: text.to_string(), line: seen.line, count: seen.count })
            .collect();
        outliers.sort_by_key(|outlier| outlier.line);
        outliers
    }
}

impl Precision {
    fn of(value: &Value) -> Precision {
        let mut precision = Precision::default();
        match value {
            Value::Integer(integer) => {
                precision.whole_digits = integer.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1
            }
            Value::Decimal(digits) => {
                let (whole, fraction) =
                    digits.trim_start_matches('-').split_once('.').unwrap_or((digits, ""));
                (precision.whole_digits, precision.fraction_digits) = (whole.len(), fraction.len());
                precision.has_exponent = digits.contains(['e', 'E']);
            }
            Value::Time(time) | Value::Timestamp(_, time) => {
                (precision.fraction_digits, precision.has_offset) =
                    (time.fraction_digits.into(), time.offset.is_some());
                precision.lacks_offset = !precision.has_offset;
            }
            Value::Date(_) => precision.lacks_offset = true,
            _ => {}
        }
        precision
    }

    fn with(self, other: Precision) -> Precision {
        Precision {
            whole_digits: self.whole_digits.max(other.whole_digits),
            fraction_digits: self.fraction_digits.max(other.fraction_digits),
            has_exponent: self.has_exponent || other.has_exponent,
            has_offset: self.has_offset || other.has_offset,
            lacks_offset: self.lacks_offset || other.lacks_offset,
        }
    }
}
