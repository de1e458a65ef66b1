//! Parses examples with a grounded metagrammar.

use super::semiring::{factors, product};
use super::worlds::Worlds;
use super::{Automaton, Network, Progress};
use crate::ground::{Ground, Variant};
use crate::logic::{Formula, Lit, Propagator};
use crate::{Budget, Error};

/// A shorter text is read in all worlds at once: it ends before dividing could pay.
const MIN_LENGTH_TO_DIVIDE: usize = 128;

/// Existentials with more values than this are counts or widths, which the stacks track better than worlds.
const MAX_VALUES_TO_DIVIDE_BY: usize = 16;

/// Further choices could hardly fit into the worlds, and trying each takes time.
const MAX_CHOICES: usize = 64;

/// A condition is taken apart into no more factors than this, since the parser pays for each at every step.
const MAX_FLATTENED: usize = 64;

/// The work of a new step beside that on its formulas, in the units of [`Formula::work`].
const STEP_WORK: usize = 40;

/// How many new steps are taken between two looks at the allowance.
const STEPS_AT_ONCE: usize = 16;

/// What to make of productions beyond the horizon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Use them: a text that is rejected so is rejected at every bound.
    Generous,
    /// Leave them out: a text that is accepted so is accepted at every bound.
    Strict,
}

/// When the start derives a text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Provenance {
    pub(crate) condition: Lit,
    /// False if only a beginning of the text was read. The condition is then necessary, but not sufficient.
    pub(crate) whole: bool,
    /// How many bytes of the text some parse got past.
    pub(crate) reached: usize,
}

/// Gives the condition under which the start derives a text.
#[derive(Debug)]
pub(crate) struct Parser {
    automaton: Automaton,
    /// What the worlds are made from, until a long text needs them.
    unused_knowledge: Option<Knowledge>,
}

#[derive(Debug)]
struct Knowledge {
    known: Propagator,
    choices: Vec<Lit>,
    conditions: Vec<Lit>,
}

impl Parser {
    /// A parser whose formulas are right wherever `assumed` holds. The more it may assume, the less it explores.
    pub(crate) fn new(
        ground: &mut Ground,
        reading: Reading,
        assumed: &[Lit],
        budget: &Budget,
    ) -> Result<Parser, Error> {
        let mut known = Propagator::new(&ground.formula);
        let consistent = known.assume(assumed.iter().copied());
        let choices =
            if assumed.is_empty() || !consistent { Vec::new() } else { guarded_choices(ground, budget)? };
        let mut formula = std::mem::take(&mut ground.formula);
        formula.survey_integers();
        let mut conditions = Vec::new();
        let mut condition_of = |variant: &Variant| {
            let usable = consistent && (variant.exact || reading == Reading::Generous);
            let condition =
                flatten(&mut formula, &known, if usable { variant.condition } else { Lit::FALSE });
            conditions.extend(factors(&formula, condition));
            condition
        };
        let root = ground.start.iter().map(|variant| (condition_of(variant), &variant.terms[..])).collect();
        let productions_of =
            |instance| ground.variants(instance).map(|it| (condition_of(it), &it.terms[..])).collect();
        let network = Network::new(root, productions_of, budget);
        ground.formula = formula;
        let mut automaton = Automaton::new(network?, &mut ground.formula, budget)?;
        let lasting = ground.existentials.iter().filter(|it| it.instance.is_none() && it.indices.is_empty());
        automaton.set_lasting(lasting.filter_map(|it| ground.formula.integer_behind(&it.value)).collect());
        let unused_knowledge = (!choices.is_empty()).then_some(Knowledge { known, choices, conditions });
        Ok(Parser { automaton, unused_knowledge })
    }

    /// The condition under which the start derives `text`, taking the work of new steps off `allowance`.
    /// `formula` must be that of the grounding.
    pub(crate) fn derives(
        &mut self,
        text: &str,
        formula: &mut Formula,
        allowance: &mut usize,
        budget: &Budget,
    ) -> Result<Provenance, Error> {
        self.parse(text, formula, allowance, budget, |automaton, _| automaton.accepts())
    }

