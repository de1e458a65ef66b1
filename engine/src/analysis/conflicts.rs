//! Finds minimal sets of constraints that cannot hold together.

use std::collections::BTreeMap;

use super::reasons;
use crate::ground::{Cause, Ground};
use crate::logic::{Formula, Lit};
use crate::model::{Program, Site};
use crate::solve::{Solver, minimal_subset, with_solvers};
use crate::{Budget, Error, Finding};

/// More conflicts than this would bury the first ones.
const MAX_CONFLICTS: usize = 50;

pub(super) fn find(program: &Program, mut ground: Ground, budget: &Budget) -> Result<Vec<Finding>, Error> {
    let demands: Vec<(Site, Lit)> =
        (0..ground.constraints.len()).map(|it| (ground.constraints[it].site, ground.demand(it))).collect();
    let facts = grouped(&mut ground.formula, &ground.facts);
    let constraints = grouped(&mut ground.formula, &demands);
    with_solvers(budget, &mut 0, |session| {
        let mut solver = Solver::new(session, ground.formula.clone());
        let (definitions, mut facts): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|it| it.0 == Cause::Definition);
        solver.assert(definitions.into_iter().map(|(_, lit)| lit))?;
        let mut findings = Vec::new();
        for causes in take_conflicts(&mut solver, &mut facts)? {
            findings.extend(reasons::of_facts(program, &causes));
        }
        solver.assert(facts.into_iter().map(|(_, lit)| lit))?;
        for sites in take_conflicts(&mut solver, &mut { constraints })? {
            let mut failing_alone = None;
            if let [only] = sites[..] {
                for (number, &(_, demand)) in demands.iter().enumerate().filter(|(_, it)| it.0 == only) {
                    if !solver.can_hold(&[demand])? {
                        failing_alone = Some(&ground.constraints[number]);
                        break;
                    }
                }
            }
            findings.extend(reasons::of_constraints(program, &ground, &sites, failing_alone));
        }
        Ok(findings)
    })
}

/// One literal per key, for all of that key's literals together.
fn grouped<K: Ord + Copy>(formula: &mut Formula, lits: &[(K, Lit)]) -> Vec<(K, Lit)> {
    let mut groups: BTreeMap<K, Vec<Lit>> = BTreeMap::new();
    lits.iter().for_each(|&(key, lit)| groups.entry(key).or_default().push(lit));
    groups.into_iter().map(|(key, lits)| (key, formula.and(lits))).collect()
}

/// Removes minimal conflicts from `groups` until the rest can hold, and returns them.
fn take_conflicts<K: Ord + Copy>(
    solver: &mut Solver,
    groups: &mut Vec<(K, Lit)>,
) -> Result<Vec<Vec<K>>, Error> {
    let mut conflict_in = |some: &[(K, Lit)]| {
        Ok::<bool, Error>(!solver.can_hold(&some.iter().map(|it| it.1).collect::<Vec<_>>())?)
    };
    let mut conflicts = Vec::new();
    while !groups.is_empty() && conflict_in(groups)? {
        let conflict = minimal_subset(groups, &mut conflict_in)?;
        if conflict.is_empty() || conflicts.len() == MAX_CONFLICTS {
            groups.clear();
        } else {
            groups.retain(|group| !conflict.contains(group));
            conflicts.push(conflict.into_iter().map(|(key, _)| key).collect());
        }
    }
    Ok(conflicts)
}
