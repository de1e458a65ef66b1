//! Carries ranges from an older text to the current one, so that old results stay in place while new ones
//! are computed.

use sag_syntax::{TextRange, TextSize};

/// The difference between two texts, as one replacement.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shift {
    replaced: TextRange,
    inserted: TextSize,
}

impl Shift {
    pub(crate) fn between(old: &str, new: &str) -> Shift {
        let same = |(a, b): &(u8, u8)| a == b;
        let prefix = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(same).count());
        let suffix = old[prefix..].bytes().rev().zip(new[prefix..].bytes().rev()).take_while(same).count();
        let end = old.ceil_char_boundary(old.len() - suffix);
        let size = |bytes: usize| TextSize::new(bytes as u32);
        Shift {
            replaced: TextRange::new(size(prefix), size(end)),
            inserted: size(new.len() - prefix - (old.len() - end)),
        }
    }

    /// The part of the old text that is gone, and the part of the new one in its place.
    pub(crate) fn ranges(self) -> (TextRange, TextRange) {
        (self.replaced, TextRange::at(self.replaced.start(), self.inserted))
    }

    /// Where a range of the old text is now, unless an end of it was replaced.
    pub(crate) fn apply(self, range: TextRange) -> Option<TextRange> {
        let moved = |offset: TextSize| offset - self.replaced.len() + self.inserted;
        if range.end() <= self.replaced.start() {
            Some(range)
        } else if range.start() >= self.replaced.end() {
            Some(TextRange::new(moved(range.start()), moved(range.end())))
        } else if range.start() < self.replaced.start() && self.replaced.end() <= range.end() {
            Some(TextRange::new(range.start(), moved(range.end())))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shifted<'a>(old: &str, word: &str, new: &'a str) -> Option<&'a str> {
        let range = TextRange::at(TextSize::new(old.find(word).unwrap() as u32), TextSize::of(word));
        Shift::between(old, new).apply(range).map(|range| &new[range])
    }

    #[test]
    fn ranges_follow_an_edit() {
        assert_eq!(shifted("one two", "two", "one, é two"), Some("two"));
        assert_eq!(shifted("one two", "one", "one"), Some("one"));
        assert_eq!(shifted("a (é) b", "(é)", "a (è©) b"), Some("(è©)"));
        assert_eq!(shifted("one two six", "two", "one six"), None);
        assert_eq!(shifted("same", "am", "same"), Some("am"));
    }
}
