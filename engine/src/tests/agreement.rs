//! On random metagrammars, every strategy gives the answer that brute force does.

use super::brute_force::{Best, Candidate, Space, best};
use super::generate::Generator;
use super::{induce, program, seeds};
use crate::grammar::{Grammar, Sampler};
use crate::{Answer, Budget, Code, Example, Inducer, Options, Strategy, Verdict, analyze, check_satisfiable};

pub(super) const STRATEGIES: [Strategy; 4] =
    [Strategy::Tuned, Strategy::Paper, Strategy::Prosynth, Strategy::ProsynthPlusPlus];

pub(super) fn options(strategy: Strategy, bound: u32, max_bound: u32) -> Options {
    let mut options = Options::default();
    (options.strategy, options.bound, options.max_bound) = (strategy, bound, max_bound);
    options
}

/// Random texts seldom have a grammar, so most are labelled by one of the `solutions`.
fn random_examples(generator: &mut Generator, solutions: &[Candidate]) -> Vec<Example> {
    let teacher = generator.rng.choice(solutions).filter(|_| generator.rng.u8(..4) > 0);
    let example = |_| {
        let text = generator.text(4);
        let positive = teacher.map_or(generator.rng.bool(), |teacher| teacher.derives(&text));
        if positive { Example::positive(&text) } else { Example::negative(&text) }
    };
    (0..if teacher.is_some() { 6 } else { 2 }).map(example).collect()
}

fn answer(verdict: Verdict) -> Option<Answer> {
    if let Verdict::Found(answer) = verdict { Some(*answer) } else { None }
}

pub(super) fn summary(answer: Answer) -> Best {
    assert!(answer.optimal);
    Best {
        rank: answer.rank,
        existentials: answer.assignments.iter().map(|it| it.value).collect(),
        included: answer.included.into_iter().map(|it| (it.site, it.indices, it.element)).collect(),
        labels: answer.labels,
        emits: answer.emits,
    }
}

#[test]
fn finite_metagrammars() {
    let mut verdicts = [0, 0];
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, false);
        let text = generator.metagrammar();
        let program = program(&text);
        let space = Space::new(&program, 0);
        let Some(solutions) = space.solutions() else { continue };
        let mut inducers = STRATEGIES.map(|strategy| Inducer::new(program.clone(), options(strategy, 8, 8)));
        // Several jobs on one inducer also try what it keeps between them.
        for _ in 0..3 {
            let examples = random_examples(&mut generator, &solutions);
            let expected = best(&solutions, &examples);
            verdicts[usize::from(expected.is_some())] += 1;
            for (inducer, strategy) in inducers.iter_mut().zip(STRATEGIES) {
                let context = format!("seed {seed}, {strategy:?}\n{text}{examples:?}");
                let verdict = inducer.induce(&examples, &Budget::default()).expect(&context).verdict;
                assert!(!matches!(verdict, Verdict::Unknown(_)), "{context}");
                assert_eq!(answer(verdict).map(summary), expected, "{context}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "too few of one verdict: {verdicts:?}");
}

#[test]
fn bounds_rise_and_none_is_proved() {
    let mut proofs = 0;
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, true);
        let text = generator.metagrammar();
        let program = program(&text);
        let spaces = [1, 2].map(|bound| Space::new(&program, bound));
        let [Some(first), Some(second)] = [spaces[0].solutions(), spaces[1].solutions()] else { continue };
        let examples = random_examples(&mut generator, &second);
        let context = format!("seed {seed}\n{text}{examples:?}");
        let outcome = induce(&text, &examples, options(Strategy::Tuned, 1, 2));
        if matches!(outcome.verdict, Verdict::None(_)) {
            proofs += 1;
            for bound in 3..8 {
                let larger = induce(&text, &examples, options(Strategy::Paper, bound, bound));
                assert!(answer(larger.verdict).is_none(), "bound {bound} has a solution; {context}");
            }
        }
        assert_eq!(
            answer(outcome.verdict).map(summary),
            best(&first, &examples).or(best(&second, &examples)),
            "{context}"
        );
    }
    assert!(proofs > 30, "only {proofs} proofs were tried");
}

