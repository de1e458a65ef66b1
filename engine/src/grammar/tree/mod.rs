//! The parse tree of a text.

mod chart;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use self::chart::Chart;
use self::chart::Child;
use super::Grammar;
use super::bnf::{Bnf, Symbol};
use crate::limits::grouped;
use crate::{Budget, Error};

const MAX_NODES: usize = 10_000_000;

/// One use of a rule in a parse tree.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The rule's position in [`Grammar::rules`].
    pub rule: usize,
    /// How many nodes enclose it.
    pub depth: usize,
    /// The bytes of the text that it derives.
    pub range: Range<usize>,
}

impl Grammar {
    /// One parse tree of `text`, in preorder, or `None` if the grammar rejects it.
    ///
    /// This keeps a chart of the whole text. To learn only whether a text is accepted, a `Recognizer` is far
    /// cheaper.
    pub fn parse(&self, text: &str, budget: &Budget) -> Result<Option<Vec<Node>>, Error> {
        self.parse_showing(text, |_| true, budget)
    }

    /// A parse tree with nodes only for the rules that are `shown`.
    pub(super) fn parse_showing(
        &self,
        text: &str,
        shown: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Option<Vec<Node>>, Error> {
        let bnf = Bnf::new(self);
        let mut chart = Chart::new(&bnf, self.start, usize::MAX);
        let Some(root) = chart.fill(text, budget)? else { return Ok(None) };

        let mut nodes = Vec::new();
        let mut pending = Vec::new();
        chart.children(root, text.len(), |child| pending.push((child, 0)));
        let mut visited = 0;
        while let Some((Child { rule, range, item }, mut depth)) = pending.pop() {
            visited += 1;
            if visited > MAX_NODES {
                return Err(limit(format!(
                    "the parse tree has more than the limit of {} nodes",
                    grouped(MAX_NODES)
                )));
            }
            budget.check_at(visited)?;
            // Groups and repetitions have rules of their own, which the tree does not show.
            if rule < self.rules.len() && shown(rule) {
                nodes.push(Node { rule, depth, range: range.clone() });
                depth += 1;
            }
            match item {
                Some(item) => chart.children(item, range.end, |child| pending.push((child, depth))),
                None => pending.extend(
                    empty_children(&bnf, rule)
                        .map(|rule| (Child { rule, range: range.clone(), item: None }, depth)),
                ),
            }
        }
        Ok(Some(nodes))
    }
}

/// The rules through which `rule` derives the empty text, last first.
fn empty_children(bnf: &Bnf, rule: usize) -> impl Iterator<Item = usize> {
    let rule = &bnf.rules[rule];
    let symbols = rule.shortest.into_iter().flat_map(|shortest| &rule.productions[shortest.production]);
    symbols
        .rev()
        .filter_map(|symbol| if let Symbol::Rule(rule) = symbol { Some(*rule as usize) } else { None })
}

fn limit(message: String) -> Error {
    Error::Limit { message, site: None }
}
