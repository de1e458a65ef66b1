//! Whether the bound on `nat` kept a better grammar out of reach.
//!
//! Ranks of two bounds cannot be compared, since a `forall` over `nat` sums over more values at the higher one.
//! So the answer is ranked anew at the higher bound, with its own choices pinned and all others free.

use rustc_hash::{FxHashMap, FxHashSet};

use super::difference::{Contrast, visible_variables};
use super::{Case, if_feasible};
use crate::induce::ladder::doubled;
use crate::induce::memory::Memory;
use crate::induce::ranking::Ranks;
use crate::induce::space::Space;
use crate::logic::{Linear, Lit};
use crate::model::StatementKind;
use crate::solve::{Costs, Optimizer};
use crate::{Answer, Error, Stats, Stop};

/// While each bound is better than the last, so many are tried. A preference for large values may never be sated.
const MAX_DOUBLINGS: usize = 4;

/// A bound at which the answer would be a better one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NextBound {
    /// The bound to state. It is the next, or a later one if the grammar goes on improving.
    pub bound: u32,
    /// The answer there.
    pub answer: Answer,
    /// How it differs, as in "len = 16 instead of 7".
    pub difference: String,
}

pub(super) fn find(case: &Case, memory: &mut Memory, answer: &Answer) -> Result<Option<NextBound>, Error> {
    let has_preferences =
        case.program.statements.iter().any(|it| matches!(it.kind, StatementKind::Prefer(..)));
    let mut best: Option<(u32, Answer)> = None;
    for _ in 0..MAX_DOUBLINGS {
        let (bound, held) = best.as_ref().map_or((case.bound, answer), |(bound, held)| (*bound, held));
        if bound >= case.last || (!has_preferences && held.outliers.is_empty()) {
            break;
        }
        let next = doubled(bound, case.last);
        let Some(Some(better)) = if_feasible(better_at(case, memory, next, held))? else { break };
        best = Some((next, better));
    }
    let contrast = Contrast::new(case.program, answer);
    Ok(best.map(|(bound, better)| NextBound {
        bound,
        difference: contrast.with(&better, &[]),
        answer: better,
    }))
}

/// The answer at `bound`, if it is another grammar than `held` and a better one.
fn better_at(case: &Case, memory: &mut Memory, bound: u32, held: &Answer) -> Result<Option<Answer>, Error> {
    let attempt = case.attempt();
    let fit = memory.search_at(bound, &attempt, &mut Stats::default())?;
    let Some(fit) = fit.ok().filter(|fit| fit.solution.optimal) else { return Ok(None) };
    let best = memory.answer(bound, fit, &case.tally, &attempt)?;
    if best.grammar == held.grammar && best.emits == held.emits {
        return Ok(None);
    }
    let ranks = ranks_of(held, case, &mut memory.stage(bound, case.budget)?.space)?;
    Ok(ranks.is_some_and(|ranks| ranks < best.ranks).then_some(best))
}

/// The best that `answer` can do in `space`, unless it is no solution there.
fn ranks_of(answer: &Answer, case: &Case, space: &mut Space) -> Result<Option<Ranks>, Error> {
    let (pins, ranking) = (pins(answer, case, space), case.attempt().ranking);
    let costs: Vec<Costs> = ranking.levels(&space.costs, &[]).into_iter().map(|level| level.costs).collect();
    match Optimizer::default().solve(space.problem(&pins, &costs, case.budget)?, case.budget, &mut 0)? {
        Some(solution) if !solution.optimal => Err(Stop::TimedOut.into()),
        solution => {
            Ok(solution.map(|it| ranking.ranks(&space.ground, &space.values(&it), answer.outlier_count())))
        }
    }
}

/// The choices that make the induced grammar and the emits of `answer`, in the grounding of `space`.
fn pins(answer: &Answer, case: &Case, Space { ground, .. }: &mut Space) -> Vec<Lit> {
    let kept: FxHashSet<_> =
        answer.included.iter().filter(|it| it.reached).map(|it| (it.site, &it.indices, it.element)).collect();
    let mut pins = Vec::new();
    for instance in &ground.instances {
        let productions = || instance.productions.iter().map(|&number| &ground.productions[number]);
        let is_kept = |site, element| kept.contains(&(site, &instance.indices, element));
        if productions().any(|it| is_kept(it.site, it.element)) {
            pins.extend(
                productions()
                    .filter(|it| it.optional)
                    .map(|it| it.included.when(is_kept(it.site, it.element))),
            );
        }
    }
    let visible = visible_variables(case.program);
    let assignments = answer.assignments.iter().filter(|it| it.reached && visible.contains(&it.variable));
    let values: FxHashMap<_, i64> =
        assignments.map(|it| ((it.variable, &it.indices[..]), it.value)).collect();
    for existential in &ground.existentials {
        if let Some(&value) = values.get(&(existential.variable, &existential.indices[..])) {
            let difference = Linear::sum([(&existential.value, 1), (&Linear::from(value), -1)]);
            pins.extend(difference.map(|difference| ground.formula.is_zero(&difference)));
        }
    }
    pins
}
