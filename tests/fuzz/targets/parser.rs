//! Any text gives a tree that holds all of it, and errors that lie within it. Reparsing gives the same.

#![no_main]

use sag_syntax::{SyntaxToken, TextRange, TextSize};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse = sag_syntax::parse(text);
    assert_eq!(parse.syntax().to_string(), text);
    assert!(parse.errors().iter().all(|error| !text[error.range].is_empty()));
    let solid = |token: Option<SyntaxToken>| token.is_some_and(|token| !token.kind().is_trivia());
    for node in parse.syntax().descendants().skip(1) {
        assert!(solid(node.first_token()) && solid(node.last_token()), "{node:?}");
        assert!(node.kind() != sag_syntax::SyntaxKind::Error || !parse.errors().is_empty());
    }

    // Deletes a few characters from the middle, and puts them back.
    let (before, rest) = text.split_at(text.floor_char_boundary(text.len() / 2));
    let (removed, after) = rest.split_at(rest.floor_char_boundary(1 + text.len() % 13));
    let (start, shorter) = (TextSize::of(before), [before, after].concat());
    let edited = parse.reparse(TextRange::at(start, TextSize::of(removed)), &shorter);
    assert_eq!(edited, sag_syntax::parse(&shorter));
    assert_eq!(edited.reparse(TextRange::empty(start), text), parse);
});
