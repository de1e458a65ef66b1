//! On random metagrammars with priorities, and examples with outliers, brute force confirms each answer and
//! each explanation.

use std::cmp::Reverse;

use super::agreement::{STRATEGIES, options, summary};
use super::brute_force::{Best, Candidate, Space};
use super::explanations::{is, optional, short_texts};
use super::generate::Generator;
use super::{program, seeds};
use crate::explain::{Explainer, Objection};
use crate::model::{Program, Site};
use crate::{Answer, Budget, Example, Inducer, Strategy, Task, Tolerance, Verdict};

/// Examples that one solution gets right but for a few.
#[derive(Debug)]
struct Dirty {
    examples: Vec<Example>,
    counts: Vec<usize>,
    tolerated: usize,
}

/// A solution that has few enough outliers.
struct Entrant<'a> {
    candidate: &'a Candidate<'a>,
    report: Best,
    outliers: Vec<usize>,
    /// The sums at the priorities from 3 down to -2.
    ranks: Vec<i64>,
}

/// How many of [`Entrant::ranks`] are evidence, and not habits.
const EVIDENCE: usize = 4;

impl Dirty {
    fn new(generator: &mut Generator, solutions: &[Candidate]) -> Dirty {
        let teachers = [(); 2].map(|()| generator.rng.choice(solutions));
        let example = |_| {
            let (text, teacher) = (generator.text(3), teachers[usize::from(generator.rng.u8(..4) == 0)]);
            let positive = teacher.is_some_and(|it| it.derives(&text)) != (generator.rng.u8(..6) == 0);
            if positive { Example::positive(&text) } else { Example::negative(&text) }
        };
        let examples: Vec<Example> = (0..7).map(example).collect();
        let counts = examples.iter().map(|_| [1, 1, 1, 2, 3, 0][generator.rng.usize(..6)]).collect();
        Dirty { examples, counts, tolerated: generator.rng.usize(..5) }
    }

    fn task(&self) -> Task<'_> {
        Task::new(&self.examples).counted(&self.counts).tolerating(Tolerance::Count(self.tolerated))
    }

    fn count(&self, positions: &[usize]) -> usize {
        positions.iter().map(|&position| self.counts[position]).sum()
    }

    fn outliers(&self, candidate: &Candidate) -> Vec<usize> {
        let is_wrong = |it: &Example| candidate.derives(&it.text) != it.positive;
        (0..self.examples.len()).filter(|&at| self.counts[at] > 0 && is_wrong(&self.examples[at])).collect()
    }

    /// The answer first.
    fn entrants<'a>(&self, solutions: &'a [Candidate]) -> Vec<Entrant<'a>> {
        let positives: Vec<usize> =
            (0..self.examples.len()).filter(|&at| self.examples[at].positive).collect();
        let over_outliers = (1..self.count(&positives)).contains(&self.tolerated);
        let entrant = |candidate: &'a Candidate| {
            let outliers = Some(self.outliers(candidate)).filter(|it| self.count(it) <= self.tolerated)?;
            let rank = |priority| {
                candidate.rank_at(priority)
                    + if priority == 2 && over_outliers { candidate.rank_at(i64::MAX) } else { 0 }
                    - if priority == 1 { self.count(&outliers) as i64 } else { 0 }
            };
            let ranks = (-2..=3).rev().map(rank).collect();
            Some(Entrant { candidate, report: candidate.report(), outliers, ranks })
        };
        let mut entrants: Vec<Entrant> = solutions.iter().filter_map(entrant).collect();
        entrants.sort_by_key(|entrant| Reverse(entrant.ranks.clone()));
        entrants
    }
}

fn assert_is(verdict: &Verdict, expected: Option<&Entrant>, context: &str) {
    let (Verdict::Found(answer), Some(expected)) = (verdict, expected) else {
        return assert!(
            expected.is_none() && !matches!(verdict, Verdict::Found(_)),
            "{verdict:?}\n{context}"
        );
    };
    assert_eq!(summary(Answer::clone(answer)), expected.report, "{context}");
    assert!(answer.outliers.iter().map(|it| &it.position).eq(&expected.outliers), "{context}");
    assert!(
        answer.ranks.iter().all(|&(priority, sum)| expected.ranks[(3 - priority) as usize] == sum),
        "{context}"
    );
}

