//! Enumerates the solutions of the best rank that have nothing to drop and a grammar of a new shape.
//!
//! The solver proposes some. One with something to drop teaches a rule that holds for all: "if these productions
//! are included, then dropping them must break something". That rule is blind to choices elsewhere, so the
//! many ways to fill in rules that the start does not reach are never walked through.
//!
//! The solver sees interchangeable slots only in sorted order, and the rules speak of those, so each holds for every
//! numbering. A rival is *shown* in the numbering that comes out of the permutation network.

use rustc_hash::FxHashSet;

use super::field::Field;
use super::shape::Shape;
use crate::Error;
use crate::grammar::Extract;
use crate::induce::space::Space;
use crate::logic::{Formula, Inequality, Lit, Mapping, Values};
use crate::model::Program;
use crate::solve::{Arrangement, Cheapest, Check, Costs, Session, Solution, Solver, cheapest, cost};

pub(super) struct Contest<'a> {
    program: &'a Program,
    space: &'a Space,
    decided: &'a [Option<bool>],
    solver: Solver<'a>,
    /// From the grounding's formulas to the solver's.
    mapping: Mapping,
    /// Whatever meets these is a solution of the best rank. They use only the first `node_count` nodes.
    best: Vec<Lit>,
    node_count: usize,
    arrangement: Arrangement,
    /// The place of each open variable in the order of tie-breaking, and its value in the answer.
    answer: Vec<(u32, bool)>,
    /// The costs below priority 0, by level. They put the rivals in order.
    habits: Vec<Costs>,
    /// The places of the open `?` productions, and of the open variables of existentials.
    optional: Vec<u32>,
    existential_bits: Vec<u32>,
    /// Assuming this rules out the grammars that were met.
    novel: Lit,
    shapes: FxHashSet<Shape>,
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
        let Some(cheapest) = cheapest(session, problem, symmetries.clone())? else { return Ok(None) };
        let Cheapest { mut solver, arrangement, sufficient, node_count } = cheapest;
        let Space { ground, places, .. } = space;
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
        let open_place = |lit: Lit| {
            let place = places[ground.formula.variable_of(lit)? as usize];
            decided[place as usize].is_none().then_some(place)
        };
        let optional = ground.productions.iter().filter(|it| it.optional).map(|it| it.included);
        let existential_bits = ground.existentials.iter().flat_map(|it| it.bits.iter().copied());
        let mut contest = Contest {
            program,
            space,
            decided,
            best: sufficient,
            node_count,
            arrangement,
            answer: values,
            habits: habits.iter().map(level).collect(),
            optional: optional.filter_map(open_place).collect(),
            existential_bits: existential_bits.filter_map(open_place).collect(),
            novel: solver.formula.fresh_variable(),
            shapes: FxHashSet::default(),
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
        let Some(mut rival) = self.rival_with(&decided)? else { return Ok(None) };
        for level in self.habits.clone() {
            let habitual = self.lower(&level, &decided, &mut rival)?;
            decided.push(habitual);
        }
        let wishes: Vec<Lit> =
            self.answer.iter().map(|&(place, value)| self.shown(place).when(value)).collect();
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
        let solution = self.solution(|place| rival.holds(self.shown(place)));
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
            match self.rival_with(&[decided, &[lower]].concat())? {
                Some(better) => *rival = better,
                None => return Ok(self.solver.formula.at_most(sum(held))),
            }
        }
    }

    /// Any remaining rival in which the `assumptions` hold.
    fn rival_with(&mut self, assumptions: &[Lit]) -> Result<Option<Values>, Error> {
        while let Check::Holds(values) = self.solver.check(assumptions)? {
            let sorted = self.solution(|place| values.model.variables[place as usize]);
            let (shape, same_grammar) = self.grammar_of(&self.space.values(&sorted))?;
            if self.shapes.contains(&shape) {
                let differs = self.solver.formula.implies(self.novel, !same_grammar);
                self.solver.assert([differs])?;
                continue;
            }
            match self.smaller_than(&values)? {
                Some(smaller) => self.rule_out(&values, &smaller)?,
                None => return Ok(Some(values)),
            }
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

    /// A solution of the same rank that only drops productions from this one.
    fn smaller_than(&mut self, values: &Values) -> Result<Option<Values>, Error> {
        let (included, left_out): (Vec<Lit>, Vec<Lit>) =
            self.optional.iter().map(|&place| self.shown(place)).partition(|&it| values.holds(it));
        let one_less = self.solver.formula.or(included.iter().map(|&it| !it));
        let same_existentials = self.existential_bits.iter().map(|&place| self.shown_as_in(place, values));
        let smaller: Vec<Lit> =
            left_out.iter().map(|&it| !it).chain(same_existentials).chain([one_less]).collect();
        Ok(if let Check::Holds(smaller) = self.solver.check(&smaller)? { Some(smaller) } else { None })
    }

    /// Excludes a solution that has a `smaller` one, and others with the same fault.
    fn rule_out(&mut self, values: &Values, smaller: &Values) -> Result<(), Error> {
        let origins = self.arrangement.origins(values);
        let changed = |&place: &u32| {
            let new = smaller.holds(self.shown(place));
            (new != values.holds(self.shown(place))).then_some((origins[place as usize], new))
        };
        let all: Vec<(u32, bool)> = self.answer.iter().filter_map(|(place, _)| changed(place)).collect();
        let dropped: Vec<(u32, bool)> = self.optional.iter().filter_map(changed).collect();
        // The fewer productions a lesson names, the more solutions it rules out.
        for lessons in [dropped.chunks(1).collect(), vec![&all[..]]] {
            let mut is_excluded = false;
            for changes in lessons {
                self.solver.session.budget.check()?;
                if self.is_harmless(changes, values) {
                    self.require_harm(changes)?;
                    is_excluded = true;
                }
            }
            if is_excluded {
                return Ok(());
            }
        }
        // The smaller one is known to be as good only once it is sorted anew.
        let same: Vec<Lit> = self.answer.iter().map(|&(place, _)| self.shown_as_in(place, values)).collect();
        let same = self.solver.formula.and(same);
        self.solver.assert([!same])
    }

    /// Whether a solution certainly keeps its rank when some variables get new values.
    fn is_harmless(&self, changes: &[(u32, bool)], values: &Values) -> bool {
        let mut model = values.model.clone();
        changes.iter().for_each(|&(variable, new)| model.variables[variable as usize] = new);
        let changed = Values::new(&self.solver.formula, self.node_count, model);
        self.best.iter().all(|&lit| changed.holds(lit))
    }

    /// From now on a solution counts only if these `changes`, where all are changes, would spoil it.
    fn require_harm(&mut self, changes: &[(u32, bool)]) -> Result<(), Error> {
        let formula = &mut self.solver.formula;
        let changes: Vec<Lit> =
            changes.iter().map(|&(variable, new)| formula.variable(variable).when(new)).collect();
        let replacements: Vec<_> = changes.iter().map(|&change| (change, Lit::TRUE)).collect();
        let image = formula.substitute(self.node_count, &replacements);
        let broken = self.best.iter().filter(|&&lit| image(lit) != lit).map(|&lit| !image(lit));
        let harm = formula.or(broken.chain(changes.iter().copied()));
        self.solver.assert([harm])
    }

    fn shown(&self, place: u32) -> Lit {
        self.arrangement.variables[place as usize]
    }

    fn shown_as_in(&self, place: u32, values: &Values) -> Lit {
        self.shown(place).when(values.holds(self.shown(place)))
    }

    /// The solution in which each open variable has its `value`.
    fn solution(&self, value: impl Fn(u32) -> bool) -> Solution {
        let variables = (0..).zip(self.decided).map(|(place, it)| it.unwrap_or_else(|| value(place)));
        Solution { variables: variables.collect(), optimal: true }
    }
}
