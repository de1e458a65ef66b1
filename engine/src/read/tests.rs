//! The extractor: against the recogniser on random grammars, and on what it makes of fields.

use std::ops::ControlFlow;

use super::assemble::Part;
use super::code::Tag;
use super::extract::Extractor;
use super::input::Input;
use super::matcher::{Event, Matcher};
use crate::grammar::{Grammar, Recognizer};
use crate::{Budget, DiskSources, Error, Metagrammar, Source, SourceId};

fn grammar(text: &str) -> Grammar {
    let metagrammar = Metagrammar::load(Source::new(SourceId::Untitled("test".into()), text), &DiskSources);
    assert!(!metagrammar.has_errors(), "{text}: {:?}", metagrammar.diagnostics());
    Grammar::from_program(metagrammar.program(), &Budget::default()).unwrap()
}

/// Each record as `line: field=value …`.
fn records(rules: &str, text: &str) -> Vec<String> {
    let mut records = Vec::new();
    let visit = &mut |part: Part, place: super::extract::Place| {
        if let Part::Record(row) = part {
            let cells = row.cells.iter().map(|it| format!(" {}={}", row.fields[it.field].0, row.text(it)));
            records.push(format!("{}:{}", place.line, cells.collect::<String>()));
        }
        Ok(ControlFlow::Continue(()))
    };
    Extractor::new(&grammar(rules)).unwrap().run(&Input::text(text), &Budget::default(), visit).unwrap();
    records
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> String {
    match random.usize(..if depth == 0 { 7 } else { 10 }) {
        choice @ ..7 => ["\"a\"", "\"b\"", "\"a\"", "\"\"", "S", "A", "B"][choice].to_owned(),
        7 => format!("({})*", random_term(random, depth - 1)),
        8 => format!("(f: {} {})", random_term(random, depth - 1), random_term(random, depth - 1)),
        _ => format!("({} | {})", random_term(random, depth - 1), random_term(random, depth - 1)),
    }
}

fn random_grammar(random: &mut fastrand::Rng) -> String {
    let mut production =
        || (0..random.usize(1..4)).map(|_| random_term(random, 1)).collect::<Vec<_>>().join(" ");
    ["S", "A", "B"].map(|name| format!("{name} -> {} | {}.\n", production(), production())).concat()
}

/// The events of a text that comes in pieces of `size` bytes, if it is accepted.
fn parse(matcher: &mut Matcher, text: &str, size: usize) -> Result<Option<Vec<Event>>, Error> {
    let mut events = Vec::new();
    matcher.begin();
    for piece in text.as_bytes().chunks(size) {
        if matcher.feed(str::from_utf8(piece).unwrap(), &Budget::default())?.is_some() {
            return Ok(None);
        }
        matcher.take_decided(&mut events);
    }
    Ok(matcher.finish(&mut events).then_some(events))
}

/// How many random texts a random grammar accepts, unless it is too ambiguous.
fn compare(seed: u64) -> Result<usize, Error> {
    let random = &mut fastrand::Rng::with_seed(seed);
    let rules = random_grammar(random);
    let grammar = grammar(&rules);
    let (mut recognizer, mut matcher, mut accepted) = (Recognizer::new(&grammar), Matcher::new(&grammar)?, 0);
    for _ in 0..12 {
        let text: String = (0..random.usize(..5)).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
        let whole = parse(&mut matcher, &text, usize::MAX)?;
        assert_eq!(whole.is_some(), recognizer.accepts(&text, &Budget::default())?, "{text:?} in\n{rules}");
        assert_eq!(whole, parse(&mut matcher, &text, 1)?, "{text:?} in\n{rules}");
        let Some(events) = whole else { continue };
        assert_eq!(2 * events.iter().filter(|it| it.1 == Tag::Close).count(), events.len(), "{rules}");
        accepted += 1;
    }
    Ok(accepted)
}

#[test]
fn it_accepts_what_the_recogniser_does_however_the_text_is_cut() {
    let (compared, refused): (Vec<_>, Vec<_>) = (0..300).map(compare).partition(Result::is_ok);
    assert!(refused.iter().all(|it| matches!(it, Err(Error::Limit { .. }))));
    assert!(compared.len() > 240, "{} grammars were too ambiguous", refused.len());
    assert!(compared.into_iter().flatten().sum::<usize>() > 300);
}

#[test]
fn earlier_alternatives_and_longer_repetitions_come_first() {
    assert_eq!(records(r#"S -> record (a: "x"* b: "x"*)."#, "xxx"), ["1: a=xxx b="]);
    assert_eq!(records(r#"S -> record (a: ("x" | "xx") b: "x"*)."#, "xxx"), ["1: a=x b=xx"]);
    assert_eq!(records(r#"S -> record (a: "x"+ "," | b: "x"+ ";")."#, "xx;"), ["1: b=xx"]);
}

#[test]
fn left_recursion_gives_its_values_from_the_left() {
    let rules =
        r#"S -> record sum: Sum. Sum -> l: Sum "-" r: D gives "(" + l + "-" + r + ")" | D. D -> ["0"-"9"]."#;
    assert_eq!(records(rules, "1-2-3"), ["1: sum=((1-2)-3)"]);
    assert_eq!(records(r#"S -> S "\n" R | R. R -> record n: ["0"-"9"]."#, "1\n2"), ["1: n=1", "2: n=2"]);
}

#[test]
fn a_record_has_the_fields_of_those_around_it() {
    let rules = r#"S -> Section+. W -> ["a"-"z"]+.
        Section -> record ("[" section: W "]\n" (record (key: W "=" value: W) "\n")*)."#;
    let expected = ["2: section=a key=k value=v", "3: section=a key=l value=w", "4: section=b"];
    assert_eq!(records(rules, "[a]\nk=v\nl=w\n[b]\n"), expected);
}

#[test]
fn nested_records_keep_their_lines_across_pieces() {
    let rules = r#"S -> Item+. Item -> "(" Item* ")" | record n: ["0"-"9"]+ "\n"."#;
    let text = format!("{}{}{}", "(".repeat(5000), "(12\n)".repeat(30_000), ")".repeat(5000));
    let records = records(rules, &text);
    assert!(records.iter().zip(1..).all(|(record, line)| *record == format!("{line}: n=12")));
    assert_eq!(records.len(), 30_000);
}
