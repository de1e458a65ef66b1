//! The tokens that the parser sees, with the facts about layout that guide its recovery.

use rowan::TextRange;

use crate::SyntaxKind::{self, *};
use crate::error::range;
use crate::lexer::Token;

/// A token that is not trivia.
#[derive(Debug, Clone, Copy)]
pub(super) struct Item {
    pub(super) kind: SyntaxKind,
    pub(super) range: TextRange,
    /// Its position among all tokens.
    pub(super) token: usize,
    pub(super) starts_line: bool,
    /// The indentation of its line, in bytes.
    pub(super) indent: u32,
    /// Whether it is the name in the head of a rule.
    pub(super) starts_rule: bool,
}

/// The items of a text, ending with [`Eof`].
pub(super) fn items(text: &str, tokens: &[Token]) -> Vec<Item> {
    let mut items = Vec::with_capacity(tokens.len() + 1);
    let (mut starts_line, mut indent) = (true, 0);
    for (token, &Token { kind, range, .. }) in tokens.iter().enumerate() {
        if !kind.is_trivia() {
            items.push(Item { kind, range, token, starts_line, indent, starts_rule: false });
            starts_line = false;
        } else if let Some(width) = text[range].bytes().rev().position(|byte| matches!(byte, b'\n' | b'\r')) {
            (starts_line, indent) = (true, width as u32);
        }
    }
    let end = range(text.len(), text.len());
    items.push(Item {
        kind: Eof,
        range: end,
        token: tokens.len(),
        starts_line: true,
        indent,
        starts_rule: false,
    });
    mark_rule_heads(&mut items);
    items
}

/// Finds each `Name{…}{…} ->` in one pass, since looking ahead from every name would be quadratic.
fn mark_rule_heads(items: &mut [Item]) {
    // The name that a `{` or `->` here would belong to, and the same for each `{` still open.
    let mut owner = None;
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut line_start = 0;
    for at in 0..items.len() {
        if items[at].starts_line {
            line_start = at;
        }
        let previous = owner.take();
        match items[at].kind {
            Name => owner = Some(at),
            LBrace => open.push(previous),
            RBrace => owner = open.pop().flatten(),
            Dot => open.clear(),
            Arrow => {
                // A head with an unclosed brace still counts when it starts the arrow's line.
                let unclosed = open.drain(..).flatten().find(|&name| name == line_start);
                if let Some(name) = unclosed.or(previous) {
                    items[name].starts_rule = true;
                }
            }
            // Only a head has `{name :`, so it is one even before its arrow is typed.
            Colon if at >= 2 && items[at - 2].kind == LBrace => {
                if let Some(&Some(name)) = open.last() {
                    items[name].starts_rule |= items[name].starts_line;
                }
            }
            _ => {}
        }
    }
}
