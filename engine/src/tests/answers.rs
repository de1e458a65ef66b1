//! Answers, bounds, proofs and budgets, on cases too large for brute force.

use std::time::Duration;

use expect_test::{Expect, expect};

use super::{examples, induce, program};
use crate::explain::Explainer;
use crate::{Budget, Error, Example, Inducer, Options, Stop, Task, Verdict};

const TABLE: &str = r#"exists last : nat.
    Cell{i : nat} -> ? ["0"-"9"]+ as Number{i} ? [^ ",", "\n"]* as Text{i}.
    forall (i : nat) : constraint(|productions(Cell{i})| = 1).
    Row{i : nat} -> | if (i = 0) then Cell{0} | Row{i-1} "," Cell{i}.
    S -> Row{last} ("\n" Row{last})*."#;

/// More pigeons than holes, no two alike: any placing is quick to find, and the best is hopeless to prove.
const PIGEONS: &str = r#"S -> "s".
    Seat{p : [0,17]}{h : [0,16]} -> ? "x" as In{p}{h}.
    forall (h : [0,16]) forall (p : [0,17]) forall (q : [0,p-1]) : constraint(!In{p}{h} || !In{q}{h}).
    forall (p : [0,17]) : prefer 1 any (h : [0,16]) : In{p}{h} && p <> h."#;

fn check(text: &str, positive: &[&str], negative: &[&str], expected: Expect) {
    let outcome = induce(text, &examples(positive, negative), Options::default());
    let verdict = match outcome.verdict {
        Verdict::Found(answer) => {
            format!("rank {} {:?} {:?}\n{}", answer.rank, answer.variables, answer.emits, answer.grammar)
        }
        other => format!("{other:?}\n"),
    };
    expected.assert_eq(&format!("bound {:?}: {verdict}", outcome.bound));
}

