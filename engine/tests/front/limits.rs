//! Oversized input is refused by name, and whatever is accepted fits a small stack.

use std::hash::{BuildHasher, RandomState};

use sag_engine::Code;
use sag_syntax::limits::{EXPRESSION_TOKENS, FILE_BYTES, NESTING};

use crate::fixture::load;

/// Loads, formats, copies, hashes and drops `text` on a 2 MiB stack, and gives its diagnostics.
fn diagnose(text: String) -> Vec<(Code, String)> {
    let work = move || {
        let metagrammar = load(&text);
        let formatted = load(&sag_syntax::format(&text));
        let copy = (**metagrammar.program()).clone();
        let hasher = RandomState::new();
        assert!(
            copy == **formatted.program() && hasher.hash_one(&copy) == hasher.hash_one(formatted.program())
        );
        metagrammar.diagnostics().iter().map(|found| (found.code, found.message.clone())).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

#[track_caller]
fn check_refused(text: String, limit: &str) {
    let found = diagnose(text + "\nAfter -> Missing.");
    let codes: Vec<_> = found.iter().map(|(code, _)| *code).collect();
    assert_eq!(codes, [Code::Limit, Code::UndefinedName], "{found:?}");
    assert!(found[0].1.contains(limit), "{found:?}");
}

fn nest(before: &str, open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{before}{}{inner}{}.", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting() {
    let shapes = [
        ("A -> ", "(\"a\" | ", "\"b\"", ")*"),
        ("constraint ", "(", "true", ")"),
        ("constraint ", "!", "true", ""),
        ("prefer 1 ", "-", "1", ""),
        ("constraint ", "all (_i) : ", "true", ""),
        ("", "forall (_i) ", "constraint true", ""),
        ("A", "{0}", " -> \"a\"", ""),
    ];
    for (before, open, inner, close) in shapes {
        assert_eq!(diagnose(nest(before, open, inner, close, NESTING)), []);
        check_refused(nest(before, open, inner, close, NESTING + 1), "limit of 100");
        check_refused(nest(before, open, inner, close, 20_000), "limit of 100");
    }
    check_refused(nest("A -> ", "B{", "0", "}", 20_000), "limit of 100");
    check_refused(nest("A -> ", "exists _x. ", "\"a\"", "", NESTING + 1), "limit of 100");
}

#[test]
fn the_deepest_expression() {
    let level = "true <=> true => true || true xor true && 0 = 1 + 2 * count (_i) : ";
    assert_eq!(diagnose(nest("constraint ", level, "true", "", NESTING)), []);
}

#[test]
fn long_chains_stay_shallow() {
    let operands = EXPRESSION_TOKENS / 3;
    for (operand, operator) in
        [("true", "||"), ("true", "=>"), ("true", "xor"), ("true", "="), ("1", "-"), ("1", "*")]
    {
        assert_eq!(
            diagnose(format!("prefer 1 {}.", vec![operand; operands].join(&format!(" {operator} ")))),
            []
        );
    }
    check_refused(
        format!("prefer 1 {}.", vec!["1"; EXPRESSION_TOKENS / 2 + 1].join("+")),
        "limit of 100000 tokens",
    );
    assert_eq!(diagnose(format!("A -> \"a\"{}.", "*+".repeat(20_000))), []);
}

#[test]
fn integers() {
    assert_eq!(diagnose(format!("prefer -{0} -{0}.", i64::MAX)), []);
    check_refused(format!("prefer 1 {}.", i64::MAX as u64 + 1), "limit of 9223372036854775807");
}

#[test]
fn file_size() {
    let found = diagnose(" ".repeat(FILE_BYTES + 1));
    assert_eq!(found, [(Code::Limit, "this file is larger than the limit of 8 MiB".to_owned())]);
}

#[test]
fn import_depth() {
    let chain = |length: usize| {
        let files = (1..=length).map(|number| format!("import F{number}.\n//- F{number}.sag\n"));
        let metagrammar = load(&(files.collect::<String>() + "S -> \"s\"."));
        metagrammar.diagnostics().first().map(|found| found.message.clone())
    };
    assert_eq!(chain(100), None);
    assert_eq!(
        chain(101).unwrap(),
        "`F100.sag` has an error: imports are nested deeper than the limit of 100 files"
    );
}

#[test]
fn a_flood_of_diagnostics_is_cut_short_but_keeps_its_errors() {
    let found = diagnose(format!("A -> [{}].\nB -> Missing.", vec![r#""z"-"a""#; 1500].join(", ")));
    assert_eq!(found.len(), 1000);
    assert_eq!(found[999].1, "there is no rule `Missing` (only 1000 of this file's problems are shown)");
}