/// Only long texts divide the parse by the guards, and brute force is too slow for them.
#[test]
fn long_examples_agree_with_the_undivided_parser() {
    let mut found = 0;
    for seed in seeds(300) {
        let mut generator = Generator::new(seed, false);
        let guards =
            [(); 3].map(|()| ["P", "!P", "Q", "!Q", "P xor Q", "m = 1", "m <> 2"][generator.rng.usize(..7)]);
        let [first, second, third] = guards;
        let text = format!(
            r#"exists m : [0,2].
            S -> ? (Item Gap)* Item as Flat ? Item | if ({third}) then Item Gap S.
            Gap -> ? "," as P ? ";" as Q ? "".
            Item -> Letter ? "(" Letter* ")" as Nested ? if ({second}) then "b" "b"+.
            Letter -> "a" | if ({first}) then "," ? if ({second}) then ";" ? "b".
            constraint(|productions(Gap)| < 3). prefer {} Flat. prefer {} m. prefer {} Q."#,
            generator.rng.i8(-1..=1),
            generator.rng.i8(-1..=1),
            generator.rng.i8(-1..=1),
        );
        let mut example = |positive: bool| {
            let pieces =
                [(); 3].map(|()| ["a,", "a;", "b,", "(a,),", "bb;", "a", "(;b)"][generator.rng.usize(..7)]);
            let text: String = (0..70).map(|_| pieces[generator.rng.usize(..3)]).chain(["a"]).collect();
            if positive { Example::positive(&text) } else { Example::negative(&text) }
        };
        let examples = [example(true), example(seed % 2 == 0)];
        found += usize::from(tuned_equals_paper(&text, &examples, seed));
    }
    assert!(found > 100);
}

/// Only the tuned strategy sorts interchangeable slots, and it must still break ties as the language says,
/// also where a constraint orders the slots.
#[test]
fn interchangeable_slots_agree_with_the_plain_search() {
    let mut found = 0;
    for seed in seeds(240) {
        let mut generator = Generator::new(seed, false);
        let rng = &mut generator.rng;
        let (last, weights) = (rng.u8(1..=3), [(); 3].map(|()| rng.i8(-2..=1)));
        let root = [format!("[? Slot{{e}} for e = 0 to {last}]"), "Slot{0}".to_owned()]
            [usize::from(rng.u8(..3) == 0)]
        .clone();
        let order = [
            String::new(),
            format!("forall (e : [1,{last}]) : constraint(Last{{e}} => Last{{e-1}})."),
            format!(
                "forall (e : [1,{last}]) : constraint(|productions(Slot{{e}})| >= |productions(Slot{{e-1}})|)."
            ),
            "constraint(!Last{0} && |productions(Next{1})| > 0).".to_owned(),
        ];
        let order = &order[seed as usize % order.len()];
        let text = format!(
            r#"Name{{e : [0,{last}]}} -> ? "a" ? "b" ? "c".
            Next{{e : [0,{last}]}} -> exists k : [0,1]. [? Slot{{f}} for f = 0 to {last}] | if (k = 1) then "b".
            Slot{{e : [0,{last}]}} -> ? Name{{e}} as Last{{e}} ? Name{{e}} Next{{e}}.
            S -> {root}.
            forall (e : [0,{last}]) : constraint(|productions(Name{{e}})| = 1).
            forall (e : [0,{last}]) : prefer {} |productions(Next{{e}})|.
            forall (e : [0,{last}]) : prefer {} Last{{e}}.
            prefer {} |productions(S)|.
            {order}"#,
            weights[0], weights[1], weights[2],
        );
        let example = |number| {
            if number < 2 {
                Example::positive(&(generator.text(3) + "a"))
            } else {
                Example::negative(&generator.text(3))
            }
        };
        let examples: Vec<Example> = (0..4).map(example).collect();
        found += usize::from(tuned_equals_paper(&text, &examples, seed));
    }
    assert!(found > 80);
}

