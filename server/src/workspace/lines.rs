//! Offsets as lines and columns. LF, CRLF and a lone CR each end a line.

use sag_syntax::{TextRange, TextSize};

use crate::line_breaks::{BREAKS, line_starts};

/// What a column counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// Finds any position by binary search. The `line-index` crate reads through the line, which makes a long line
/// of non-ASCII text quadratic, and it does not know a lone CR.
#[derive(Debug)]
pub(super) struct LineIndex {
    starts: Vec<TextSize>,
    /// The end of each non-ASCII character, and by how much the text up to there is shorter than its bytes in
    /// UTF-16 and in UTF-32.
    savings: Vec<(TextSize, [u32; 2])>,
}

impl LineIndex {
    pub(super) fn new(text: &str) -> LineIndex {
        let size = |offset: usize| TextSize::new(offset as u32);
        let starts = line_starts(text).map(size);
        let mut savings = Vec::new();
        if !text.is_ascii() {
            let mut saved = [0; 2];
            for (at, character) in text.char_indices().filter(|(_, character)| !character.is_ascii()) {
                let bytes = character.len_utf8();
                saved = [saved[0] + (bytes - character.len_utf16()) as u32, saved[1] + bytes as u32 - 1];
                savings.push((size(at + bytes), saved));
            }
        }
        LineIndex { starts: std::iter::once(size(0)).chain(starts).collect(), savings }
    }

    fn line_at(&self, offset: TextSize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The length of the text before `offset`.
    fn width_before(&self, offset: TextSize, encoding: Encoding) -> u32 {
        let passed = &self.savings[..self.savings.partition_point(|&(end, _)| end <= offset)];
        let [utf16, utf32] = passed.last().map_or([0; 2], |&(_, saved)| saved);
        u32::from(offset)
            - match encoding {
                Encoding::Utf8 => 0,
                Encoding::Utf16 => utf16,
                Encoding::Utf32 => utf32,
            }
    }
}

/// A text with its index. Every conversion clamps, so no position is an error.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    pub(super) text: &'a str,
    pub(super) index: &'a LineIndex,
}

impl Lines<'_> {
    /// The offsets of two positions in a text that has no index yet, in ascending order.
    pub(crate) fn locate(text: &str, ends: [(u32, u32); 2], encoding: Encoding) -> TextRange {
        let lines = Lines { text, index: &LineIndex::new(text) };
        let [start, end] = ends.map(|(line, column)| lines.offset(line, column, encoding));
        TextRange::new(start.min(end), start.max(end))
    }

    /// The offset of a position; one inside a character gives that character's start.
    pub(crate) fn offset(self, line: u32, column: u32, encoding: Encoding) -> TextSize {
        let Some(line) = self.line(line as usize) else { return TextSize::of(self.text) };
        let mut passed = 0;
        let found = self.text[line].char_indices().find(|&(_, character)| {
            passed += encoding.width(character);
            passed > column as usize
        });
        found.map_or(line.end(), |(offset, _)| line.start() + TextSize::new(offset as u32))
    }

    /// The line and column of an offset, both from 0.
    pub(crate) fn position(self, offset: TextSize, encoding: Encoding) -> (u32, u32) {
        let mut offset = self.text.floor_char_boundary(offset.into());
        if self.text[..offset].ends_with('\r') && self.text[offset..].starts_with('\n') {
            offset -= 1;
        }
        let offset = TextSize::new(offset as u32);
        let line = self.index.line_at(offset);
        let [start, end] = [self.index.starts[line], offset].map(|it| self.index.width_before(it, encoding));
        (line as u32, end - start)
    }

    /// The non-empty pieces of a range that lie on one line each, without line breaks.
    pub(crate) fn split(self, range: TextRange) -> impl Iterator<Item = TextRange> {
        let lines = self.index.line_at(range.start())..=self.index.line_at(range.end());
        lines.filter_map(move |line| self.line(line)?.intersect(range)).filter(|piece| !piece.is_empty())
    }

    /// A line without its break.
    fn line(self, line: usize) -> Option<TextRange> {
        let start = *self.index.starts.get(line)?;
        let end = self.index.starts.get(line + 1).copied().unwrap_or(TextSize::of(self.text));
        Some(TextRange::at(
            start,
            TextSize::of(self.text[TextRange::new(start, end)].trim_end_matches(BREAKS)),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a😀é\r\nb\rc\n\r\r\nd";

    #[test]
    fn positions_and_offsets_agree_in_every_encoding() {
        let lines = Lines { text: TEXT, index: &LineIndex::new(TEXT) };
        for (encoding, after_accent) in [(Encoding::Utf8, 7), (Encoding::Utf16, 4), (Encoding::Utf32, 3)] {
            let cases = [(7, (0, after_accent)), (9, (1, 0)), (11, (2, 0)), (14, (4, 0)), (17, (5, 1))];
            for (offset, (line, column)) in cases {
                assert_eq!(lines.position(offset.into(), encoding), (line, column));
                assert_eq!(lines.offset(line, column, encoding), offset.into());
            }
        }
    }

    #[test]
    fn a_range_is_split_at_every_kind_of_line_break() {
        let lines = Lines { text: TEXT, index: &LineIndex::new(TEXT) };
        let pieces = lines.split(TextRange::new(1.into(), TextSize::of(TEXT))).map(|piece| &TEXT[piece]);
        assert_eq!(pieces.collect::<Vec<_>>(), ["😀é", "b", "c", "d"]);
    }

    #[test]
    fn impossible_positions_are_clamped() {
        let lines = Lines { text: TEXT, index: &LineIndex::new(TEXT) };
        assert_eq!(lines.offset(0, 2, Encoding::Utf16), 1.into());
        assert_eq!(lines.offset(0, u32::MAX, Encoding::Utf16), 7.into());
        assert_eq!(lines.offset(u32::MAX, 0, Encoding::Utf16), 17.into());
        assert_eq!(lines.position(3.into(), Encoding::Utf16), (0, 1));
        assert_eq!(lines.position(8.into(), Encoding::Utf16), (0, 4));
        assert_eq!(lines.position(99.into(), Encoding::Utf16), (5, 1));
    }
}
