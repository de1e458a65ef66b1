//! Parse trees, for `sag match --tree`.

use sag_engine::grammar::{Grammar, Node, Rule, Simplified};
use sag_engine::{Budget, Error};
use serde_json::{Value, json};

use super::terminal::{STRONG, Stream};
use crate::text::cut;

/// Deeper nodes get a number instead, or the output of a deep tree would grow with the square of its depth.
const MAX_INDENT: usize = 40;
const EXCERPT_CHARS: usize = 60;

/// Makes the trees of one grammar.
pub(super) struct Trees {
    grammar: Grammar,
    simplified: Option<Simplified>,
    names: Vec<String>,
}

pub(super) struct Tree<'a> {
    names: &'a [String],
    text: &'a str,
    nodes: Vec<Node>,
}

impl Trees {
    pub(super) fn new(grammar: Grammar, all_rules: bool) -> Trees {
        let simplified = (!all_rules).then(|| grammar.simplified());
        let names = match &simplified {
            Some(simplified) => simplified.rules().iter().map(|rule| rule.name.clone()).collect(),
            None => grammar.rules().iter().map(Rule::instance_name).collect(),
        };
        Trees { grammar, simplified, names }
    }

    /// The tree of a text that was accepted.
    pub(super) fn parse<'a>(&'a self, text: &'a str, budget: &Budget) -> Result<Tree<'a>, Error> {
        let nodes = match &self.simplified {
            Some(simplified) => simplified.parse(text, budget)?,
            None => self.grammar.parse(text, budget)?,
        };
        let nodes = nodes.ok_or_else(|| Error::Internal("an accepted text has no parse tree".to_owned()))?;
        Ok(Tree { names: &self.names, text, nodes })
    }
}

impl Tree<'_> {
    pub(super) fn show(&self) {
        for node in &self.nodes {
            let indent = "  ".repeat(node.depth.min(MAX_INDENT) + 1);
            let depth = if node.depth > MAX_INDENT { format!("[{}] ", node.depth) } else { String::new() };
            let name = Stream::Out.paint(STRONG, &self.names[node.rule]);
            let (excerpt, more) = cut(&self.text[node.range.clone()], EXCERPT_CHARS);
            Stream::Out.line(format_args!("{indent}{depth}{name} {excerpt:?}{more}"));
        }
    }

    /// The nodes in preorder, their offsets in characters.
    pub(super) fn json(&self) -> Value {
        let starts: Vec<_> = self.text.char_indices().map(|(at, _)| at).collect();
        let characters = |offset| starts.partition_point(|&start| start < offset);
        let node = |node: &Node| {
            let (start, end) = (characters(node.range.start), characters(node.range.end));
            json!({ "name": self.names[node.rule], "depth": node.depth, "start": start, "end": end })
        };
        self.nodes.iter().map(node).collect()
    }
}
