//! Spares the solver from refuting every arrangement of interchangeable slots anew.
//!
//! This is static *symmetry breaking* with *lex-leader* constraints: a solution counts only if no swap of two
//! neighbouring slots makes it lexicographically smaller, so the search for the least cost sees only sorted
//! slots. With slots named `b`, `a`, `c`, it meets `a b c` and none of the five other arrangements. What the
//! slots are sorted by matters greatly: by what a slot *is*, such as its name, a proof can take a hundredth of
//! the time that it takes in the order of tie-breaking.
//!
//! The language breaks ties in another order, and may want `c b a`. So the solution is then sent through a
//! *permutation network*, shaped like bubble sort, whose switches the solver sets; ties are broken on what comes out.
//! The answer is therefore the one that it would be without any of this.
//!
//! A constraint that itself orders the slots, such as "fill them from the first", would hide the symmetry. Such
//! *skewed* conditions are demanded of what comes out of the network, and all others of what goes in.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use super::Problem;
use crate::logic::{Formula, Lit, Node, Values};

/// Sorting by more variables of a slot than this prunes little more.
const MAX_COMPARED: usize = 40;

/// A run whose rearrangement needs more exchanges of two variables than this is not used.
const MAX_EXCHANGES: usize = 60_000;

/// Pairs of variables that, exchanged all at once, turn each solution into another of the same cost.
type Swap = Vec<(u32, u32)>;

/// Runs of interchangeable slots, each as the swaps of one slot with the next.
#[derive(Debug, Clone, Default)]
pub(crate) struct Symmetries(pub(crate) Vec<Vec<Swap>>);

/// What comes out of the permutation network.
#[derive(Clone)]
pub(crate) struct Arrangement {
    /// By the problem's numbers.
    pub(crate) variables: Vec<Lit>,
    /// The hard conditions on these. They follow from the symmetry, but propagation would not see it.
    pub(super) implied: Vec<Lit>,
    pub(super) skewed: Vec<Lit>,
    /// The swaps in their order, each with the condition under which it is made.
    switches: Vec<(Lit, Swap)>,
}

impl Arrangement {
    /// For each variable that comes out, the one that goes in, with the switches set as in `values`.
    pub(crate) fn origins(&self, values: &Values) -> Vec<u32> {
        let mut origins: Vec<u32> = (0..self.variables.len() as u32).collect();
        for (_, swap) in self.switches.iter().filter(|(switch, _)| values.holds(*switch)) {
            swap.iter().for_each(|&(one, other)| origins.swap(one as usize, other as usize));
        }
        origins
    }
}

/// An *orbit*: the variables that rearranging can turn into each other.
/// Slots are sorted by the least orbits first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Orbit {
    size: usize,
    costs: bool,
    /// The size of the widest choice that it is an option of, and which choice that is.
    choice: Reverse<(usize, Option<usize>)>,
    uses: Reverse<usize>,
}

impl Symmetries {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that remain when some variables take their `decided` values. One beyond the end is false.
    pub(crate) fn after_deciding(&self, decided: &[Option<bool>]) -> Symmetries {
        let state = |variable: u32| decided.get(variable as usize).copied().unwrap_or(Some(false));
        self.filter_map(|swap| {
            let open = swap.iter().copied().filter(|&(one, _)| state(one).is_none());
            swap.iter().all(|&(one, other)| state(one) == state(other)).then(|| open.collect())
        })
    }

    /// Those of the independent part that has the variables `numbers`, in its own numbering.
    pub(super) fn within(&self, numbers: &[u32]) -> Symmetries {
        let own = |variable| numbers.binary_search(&variable).ok().map(|position| position as u32);
        let within = self.filter_map(|swap| {
            let touching =
                swap.iter().map(|&(one, other)| (own(one), own(other))).filter(|&pair| pair != (None, None));
            touching.map(|(one, other)| one.zip(other)).collect()
        });
        within.affordable()
    }

    /// Without the runs whose permutation network would be too large.
    pub(crate) fn affordable(mut self) -> Symmetries {
        self.0.retain(|run| run.iter().map(Vec::len).sum::<usize>() * run.len() / 2 <= MAX_EXCHANGES);
        self
    }

    /// A swap that is lost cuts its run in two.
    fn filter_map(&self, change: impl Fn(&Swap) -> Option<Swap>) -> Symmetries {
        let mut runs = Vec::new();
        for run in &self.0 {
            let changed: Vec<Option<Swap>> =
                run.iter().map(|swap| change(swap).filter(|it| !it.is_empty())).collect();
            let pieces = changed.split(Option::is_none).filter(|piece| !piece.is_empty());
            runs.extend(pieces.map(|piece| piece.iter().flatten().cloned().collect()));
        }
        Symmetries(runs)
    }

