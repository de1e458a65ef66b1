//! The paper's two baselines after ProSynth: guess the best grammar, try it on the examples, and learn a
//! clause from each one that it gets wrong.

use rustc_hash::FxHashSet;

use super::paper::parse_all;
use super::{Search, Searched, recognizer};
use crate::ground::Ground;
use crate::induce::stage::Space;
use crate::induce::{Job, Refutation, timed};
use crate::logic::{Formula, Lit, Node, Values};
use crate::solve::{minimal_subset, solve_whole};
use crate::{Budget, Error, Example};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Prosynth {
    /// Learns by running a plain recogniser.
    Recognizing,
    /// Learns from each example's provenance, which is computed once.
    WithProvenance,
}

impl Search for Prosynth {
    fn run(&mut self, space: &mut Space, job: &mut Job) -> Result<Searched, Error> {
        let demands = if *self == Prosynth::WithProvenance { parse_all(space, job)? } else { Vec::new() };
        let Job { examples, budget, stats } = job;
        let mut learnt = Vec::new();
        loop {
            let solve = || solve_whole(&space.problem(&learnt, budget)?, budget, &mut stats.solver_calls);
            let Some(guess) = timed(&mut stats.solve, solve)? else {
                return Ok(Err(Refutation::default()));
            };
            let mut values = space.values(&guess);
            let ground = &space.ground;
            let faults = timed(&mut stats.parse, || match self {
                Prosynth::Recognizing => faults_by_recognizing(ground, &values, examples, budget),
                Prosynth::WithProvenance => {
                    values.extend(&ground.formula, ground.formula.len());
                    let unmet = demands.iter().filter(|&&demand| !values.holds(demand));
                    Ok(unmet
                        .map(|&demand| grounds_for(!demand, &ground.formula, ground.node_count, &values))
                        .collect())
                }
            })?;
            if faults.is_empty() {
                return Ok(Ok(guess));
            }
            learnt.extend(faults.into_iter().map(|fault: Vec<Lit>| !space.ground.formula.and(fault)));
        }
    }
}

/// For each example that the guess gets wrong, facts about the guess that are enough to get it wrong.
fn faults_by_recognizing(
    ground: &Ground,
    values: &Values,
    examples: &[Example],
    budget: &Budget,
) -> Result<Vec<Vec<Lit>>, Error> {
    let variants = ground.start.iter().chain(ground.productions.iter().flat_map(|it| &it.variants));
    let mut conditions: Vec<Lit> = variants.map(|it| it.condition).filter(|it| !it.is_constant()).collect();
    conditions.sort_unstable();
    conditions.dedup();
    let mut guess = recognizer(ground, |condition| values.holds(condition), budget);
    let mut faults = Vec::new();
    for example in examples {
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
        faults.push(cause.into_iter().map(|condition| condition.when(accepted)).collect());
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
