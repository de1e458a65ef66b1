//! Lines and columns as people count them: from 1, in characters, with LF, CRLF and CR all ending a line.

use memchr::{memchr_iter, memrchr2};

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
    after_return: bool,
}

impl Position {
    pub(super) const START: Position = Position { line: 1, column: 1, after_return: false };

    /// The position at the end of `text`, if that starts here.
    pub(super) fn after(mut self, text: &str) -> Position {
        let bytes = text.as_bytes();
        let Some(&last) = bytes.last() else { return self };
        let lone_returns = memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
        self.line += memchr_iter(b'\n', bytes).count() + lone_returns;
        self.line -= usize::from(self.after_return && bytes[0] == b'\n');
        self.column = match memrchr2(b'\n', b'\r', bytes) {
            Some(at) => 1 + text[at + 1..].chars().count(),
            None => self.column + text.chars().count(),
        };
        Position { after_return: last == b'\r', ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::Position;

    #[test]
    fn a_cut_anywhere_gives_the_same_position() {
        let text = "a\r\n\r\rb\n\néé";
        for (cut, _) in text.char_indices() {
            let end = Position::START.after(&text[..cut]).after(&text[cut..]);
            assert_eq!((end.line, end.column), (6, 3));
        }
    }
}
