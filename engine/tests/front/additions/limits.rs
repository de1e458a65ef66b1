//! What is too large is refused by name, and what is not fits a small stack.

use sag_engine::{Budget, Code, check_satisfiable};

use super::{answer, found};
use crate::fixture::load;

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap())
}

#[track_caller]
fn check_refused(fixture: &str, limit: &str) {
    let report = on_small_stack(|| {
        let metagrammar = load(fixture);
        metagrammar.report(&check_satisfiable(metagrammar.program(), &Budget::default()).unwrap())
    });
    let error = report.iter().find(|it| it.is_error()).expect("an error");
    assert!(matches!(error.code, Code::Limit | Code::Import) && error.message.contains(limit), "{error:?}");
}

/// `L0` holds `first`, and each further `let` holds `step` with `#` for the one before. The last comes first.
fn chain(first: &str, step: &str, length: usize) -> String {
    let each =
        (1..=length).rev().map(|at| format!("let L{at} = {}.\n", step.replace('#', &format!("L{}", at - 1))));
    each.collect::<String>() + &format!("let L0 = {first}.\n")
}

#[test]
fn the_depth_of_lets() {
    let text = |length| {
        format!("exists n : [0, 1]. S -> char(L{length} + 97). emit str(L{length}).\n")
            + &chain("n", "#", length)
    };
    assert_eq!(on_small_stack(|| answer(&text(198), &["b"])), "n=1 <1>");
    check_refused(&text(200), "limit of 400 levels");
    check_refused(&text(5_000), "limit of 400 levels");
}

#[test]
fn a_let_is_worked_out_once_however_often_it_is_used() {
    let text = "exists n : [0, 1]. S -> char(L100 + 97).\n".to_owned() + &chain("n", "# + # - #", 100);
    assert_eq!(answer(&text, &["b"]), "n=1");
}

#[test]
fn counts() {
    check_refused(r#"S -> "a"^200000."#, "limit of 200,000");
    check_refused(r#"exists n : [0, 9]. S -> "a"^[0, 100000 * n]."#, "limit of 200,000");
    check_refused(r#"S -> "a"^9223372036854775807."#, "limit of 2^60");
    check_refused(r#"S -> ("a" for _i = 0 to 999999999999)."#, "limit of 200,000");
    check_refused(r#"S -> [? char(c) for c in [^]]."#, "limit of 200,000");
    check_refused(r#"S -> "a"^2^2^2^2."#, "at most 3 repetitions");
    check_refused("bound 200001.", "limit of 200,000");
    // Nested counts share their terms, so this takes 3,000 of them rather than 10^9.
    assert!(found(r#"S -> "" | "a"^1000^1000^1000."#, &["", "!a"]).grammar.rules().len() < 5);
}

#[test]
fn the_deepest_repetitions() {
    for (open, close) in [("maybe(", ")"), ("(", ")^[0, 1]"), ("(", " for _i = n to n)"), ("(", ")^n")] {
        let text = format!("exists n : [1, 1]. S -> {}\"a\"{}.", open.repeat(99), close.repeat(99));
        assert_eq!(on_small_stack(|| answer(&text, &["a", "!aa"])), "n=1");
    }
}

#[test]
fn the_existentials_of_one_production() {
    let names = || (0..5_000).map(|number| format!("n{number}"));
    let declared: String = names().map(|name| format!("exists {name} : [0, 1].\n")).collect();
    let used: String = names().map(|name| format!(" Bit{{{name}}}")).collect();
    check_refused(
        &format!("{declared}S ->{used}.\nBit{{i : [0, 1]}} -> \"b\"."),
        "limit of 1,000,000 productions",
    );
}

#[test]
fn copies() {
    let doubling = (1..40).map(|level| format!("import F{level} as A, F{level} as B.\n//- F{level}.sag\n"));
    check_refused(&(doubling.collect::<String>() + "S -> \"s\"."), "more copies than the limit of 1,000");
    check_refused(
        "import F as C{i : [0, 100]}{j : [0, 100]}.\n//- F.sag\nS -> \"s\".",
        "limit of 10,000 instances",
    );
    let large = format!("//- F.sag\nS -> \"s\". //{}", "x".repeat(7 << 20));
    check_refused(&format!("import F as A, F as B, F as C, F as D, F as E.\n{large}"), "limit of 32 MiB");
    assert!(load("import main as Again.").diagnostics()[0].message.contains("imports itself"));
}
