//! Why the answer keeps or leaves out a production: what would go wrong if only that were changed.
//!
//! This needs no solver. The changed solution is evaluated, and its grammar is run on the examples.

use rustc_hash::FxHashMap;

use super::workshop::{Variation, Workshop};
use super::{Case, if_feasible};
use crate::grammar::Recognizer;
use crate::induce::memory::Memory;
use crate::induce::tally::Distinct;
use crate::model::Site;
use crate::{Answer, Error, Example};

/// Of the productions that one written production stands for, this many kept and left out are explained.
const MAX_PER_SITE: usize = 3;

/// A kept production is compared with no more of its rule's others than this.
const MAX_STAND_INS: usize = 8;

/// Why one `?` production of one instance is in the answer or not.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// The production as written.
    pub site: Site,
    /// The instance that it belongs to, as in `Cell{3}`.
    pub instance: String,
    /// The value of its comprehension's variable.
    pub element: Option<i64>,
    /// Whether the answer includes it.
    pub kept: bool,
    /// What speaks against dropping it, or against adding it: at most one of each kind, the most telling first.
    /// With none, nothing needs it.
    pub objections: Vec<Objection>,
    /// If only constraints forbid adding it, why it is not there in place of another production either.
    pub replacement: Option<Replacement>,
}

/// What a change to the answer would spoil.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objection {
    /// The production at this site would be included although it is not available, or the reverse.
    Availability(Site),
    /// This example would be rejected although it is positive, or the reverse. Under tolerance, it would be
    /// one of more outliers than the answer has.
    Example(Example),
    /// This constraint would fail.
    Constraint(Site),
    /// The rank would fall, most of all through this preference.
    Preference(Site),
}

/// A left-out production tried in place of a kept one of its instance.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replacement {
    /// The kept production.
    pub site: Site,
    /// What speaks against the exchange. With nothing, the two tie, and the earlier one won.
    pub objection: Option<Objection>,
}

pub(super) fn find(case: &Case, memory: &mut Memory, answer: &Answer) -> Result<Vec<Reason>, Error> {
    let workshop = Workshop::new(case, memory, answer)?;
    let mut explained: FxHashMap<(Site, bool), usize> = FxHashMap::default();
    let mut reasons = Vec::new();
    for (number, production) in workshop.choices() {
        let count =
            explained.entry((production.site, workshop.answer.holds(production.included))).or_default();
        *count += 1;
        if *count <= MAX_PER_SITE {
            let Some(reason) = if_feasible(workshop.reason(number))? else { break };
            reasons.push(reason);
        }
    }
    Ok(reasons)
}

