//! On random metagrammars, brute force confirms each conflict, rival, question and reason.

use std::sync::Arc;
use std::time::Duration;

use super::brute_force::{Best, Candidate, Space};
use super::generate::Generator;
use super::{examples, program, seeds};
use crate::explain::{Conflict, Explainer, Objection};
use crate::model::{Program, Site, StatementKind};
use crate::{Answer, Budget, Error, Example, Inducer, Options, Outcome, Stop, Verdict};

fn options(bound: u32, max_bound: u32) -> Options {
    let mut options = Options::default();
    (options.bound, options.max_bound) = (bound, max_bound);
    options
}

fn induce(program: &Arc<Program>, options: &Options, examples: &[Example]) -> Outcome {
    Inducer::new(program.clone(), options.clone()).induce(examples, &Budget::default()).unwrap()
}

fn fits(candidate: &Candidate, examples: &[Example]) -> bool {
    examples.iter().all(|example| candidate.derives(&example.text) == example.positive)
}

/// Every text of up to three letters.
pub(super) fn short_texts() -> Vec<String> {
    let spell =
        |length: u32, bits: u32| (0..length).map(|at| ["a", "b"][(bits >> at & 1) as usize]).collect();
    (0..4).flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits))).collect()
}

fn with_constraints(program: &Program, kept: &[Site]) -> Arc<Program> {
    let mut program = program.clone();
    program
        .statements
        .retain(|it| kept.contains(&it.site) || !matches!(it.kind, StatementKind::Constraint(_)));
    Arc::new(program)
}

fn without<T: Clone>(items: &[T], position: usize) -> Vec<T> {
    [&items[..position], &items[position + 1..]].concat()
}

fn members(conflict: &Conflict) -> Vec<Example> {
    conflict.culprits.iter().map(|culprit| culprit.example.clone()).collect()
}

/// Each example has a teacher of its own, so that it has a grammar alone and often none with the others.
fn quarrelling_examples(generator: &mut Generator, solutions: &[Candidate]) -> Vec<Example> {
    let example = |_| {
        let text = generator.text(3);
        let teacher = generator.rng.choice(solutions).filter(|_| generator.rng.u8(..12) > 0);
        match teacher.map_or(generator.rng.bool(), |teacher| teacher.derives(&text)) {
            true => Example::positive(&text),
            false => Example::negative(&text),
        }
    };
    (0..6).map(example).collect()
}

#[test]
fn conflicts_are_minimal() {
    let (mut with_several, mut with_both, mut with_position) = (0, 0, 0);
    for seed in seeds(600) {
        let mut generator = Generator::new(seed, false);
        let text = generator.metagrammar();
        let (program, options) = (program(&text), Options::default());
        let space = Space::new(&program, 0);
        let Some(solutions) = space.solutions() else { continue };
        let examples = quarrelling_examples(&mut generator, &solutions);
        let outcome = induce(&program, &options, &examples);
        let conflicts =
            Explainer::new(&program, &options, &examples, &outcome).conflicts(3, &Budget::default());
        let context = format!("seed {seed}\n{text}{examples:?}\n{conflicts:?}");
        let conflicts = conflicts.expect(&context);
        assert_eq!(conflicts.is_empty(), solutions.iter().any(|it| fits(it, &examples)), "{context}");

        for conflict in conflicts {
            let members = members(&conflict);
            let has_grammar = |constraints: &[Site]| {
                let program = with_constraints(&program, constraints);
                Space::new(&program, 0).solutions().unwrap().iter().any(|it| fits(it, &members))
            };
            assert!(conflict.minimal && !has_grammar(&conflict.constraints), "{context}");
            for position in 0..conflict.constraints.len() {
                assert!(has_grammar(&without(&conflict.constraints, position)), "{context}");
            }
            for position in 0..members.len() {
                assert!(solutions.iter().any(|it| fits(it, &without(&members, position))), "{context}");
            }
            with_several += usize::from(members.len() > 1);
            with_both += usize::from(!members.is_empty() && !conflict.constraints.is_empty());

            // No grammar that fits the others accepts a text that goes on as the blamed example does.
            let Some((blamed, others)) = members.split_last() else { continue };
            let range = &conflict.culprits[others.len()].range;
            if blamed.positive && !range.is_empty() {
                with_position += usize::from(range.len() < blamed.text.len());
                for solution in solutions.iter().filter(|it| fits(it, others)).take(20) {
                    for rest in short_texts().iter().take(7).filter(|_| blamed.text.len() > range.len()) {
                        assert!(
                            !solution.derives(&(blamed.text[..range.end].to_owned() + rest)),
                            "{context}"
                        );
                    }
                }
            }
        }
    }
    assert!(
        with_several > 40 && with_both > 2 && with_position > 10,
        "{with_several}, {with_both}, {with_position}"
    );
}

