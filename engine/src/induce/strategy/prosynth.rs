//! The paper's two baselines after ProSynth: guess the best grammar, try it on the examples, and learn a
//! clause from each one that it gets wrong.

use rustc_hash::FxHashSet;

use super::{paper, recognizer};
use crate::ground::Ground;
use crate::induce::space::{Fit, Space};
use crate::induce::{Attempt, timed};
use crate::logic::{Formula, Lit, Node, Values};
use crate::solve::minimal_subset;
use crate::{Error, Stats};

/// What tells why a guess gets an example wrong.
pub(super) enum Teacher {
    Recognizer,
    /// When each example fits, computed once.
    Provenance(Vec<Lit>),
}

/// An example, and facts about a guess that are enough to get it wrong.
type Fault = (usize, Vec<Lit>);

/// What was learnt of an example is necessary for it to fit. So a guess is the answer as soon as it gets no
/// example wrong but those that it was known to.
pub(super) fn search(
    teacher: Teacher,
    space: &mut Space,
    attempt: &Attempt,
    stats: &mut Stats,
) -> Result<Option<Fit>, Error> {
    let mut learnt = vec![Lit::TRUE; attempt.examples.len()];
    while let Some(guess) = paper::solve(space, &learnt, attempt, stats)? {
        let mut values = space.values(&guess.solution);
        let ground = &space.ground;
        let hopeful = (0..learnt.len()).filter(|number| guess.wrong.binary_search(number).is_err());
        let faults = timed(&mut stats.parse, || match &teacher {
            Teacher::Recognizer => faults_by_recognizing(ground, &values, hopeful, attempt),
            Teacher::Provenance(fits) => {
                values.extend(&ground.formula, ground.formula.len());
                let fault =
                    |it: usize| (it, grounds_for(!fits[it], &ground.formula, ground.node_count, &values));
                Ok(hopeful.filter(|&number| !values.holds(fits[number])).map(fault).collect())
            }
        })?;
        if faults.is_empty() {
            return Ok(Some(guess));
        }
        for (number, facts) in faults {
            let fails = space.ground.formula.and(facts);
            learnt[number] = space.ground.formula.and([learnt[number], !fails]);
        }
    }
    Ok(None)
}

fn faults_by_recognizing(
    ground: &Ground,
    values: &Values,
    numbers: impl Iterator<Item = usize>,
    &Attempt { examples, budget, .. }: &Attempt,
) -> Result<Vec<Fault>, Error> {
    let variants = ground.start.iter().chain(ground.productions.iter().flat_map(|it| &it.variants));
    let mut conditions: Vec<Lit> = variants.map(|it| it.condition).filter(|it| !it.is_constant()).collect();
    conditions.sort_unstable();
    conditions.dedup();
    let mut guess = recognizer(ground, |condition| values.holds(condition), budget);
    let mut faults = Vec::new();
    for number in numbers {
        let example = examples[number].example;
        let accepted = guess.accepts(&example.text, budget)?;
        if accepted == example.positive {
            continue;
        }
        // Why: few included productions that still derive it. Why not: few left out that still stop it.
        let suspects: Vec<Lit> =
            conditions.iter().copied().filter(|&it| values.holds(it) == accepted).collect();
        let cause = minimal_subset(&suspects, |some| {
            let some: FxHashSet<Lit> = some.iter().copied().collect();
            let mut variation = recognizer(ground, |condition| some.contains(&condition) == accepted, budget);
            Ok::<bool, Error>(variation.accepts(&example.text, budget)? == accepted)
        })?;
        faults.push((number, cause.into_iter().map(|condition| condition.when(accepted)).collect()));
    }
    Ok(faults)
}

/// Literals among the first `ground_nodes` that hold and make `truth` hold.
fn grounds_for(truth: Lit, formula: &Formula, ground_nodes: usize, values: &Values) -> Vec<Lit> {
    let (mut pending, mut seen, mut grounds) = (vec![truth], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        match formula.node(lit.node()) {
            _ if !seen.insert(lit) => {}
            Node::And(parts) if lit.node() >= ground_nodes && lit.is_positive() => pending.extend(parts),
            Node::And(parts) if lit.node() >= ground_nodes => {
                pending.extend(parts.iter().map(|&part| !part).find(|&way| values.holds(way)));
            }
            _ => grounds.push(lit),
        }
    }
    grounds
}
