//! Enumerates the solutions of the best rank that have nothing to drop and a grammar of a new shape.
//!
//! Z3 proposes solutions. One with something to drop teaches a rule that holds for all: "if these productions
//! are included, then dropping them must break something". That rule is blind to choices elsewhere, so the
//! many ways to fill in rules that the start does not reach are never walked through.

use rustc_hash::FxHashSet;

use super::field::Field;
use super::shape::Shape;
use crate::Error;
use crate::grammar::Extract;
use crate::induce::space::Space;
use crate::logic::{Formula, Inequality, Lit, Mapping, Values};
use crate::model::Program;
use crate::solve::{Check, Costs, Session, Solution, Solver, cheapest, cost};

pub(super) struct Contest<'a> {
    program: &'a Program,
    space: &'a Space,
    decided: &'a [Option<bool>],
    solver: Solver<'a>,
    /// From the grounding's formulas to the solver's.
    mapping: Mapping,
    /// Together these hold exactly in the solutions of the best rank. They use only the first `node_count` nodes.
    best: Vec<Lit>,
    node_count: usize,
    /// Each open variable as the answer has it, in the order of tie-breaking.
    answer: Vec<Lit>,
    /// The costs below priority 0, by level. They put the rivals in order.
    habits: Vec<Costs>,
    optional: Vec<Lit>,
    existential_bits: Vec<Lit>,
    /// Assuming this rules out the grammars that were met.
    novel: Lit,
    shapes: FxHashSet<Shape>,
    /// Every solution has a renumbering that meets these.
    sorted: Vec<Lit>,
}

