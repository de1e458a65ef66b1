//! What one reading makes of the cells of a field, and the type that follows from that.

use super::census::{MAX_HELD_LENGTH, Seen, Texts, count};
use super::constructors::{PERCENT, Typed};
use super::recipe::{Recipe, Window};
use super::{Outlier, Precision, Type, Value};

/// The different texts that are kept of outliers of one kind, of cells that may turn out to be outliers, and of
/// marks for a missing value.
const MAX_OUTLIER_TEXTS: usize = 1000;
const MAX_TEXTS_OF_A_SHAPE: usize = 20;
const MAX_USUAL_OFFERS: usize = 1024;

/// A field with more units than this has no unit.
const MAX_SHAPES: usize = 64;

/// How many of so many cells may be outliers: 2%, and one from ten on.
pub(super) fn allowance(cells: usize) -> usize {
    (cells / 50).max(usize::from(cells >= 10))
}

/// What a grammar makes of one cell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Outcome<'a> {
    Rejected,
    Untyped,
    Typed(Typed<'a>),
}

impl<'a> Outcome<'a> {
    #[inline]
    pub(super) fn of(recipe: Option<&Recipe>, text: &'a str) -> Outcome<'a> {
        match recipe.map(|recipe| &recipe.call) {
            None => Outcome::Rejected,
            Some(None) => Outcome::Untyped,
            Some(Some(call)) => Outcome::Typed(call.typed(Window::whole(text))),
        }
    }
}

/// What the values of one field must share.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) kind: Type,
    pub(super) unit: Box<str>,
}

impl Shape {
    /// A number without a unit may stand among amounts, but not among percentages.
    #[inline]
    pub(super) fn admits(&self, kind: Type, unit: &str) -> bool {
        kind.widest() == self.kind.widest()
            && if unit.is_empty() { *self.unit != *PERCENT } else { *unit == *self.unit }
    }

    #[inline]
    fn is(&self, kind: Type, unit: &str) -> bool {
        self.kind == kind && if unit.is_empty() { self.unit.is_empty() } else { *unit == *self.unit }
    }
}

/// Some cells, and the first of their texts.
#[derive(Debug, Clone, Default)]
pub(super) struct Group {
    pub(super) count: usize,
    pub(super) texts: Texts,
    /// How many texts it was offered, in this part of the file and the earlier ones.
    offers: usize,
}

impl Group {
    fn merge(&mut self, later: &Group, room: usize) {
        self.count += later.count;
        later.texts.iter().for_each(|(text, &seen)| _ = count(&mut self.texts, text, seen, room));
    }

    #[inline(never)]
    fn add(&mut self, text: &str, seen: Seen, room: usize) {
        self.count += seen.count;
        self.offers += 1;
        count(&mut self.texts, &text[..text.floor_char_boundary(MAX_HELD_LENGTH)], seen, room);
    }

    /// For cells that are hardly outliers once there are many, so that looking each up would only cost time.
    #[inline(always)]
    fn add_usual(&mut self, text: &str, seen: Seen) {
        if self.offers < MAX_USUAL_OFFERS {
            self.add(text, seen, MAX_TEXTS_OF_A_SHAPE);
        } else {
            self.count += seen.count;
        }
    }

    fn clear(&mut self) {
        self.count = 0;
        self.texts.clear();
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
            Outcome::Untyped => return self.untyped.add_usual(text, seen),
            Outcome::Typed(Typed::Invalid) => return self.invalid.add(text, seen, MAX_OUTLIER_TEXTS),
            Outcome::Typed(Typed::Valid(value, unit)) => (value, unit),
        };
        self.add_value(text, seen, value, unit);
    }

    #[inline(always)]
    pub(super) fn add_value(&mut self, text: &str, seen: Seen, value: &Value, unit: &str) {
        let Some(kind) = value.type_of() else { return self.missing.add(text, seen, MAX_TEXTS_OF_A_SHAPE) };
        let Some((_, precision, group)) = self.entry(kind, unit) else {
            return self.invalid.add(text, seen, MAX_OUTLIER_TEXTS);
        };
        precision.cover(value);
        group.add_usual(text, seen);
    }

    /// Forgets the cells, to count those of a later part of the file.
    pub(super) fn clear(&mut self) {
        let shapes = self.shapes.iter_mut().map(|(.., group)| group);
        shapes
            .chain([&mut self.missing, &mut self.rejected, &mut self.invalid, &mut self.untyped])
            .for_each(Group::clear);
    }

    #[inline(always)]
    fn entry(&mut self, kind: Type, unit: &str) -> Option<&mut (Shape, Precision, Group)> {
        let place = self.shapes.iter().position(|(shape, ..)| shape.is(kind, unit));
        let place = place.unwrap_or_else(|| self.add_shape(kind, unit));
        self.shapes.get_mut(place)
    }

    #[cold]
    fn add_shape(&mut self, kind: Type, unit: &str) -> usize {
        let place = self.shapes.len();
        if place < MAX_SHAPES {
            self.shapes.push((Shape { kind, unit: unit.into() }, Precision::default(), Group::default()));
        }
        place
    }

    /// Adds the cells that come next in the file.
    pub(super) fn merge(&mut self, later: &Tally) {
        for (shape, their_precision, theirs) in &later.shapes {
            match self.entry(shape.kind, &shape.unit) {
                Some((_, precision, group)) => {
                    *precision = precision.with(*their_precision);
                    group.merge(theirs, MAX_TEXTS_OF_A_SHAPE);
                }
                None => self.invalid.merge(theirs, MAX_OUTLIER_TEXTS),
            }
        }
        self.missing.merge(&later.missing, MAX_TEXTS_OF_A_SHAPE);
        self.rejected.merge(&later.rejected, MAX_OUTLIER_TEXTS);
        self.invalid.merge(&later.invalid, MAX_OUTLIER_TEXTS);
        self.untyped.merge(&later.untyped, MAX_TEXTS_OF_A_SHAPE);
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

    /// The units of its values, if there is no other reason that some do not fit.
    pub(super) fn mixed_units(&self) -> Option<[&str; 2]> {
        let mut units = self.shapes.iter().map(|(shape, ..)| &*shape.unit).filter(|unit| !unit.is_empty());
        let first = units.next()?;
        let are_all_typed = self.rejected.count + self.invalid.count + self.untyped.count == 0;
        Some([first, units.find(|&unit| unit != first).filter(|_| are_all_typed)?])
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
    #[inline(always)]
    fn cover(&mut self, value: &Value) {
        let (whole, fraction) = match value {
            Value::Integer(integer) => (integer.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1, 0),
            Value::Decimal(digits) => {
                let digits = digits.as_bytes().strip_prefix(b"-").unwrap_or(digits.as_bytes());
                let mut whole = digits.len();
                for (at, &byte) in digits.iter().enumerate() {
                    whole = if byte == b'.' { at } else { whole };
                    self.has_exponent |= byte.is_ascii_alphabetic();
                }
                (whole, digits.len().saturating_sub(whole + 1))
            }
            Value::Time(time) | Value::Timestamp(_, time) => {
                self.has_offset |= time.offset.is_some();
                self.lacks_offset |= time.offset.is_none();
                (0, time.fraction_digits.into())
            }
            Value::Date(_) => return self.lacks_offset = true,
            _ => return,
        };
        self.whole_digits = self.whole_digits.max(whole);
        self.fraction_digits = self.fraction_digits.max(fraction);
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
