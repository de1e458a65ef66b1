//! The nodes of the graph of stacks.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::ids::{FrameId, Point, RuleId};
use crate::logic::Lit;

/// About what the allocator and a hash table spend on one boxed entry, in bytes.
pub(super) const ENTRY_OVERHEAD: usize = 64;

/// One way to be partway through the text: a point in a rule, and the frame that the rule returns to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub(super) point: Point,
    pub(super) frame: FrameId,
}

/// When `callee` returns, `resume` goes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Caller {
    pub(super) callee: RuleId,
    pub(super) resume: Thread,
}

/// A value with the condition under which it exists.
pub(super) type Weighted<T> = (T, Lit);

/// Equal frames are stored once, wherever in the text they arose.
#[derive(Debug)]
pub(super) struct Frames {
    /// Each is sorted.
    callers: IndexSet<Box<[Weighted<Caller>]>, FxBuildHasher>,
    /// Per frame: the most frames that lie below it.
    depths: Vec<u32>,
    bytes: usize,
}

impl Thread {
    /// A thread that `frame` lists, with [`FrameId::SAME`] spelt out.
    pub(super) fn listed_in(self, frame: FrameId) -> Thread {
        if self.frame == FrameId::SAME { Thread { frame, ..self } } else { self }
    }
}

impl Frames {
    pub(super) fn new() -> Frames {
        Frames { callers: IndexSet::from_iter([Box::default()]), depths: vec![0], bytes: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn depth(&self, frame: FrameId) -> usize {
        self.depths[frame.index()] as usize
    }

    pub(super) fn intern(&mut self, callers: &[Weighted<Caller>]) -> FrameId {
        FrameId::new(self.callers.get_index_of(callers).unwrap_or_else(|| {
            let below = parents(callers).map(|parent| self.depths[parent.index()]);
            self.depths.push(below.max().map_or(0, |depth| depth + 1));
            self.bytes += size_of_val(callers) + ENTRY_OVERHEAD;
            self.callers.insert_full(callers.into()).0
        }))
    }

    /// The threads that go on when `rule` returns to `frame`.
    pub(super) fn callers_of(
        &self,
        rule: RuleId,
        frame: FrameId,
    ) -> impl Iterator<Item = Weighted<Thread>> + '_ {
        let all = &self.callers[frame.index()];
        let from = all.partition_point(|(caller, _)| caller.callee < rule);
        let own = all[from..].iter().take_while(move |(caller, _)| caller.callee == rule);
        own.map(|&(caller, weight)| (caller.resume, weight))
    }

    /// Drops the frames that are not on the way down from `tops`. Gives the new number of each that is left.
    pub(super) fn retain(&mut self, tops: impl Iterator<Item = FrameId>) -> Vec<FrameId> {
        let old = std::mem::replace(self, Frames::new()).callers;
        let mut used = vec![false; old.len()];
        tops.for_each(|frame| used[frame.index()] = true);
        for (frame, callers) in old.iter().enumerate().rev() {
            if used[frame] {
                parents(callers).for_each(|parent| used[parent.index()] = true);
            }
        }
        let mut renamed = vec![FrameId::BOTTOM; old.len()];
        for (frame, mut callers) in old.into_iter().enumerate().filter(|&(frame, _)| used[frame]) {
            for (Caller { resume, .. }, _) in &mut callers {
                if resume.frame != FrameId::SAME {
                    resume.frame = renamed[resume.frame.index()];
                }
            }
            renamed[frame] = self.intern(&callers);
        }
        renamed
    }
}

/// The other frames that a frame returns to.
fn parents(callers: &[Weighted<Caller>]) -> impl Iterator<Item = FrameId> {
    callers.iter().map(|(caller, _)| caller.resume.frame).filter(|&frame| frame != FrameId::SAME)
}