    /// A condition that is necessary for the start to derive a text that begins with `text`. It takes no new step.
    pub(crate) fn begins_with(
        &mut self,
        text: &str,
        formula: &mut Formula,
        budget: &Budget,
    ) -> Result<Lit, Error> {
        Ok(self.parse(text, formula, &mut 0, budget, Automaton::is_alive)?.condition)
    }

    fn parse(
        &mut self,
        text: &str,
        formula: &mut Formula,
        allowance: &mut usize,
        budget: &Budget,
        at_end: fn(&Automaton, &mut Formula) -> Lit,
    ) -> Result<Provenance, Error> {
        if text.len() < MIN_LENGTH_TO_DIVIDE {
            self.automaton.begin();
        } else {
            if let Some(Knowledge { known, choices, conditions }) = &mut self.unused_knowledge {
                self.automaton.set_worlds(Worlds::new(known, choices, conditions, budget)?);
                self.unused_knowledge = None;
            }
            self.automaton.begin_dividing();
        }
        let (mut ways, mut whole, mut reached) = (Vec::new(), true, 0);
        loop {
            let progress = self.read(text, formula, allowance, budget)?;
            let (rest, offset) = match progress {
                Progress::Whole => (at_end(&self.automaton, formula), text.len()),
                Progress::StuckAt(offset) => (Lit::FALSE, offset),
                Progress::Paused => (Lit::TRUE, self.automaton.offset()),
            };
            whole &= progress != Progress::Paused;
            reached = reached.max(offset);
            if rest != Lit::FALSE {
                let all: Vec<Lit> = self
                    .automaton
                    .required()
                    .iter()
                    .chain([&rest])
                    .flat_map(|&it| factors(formula, it))
                    .collect();
                ways.push(formula.and(all));
            }
            if !self.automaton.resume() {
                return Ok(Provenance { condition: formula.or(ways), whole, reached });
            }
            budget.check()?;
        }
    }

    /// Takes the current run as far as `allowance` lasts, and then as far as its steps are known.
    fn read(
        &mut self,
        text: &str,
        formula: &mut Formula,
        allowance: &mut usize,
        budget: &Budget,
    ) -> Result<Progress, Error> {
        loop {
            let (steps, before) = (if *allowance > 0 { STEPS_AT_ONCE } else { 0 }, formula.work);
            self.automaton.allowance = steps;
            let progress = self.automaton.read(text, formula, budget)?;
            let work = formula.work - before + STEP_WORK * (steps - self.automaton.allowance);
            *allowance = allowance.saturating_sub(work);
            if progress != Progress::Paused || steps == 0 {
                return Ok(progress);
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.automaton.bytes()
    }
}

/// A condition as one flat conjunction, without what is already known.
fn flatten(formula: &mut Formula, known: &Propagator, condition: Lit) -> Lit {
    let (mut pending, mut flat) = (vec![condition], Vec::new());
    while let Some(lit) = pending.pop() {
        match (known.value(lit), factors(formula, lit)) {
            (Some(true), _) => {}
            (Some(false), _) => return Lit::FALSE,
            (None, parts) if parts.len() > 1 && flat.len() + pending.len() < MAX_FLATTENED => {
                pending.extend(parts)
            }
            (None, _) => flat.push(lit),
        }
    }
    product(formula, &flat)
}

/// The choices that guards ask about and that hold for the whole text, not for one instance of many.
fn guarded_choices(ground: &Ground, budget: &Budget) -> Result<Vec<Lit>, Error> {
    let is_single = |instance: usize| ground.instances[instance].indices.is_empty();
    let asked = ground.formula.cone(ground.productions.iter().map(|production| production.guard), budget)?;
    let productions =
        ground.productions.iter().filter(|it| it.optional && it.element.is_none() && is_single(it.instance));
    let existentials = ground.existentials.iter().filter(|it| it.indices.is_empty());
    let values =
        existentials.filter(|it| it.bits.len() <= MAX_VALUES_TO_DIVIDE_BY).flat_map(|it| it.bits.clone());
    let choices = values.chain(productions.map(|production| production.included));
    Ok(choices.filter(|choice| asked.binary_search(&choice.node()).is_ok()).take(MAX_CHOICES).collect())
}