#[test]
fn conflicts_are_minimal_across_bounds() {
    let mut checked = 0;
    for seed in seeds(250) {
        let mut generator = Generator::new(seed, true);
        let text = generator.metagrammar();
        let (program, rising) = (program(&text), options(1, 4));
        let space = Space::new(&program, 2);
        let Some(solutions) = space.solutions() else { continue };
        let examples = quarrelling_examples(&mut generator, &solutions);
        let outcome = induce(&program, &rising, &examples);
        let conflicts =
            Explainer::new(&program, &rising, &examples, &outcome).conflicts(1, &Budget::default());
        let context = format!("seed {seed}\n{text}{examples:?}\n{conflicts:?}");
        let conflicts = conflicts.expect(&context);
        assert_eq!(!conflicts.is_empty(), matches!(outcome.verdict, Verdict::None(_)), "{context}");
        let Some(conflict) = conflicts.first() else { continue };

        let is_found = |program: &Arc<Program>, options: &Options, examples: &[Example]| {
            matches!(induce(program, options, examples).verdict, Verdict::Found(_))
        };
        let (members, reduced) = (members(conflict), with_constraints(&program, &conflict.constraints));
        for bound in [1, 2, 4, 7] {
            assert!(!is_found(&reduced, &options(bound, bound), &members), "bound {bound}; {context}");
        }
        if conflict.minimal {
            checked += 1;
            for position in 0..members.len() {
                assert!(is_found(&program, &rising, &without(&members, position)), "{context}");
            }
            for position in 0..conflict.constraints.len() {
                let fewer = with_constraints(&program, &without(&conflict.constraints, position));
                assert!(is_found(&fewer, &rising, &members), "{context}");
            }
        }
    }
    assert!(checked > 40, "only {checked}");
}

/// Calls `check` with the answers of random jobs, and with all solutions of their rank.
fn on_answers(count: u64, mut check: impl FnMut(&Program, Explainer, &Answer, &[(&Candidate, Best)], &str)) {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, seed % 4 == 0);
        let text = generator.metagrammar();
        let (program, options) = (program(&text), options(2, 2));
        let space = Space::new(&program, 2);
        let Some(solutions) = space.solutions().filter(|it| it.len() <= 600) else { continue };
        let Some(teacher) = generator.rng.choice(&solutions) else { continue };
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            short_texts().into_iter().partition(|it| teacher.derives(it));
        let mut pick = |texts: &[String]| generator.rng.choice(texts).cloned();
        let positive = pick(&accepted).map(|it| Example::positive(&it));
        let examples: Vec<_> =
            positive.into_iter().chain(pick(&rejected).map(|it| Example::negative(&it))).collect();
        let outcome = induce(&program, &options, &examples);
        let context = format!("seed {seed}\n{text}{examples:?}");
        let Verdict::Found(answer) = &outcome.verdict else { panic!("no answer for {context}") };
        let ranked = solutions.iter().map(|it| (it, it.report())).filter(|(_, it)| it.rank == answer.rank);
        let best: Vec<_> = ranked.filter(|(it, _)| fits(it, &examples)).collect();
        check(&program, Explainer::new(&program, &options, &examples, &outcome), answer, &best, &context);
    }
}

pub(super) fn optional(program: &Program, solution: &Best) -> Vec<(Site, Vec<i64>, Option<i64>)> {
    let mut written = program.rules.iter().flat_map(|rule| &rule.productions).collect::<Vec<_>>();
    written.retain(|production| production.optional);
    solution
        .included
        .iter()
        .filter(|it| written.iter().any(|production| production.site == it.0))
        .cloned()
        .collect()
}

pub(super) fn is(solution: &Best, answer: &Answer) -> bool {
    solution.existentials.iter().eq(answer.assignments.iter().map(|it| &it.value))
        && solution
            .included
            .iter()
            .cloned()
            .eq(answer.included.iter().map(|it| (it.site, it.indices.clone(), it.element)))
}

