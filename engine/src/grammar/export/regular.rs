//! Solves a grammar's rules as equations, leaving one expression without rules.

use super::expr::{Expr, Shape};
use super::{Effort, ExportError, Rules, components};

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

/// An expression as `plain | R after | before R | R between R`, and perhaps `| R`, for a rule R that the
/// four parts do not use.
struct Uses {
    plain: Expr,
    after: Expr,
    before: Expr,
    between: Expr,
    alone: bool,
}

impl Uses {
    fn none(plain: Expr) -> Uses {
        Uses { plain, after: Expr::never(), before: Expr::never(), between: Expr::never(), alone: false }
    }

    /// `None` if `expr` can have something on both sides of `rule`.
    fn find(expr: &Expr, rule: usize) -> Option<Uses> {
        if !expr.uses(rule) {
            return Some(Uses::none(expr.clone()));
        }
        match expr.shape() {
            Shape::Rule(_) => Some(Uses { alone: true, ..Uses::none(Expr::never()) }),
            Shape::Optional(inner) => {
                Uses::find(inner, rule).map(|uses| Uses { plain: uses.plain.optional(), ..uses })
            }
            Shape::Choice(options) => {
                let options: Vec<_> = options.iter().map(|it| Uses::find(it, rule)).collect::<Option<_>>()?;
                let either = |part: fn(&Uses) -> &Expr| Expr::choice(options.iter().map(part).cloned());
                Some(Uses {
                    plain: either(|it| &it.plain),
                    after: either(|it| &it.after),
                    before: either(|it| &it.before),
                    between: either(|it| &it.between),
                    alone: options.iter().any(|it| it.alone),
                })
            }
            Shape::Sequence(parts) => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let half = |parts: &[Expr]| Uses::find(&Expr::sequence(parts.iter().cloned()), rule);
                half(left)?.then(&half(right)?)
            }
            _ => None,
        }
    }

    fn then(&self, next: &Uses) -> Option<Uses> {
        let ends_with_rule = !self.before.is_never() || !self.between.is_never();
        let starts_with_rule = !next.after.is_never() || !next.between.is_never();
        if ends_with_rule || starts_with_rule {
            return None;
        }
        let or_nothing = |alone: bool, part: &Expr| if alone { part.optional() } else { part.clone() };
        let (after, before) = (or_nothing(self.alone, &self.after), or_nothing(next.alone, &next.before));
        Some(Uses {
            plain: self.plain.then(&next.plain),
            after: after.then(&next.plain),
            before: self.plain.then(&before),
            between: after.then(&before),
            alone: false,
        })
    }

    /// The least language R that equals the expression: Arden's rule, on both sides at once.
    fn solution(self) -> Expr {
        let item = Expr::sequence([self.before.star(), self.plain, self.after.star()]);
        item.then(&self.between.then(&item).star())
    }
}
