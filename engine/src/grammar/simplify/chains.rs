//! Dissolves the rules that only count: `Fields{n} -> Fields{n-1} "," Field`, and `Digits -> D | D Digits`.

use super::draft::{Census, Draft};
use super::fold::fold;
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::recursion::Uses;

/// A link that grows beyond this stays a rule, or copying it along its chain would take quadratic time.
const MAX_LINK_SIZE: usize = 200;

/// The same for a link that would be copied to several places.
const MAX_SHARED_LINK_SIZE: usize = 24;

/// Parentheses nested deeper are harder to read than one more rule.
const MAX_LINK_DEPTH: usize = 10;

/// Each list has an entry per rule.
struct Links {
    /// Whether it is a helper without an author, or an instance that its own family builds on.
    is_link: Vec<bool>,
    /// Whether it uses a link of its own family.
    is_end: Vec<bool>,
    /// A link's is lower than its users'.
    rank: Vec<usize>,
}

impl Draft<'_> {
    pub(super) fn fold_chains(&mut self) {
        let census = self.census();
        let Links { is_link, is_end, rank } = self.links(&census);
        let order = self.bottom_up(&census, |rule| rank[rule]);
        self.splice(&order, &|rule| is_link[rule] && census.is_used_once(rule));

        let census = self.census();
        let mut is_inlined = vec![false; self.bodies.len()];
        for (rule, on_cycle) in order.into_iter().filter(|&(rule, _)| census.has(rule)) {
            let mut body = self.with_inlined(rule, &|used| is_inlined[used]);
            if !on_cycle && body.uses(rule) {
                let uses = Uses::find(&body, rule).filter(|uses| !uses.joins_itself());
                body = uses.map_or(body, |uses| fold(&uses.solution(), &|_| None));
            }
            let most = if census.is_used_once(rule) { MAX_LINK_SIZE } else { MAX_SHARED_LINK_SIZE };
            let is_count = is_end[rule] && !on_cycle && matches!(body.shape(), Shape::Repeat(..));
            let own = &self.bodies[rule];
            let is_small = body.size() <= most && body.depth() <= MAX_LINK_DEPTH
                || census.is_used_once(rule) && body.size() <= own.size() && body.depth() <= own.depth();
            is_inlined[rule] = (is_link[rule] || is_count) && is_small && !body.uses(rule);
            self.bodies[rule] = body;
        }
    }

    fn links(&self, census: &Census) -> Links {
        let is_next = |user: usize, rule: usize| {
            self.family[user] == self.family[rule] && self.bodies[user].as_rule().is_none()
        };
        let (mut is_link, mut is_end) = (vec![false; self.bodies.len()], vec![false; self.bodies.len()]);
        for &rule in census.reached[1..].iter().filter(|&&rule| self.is_indexed(rule)) {
            for &user in census.users[rule].iter().filter(|&&user| is_next(user, rule)) {
                (is_link[rule], is_end[user]) = (true, true);
            }
            is_link[rule] |= self.grammar.rules[rule].synthetic;
        }
        let rank = self.order_for_inlining(census, &mut is_link);
        Links { is_link, is_end, rank }
    }

    /// Lays each chain of sequences out in one row. Going from the top, no part is copied twice.
    fn splice(&mut self, bottom_up: &[(usize, bool)], is_link: &dyn Fn(usize) -> bool) {
        let mut is_spliced = vec![false; self.bodies.len()];
        for &(rule, _) in bottom_up.iter().rev() {
            if is_spliced[rule] {
                continue;
            }
            let mut has_links = false;
            let mut options = Vec::new();
            for option in self.bodies[rule].options() {
                let (mut row, mut pending) = (Vec::new(), vec![option]);
                while let Some(part) = pending.pop() {
                    match part.shape() {
                        Shape::Sequence(parts) => pending.extend(parts.iter().rev()),
                        &Shape::Rule(link)
                            if is_link(link) && self.bodies[link].depth() <= MAX_LINK_DEPTH =>
                        {
                            // A choice may hold the next link, which is then the top of a chain of its own.
                            let body = &self.bodies[link];
                            is_spliced[link] = body.in_a_row().iter().all(|it| !hides_link(it, is_link));
                            has_links |= is_spliced[link];
                            if is_spliced[link] { pending.push(body) } else { row.push(part.clone()) }
                        }
                        _ => row.push(part.clone()),
                    }
                }
                options.push(Expr::sequence(row));
            }
            if has_links {
                self.bodies[rule] = fold(&Expr::choice(options), &|_| None);
            }
        }
    }
}

fn hides_link(part: &Expr, is_link: &dyn Fn(usize) -> bool) -> bool {
    let mut found = false;
    part.for_each_rule(&mut |rule| found |= is_link(rule));
    found && part.as_rule().is_none()
}
