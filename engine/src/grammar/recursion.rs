//! Turns recursion at the ends of a rule into repetition.

use super::expr::{Expr, Shape};

/// An expression as `plain | R after | before R | R between R`, and perhaps `| R`, for a rule R that the
/// four parts do not use.
pub(super) struct Uses {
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
    pub(super) fn find(expr: &Expr, rule: usize) -> Option<Uses> {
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
            Shape::Repeat(item, count) if count.most == Some(2) => {
                let first = if count.fewest == 0 { item.optional() } else { item.clone() };
                Uses::find(&first, rule)?.then(&Uses::find(&item.repeat(count.less_one()), rule)?)
            }
            _ => None,
        }
    }

    /// Whether the rule stands at both ends of one production, as in `Sum -> Sum "+" Sum`.
    pub(super) fn joins_itself(&self) -> bool {
        !self.between.is_never()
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
    pub(super) fn solution(self) -> Expr {
        let item = Expr::sequence([self.before.star(), self.plain, self.after.star()]);
        item.then(&self.between.then(&item).star())
    }
}
