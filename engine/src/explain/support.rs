//! How many examples need each production that the answer keeps.
//!
//! The examples are parsed once more, with the answer's own grammar and a variable for each kept production.
//! An example needs those that are pivots of its formula.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::difference::few_of;
use super::workshop::Workshop;
use super::{Case, if_feasible, solution_of};
use crate::induce::memory::Memory;
use crate::induce::tally::count_of;
use crate::logic::{Lit, Pivots};
use crate::model::Site;
use crate::parse::{Parser, Reading};
use crate::{Answer, Error, Example};

/// What no more than one example in so many needs is rare.
pub(super) const RARE: usize = 100;

/// The search for stand-ins evaluates no more nodes of the grounding than this, which takes about 0.1 s.
const MAX_NODES_EVALUATED: usize = 20_000_000;

/// The examples behind one `?` production of one instance.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Support {
    /// The production as written.
    pub site: Site,
    /// The instance that it belongs to, as in `Cell{3}`.
    pub instance: String,
    /// The indices of that instance.
    pub indices: Vec<i64>,
    /// The value of its comprehension's variable.
    pub element: Option<i64>,
    /// How many examples would go wrong without it, with their repeats.
    pub count: usize,
    /// The few examples that it is kept for, if they are at most one in a hundred.
    pub rare: Option<Rare>,
}

/// The few examples that a production is kept for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rare {
    /// How many they are, with their repeats.
    pub count: usize,
    /// In their order.
    pub examples: Vec<Example>,
    /// If other examples need the production too: the one that would serve them as well in its place, with the
    /// value of its comprehension's variable.
    pub stand_in: Option<(Site, Option<i64>)>,
}

/// Something in the answer that only a few examples need.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rarity {
    /// How many they are, with their repeats.
    pub count: usize,
    /// In their order.
    pub examples: Vec<Example>,
    /// What they need, as in "YearFirst" or "Alnum{3} instead of Upper{3}".
    pub what: String,
}

/// The support of a production, with productions and distinct examples known by their positions.
struct Need {
    production: usize,
    count: usize,
    /// Empty unless they are few.
    few: Vec<usize>,
    stand_in: Option<usize>,
}

pub(super) fn find(case: &Case, memory: &mut Memory, answer: &Answer) -> Result<Vec<Support>, Error> {
    let (workshop, needs) = needs(case, memory, answer)?;
    let support = |Need { production, count, few, stand_in }: Need| {
        let productions = &workshop.ground.productions;
        let production = &productions[production];
        let instance = &workshop.ground.instances[production.instance];
        let rare = (!few.is_empty()).then(|| Rare {
            count: count_of(&case.tally.distinct, &few),
            examples: examples_behind(case, &few),
            stand_in: stand_in.map(|it| (productions[it].site, productions[it].element)),
        });
        Support {
            site: production.site,
            instance: workshop.instance_name(production.instance),
            indices: instance.indices.clone(),
            element: production.element,
            count,
            rare,
        }
    };
    Ok(needs.into_iter().map(support).collect())
}

pub(super) fn rarities(case: &Case, memory: &mut Memory, answer: &Answer) -> Result<Vec<Rarity>, Error> {
    let (workshop, needs) = needs(case, memory, answer)?;
    let mut by_examples: BTreeMap<&[usize], Vec<&Need>> = BTreeMap::new();
    needs
        .iter()
        .filter(|it| !it.few.is_empty())
        .for_each(|it| by_examples.entry(&it.few).or_default().push(it));
    let kept = workshop.extract(&workshop.answer);
    let name = |need: &&Need| {
        let own = workshop.production_name(need.production, &workshop.answer, kept.as_ref());
        let Some(other) = need.stand_in else { return own };
        let values = workshop.vary(&[need.production, other]).values;
        format!(
            "{own} instead of {}",
            workshop.production_name(other, &values, workshop.extract(&values).as_ref())
        )
    };
    // A label without indices says it most plainly, and then any label.
    let obscurity = |need: &&Need| match &workshop.ground.productions[need.production].label {
        Some((_, indices)) => usize::from(!indices.is_empty()),
        None => 2,
    };
    let mut rarities = Vec::new();
    for (few, mut needs) in by_examples {
        case.budget.check()?;
        let plainest = needs.iter().map(obscurity).min();
        needs.retain(|need| Some(obscurity(need)) == plainest);
        let what = few_of(needs.iter().map(name).collect());
        rarities.push(Rarity {
            count: count_of(&case.tally.distinct, few),
            examples: examples_behind(case, few),
            what,
        });
    }
    rarities.sort_by_key(|rarity| rarity.count);
    Ok(rarities)
}

