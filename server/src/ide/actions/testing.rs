//! What the tests of actions share, and the test that refactorings keep every answer.

use std::collections::BTreeSet;
use std::sync::Arc;

use expect_test::Expect;
use sag_engine::grammar::Recognizer;
use sag_engine::{Budget, DiskSources, Example, Inducer, Metagrammar, Options, Source, SourceId, Verdict};
use sag_syntax::TextRange;

use super::{Kind, actions};
use crate::ide::edit::apply;
use crate::ide::fixture::Fixture;
use crate::ide::tree::tokens;

/// The title of each action of these kinds, with the text after it.
pub(super) fn check(fixture: &Fixture, kinds: &[Kind], expect: Expect) {
    let offered = actions(fixture.snapshot(), &fixture.file, fixture.range).into_iter();
    let shown = offered.filter(|action| kinds.contains(&action.kind)).map(|action| {
        let mark = if action.kind == Kind::PreferredFix { " (preferred)" } else { "" };
        format!("== {}{mark}\n{}", action.title, fixture.after(&action.changes))
    });
    expect.assert_eq(&shown.collect::<String>());
}

pub(super) fn check_fixes(fixture: &str, expect: Expect) {
    check(&Fixture::solved(fixture), &[Kind::PreferredFix, Kind::Fix], expect);
}

#[track_caller]
pub(super) fn assert_not_offered(kind: Kind, fixture: &str) {
    let fixture = Fixture::new(fixture);
    assert!(!fixture.snapshot().metagrammar(&fixture.file).unwrap().has_errors(), "{}", fixture.text());
    let offered = actions(fixture.snapshot(), &fixture.file, fixture.range);
    assert!(offered.iter().all(|action| action.kind != kind), "{}", fixture.text());
}

/// Its preferences reward every production, so one that wrongly becomes available shows in the rank.
const DELICATE: &str = r#"
exists n : [0, 2].
Row{i : [0, 2]} -> ? Cell{i} as One{i} ? Row{i-1} Gap Cell{i} as More{i} ? if (i > 1) then Pair{i-2}+.
Cell{i : [0, 2]} -> exists k : [0, 1]. ? "a" ? (Pair{i+k} | "b") as Wide{i} [? Pair{j} "," for j = k to i].
Pair{p : [0, 2]} -> Bit{p} Bit{2-p} | "," Edge{p}.
Edge{e : [0, 2]} -> Bit{e+1}.
Bit{0} -> "a".
Bit{b : [1, 2]} -> "b"+.
Gap -> "," | "".
start Row{n}.
forall (i : [0, 2]) : prefer 1 |productions(Row{i})| + |productions(Cell{i})|.
forall (i : [0, 2]) : emit "wide " + str(i) if Wide{i}.
"#;

/// The same with types, counts, sequences and fields.
const DELICATE_TERMS: &str = r#"
type Side = Left | Right.
exists n : [0, 2].
exists gap : [",", "b"].
private Row{i : [0, 2]} -> ? (Cell{j} Bit{j-1}^[0, 1] for j = 0 to i joined by Gap) as All{i} ? maybe(Bit{i-1} | Gap) Tail^i.
Cell{i : [0, 2]} -> [? x: Bit{i} Mark{s} as Is{i}{s} for s in Side] ? record Tail.
Mark{s : Side} -> (char(gap) for j = 1 to s).
Tail -> maybe("a") Gap gives "tail".
Bit{0} -> "a".
Bit{b : [1, 2]} -> "b"^b.
Gap -> "," | "".
start Row{n}.
forall (i : [0, 2]) : prefer 1 |productions(Row{i})| + |productions(Cell{i})|.
forall (i : [0, 2]) forall (s : Side) : emit name(s) + str(i) if Is{i}{s}.
"#;

/// For a few jobs, all that the answer says, and which short texts its grammar accepts.
fn answers(text: &str) -> Vec<String> {
    let metagrammar = Metagrammar::load(Source::new(SourceId::Untitled("a".to_owned()), text), &DiskSources);
    assert!(!metagrammar.has_errors(), "{text}\n{:?}", metagrammar.diagnostics());
    let mut texts = vec![String::new()];
    for shorter in 0..120 {
        texts.extend(["a", "b", ","].map(|letter| texts[shorter].clone() + letter));
    }
    let mut inducer = Inducer::new(Arc::clone(metagrammar.program()), Options::default());
    let jobs = [("a", "ab"), ("a,b", "aa"), ("b,a,a", ""), ("abab", "b"), (",b,", "bb")];
    let answer = |(positive, negative): (&str, &str)| {
        let examples = [Example::positive(positive), Example::negative(negative)];
        let Verdict::Found(answer) = inducer.induce(&examples, &Budget::default()).unwrap().verdict else {
            return "none".to_owned();
        };
        let mut recognizer = Recognizer::new(&answer.grammar);
        let accepted: Vec<_> =
            texts.iter().filter(|it| recognizer.accepts(it, &Budget::default()).unwrap()).collect();
        format!("{:?}", (answer.rank, &answer.variables, &answer.labels, &answer.emits, accepted))
    };
    jobs.map(answer).to_vec()
}

#[test]
fn every_extraction_and_inlining_keeps_the_answers() {
    [DELICATE, DELICATE_TERMS].into_iter().for_each(keeps_the_answers);
}

fn keeps_the_answers(metagrammar: &str) {
    let fixture = Fixture::new(metagrammar);
    let text = fixture.text();
    let words: Vec<_> = tokens(&sag_syntax::parse(&text).syntax()).map(|token| token.text_range()).collect();
    let selections = (0..words.len()).flat_map(|first| {
        words[first..]
            .iter()
            .take(20)
            .scan(words[first], |range: &mut TextRange, &next| Some(range.cover(next)))
    });
    let offered = selections.flat_map(|range| actions(fixture.snapshot(), &fixture.file, range));
    let refactorings = offered.filter(|action| matches!(action.kind, Kind::Extract | Kind::Inline));
    let results: BTreeSet<_> =
        refactorings.map(|action| apply(&text, &action.changes[&fixture.file])).collect();
    assert!(results.len() >= 20, "only {} refactorings", results.len());

    let expected = answers(&text);
    assert!(expected.iter().filter(|answer| *answer != "none").count() >= 3, "{expected:?}");
    for result in results {
        assert_eq!(answers(&result), expected, "{result}");
    }
}