#[test]
fn every_strategy_agrees() {
    let (mut refuted, mut with_outliers, mut outweighed) = (0, 0, 0);
    for seed in seeds(300) {
        let mut generator = Generator::new(seed, false);
        // A grammar that is kept small at all costs often has more outliers than it need have.
        let thrift = ["", "prefer -1 |productions(S)| + |productions(A)| priority 2."][seed as usize % 2];
        let text = generator.metagrammar_with_priorities() + thrift;
        let program = program(&text);
        let space = Space::new(&program, 0);
        let Some(solutions) = space.solutions().filter(|it| it.len() <= 300) else { continue };
        let mut inducers = STRATEGIES.map(|strategy| Inducer::new(program.clone(), options(strategy, 8, 8)));
        for _ in 0..3 {
            let dirty = Dirty::new(&mut generator, &solutions);
            let entrants = dirty.entrants(&solutions);
            let counts: Vec<usize> = entrants.iter().map(|it| dirty.count(&it.outliers)).collect();
            refuted += usize::from(counts.is_empty());
            with_outliers += usize::from(counts.first() > Some(&0));
            outweighed += usize::from(counts.first() > counts.iter().min());
            for (inducer, strategy) in inducers.iter_mut().zip(STRATEGIES) {
                let context = format!("seed {seed}, {strategy:?}\n{text}{dirty:?}");
                let outcome = inducer.run(dirty.task(), &Budget::default()).expect(&context);
                assert!(!matches!(outcome.verdict, Verdict::Unknown(_)), "{context}");
                assert_eq!(outcome.contradictory, solutions.is_empty(), "{context}");
                assert_is(&outcome.verdict, entrants.first(), &context);
            }
        }
    }
    assert!(
        refuted > 50 && with_outliers > 100 && outweighed > 10,
        "{refuted}, {with_outliers}, {outweighed}"
    );
}

#[test]
fn bounds_rise_and_none_is_proved() {
    let mut proofs = 0;
    for seed in seeds(250) {
        let mut generator = Generator::new(seed, true);
        let text = generator.metagrammar_with_priorities();
        let program = program(&text);
        let spaces = [1, 2].map(|bound| Space::new(&program, bound));
        let [Some(first), Some(second)] =
            [0, 1].map(|it| spaces[it].solutions().filter(|it| it.len() <= 300))
        else {
            continue;
        };
        let dirty = Dirty::new(&mut generator, &second);
        let context = format!("seed {seed}\n{text}{dirty:?}");
        let verdict = |options| {
            Inducer::new(program.clone(), options)
                .run(dirty.task(), &Budget::default())
                .expect(&context)
                .verdict
        };
        let rising = verdict(options(Strategy::Tuned, 1, 2));
        assert_is(&rising, dirty.entrants(&first).first().or(dirty.entrants(&second).first()), &context);
        if matches!(rising, Verdict::None(_)) {
            proofs += usize::from(dirty.tolerated > 0 && !second.is_empty());
            for bound in [3, 4, 6] {
                assert_is(&verdict(options(Strategy::Paper, bound, bound)), None, &context);
            }
        }
    }
    assert!(proofs > 10, "only {proofs} proofs were tried");
}

/// A random job that has been run.
struct Trial<'a> {
    program: &'a Program,
    solutions: &'a [Candidate<'a>],
    dirty: &'a Dirty,
    entrants: &'a [Entrant<'a>],
    explainer: Explainer<'a>,
    context: &'a str,
}

fn on_trials(count: u64, mut check: impl FnMut(Trial)) {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, false);
        let text = generator.metagrammar_with_priorities();
        let program = program(&text);
        let space = Space::new(&program, 0);
        let Some(solutions) = space.solutions().filter(|it| it.len() <= 300) else { continue };
        let dirty = Dirty::new(&mut generator, &solutions);
        let mut inducer = Inducer::new(program.clone(), options(STRATEGIES[seed as usize % 2], 8, 8));
        let outcome = inducer.run(dirty.task(), &Budget::default()).unwrap();
        check(Trial {
            program: &program,
            solutions: &solutions,
            dirty: &dirty,
            entrants: &dirty.entrants(&solutions),
            explainer: inducer.explainer(dirty.task(), &outcome),
            context: &format!("seed {seed}\n{text}{dirty:?}"),
        });
    }
}

#[test]
fn rivals_are_exact_and_come_best_first() {
    let (mut by_habit, mut with_outliers, texts) = (0, 0, short_texts());
    on_trials(800, |Trial { program, entrants, explainer, context, .. }| {
        let Some(answer) = entrants.first() else { return };
        let rivals = explainer.rivals_up_to(100, &Budget::default()).expect(context);
        let context = format!("{context}\n{rivals:?}");
        let level: Vec<&Entrant> =
            entrants.iter().filter(|it| it.ranks[..EVIDENCE] == answer.ranks[..EVIDENCE]).collect();
        let is_within = |small: &Best, large: &Best| {
            let (few, many) = (optional(program, small), optional(program, large));
            small.existentials == large.existentials
                && few.len() < many.len()
                && few.iter().all(|it| many.contains(it))
        };
        let minimal: Vec<&&Entrant> = level
            .iter()
            .filter(|it| !level.iter().any(|other| is_within(&other.report, &it.report)))
            .collect();
        let mut found = vec![answer];
        for rival in &rivals.found {
            let entrant = minimal.iter().find(|it| is(&it.report, &rival.answer)).expect(&context);
            assert!(rival.answer.outliers.iter().map(|it| &it.position).eq(&entrant.outliers), "{context}");
            by_habit += usize::from(entrant.ranks < answer.ranks);
            with_outliers += usize::from(!entrant.outliers.is_empty());
            found.push(entrant);
        }
        assert!(rivals.complete && found.is_sorted_by_key(|it| Reverse(&it.ranks)), "{context}");
        let language = |it: &Entrant| texts.iter().map(|text| it.candidate.derives(text)).collect::<Vec<_>>();
        let languages: Vec<_> = found.iter().map(|it| (language(it), &it.ranks)).collect();
        for entrant in minimal.iter().take(30) {
            let own = language(entrant);
            assert!(
                languages.iter().any(|(other, ranks)| *other == own && **ranks >= entrant.ranks),
                "{context}"
            );
        }
    });
    assert!(by_habit > 10 && with_outliers > 10, "{by_habit}, {with_outliers}");
}