    /// The lex-leader constraints: conditions that at least one arrangement of every solution meets.
    pub(super) fn sorted(&self, problem: &Problem, formula: &mut Formula) -> Vec<Lit> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let keys = self.sort_keys(problem);
        let key = |variable: u32| keys[variable as usize];
        // No swap may make the variables lexicographically smaller, when they are listed by their keys.
        let no_smaller = |swap: &Swap| {
            let mut pairs: Swap = swap
                .iter()
                .map(|&(one, other)| if key(one) < key(other) { (one, other) } else { (other, one) })
                .collect();
            pairs.sort_by_key(|&(first, _)| key(first));
            pairs.truncate(MAX_COMPARED);
            let pairs: Vec<[Lit; 2]> = pairs
                .into_iter()
                .map(|(first, second)| [first, second].map(|it| formula.variable(it)))
                .collect();
            // It follows that the second has a true variable no later than the first. Saying so lets it count
            // along the options instead of trying their subsets.
            let (mut so_far, mut conditions) = ([Lit::FALSE; 2], Vec::new());
            for pair in &pairs {
                so_far = [0, 1].map(|side| formula.or([so_far[side], pair[side]]));
                conditions.push(formula.implies(so_far[0], so_far[1]));
            }
            conditions.push(pairs.into_iter().rev().fold(Lit::TRUE, |later, [first, second]| {
                let (in_order, decided) = (formula.implies(first, second), formula.and([!first, second]));
                let rest = formula.or([decided, later]);
                formula.and([in_order, rest])
            }));
            conditions
        };
        self.0.iter().flatten().flat_map(no_smaller).collect()
    }

    /// Orders the variables by how well they say what a slot is. Like the letters of a name, such a variable
    /// belongs to one slot only, costs nothing, is one of many options, and is much depended on.
    fn sort_keys(&self, problem: &Problem) -> Vec<(Orbit, u32, u32)> {
        let formula = &problem.formula;
        let mut groups = UnionFind::<u32>::new(formula.variable_count());
        self.0.iter().flatten().flatten().for_each(|&(one, other)| _ = groups.union(one, other));
        let groups = groups.into_labeling();
        let group_of = |lit: Lit| formula.variable_of(lit).map(|variable| groups[variable as usize] as usize);
        let mut orbits = vec![Orbit::default(); groups.len()];
        groups.iter().for_each(|&group| orbits[group as usize].size += 1);
        problem.costly().filter_map(group_of).for_each(|group| orbits[group].costs = true);
        formula
            .nodes()
            .flat_map(Node::children)
            .filter_map(group_of)
            .for_each(|group| orbits[group].uses.0 += 1);
        for node in problem.hard.iter().map(|lit| formula.node(lit.node())) {
            if matches!(node, Node::AtMost(_)) {
                let options = || node.children().filter_map(group_of);
                let choice = Reverse((options().count(), options().min()));
                options().for_each(|group| orbits[group].choice = choice.min(orbits[group].choice));
            }
        }
        (0..).zip(&groups).map(|(variable, &group)| (orbits[group as usize], group, variable)).collect()
    }

    /// The problem behind a permutation network whose switches are new variables.
    pub(super) fn rearranged(&self, problem: &Problem, formula: &mut Formula) -> Arrangement {
        let mut variables: Vec<Lit> =
            (0..problem.formula.variable_count() as u32).map(|it| formula.variable(it)).collect();
        let mut switches = Vec::new();
        if self.0.is_empty() {
            return Arrangement { variables, implied: Vec::new(), skewed: problem.skewed.clone(), switches };
        }
        let original = variables.clone();
        // Each pass carries one slot to the last free place, since ties are broken from the last slot down.
        for pass in self.0.iter().flat_map(|run| (1..=run.len()).rev().map(|end| &run[..end])) {
            let mut carrying = Lit::FALSE;
            for swap in pass {
                let picked_up = formula.fresh_variable();
                carrying = formula.or([carrying, picked_up]);
                switches.push((carrying, swap.clone()));
                for &(one, other) in swap {
                    let before = [variables[one as usize], variables[other as usize]];
                    for (place, own, opposite) in [(one, before[0], before[1]), (other, before[1], before[0])]
                    {
                        let ways = [formula.and([carrying, opposite]), formula.and([!carrying, own])];
                        variables[place as usize] = formula.or(ways);
                    }
                }
            }
        }
        let replacements: Vec<_> = original.into_iter().zip(variables.iter().copied()).collect();
        let image = formula.substitute(problem.formula.len(), &replacements);
        let [implied, skewed] =
            [&problem.hard, &problem.skewed].map(|it| it.iter().copied().map(&image).collect());
        Arrangement { variables, implied, skewed, switches }
    }
}
