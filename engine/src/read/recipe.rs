//! How a value is made from the text that a parse matched.
//!
//! A recipe names stretches of the text by their offsets, so it serves every text with the same parse. That of
//! `5 Mar 24` might be `date(6..8, "3", 0..1)`.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::constructors::{Typed, construct};
use crate::role::Constructor;

/// A stretch of the file that begins at `start`.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl<'a> Window<'a> {
    pub(super) fn whole(text: &'a str) -> Window<'a> {
        Window { text, start: 0 }
    }

    #[inline]
    pub(super) fn get(&self, span: Range<usize>) -> &'a str {
        &self.text[span.start - self.start..span.end - self.start]
    }
}

/// A part of a value's text. None is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Segment {
    Span(Range<usize>),
    Literal(Arc<str>),
}

impl Segment {
    #[inline]
    pub(super) fn text<'a>(&'a self, window: Window<'a>) -> &'a str {
        match self {
            Segment::Span(span) => window.get(span.clone()),
            Segment::Literal(text) => text,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Recipe {
    segments: SmallVec<[Segment; 2]>,
    pub(super) call: Option<Arc<Call>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Call {
    pub(super) constructor: Constructor,
    pub(super) arguments: Vec<Recipe>,
}

impl Call {
    /// `None` for a date or time of which no part is there.
    pub(super) fn new(constructor: Constructor, arguments: Vec<Recipe>) -> Option<Arc<Call>> {
        let has_parts = matches!(constructor, Constructor::Date | Constructor::Time | Constructor::Timestamp);
        let is_absent = has_parts && arguments.iter().all(Recipe::is_absent);
        (!is_absent).then(|| Arc::new(Call { constructor, arguments }))
    }

    #[inline]
    pub(super) fn typed<'a>(&self, window: Window<'a>) -> Typed<'a> {
        construct(self.constructor, &self.arguments, window)
    }
}

impl Recipe {
    /// The value of some terms: their texts joined, and typed if exactly one of them is.
    pub(super) fn new(segments: &[Segment], calls: &[Arc<Call>]) -> Recipe {
        let mut joined = SmallVec::new();
        for segment in segments {
            match (joined.last_mut(), segment) {
                (Some(Segment::Span(last)), Segment::Span(next)) if last.end == next.start => {
                    last.end = next.end
                }
                _ => joined.push(segment.clone()),
            }
        }
        Recipe { segments: joined, call: if let [only] = calls { Some(only.clone()) } else { None } }
    }

    pub(super) fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub(super) fn is_absent(&self) -> bool {
        self.segments.is_empty() && self.call.is_none()
    }

    /// Its text, for a moment.
    #[inline]
    pub(super) fn peek<'a>(&'a self, window: Window<'a>) -> Cow<'a, str> {
        match &self.segments[..] {
            [] => Cow::Borrowed(""),
            [only] => Cow::Borrowed(only.text(window)),
            _ => self.text(window),
        }
    }

    /// Its text, which outlives the recipe.
    #[inline]
    pub(super) fn text<'a>(&self, window: Window<'a>) -> Cow<'a, str> {
        match &self.segments[..] {
            [] => Cow::Borrowed(""),
            [Segment::Span(span)] => Cow::Borrowed(window.get(span.clone())),
            _ => self.as_written(window).map_or_else(|| Cow::Owned(self.joined(window)), Cow::Borrowed),
        }
    }

    fn joined(&self, window: Window) -> String {
        let texts = || self.segments.iter().map(|segment| segment.text(window));
        let mut joined = String::with_capacity(texts().map(str::len).sum());
        texts().for_each(|text| joined.push_str(text));
        joined
    }

    /// The stretch that spells its text, as `1.5` does although the point is a literal. That saves a copy.
    fn as_written<'a>(&self, window: Window<'a>) -> Option<&'a str> {
        let start = match self.segments.first()? {
            Segment::Span(span) => span.start - window.start,
            Segment::Literal(_) => 0,
        };
        let mut end = start;
        for segment in &self.segments {
            end += match segment {
                Segment::Span(span) => (span.start - window.start == end).then_some(span.len())?,
                Segment::Literal(text) => {
                    let written = window.text.as_bytes().get(end..end + text.len())?;
                    written.iter().eq(text.as_bytes()).then_some(text.len())?
                }
            };
        }
        window.text.get(start..end)
    }
}
