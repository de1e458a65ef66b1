//! Gives up the names that tell least, as long as there are too many to take in and the lines stay short.

use super::draft::{Census, Draft};
use super::print::{LINE, width};
use crate::grammar::expr::Expr;

/// So many rules can be taken in at a glance. A grammar with more is cut down to this, or by half.
const GLANCE: usize = 8;

/// So many fit on a page. To get a grammar down to this, even its fields may go.
const PAGE: usize = 25;

/// When to stop inlining, and what one name's going may cost.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The number of rules that is few enough.
    pub(super) target: usize,
    /// By how many characters the grammar may grow.
    pub(super) growth: usize,
    /// How wide an alternative may get.
    pub(super) width: usize,
}

impl Limits {
    /// All that can go for nothing goes.
    pub(super) const FREE: Limits = Limits { target: 0, growth: 0, width: LINE };
}

/// A rule of more parts takes in no other. This also keeps the work for each use constant.
const MAX_HOST_SIZE: usize = 300;

/// No rule is made to nest deeper.
const MAX_DEPTH: usize = 7;

/// One name's going can make room for another's.
const ROUNDS: usize = 3;

impl Draft<'_> {
    pub(super) fn thin_out(&mut self) {
        // A numbered helper such as `LateDay{1}` is machinery, however few rules there are.
        let is_numbered = |draft: &Draft, rule| draft.is_indexed(rule) && !draft.has_named_index(rule);
        self.thin(Limits::FREE, |draft, rule, _, is_field| !is_field && is_numbered(draft, rule));
        let target = GLANCE.max(self.census().reached.len() / 2);
        for _ in 0..ROUNDS {
            self.thin(Limits { target, growth: LINE, width: LINE }, |_, _, _, is_field| !is_field);
        }
    }

    /// Takes longer lines and fewer fields, if that is all that keeps the grammar from fitting a page or a glance.
    /// Fields that only group others go first, so `Clock` goes before `Hour`.
    pub(super) fn squeeze(&mut self) {
        let count = self.census().reached.len();
        let Some(target) = [PAGE, GLANCE].into_iter().find(|&it| it < count && count <= 2 * it) else {
            return;
        };
        let (before, limits) = (self.bodies.clone(), Limits { target, growth: 2 * LINE, width: 2 * LINE });
        self.thin(limits, |_, _, _, is_field| !is_field);
        self.thin(limits, |draft, rule, census, _| {
            let is_alone = census.members[draft.family[rule]].len() == 1;
            is_alone && census.is_used_once(rule) && draft.bodies[rule].has_rules()
        });
        if target == PAGE {
            self.thin(limits, |_, _, _, _| true);
        }
        if self.census().reached.len() > target {
            self.bodies = before;
        }
    }

    /// Tries the families that `may_go`, given an instance and whether it is a field. The shortest go first,
    /// since a name tells more the more it stands for.
    fn thin(&mut self, limits: Limits, may_go: impl Fn(&Draft, usize, &Census, bool) -> bool) {
        let census = self.census();
        let is_field = self.fields(&census);
        let is_candidate = |&family: &usize| {
            census.members[family].first().is_some_and(|&rule| may_go(self, rule, &census, is_field[family]))
        };
        let mut families: Vec<usize> = (0..self.bodies.len()).filter(is_candidate).collect();
        families.sort_by_cached_key(|&family| {
            let written = |&rule: &usize| width(&self.bodies[rule]) * census.users[rule].len();
            census.members[family].iter().map(written).max()
        });
        self.inline_where_short(census, &families, limits);
    }

    /// Inlines `families` in turn, where the lines stay short, until few enough rules are left.
    pub(super) fn inline_where_short(&mut self, census: Census, families: &[usize], limits: Limits) {
        let Census { reached, mut users, members } = census;
        let mut left = reached.len();
        let mut is_gone = vec![false; self.bodies.len()];
        for &family in families {
            if left <= limits.target {
                return;
            }
            let mut hosts: Vec<usize> =
                members[family].iter().flat_map(|&rule| &users[rule]).copied().collect();
            hosts.retain(|&host| !is_gone[host]);
            hosts.sort_unstable();
            hosts.dedup();
            let Some(bodies) = self.hosts_without(family, &members[family], &hosts, limits) else { continue };
            for (host, body) in hosts.into_iter().zip(bodies) {
                body.for_each_rule(&mut |used| users[used].push(host));
                self.bodies[host] = body;
            }
            members[family].iter().for_each(|&rule| is_gone[rule] = true);
            left -= members[family].len();
        }
    }

    /// The bodies of `hosts` with a family inlined, if they read well enough.
    fn hosts_without(
        &self,
        family: usize,
        members: &[usize],
        hosts: &[usize],
        limits: Limits,
    ) -> Option<Vec<Expr>> {
        let is_member = |rule: usize| self.family[rule] == family;
        let is_large = |&rule: &usize| self.bodies[rule].size() > MAX_HOST_SIZE;
        if hosts.iter().chain([&self.grammar.start]).any(|&rule| is_member(rule))
            || hosts.iter().chain(members).any(is_large)
        {
            return None;
        }
        let bodies: Vec<Expr> = hosts.iter().map(|&host| self.with_inlined(host, &is_member)).collect();
        let widest = |body: &Expr| body.options().iter().map(width).max().unwrap_or(0);
        let reads_well = |(&host, new): (&usize, &Expr)| {
            let old = &self.bodies[host];
            widest(new) <= limits.width.max(widest(old)) && new.depth() <= MAX_DEPTH.max(old.depth())
        };
        let before: usize = hosts.iter().chain(members).map(|&rule| width(&self.bodies[rule])).sum();
        let fits = bodies.iter().map(width).sum::<usize>() <= before.saturating_add(limits.growth);
        (fits && hosts.iter().zip(&bodies).all(reads_well)).then_some(bodies)
    }
}
