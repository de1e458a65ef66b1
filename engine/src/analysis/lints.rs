//! Warnings about what can never happen, or always does.

use std::collections::BTreeMap;

use crate::ground::{Cause, Ground};
use crate::logic::{Lit, Propagator};
use crate::model::{Program, Site, StatementKind};
use crate::parse::productive;
use crate::solve::{Check, Solver, with_solvers};
use crate::{Budget, Code, Error, Finding};

/// Questions still open after this many calls to Z3 give no warning.
const MAX_SOLVER_CALLS: usize = 300;

/// A warning, and the ways in which it would be wrong.
type Suspicions = BTreeMap<(Site, Code), Vec<Lit>>;

pub(super) fn find(program: &Program, mut ground: Ground, budget: &Budget) -> Result<Vec<Finding>, Error> {
    let mut warnings = unproductive_rules(program, &ground, budget)?;
    warnings.extend(ground.dangling.iter().map(|&site| (site, Code::IndexOutOfRange)));
    let (idle_constraints, others) = suspicions(program, &mut ground);
    let requirements = ground.requirements();
    let background =
        ground.facts.iter().filter(|(cause, _)| !matches!(cause, Cause::Start(_))).map(|it| it.1);
    with_solvers(budget, &mut 0, |session| {
        let mut solver = Solver::new(session, ground.formula.clone());
        solver.assert(background)?;
        warnings.extend(confirmed(&mut solver, idle_constraints)?);
        solver.assert(requirements)?;
        if solver.can_hold(&[])? {
            warnings.extend(confirmed(&mut solver, others)?);
        }
        Ok(())
    })?;
    let productions = program.rules.iter().flat_map(|rule| &rule.productions);
    for (production, guard) in productions.filter_map(|it| Some((it.site, it.guard.as_ref()?.site))) {
        if let Some(warning) = warnings.iter_mut().find(|it| **it == (production, Code::DeadGuard)) {
            warning.0 = guard;
            warnings.retain(|it| *it != (production, Code::NeverIncluded));
        }
    }
    warnings.sort_unstable();
    Ok(warnings.into_iter().map(|(site, code)| Finding::new(code, site, message(code).to_owned())).collect())
}

fn message(code: Code) -> &'static str {
    match code {
        Code::UnproductiveRule => {
            "this rule derives no finite text: every production needs a rule that never ends"
        }
        Code::IndexOutOfRange => "nothing has this index, whatever the bound",
        Code::NeverIncluded => "no solution can include this production",
        Code::AlwaysIncluded => "every solution must include this production, so it could be marked `|`",
        Code::DeadGuard => "this guard never holds",
        Code::AlwaysTrue => "this constraint is always true",
        _ => "this preference can never apply",
    }
}

fn unproductive_rules(
    program: &Program,
    ground: &Ground,
    budget: &Budget,
) -> Result<Vec<(Site, Code)>, Error> {
    let productions_of = |instance| ground.variants(instance).map(|variant| &variant.terms[..]).collect();
    let mut derives = vec![None; program.nonterminals.len()];
    for (instance, productive) in
        ground.instances.iter().zip(productive(ground.instances.len(), productions_of, budget)?)
    {
        *derives[instance.nonterminal.index()].get_or_insert(false) |= productive;
    }
    // `A -> .` says that it is meant so.
    let rules = program.rules.iter().filter(|rule| !rule.productions.is_empty());
    // A copy that nothing can use includes no production, which says nothing of its rules.
    let rules = rules.filter(|rule| program.nonterminals[rule.nonterminal.index()].copy.is_none());
    let barren = rules.filter(|rule| derives[rule.nonterminal.index()].take() == Some(false));
    Ok(barren.map(|rule| (rule.site, Code::UnproductiveRule)).collect())
}

/// What to ask before the constraints are assumed, and what after.
fn suspicions(program: &Program, ground: &mut Ground) -> (Suspicions, Suspicions) {
    let (mut idle_constraints, mut others) = (Suspicions::new(), Suspicions::new());
    // A statement whose `forall` skips every value has no ground instance.
    for statement in &program.statements {
        match statement.kind {
            StatementKind::Constraint(_) => {
                idle_constraints.insert((statement.site, Code::AlwaysTrue), Vec::new())
            }
            StatementKind::Prefer(..) => others.insert((statement.site, Code::DeadPreference), Vec::new()),
            StatementKind::Emit(..) => None,
        };
    }
    let formula = &mut ground.formula;
    for constraint in &ground.constraints {
        let fails = formula.and([constraint.applies.possibly, !constraint.body]);
        idle_constraints.entry((constraint.site, Code::AlwaysTrue)).or_default().push(fails);
    }
    let mut refute = |site, code, way| others.entry((site, code)).or_default().push(way);
    for preference in &ground.preferences {
        let is_zero = formula.is_zero(&preference.body);
        refute(preference.site, Code::DeadPreference, formula.and([preference.applies.possibly, !is_zero]));
    }
    let is_written =
        |instance: usize| !program.nonterminals[ground.instances[instance].nonterminal.index()].synthetic;
    for production in ground.productions.iter().filter(|it| is_written(it.instance)) {
        refute(production.site, Code::DeadGuard, formula.and([production.exists, production.guard]));
        if production.optional {
            refute(production.site, Code::NeverIncluded, production.included);
            refute(
                production.site,
                Code::AlwaysIncluded,
                formula.and([production.exists, !production.included]),
            );
        }
    }
    (idle_constraints, others)
}

/// The suspicions that no solution refutes.
///
/// One solution can refute many, so each call asks for as many at once as propagation lets through.
fn confirmed(solver: &mut Solver, suspicions: Suspicions) -> Result<Vec<(Site, Code)>, Error> {
    let mut open: Vec<_> =
        suspicions.into_iter().map(|(warning, ways)| (warning, solver.formula.or(ways))).collect();
    let mut known = Propagator::new(&solver.formula);
    let mut confirmed = Vec::new();
    if !known.assume(solver.asserted.iter().copied()) {
        return Ok(confirmed);
    }
    open.retain(|&(_, refutation)| known.value(refutation) != Some(true));
    let root = known.mark();
    let mut ask_alone = Vec::new();
    for _ in 0..MAX_SOLVER_CALLS {
        let mut batch: Vec<Lit> = ask_alone.pop().into_iter().collect();
        if batch.is_empty() {
            for &(_, refutation) in &open {
                let mark = known.mark();
                if known.assume([refutation]) {
                    batch.push(refutation);
                } else {
                    known.undo(mark);
                }
            }
            known.undo(root);
        }
        let Some(&(_, first)) = open.first() else { break };
        let impossible =
            match solver.check(if batch.is_empty() { std::slice::from_ref(&first) } else { &batch })? {
                Check::Holds(values) => {
                    open.retain(|&(_, refutation)| !values.holds(refutation));
                    Vec::new()
                }
                Check::Fails(core) if core.iter().all(|&lit| lit == core[0]) => core,
                Check::Fails(core) => {
                    ask_alone = core;
                    Vec::new()
                }
            };
        confirmed.extend(open.extract_if(.., |it| impossible.contains(&it.1)).map(|(warning, _)| warning));
        ask_alone.retain(|&lit| open.iter().any(|it| it.1 == lit));
    }
    Ok(confirmed)
}
