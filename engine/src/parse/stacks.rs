//! All the stacks that are possible at one place in a text, as a graph that shares their common parts.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::alphabet::Class;
use super::closure::Closure;
use super::network::Point;
use super::semiring::factor_out;
use super::step::{Scratch, Step};
use super::worlds::Viewpoint;
use crate::logic::{Formula, Lit};
use crate::{Budget, CharClass, Stop};

/// A set of callers. A frame's number is higher than those of the frames that it returns to.
pub(super) type FrameId = u32;

/// The frame of the root rule: returning from it accepts.
pub(super) const BOTTOM: FrameId = 0;

/// As a caller's frame: the frame that lists the caller. Left recursion is written this way.
pub(super) const SAME_FRAME: FrameId = u32::MAX;

/// A point in a rule, and the frame that the rule returns to.
pub(super) type Thread = (Point, FrameId);

/// When this rule returns, that thread goes on, under a condition.
pub(super) type Caller = ((u32, Thread), Lit);

/// Everything about the text so far that matters for the rest.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    threads: Box<[(Thread, Lit)]>,
    /// The condition under which the text may end here.
    pub(super) accepts: Lit,
}

impl Situation {
    pub(super) fn is_dead(&self) -> bool {
        self.threads.is_empty() && self.accepts == Lit::FALSE
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.threads) + 64
    }
}

/// The frames that situations refer to. Equal frames are stored once, wherever in the text they arose.
#[derive(Debug)]
pub(super) struct Stacks {
    pub(super) closure: Closure,
    frames: Frames,
    scratch: Scratch,
}

#[derive(Debug)]
pub(super) struct Frames {
    callers: IndexSet<Box<[Caller]>, FxBuildHasher>,
    /// Per frame: the most frames that lie below it.
    depths: Vec<u32>,
    bytes: usize,
}

impl Frames {
    fn new() -> Frames {
        Frames { callers: IndexSet::from_iter([Box::default()]), depths: vec![0], bytes: 0 }
    }

    pub(super) fn intern(&mut self, callers: &[Caller]) -> FrameId {
        self.callers.get_index_of(callers).unwrap_or_else(|| {
            let below = callers.iter().filter_map(|&((_, (_, parent)), _)| self.depths.get(parent as usize));
            self.depths.push(below.max().map_or(0, |depth| depth + 1));
            self.bytes += size_of_val(callers) + 64;
            self.callers.insert_full(callers.into()).0
        }) as FrameId
    }

    pub(super) fn callers_of(&self, rule: u32, frame: FrameId) -> impl Iterator<Item = (Thread, Lit)> + '_ {
        let all = &self.callers[frame as usize];
        let from = all.partition_point(|&((callee, _), _)| callee < rule);
        all[from..].iter().take_while(move |it| it.0.0 == rule).map(|&((_, thread), weight)| (thread, weight))
    }
}

impl Stacks {
    pub(super) fn new(closure: Closure) -> Stacks {
        Stacks { closure, frames: Frames::new(), scratch: Scratch::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.frames.bytes
    }

    /// The height of a situation's highest stack.
    pub(super) fn depth(&self, situation: &Situation) -> usize {
        let depths = situation.threads.iter().map(|&((_, frame), _)| self.frames.depths[frame as usize]);
        depths.max().unwrap_or(0) as usize
    }

    pub(super) fn start(&self) -> Situation {
        let entry = self.closure.entry(0);
        Situation {
            threads: [((entry, BOTTOM), Lit::TRUE)].into(),
            accepts: self.closure.empty[entry as usize],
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
        let Stacks { closure, frames, scratch } = self;
        let step = Step { closure, frames, formula, viewpoint, class, scratch, budget, work: 0 };
        let (mut threads, mut accepts) = step.run(&from.threads)?;
        let mut weights: SmallVec<_> = threads.iter_mut().map(|(_, weight)| weight).collect();
        weights.extend((accepts != Lit::FALSE).then_some(&mut accepts));
        let shared = factor_out(formula, weights);
        Ok((Situation { threads, accepts }, shared))
    }

    /// The characters that can come next.
    pub(super) fn expected(&self, situation: &Situation, formula: &mut Formula) -> CharClass {
        let mut pending: Vec<Point> = situation.threads.iter().map(|&((point, _), _)| point).collect();
        let (mut seen, mut spans) = (FxHashSet::default(), Vec::new());
        while let Some(point) = pending.pop() {
            if seen.insert(point) {
                let moves = self.closure.moves(point, formula);
                spans.extend(moves.reads.spans(&self.closure.network.alphabet));
                pending.extend(moves.calls.iter().map(|&(rule, ..)| self.closure.entry(rule)));
            }
        }
        CharClass { negated: false, spans }
    }

    /// Drops the frames that `situations` do not use, and renumbers the rest.
    pub(super) fn retain(&mut self, situations: &mut [Situation]) {
        let old = std::mem::replace(&mut self.frames, Frames::new()).callers;
        let mut used = vec![false; old.len()];
        situations.iter().flat_map(|it| &it.threads).for_each(|&((_, frame), _)| used[frame as usize] = true);
        for (frame, callers) in old.iter().enumerate().rev() {
            if used[frame] {
                let parents = callers.iter().map(|it| it.0.1.1).filter(|&parent| parent != SAME_FRAME);
                parents.for_each(|parent| used[parent as usize] = true);
            }
        }
        let mut renamed = vec![BOTTOM; old.len()];
        for (frame, callers) in old.into_iter().enumerate().filter(|&(frame, _)| used[frame]) {
            let mut callers = callers.into_vec();
            for ((_, (_, parent)), _) in &mut callers {
                *parent = renamed.get(*parent as usize).copied().unwrap_or(SAME_FRAME);
            }
            renamed[frame] = self.frames.intern(&callers);
        }
        for ((_, frame), _) in situations.iter_mut().flat_map(|situation| &mut situation.threads) {
            *frame = renamed[*frame as usize];
        }
    }
}