#[test]
fn a_table() {
    check(
        TABLE,
        &["1,x\n22,3"],
        &[],
        expect![[r#"
        bound Some(8): rank 0 [("last", 1)] []
        Cell{0} -> ["0"-"9"]+.
        Cell{1} -> [^ ",", "\n"]*.
        Row{0} -> Cell{0}.
        Row{1} -> Row{0} "," Cell{1}.
        S -> Row{1} ("\n" Row{1})*.

        start S.
    "#]],
    );
}

#[test]
fn no_bound_can_tell_equal_widths_apart() {
    check(
        TABLE,
        &["a,a,a,a,a,a,a,a,a,a"],
        &["b,b,b,b,b,b,b,b,b,b"],
        expect![[r#"
        bound Some(16): None("no grammar meets the constraints, accepts every positive example and rejects every negative one")
    "#]],
    );
    check(
        TABLE,
        &["a,a", "a"],
        &[],
        expect![[r#"
        bound Some(8): None("no grammar meets the constraints, accepts every positive example and rejects every negative one")
    "#]],
    );
}

#[test]
fn without_a_proof_the_verdict_is_unknown() {
    check(
        r#"exists n : nat. S -> "a". constraint(n > 5000)."#,
        &["a"],
        &[],
        expect![[r#"
        bound Some(1024): Unknown("no grammar exists up to bound 1024; a larger one might help")
    "#]],
    );
}

#[test]
fn an_unknown_says_how_far_the_examples_got() {
    let options = Options { max_bound: 8, ..Options::default() };
    let outcome = induce(TABLE, &examples(&["1,2,3,4,5,6,7,8,9,10"], &[]), options);
    let Verdict::Unknown(reason) = outcome.verdict else { panic!("{outcome:?}") };
    assert!(
        reason.ends_with(r#"(at bound 8, no grammar gets past column 16 of "1,2,3,4,5,6,7,8,9,10")"#),
        "{reason}"
    );
}

#[test]
fn one_bad_line_in_a_long_text_is_found() {
    let rows = "1,x,3\n".repeat(400);
    let examples = examples(&[&format!("{rows}1,x\n{rows}1,x,3")], &[]);
    let (mut inducer, budget) = (Inducer::new(program(TABLE), Options::default()), Budget::default());
    let outcome = inducer.induce(&examples, &budget).unwrap();
    let conflicts = inducer.explainer(Task::new(&examples), &outcome).conflicts(1, &budget).unwrap();
    assert_eq!(conflicts[0].culprits[0].range, rows.len() + 3..rows.len() + 4);
    assert!(conflicts[0].culprits[0].message.contains(r#"found "\n", expected any character but "\n""#));
}

/// Each record is slow to parse, so most are only checked against a guess, and so are the two codes after them.
#[test]
fn answer_and_rivals_heed_examples_that_were_not_parsed() {
    let records = r##"S -> Column{0} Column{1} Column{2} Column{3} Column{4} Column{5}.
        Column{i : [0, 5]} -> exists width : [1, 14]. ? Run{width}.
        Run{n : [1, 14]} -> ["a"-"z"] " "^(n - 1) | ["a"-"z"] Run{n-1}.
        Code -> ? "#" as Hash ? ["#", "%"] as Sign ? ["#", "%", "&"] as Any.
        S -> Code."##;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut record = || [(); 6].map(|()| format!("{:12}", "a".repeat(rng.usize(1..=12)))).concat();
    let mut texts: Vec<String> = (0..300).map(|_| record()).collect();
    texts.extend(["#", "%"].map(str::to_owned));
    let examples: Vec<Example> = texts.iter().map(|text| Example::positive(text)).collect();
    let (mut inducer, budget) = (Inducer::new(program(records), Options::default()), Budget::default());
    let outcome = inducer.induce(&examples, &budget).unwrap();
    let Verdict::Found(answer) = &outcome.verdict else { panic!("{outcome:?}") };
    assert!(outcome.stats.examples_parsed < examples.len(), "{:?}", outcome.stats);
    assert_eq!(answer.assignments.iter().map(|it| it.value).collect::<Vec<_>>(), [12; 6]);
    assert_eq!(answer.labels, ["Sign"]);
    let (program, options) = (program(records), Options::default());
    let afresh = Explainer::new(&program, &options, &examples, &outcome);
    for explainer in [afresh, inducer.explainer(Task::new(&examples), &outcome)] {
        let rivals = explainer.rivals_up_to(5, &budget).unwrap();
        let differences: Vec<&str> = rivals.found.iter().map(|it| &it.difference[..]).collect();
        assert_eq!((rivals.complete, &differences[..]), (true, &["Any instead of Sign"][..]));
    }
}

#[test]
fn wide_integers() {
    let text = r#"exists n : [-5,4000000000]. exists m : [0,100000].
        S -> "a". constraint(n - 7 * m = 3000000001). constraint(m > 4). emit str(n - m)."#;
    check(
        text,
        &[],
        &[],
        expect![[r#"
        bound None: rank 0 [("n", 3000000036), ("m", 5)] ["3000000031"]
        S -> "a".

        start S.
    "#]],
    );
    check(
        r#"exists n : [0,1000000]. S -> "a". constraint(3 * n < 1000000). prefer 2 n."#,
        &[],
        &[],
        expect![[r#"
        bound None: rank 666666 [("n", 333333)] []
        S -> "a".

        start S.
    "#]],
    );
}

#[test]
fn printing_escapes_what_is_invisible() {
    check(
        "C{i : [-1,0]} -> \"é\u{200b}\u{1b}'\\\"\" [^] [] Never*. Never -> . start C{-1}.",
        &[],
        &[],
        expect![[r#"
        bound None: rank 0 [] []
        C{i0 : [-1,-1]} -> "é\u{200b}\u{1b}'\"" [^] [] Never*.
        Never -> .

        start C{-1}.
    "#]],
    );
}

#[test]
fn only_a_new_example_is_parsed() {
    let mut inducer = Inducer::new(program(TABLE), Options::default());
    let mut parsed =
        |texts| inducer.induce(&examples(texts, &[]), &Budget::default()).unwrap().stats.examples_parsed;
    assert_eq!(parsed(&["1,2", "3,x"]), 2);
    assert_eq!(parsed(&["1,2", "3,x", "y,y"]), 1);
}

#[test]
fn a_timeout_keeps_the_best_so_far() {
    let mut inducer = Inducer::new(program(PIGEONS), Options::default());
    // A loaded machine may need longer to find any grammar.
    let mut verdicts = (0..8).map(|doublings| {
        let budget = Budget::default().with_timeout(Duration::from_millis(500 << doublings));
        inducer.induce(&[], &budget).unwrap().verdict
    });
    let Some(Verdict::Found(answer)) = verdicts.find(|it| !matches!(it, Verdict::Unknown(_))) else {
        panic!("no answer")
    };
    assert!(!answer.optimal);
}

#[test]
fn cancelling_stops_z3_and_leaves_it_usable() {
    let budget = Budget::default();
    let result = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(400));
            budget.cancel();
        });
        Inducer::new(program(PIGEONS), Options::default()).induce(&[], &budget)
    });
    assert_eq!(result.err(), Some(Error::Stopped(Stop::Cancelled)));
    let text =
        r#"S -> ? "a" as A ? "a" as B ? "a" as C. constraint(A xor B). constraint(B xor C). prefer 1 B."#;
    let Verdict::Found(answer) = induce(text, &examples(&["a"], &[]), Options::default()).verdict else {
        panic!("no answer")
    };
    assert_eq!(answer.labels, ["B"]);
}

#[test]
fn an_ended_budget_gives_unknown() {
    let budget = Budget::default().with_timeout(Duration::ZERO);
    let outcome =
        Inducer::new(program(TABLE), Options::default()).induce(&examples(&["1"], &[]), &budget).unwrap();
    assert!(matches!(outcome.verdict, Verdict::Unknown(_)));
}