#[test]
fn rivals_are_exact_and_questions_separate() {
    let (mut questions, texts) = (0, short_texts());
    on_answers(500, |program, explainer, answer, best, context| {
        // A few of these grammars are so ambiguous that trying every text takes long. What is cut short must
        // still be right.
        let budget = Budget::default().with_timeout(Duration::from_secs(3));
        let rivals = explainer.rivals(&budget).expect(context);
        let is_whole = budget.check().is_ok();
        let context = format!("{context}\n{rivals:?}");
        let choices: Vec<_> = best.iter().map(|(_, solution)| optional(program, solution)).collect();
        let is_within = |small: usize, large: usize| {
            best[small].1.existentials == best[large].1.existentials
                && choices[small].len() < choices[large].len()
                && choices[small].iter().all(|it| choices[large].contains(it))
        };
        let minimal = (0..best.len()).filter(|&it| !(0..best.len()).any(|other| is_within(other, it)));
        let minimal: Vec<_> = minimal.map(|it| &best[it]).collect();

        let answers: Vec<&Answer> =
            [answer].into_iter().chain(rivals.found.iter().map(|it| &it.answer)).collect();
        let mut candidates = Vec::new();
        for (position, answer) in answers.iter().enumerate() {
            candidates.push(minimal.iter().find(|(_, solution)| is(solution, answer)).expect(&context).0);
            assert!(answers[..position].iter().all(|earlier| earlier.grammar != answer.grammar), "{context}");
        }
        let language =
            |candidate: &Candidate| texts.iter().map(|it| candidate.derives(it)).collect::<Vec<_>>();
        let languages: Vec<_> = candidates.iter().map(|it| language(it)).collect();
        if rivals.complete {
            assert!(minimal.iter().take(30).all(|(it, _)| languages.contains(&language(it))), "{context}");
        }
        match &rivals.question {
            Some(question) => {
                questions += 1;
                assert_eq!(candidates[0].derives(&question.text), question.accepted, "{context}");
                assert_ne!(
                    candidates[1 + question.rival].derives(&question.text),
                    question.accepted,
                    "{context}"
                );
            }
            None => assert!(!is_whole || languages.iter().all(|it| *it == languages[0]), "{context}"),
        }
    });
    assert!(questions > 15, "only {questions}");
}

#[test]
fn a_production_has_objections_unless_switching_it_is_harmless() {
    let mut counts = [0, 0];
    on_answers(300, |program, explainer, answer, best, context| {
        let own = &best.iter().find(|(_, solution)| is(solution, answer)).expect(context).1;
        for reason in explainer.reasons(&Budget::default()).expect(context) {
            let context = format!("{context}\n{reason:?}");
            assert!(!reason.kept || !reason.objections.is_empty(), "{context}");
            // A guard may switch other productions along, which the comparison below does not allow for.
            if reason.objections.iter().any(|it| matches!(it, Objection::Availability(_))) {
                continue;
            }
            let is_switched = |other: &Best| {
                let (before, after) = (optional(program, own), optional(program, other));
                let changed: Vec<_> = before
                    .iter()
                    .chain(&after)
                    .filter(|it| before.contains(it) != after.contains(it))
                    .collect();
                let [(site, indices, element)] = changed[..] else { return false };
                let suffix: String = indices.iter().map(|index| format!("{{{index}}}")).collect();
                other.existentials == own.existentials
                    && (*site, *element, &suffix[..]) == (reason.site, reason.element, &reason.instance[1..])
            };
            let is_harmless = best.iter().any(|(_, other)| is_switched(other));
            assert_eq!(reason.objections.is_empty(), is_harmless, "{context}");
            counts[usize::from(is_harmless)] += 1;
        }
    });
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

fn differences(text: &str, positive: &[&str]) -> Vec<String> {
    let (program, options, examples) = (program(text), Options::default(), examples(positive, &[]));
    let outcome = induce(&program, &options, &examples);
    let rivals = Explainer::new(&program, &options, &examples, &outcome).rivals(&Budget::default()).unwrap();
    assert!(rivals.complete);
    rivals.found.into_iter().map(|rival| rival.difference).collect()
}

#[test]
fn renumbering_and_unreached_choices_make_no_rival() {
    let slots = r#"S -> [? Slot{i} as Uses{i} for i = 0 to 2].
        Slot{i : [0,2]} -> ? "a" ? "b".
        forall (i : [0,2]) : constraint(|productions(Slot{i})| = 1).
        Unreached{i : [0,39]} -> ? "x" ? "y" ? "z".
        forall (i : [0,39]) : constraint(|productions(Unreached{i})| = 1)."#;
    assert_eq!(differences(slots, &["a", "b"]), [""; 0]);
    let columns = r#"S -> Cell{0} Cell{1}. Cell{i : [0,1]} -> ? "a" as A{i} ? "" as Empty{i}."#;
    assert_eq!(differences(columns, &["a"]), ["A{0} and Empty{1} instead of A{1} and Empty{0}"]);
}

#[test]
fn cancellation_is_an_error() {
    let (program, options) = (program(r#"S -> ? "a" ? ["a", "b"]."#), Options::default());
    let cancelled = Budget::default();
    cancelled.cancel();
    let [some, none] = [examples(&["a"], &[]), examples(&["c"], &[])];
    let [found, refuted] = [&some, &none].map(|examples| induce(&program, &options, examples));
    let explainer = Explainer::new(&program, &options, &some, &found);
    let conflicts = Explainer::new(&program, &options, &none, &refuted).conflicts(1, &cancelled);
    for error in [explainer.rivals(&cancelled).err(), explainer.reasons(&cancelled).err(), conflicts.err()] {
        assert_eq!(error, Some(Error::Stopped(Stop::Cancelled)));
    }
}