fn examples_behind(case: &Case, numbers: &[usize]) -> Vec<Example> {
    case.tally.behind(numbers).map(|(position, _)| case.tally.task.examples()[position].clone()).collect()
}

fn needs<'a>(
    case: &'a Case,
    memory: &'a mut Memory,
    answer: &Answer,
) -> Result<(Workshop<'a>, Vec<Need>), Error> {
    let most = case.tally.task.total() / RARE;
    let mut needing = needing(case, memory, answer, most)?;
    let workshop = Workshop::new(case, memory, answer)?;
    let mut exchanges_left = MAX_NODES_EVALUATED / workshop.ground.node_count;
    let mut needs = Vec::new();
    for (number, production) in workshop.choices().filter(|(_, it)| workshop.answer.holds(it.included)) {
        let variable = workshop.ground.formula.variable_of(production.included);
        let (count, mut few) = variable.and_then(|it| needing.remove(&it)).unwrap_or_default();
        few.sort_unstable();
        let mut need = Need { production: number, count, few, stand_in: None };
        if count > most && most > 0 {
            let others: Vec<usize> = workshop.opposites(number).take(exchanges_left).collect();
            exchanges_left -= others.len();
            if_feasible(workshop.find_stand_in(&mut need, &others, most))?;
        }
        needs.push(need);
    }
    Ok((workshop, needs))
}

/// By the variable of each kept production: how many examples need it, and which unless they are more than `most`.
fn needing(
    case: &Case,
    memory: &mut Memory,
    answer: &Answer,
    most: usize,
) -> Result<FxHashMap<u32, (usize, Vec<usize>)>, Error> {
    let ground = &mut memory.stage(case.bound, case.budget)?.space.ground;
    let mut values = solution_of(answer, case.program, ground)?;
    let mut is_kept = vec![false; ground.formula.variable_count()];
    for production in ground.productions.iter().filter(|it| it.optional && values.holds(it.included)) {
        ground
            .formula
            .variable_of(production.included)
            .into_iter()
            .for_each(|it| is_kept[it as usize] = true);
    }
    let others = (0..is_kept.len()).filter(|&variable| !is_kept[variable]);
    let fixed: Vec<Lit> =
        others.map(|it| ground.formula.variable(it as u32).when(values.model.variables[it])).collect();
    let mut parser = Parser::new(ground, Reading::Strict, &fixed, case.budget)?;

    let mut by_formula: IndexMap<Lit, Vec<usize>> = IndexMap::new();
    for (number, distinct) in case.tally.distinct.iter().enumerate() {
        case.budget.check_at(number)?;
        let example = distinct.example;
        let derives = parser.derives(&example.text, &mut ground.formula, &mut { usize::MAX }, case.budget)?;
        by_formula.entry(derives.condition.when(example.positive)).or_default().push(number);
    }
    values.extend(&ground.formula, ground.formula.len());
    by_formula.retain(|&fits, _| values.holds(fits));
    let roots = by_formula.keys().copied();
    let pivots = Pivots::new(&ground.formula, roots, &values, |it| is_kept[it as usize], case.budget)?;
    let mut needing: FxHashMap<u32, (usize, Vec<usize>)> = FxHashMap::default();
    for (&fits, numbers) in &by_formula {
        let more = count_of(&case.tally.distinct, numbers);
        for &pivot in pivots.of(fits) {
            let (count, few) = needing.entry(pivot).or_default();
            *count += more;
            if *count <= most { few.extend(numbers) } else { few.clear() }
        }
    }
    Ok(needing)
}

impl Workshop<'_> {
    /// Looks among `others` for a production that the answer would gladly take in place of the needed one, but
    /// for `most` examples or fewer. So one lower-case letter shows as the reason for a wider class.
    fn find_stand_in(&self, need: &mut Need, others: &[usize], mut most: usize) -> Result<(), Error> {
        for &other in others {
            self.case.budget.check()?;
            let exchange = self.vary(&[need.production, other]);
            let is_welcome =
                exchange.is_solution() && self.ranks(&exchange.values, self.outliers) >= self.ranks;
            let Some(mut recognizer) = is_welcome.then(|| self.recognizer(&exchange)).flatten() else {
                continue;
            };
            let (mut lost, mut count) = (Vec::new(), 0);
            for (number, distinct) in self.case.tally.distinct.iter().enumerate() {
                if !self.wrong[number] && self.gets_wrong(&mut recognizer, distinct.example)? {
                    lost.push(number);
                    count += distinct.count;
                    if count > most {
                        break;
                    }
                }
            }
            if (1..=most).contains(&count) {
                (need.few, need.stand_in, most) = (lost, Some(other), count - 1);
            }
        }
        Ok(())
    }
}
