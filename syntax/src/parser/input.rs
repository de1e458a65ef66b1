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
    /// The keyword that it is, if it is a word that is not reserved and begins a declaration here.
    pub(super) opens: Option<SyntaxKind>,
    /// Whether it is a name that a colon follows, after any indices.
    pub(super) before_colon: bool,
}

impl Item {
    fn new(kind: SyntaxKind, range: TextRange, token: usize, starts_line: bool, indent: u32) -> Item {
        Item { kind, range, token, starts_line, indent, starts_rule: false, opens: None, before_colon: false }
    }
}

/// The items of a text, ending with [`Eof`].
pub(super) fn items(text: &str, tokens: &[Token]) -> Vec<Item> {
    let mut items = Vec::with_capacity(tokens.len() + 1);
    let (mut starts_line, mut indent) = (true, 0);
    for (token, &Token { kind, range, .. }) in tokens.iter().enumerate() {
        if !kind.is_trivia() {
            items.push(Item::new(kind, range, token, starts_line, indent));
            starts_line = false;
        } else if let Some(width) = text[range].bytes().rev().position(|byte| matches!(byte, b'\n' | b'\r')) {
            (starts_line, indent) = (true, width as u32);
        }
    }
    items.push(Item::new(Eof, range(text.len(), text.len()), tokens.len(), true, indent));
    mark_rule_heads(text, &mut items);
    mark_openers(text, &mut items);
    items
}

/// Finds each `Name{…}{…} ->` in one pass, since looking ahead from every name would be quadratic.
fn mark_rule_heads(text: &str, items: &mut [Item]) {
    // The name that a `{` or `->` here would belong to, and the same for each `{` still open.
    let mut owner = None;
    let mut open: Vec<Option<usize>> = Vec::new();
    let (mut line_start, mut in_import) = (0, false);
    for at in 0..items.len() {
        if items[at].starts_line {
            line_start = at;
        }
        let previous = owner.take();
        match items[at].kind {
            Name => owner = Some(at),
            LBrace => open.push(previous),
            RBrace => owner = open.pop().flatten(),
            ImportKw => in_import = true,
            Dot => {
                open.clear();
                in_import = false;
            }
            Arrow => {
                in_import = false;
                // A head with an unclosed brace still counts when it starts the arrow's line.
                let unclosed = open.drain(..).flatten().find(|&name| name == line_start);
                if let Some(name) = unclosed.or(previous) {
                    items[name].starts_rule = true;
                }
            }
            // Only a head has `{name :`. Unless it is that of a copy or a `let`, it starts a rule even before
            // its arrow is typed.
            Colon if at >= 2 && items[at - 2].kind == LBrace => {
                if let Some(&Some(name)) = open.last() {
                    let is_other =
                        |before: &Item| (in_import && before.kind == AsKw) || &text[before.range] == "let";
                    items[name].starts_rule |=
                        items[name].starts_line && !items[..name].last().is_some_and(is_other);
                }
            }
            Colon => previous.into_iter().for_each(|name| items[name].before_colon = true),
            _ => {}
        }
    }
}

/// Finds the declarations that begin with a word that is also a name. But for `private`, each is followed by
/// something that never follows a name.
fn mark_openers(text: &str, items: &mut [Item]) {
    for at in (0..items.len() - 1).rev() {
        let (word, next) = (items[at], items[at + 1]);
        if word.kind != Name || word.starts_rule {
            continue;
        }
        let names = next.kind == Name && !next.starts_rule && next.opens.is_none();
        let then = |kinds: &[SyntaxKind]| names && kinds.contains(&items[at + 2].kind);
        items[at].opens = match &text[word.range] {
            "type" if then(&[Equal]) => Some(TypeKw),
            "let" if then(&[Equal, LBrace]) => Some(LetKw),
            "field" if names && next.before_colon => Some(FieldKw),
            "choose" if next.kind == String && items[at + 2].kind == Equal => Some(ChooseKw),
            "bound" if next.kind == Integer => Some(BoundKw),
            "takes" if names && matches!(&text[next.range], "lines" | "files" | "raw") => Some(TakesKw),
            "private"
                if next.starts_rule
                    || next.kind == ExistsKw
                    || matches!(next.opens, Some(TypeKw | LetKw)) =>
            {
                Some(PrivateKw)
            }
            _ => None,
        };
    }
}
