//! Turns a tree into the words to write, each with the comments that come before it.

use super::style::{self, Break};
use crate::SyntaxKind::{self, *};
use crate::ast::{self, AstNode};
use crate::{NodeOrToken, Parse, SyntaxNode, SyntaxToken};

type Owned = std::string::String;

#[derive(Debug)]
pub(super) struct Word {
    pub(super) text: Owned,
    pub(super) gap: Gap,
    /// Whether a space sets it off from the word before.
    pub(super) spaced: bool,
    /// Whether a line may start with it, and how deep in the tree that break is. Shallow ones are taken first.
    pub(super) opening: Option<(usize, Break)>,
}

/// What the source has between two words.
#[derive(Debug, Default)]
pub(super) struct Gap {
    /// A comment on the line of the word before.
    pub(super) trailing: Option<Owned>,
    /// Comments on lines of their own, each with whether a blank line comes before it.
    pub(super) comments: Vec<(bool, Owned)>,
    /// The line breaks since the last comment or word.
    pub(super) line_breaks: usize,
}

impl Gap {
    pub(super) fn has_comment(&self) -> bool {
        self.trailing.is_some() || !self.comments.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Words {
    /// The last holds one empty word, which carries the comments at the end of the file.
    pub(super) declarations: Vec<Vec<Word>>,
    pub(super) line_end: Option<&'static str>,
    current: Vec<Word>,
    gap: Gap,
    previous: Option<SyntaxToken>,
    /// The break before the node that the next word starts.
    opening: Option<(usize, Break)>,
}

pub(super) fn read(parse: &Parse) -> Words {
    let mut words = Words::default();
    for child in parse.syntax().children_with_tokens() {
        match child {
            NodeOrToken::Token(trivia) => words.trivia(&trivia),
            NodeOrToken::Node(node) => {
                if parse.has_error_in(node.text_range()) || has_mistaken_postfix(&node) {
                    words.push(format!("{}{node}", indentation(&node)), false);
                } else {
                    words.node(&node, 0);
                }
                words.declarations.push(std::mem::take(&mut words.current));
            }
        }
    }
    words.push(Owned::new(), false);
    words.declarations.push(std::mem::take(&mut words.current));
    words
}

/// Spacing `"-"? Digit` out would hide what its author meant.
fn has_mistaken_postfix(declaration: &SyntaxNode) -> bool {
    declaration.children().filter_map(ast::Production::cast).any(|it| it.mistaken_postfix().is_some())
}

/// The spaces before a node that starts a line.
fn indentation(node: &SyntaxNode) -> Owned {
    let before = node.prev_sibling_or_token().and_then(|before| before.into_token());
    let spaces = before.as_ref().and_then(|before| match before.text().rsplit_once(['\n', '\r']) {
        Some((_, spaces)) => Some(spaces),
        None => before.prev_token().is_none_or(|it| it.text() == "\u{feff}").then(|| before.text()),
    });
    spaces.filter(|spaces| spaces.is_ascii()).unwrap_or_default().to_owned()
}

impl Words {
    fn push(&mut self, text: Owned, spaced: bool) {
        self.current.push(Word {
            text,
            gap: std::mem::take(&mut self.gap),
            spaced,
            opening: self.opening.take(),
        });
    }

    fn node(&mut self, node: &SyntaxNode, depth: usize) {
        let mut before: Option<SyntaxKind> = None;
        for child in node.children_with_tokens() {
            let kind = child.kind();
            if let Some(before) = before.filter(|_| !kind.is_trivia() && kind != Dot) {
                let place = style::break_before(node, before, &child);
                self.opening = place.map(|place| (2 * depth + usize::from(place == Break::Reluctant), place));
            }
            match child {
                NodeOrToken::Node(inner) => self.node(&inner, depth + 1),
                NodeOrToken::Token(trivia) if kind.is_trivia() => self.trivia(&trivia),
                // Dots are written afresh, ahead of any comment before them.
                NodeOrToken::Token(_) if kind == Dot => self.gap.line_breaks = 0,
                NodeOrToken::Token(token) => self.token(token),
            }
            if !kind.is_trivia() {
                before = Some(kind);
            }
        }
        if let Some(last) = self.current.last_mut() {
            last.text += style::ending(node);
        }
    }

    fn token(&mut self, token: SyntaxToken) {
        let spaced = self.previous.as_ref().is_some_and(|previous| style::is_spaced(previous, &token));
        let respelt =
            token.kind().spelling().filter(|_| matches!(token.kind(), AsKw | NotEqual | ProductionsKw));
        self.push(respelt.unwrap_or(token.text()).to_owned(), spaced);
        self.previous = Some(token);
    }

    fn trivia(&mut self, token: &SyntaxToken) {
        let text = token.text();
        if token.kind() == Whitespace {
            self.gap.line_breaks += text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
            let first_break = text.trim_start_matches(|character| !matches!(character, '\n' | '\r'));
            self.line_end =
                self.line_end.or(["\r\n", "\n", "\r"].into_iter().find(|end| first_break.starts_with(end)));
            return;
        }
        let comment = text.trim_ascii_end().to_owned();
        let follows_word = !self.current.is_empty() || !self.declarations.is_empty();
        if follows_word && self.gap.line_breaks == 0 && !self.gap.has_comment() {
            self.gap.trailing = Some(comment);
        } else {
            self.gap.comments.push((self.gap.line_breaks > 1, comment));
        }
        self.gap.line_breaks = 0;
    }
}
