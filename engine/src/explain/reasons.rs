//! Why the answer keeps or leaves out a production: what would go wrong if only that were changed.
//!
//! This needs no solver. The changed solution is evaluated, and its grammar is run on the examples.

use rustc_hash::FxHashMap;

use super::{Explainer, if_feasible, solution_of};
use crate::grammar::{Extract, Recognizer, indexed_name};
use crate::ground::{Cause, Ground, Horizon};
use crate::logic::Values;
use crate::model::Site;
use crate::{Answer, Budget, Error, Example};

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
    /// This example would be rejected although it is positive, or the reverse.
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

struct Workshop<'a> {
    explainer: &'a Explainer<'a>,
    ground: &'a Ground,
    answer: &'a Values,
    budget: &'a Budget,
}

/// The answer with some productions switched.
struct Variation {
    values: Values,
    unavailable: Option<Site>,
    violated: Option<Site>,
}

pub(super) fn find(explainer: &Explainer, answer: &Answer, budget: &Budget) -> Result<Vec<Reason>, Error> {
    let mut reasons = Vec::new();
    if_feasible(gather(explainer, answer, budget, &mut reasons))?;
    Ok(reasons)
}

fn gather(
    explainer: &Explainer,
    answer: &Answer,
    budget: &Budget,
    reasons: &mut Vec<Reason>,
) -> Result<(), Error> {
    let mut ground = Ground::new(explainer.program, Horizon::Bound(explainer.bound()), budget)?;
    let answer = solution_of(answer, &mut ground)?;
    let workshop = Workshop { explainer, ground: &ground, answer: &answer, budget };
    let Some(Extract { reached, .. }) = workshop.extract(&answer) else { return Ok(()) };
    let mut explained: FxHashMap<(Site, bool), usize> = FxHashMap::default();
    for (number, production) in ground.productions.iter().enumerate() {
        if production.optional && reached[production.instance] {
            let count = explained.entry((production.site, answer.holds(production.included))).or_default();
            *count += 1;
            if *count <= MAX_PER_SITE {
                reasons.push(workshop.reason(number)?);
            }
        }
    }
    Ok(())
}

impl Workshop<'_> {
    fn reason(&self, number: usize) -> Result<Reason, Error> {
        self.budget.check()?;
        let production = &self.ground.productions[number];
        let instance = &self.ground.instances[production.instance];
        let kept = self.answer.holds(production.included);
        let name = &self.explainer.program.nonterminals[instance.nonterminal.index()].text;
        let mut reason = Reason {
            site: production.site,
            instance: indexed_name(name, &instance.indices),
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

        let opposites = instance.productions.iter().copied().filter(|&other| {
            let other = &self.ground.productions[other];
            other.optional && !other.included.is_constant() && self.answer.holds(other.included) != kept
        });
        let exchanges = opposites.take(MAX_STAND_INS).map(|other| (other, self.vary(&[number, other])));
        let exchanges: Vec<_> =
            exchanges.filter(|(_, it)| it.unavailable.or(it.violated).is_none()).collect();
        let stand_ins: Vec<&Variation> = exchanges.iter().filter(|_| kept).map(|(_, it)| it).collect();

        let example = self.counterexample(&switched, &stand_ins)?;
        if let Some((other, exchange)) =
            exchanges.first().filter(|_| !kept && example.is_none() && switched.violated.is_some())
        {
            let objection = self.counterexample(exchange, &[])?.or_else(|| self.loss(exchange));
            reason.replacement = Some(Replacement { site: self.ground.productions[*other].site, objection });
        }
        let rules =
            [switched.unavailable.map(Objection::Availability), switched.violated.map(Objection::Constraint)];
        // A preference against a stand-in is one for this production.
        let preference = self.loss(&switched).or_else(|| stand_ins.iter().find_map(|it| self.loss(it)));
        reason.objections = [example].into_iter().chain(rules).chain([preference]).flatten().collect();
        Ok(reason)
    }

    fn vary(&self, productions: &[usize]) -> Variation {
        let Ground { formula, node_count, facts, constraints, .. } = self.ground;
        let mut model = self.answer.model.clone();
        for variable in
            productions.iter().filter_map(|&it| formula.variable_of(self.ground.productions[it].included))
        {
            model.variables[variable as usize] ^= true;
        }
        let values = Values::new(formula, *node_count, model);
        let unavailable = facts.iter().find_map(|&(cause, fact)| match cause {
            Cause::Availability(site) if !values.holds(fact) => Some(site),
            _ => None,
        });
        let violated =
            constraints.iter().find(|it| values.holds(it.applies.certainly) && !values.holds(it.body));
        Variation { unavailable, violated: violated.map(|constraint| constraint.site), values }
    }

    fn extract(&self, values: &Values) -> Option<Extract> {
        Extract::new(self.explainer.program, self.ground, |variant| values.holds(variant.condition))
    }

    /// An example that `variation` gets wrong: the first of those that the most `stand_ins` get wrong too.
    fn counterexample(
        &self,
        variation: &Variation,
        stand_ins: &[&Variation],
    ) -> Result<Option<Objection>, Error> {
        let recognizer =
            |variation: &Variation| self.extract(&variation.values).map(|it| Recognizer::new(&it.grammar));
        let Some(mut changed) = recognizer(variation) else { return Ok(None) };
        let mut others: Vec<Recognizer> = stand_ins.iter().filter_map(|it| recognizer(it)).collect();
        // Only gaining a production can let a negative example in, and only losing one can shut a positive out.
        let conditions = || self.ground.productions.iter().flat_map(|it| &it.variants).map(|it| it.condition);
        let can_fail = [false, true].map(|was| {
            conditions().any(|it| self.answer.holds(it) == was && variation.values.holds(it) != was)
        });

        let mut best: Option<(usize, &Example)> = None;
        for example in self.explainer.examples.iter().filter(|it| can_fail[usize::from(it.positive)]) {
            self.budget.check()?;
            let is_wrong = |it: &mut Recognizer| {
                Ok::<_, Error>(it.accepts(&example.text, self.budget)? != example.positive)
            };
            if is_wrong(&mut changed)? {
                let count =
                    others.iter_mut().map(|it| is_wrong(it).map(usize::from)).sum::<Result<usize, _>>()?;
                if best.is_none_or(|(most, _)| count > most) {
                    best = Some((count, example));
                }
                if count == others.len() {
                    break;
                }
            }
        }
        Ok(best.map(|(_, example)| Objection::Example(example.clone())))
    }

    /// The preference that loses the most, if the rank falls.
    fn loss(&self, variation: &Variation) -> Option<Objection> {
        let Ground { formula, preferences, .. } = self.ground;
        let losses: Vec<(i64, Site)> = preferences
            .iter()
            .map(|it| {
                (
                    self.answer.integer(formula, &it.body) - variation.values.integer(formula, &it.body),
                    it.site,
                )
            })
            .collect();
        let total: i64 = losses.iter().map(|&(loss, _)| loss).sum();
        let greatest = losses.into_iter().rev().max_by_key(|&(loss, _)| loss);
        greatest.filter(|_| total > 0).map(|(_, site)| Objection::Preference(site))
    }
}
