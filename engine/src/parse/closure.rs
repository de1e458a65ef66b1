//! What a network can do without reading a character. None of it depends on the text.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::alphabet::{ByClass, Class};
use super::ids::{Group, Point, RuleId};
use super::network::{Instruction, Network};
use super::semiring::{spread, sum, times};
use crate::logic::{Formula, Lit};
use crate::{Budget, Stop};

/// The reads and calls that can come first from some point, each with where it goes on and its condition.
#[derive(Debug)]
pub(super) struct Moves {
    pub(super) reads: ByClass<(Point, Lit)>,
    pub(super) calls: Vec<Call>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Call {
    pub(super) rule: RuleId,
    pub(super) next: Point,
    pub(super) condition: Lit,
}

#[derive(Debug)]
pub(super) struct Closure {
    pub(super) network: Network,
    /// Per point.
    empty: Vec<Lit>,
    /// Per rule.
    groups: Vec<Group>,
    /// Per point: whether any text takes it to a return.
    live: Vec<bool>,
    moves: Vec<OnceCell<Box<Moves>>>,
    /// An edge leads from a rule to one that it can call before reading.
    first_calls: DiGraph<(), ()>,
    first_reads: ByClass<RuleId>,
    starters: Vec<OnceCell<Box<[bool]>>>,
}

impl Closure {
    pub(super) fn new(network: Network, formula: &mut Formula, budget: &Budget) -> Result<Closure, Stop> {
        let [live, nullable] = network.can_return();
        let empty = empty_conditions(&network, &nullable, formula, budget)?;
        let mut first_calls = DiGraph::new();
        let rules: Vec<NodeIndex> = network.entries.iter().map(|_| first_calls.add_node(())).collect();
        let mut first_reads = Vec::new();
        let mut seen = vec![false; live.len()];
        let mut pending = network.entries.clone();
        while let Some(point) = pending.pop().map(Point::index) {
            if !live[point] || std::mem::replace(&mut seen[point], true) {
                continue;
            }
            let owner = network.owners[point];
            match &network.instructions[point] {
                Instruction::Return => {}
                Instruction::Read { set, .. } => first_reads.push((*set, owner)),
                Instruction::Call { rule, next } => {
                    first_calls.add_edge(rules[owner.index()], rules[rule.index()], ());
                    pending.extend(nullable[network.entries[rule.index()].index()].then_some(*next));
                }
                Instruction::Fork(ways) => pending.extend(ways.iter().map(|&(way, _)| way)),
            }
        }
        budget.check()?;
        let mut groups = vec![Group(0); rules.len()];
        for (group, members) in kosaraju_scc(&first_calls).into_iter().enumerate() {
            members.into_iter().for_each(|rule| groups[rule.index()] = Group(group as u32));
        }
        Ok(Closure {
            empty,
            groups,
            moves: live.iter().map(|_| OnceCell::new()).collect(),
            live,
            first_calls,
            first_reads: ByClass::new(&network.alphabet, first_reads),
            starters: vec![OnceCell::new(); network.alphabet.class_count()],
            network,
        })
    }

    pub(super) fn moves(&self, point: Point, formula: &mut Formula) -> &Moves {
        self.moves[point.index()].get_or_init(|| {
            let instructions = &self.network.instructions;
            let mut reached = BTreeMap::from([(point, Lit::TRUE)]);
            spread(formula, &mut reached, |_, from, edges| match &instructions[from.index()] {
                Instruction::Return | Instruction::Read { .. } => {}
                Instruction::Call { rule, next } => edges.push((*next, self.empty(self.entry(*rule)))),
                Instruction::Fork(ways) => edges.extend(ways),
            });
            let (mut reads, mut calls) = (Vec::new(), Vec::new());
            for (point, weight) in reached.into_iter().filter(|&(point, _)| self.live[point.index()]) {
                match instructions[point.index()] {
                    Instruction::Read { set, next } => reads.push((set, (next, weight))),
                    Instruction::Call { rule, next } => calls.push(Call { rule, next, condition: weight }),
                    Instruction::Return | Instruction::Fork(_) => {}
                }
            }
            Box::new(Moves { reads: ByClass::new(&self.network.alphabet, reads), calls })
        })
    }

    /// Per rule: whether it derives a text that starts with a character of `class`.
    pub(super) fn starters(&self, class: Class) -> &[bool] {
        self.starters[class as usize].get_or_init(|| {
            let mut starts = vec![false; self.groups.len()];
            let mut pending: Vec<RuleId> = self.first_reads.get(&self.network.alphabet, class).collect();
            while let Some(rule) = pending.pop() {
                if !std::mem::replace(&mut starts[rule.index()], true) {
                    let callers =
                        self.first_calls.neighbors_directed(NodeIndex::new(rule.index()), petgraph::Incoming);
                    pending.extend(callers.map(|caller| RuleId::new(caller.index())));
                }
            }
            starts.into()
        })
    }

    pub(super) fn entry(&self, rule: RuleId) -> Point {
        self.network.entries[rule.index()]
    }

    pub(super) fn owner(&self, point: Point) -> RuleId {
        self.network.owners[point.index()]
    }

    pub(super) fn rule_count(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn group(&self, rule: RuleId) -> Group {
        self.groups[rule.index()]
    }

    /// The condition under which the rule of `point` returns from there without reading.
    pub(super) fn empty(&self, point: Point) -> Lit {
        self.empty[point.index()]
    }

    pub(super) fn is_return(&self, point: Point) -> bool {
        matches!(self.network.instructions[point.index()], Instruction::Return)
    }
}

/// The least solution of the equations for deriving the empty text.
fn empty_conditions(
    network: &Network,
    nullable: &[bool],
    formula: &mut Formula,
    budget: &Budget,
) -> Result<Vec<Lit>, Stop> {
    let is_nullable = |point: &usize| nullable[*point];
    let points: Vec<usize> = (0..nullable.len()).filter(is_nullable).collect();
    let mut needs = DiGraph::<usize, ()>::new();
    let nodes: Vec<NodeIndex> = points.iter().map(|&point| needs.add_node(point)).collect();
    for (&point, &node) in points.iter().zip(&nodes) {
        for needed in network.successors(point).filter_map(|it| points.binary_search(&it.index()).ok()) {
            needs.add_edge(node, nodes[needed], ());
        }
    }
    let mut empty = vec![Lit::FALSE; nullable.len()];
    for mut cycle in kosaraju_scc(&needs) {
        cycle.sort_unstable();
        // A shortest derivation passes no point of the cycle twice on one branch.
        for _ in 0..cycle.len() {
            let mut changed = false;
            for point in cycle.iter().map(|&node| needs[node]) {
                let condition = match &network.instructions[point] {
                    Instruction::Return => Lit::TRUE,
                    Instruction::Read { .. } => Lit::FALSE,
                    Instruction::Call { rule, next } => {
                        times(formula, empty[network.entries[rule.index()].index()], empty[next.index()])
                    }
                    Instruction::Fork(ways) => {
                        let through =
                            ways.iter().map(|&(way, open)| times(formula, open, empty[way.index()]));
                        let mut all: Vec<Lit> = through.filter(|&way| way != Lit::FALSE).collect();
                        all.insert(0, empty[point]);
                        sum(formula, all.into_iter())
                    }
                };
                changed |= std::mem::replace(&mut empty[point], condition) != condition;
            }
            if !changed || cycle.len() == 1 {
                break;
            }
            budget.check()?;
        }
    }
    Ok(empty)
}
