//! When there is no grammar: whether most examples have none even alone.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::conflict::Inquiry;
use super::{Case, Culprit};
use crate::ground::Ground;
use crate::induce::memory::Memory;
use crate::logic::{Lit, Propagator};
use crate::outcome::kind_of;
use crate::parse::Provenance;
use crate::{Error, Stats};

/// Fewer examples are better shown one by one.
const MIN_COUNT: usize = 3;

/// What is wrong with most of a job's examples.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommonFault {
    /// How many examples it concerns, with their repeats: more than half. Each alone has no grammar.
    pub count: usize,
    /// The number of all examples.
    pub total: usize,
    /// Whether they all fail on the same kind of character as the culprit: a digit, a letter, or one same other.
    pub alike: bool,
    /// The first of them, or if they are not alike, the first of the commonest kind.
    pub culprit: Culprit,
}

pub(super) fn find(case: &Case, memory: &mut Memory) -> Result<Option<CommonFault>, Error> {
    let (demands, ground, requirements) = demands(case, memory)?;
    let mut known = Propagator::new(&ground.formula);
    if !known.assume(requirements.iter().copied()) {
        return Ok(None);
    }
    let mark = known.mark();
    let mut possible: FxHashMap<Lit, bool> = FxHashMap::default();
    // By side and kind of character: the first example, and the count.
    let mut faults: IndexMap<(bool, Option<char>), (usize, usize)> = IndexMap::new();
    for (number, (demand, distinct)) in demands.iter().zip(&case.tally.distinct).enumerate() {
        case.budget.check()?;
        let is_possible = *possible.entry(demand.condition).or_insert_with(|| {
            let consistent = known.assume([demand.condition]);
            known.undo(mark);
            consistent
        });
        if !is_possible {
            let found = distinct.example.text[demand.reached..].chars().next().map(kind_of);
            faults.entry((distinct.example.positive, found)).or_insert((number, 0)).1 += distinct.count;
        }
    }

    let total = case.tally.task.total();
    let is_most = |count: usize| 2 * count > total && count >= MIN_COUNT && count > case.tolerated;
    let all = faults.values().map(|&(_, count)| count).sum();
    let commonest = faults.into_values().rev().max_by_key(|&(_, count)| count);
    let Some((first, alike)) = commonest.filter(|_| is_most(all)) else { return Ok(None) };
    let culprit = Inquiry::new(case, memory).blame(case.tally.distinct[first].example, &[])?;
    Ok(Some(CommonFault {
        count: if is_most(alike) { alike } else { all },
        total,
        alike: is_most(alike),
        culprit,
    }))
}

/// What each example demands at every bound, in a grounding with these requirements.
fn demands<'m>(
    case: &Case,
    memory: &'m mut Memory,
) -> Result<(Vec<Provenance>, &'m Ground, &'m [Lit]), Error> {
    let (examples, stats) = (case.tally.distinct.iter().map(|it| it.example), &mut Stats::default());
    if memory.uses_nat {
        let proof = memory.proof(case.bound, case.budget)?;
        let demands = examples.map(|it| proof.demand(it, case.budget, stats)).collect::<Result<_, _>>()?;
        return Ok((demands, &proof.ground, &proof.requirements));
    }
    let (space, experience) =
        memory.stage(case.bound, case.budget)?.experienced(case.program, case.budget)?;
    let demand = |example| experience.evidence.demand(example, &mut space.ground.formula, case.budget, stats);
    Ok((examples.map(demand).collect::<Result<_, _>>()?, &space.ground, &space.requirements))
}
