//! Solves a grammar's rules as equations, leaving one expression without rules.

use super::{Effort, ExportError, Rules};
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::order::components;
use crate::grammar::recursion::Uses;

/// The language of the start rule, if no rule has text on both sides of a use of itself.
pub(super) fn solve(rules: Rules) -> Result<Expr, ExportError> {
    let mut is_used = vec![false; rules.bodies.len()];
    rules.in_use().into_iter().for_each(|rule| is_used[rule] = true);
    let Rules { names, mut bodies, start, .. } = rules;
    let mut effort = Effort::default();
    let mut solved = vec![None; bodies.len()];
    for component in components(bodies.len(), |rule, visit| bodies[rule].for_each_rule(visit)) {
        if !is_used[component[0]] {
            continue;
        }
        // Gaussian elimination: each rule drops itself, then leaves the rules before it.
        for (position, &rule) in component.iter().enumerate().rev() {
            let uses =
                Uses::find(&bodies[rule], rule).ok_or_else(|| ExportError::Nests(names[rule].clone()))?;
            let body = effort.spend(bodies[rule].size(), uses.solution())?;
            for &earlier in &component[..position] {
                let old = &bodies[earlier];
                let replace = |used| (used == rule).then(|| body.clone());
                let new = if old.uses(rule) { old.substitute(&replace) } else { old.clone() };
                bodies[earlier] = effort.spend(new.size(), new)?;
            }
            bodies[rule] = body;
        }
        for &rule in &component {
            let body = bodies[rule].substitute(&|used| solved[used].clone());
            let copied = if let Shape::Sequence(parts) | Shape::Choice(parts) = body.shape() {
                parts.len()
            } else {
                1
            };
            solved[rule] = Some(effort.spend(copied, body)?);
        }
    }
    solved.swap_remove(start).ok_or(ExportError::AcceptsNothing)
}
