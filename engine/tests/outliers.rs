//! Dirty columns, priorities and bounds, through the public API.

use expect_test::{Expect, expect};
use sag_engine::explain::Explainer;
use sag_engine::{
    Answer, Budget, DiskSources, Error, Example, Inducer, Metagrammar, Options, Outcome, Source, SourceId,
    Task, Tolerance, Verdict,
};

const DATE: &str = r#"
    S -> ? Day "/" Month "/" Year as DayFirst ? Month "/" Day "/" Year as MonthFirst
         ? Year "-" Month "-" Day as Iso.
    Day -> "0" ["1"-"9"] | ["1"-"2"] ["0"-"9"] | "3" ["0"-"1"].
    Month -> "0" ["1"-"9"] | "1" ["0"-"2"].
    Year -> ["0"-"9"]^4.
    prefer -1 |productions(S)| over outliers.
    prefer -1 |productions(S)|."#;

fn inducer(text: &str, options: Options) -> Inducer {
    let metagrammar = Metagrammar::load(Source::new(SourceId::Untitled("test".into()), text), &DiskSources);
    assert!(!metagrammar.has_errors(), "{:?}", metagrammar.diagnostics());
    Inducer::new(metagrammar.program().clone(), options)
}

fn positives(texts: &[&str]) -> Vec<Example> {
    texts.iter().map(|text| Example::positive(text)).collect()
}

/// 336 day-first dates, and then the `strays`.
fn column(strays: &[&str]) -> Vec<Example> {
    let dates = (1..=12).flat_map(|month| (1..=28).map(move |day| format!("{day:02}/{month:02}/2024")));
    dates.map(|date| Example::positive(&date)).chain(positives(strays)).collect()
}

fn answer(outcome: &Outcome) -> &Answer {
    let Verdict::Found(answer) = &outcome.verdict else { panic!("{:?}", outcome.verdict) };
    answer
}

fn explain<T>(
    text: &str,
    task: Task,
    ask: impl FnOnce(&Outcome, Explainer, &Budget) -> Result<T, Error>,
) -> T {
    let (mut inducer, budget) = (inducer(text, Options::default()), Budget::default());
    let outcome = inducer.run(task, &budget).unwrap();
    ask(&outcome, inducer.explainer(task, &outcome), &budget).unwrap()
}

fn check_lines(lines: impl IntoIterator<Item = String>, expected: Expect) {
    expected.assert_eq(&lines.into_iter().map(|line| line + "\n").collect::<String>());
}

