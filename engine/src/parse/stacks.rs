//! All the stacks that are possible at one place in a text, as a graph that shares their common parts.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::alphabet::{CharSet, Class};
use super::closure::Closure;
use super::frames::{ENTRY_OVERHEAD, Frames, Thread, Weighted};
use super::ids::{FrameId, Point, RuleId};
use super::semiring::factor_out;
use super::step::{Scratch, Step};
use super::worlds::Viewpoint;
use crate::logic::{Formula, Lit};
use crate::{Budget, Stop};

/// Everything about the text so far that matters for the rest.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    threads: Box<[Weighted<Thread>]>,
    /// The condition under which the text may end here.
    pub(super) accepts: Lit,
}

/// What can come next. The spans may overlap.
pub(crate) struct Expected {
    /// The rules that were asked for, by the caller's numbers, each with the characters that start it.
    pub(crate) rules: Vec<(usize, CharSet)>,
    /// The characters that can come without starting one of those.
    pub(crate) others: CharSet,
}

impl Situation {
    pub(super) fn is_dead(&self) -> bool {
        self.threads.is_empty() && self.accepts == Lit::FALSE
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.threads) + ENTRY_OVERHEAD
    }

    /// The condition under which the text may end here or go on.
    pub(super) fn is_alive(&self, formula: &mut Formula) -> Lit {
        formula.or(self.threads.iter().map(|&(_, weight)| weight).chain([self.accepts]))
    }

    fn threads(&self) -> impl Iterator<Item = Thread> {
        self.threads.iter().map(|&(thread, _)| thread)
    }
}

/// Makes each situation from the one before, and holds the frames that they refer to.
#[derive(Debug)]
pub(super) struct Stacks {
    pub(super) closure: Closure,
    /// The integers that hold for a whole text, ascending. Once every thread needs one value of such an integer,
    /// they all keep it: the parse would otherwise try the other values again at each line.
    pub(super) lasting: Vec<u32>,
    frames: Frames,
    scratch: Scratch,
}

impl Stacks {
    pub(super) fn new(closure: Closure) -> Stacks {
        Stacks { closure, lasting: Vec::new(), frames: Frames::new(), scratch: Scratch::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.frames.bytes()
    }

    /// The height of a situation's highest stack.
    pub(super) fn depth(&self, situation: &Situation) -> usize {
        situation.threads().map(|thread| self.frames.depth(thread.frame)).max().unwrap_or(0)
    }

    pub(super) fn start(&self) -> Situation {
        let point = self.closure.entry(RuleId::ROOT);
        Situation {
            threads: [(Thread { point, frame: FrameId::BOTTOM }, Lit::TRUE)].into(),
            accepts: self.closure.empty(point),
        }
    }

    /// The situation after a character, and the condition that all of its threads share.
    pub(super) fn step(
        &mut self,
        from: &Situation,
        class: Class,
        formula: &mut Formula,
        viewpoint: &mut Viewpoint,
        budget: &Budget,
    ) -> Result<(Situation, Lit), Stop> {
        let Stacks { closure, lasting, frames, scratch } = self;
        let step = Step { closure, frames, formula, viewpoint, class, scratch, budget, work: 0 };
        let (mut threads, mut accepts) = step.run(&from.threads)?;
        let mut weights: SmallVec<_> = threads.iter_mut().map(|(_, weight)| weight).collect();
        weights.extend((accepts != Lit::FALSE).then_some(&mut accepts));
        let shared = factor_out(formula, weights, |formula, factor| {
            let is_lasting = formula.integer_in(factor).is_some_and(|it| lasting.binary_search(&it).is_ok());
            is_lasting && formula.is_one_value(factor)
        });
        Ok((Situation { threads, accepts }, shared))
    }

    /// What can come next. The outermost rules that start here and are `named` are listed apart.
    pub(super) fn expected(
        &self,
        situation: &Situation,
        formula: &mut Formula,
        named: &dyn Fn(usize) -> bool,
    ) -> Expected {
        let network = &self.closure.network;
        let points = situation.threads().map(|thread| thread.point).collect();
        let (others, mut rules) =
            self.first_characters(points, formula, &|rule| named(network.source_of(rule)));
        rules.sort_unstable_by_key(|&rule| network.source_of(rule));
        let with_characters = |rule: RuleId| {
            let (characters, _) = self.first_characters(vec![self.closure.entry(rule)], formula, &|_| false);
            (network.source_of(rule), characters)
        };
        Expected { rules: rules.into_iter().map(with_characters).collect(), others }
    }

    /// The characters that can be read first from `points` without entering a `closed` rule, and those rules.
    fn first_characters(
        &self,
        mut points: Vec<Point>,
        formula: &mut Formula,
        closed: &dyn Fn(RuleId) -> bool,
    ) -> (CharSet, Vec<RuleId>) {
        let (mut seen, mut spans, mut rules) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(point) = points.pop() {
            let moves = self.closure.moves(point, formula);
            spans.extend(moves.reads.spans(&self.closure.network.alphabet));
            for rule in moves.calls.iter().map(|call| call.rule).filter(|&rule| seen.insert(rule)) {
                if closed(rule) { rules.push(rule) } else { points.push(self.closure.entry(rule)) }
            }
        }
        (spans, rules)
    }

    /// Drops the frames that `situations` do not use, and renumbers the rest.
    pub(super) fn retain(&mut self, situations: &mut [Situation]) {
        let renamed = self.frames.retain(situations.iter().flat_map(Situation::threads).map(|it| it.frame));
        for (thread, _) in situations.iter_mut().flat_map(|situation| &mut situation.threads) {
            thread.frame = renamed[thread.frame.index()];
        }
    }
}
