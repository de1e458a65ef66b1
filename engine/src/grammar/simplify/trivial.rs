//! Inlines the rules that say nothing of their own: fixed texts, small alphabets and second names.

use rustc_hash::FxHashMap;

use super::draft::{Census, Draft};
use super::fold::fold;
use super::thin::Limits;
use crate::grammar::expr::{Expr, Shape};

/// A longer text, in bytes, is worth a name.
const MAX_TRIVIAL_TEXT: usize = 24;

/// So is a class that lists more spans.
const MAX_TRIVIAL_SPANS: usize = 3;

/// An expression of more parts is not written twice in one family.
const MAX_REPEATED_SIZE: usize = 2;

impl Draft<'_> {
    /// A family goes as a whole: February's `Month{0} -> "02"` stays with the other months.
    pub(super) fn inline_literals(&mut self) {
        let census = self.census();
        let is_field = self.fields(&census);
        let mut literals: Vec<Option<Expr>> = vec![None; self.bodies.len()];
        for (rule, _) in self.bottom_up(&census, |rule| rule) {
            let body = fold(&self.bodies[rule], &|used| literals[used].clone());
            literals[rule] =
                self.is_trivial(rule, &body, &census, is_field[self.family[rule]]).then_some(body);
        }
        let is_literal: Vec<bool> =
            census.members.iter().map(|family| family.iter().all(|&rule| literals[rule].is_some())).collect();
        self.inline(&census, |draft, rule| is_literal[draft.family[rule]]);
    }

    /// A class that is a field in one place names that place, as `Grade` does. Any other is an alphabet.
    fn is_trivial(&self, rule: usize, body: &Expr, census: &Census, is_field: bool) -> bool {
        match body.shape() {
            Shape::Empty => true,
            Shape::Text(text) | Shape::AnyCase(text) => text.len() <= MAX_TRIVIAL_TEXT,
            Shape::Class(_) if census.is_used_once(rule) && self.is_indexed(rule) => true,
            Shape::Class(ranges) => {
                ranges.len() <= MAX_TRIVIAL_SPANS && !(is_field && census.is_used_once(rule))
            }
            _ => false,
        }
    }

    /// Of `Year -> FullYear` one name is enough, and the outer one says what the text is for.
    pub(super) fn merge_aliases(&mut self) {
        // In `Part{0} -> Day. Part{1} -> Month.` the outer name only numbers the places.
        let census = self.census();
        let names_a_rule = |&rule: &usize| self.bodies[rule].as_rule().is_some_and(|it| !self.is_indexed(it));
        let is_slot: Vec<bool> =
            census.members.iter().map(|family| family.len() > 1 && family.iter().all(names_a_rule)).collect();
        self.inline(&census, |draft, rule| is_slot[draft.family[rule]] && !draft.has_named_index(rule));

        let census = self.census();
        self.inline(&census, |draft, rule| {
            census.is_used_once(rule) && draft.bodies[census.users[rule][0]].as_rule().is_some()
        });

        // `Day -> TwoDigits. Month -> TwoDigits.` both stay.
        let census = self.census();
        let is_field = self.fields(&census);
        self.inline(&census, |draft, rule| {
            draft.bodies[rule].as_rule().is_some() && !is_field[draft.family[rule]]
        });
    }

    /// Makes an instance that equals an earlier one of its family a second name for that.
    pub(super) fn merge_duplicates(&mut self) {
        let census = self.census();
        let mut first = FxHashMap::default();
        for &rule in census.reached.iter().filter(|&&rule| census.members[self.family[rule]].len() > 1) {
            let earlier = *first.entry((self.family[rule], self.bodies[rule].clone())).or_insert(rule);
            if earlier != rule && self.bodies[rule].size() > MAX_REPEATED_SIZE {
                self.bodies[rule] = Expr::rule(earlier);
            }
        }
        // Where all are alike the index tells nothing, and a row of them can be counted.
        let all_alike = |family: &Vec<usize>| {
            let is_like_first = |&rule: &usize| {
                self.bodies[rule].as_rule() == Some(family[0]) || self.bodies[rule] == self.bodies[family[0]]
            };
            family.len() > 1 && family.iter().all(is_like_first)
        };
        let alike: Vec<&Vec<usize>> = census.members.iter().filter(|family| all_alike(family)).collect();
        let mut is_copy = vec![false; self.bodies.len()];
        for family in alike {
            for &rule in &family[1..] {
                (self.bodies[rule], is_copy[rule]) = (Expr::rule(family[0]), true);
            }
        }
        self.inline(&census, |_, rule| is_copy[rule]);
    }

    /// Inlines what only picks a format, such as `Fields{0}{0}{1}`: the last instance of its family, used
    /// once, with the fields inside it.
    pub(super) fn inline_selections(&mut self) {
        let census = self.census();
        let is_field = self.fields(&census);
        let has_fields = |rule: usize| {
            let mut found = false;
            self.bodies[rule].for_each_rule(&mut |used| found |= is_field[self.family[used]]);
            found
        };
        let is_selection = |&rule: &usize| {
            let is_alone = census.members[self.family[rule]].len() == 1;
            self.is_indexed(rule) && is_alone && census.is_used_once(rule) && has_fields(rule)
        };
        let families: Vec<usize> =
            census.reached.iter().copied().filter(is_selection).map(|it| self.family[it]).collect();
        self.inline_where_short(census, &families, Limits::FREE);
    }
}
