use std::sync::Barrier;

use sag_engine::Code;

use super::*;
use crate::ide::fixture::Fixture;
use crate::workspace::{BlockState, Encoding, Fault, FaultKind, Place, Run};

const DIGITS: &str = r#"S -> ? ["0"-"9"]+ as Digits ? ["a"-"z"]+.
examples { positive "12", "345". }
"#;

fn run(fixture: &Fixture) -> Arc<Run> {
    fixture.snapshot().report(&fixture.file).unwrap().blocks[0].run.clone().unwrap()
}

fn outcome(fixture: &Fixture) -> Arc<Outcome> {
    run(fixture).jobs[0].outcome.clone().unwrap()
}

fn problems(fixture: &Fixture) -> Vec<(Code, String)> {
    let errors = fixture.snapshot().diagnostics(&fixture.file).into_iter().filter(|it| it.is_error());
    errors.map(|it| (it.code, it.message)).collect()
}

#[test]
fn one_more_example_parses_only_that_example() {
    let mut fixture = Fixture::new(
        "S -> [? [\"a\"-\"z\"] Is{i} for i = 0 to 2].\nIs{0} -> \"0\". Is{1} -> \"1\". Is{2} -> \"2\".\nexamples { positive \"a0\", \"b1\". }",
    );
    fixture.solve();
    assert_eq!(outcome(&fixture).stats.examples_parsed, 2);
    // Through a state with a syntax error, as when it is typed.
    fixture.edit("\"b1\"", "\"b1\", \"c");
    fixture.edit("\"c", "\"c2\"");
    fixture.solve();
    assert_eq!(outcome(&fixture).stats.examples_parsed, 1);
}

#[test]
fn undo_and_a_new_expectation_reuse_the_outcome_but_rerun_does_not() {
    let mut fixture = Fixture::solved(DIGITS);
    let first = outcome(&fixture);
    for (old, new) in [("\"9\"", "\"8\""), ("\"8\"", "\"9\""), ("}", "expect none. }")] {
        fixture.edit(old, new);
        fixture.solve();
    }
    assert!(Arc::ptr_eq(&first, &outcome(&fixture)));
    assert_eq!(problems(&fixture)[0].0, Code::Expectation);

    fixture.jobs.rerun(&fixture.file, None);
    fixture.solve();
    assert!(!Arc::ptr_eq(&first, &outcome(&fixture)));
}

#[test]
fn a_panic_in_induction_is_one_diagnostic() {
    let mut fixture = Fixture::new(&format!("{DIGITS}examples {{ positive \"ok\". }}"));
    fixture.jobs.resources.engine.induce = |runner, input, budget| {
        assert!(&*input.set.examples()[0].text != "12", "twelve");
        runner.run(input, budget)
    };
    fixture.solve();
    assert_eq!(problems(&fixture), [(Code::Internal, "internal error: twelve".to_owned())]);
    assert!(
        fixture.snapshot().report(&fixture.file).unwrap().blocks[1].job(None).unwrap().answer().is_some()
    );
    fixture.edit("12", "13");
    fixture.solve();
    assert_eq!(problems(&fixture), []);
}

#[test]
fn a_panic_in_the_checks_is_one_diagnostic() {
    let mut fixture = Fixture::new(DIGITS);
    fixture.jobs.resources.engine.check_satisfiable = |_, _| panic!("checks");
    fixture.solve();
    assert_eq!(problems(&fixture), [(Code::Internal, "internal error: checks".to_owned())]);
    assert!(run(&fixture).jobs[0].answer().is_some());
}

#[test]
fn a_solver_that_ignores_its_timeout_is_abandoned() {
    static STUCK: Barrier = Barrier::new(2);
    let mut fixture = Fixture::new(DIGITS);
    fixture.jobs.configure(&Settings { timeout: Duration::from_secs(1), ..Settings::default() });
    fixture.jobs.resources.engine.induce = |_, _, _| {
        STUCK.wait();
        Err(Error::NoStart)
    };
    fixture.solve();
    assert_eq!(
        problems(&fixture),
        [(Code::Limit, "the solver ran past its time limit and was abandoned".to_owned())]
    );

    fixture.jobs.configure(&Settings::default());
    fixture.jobs.resources.engine.induce = Runner::run;
    fixture.solve();
    assert_eq!(problems(&fixture), []);
    assert_eq!(fixture.snapshot().report(&fixture.file).unwrap().blocks[0].state, BlockState::Done);
    STUCK.wait();
}

#[test]
fn files_that_fail_alike_share_a_diagnostic() {
    let files = "//- a.txt\n1\n//- b.txt\n2\n//- c.txt\n3\n";
    let fixture = Fixture::solved(&format!(
        "S -> [\"0\"-\"9\"].\nexamples {{ positive each file \"*.txt\". expect none. }}\n{files}"
    ));
    let message = r#"for "a.txt", expected no grammar, but one fits the examples (and 2 more files)"#;
    assert_eq!(problems(&fixture), [(Code::Expectation, message.to_owned())]);
}

#[test]
fn a_change_of_tolerance_turns_a_near_miss_into_outliers() {
    let column = "12\n".repeat(30) + "1é3\n";
    let mut fixture = Fixture::solved(&format!(
        "S -> [\"0\"-\"9\"]+.\nexamples {{ positive lines \"a.txt\". tolerate 0. }}\n//- a.txt\n{column}"
    ));
    let marks = |fixture: &Fixture| {
        let explanation = &fixture.snapshot().report(&fixture.file).unwrap().blocks[0].explanation;
        let mark = |fault: &Fault| match &fault.place {
            Place::Data(_, ends) => (fault.kind, ends[0].line, ends.map(|it| it.column(Encoding::Utf8))),
            Place::Source(_) => panic!("not in the data file"),
        };
        (
            explanation.near_miss.as_ref().map(|it| it.tolerance),
            Vec::from_iter(explanation.faults.iter().map(mark)),
        )
    };
    assert_eq!(marks(&fixture), (Some(1), vec![(FaultKind::Conflict, 30, [1, 3])]));
    fixture.edit("tolerate 0", "tolerate 1");
    fixture.solve();
    assert_eq!(marks(&fixture), (None, vec![(FaultKind::Outlier, 30, [1, 3])]));
}

#[test]
fn expect_none_fails_on_contradictory_constraints() {
    let fixture =
        Fixture::solved("S -> ? \"a\" as A. constraint(A && !A). examples { positive \"b\". expect none. }");
    let report = fixture.snapshot().report(&fixture.file).unwrap();
    assert_eq!(Vec::from_iter(report.blocks[0].failures.iter().map(|it| it.code)), [Code::Expectation]);
    assert_eq!(Vec::from_iter(problems(&fixture).into_iter().map(|it| it.0)), [Code::Unsatisfiable]);
}
