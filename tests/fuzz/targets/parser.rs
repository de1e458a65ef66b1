//! Any text gives a tree that holds all of it, and errors that lie within it.

#![no_main]

use sag_syntax::SyntaxToken;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse = sag_syntax::parse(text);
    assert_eq!(parse.syntax().to_string(), text);
    assert!(parse.errors().iter().all(|error| !text[error.range].is_empty()));
    let solid = |token: Option<SyntaxToken>| token.is_some_and(|token| !token.kind().is_trivia());
    for node in parse.syntax().descendants().skip(1) {
        assert!(solid(node.first_token()) && solid(node.last_token()), "{node:?}");
        assert!(node.kind() != sag_syntax::SyntaxKind::Error || !parse.errors().is_empty());
    }
});
