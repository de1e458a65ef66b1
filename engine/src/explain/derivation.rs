//! Writes how a grammar derives a text, on one line.

use crate::grammar::{Grammar, Node, excerpt};
use crate::{Budget, Error};

/// Inner rules are left out of a derivation that would be longer than this, in bytes.
const MAX_LENGTH: usize = 240;

/// Parsing a longer text with a chart would take long, for a line that shows little of it.
const MAX_TEXT_BYTES: usize = 64 << 10;

/// As in `Date(Month("12") "/" Day("31"))`, to the greatest depth that stays short.
pub(super) fn derivation(grammar: &Grammar, text: &str, budget: &Budget) -> Result<Option<String>, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Ok(None);
    }
    let Some(nodes) = grammar.parse(text, budget)? else { return Ok(None) };
    let deepest = nodes.iter().map(|node| node.depth).max().unwrap_or(0);
    let deeper = (1..=deepest).map(|depth| write(grammar, text, &nodes, depth));
    let short = deeper.take_while(|written| written.len() <= MAX_LENGTH).last();
    Ok(short.or_else(|| Some(write(grammar, text, &nodes, 0))))
}

fn write(grammar: &Grammar, text: &str, nodes: &[Node], depth: usize) -> String {
    let mut line = Line { text, written: String::new(), read: 0, ends: Vec::new() };
    for node in nodes.iter().filter(|node| node.depth <= depth) {
        line.close_down_to(node.depth);
        line.copy_up_to(node.range.start);
        line.word(&(grammar.rules()[node.rule].instance_name() + "("));
        line.ends.push(node.range.end);
    }
    line.close_down_to(0);
    line.written
}

struct Line<'a> {
    text: &'a str,
    written: String,
    read: usize,
    /// Where each open rule ends in the text.
    ends: Vec<usize>,
}

impl Line<'_> {
    fn word(&mut self, word: &str) {
        if !self.written.is_empty() && !self.written.ends_with('(') {
            self.written.push(' ');
        }
        self.written += word;
    }

    fn copy_up_to(&mut self, offset: usize) {
        if self.read < offset {
            self.word(&excerpt(&self.text[self.read..offset]));
            self.read = offset;
        }
    }

    fn close_down_to(&mut self, depth: usize) {
        for end in self.ends.split_off(depth).into_iter().rev() {
            self.copy_up_to(end);
            self.written += if self.written.ends_with('(') { "\"\")" } else { ")" };
        }
    }
}
