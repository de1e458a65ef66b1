//! An optimisation problem, and its independent parts.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use crate::logic::{Formula, Inequality, Lit, Node};
use crate::{Budget, Stop};

/// Each literal costs its weight when true.
pub(crate) type Costs = Vec<(Lit, i64)>;

/// Satisfy all of `hard` at the least cost on the first level, then on the second, and so on. Among such
/// solutions the *answer* makes variable 0 false if it can, then variable 1, and so on.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    /// Holds nothing that the other fields do not use.
    pub(crate) formula: Formula,
    pub(crate) hard: Vec<Lit>,
    /// Further conditions that must hold, but that tell interchangeable slots apart.
    pub(crate) skewed: Vec<Lit>,
    /// By level. None is empty, each is sorted, and all weights are positive.
    pub(crate) costs: Vec<Costs>,
}

impl Problem {
    /// Copies a problem out of a larger formula. Costs may be of either sign.
    pub(crate) fn new(
        from: &Formula,
        hard: &[Lit],
        skewed: &[Lit],
        costs: &[Costs],
        renumber: impl Fn(u32) -> u32,
        budget: &Budget,
    ) -> Result<Problem, Stop> {
        let cone = from.cone(
            hard.iter().chain(skewed).copied().chain(costs.iter().flatten().map(|&(lit, _)| lit)),
            budget,
        )?;
        Problem::of_cone(from, &cone, hard, skewed, costs, renumber, budget)
    }

    fn of_cone(
        from: &Formula,
        cone: &[usize],
        hard: &[Lit],
        skewed: &[Lit],
        costs: &[Costs],
        renumber: impl Fn(u32) -> u32,
        budget: &Budget,
    ) -> Result<Problem, Stop> {
        let mut formula = Formula::default();
        let mapping = formula.import(from, cone, renumber, budget)?;
        let [hard, skewed] = [hard, skewed].map(|lits| {
            let mut lits: Vec<Lit> =
                lits.iter().map(|&lit| mapping.get(lit)).filter(|&lit| lit != Lit::TRUE).collect();
            lits.sort_unstable();
            lits.dedup();
            lits
        });
        let normalized = |level: &Costs| {
            let bits = level.iter().map(|&(lit, weight)| (mapping.get(lit), weight)).collect();
            let mut sum = Inequality { bits, ..Inequality::default() };
            sum.normalize();
            Some(sum.bits).filter(|bits| !bits.is_empty())
        };
        Ok(Problem { formula, hard, skewed, costs: costs.iter().filter_map(normalized).collect() })
    }

    /// The numbers of the variables that it uses.
    pub(crate) fn variables(&self) -> impl Iterator<Item = u32> {
        (0..self.formula.len()).filter_map(|node| self.formula.variable_of(Lit::of_node(node)))
    }

    /// The literals that cost something on some level.
    pub(super) fn costly(&self) -> impl Iterator<Item = Lit> {
        self.costs.iter().flatten().map(|&(lit, _)| lit)
    }

    /// The problems that share no variable, each with its variables' numbers here. Parts of the same shape,
    /// like the columns of a table, come out equal.
    pub(super) fn parts(&self, budget: &Budget) -> Result<Vec<(Problem, Vec<u32>)>, Stop> {
        #[derive(Default)]
        struct Part {
            cone: Vec<usize>,
            hard: Vec<Lit>,
            skewed: Vec<Lit>,
            costs: Vec<Costs>,
        }
        let mut groups = UnionFind::<usize>::new(self.formula.len());
        for (index, node) in self.formula.nodes().enumerate() {
            node.children().for_each(|child| _ = groups.union(index, child.node()));
        }
        let groups = groups.into_labeling();
        let mut parts: IndexMap<usize, Part, FxBuildHasher> = IndexMap::default();
        (1..groups.len()).for_each(|node| parts.entry(groups[node]).or_default().cone.push(node));
        self.hard.iter().for_each(|&lit| parts.entry(groups[lit.node()]).or_default().hard.push(lit));
        self.skewed.iter().for_each(|&lit| parts.entry(groups[lit.node()]).or_default().skewed.push(lit));
        for (level, costs) in self.costs.iter().enumerate() {
            for &cost in costs {
                let own = &mut parts.entry(groups[cost.0.node()]).or_default().costs;
                own.resize(level + 1, Vec::new());
                own[level].push(cost);
            }
        }
        let standalone = |part: Part| {
            let mut numbers: Vec<u32> =
                part.cone.iter().filter_map(|&it| self.formula.variable_of(Lit::of_node(it))).collect();
            numbers.sort_unstable();
            let renumber = |number| numbers.partition_point(|&earlier| earlier < number) as u32;
            budget.check()?;
            Ok((
                Problem::of_cone(
                    &self.formula,
                    &part.cone,
                    &part.hard,
                    &part.skewed,
                    &part.costs,
                    renumber,
                    budget,
                )?,
                numbers,
            ))
        };
        parts.into_values().map(standalone).collect()
    }
}

impl PartialEq for Problem {
    fn eq(&self, other: &Problem) -> bool {
        (&self.hard, &self.skewed, &self.costs) == (&other.hard, &other.skewed, &other.costs)
            && self.formula.nodes().eq(other.formula.nodes())
    }
}

impl Eq for Problem {}

impl Hash for Problem {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.hard, &self.skewed, &self.costs).hash(state);
        self.formula.nodes().for_each(|node: &Node| node.hash(state));
    }
}
