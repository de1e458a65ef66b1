//! Dissolves the rules that only count: `Fields{n} -> Fields{n-1} "," Field`, and `Digits -> D | D Digits`.

use super::draft::{Census, Draft};
use super::fold::fold;
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::order::components;
use crate::grammar::recursion::Uses;

/// A link that does not fold into something this small stays a rule, or copying it would take quadratic time.
const MAX_LINK_SIZE: usize = 200;

/// The same for a link that would be copied to several places.
const MAX_SHARED_LINK_SIZE: usize = 24;

/// Parentheses nested deeper are harder to read than one more rule.
const MAX_LINK_DEPTH: usize = 10;

impl Draft<'_> {
    /// Also drops the rules that derive only the empty text.
    pub(super) fn fold_chains(&mut self) {
        let census = self.census();
        let order = self.bottom_up(&census);
        let chain = self.chain_of_each_family(&census);
        let is_sibling = |user: usize, rule: usize| chain[self.family[user]] == chain[self.family[rule]];
        let (mut is_link, mut is_end) = (vec![false; self.bodies.len()], vec![false; self.bodies.len()]);
        for &(rule, on_cycle) in order.iter().filter(|&&(rule, _)| !self.bodies[rule].uses(rule)) {
            if !on_cycle && self.is_indexed(rule) {
                for &user in census.users[rule].iter().filter(|&&user| is_sibling(user, rule)) {
                    (is_link[rule], is_end[user]) = (true, true);
                }
            }
            is_link[rule] |= !on_cycle && is_helper(self, rule);
        }
        self.splice(&order, &|rule| is_link[rule] && census.is_used_once(rule));

        let census = self.census();
        let mut is_inlined = vec![false; self.bodies.len()];
        for (rule, on_cycle) in self.bottom_up(&census) {
            let mut body = self.with_inlined(rule, &|used| is_inlined[used]);
            if !on_cycle && body.uses(rule) {
                let uses = Uses::find(&body, rule).filter(|uses| !uses.joins_itself());
                body = uses.map_or(body, |uses| fold(&uses.solution(), &|_| None));
            }
            let most = if census.is_used_once(rule) { MAX_LINK_SIZE } else { MAX_SHARED_LINK_SIZE };
            let is_count = is_end[rule] && matches!(body.shape(), Shape::Repeat(..));
            let is_small = body.size() <= most && body.depth() <= MAX_LINK_DEPTH;
            is_inlined[rule] = *body.shape() == Shape::Empty
                || (is_link[rule] || is_count) && is_small && !on_cycle && !body.uses(rule);
            self.bodies[rule] = body;
        }
    }

    /// Per family: a number that the families which use each other share.
    fn chain_of_each_family(&self, census: &Census) -> Vec<usize> {
        let groups = components(self.bodies.len(), |family, visit| {
            for &rule in &census.members[family] {
                self.bodies[rule].for_each_rule(&mut |used| visit(self.family[used]));
            }
        });
        let mut chain = vec![0; self.bodies.len()];
        for (number, group) in groups.into_iter().enumerate() {
            group.into_iter().for_each(|family| chain[family] = number);
        }
        chain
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

fn is_helper(draft: &Draft, rule: usize) -> bool {
    draft.grammar.rules[rule].name.is_empty()
}
