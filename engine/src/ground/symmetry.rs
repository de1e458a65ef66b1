//! Finds interchangeable instances, such as numbered slots for element types that differ only in their number.

use std::hash::BuildHasher;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Existential, Ground, Part, Variant, visit_program};
use crate::logic::Lit;
use crate::model::{Construct, IntExpr, NonterminalId, Parameter, Program, Site, VariableId};
use crate::{Budget, Stop, Term};

/// An index with more values than this numbers columns or positions, not interchangeable slots.
const MAX_SLOTS: usize = 64;

/// Checking one swap on a larger grounding would take too long to be cancelled in time.
const MAX_PRODUCTIONS: usize = 100_000;

/// Pairs of variables that, swapped all at once, turn each solution into one with the same rank and language.
pub(crate) type Swap = Vec<(Lit, Lit)>;

/// A swap may turn this many requirements into ones that are not made. "Fill the slots from the first" has three.
const MAX_SKEWED_PER_SWAP: usize = 8;

/// A swap that keeps the grammar and the costs, with each requirement that it changes and what into.
struct Candidate {
    swap: Swap,
    moved: Vec<(Lit, Lit)>,
}

/// Groups the index positions and variables that pass values to each other.
struct Sorts {
    groups: UnionFind<usize>,
    /// Per nonterminal: the number of its first position. Variables come before all positions.
    first_position: Vec<usize>,
    comprehensions: FxHashMap<Site, VariableId>,
}

impl Sorts {
    /// The sorts, and those of them that are used in no arithmetic.
    fn new(program: &Program) -> (Sorts, Vec<usize>) {
        let mut arities = vec![0; program.nonterminals.len()];
        program.rules.iter().for_each(|rule| arities[rule.nonterminal.index()] = rule.parameters.len());
        // A helper is numbered after the variables that its construct takes.
        visit_program(program, &mut |part| match part {
            Part::Nonterminal(it) if program.constructs.contains_key(&it.target) => {
                arities[it.target.index()] = it.indices.len() + 1;
            }
            _ => {}
        });
        let mut count = program.variables.len();
        let mut first_position = Vec::new();
        for arity in arities {
            first_position.push(count);
            count += arity;
        }
        let mut groups = UnionFind::new(count);
        for rule in &program.rules {
            for (place, parameter) in rule.parameters.iter().enumerate() {
                if let Parameter::Variable(binder) = parameter {
                    groups.union(first_position[rule.nonterminal.index()] + place, binder.variable.index());
                }
            }
        }
        let mut computed = Vec::new();
        for (nonterminal, construct) in &program.constructs {
            let end = first_position.get(nonterminal.index() + 1).copied().unwrap_or(count);
            computed.extend((first_position[nonterminal.index()]..end).next_back());
            if let Construct::Each { clause, .. } = construct {
                computed.push(clause.variable.index());
            }
        }
        // A statement that relates a slot to the one before it does not make them differ in what they derive.
        let mut rules = program.clone();
        rules.statements.clear();
        visit_program(&rules, &mut |part| {
            let Part::Nonterminal(reference) = part else { return };
            for (index, position) in reference.indices.iter().zip(first_position[reference.target.index()]..)
            {
                match index {
                    IntExpr::Variable(variable) => _ = groups.union(position, variable.index()),
                    IntExpr::Constant(_) => {}
                    _ => computed.push(position),
                }
            }
        });
        let computed: FxHashSet<usize> = computed.into_iter().map(|position| groups.find(position)).collect();
        let mut plain: Vec<usize> =
            (program.variables.len()..count).map(|position| groups.find(position)).collect();
        plain.sort_unstable();
        plain.dedup();
        plain.retain(|sort| !computed.contains(sort));
        let productions = program.rules.iter().flat_map(|rule| &rule.productions);
        let comprehensions =
            productions.filter_map(|it| Some((it.site, it.comprehension.as_ref()?.variable))).collect();
        (Sorts { groups, first_position, comprehensions }, plain)
    }

    fn of_position(&self, nonterminal: NonterminalId, place: usize) -> usize {
        self.groups.find(self.first_position[nonterminal.index()] + place)
    }
}

impl Ground {
    /// For each run of interchangeable values of an index, the swaps of each value with the next. The indices
    /// only suggest them; each is checked on the grammar, on `requirements` and on `costs`.
    ///
    /// Also gives the few *skewed* requirements that must be set aside for the swaps to keep the others.
    pub(crate) fn symmetries(
        &mut self,
        program: &Program,
        requirements: &[Lit],
        costs: &[(Lit, i64)],
        budget: &Budget,
    ) -> Result<(Vec<Vec<Swap>>, FxHashSet<Lit>), Stop> {
        if self.productions.len() > MAX_PRODUCTIONS {
            return Ok(Default::default());
        }
        let (sorts, plain) = Sorts::new(program);
        let required: FxHashSet<Lit> = requirements.iter().copied().collect();
        let is_mild = |it: &Candidate| {
            it.moved.iter().filter(|(_, image)| !required.contains(image)).count() <= MAX_SKEWED_PER_SWAP
        };
        let mut runs = Vec::new();
        for sort in plain {
            let indices = self.instances.iter().flat_map(|instance| {
                let places = instance.indices.iter().enumerate();
                places
                    .filter(|&(place, _)| sorts.of_position(instance.nonterminal, place) == sort)
                    .map(|(_, &value)| value)
            });
            let mut values: Vec<i64> = indices.collect();
            values.sort_unstable();
            values.dedup();
            let mut run = Vec::new();
            for pair in values.windows(2).filter(|_| values.len() <= MAX_SLOTS) {
                budget.check()?;
                let exchange =
                    |own: usize, value: i64| match pair.iter().position(|&it| own == sort && it == value) {
                        Some(side) => pair[1 - side],
                        None => value,
                    };
                match self.swap(&sorts, exchange, requirements, costs).filter(is_mild) {
                    Some(swap) => run.push(swap),
                    None => runs.push(std::mem::take(&mut run)),
                }
            }
            runs.push(run);
        }
        runs.retain(|run| run.iter().any(|it| !it.swap.is_empty()));
        let skewed = skewed(&required, runs.iter().flatten().flat_map(|it| &it.moved));
        Ok((runs.into_iter().map(|run| run.into_iter().map(|it| it.swap).collect()).collect(), skewed))
    }

