//! Parse trees, for `sag match --tree`.

use sag_engine::grammar::{Grammar, Node};
use serde_json::{Value, json};

use super::terminal::{STRONG, Stream};
use crate::text::cut;

/// Deeper nodes get a number instead, or the output of a deep tree would grow with the square of its depth.
const MAX_INDENT: usize = 40;
const EXCERPT_CHARS: usize = 60;

pub(super) fn show(grammar: &Grammar, text: &str, nodes: &[Node]) {
    for node in nodes {
        let indent = "  ".repeat(node.depth.min(MAX_INDENT) + 1);
        let depth = if node.depth > MAX_INDENT { format!("[{}] ", node.depth) } else { String::new() };
        let name = Stream::Out.paint(STRONG, grammar.rules()[node.rule].instance_name());
        let (excerpt, more) = cut(&text[node.range.clone()], EXCERPT_CHARS);
        Stream::Out.line(format_args!("{indent}{depth}{name} {excerpt:?}{more}"));
    }
}

/// The nodes in preorder, their offsets in characters.
pub(super) fn json(grammar: &Grammar, text: &str, nodes: &[Node]) -> Value {
    let starts: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
    let characters = |offset| starts.partition_point(|&start| start < offset);
    let node = |node: &Node| {
        let (start, end) = (characters(node.range.start), characters(node.range.end));
        json!({ "name": grammar.rules()[node.rule].instance_name(), "depth": node.depth, "start": start, "end": end })
    };
    nodes.iter().map(node).collect()
}
