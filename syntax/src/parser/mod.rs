//! A recursive-descent parser that always builds a tree.
//!
//! It reports one error per declaration, since later ones are mostly echoes of the first, and it never
//! reads past the start of the next declaration.

mod blocks;
mod classes;
mod declarations;
mod definitions;
mod expressions;
mod habits;
mod input;
mod pieces;
mod recovery;
mod references;
mod rules;
mod terms;

use rowan::{Checkpoint, GreenNodeBuilder, TextRange};

use self::input::Item;
use crate::SyntaxKind::{self, *};
use crate::error::{SyntaxError, range};
use crate::lexer::{Lexed, Token};
use crate::{Parse, limits};

pub(crate) fn parse(text: &str, lexed: Lexed) -> Parse {
    let mut parser = Parser {
        text,
        items: input::items(text, &lexed.tokens),
        tokens: lexed.tokens,
        position: 0,
        emitted: 0,
        builder: GreenNodeBuilder::new(),
        errors: Vec::new(),
        declaration: Progress::default(),
    };
    parser.builder.start_node(File.into());
    while !parser.at(Eof) {
        parser.declaration = Progress { first: parser.position, ..Progress::default() };
        parser.declaration();
        parser.errors.extend(parser.declaration.error.take());
    }
    parser.emit_trivia();
    parser.builder.finish_node();
    let errors = merged(lexed.errors, parser.errors);
    Parse { green: parser.builder.finish(), errors, is_line_bound: !lexed.has_open_line }
}

/// The errors of both stages, by position. What the parser knows how to replace needs no word from the lexer.
fn merged(mut errors: Vec<SyntaxError>, of_parser: Vec<SyntaxError>) -> Vec<SyntaxError> {
    errors.retain(|error| {
        let around = of_parser.get(of_parser.partition_point(|it| it.range.end() <= error.range.start()));
        !around.is_some_and(|it| it.replacement.is_some() && it.range.contains_range(error.range))
    });
    errors.extend(of_parser);
    errors.sort_by_key(|error| error.range.start());
    errors
}

/// A tree that holds the text unread.
pub(crate) fn refuse_oversized(text: &str) -> Parse {
    let mut builder = GreenNodeBuilder::new();
    builder.start_node(File.into());
    builder.start_node(Error.into());
    builder.token(Unknown.into(), text);
    builder.finish_node();
    builder.finish_node();
    let message = format!("this file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    Parse {
        green: builder.finish(),
        errors: vec![SyntaxError::limit(range(0, text.ceil_char_boundary(1)), message)],
        is_line_bound: false,
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    items: Vec<Item>,
    /// The next item.
    position: usize,
    /// How many tokens are in the tree.
    emitted: usize,
    builder: GreenNodeBuilder<'static>,
    errors: Vec<SyntaxError>,
    declaration: Progress,
}

/// The state of the declaration being read.
#[derive(Default)]
struct Progress {
    /// Its first item.
    first: usize,
    depth: usize,
    open_brackets: isize,
    failed: bool,
    /// The first item of the last term that was read, and the item after it.
    last_term: (usize, usize),
    last_term_is_group: bool,
    /// The `(? … ? …)` that the error is about.
    choices: Option<TextRange>,
    error: Option<SyntaxError>,
}

impl<'a> Parser<'a> {
    fn item(&self, ahead: usize) -> &Item {
        debug_assert!(ahead < 3, "`reparse` relies on a short lookahead");
        &self.items[(self.position + ahead).min(self.items.len() - 1)]
    }

    fn nth(&self, ahead: usize) -> SyntaxKind {
        self.item(ahead).kind
    }

    fn at(&self, kind: SyntaxKind) -> bool {
        self.nth(0) == kind
    }

    fn current_text(&self) -> &'a str {
        &self.text[self.item(0).range]
    }

    /// Whether the next item can be a name where one is needed. `private` can, outside brackets: without dots,
    /// a label of that name may stand just before a rule.
    fn at_name(&self) -> bool {
        let item = self.item(0);
        let may_end_declaration =
            || self.declaration.open_brackets == 0 && !(item.starts_line && self.item(1).opens.is_some());
        item.kind == Name
            && !item.starts_rule
            && item.opens.is_none_or(|it| it == PrivateKw && may_end_declaration())
    }

    /// Whether the next item is a keyword that is not reserved, and `(` follows.
    fn at_call(&self, keyword: SyntaxKind) -> bool {
        self.is_call(0, keyword)
    }

    fn is_call(&self, ahead: usize, keyword: SyntaxKind) -> bool {
        (self.nth(ahead), self.nth(ahead + 1)) == (Name, LParen)
            && keyword.spelling() == Some(&self.text[self.item(ahead).range])
    }

    /// Whether nothing stands between the item so far ahead and the next.
    fn is_joined(&self, ahead: usize) -> bool {
        self.item(ahead).range.end() == self.item(ahead + 1).range.start()
    }

    /// Whether the next item is the word for a keyword that is not reserved.
    fn at_word(&self, keyword: SyntaxKind) -> bool {
        self.at_name() && keyword.spelling() == Some(self.current_text())
    }

    fn emit_trivia(&mut self) {
        let next = self.item(0).token;
        for token in &self.tokens[self.emitted..next] {
            self.builder.token(token.kind.into(), &self.text[token.range]);
        }
        self.emitted = next;
    }

    /// Adds the next `count` adjacent items to the tree as one token.
    fn bump_joined(&mut self, kind: SyntaxKind, count: usize) {
        self.emit_trivia();
        if self.tokens[self.emitted + count - 1].unclosed {
            // The lexer has reported the cause of whatever else looks wrong here.
            (self.declaration.failed, self.declaration.error) = (true, None);
        }
        let range = self.item(0).range.cover(self.item(count - 1).range);
        self.builder.token(kind.into(), &self.text[range]);
        self.declaration.open_brackets += match kind {
            LParen | LBracket | LBrace => 1,
            RParen | RBracket | RBrace => -1,
            _ => 0,
        };
        self.position += count;
        self.emitted += count;
    }

    fn bump_as(&mut self, kind: SyntaxKind) {
        self.bump_joined(kind, 1);
    }

    fn bump(&mut self) {
        self.bump_as(self.nth(0));
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn eat_word(&mut self, keyword: SyntaxKind) -> bool {
        let found = self.at_word(keyword);
        if found {
            self.bump_as(keyword);
        }
        found
    }

    /// Builds a node of what `content` reads, which must be at least the next item.
    fn node(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        self.emit_trivia();
        self.builder.start_node(kind.into());
        content(self);
        self.builder.finish_node();
    }

    /// The place before the next item, which must then be read.
    fn checkpoint(&mut self) -> Checkpoint {
        self.emit_trivia();
        self.builder.checkpoint()
    }

    /// Builds a node of everything since `start` and of what `content` reads.
    fn wrap(&mut self, start: Checkpoint, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        self.builder.start_node_at(start, kind.into());
        content(self);
        self.builder.finish_node();
    }
}
