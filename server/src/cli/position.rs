//! A place in a text that arrives in pieces, as people count it: from 1, and in characters.

use crate::line_breaks::last_line;

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
    after_return: bool,
}

impl Position {
    pub(super) const START: Position = Position { line: 1, column: 1, after_return: false };

    /// The position at the end of `text`, if that starts here.
    pub(super) fn after(self, text: &str) -> Position {
        if text.is_empty() {
            return self;
        }
        let (breaks, line) = last_line(text);
        let ends_a_counted_break = self.after_return && text.starts_with('\n');
        Position {
            line: self.line + breaks - usize::from(ends_a_counted_break),
            column: line.chars().count() + if breaks == 0 { self.column } else { 1 },
            after_return: text.ends_with('\r'),
        }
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
