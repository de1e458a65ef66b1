//! Counts and `for` sequences.
//!
//! Repetition counts upwards, so that a parse follows one chain whatever the count turns out to be. With `w`
//! from 1 to 2, `Digit^w` is `H0` in
//!
//! ```text
//! H0 -> Digit H1
//! H1 -> if w = 1 then "" | if w > 1 then Digit H2
//! H2 -> ""
//! ```
//!
//! Where the count is a parameter, as in `Run{n : nat} -> Digit^n`, each long run is the one before it and one
//! more term. All instances together are then as large as the longest.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::helpers::{Expansion, Plain, exact};
use super::variants::{Terms, references, size};
use super::visit::visit_integer;
use super::{Grounder, Part, Variant};
use crate::limits::{MAX_INSTANCES, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Comprehension, IntExpr, NonterminalId, Reference, VariableId};
use crate::{Error, Term};

/// So many optional repetitions are written as nested groups, and more as a chain.
const MAX_NESTED_OPTIONS: i64 = 3;

/// A repeated term of more than this [`size`] gets a helper, rather than being copied.
const MAX_COPIED_SIZE: usize = 32;

/// Shorter runs are written out each time, which keeps helpers out of most induced grammars.
const MIN_SHARED_RUN: i64 = 16;

/// The long runs so far, by their last position. Those of one key have the same item at each position.
pub(super) type Runs = FxHashMap<RunKey, BTreeMap<i64, Plain>>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct RunKey {
    construct: NonterminalId,
    scope: usize,
    first: i64,
    /// The values of the variables that an item uses, but for its position.
    values: Vec<Linear>,
}

