//! Each random metagrammar is written twice: with the additions, and spelt out without them by code that shares
//! nothing with the engine. Both must have the same answers. `SAG_SEEDS=FROM..TO` tries others.

mod generate;
mod spell;
mod tree;

use fastrand::Rng;
use sag_engine::{Answer, Budget, Code, Example, Inducer, Metagrammar, Options, Verdict, check_satisfiable};

use super::{accepted, printed_again, sound};

fn seeds(count: u64) -> std::ops::Range<u64> {
    let chosen = std::env::var("SAG_SEEDS").ok();
    let ends = chosen.as_ref().and_then(|range| range.split_once(".."));
    ends.map_or(0..count, |(from, to)| from.parse().unwrap()..to.parse().unwrap())
}

fn inducer(metagrammar: &Metagrammar, bound: u32) -> Inducer {
    let mut options = Options::default();
    (options.bound, options.max_bound, options.override_bound) = (bound, bound, true);
    Inducer::new(metagrammar.program().clone(), options)
}

fn examples(rng: &mut Rng) -> Vec<Example> {
    let mut text =
        || (0..rng.usize(..4)).map(|_| rng.choice(['a', 'a', 'b', 'c']).unwrap()).collect::<String>();
    let (positive, negative) = (Example::positive(&text()), Example::negative(&text()));
    if rng.bool() { vec![positive, negative] } else { vec![positive] }
}

fn answer(inducer: &mut Inducer, examples: &[Example], context: &str) -> Option<Answer> {
    match inducer.induce(examples, &Budget::default()).expect(context).verdict {
        Verdict::Found(answer) => Some(*answer),
        _ => None,
    }
}

/// All that the two forms must agree on, but for the rank.
fn summary(answer: &Answer) -> (Vec<i64>, Vec<String>, Vec<String>, Vec<String>) {
    let flat = |label: &String| label.replace("::", "_").replace('{', "_").replace('}', "");
    let mut labels: Vec<String> = answer.labels.iter().map(flat).collect();
    labels.sort();
    let values = answer.assignments.iter().map(|it| it.value).collect();
    (values, labels, answer.emits.clone(), accepted(&answer.grammar, "abc", 3))
}

#[test]
fn answers_equal_those_of_the_spelt_out_form() {
    let mut verdicts = [0, 0];
    for seed in seeds(150) {
        let (rng, bound) = (&mut Rng::with_seed(seed), 1 + (seed / 2 % 3) as u32);
        let file = generate::file(rng, seed % 2 == 0);
        let texts = [file.written(0), spell::file(&file, bound.into())];
        let mut inducers = texts.each_ref().map(|text| inducer(&sound(text), bound));
        for _ in 0..3 {
            let examples = examples(rng);
            let context = format!("seed {seed}, bound {bound}\n{}{examples:?}", texts[0]);
            let [short, long] = inducers.each_mut().map(|inducer| answer(inducer, &examples, &context));
            assert_eq!(short.as_ref().map(summary), long.as_ref().map(summary), "{context}");
            verdicts[usize::from(short.is_some())] += 1;
            let Some((short, long)) = short.zip(long) else { continue };
            let rank: i64 = short.ranks.iter().map(|&(priority, sum)| sum * spell::scale(priority)).sum();
            assert_eq!(rank, long.rank, "{context}");
            assert_eq!(accepted(&printed_again(&short.grammar), "abc", 3), summary(&short).3, "{context}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 80), "too few of one verdict: {verdicts:?}");
}

#[test]
fn what_is_refuted_for_all_bounds_has_no_solution_at_any() {
    let (mut conflicts, mut proofs) = (0, 0);
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let text = format!("bound 1.\n{}", generate::file(rng, true).written(0));
        let (metagrammar, mut examples) = (sound(&text), examples(rng));
        let context = format!("seed {seed}\n{text}{examples:?}");
        let findings = check_satisfiable(metagrammar.program(), &Budget::default()).expect(&context);
        if findings.iter().any(|it| it.code == Code::Unsatisfiable) {
            conflicts += 1;
            examples.clear();
        } else if let Verdict::None(_) =
            inducer(&metagrammar, 1).induce(&examples, &Budget::default()).unwrap().verdict
        {
            proofs += 1;
        } else {
            continue;
        }
        for bound in 1..=4 {
            assert_eq!(
                answer(&mut inducer(&metagrammar, bound), &examples, &context),
                None,
                "bound {bound}, {context}"
            );
        }
    }
    assert!(conflicts > 5 && proofs > 10, "only {conflicts} conflicts and {proofs} proofs were tried");
}
