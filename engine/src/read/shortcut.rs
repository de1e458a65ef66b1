//! The commonest recipes, worked out so far that a cell costs little more than its digits.
//!
//! A shortcut may give up on any text, and the recipe then has the last word.

use std::ops::Range;

use smallvec::SmallVec;

use super::constructors::{Figure, Typed, calendar, clock, figure, plain_number};
use super::recipe::{Call, Recipe, Segment, Window};
use super::value::Value;
use crate::role::Constructor;

#[derive(Debug)]
pub(super) enum Shortcut {
    Constant(Value<'static>),
    /// A number that stands in the text as JSON has it, if these offsets have these bytes.
    Number(Range<usize>, SmallVec<[(usize, u8); 2]>),
    Date([Part; 3]),
    /// With a time's parts goes its period.
    Time([Part; 4], Box<str>),
    Timestamp([Part; 3], [Part; 4], Box<str>),
}

#[derive(Debug)]
pub(super) enum Part {
    Written(Range<usize>),
    Given(Figure),
}

impl Shortcut {
    /// For the recipe of `example`.
    pub(super) fn new(recipe: &Recipe, example: &str) -> Option<Shortcut> {
        Shortcut::of_call(recipe.call.as_ref()?, example).filter(|it| it.write(example, &mut Value::Missing))
    }

    fn of_call(call: &Call, example: &str) -> Option<Shortcut> {
        let given = |place: usize| call.arguments.get(place).filter(|it| !it.is_absent());
        let inner = |place: usize| Shortcut::of_call(given(place)?.call.as_ref()?, example);
        let part = |place: usize| match given(place).map_or(&[][..], Recipe::segments) {
            [Segment::Span(span)] => Some(Part::Written(span.clone())),
            _ => figure(literal(given(place))?.as_bytes()).map(Part::Given),
        };
        match call.constructor {
            Constructor::Missing | Constructor::Boolean => match call.typed(Window::whole(example)) {
                Typed::Valid(value, _) => literal(given(0)).map(|_| Shortcut::Constant(value.into_owned())),
                Typed::Invalid => None,
            },
            Constructor::Number if given(1).is_none() => Shortcut::number(given(0)?.segments()),
            Constructor::Date => Some(Shortcut::Date([part(0)?, part(1)?, part(2)?])),
            Constructor::Time => {
                Some(Shortcut::Time([part(0)?, part(1)?, part(2)?, part(3)?], literal(given(4))?.into()))
            }
            Constructor::Timestamp if given(2).is_none() => match (inner(0), inner(1)) {
                (Some(Shortcut::Date(date)), Some(Shortcut::Time(time, period))) => {
                    Some(Shortcut::Timestamp(date, time, period))
                }
                (date @ Some(Shortcut::Date(_)), _) if given(1).is_none() => date,
                (_, time @ Some(Shortcut::Time(..))) if given(0).is_none() => time,
                _ => None,
            },
            _ => None,
        }
    }

    fn number(segments: &[Segment]) -> Option<Shortcut> {
        let start = if let Segment::Span(span) = segments.first()? { span.start } else { 0 };
        let (mut end, mut bytes) = (start, SmallVec::new());
        for segment in segments {
            match segment {
                Segment::Span(span) => end = (span.start == end).then_some(span.end)?,
                Segment::Literal(text) => {
                    bytes.extend((end..).zip(text.bytes()));
                    end += text.len();
                }
            }
        }
        Some(Shortcut::Number(start..end, bytes))
    }

    /// Says whether it did.
    #[inline(always)]
    pub(super) fn write<'a>(&self, text: &'a str, value: &mut Value<'a>) -> bool {
        match self {
            Shortcut::Constant(constant) => put(Some(constant.clone()), value),
            Shortcut::Number(span, bytes) => {
                bytes.iter().all(|(at, byte)| text.as_bytes().get(*at) == Some(byte))
                    && put(text.get(span.clone()).and_then(plain_number), value)
            }
            Shortcut::Date(date) => put(figures(date, text).and_then(calendar), value),
            Shortcut::Time(time, period) => {
                put(figures(time, text).and_then(|it| clock(it, period)).map(Value::Time), value)
            }
            Shortcut::Timestamp(date, time, period) => {
                let Some(Value::Date(date)) = figures(date, text).and_then(calendar) else { return false };
                put(
                    figures(time, text).and_then(|it| clock(it, period)).map(|it| Value::Timestamp(date, it)),
                    value,
                )
            }
        }
    }
}

#[inline(always)]
fn put<'a>(made: Option<Value<'a>>, value: &mut Value<'a>) -> bool {
    made.map(|made| *value = made).is_some()
}

/// The text of an argument that has none of the cell's.
fn literal(argument: Option<&Recipe>) -> Option<String> {
    let segments = argument.map_or(&[][..], Recipe::segments).iter();
    segments.map(|segment| if let Segment::Literal(text) = segment { Some(&**text) } else { None }).collect()
}

#[inline(always)]
fn figures<const N: usize>(parts: &[Part; N], text: &str) -> Option<[Figure; N]> {
    let mut figures = [(0, 0); N];
    for (place, part) in figures.iter_mut().zip(parts) {
        *place = match part {
            Part::Written(span) => figure(text.as_bytes().get(span.clone())?)?,
            Part::Given(figure) => *figure,
        };
    }
    Some(figures)
}
