//! Offsets as lines and columns. LF, CRLF and a lone CR each end a line.

use std::borrow::Cow;

use line_index::{LineIndex, WideEncoding};
use sag_syntax::{TextRange, TextSize};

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

/// Where the lines of a text start.
pub(super) fn index(text: &str) -> LineIndex {
    // `LineIndex` knows only LF. Swapping a lone CR for one moves no offset.
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text =
            text.split("\r\n").map(|piece| piece.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n").into();
    }
    LineIndex::new(&text)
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
        let lines = Lines { text, index: &index(text) };
        let [start, end] = ends.map(|(line, column)| lines.offset(line, column, encoding));
        TextRange::new(start.min(end), start.max(end))
    }

    /// The offset of a position; one inside a character gives that character's start.
    pub(crate) fn offset(self, line: u32, column: u32, encoding: Encoding) -> TextSize {
        let Some(line) = self.line(line) else { return TextSize::of(self.text) };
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
        let narrow = self.index.line_col(TextSize::new(offset as u32));
        let wide = match encoding {
            Encoding::Utf8 => None,
            Encoding::Utf16 => self.index.to_wide(WideEncoding::Utf16, narrow),
            Encoding::Utf32 => self.index.to_wide(WideEncoding::Utf32, narrow),
        };
        (narrow.line, wide.map_or(narrow.col, |wide| wide.col))
    }

    /// The non-empty pieces of a range that lie on one line each, without line breaks.
    pub(crate) fn split(self, range: TextRange) -> impl Iterator<Item = TextRange> {
        self.index.lines(range).map(move |piece| self.without_break(piece)).filter(|piece| !piece.is_empty())
    }

    fn line(self, line: u32) -> Option<TextRange> {
        self.index.line(line).map(|range| self.without_break(range))
    }

    fn without_break(self, range: TextRange) -> TextRange {
        TextRange::at(range.start(), TextSize::of(self.text[range].trim_end_matches(['\r', '\n'])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a😀é\r\nb\rc\n\r\r\nd";

    #[test]
    fn positions_and_offsets_agree_in_every_encoding() {
        let lines = Lines { text: TEXT, index: &index(TEXT) };
        for (encoding, after_accent) in [(Encoding::Utf8, 7), (Encoding::Utf16, 4), (Encoding::Utf32, 3)] {
            let cases = [(7, (0, after_accent)), (9, (1, 0)), (11, (2, 0)), (14, (4, 0)), (17, (5, 1))];
            for (offset, (line, column)) in cases {
                assert_eq!(lines.position(offset.into(), encoding), (line, column));
                assert_eq!(lines.offset(line, column, encoding), offset.into());
            }
        }
    }

    #[test]
    fn impossible_positions_are_clamped() {
        let lines = Lines { text: TEXT, index: &index(TEXT) };
        assert_eq!(lines.offset(0, 2, Encoding::Utf16), 1.into());
        assert_eq!(lines.offset(0, u32::MAX, Encoding::Utf16), 7.into());
        assert_eq!(lines.offset(u32::MAX, 0, Encoding::Utf16), 17.into());
        assert_eq!(lines.position(3.into(), Encoding::Utf16), (0, 1));
        assert_eq!(lines.position(8.into(), Encoding::Utf16), (0, 4));
        assert_eq!(lines.position(99.into(), Encoding::Utf16), (5, 1));
    }
}