#[test]
fn outliers_have_their_place_and_like_ones_are_grouped() {
    let examples = column(&["n/a", "2021-03-04", "n/a", "12/31/2024", "1999-12-31", "n/a", "n/b"]);
    let outcome =
        explain(DATE, Task::new(&examples).tolerating(Tolerance::Count(7)), |it, _, _| Ok(it.clone()));
    let answer = answer(&outcome);
    assert_eq!(
        (&answer.labels[..], answer.outlier_count(), outcome.tolerated),
        (&["DayFirst".to_owned()][..], 7, 7)
    );
    let groups = answer.outlier_groups().into_iter().map(|group| {
        let (first, sign) = (group.members[0], if group.identical { "×" } else { "like" });
        format!(
            "{} {sign} {:?} at {} {:?}: {}",
            group.count, first.example.text, first.position, first.range, first.message
        )
    });
    check_lines(
        groups,
        expect![[r#"
        3 × "n/a" at 336 0..1: the grammar rejects this positive example: found "n", expected "0"-"3"
        2 like "2021-03-04" at 337 2..3: the grammar rejects this positive example: found "2", expected "/"
        1 × "12/31/2024" at 339 3..4: the grammar rejects this positive example: found "3", expected "0"-"1"
        1 × "n/b" at 342 0..1: the grammar rejects this positive example: found "n", expected "0"-"3"
    "#]],
    );
}

#[test]
fn counts_weigh_as_repeats_do_and_tolerance_is_per_job() {
    let (examples, budget) = (positives(&["13/01/2024", "01/13/2024"]), Budget::default());
    let mut inducer = inducer(DATE, Options::default());
    let mut labels = |counts, tolerance| {
        let outcome =
            inducer.run(Task::new(&examples).counted(counts).tolerating(tolerance), &budget).unwrap();
        (answer(&outcome).labels.join(" "), answer(&outcome).outlier_count())
    };
    let share = "2%".parse().unwrap();
    assert_eq!(labels(&[98, 2], share), ("DayFirst".to_owned(), 2));
    assert_eq!(labels(&[2, 98], share), ("MonthFirst".to_owned(), 2));
    assert_eq!(labels(&[97, 2], share), ("DayFirst MonthFirst".to_owned(), 0));
    assert_eq!(labels(&[98, 2], Tolerance::NONE), ("DayFirst MonthFirst".to_owned(), 0));
}

#[test]
fn a_near_miss_names_the_least_tolerance() {
    let examples = column(&["n/a", "?", "n/a"]);
    for tolerance in [0, 2] {
        let task = Task::new(&examples).tolerating(Tolerance::Count(tolerance));
        let (near_miss, fault) =
            explain(DATE, task, |_, it, budget| Ok((it.near_miss(budget)?, it.common_fault(budget)?)));
        let near_miss = near_miss.unwrap();
        assert_eq!((near_miss.tolerance, near_miss.total, fault), (3, 339, None));
        assert_eq!(near_miss.answer.labels, ["DayFirst"]);
    }
}

#[test]
fn a_near_miss_takes_a_stray_format_for_an_outlier_too() {
    let examples = column(&["n/a", "2021-03-04"]);
    let near_miss = explain(DATE, Task::new(&examples), |_, it, budget| it.near_miss(budget)).unwrap();
    assert_eq!((near_miss.tolerance, &near_miss.answer.labels[..]), (2, &["DayFirst".to_owned()][..]));
}

#[test]
fn a_fault_that_most_examples_share_is_said_once() {
    let fault = |texts: &[&str]| {
        let fault = explain(DATE, Task::new(&positives(texts)), |_, it, budget| it.common_fault(budget));
        fault.map_or("none".to_owned(), |it| {
            format!(
                "{} of {}, alike: {}; {:?}: {}",
                it.count, it.total, it.alike, it.culprit.example.text, it.culprit.message
            )
        })
    };
    let faults = [
        fault(&["x", "01/02/2024 10:00", "2024-02-03 11:30", "01/02/2024", "13/02/2024 09:15"]),
        fault(&["x", "1?", "01/02/2024!", "2!"]),
        fault(&["x", "y", "z", "01/02/2024", "02/02/2024", "03/02/2024"]),
    ];
    check_lines(
        faults,
        expect![[r#"
        3 of 5, alike: true; "01/02/2024 10:00": no grammar accepts this positive example: found " ", expected the end
        4 of 4, alike: false; "01/02/2024!": no grammar accepts this positive example: found "!", expected the end
        none
    "#]],
    );
}

fn rarities(text: &str, examples: &[Example]) -> Vec<String> {
    let rarities = explain(text, Task::new(examples), |_, it, budget| it.rarities(budget));
    rarities.into_iter().map(|it| format!("{} need {}: {}", it.count, it.what, it.examples[0].text)).collect()
}

#[test]
fn support_counts_examples_and_points_at_the_rare() {
    let examples = column(&["2021-03-04", "01/02/2024"]);
    let supports = explain(DATE, Task::new(&examples), |_, it, budget| it.support(budget));
    assert_eq!(
        supports.iter().map(|it| (it.count, it.rare.is_some())).collect::<Vec<_>>(),
        [(337, false), (1, true)]
    );
    assert_eq!(rarities(DATE, &examples), ["1 need Iso: 2021-03-04"]);
    assert_eq!(rarities(DATE, &examples[examples.len() - 99..]), [""; 0]);
}

#[test]
fn one_example_that_widens_a_class_is_pointed_out() {
    let serials = r#"S -> Letter ["0"-"9"]+.
        Letter -> ? ["A"-"Z"] ? ["A"-"Z", "a"-"z"] as AnyCase.
        constraint(|productions(Letter)| = 1). prefer -1 AnyCase."#;
    let mut examples: Vec<Example> =
        (0..200).map(|number| Example::positive(&format!("K{number}"))).collect();
    assert_eq!(rarities(serials, &examples), [""; 0]);
    examples.push(Example::positive("k7"));
    assert_eq!(rarities(serials, &examples), [r#"1 need AnyCase instead of Letter -> ["A"-"Z"]: k7"#]);
}

#[test]
fn a_question_under_tolerance_is_about_a_new_text() {
    let examples = positives(&["01/02/2024", "13/01/2024", "01/13/2024"]);
    let task = Task::new(&examples).tolerating(Tolerance::Count(1));
    let rivals = explain(DATE, task, |_, it, budget| it.rivals(budget));
    let [rival] = &rivals.found[..] else { panic!("{rivals:?}") };
    assert_eq!(
        (&rival.difference[..], rival.answer.outliers[0].position),
        ("MonthFirst instead of DayFirst", 1)
    );
    let question = rivals.question.unwrap();
    assert!(examples.iter().all(|it| *it.text != question.text) && question.text.len() == 10, "{question:?}");
}

#[test]
fn a_question_is_a_real_line_with_one_change() {
    let settings = r##"S -> Line ("\n" Line)*.
        Line -> "[" Word "]" | Word " = " [^ "\n"]* | Comment.
        Comment -> ? ";" [^ "\n"]* as Semicolon ? [";", "#"] [^ "\n"]* as Either.
        Word -> ["a"-"z"]+."##;
    let file = "[server]\nhost = example.org\nname = the main server of the company\nport = 8080\n; the logs\n[logging]";
    let rivals = explain(settings, Task::new(&positives(&[file])), |_, it, budget| it.rivals(budget));
    assert_eq!(rivals.question.unwrap().text, "[server]\n# the logs");
}

fn differences(text: &str, example: &str) -> Vec<String> {
    let rivals = explain(text, Task::new(&positives(&[example])), |_, it, budget| it.rivals(budget));
    rivals.found.into_iter().map(|rival| rival.difference).collect()
}

#[test]
fn rivals_are_told_by_what_people_can_see() {
    let bookkeeping =
        r#"exists odd : [0, 1]. S -> ? "a" ? ["a", "b"] as Wide. constraint(Wide <=> odd = 1)."#;
    assert_eq!(differences(bookkeeping, "a"), [r#"S -> ["a", "b"] instead of S -> "a""#]);
    let moved = r#"type Mark = Comma | Point. exists mark : Mark.
        S -> ? if (mark = Comma) then ["1", ","]+ as German ? if (mark = Point) then ["1", "."]+ as English."#;
    assert_eq!(differences(moved, "1"), ["English instead of German, and mark = Point instead of Comma"]);
    let members = r#"type Kind = Code | Amount. S -> [? Text{k} as Is{k} for k in Kind].
        Text{Code} -> ["0"-"9"]. Text{Amount} -> ["0"-"9"]+."#;
    assert_eq!(differences(members, "1"), ["Is{Amount} instead of Is{Code}"]);
}

#[test]
fn readings_that_give_other_values_are_rivals() {
    let zones = r#"S -> ? "CST" gives "-06" as Central ? "CST" gives "+08" as China."#;
    assert_eq!(differences(zones, "CST"), ["China instead of Central"]);
}

#[test]
fn habits_order_the_rivals() {
    let habits = r#"S -> ? "a" as A ? ["a", "b"] as B ? ["a", "c"] as C ? ["a", "d"] as D.
        constraint(|productions(S)| = 1).
        prefer 1 C priority -1. prefer 5 D priority -2. prefer 1 B priority -2."#;
    assert_eq!(differences(habits, "a"), ["D instead of C", "B instead of C", "A instead of C"]);
}

const PREFIX: &str = r#"exists len : nat. S -> "a"^len [^]*. prefer 1 len."#;

#[test]
fn a_better_grammar_beyond_the_bound_is_offered() {
    let offer = |text: &str, example: &str| {
        let next = explain(text, Task::new(&positives(&[example])), |_, it, budget| it.next_bound(budget));
        next.map(|it| format!("bound {}: {}", it.bound, it.difference))
    };
    assert_eq!(offer(PREFIX, &"a".repeat(16)).unwrap(), "bound 32: len = 16 instead of 7");
    assert_eq!(offer(PREFIX, &"a".repeat(7)), None);
    assert_eq!(offer(&format!("bound 32. {PREFIX}"), &"a".repeat(16)), None);
    // Every unused cell adds to the rank, so a higher bound has a higher rank without a better grammar.
    let cells = r#"exists last : nat. S -> (Cell{i} for i = 0 to last).
        Cell{i : nat} -> ? ["0"-"9"] as Digit{i} ? [^].
        forall (i : nat) : prefer 1 Digit{i}."#;
    assert_eq!(offer(cells, "1x"), None);
}

#[test]
fn a_stated_bound_holds_unless_it_is_overridden() {
    let bound = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        let mut inducer = inducer(&format!("bound 32. {PREFIX}"), options);
        inducer.induce(&positives(&["a"]), &Budget::default()).unwrap().bound
    };
    assert_eq!(bound(|options| options.bound = 4), Some(32));
    assert_eq!(bound(|options| (options.bound, options.override_bound) = (8, true)), Some(8));
    assert_eq!(bound(|options| options.max_bound = 16), Some(16));
}

#[test]
fn contradictory_constraints_are_told_from_unfit_examples() {
    let both_sides = [Example::positive("a"), Example::negative("a")];
    for (constraints, contradictory) in [("constraint(A).", false), ("constraint(A). constraint(!A).", true)]
    {
        for rule in [r#"S -> ? "a" as A."#, r#"exists n : nat. S -> ? "a"^n as A."#] {
            for examples in [&positives(&["b"])[..], &both_sides] {
                let outcome =
                    explain(&format!("{rule} {constraints}"), Task::new(examples), |it, _, _| Ok(it.clone()));
                assert!(matches!(outcome.verdict, Verdict::None(_)), "{outcome:?}");
                assert_eq!(outcome.contradictory, contradictory, "{rule} {constraints}");
            }
        }
    }
}

#[test]
fn a_program_that_lost_a_statement_is_refused() {
    for lost in ["constraint(Missing).", "constraint(A &&).", "prefer 1 Missing.", "emit missing."] {
        let source = Source::new(SourceId::Untitled("test".into()), format!(r#"S -> ? "a" as A. {lost}"#));
        let program = Metagrammar::load(source, &DiskSources).program().clone();
        let outcome =
            Inducer::new(program, Options::default()).induce(&positives(&["a"]), &Budget::default());
        assert!(matches!(outcome, Err(Error::HasErrors(_))), "{lost}");
    }
}
