//! From offsets in a file's text to lines and columns.

use super::{Input, ReadError};
use crate::files::line_starts;
use crate::{Budget, Error};

/// A place in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// The UTF-16 units before it on its line.
    pub column: usize,
    /// The same in bytes of UTF-8.
    pub byte_column: usize,
    /// The same in characters.
    pub char_column: usize,
}

impl Position {
    fn line_start(line: usize) -> Position {
        Position { line, column: 0, byte_column: 0, char_column: 0 }
    }
}

struct Cursor {
    position: Position,
    after_return: bool,
}

impl Cursor {
    fn pass(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let after_return = std::mem::replace(&mut self.after_return, text.ends_with('\r'));
        let text = text.strip_prefix('\n').filter(|_| after_return).unwrap_or(text);
        let (breaks, start) = line_starts(text).fold((0, 0), |(breaks, _), start| (breaks + 1, start));
        if breaks > 0 {
            self.position = Position::line_start(self.position.line + breaks);
        }
        self.position.column += text[start..].encode_utf16().count();
        self.position.char_column += text[start..].chars().count();
        self.position.byte_column += text.len() - start;
    }
}

pub(super) fn locate(input: &Input, offsets: &[usize], budget: &Budget) -> Result<Vec<Position>, ReadError> {
    let mut cursor = Cursor { position: Position::line_start(1), after_return: false };
    let (mut positions, mut start) = (vec![cursor.position; offsets.len()], 0);
    let mut waiting: Vec<usize> = (0..offsets.len()).collect();
    waiting.sort_by_key(|&it| std::cmp::Reverse(offsets[it]));
    input.each_piece(&mut |piece| {
        let mut passed = 0;
        while let Some(due) = waiting.pop_if(|it| offsets[*it] <= start + piece.len()) {
            let end = piece.floor_char_boundary(offsets[due] - start);
            cursor.pass(&piece[std::mem::replace(&mut passed, end)..end]);
            positions[due] = cursor.position;
        }
        cursor.pass(&piece[passed..]);
        start += piece.len();
        !waiting.is_empty() && budget.check().is_ok()
    })?;
    budget.check().map_err(Error::from)?;
    waiting.into_iter().for_each(|beyond| positions[beyond] = cursor.position);
    Ok(positions)
}