impl Workshop<'_> {
    fn reason(&self, number: usize) -> Result<Reason, Error> {
        self.case.budget.check()?;
        let production = &self.ground.productions[number];
        let kept = self.answer.holds(production.included);
        let mut reason = Reason {
            site: production.site,
            instance: self.instance_name(production.instance),
            element: production.element,
            kept,
            objections: Vec::new(),
            replacement: None,
        };
        let switched = self.vary(&[number]);
        if production.included.is_constant() || (!kept && switched.unavailable == Some(production.site)) {
            reason.objections.push(Objection::Availability(production.site));
            return Ok(reason);
        }

        let exchanges = self.opposites(number).take(MAX_STAND_INS).map(|it| (it, self.vary(&[number, it])));
        let exchanges: Vec<_> = exchanges.filter(|(_, it)| it.is_solution()).collect();
        let stand_ins: Vec<&Variation> = exchanges.iter().filter(|_| kept).map(|(_, it)| it).collect();

        let (example, preference) = self.harm(&switched, &stand_ins)?;
        if let Some((other, exchange)) =
            exchanges.first().filter(|_| !kept && example.is_none() && switched.violated.is_some())
        {
            let (example, preference) = self.harm(exchange, &[])?;
            let objection = example.or(preference);
            reason.replacement = Some(Replacement { site: self.ground.productions[*other].site, objection });
        }
        let rules =
            [switched.unavailable.map(Objection::Availability), switched.violated.map(Objection::Constraint)];
        // A preference against a stand-in is one for this production.
        let against_stand_in = || stand_ins.iter().find_map(|it| self.loss(it, self.outliers));
        let preference = preference.or_else(against_stand_in);
        reason.objections = [example].into_iter().chain(rules).chain([preference]).flatten().collect();
        Ok(reason)
    }

    /// The example and the preference that speak against `variation`.
    fn harm(
        &self,
        variation: &Variation,
        stand_ins: &[&Variation],
    ) -> Result<(Option<Objection>, Option<Objection>), Error> {
        let (example, outliers) = self.counterexample(variation, stand_ins)?;
        let is_worse = outliers > self.case.tolerated || self.ranks(&variation.values, outliers) < self.ranks;
        let example = example.filter(|_| outliers > self.outliers && is_worse);
        Ok((example.cloned().map(Objection::Example), self.loss(variation, outliers.min(self.outliers))))
    }

    /// An example that only `variation` gets wrong: the first of those that the most `stand_ins` get wrong too.
    /// With it, the number of the variation's outliers; once that is too many, the rest may go uncounted.
    fn counterexample(
        &self,
        variation: &Variation,
        stand_ins: &[&Variation],
    ) -> Result<(Option<&Example>, usize), Error> {
        let Some(mut changed) = self.recognizer(variation) else { return Ok((None, self.outliers)) };
        let mut others: Vec<Recognizer> = stand_ins.iter().filter_map(|it| self.recognizer(it)).collect();
        // Only gaining a production can let a text in, and only losing one can shut it out.
        let conditions = || self.ground.productions.iter().flat_map(|it| &it.variants).map(|it| it.condition);
        let can_change = [false, true].map(|was| {
            conditions().any(|it| self.answer.holds(it) == was && variation.values.holds(it) != was)
        });

        let (mut best, mut outliers): (Option<(usize, &Example)>, usize) = (None, 0);
        for (&Distinct { example, count }, &was_wrong) in self.case.tally.distinct.iter().zip(&self.wrong) {
            let was_accepted = example.positive != was_wrong;
            let is_wrong = match can_change[usize::from(was_accepted)] {
                true => self.gets_wrong(&mut changed, example)?,
                false => was_wrong,
            };
            outliers += if is_wrong { count } else { 0 };
            if is_wrong && !was_wrong && best.is_none_or(|(most, _)| most < others.len()) {
                let sharing = others.iter_mut().map(|it| self.gets_wrong(it, example).map(usize::from));
                let sharing = sharing.sum::<Result<usize, _>>()?;
                best = best.filter(|&(most, _)| most >= sharing).or(Some((sharing, example)));
            }
            if outliers > self.case.tolerated && best.is_some_and(|(most, _)| most == others.len()) {
                break;
            }
        }
        Ok((best.map(|(_, example)| example), outliers))
    }

    /// If `variation` is worse with so many `outliers`, the preference that loses most at the priority that decides.
    fn loss(&self, variation: &Variation, outliers: usize) -> Option<Objection> {
        let ranks = self.ranks(&variation.values, outliers);
        let (&(deciding, _), _) =
            ranks.iter().zip(&self.ranks).find(|(own, held)| own != held).filter(|(own, held)| own < held)?;
        let (ground, ranking) = (self.ground, self.case.attempt().ranking);
        let preferences = ground.preferences.iter().zip(&ground.priorities).rev();
        let deciding = preferences.filter(|&(_, &written)| ranking.priority(written) == Some(deciding));
        let greatest = deciding.map(|(preference, _)| preference).max_by_key(|it| {
            self.answer.integer(&ground.formula, &it.body)
                - variation.values.integer(&ground.formula, &it.body)
        });
        greatest.map(|preference| Objection::Preference(preference.site))
    }
}
