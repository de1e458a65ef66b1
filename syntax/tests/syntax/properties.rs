//! What holds for any text at all.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sag_syntax::{SyntaxKind, TextRange, format, parse};

const PIECES: &[&str] = &[
    "A",
    "Bc",
    "i",
    "_",
    "é",
    "0",
    "99999999999999999999",
    "\"a\"",
    "\"",
    "\\",
    "\\u{",
    "“",
    "”",
    "'",
    "→",
    "\u{a0}",
    "\u{feff}",
    "😀",
    "\0",
    "->",
    "A ->",
    ".",
    ",",
    ":",
    "?",
    "|",
    "^",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "*",
    "+",
    "-",
    "!",
    "&&",
    "=>",
    "<=>",
    "=",
    "!=",
    "<",
    "import",
    "exists",
    "forall",
    "start",
    "constraint",
    "prefer",
    "emit",
    "examples",
    "if",
    "then",
    "named",
    "for",
    "to",
    "nat",
    "true",
    "xor",
    "count",
    "str",
    "text",
    "i\"a\"",
    "Productions",
    "positive",
    "each",
    "files",
    "expect",
    "type",
    "type K = A | B",
    "let",
    "let N =",
    "private",
    "bound",
    "takes",
    "lines",
    "priority",
    "over",
    "tolerate",
    "%",
    "::",
    "maybe",
    "char",
    "name",
    "in",
    "joined by",
    "field",
    "x:",
    "record",
    "gives",
    "next",
    "as",
    "..",
    "/",
    "\"\\d\"",
    "\"a-z\"",
    "{2,4}",
    "[a-z]",
    "(?",
    " ",
    " ",
    " ",
    "\n",
    "\n",
    "\n  ",
    "\r\n",
    "\r",
    "\t",
    "// note\n",
    "/// doc \n",
    "//",
    "\nA -> ? \"a\".\n",
    "\nconstraint(A)",
];

fn text() -> impl Strategy<Value = String> {
    let soup = prop::collection::vec(prop::sample::select(PIECES), 0..40).prop_map(|pieces| pieces.concat());
    prop_oneof![9 => soup, 1 => any::<String>()]
}

/// Mostly sound declarations, which give `reparse` places to stop at.
fn document() -> impl Strategy<Value = String> {
    let sound = prop::sample::select(
        &[
            "\nA -> \"a\".",
            "\n  B{i} ->\n ? A.",
            "\nimport A.",
            "\nexists n.",
            "\nprefer 1 A.",
            "\nexamples {}.",
            "\nprivate let A{i : K} = \"a\" + B.",
            "\ntype K = A | B.",
            "\nA -> maybe(\"a\")^2 (x: A::B for i in K).",
        ][..],
    );
    let piece = prop_oneof![3 => sound, 2 => prop::sample::select(PIECES)];
    prop::collection::vec(piece, 0..16).prop_map(|pieces| pieces.concat())
}

fn comments(text: &str) -> Vec<String> {
    let tokens = parse(text).syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    let comments =
        tokens.filter(|token| matches!(token.kind(), SyntaxKind::Comment | SyntaxKind::DocComment));
    comments.map(|comment| comment.text().trim_end().to_owned()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_tree_holds_the_text_and_errors_point_into_it(text in text()) {
        let parse = parse(&text);
        prop_assert_eq!(parse.syntax().to_string(), &*text);
        for error in parse.errors() {
            prop_assert!(!text[error.range].is_empty());
        }
        for node in parse.syntax().descendants().skip(1) {
            let solid = |token: Option<sag_syntax::SyntaxToken>| token.is_some_and(|token| !token.kind().is_trivia());
            prop_assert!(solid(node.first_token()) && solid(node.last_token()), "{node:?}");
        }
    }

    #[test]
    fn reparsing_gives_what_parsing_does(
        old in document(),
        (place, length) in (any::<prop::sample::Index>(), 0..12_usize),
        inserted in prop::collection::vec(prop::sample::select(PIECES), 0..4),
    ) {
        let start = old.floor_char_boundary(place.index(old.len() + 1));
        let end = old.floor_char_boundary(start + length);
        let new = [&old[..start], &inserted.concat(), &old[end..]].concat();
        let replaced = TextRange::new((start as u32).into(), (end as u32).into());
        prop_assert_eq!(parse(&old).reparse(replaced, &new), parse(&new));
    }

    #[test]
    fn formatting_is_idempotent_and_keeps_comments(text in text()) {
        let formatted = format(&text);
        prop_assert_eq!(&format(&formatted), &formatted);
        prop_assert_eq!(comments(&formatted), comments(&text));
    }
}

#[test]
fn a_regex_after_a_label_leaves_no_empty_production() {
    let parse = parse("S -> ? A as B /a+/ ? C.");
    assert!(parse.syntax().descendants().all(|node| !node.text_range().is_empty()));
    assert_eq!(parse.errors().len(), 1);
}