    /// A digest of an instance's productions, in any order and whatever rules they refer to.
    fn skeleton(&self, instance: usize) -> u64 {
        let terms = self.variants(instance).flat_map(|variant| &variant.terms);
        terms.map(|term| FxBuildHasher.hash_one(term.map(&mut |_| Term::Rule(())))).fold(0, u64::wrapping_add)
    }

    fn swap(
        &mut self,
        sorts: &Sorts,
        exchange: impl Fn(usize, i64) -> i64,
        requirements: &[Lit],
        costs: &[(Lit, i64)],
    ) -> Option<Candidate> {
        let mut instances = Vec::with_capacity(self.instances.len());
        for (number, instance) in self.instances.iter().enumerate() {
            let places = instance.indices.iter().enumerate();
            let key =
                places.map(|(place, &value)| exchange(sorts.of_position(instance.nonterminal, place), value));
            if key.clone().eq(instance.indices.iter().copied()) {
                instances.push(number);
                continue;
            }
            let family = &self.tables.nonterminals[instance.nonterminal.index()];
            let image = family.near.get(&key.collect::<Vec<_>>())?.instance;
            // Most indices tell different things apart, and this shows it at a fraction of the cost.
            let differs = || {
                instance.role != self.instances[image].role || self.skeleton(number) != self.skeleton(image)
            };
            if number < image && differs() {
                return None;
            }
            instances.push(image);
        }
        let numbers: FxHashMap<_, _> = self
            .productions
            .iter()
            .enumerate()
            .map(|(at, it)| ((it.site, it.instance, it.element), at))
            .collect();
        let mut pairs = Vec::new();
        let mut productions = Vec::with_capacity(self.productions.len());
        for production in &self.productions {
            let sort = || sorts.groups.find(sorts.comprehensions[&production.site].index());
            let element = production.element.map(|value| exchange(sort(), value));
            let image = *numbers.get(&(production.site, instances[production.instance], element))?;
            productions.push(image);
            pairs
                .extend(production.optional.then(|| (production.included, self.productions[image].included)));
        }
        let key = |it: &Existential, instance: Option<usize>| (it.variable, instance.ok_or(it.scope));
        let bits: FxHashMap<_, _> =
            self.existentials.iter().map(|it| (key(it, it.instance), &it.bits)).collect();
        for own in &self.existentials {
            let image = bits
                .get(&key(own, own.instance.map(|it| instances[it])))
                .filter(|it| it.len() == own.bits.len())?;
            pairs.extend(own.bits.iter().copied().zip(image.iter().copied()));
        }
        pairs.retain(|(from, to)| from != to);
        pairs.iter().try_for_each(|&(from, _)| self.formula.variable_of(from).map(drop))?;
        let image = self.formula.substitute(self.node_count, &pairs);
        let maps_onto = |from: &[Variant], to: &[Variant]| {
            let moved = |terms: &[Term<usize>]| {
                terms.iter().map(|it| it.map(&mut |&rule| Term::Rule(instances[rule]))).collect::<Vec<_>>()
            };
            from.len() == to.len()
                && from
                    .iter()
                    .zip(to)
                    .all(|(from, to)| image(from.condition) == to.condition && moved(&from.terms) == to.terms)
        };
        let weighted = costs.iter().copied();
        let [mut before, mut after] = [
            weighted.clone().collect::<Vec<_>>(),
            weighted.map(|(lit, weight)| (image(lit), weight)).collect(),
        ];
        before.sort_unstable();
        after.sort_unstable();
        let holds = before == after
            && maps_onto(&self.start, &self.start)
            && self
                .productions
                .iter()
                .zip(productions)
                .all(|(from, to)| maps_onto(&from.variants, &self.productions[to].variants));
        pairs.retain(|(from, to)| from < to);
        let moved = requirements.iter().map(|&lit| (lit, image(lit))).filter(|(lit, image)| lit != image);
        holds.then(|| Candidate { swap: pairs, moved: moved.collect() })
    }
}

/// The requirements that some swaps, one after the other, turn into one that is not `required`.
fn skewed<'a>(
    required: &FxHashSet<Lit>,
    moved: impl Iterator<Item = &'a (Lit, Lit)> + Clone,
) -> FxHashSet<Lit> {
    let mut skewed = FxHashSet::default();
    loop {
        let before = skewed.len();
        for (lit, image) in moved.clone() {
            if !required.contains(image) || skewed.contains(image) {
                skewed.insert(*lit);
            }
        }
        if skewed.len() == before {
            return skewed;
        }
    }
}