impl<'a> Contest<'a> {
    /// A contest for the rivals of `answer`, unless the `field` of `space` has no solution.
    pub(super) fn new(
        program: &'a Program,
        space: &'a Space,
        session: &'a Session<'a>,
        Field { problem, decided, symmetries }: &'a Field,
        habits: &[Costs],
        answer: &Values,
    ) -> Result<Option<Contest<'a>>, Error> {
        let Some(mut solver) = cheapest(session, problem)? else { return Ok(None) };
        let Space { ground, places, .. } = space;
        let sorted = symmetries.sorted(problem, &mut solver.formula);
        let image = |formula: &mut Formula, variable: u32| {
            let place = places[variable as usize];
            decided[place as usize].map_or_else(|| formula.variable(place), Lit::constant)
        };
        let nodes: Vec<usize> = (1..ground.node_count).collect();
        let mapping = solver.formula.import_with(&ground.formula, &nodes, image, session.budget)?;
        let mut values: Vec<(u32, bool)> =
            places.iter().copied().zip(answer.model.variables.iter().copied()).collect();
        values.retain(|&(place, _)| decided[place as usize].is_none());
        values.sort_unstable();
        let open = |lit: Lit| Some(mapping.get(lit)).filter(|image| !image.is_constant());
        let level =
            |costs: &Costs| costs.iter().filter_map(|&(lit, weight)| Some((open(lit)?, weight))).collect();
        let mut contest = Contest {
            program,
            space,
            decided,
            best: solver.asserted.clone(),
            answer: values
                .into_iter()
                .map(|(place, value)| solver.formula.variable(place).when(value))
                .collect(),
            node_count: solver.formula.len(),
            habits: habits.iter().map(level).collect(),
            optional: ground
                .productions
                .iter()
                .filter(|it| it.optional)
                .filter_map(|it| open(it.included))
                .collect(),
            existential_bits: ground
                .existentials
                .iter()
                .flat_map(|it| &it.bits)
                .filter_map(|&it| open(it))
                .collect(),
            novel: solver.formula.fresh_variable(),
            shapes: FxHashSet::default(),
            sorted,
            mapping,
            solver,
        };
        let (shape, _) = contest.grammar_of(answer)?;
        contest.shapes.insert(shape);
        Ok(Some(contest))
    }

    /// Of the remaining rivals that the habits like best, the one that agrees with the answer longest in the
    /// order of tie-breaking.
    pub(super) fn next_rival(&mut self) -> Result<Option<Solution>, Error> {
        let mut decided = vec![self.novel];
        // Proving that there is none would otherwise take a visit to every renumbering.
        let Some(mut rival) = self.rival_with(&[&decided[..], &self.sorted].concat())? else {
            return Ok(None);
        };
        for level in self.habits.clone() {
            let habitual = self.lower(&level, &decided, &mut rival)?;
            decided.push(habitual);
        }
        let wishes = self.answer.clone();
        let mut pending = vec![&wishes[..]];
        while let Some(wishes) = pending.pop() {
            let before = decided.len();
            decided.extend(wishes);
            if wishes.iter().all(|&wish| rival.holds(wish)) {
                continue;
            }
            if let Some(closer) = self.rival_with(&decided)? {
                rival = closer;
                continue;
            }
            decided.truncate(before);
            if let [only] = wishes {
                decided.push(!*only);
            } else {
                let (early, late) = wishes.split_at(wishes.len() / 2);
                pending.extend([late, early]);
            }
        }
        let solution = self.solution(&rival);
        let (shape, _) = self.grammar_of(&self.space.values(&solution))?;
        self.shapes.insert(shape);
        Ok(Some(solution))
    }

    /// Replaces `rival` until none in which `decided` holds has lower `costs`. Gives the condition for being as low.
    fn lower(&mut self, costs: &Costs, decided: &[Lit], rival: &mut Values) -> Result<Lit, Error> {
        loop {
            let sum = |bound| Inequality { bits: costs.clone(), naturals: Vec::new(), bound };
            let held = cost(costs, rival);
            let lower = self.solver.formula.at_most(sum(held - 1));
            match self.rival_with(&[decided, &self.sorted, &[lower]].concat())? {
                Some(better) => *rival = better,
                None => return Ok(self.solver.formula.at_most(sum(held))),
            }
        }
    }

    /// Any remaining rival in which the `assumptions` hold.
    fn rival_with(&mut self, assumptions: &[Lit]) -> Result<Option<Values>, Error> {
        while let Check::Holds(values) = self.solver.check(assumptions)? {
            let (shape, same_grammar) = self.grammar_of(&self.space.values(&self.solution(&values)))?;
            if self.shapes.contains(&shape) {
                let differs = self.solver.formula.implies(self.novel, !same_grammar);
                self.solver.assert([differs])?;
                continue;
            }
            let drops = self.drops(&values)?;
            if drops.is_empty() {
                return Ok(Some(values));
            }
            drops.iter().try_for_each(|changes| self.require_harm(changes))?;
        }
        Ok(None)
    }

    /// The shape of a solution's induced grammar, and the condition for inducing exactly that grammar.
    fn grammar_of(&mut self, values: &Values) -> Result<(Shape, Lit), Error> {
        let ground = &self.space.ground;
        let Extract { grammar, reached } =
            Extract::new(self.program, ground, |it| values.holds(it.condition))
                .ok_or_else(|| Error::Internal("a rival has no start instance".to_owned()))?;
        let instances = (0..reached.len()).filter(|&instance| reached[instance]);
        let variants = ground.start.iter().chain(instances.flat_map(|instance| ground.variants(instance)));
        let as_they_are = variants.map(|it| self.mapping.get(it.condition).when(values.holds(it.condition)));
        let same = self.solver.formula.and(as_they_are);
        Ok((Shape::of(&grammar, self.solver.session.budget)?, same))
    }

    /// Ways to drop productions from a solution and keep its rank, each as the variables' new values.
    fn drops(&mut self, values: &Values) -> Result<Vec<Vec<Lit>>, Error> {
        let (included, left_out): (Vec<Lit>, Vec<Lit>) =
            self.optional.iter().partition(|&&it| values.holds(it));
        let formula = &mut self.solver.formula;
        let one_less = formula.or(included.iter().map(|&it| !it));
        let same_existentials = self.existential_bits.iter().map(|&bit| bit.when(values.holds(bit)));
        let smaller: Vec<Lit> =
            left_out.iter().map(|&it| !it).chain(same_existentials).chain([one_less]).collect();
        let Check::Holds(smaller) = self.solver.check(&smaller)? else { return Ok(Vec::new()) };

        let changed = self.answer.iter().filter(|&&it| smaller.holds(it) != values.holds(it));
        let changes: Vec<Lit> = changed.map(|&it| it.when(smaller.holds(it))).collect();
        // The fewer productions a lesson names, the more solutions it rules out.
        let mut singles = Vec::new();
        for &production in included.iter().filter(|&&it| !smaller.holds(it)) {
            self.solver.session.budget.check()?;
            let mut model = values.model.clone();
            if let Some(variable) = self.solver.formula.variable_of(production) {
                model.variables[variable as usize] = false;
            }
            let without = Values::new(&self.solver.formula, self.node_count, model);
            if !without.holds(production) && self.best.iter().all(|&lit| without.holds(lit)) {
                singles.push(vec![!production]);
            }
        }
        Ok(if singles.is_empty() { vec![changes] } else { singles })
    }

    /// From now on a solution counts only if these `changes`, where all are changes, would spoil it.
    fn require_harm(&mut self, changes: &[Lit]) -> Result<(), Error> {
        let formula = &mut self.solver.formula;
        let replacements: Vec<_> = changes.iter().map(|&change| (change, Lit::TRUE)).collect();
        let image = formula.substitute(self.node_count, &replacements);
        let broken = self.best.iter().filter(|&&lit| image(lit) != lit).map(|&lit| !image(lit));
        let harm = formula.or(broken.chain(changes.iter().copied()));
        self.solver.assert([harm])
    }

    fn solution(&self, values: &Values) -> Solution {
        let found = |place: usize| values.model.variables.get(place) == Some(&true);
        let variables = self.decided.iter().enumerate().map(|(place, it)| it.unwrap_or_else(|| found(place)));
        Solution { variables: variables.collect(), optimal: true }
    }
}
