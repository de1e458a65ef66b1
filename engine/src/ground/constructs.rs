//! Turns `char(…)`, counts, `for` sequences and marked terms into plain terms.
//!
//! What no choice affects is written out in place. The rest becomes *helpers*: instances of a synthetic
//! nonterminal, whose variants carry the conditions. Repetition counts upwards, so that a parse follows one
//! chain whatever the count turns out to be. With `w` from 1 to 2, `Digit^w` is `H0` in
//!
//! ```text
//! H0 -> Digit H1
//! H1 -> if w = 1 then "" | if w > 1 then Digit H2
//! H2 -> ""
//! ```

use super::helpers::{Expansion, Plain, exact};
use super::tables::constants;
use super::variants::{Missing, Terms, size};
use super::{Grounder, Variant};
use crate::limits::{MAX_INSTANCES, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Comprehension, Construct, IntExpr, NonterminalId, Reference};
use crate::term::character;
use crate::{CharClass, Error, Term};

/// So many optional repetitions are written as nested groups, and more as a chain.
const MAX_NESTED_OPTIONS: i64 = 3;

/// A repeated term of more than this [`size`] gets a helper, rather than being copied.
const MAX_COPIED_SIZE: usize = 32;

impl Grounder<'_> {
    pub(super) fn expand(
        &mut self,
        reference: &Reference<NonterminalId>,
        construct: &Construct,
    ) -> Result<Plain, Error> {
        let values = constants(&self.integers(&reference.indices)?);
        let key = values.clone().map(|values| (reference.target, values));
        if let Some(known) = key.as_ref().and_then(|key| self.helpers.expanded.get(key)) {
            return Ok(known.clone());
        }
        let this = &mut Expansion { reference, values, helper_count: 0 };
        let outer = self.site.replace(reference.site);
        let terms = match construct {
            Construct::Class(class, codes) => self.class(this, class, codes)?,
            Construct::Counted { terms, fewest, most } => self.counted(this, terms, fewest, most)?,
            Construct::Each { terms, clause, joiner } => self.each(this, terms, clause, joiner)?,
            Construct::Marked(role, terms) => {
                let variants = self.variants(terms, &[], Missing::MatchesNothing)?;
                let role =
                    role.try_map(&mut |it| self.integer(it).map(|it| it.as_constant().unwrap_or(0)))?;
                self.helper(this, variants, Some(role))?
            }
        };
        self.site = outer;
        self.helpers.expanded.extend(key.map(|key| (key, terms.clone())));
        Ok(terms)
    }

    fn inner(&mut self, this: &mut Expansion, terms: &Terms) -> Result<Plain, Error> {
        let variants = self.variants(terms, &[], Missing::MatchesNothing)?;
        self.any_of(this, variants)
    }

    /// The same, in a form that is cheap to copy.
    fn repeatable(&mut self, this: &mut Expansion, terms: &Terms) -> Result<Plain, Error> {
        let terms = self.inner(this, terms)?;
        if terms.iter().map(size).sum::<usize>() <= MAX_COPIED_SIZE {
            return Ok(terms);
        }
        self.helper(this, vec![exact(Lit::TRUE, terms)], None)
    }

    fn class(&mut self, this: &mut Expansion, listed: &CharClass, codes: &[IntExpr]) -> Result<Plain, Error> {
        let mut variants = Vec::new();
        self.each_case_of(&Vec::from_iter(codes), &[], &mut |grounder, condition, codes| {
            let codes: Vec<_> = codes.iter().map(Linear::as_constant).collect();
            let exact = codes.iter().all(Option::is_some);
            let mut class = listed.clone();
            class.spans.extend(codes.into_iter().flatten().filter_map(character).map(|it| (it, it)));
            let term = match class.spans[..] {
                _ if class.negated => Term::Class(class),
                _ if !exact => Term::Class(CharClass { negated: true, spans: Vec::new() }),
                [(first, last)] if first == last => Term::Text(first.to_string()),
                _ => Term::Class(class),
            };
            grounder.spend(size(&term))?;
            variants.push(Variant { condition, terms: vec![term], exact });
            grounder.check_production_count(variants.len())
        })?;
        self.any_of(this, variants)
    }

    fn counted(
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
        let counts = self.reach(&Linear::default(), &most)?;
        let once = if counts.len() > 2 { self.repeatable(this, terms)? } else { self.inner(this, terms)? };
        let last = counts.iter().filter_map(Linear::as_constant).max().unwrap_or(0);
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
        self.spend(once.iter().map(size).sum::<usize>().saturating_mul(certain as usize))?;
        let mut whole: Plain = (0..certain).flat_map(|_| once.clone()).collect();
        whole.extend(rest.into_iter().flatten());
        self.any_of(this, vec![exact(possible, whole)])
    }

    fn each(
        &mut self,
        this: &mut Expansion,
        terms: &Terms,
        clause: &Comprehension,
        joiner: &Terms,
    ) -> Result<Plain, Error> {
        let (from, to) = (self.integer(&clause.from)?, self.integer(&clause.to)?);
        let joiner = self.repeatable(this, joiner)?;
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
}