impl Grounder<'_> {
    /// The same, in a form that is cheap to copy.
    fn repeatable(&mut self, this: &mut Expansion, terms: &Terms) -> Result<Plain, Error> {
        let terms = self.inner(this, terms)?;
        if terms.iter().map(size).sum::<usize>() <= MAX_COPIED_SIZE {
            return Ok(terms);
        }
        self.helper(this, vec![exact(Lit::TRUE, terms)], None)
    }

    pub(super) fn counted(
        &mut self,
        this: &mut Expansion,
        terms: &Terms,
        fewest: &IntExpr,
        most: &IntExpr,
    ) -> Result<Plain, Error> {
        let (fewest, most) = (self.integer(fewest)?, self.integer(most)?);
        if most.interval().high.is_some_and(|high| high >= MAX_INSTANCES as i64) {
            return Err(self.limit(format!("this count can reach the limit of {}", grouped(MAX_INSTANCES))));
        }
        let possible = [self.at_most(&fewest, &most)?, self.at_most(&Linear::default(), &most)?];
        let possible = self.formula.and(possible);
        if possible == Lit::FALSE {
            return Ok(vec![Term::nothing()]);
        }
        let last = match most.as_constant() {
            Some(last) => last,
            None => self
                .reach(&Linear::default(), &most)?
                .iter()
                .filter_map(Linear::as_constant)
                .max()
                .unwrap_or(0),
        };
        // `maybe(A)^n` is `A^[0, n]`, which has one parse where the former has very many.
        let held = without_empty(terms).filter(|_| last > MAX_NESTED_OPTIONS);
        let (terms, fewest) = held.as_ref().map_or((terms, fewest), |held| (&held[..], Linear::default()));
        let is_repeated = most.interval().high.is_none_or(|high| high > 1);
        let once = if is_repeated { self.repeatable(this, terms)? } else { self.inner(this, terms)? };
        let certain = fewest.interval().low.unwrap_or(0).clamp(0, last);
        let is_small =
            last - certain <= MAX_NESTED_OPTIONS && fewest.as_constant().and(most.as_constant()).is_some();

        // What may follow after `count` repetitions, from the highest count down.
        let mut rest: Option<Plain> = None;
        for count in (certain..=last).rev().map(Linear::from) {
            let stops = self.between(&fewest, &count, &most)?;
            let goes_on = !self.at_most(&most, &count)?;
            let more = match rest {
                Some(rest) => exact(goes_on, [&once[..], &rest].concat()),
                None => {
                    let terms = vec![Term::Plus(Box::new(Term::joined(once.clone())))];
                    Variant { condition: goes_on, terms, exact: false }
                }
            };
            rest = Some(if is_small && goes_on == Lit::TRUE {
                let mut options = match &more.terms[..] {
                    [Term::Group(options)] => options.clone(),
                    _ => vec![more.terms],
                };
                options.push(vec![Term::Text(String::new())]);
                vec![Term::Group(options)]
            } else {
                self.any_of(this, vec![more, exact(stops, Vec::new())])?
            });
        }
        let mut whole =
            self.run(this, self.run_key(this, 1, &[terms], None), certain, |_, _, _| Ok(once.clone()))?;
        whole.extend(rest.into_iter().flatten());
        self.any_of(this, vec![exact(possible, whole)])
    }

    pub(super) fn each(
        &mut self,
        this: &mut Expansion,
        terms: &Terms,
        clause: &Comprehension,
        joiner: &Terms,
    ) -> Result<Plain, Error> {
        let (from, to) = (self.integer(&clause.from)?, self.integer(&clause.to)?);
        let parts = [terms, joiner];
        let joiner = self.repeatable(this, joiner)?;
        if let (Some(first), Some(last), None) = (from.as_constant(), to.as_constant(), &clause.characters) {
            let key = self.run_key(this, first, &parts, Some(clause.variable));
            return self.run(this, key, last, |grounder, this, position| {
                let joiner = if position == from { &[][..] } else { &joiner };
                grounder.bind(clause.variable, position);
                Ok([joiner, &grounder.inner(this, terms)?].concat())
            });
        }
        let is_empty = !self.at_most(&from, &to)?;
        let mut starts = vec![exact(is_empty, Vec::new())];
        // Whether the sequence goes on to the value after this one, and what it then matches, backwards: a
        // stretch that no choice affects grows at its end.
        let mut next: Option<(Lit, Plain, bool)> = None;
        for value in self.clause_values(clause, &from, &to)?.into_iter().rev() {
            self.bind(clause.variable, value.clone());
            let is_near = value.as_constant().is_some();
            let near_values = this.values.take_if(|_| !is_near);
            let mut item = self.inner(this, terms)?;
            this.values = near_values.or(this.values.take());
            let mut backwards = match next {
                None => Vec::new(),
                Some((Lit::TRUE, mut backwards, true)) => {
                    backwards.extend(joiner.iter().rev().cloned());
                    backwards
                }
                Some((condition, backwards, is_exact)) => {
                    let terms = joiner.iter().cloned().chain(backwards.into_iter().rev()).collect();
                    let ways =
                        vec![Variant { condition, terms, exact: is_exact }, exact(!condition, Vec::new())];
                    self.any_of(this, ways)?.into_iter().rev().collect()
                }
            };
            let lowest = value.interval().low.map(Linear::from);
            let (begins, reached) = match &lowest {
                Some(_) if is_near => (self.equal(&from, &value)?, self.at_most(&value, &to)?),
                Some(lowest) => (self.at_most(lowest, &from)?, self.at_most(lowest, &to)?),
                None => (Lit::TRUE, Lit::TRUE),
            };
            if !is_near {
                item.push(Term::Star(Box::new(Term::joined([&joiner[..], &item].concat()))));
            }
            self.spend(item.iter().chain(&joiner).map(size).sum())?;
            backwards.extend(item.into_iter().rev());
            let condition = self.formula.and([begins, !is_empty]);
            if condition != Lit::FALSE {
                if from.as_constant().is_none() && is_near {
                    // Both a start and the value before lead here.
                    backwards.reverse();
                    backwards = self.helper(this, vec![exact(Lit::TRUE, backwards)], None)?;
                }
                starts.push(Variant {
                    condition,
                    terms: backwards.iter().rev().cloned().collect(),
                    exact: is_near,
                });
            }
            next = Some((reached, backwards, is_near));
        }
        self.any_of(this, starts)
    }

    fn run_key(
        &self,
        this: &Expansion,
        first: i64,
        parts: &[&Terms],
        position: Option<VariableId>,
    ) -> RunKey {
        let mut values = Vec::new();
        for index in parts.iter().flat_map(|terms| references(terms)).flat_map(|it| &it.indices) {
            visit_integer(index, &mut |part| match part {
                Part::Variable(it) if Some(it) != position => values.push(self.value_of(it).clone()),
                _ => {}
            });
        }
        RunKey { construct: this.reference.target, scope: self.helpers.scope, first, values }
    }

    /// The `item`s from the key's first position to `last`.
    fn run(
        &mut self,
        this: &mut Expansion,
        key: RunKey,
        last: i64,
        mut item: impl FnMut(&mut Self, &mut Expansion, Linear) -> Result<Plain, Error>,
    ) -> Result<Plain, Error> {
        let shorter = self.helpers.runs.get(&key).and_then(|runs| runs.range(..=last).next_back());
        let (next, mut terms) =
            shorter.map_or((key.first, Vec::new()), |(end, terms)| (end + 1, terms.clone()));
        for position in self.spell_out(next, last)? {
            let item = item(self, this, position)?;
            self.spend(item.iter().map(size).sum())?;
            terms.extend(item);
        }
        if last - key.first >= MIN_SHARED_RUN && next <= last && this.values.is_some() {
            if next > key.first {
                terms = self.helper(this, vec![exact(Lit::TRUE, terms)], None)?;
            }
            self.helpers.runs.entry(key).or_default().insert(last, terms.clone());
        }
        Ok(terms)
    }
}

/// What `maybe(…)` holds, if that is all of `terms`.
fn without_empty(terms: &Terms) -> Option<[Term<Reference<NonterminalId>>; 1]> {
    let [Term::Group(options)] = terms else { return None };
    let (last, others) = options.split_last().filter(|(_, others)| !others.is_empty())?;
    matches!(&last[..], [Term::Text(text)] if text.is_empty()).then(|| [Term::Group(others.to_vec())])
}