/// The solution that differs from `own` only by the `?` production at this place, if there is one.
fn switched<'a>(
    trial: &Trial<'a>,
    own: &Best,
    place: (Site, &str, Option<i64>),
) -> Option<&'a Candidate<'a>> {
    let before = optional(trial.program, own);
    trial.solutions.iter().find(|candidate| {
        let other = candidate.report();
        let after = optional(trial.program, &other);
        let changed: Vec<_> =
            before.iter().chain(&after).filter(|it| before.contains(it) != after.contains(it)).collect();
        let [(site, indices, element)] = changed[..] else { return false };
        let suffix: String = indices.iter().map(|index| format!("{{{index}}}")).collect();
        other.existentials == own.existentials
            && (*site, &suffix[..], *element) == (place.0, &place.1[1..], place.2)
    })
}

#[test]
fn reasons_and_support_say_what_switching_a_production_does() {
    let (mut counts, mut supported) = ([0, 0], 0);
    on_trials(400, |trial| {
        let Trial { dirty, entrants, explainer, context, .. } = trial;
        let Some(answer) = entrants.first() else { return };
        let supports = explainer.support(&Budget::default()).expect(context);
        for reason in explainer.reasons(&Budget::default()).expect(context) {
            // A guard may switch other productions along, which the comparison below does not allow for.
            if reason.objections.iter().any(|it| matches!(it, Objection::Availability(_))) {
                continue;
            }
            let context = format!("{context}\n{reason:?}\n{supports:?}");
            let place = (reason.site, &reason.instance[..], reason.element);
            let other = switched(&trial, &answer.report, place);
            let ties = |it: &Entrant| {
                other.is_some_and(|other| std::ptr::eq(other, it.candidate)) && it.ranks == answer.ranks
            };
            let is_harmless = entrants.iter().any(ties);
            assert_eq!(reason.objections.is_empty(), is_harmless, "{context}");
            counts[usize::from(is_harmless)] += 1;

            let support = supports.iter().find(|it| (it.site, &it.instance[..], it.element) == place);
            assert_eq!(support.is_some(), reason.kept, "{context}");
            if let Some((support, other)) = support.zip(other) {
                let mut lost = dirty.outliers(other);
                lost.retain(|position| !answer.outliers.contains(position));
                assert_eq!(support.count, dirty.count(&lost), "{context}");
                supported += usize::from(support.count > 0);
            }
        }
    });
    assert!(counts.iter().all(|&count| count > 50) && supported > 30, "{counts:?}, {supported}");
}

#[test]
fn a_near_miss_is_the_answer_under_its_tolerance() {
    let (mut near_misses, mut common_faults) = (0, 0);
    on_trials(600, |Trial { solutions, dirty, entrants, explainer, context, .. }| {
        let total = dirty.task().total();
        let fewest = solutions.iter().map(|it| dirty.count(&dirty.outliers(it))).min();
        let expected = fewest.filter(|&fewest| entrants.is_empty() && 2 * fewest < total);
        let near_miss = explainer.near_miss(&Budget::default()).expect(context);
        let allowed = expected.map_or(0..0, |fewest| fewest..fewest.max(total / 10) + 1);
        assert!(
            near_miss.as_ref().map_or(expected.is_none(), |it| allowed.contains(&it.tolerance)),
            "{context}"
        );
        if let Some(near_miss) = near_miss {
            let (examples, counts) = (dirty.examples.clone(), dirty.counts.clone());
            let rerun = Dirty { examples, counts, tolerated: near_miss.tolerance };
            assert_is(
                &Verdict::Found(Box::new(near_miss.answer)),
                rerun.entrants(solutions).first(),
                context,
            );
            near_misses += 1;
        }
        if let Some(fault) = explainer.common_fault(&Budget::default()).expect(context) {
            let outliers: Vec<_> = solutions.iter().map(|it| dirty.outliers(it)).collect();
            let hopeless: Vec<usize> =
                (0..dirty.examples.len()).filter(|at| outliers.iter().all(|it| it.contains(at))).collect();
            assert!(2 * fault.count > total && fault.count <= dirty.count(&hopeless), "{context}");
            assert!(hopeless.iter().any(|&at| dirty.examples[at] == fault.culprit.example), "{context}");
            common_faults += 1;
        }
    });
    assert!(near_misses > 30 && common_faults > 2, "{near_misses}, {common_faults}");
}
