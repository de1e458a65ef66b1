//! Compiles productions into a network of instructions with calls and returns.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::alphabet::{Alphabet, CharSet};
use super::ids::{Point, RuleId};
use crate::logic::Lit;
use crate::{Budget, Stop, Term};

#[derive(Debug)]
pub(super) enum Instruction {
    Return,
    Read {
        set: u32,
        next: Point,
    },
    Call {
        rule: RuleId,
        next: Point,
    },
    /// Each way has the condition under which it is open.
    Fork(Vec<(Point, Lit)>),
}

/// The rules that a root reaches, numbered in the order met. The root is rule 0, and nothing calls it.
#[derive(Debug)]
pub(crate) struct Network {
    pub(super) instructions: Vec<Instruction>,
    /// The rule that each instruction is part of.
    pub(super) owners: Vec<RuleId>,
    pub(super) entries: Vec<Point>,
    pub(super) alphabet: Alphabet,
    /// The caller's numbers for the rules after the root.
    called: IndexSet<usize, FxBuildHasher>,
}

/// Productions, each with the condition under which it may be used.
pub(crate) type Alternatives<'a> = Vec<(Lit, &'a [Term<usize>])>;

#[derive(Default)]
struct Compiler {
    instructions: Vec<Instruction>,
    sets: IndexSet<CharSet, FxBuildHasher>,
    called: IndexSet<usize, FxBuildHasher>,
}

impl Network {
    pub(crate) fn new<'a>(
        root: Alternatives<'a>,
        mut productions_of: impl FnMut(usize) -> Alternatives<'a>,
        budget: &Budget,
    ) -> Result<Network, Stop> {
        let mut compiler = Compiler::default();
        let (mut owners, mut entries) = (Vec::new(), Vec::new());
        let mut pending = Some(root);
        while let Some(alternatives) = pending {
            budget.check()?;
            let end = compiler.push(Instruction::Return);
            let open = alternatives.into_iter().filter(|&(condition, _)| condition != Lit::FALSE);
            let mut ways = Vec::new();
            for (condition, terms) in open {
                budget.check_at(ways.len())?;
                ways.push((compiler.sequence(terms, end), condition));
            }
            let entry = compiler.push(Instruction::Fork(ways));
            owners.resize(compiler.instructions.len(), RuleId::new(entries.len()));
            pending = compiler.called.get_index(entries.len()).map(|&rule| productions_of(rule));
            entries.push(entry);
        }
        let Compiler { instructions, sets, called } = compiler;
        Ok(Network { instructions, owners, entries, alphabet: Alphabet::new(sets), called })
    }

    /// The caller's number for a rule that is called.
    pub(super) fn source_of(&self, rule: RuleId) -> usize {
        self.called[rule.index() - 1]
    }

    /// The points that must lead to a return for `point` to: all of them, or for a fork any.
    pub(super) fn successors(&self, point: usize) -> impl Iterator<Item = Point> + '_ {
        let (fixed, ways): ([Option<Point>; 2], &[(Point, Lit)]) = match &self.instructions[point] {
            Instruction::Return => ([None, None], &[]),
            Instruction::Read { next, .. } => ([Some(*next), None], &[]),
            Instruction::Call { rule, next } => ([Some(*next), Some(self.entries[rule.index()])], &[]),
            Instruction::Fork(ways) => ([None, None], ways),
        };
        fixed.into_iter().flatten().chain(ways.iter().map(|&(way, _)| way))
    }

    /// For each point, whether its rule can return from there: at all, and without reading anything.
    pub(super) fn can_return(&self) -> [Vec<bool>; 2] {
        let count = self.instructions.len();
        let mut users: Vec<(Point, Point)> = Vec::with_capacity(count);
        (0..count)
            .for_each(|point| users.extend(self.successors(point).map(|used| (used, Point::new(point)))));
        users.sort_unstable();
        [true, false].map(|reading| {
            // How many successors must be known to return first. A read that cannot be has only one.
            let missing_for = |instruction: &Instruction| match instruction {
                Instruction::Return => 0,
                Instruction::Read { set, .. } if !reading || self.alphabet.set(*set).is_empty() => 2,
                Instruction::Call { .. } => 2,
                Instruction::Read { .. } | Instruction::Fork(_) => 1,
            };
            let mut missing: Vec<u8> = self.instructions.iter().map(missing_for).collect();
            let mut ready: Vec<Point> =
                (0..count).filter(|&point| missing[point] == 0).map(Point::new).collect();
            while let Some(point) = ready.pop() {
                let uses = &users[users.partition_point(|&(used, _)| used < point)..];
                for &(_, user) in uses.iter().take_while(|&&(used, _)| used == point) {
                    if missing[user.index()] == 1 {
                        ready.push(user);
                    }
                    missing[user.index()] = missing[user.index()].saturating_sub(1);
                }
            }
            missing.into_iter().map(|missing| missing == 0).collect()
        })
    }
}

/// For each of `count` rules, whether it derives any text when all its productions may be used.
pub(crate) fn productive<'a>(
    count: usize,
    mut productions_of: impl FnMut(usize) -> Vec<&'a [Term<usize>]>,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let every_rule: Vec<Term<usize>> = (0..count).map(Term::Rule).collect();
    let open = |rule| productions_of(rule).into_iter().map(|terms| (Lit::TRUE, terms)).collect();
    let network = Network::new(vec![(Lit::TRUE, &every_rule)], open, budget)?;
    let [returns, _] = network.can_return();
    let mut productive = vec![false; count];
    for (&rule, &entry) in network.called.iter().zip(&network.entries[1..]) {
        productive[rule] = returns[entry.index()];
    }
    Ok(productive)
}

/// Compiles backwards, so that only the edge into a loop's body leads to a later point.
impl Compiler {
    fn push(&mut self, instruction: Instruction) -> Point {
        self.instructions.push(instruction);
        Point::new(self.instructions.len() - 1)
    }

    fn read(&mut self, set: CharSet, next: Point) -> Point {
        let set = self.sets.insert_full(set).0 as u32;
        self.push(Instruction::Read { set, next })
    }

    fn sequence(&mut self, terms: &[Term<usize>], next: Point) -> Point {
        terms.iter().rev().fold(next, |next, term| self.term(term, next))
    }

    fn term(&mut self, term: &Term<usize>, next: Point) -> Point {
        match term {
            Term::Text(text) => text.chars().rev().fold(next, |next, it| self.read(vec![(it, it)], next)),
            Term::Class(class) => self.read(class.ranges(), next),
            Term::Rule(rule) => {
                let rule = RuleId::new(self.called.insert_full(*rule).0 + 1);
                self.push(Instruction::Call { rule, next })
            }
            Term::Group(options) => {
                let ways = options.iter().map(|option| (self.sequence(option, next), Lit::TRUE)).collect();
                self.push(Instruction::Fork(ways))
            }
            Term::Star(inner) | Term::Plus(inner) => {
                let again = self.push(Instruction::Fork(Vec::new()));
                let body = self.term(inner, again);
                self.instructions[again.index()] =
                    Instruction::Fork(vec![(body, Lit::TRUE), (next, Lit::TRUE)]);
                if matches!(term, Term::Star(_)) { again } else { body }
            }
        }
    }
}
