//! The plain recogniser.

use expect_test::{Expect, expect};

use super::program;
use crate::grammar::{Grammar, Recognizer};
use crate::{Budget, Error};

fn recognizer(text: &str) -> Recognizer {
    Recognizer::new(&Grammar::from_program(&program(text), &Budget::default()).unwrap())
}

fn check(grammar: &str, texts: &[&str], expected: Expect) {
    let mut recognizer = recognizer(grammar);
    let verdict = |text: &&str| match recognizer.recognize(text, &Budget::default()).unwrap() {
        Some(rejection) => format!("{text:?} at {}: {rejection}\n", rejection.offset),
        None => format!("{text:?} is accepted\n"),
    };
    expected.assert_eq(&texts.iter().map(verdict).collect::<String>());
}

#[test]
fn rejections_say_where_and_what_could_come() {
    check(
        r#"S -> Word ("," Word)* | "?" Never. Word -> ["a"-"z", "é"]+ | "'" [^ "'", "\n"]* "'". Never -> Never."#,
        &["é,b", "é\u{a0}b", "a,", "'a\n", "?"],
        expect![[r#"
            "é,b" is accepted
            "é\u{a0}b" at 2: found "\u{a0}", expected the end, ",", "a"-"z" or "é"
            "a," at 2: the text ends, expected "'", "a"-"z" or "é"
            "'a\n" at 2: found "\n", expected any character but "\n"
            "?" at 0: found "?", expected "'", "a"-"z" or "é"
        "#]],
    );
}

#[test]
fn neighbouring_marks_are_not_shown_as_a_range() {
    check(
        r#"S -> ["0"-"9"] | "/" | "-" | "." | "x" [" "-"~"]."#,
        &["", "x"],
        expect![[r#"
        "" at 0: the text ends, expected "-", ".", "/", "0"-"9" or "x"
        "x" at 1: the text ends, expected " "-"~"
    "#]],
    );
}

#[test]
fn many_characters_are_put_in_the_authors_words() {
    let grammar = r#"
        /// A line of the log.
        S -> Stamp " " (Level | Code | "?").
        Stamp -> Day Mark Month{1}.
        /// The day, without a zero.
        Day -> ["1"-"9"].
        /// A separator.
        Mark -> "/".
        /// A month's name: any case will do.
        Month{i : [0, 1]} -> Names{i} | Mark.
        Names{i : [0, 1]} -> i"jan" | i"feb" | i"mar" | i"oct".
        Level -> Loud | "info" | "debug" | "warning".
        Loud -> "ERROR".
        Code -> ["0"-"9"]+."#;
    check(
        grammar,
        &["x", "1-", "1/3", "1/j", "1/jan x"],
        expect![[r#"
        "x" at 0: found "x", expected "1"-"9"
        "1-" at 1: found "-", expected "/"
        "1/3" at 2: found "3", expected a month's name
        "1/j" at 3: the text ends, expected "A" or "a"
        "1/jan x" at 6: found "x", expected Level, "0"-"9" or "?"
    "#]],
    );
}

#[test]
fn a_text_may_come_in_pieces() {
    let (mut recognizer, budget) = (recognizer(r#"S -> "ab"+."#), Budget::default());
    assert!(["a", "ba", "", "b"].iter().all(|piece| recognizer.feed(piece, &budget).unwrap()));
    assert_eq!(recognizer.finish(), None);
    assert!(!recognizer.feed("aa", &budget).unwrap());
    assert_eq!(recognizer.finish().map(|rejection| rejection.offset), Some(5));
}

/// The nesting outgrows the cache of steps several times, so the stacks must survive being copied.
#[test]
fn deep_nesting() {
    let letters: String = ('a'..='z').chain('A'..='Z').map(|letter| format!(r#"| "{letter}""#)).collect();
    let mut recognizer = recognizer(&format!(r#"S -> "(" S ")" | "[" S "]" | S "+" "1" {letters}."#));
    let nested =
        |middle: &str| "([".repeat(100_000) + "x" + &"])".repeat(50_000) + middle + &"])".repeat(49_999);
    assert!(recognizer.accepts(&nested("]+1)"), &Budget::default()).unwrap());
    assert!(!recognizer.accepts(&nested(")]"), &Budget::default()).unwrap());
}

#[test]
fn thousands_of_character_classes() {
    let alphabet = || ('\u{4e00}'..).take(3000);
    let pairs: String = alphabet().map(|it| format!(r#"| "{it}{it}""#)).collect();
    let mut recognizer = recognizer(&format!("S -> Pair*. Pair -> {pairs}."));
    let text: String = alphabet().flat_map(|it| [it, it]).collect();
    assert!(recognizer.accepts(&text.repeat(2), &Budget::default()).unwrap());
    assert!(!recognizer.accepts(&(text + "\u{5000}\u{5001}"), &Budget::default()).unwrap());
}

#[test]
fn only_reached_choices_stand_in_the_way() {
    let grammar = |text| Grammar::from_program(&program(text), &Budget::default());
    assert!(grammar(r#"S -> R{20}. R{i : nat} -> "r". Spare -> ? "x"."#).is_ok());
    assert!(matches!(grammar(r#"S -> "a" ? "b"."#), Err(Error::HasChoices(_))));
    assert_eq!(grammar(r#"A -> "a"."#), Err(Error::NoStart));
}
