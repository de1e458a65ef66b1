//! Formatting is idempotent, and keeps comments and meaning.

#![no_main]

use sag_engine::Metagrammar;
use sag_fuzz::load;
use sag_syntax::{SyntaxKind, format};

fn comments(metagrammar: &Metagrammar) -> Vec<String> {
    let tree = metagrammar.root().parse().syntax();
    let tokens = tree.descendants_with_tokens().filter_map(|element| element.into_token());
    let comments =
        tokens.filter(|token| matches!(token.kind(), SyntaxKind::Comment | SyntaxKind::DocComment));
    comments.map(|comment| comment.text().trim_end().to_owned()).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formatted = format(text);
    assert_eq!(format(&formatted), formatted);
    let (before, after) = (load(text), load(&formatted));
    assert_eq!(comments(&before), comments(&after));
    assert!(before.program() == after.program(), "{formatted}");
});
