//! Changes an answer by a production or two, and evaluates the result without a solver.

use super::{Case, solution_of};
use crate::grammar::{Extract, Recognizer};
use crate::ground::{Cause, Ground, Production};
use crate::induce::memory::Memory;
use crate::induce::ranking::Ranks;
use crate::logic::Values;
use crate::model::Site;
use crate::{Answer, Error, Example};

pub(super) struct Workshop<'a> {
    pub(super) case: &'a Case<'a>,
    pub(super) ground: &'a Ground,
    pub(super) answer: Values,
    pub(super) ranks: Ranks,
    /// Per distinct example: whether the answer gets it wrong. And how many examples those are.
    pub(super) wrong: Vec<bool>,
    pub(super) outliers: usize,
    /// Per instance.
    reached: Vec<bool>,
}

/// The answer with some productions switched.
pub(super) struct Variation {
    pub(super) values: Values,
    /// A production whose availability it ignores, and a constraint that it breaks.
    pub(super) unavailable: Option<Site>,
    pub(super) violated: Option<Site>,
}

impl Variation {
    /// Whether it is one before any example is given.
    pub(super) fn is_solution(&self) -> bool {
        self.unavailable.or(self.violated).is_none()
    }
}

impl<'a> Workshop<'a> {
    pub(super) fn new(
        case: &'a Case,
        memory: &'a mut Memory,
        answer: &Answer,
    ) -> Result<Workshop<'a>, Error> {
        let ground = &mut memory.stage(case.bound, case.budget)?.space.ground;
        let values = solution_of(answer, case.program, ground)?;
        let mut wrong = vec![false; case.tally.distinct.len()];
        for number in answer.outliers.iter().filter_map(|it| case.tally.number_of(it.position)) {
            wrong[number] = true;
        }
        let extract = Extract::new(case.program, ground, |variant| values.holds(variant.condition));
        let reached = extract.map_or_else(|| vec![false; ground.instances.len()], |it| it.reached);
        let (ranks, outliers) = (answer.ranks.clone(), answer.outlier_count());
        Ok(Workshop { case, ground, answer: values, ranks, wrong, outliers, reached })
    }

    /// The `?` productions of the instances that the start reaches, with their positions.
    pub(super) fn choices(&self) -> impl Iterator<Item = (usize, &'a Production)> {
        self.ground.productions.iter().enumerate().filter(|(_, it)| it.optional && self.reached[it.instance])
    }

    /// The productions of its instance that could be exchanged with the one at `number`.
    pub(super) fn opposites(&self, number: usize) -> impl Iterator<Item = usize> {
        let own = &self.ground.productions[number];
        self.ground.instances[own.instance].productions.iter().copied().filter(|&other| {
            let other = &self.ground.productions[other];
            let differs = self.answer.holds(other.included) != self.answer.holds(own.included);
            other.optional && !other.included.is_constant() && differs
        })
    }

    pub(super) fn vary(&self, productions: &[usize]) -> Variation {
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

    pub(super) fn ranks(&self, values: &Values, outliers: usize) -> Ranks {
        self.case.attempt().ranking.ranks(self.ground, values, outliers)
    }

    pub(super) fn extract(&self, values: &Values) -> Option<Extract> {
        Extract::new(self.case.program, self.ground, |variant| values.holds(variant.condition))
    }

    pub(super) fn recognizer(&self, variation: &Variation) -> Option<Recognizer> {
        self.extract(&variation.values).map(|it| Recognizer::new(&it.grammar))
    }

    pub(super) fn gets_wrong(&self, recognizer: &mut Recognizer, example: &Example) -> Result<bool, Error> {
        self.case.budget.check()?;
        Ok(recognizer.accepts(&example.text, self.case.budget)? != example.positive)
    }

    pub(super) fn instance_name(&self, instance: usize) -> String {
        let instance = &self.ground.instances[instance];
        let program = self.case.program;
        program.instance_name(&program.nonterminals[instance.nonterminal.index()], &instance.indices)
    }

    /// Its label, or else the production as the grammar of `values` has it.
    pub(super) fn production_name(
        &self,
        number: usize,
        values: &Values,
        extract: Option<&Extract>,
    ) -> String {
        let production = &self.ground.productions[number];
        if let Some((label, indices)) = &production.label {
            return self.case.program.instance_name(&self.case.program.labels[label.index()], indices);
        }
        let written = extract.and_then(|Extract { grammar, reached }| {
            let rule = reached[..production.instance].iter().filter(|&&it| it).count();
            let earlier =
                self.ground.instances[production.instance].productions.iter().take_while(|&&it| it != number);
            let used = earlier.flat_map(|&it| &self.ground.productions[it].variants);
            let position = used.filter(|variant| values.holds(variant.condition)).count();
            Some(grammar.write_sequence(grammar.rules().get(rule)?.productions.get(position)?))
        });
        format!("{} -> {}", self.instance_name(production.instance), written.as_deref().unwrap_or("…"))
    }
}
