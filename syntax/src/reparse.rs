//! Parses only the declarations around an edit.
//!
//! The parser looks at most three tokens ahead, and a dot ends all that it remembers. A sound declaration
//! that starts a line and ends in a dot therefore shields what lies on one side of it from changes on the
//! other. The text from one such *anchor* to the next is parsed by itself, and spliced into the old tree.

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::{Parse, SyntaxError, SyntaxKind, limits, parse};

/// A place between two children of the file.
#[derive(Clone, Copy)]
struct Cut {
    child: usize,
    offset: TextSize,
}

#[derive(Clone, Copy)]
struct Anchor {
    /// Before the line break that leads up to the declaration.
    start: Cut,
    end: Cut,
    length: TextSize,
}

impl Parse {
    /// The same as [`parse`] of `text`, but quicker. `text` must be this parse's text with other
    /// characters in place of those at `replaced`.
    #[must_use]
    pub fn reparse(&self, replaced: TextRange, text: &str) -> Parse {
        self.splice(replaced, text).unwrap_or_else(|| parse(text))
    }

    fn splice(&self, replaced: TextRange, text: &str) -> Option<Parse> {
        if !self.is_line_bound || text.len() > limits::FILE_BYTES {
            return None;
        }
        let old_end = self.green.text_len();
        let moved = |offset: TextSize| TextSize::of(text).checked_sub(old_end - offset);
        let (before, after) = self.anchors_around(replaced);
        let start = before.map_or(Cut { child: 0, offset: 0.into() }, |anchor| anchor.start);
        let end = after.map_or(Cut { child: self.green.children().len(), offset: old_end }, |it| it.end);

        let window = parse(text.get(start.offset.into()..moved(end.offset)?.into())?);
        let last = window.green.children().next_back().and_then(NodeOrToken::into_node);
        let is_still_anchor = |anchor: Anchor| {
            let end = window.green.text_len();
            last.is_some_and(|last| last.text_len() == anchor.length)
                && !window.has_error_in(TextRange::new(end - anchor.length, end))
        };
        if !window.is_line_bound || !after.is_none_or(is_still_anchor) {
            return None;
        }

        let placed = |error: &SyntaxError, start| SyntaxError {
            range: TextRange::at(start, error.range.len()),
            ..error.clone()
        };
        let mut errors: Vec<_> =
            self.errors.iter().take_while(|error| error.range.start() < start.offset).cloned().collect();
        errors.extend(window.errors.iter().map(|error| placed(error, error.range.start() + start.offset)));
        for error in self.errors.iter().filter(|error| error.range.start() >= end.offset) {
            errors.push(placed(error, moved(error.range.start())?));
        }
        let children = window.green.children().map(|child| child.to_owned());
        let green = self.green.splice_children(start.child..end.child, children);
        Some(Parse { green, errors, is_line_bound: true })
    }

    /// The nearest anchor on each side of `range`.
    fn anchors_around(&self, range: TextRange) -> (Option<Anchor>, Option<Anchor>) {
        let mut before = None;
        let mut line_break = None;
        let mut offset = TextSize::default();
        for (child, element) in self.green.children().enumerate() {
            let own = TextRange::at(offset, element.text_len());
            offset = own.end();
            let leading = line_break.take();
            match (element, leading) {
                (NodeOrToken::Token(token), _) if token.text().contains(['\n', '\r']) => {
                    line_break = Some(Cut { child, offset: own.start() });
                }
                (NodeOrToken::Node(node), Some(start)) if ends_in_dot(node) && !self.has_error_in(own) => {
                    let anchor = Anchor { start, end: Cut { child: child + 1, offset }, length: own.len() };
                    if own.end() <= range.start() {
                        before = Some(anchor);
                    } else if start.offset >= range.end() {
                        return (before, Some(anchor));
                    }
                }
                _ => {}
            }
        }
        (before, None)
    }
}

fn ends_in_dot(declaration: &GreenNodeData) -> bool {
    let last = declaration.children().next_back().and_then(NodeOrToken::into_token);
    last.map(GreenTokenData::kind) == Some(SyntaxKind::Dot.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "import A.\nB -> (.\nC -> \"c\".\nD -> \"d\".\nE -> \"e\".\nF -> ).\n";

    fn is_spliced(old: &str, new: &str) -> bool {
        let replaced = TextRange::at(TextSize::new(TEXT.find(old).unwrap() as u32), TextSize::of(old));
        let text = TEXT.replacen(old, new, 1);
        parse(TEXT).splice(replaced, &text).inspect(|spliced| assert_eq!(*spliced, parse(&text))).is_some()
    }

    #[test]
    fn an_edit_stays_local_unless_it_leaves_a_string_open() {
        for (old, new) in [("\"d\"", "\"d\" | X"), ("\"d\".", "("), ("D ->", "|"), ("A", "A, Z"), (")", "")] {
            assert!(is_spliced(old, new), "{old} to {new}");
        }
        assert!(!is_spliced("\"d\"", "\"d"));
    }
}