/// So many different numbers outlast the parser's first allowance, and only the last line needs a 9.
#[test]
fn reading_in_rounds_agrees_with_reading_at_once() {
    let text = r#"Digit -> ? "0" ? "1" ? "2" ? "3" ? "4" ? "5" ? "6" ? "7" ? "8" ? "9".
        Cell{i : [0,7]} -> ? Digit+ as Number{i} ? [^ ",", "\n"]+.
        Row{i : [0,7]} -> | if (i = 0) then Cell{0} | Row{i-1} "," Cell{i}.
        S -> Row{7} ("\n" Row{7})*.
        forall (i : [0,7]) : prefer -1 |productions(Cell{i})|.
        forall (i : [0,7]) : prefer 2 Number{i}."#;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut row = || [(); 8].map(|()| (0..7).map(|_| rng.digit(9)).collect::<String>()).join(",") + "\n";
    let table: String = (0..1500).map(|_| row()).collect();
    let examples = [
        Example::positive(&(table.clone() + "1,9,1,x,1,1,1,1")),
        Example::negative(&(table + "1,1,x,1,1,1,1,1")),
    ];
    assert!(tuned_equals_paper(text, &examples, 1));
}

/// Whether there is an answer.
fn tuned_equals_paper(text: &str, examples: &[Example], seed: u64) -> bool {
    let [tuned, paper] = [Strategy::Tuned, Strategy::Paper]
        .map(|it| answer(induce(text, examples, options(it, 8, 8)).verdict));
    assert_eq!(tuned, paper, "seed {seed}\n{text}");
    tuned.is_some()
}

#[test]
fn a_printed_answer_is_the_same_grammar() {
    let mut compared = 0;
    for seed in seeds(300) {
        let mut generator = Generator::new(seed, false);
        let text = generator.metagrammar();
        let examples = [Example::positive(&generator.text(2))];
        let Some(answer) = answer(induce(&text, &examples, Options::default()).verdict) else { continue };
        let printed = answer.grammar.to_string();
        assert_eq!(
            Grammar::from_program(&program(&printed), &Budget::default()).as_ref(),
            Ok(&answer.grammar),
            "{printed}"
        );
        if let Some(sample) =
            Sampler::new(&answer.grammar, seed).sample(answer.grammar.start()).filter(|it| it.len() < 12)
        {
            assert!(matches!(
                induce(&printed, &[Example::positive(&sample)], Options::default()).verdict,
                Verdict::Found(_)
            ));
            compared += 1;
        }
    }
    assert!(compared > 30);
}

#[test]
fn findings_are_exact_without_nat() {
    let mut warnings = 0;
    for seed in seeds(600) {
        let text = Generator::new(seed, false).metagrammar();
        let program = program(&text);
        let space = Space::new(&program, 0);
        let Some(solutions) = space.solutions() else { continue };
        let findings = analyze(&program, &Budget::default()).unwrap();
        let context = format!("seed {seed}\n{text}{findings:?}");
        assert_eq!(
            findings.iter().any(|it| it.code == Code::Unsatisfiable),
            solutions.is_empty(),
            "{context}"
        );
        for finding in findings {
            let mut inclusions =
                solutions.iter().flat_map(|it| it.inclusions()).filter(|it| it.0 == finding.site);
            let mut values =
                solutions.iter().flat_map(|it| it.preferences()).filter(|it| it.0 == finding.site);
            let is_true = match finding.code {
                Code::NeverIncluded => inclusions.all(|(_, included)| !included),
                Code::AlwaysIncluded => inclusions.all(|(_, included)| included),
                Code::DeadPreference => values.all(|(_, value)| value == 0),
                _ => continue,
            };
            assert!(is_true, "{context}");
            warnings += 1;
        }
    }
    assert!(warnings > 50);
}

#[test]
fn conflicts_hold_at_every_bound() {
    let mut conflicts = 0;
    for seed in seeds(500) {
        let text = Generator::new(seed, true).metagrammar();
        if !check_satisfiable(&program(&text), &Budget::default()).unwrap().is_empty() {
            conflicts += 1;
            for bound in [8, 9, 13] {
                let outcome = induce(&text, &[], options(Strategy::Paper, bound, bound));
                assert!(answer(outcome.verdict).is_none(), "seed {seed}, bound {bound}\n{text}");
            }
        }
    }
    assert!(conflicts > 20);
}
