//! Rewrites left recursion as repetition, because most readers of ABNF descend recursively and would loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Effort, ExportError, Rules};
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::order::components;

/// The same language with no rule that can begin with itself (Paull's algorithm).
pub(super) fn remove(mut rules: Rules) -> Result<Rules, ExportError> {
    let mut effort = Effort::default();
    expose_empty_texts(&mut rules, &mut effort)?;
    for cycle in cycles(&rules) {
        for (position, &rule) in cycle.iter().enumerate() {
            let mut body = rules.bodies[rule].clone();
            for &earlier in &cycle[..position] {
                let (after, other) = split(&body, Some(earlier), &mut effort)?;
                body = effort.spend(body.size(), rules.bodies[earlier].then(&after).or(&other))?;
            }
            let (after, other) = split(&body, Some(rule), &mut effort)?;
            rules.bodies[rule] = effort.spend(body.size(), other.then(&after.star()))?;
        }
    }
    Ok(rules)
}

/// The groups of rules that can begin with each other.
fn cycles(rules: &Rules) -> Vec<Vec<usize>> {
    let mut groups = components(rules.bodies.len(), |rule, visit| {
        for_each_leading(&rules.bodies[rule], &rules.nullable, visit);
    });
    groups.retain(|group| {
        let mut cyclic = false;
        for_each_leading(&rules.bodies[group[0]], &rules.nullable, &mut |rule| cyclic |= rule == group[0]);
        cyclic || group.len() > 1
    });
    groups
}

/// Visits the rules that `expr` can begin with, and says whether it can be empty.
fn for_each_leading(expr: &Expr, nullable: &[bool], visit: &mut dyn FnMut(usize)) -> bool {
    match expr.shape() {
        Shape::Rule(rule) => {
            visit(*rule);
            nullable[*rule]
        }
        Shape::Sequence(parts) => parts.iter().all(|part| for_each_leading(part, nullable, visit)),
        Shape::Choice(options) => {
            options.iter().filter(|it| for_each_leading(it, nullable, visit)).count() > 0
        }
        Shape::Optional(inner) | Shape::Star(inner) | Shape::Plus(inner) | Shape::Repeat(inner, _) => {
            for_each_leading(inner, nullable, visit) || expr.is_nullable()
        }
        _ => expr.is_nullable(),
    }
}

/// A rule that can be empty hides what comes after it. Each one that a cycle can begin with becomes an
/// optional use of a new rule for its other texts.
fn expose_empty_texts(rules: &mut Rules, effort: &mut Effort) -> Result<(), ExportError> {
    let mut involved = cycles(rules).concat();
    let mut seen: FxHashSet<_> = involved.iter().copied().collect();
    let mut filled = FxHashMap::default();
    let mut next = 0;
    while let Some(&rule) = involved.get(next) {
        let mut visit = |used| involved.extend(seen.insert(used).then_some(used));
        if for_each_leading(&rules.bodies[rule], &rules.nullable, &mut visit) {
            filled.insert(rule, rules.bodies.len() + filled.len());
        }
        next += 1;
    }
    let replace = |rule| filled.get(&rule).map(|&new| Expr::rule(new).optional());
    for rule in involved {
        let mut body = rules.bodies[rule].substitute(&replace);
        if let Some(optional) = replace(rule) {
            rules.bodies.push(split(&body, None, effort)?.1);
            rules.names.push(format!("{} nonempty", rules.names[rule]));
            rules.nullable.push(false);
            body = optional;
        }
        rules.bodies[rule] = body;
    }
    Ok(())
}

/// `(after, other)` such that `expr` without the empty text is `rule after | other`, and `other` cannot begin
/// with `rule`. No rule that `expr` can begin with may be nullable.
fn split(expr: &Expr, rule: Option<usize>, effort: &mut Effort) -> Result<(Expr, Expr), ExportError> {
    let mut halves = Vec::new();
    let mut add = |first: &Expr, rest: Expr| {
        let (after, other) = split(first, rule, effort)?;
        halves.push((after.then(&rest), effort.spend(rest.size(), other.then(&rest))?));
        Ok(())
    };
    match expr.shape() {
        Shape::Rule(leading) if Some(*leading) == rule => return Ok((Expr::empty(), Expr::never())),
        Shape::Empty => {}
        Shape::Optional(inner) => add(inner, Expr::empty())?,
        Shape::Star(inner) | Shape::Plus(inner) => add(inner, inner.star())?,
        Shape::Repeat(inner, count) => add(inner, inner.repeat(count.less_one()))?,
        Shape::Choice(options) => options.iter().try_for_each(|option| add(option, Expr::empty()))?,
        Shape::Sequence(parts) => {
            for (position, part) in parts.iter().enumerate() {
                add(part, Expr::sequence(parts[position + 1..].iter().cloned()))?;
                if !part.is_nullable() {
                    break;
                }
            }
        }
        _ => return Ok((Expr::never(), expr.clone())),
    }
    let (after, other): (Vec<_>, Vec<_>) = halves.into_iter().unzip();
    Ok((Expr::choice(after), Expr::choice(other)))
}
