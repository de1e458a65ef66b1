//! A grammar on its way to being simple, and what can be told about its rules.

use rustc_hash::FxHashMap;

use super::fold::fold;
use crate::grammar::export::Rules;
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::order::{components, with_users};
use crate::grammar::{Grammar, Rule};

/// Each rule keeps its position. One that is inlined is merely no longer reached.
pub(super) struct Draft<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) bodies: Vec<Expr>,
    pub(super) nullable: Vec<bool>,
    /// Per rule: a number that all instances of its name share. They make a *family*. A helper that no
    /// author named is a family of its own.
    pub(super) family: Vec<usize>,
}

/// How the rules that the start reaches are used.
pub(super) struct Census {
    /// The start first, and then as a reader meets them.
    pub(super) reached: Vec<usize>,
    /// Per rule: the rule of each reference to it.
    pub(super) users: Vec<Vec<usize>>,
    /// Per family: its reached instances.
    pub(super) members: Vec<Vec<usize>>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Draft<'a> {
        let Rules { bodies, nullable, .. } = Rules::new(grammar);
        let mut numbers = FxHashMap::default();
        let family = |(position, rule): (usize, &'a Rule)| match rule.synthetic {
            true => position,
            false => *numbers.entry(&rule.name).or_insert(position),
        };
        let family = grammar.rules.iter().enumerate().map(family).collect();
        let has_text = has_text(&bodies);
        let bodies =
            bodies.iter().map(|body| fold(body, &|rule| (!has_text[rule]).then(Expr::empty))).collect();
        Draft { grammar, bodies, nullable, family }
    }

    pub(super) fn census(&self) -> Census {
        let mut reached = vec![self.grammar.start];
        let mut users = vec![Vec::new(); self.bodies.len()];
        let mut members = users.clone();
        let mut next = 0;
        while let Some(&user) = reached.get(next) {
            members[self.family[user]].push(user);
            self.bodies[user].for_each_rule(&mut |rule| {
                reached.extend((users[rule].is_empty() && rule != self.grammar.start).then_some(rule));
                users[rule].push(user);
            });
            next += 1;
        }
        Census { reached, users, members }
    }

    pub(super) fn is_indexed(&self, rule: usize) -> bool {
        !self.grammar.rules[rule].indices.is_empty()
    }

    /// The reached rules, each after those it uses, and whether each lies on a cycle with others. The rules of a
    /// cycle go by `rank`.
    pub(super) fn bottom_up(&self, census: &Census, rank: impl Fn(usize) -> usize) -> Vec<(usize, bool)> {
        let mut groups = self.groups(census, |_| true);
        groups.iter_mut().for_each(|group| group.sort_by_key(|&rule| rank(rule)));
        let marked = groups.iter().flat_map(|group| group.iter().map(|&rule| (rule, group.len() > 1)));
        marked.filter(|&(rule, _)| census.has(rule)).collect()
    }

    /// Ranks each chosen rule below its users. Those that lead back to themselves are no longer chosen.
    pub(super) fn order_for_inlining(&self, census: &Census, is_chosen: &mut [bool]) -> Vec<usize> {
        let mut rank = vec![0; self.bodies.len()];
        for (number, group) in self.groups(census, |rule| is_chosen[rule]).into_iter().enumerate() {
            for &rule in &group {
                is_chosen[rule] = is_chosen[rule] && group.len() == 1 && !self.bodies[rule].uses(rule);
                rank[rule] = number;
            }
        }
        rank
    }

    fn groups(&self, census: &Census, follows: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        components(self.bodies.len(), |rule, visit| {
            if census.has(rule) {
                self.bodies[rule].for_each_rule(&mut |used| {
                    if follows(used) {
                        visit(used)
                    }
                });
            }
        })
    }

    /// Puts the body of each `chosen` rule in place of its uses. The start stays.
    pub(super) fn inline(&mut self, census: &Census, chosen: impl Fn(&Draft, usize) -> bool) {
        let mut is_chosen = vec![false; self.bodies.len()];
        census.reached[1..].iter().for_each(|&rule| is_chosen[rule] = chosen(self, rule));
        if !is_chosen.contains(&true) {
            return;
        }
        let rank = self.order_for_inlining(census, &mut is_chosen);
        let mut order = census.reached.clone();
        order.sort_by_key(|&rule| rank[rule]);
        for rule in order {
            self.bodies[rule] = self.with_inlined(rule, &|used| is_chosen[used]);
        }
    }

    /// The body of `rule` with the bodies of the `chosen` rules in place of their names.
    pub(super) fn with_inlined(&self, rule: usize, chosen: &dyn Fn(usize) -> bool) -> Expr {
        let mut is_touched = false;
        self.bodies[rule].for_each_rule(&mut |used| is_touched |= chosen(used));
        let replace = |used: usize| chosen(used).then(|| self.bodies[used].clone());
        if is_touched { fold(&self.bodies[rule], &replace) } else { self.bodies[rule].clone() }
    }

    /// Per family: whether it is a *field*, a part of the text with a place of its own. Such a rule is never
    /// empty, and stands in a sequence beside another that never is, as all do in `Day "/" Month "/" Year`.
    pub(super) fn fields(&self, census: &Census) -> Vec<bool> {
        let mut is_field = vec![false; self.bodies.len()];
        for &rule in &census.reached {
            self.find_fields(&self.bodies[rule], &mut is_field);
        }
        is_field
    }

    fn find_fields(&self, expr: &Expr, is_field: &mut [bool]) {
        if let Shape::Sequence(parts) = expr.shape() {
            let mut placed = Vec::new();
            for (place, part) in parts.iter().enumerate() {
                self.for_each_solid(part, false, &mut |rule, is_case| placed.push((place, rule, is_case)));
            }
            let spans_places = placed.first().map(|it| it.0) != placed.last().map(|it| it.0);
            if spans_places && placed.windows(2).any(|pair| pair[0].1 != pair[1].1) {
                let fields = placed.into_iter().filter(|&(_, _, is_case)| !is_case);
                fields.for_each(|(_, rule, _)| is_field[self.family[rule]] = true);
            }
        }
        expr.shape().parts().iter().filter(|it| it.has_rules()).for_each(|it| self.find_fields(it, is_field));
    }

    /// Visits the rules in `expr` that are never empty and in no loop. One that is a whole alternative is
    /// only a case of what stands there.
    fn for_each_solid(&self, expr: &Expr, is_case: bool, visit: &mut dyn FnMut(usize, bool)) {
        match expr.shape() {
            Shape::Rule(rule) if !self.nullable[*rule] => visit(*rule, is_case),
            Shape::Star(_) | Shape::Plus(_) => {}
            shape => {
                let is_case = matches!(shape, Shape::Choice(_));
                shape.parts().iter().for_each(|part| self.for_each_solid(part, is_case, visit));
            }
        }
    }
}

/// Per rule: whether it reaches a character. One that does not derives only the empty text.
fn has_text(bodies: &[Expr]) -> Vec<bool> {
    fn has_characters(expr: &Expr) -> bool {
        matches!(expr.shape(), Shape::Text(_) | Shape::AnyCase(_) | Shape::Class(_))
            || expr.shape().parts().iter().any(has_characters)
    }
    let mut users = vec![Vec::new(); bodies.len()];
    bodies.iter().enumerate().for_each(|(user, body)| body.for_each_rule(&mut |rule| users[rule].push(user)));
    with_users(&users, (0..bodies.len()).filter(|&rule| has_characters(&bodies[rule])).collect())
}

impl Census {
    pub(super) fn has(&self, rule: usize) -> bool {
        !self.users[rule].is_empty() || rule == self.reached[0]
    }

    pub(super) fn is_used_once(&self, rule: usize) -> bool {
        self.users[rule].len() == 1 && rule != self.reached[0]
    }
}
