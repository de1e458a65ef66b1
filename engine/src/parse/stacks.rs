//! One step of the parser: all the stacks that were possible before a character, to those after it.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::alphabet::Class;
use super::closure::Closure;
use super::network::Point;
use super::semiring::{factor_out, merge, spread, times};
use super::worlds::Viewpoint;
use crate::logic::{Formula, Lit};
use crate::{Budget, CharClass, Stop};

/// A set of callers. A frame's number is higher than those of the frames that it returns to.
type FrameId = u32;

/// The frame of the root rule: returning from it accepts.
const BOTTOM: FrameId = 0;

/// As a caller's frame: the frame that lists the caller. Left recursion is written this way.
const SAME_FRAME: FrameId = u32::MAX;

/// A point in a rule, and the frame that the rule returns to.
type Thread = (Point, FrameId);

/// When this rule returns, that thread goes on, under a condition.
type Caller = ((u32, Thread), Lit);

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
}

#[derive(Debug)]
struct Frames {
    callers: IndexSet<Box<[Caller]>, FxBuildHasher>,
    bytes: usize,
}

impl Frames {
    fn new() -> Frames {
        Frames { callers: IndexSet::from_iter([Box::default()]), bytes: 0 }
    }

    fn intern(&mut self, callers: Vec<Caller>) -> FrameId {
        let bytes = size_of_val(&callers[..]) + 64;
        let (frame, added) = self.callers.insert_full(callers.into());
        self.bytes += if added { bytes } else { 0 };
        frame as FrameId
    }

    fn callers_of(&self, rule: u32, frame: FrameId) -> impl Iterator<Item = (Thread, Lit)> + '_ {
        let all = &self.callers[frame as usize];
        let from = all.partition_point(|&((callee, _), _)| callee < rule);
        all[from..].iter().take_while(move |it| it.0.0 == rule).map(|&((_, thread), weight)| (thread, weight))
    }
}

impl Stacks {
    pub(super) fn new(closure: Closure) -> Stacks {
        Stacks { closure, frames: Frames::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.frames.bytes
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
        let Stacks { closure, frames } = self;
        let (calls, arrivals) = (BTreeMap::new(), Vec::new());
        let mut step = Step { closure, frames, formula, viewpoint, class, calls, arrivals, work: 0 };
        for &(thread, weight) in &from.threads {
            step.advance(thread, weight, None);
        }
        while let Some((group, callers)) = step.calls.pop_last() {
            step.check(callers.len(), budget)?;
            step.enter(group, callers);
        }
        let (mut threads, mut accepts) = step.complete(budget)?;
        let mut weights: SmallVec<_> = threads.iter_mut().map(|(_, weight)| weight).collect();
        weights.extend((accepts != Lit::FALSE).then_some(&mut accepts));
        let shared = factor_out(formula, weights);
        Ok((Situation { threads: threads.into(), accepts }, shared))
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
            renamed[frame] = self.frames.intern(callers);
        }
        for ((_, frame), _) in situations.iter_mut().flat_map(|situation| &mut situation.threads) {
            *frame = renamed[*frame as usize];
        }
    }
}

struct Step<'a, 'w> {
    closure: &'a Closure,
    frames: &'a mut Frames,
    formula: &'a mut Formula,
    viewpoint: &'a mut Viewpoint<'w>,
    class: Class,
    /// The calls that wait for a frame, by the group of the rule called.
    calls: BTreeMap<u32, Vec<Caller>>,
    /// The threads that have read the character, or were returned to.
    arrivals: Vec<(Thread, Lit)>,
    work: usize,
}

impl Step<'_, '_> {
    fn check(&mut self, work: usize, budget: &Budget) -> Result<(), Stop> {
        self.work += work;
        if self.work < 256 {
            return Ok(());
        }
        self.work = 0;
        budget.check()
    }

    /// `weight` and `condition` together, unless that is impossible.
    fn under(&mut self, weight: Lit, condition: Lit) -> Option<Lit> {
        let condition = self.viewpoint.simplify(self.formula, condition);
        Some(times(self.formula, weight, condition)).filter(|&product| product != Lit::FALSE)
    }

    /// Lets a thread read the character, or call a rule that can. Calls within `entered` are already made.
    fn advance(&mut self, (point, frame): Thread, weight: Lit, entered: Option<u32>) {
        let closure = self.closure;
        let moves = closure.moves(point, self.formula);
        for (next, condition) in moves.reads.get(&closure.network.alphabet, self.class) {
            let weight = self.under(weight, condition);
            self.arrivals.extend(weight.map(|weight| ((next, frame), weight)));
        }
        let starters = closure.starters(self.class);
        for &(rule, next, condition) in moves.calls.iter().filter(|call| starters[call.0 as usize]) {
            let group = closure.groups[rule as usize];
            if entered == Some(group) {
                continue;
            }
            let Some(weight) = self.under(weight, condition) else { continue };
            let callers = self.calls.entry(group).or_default();
            if !closure.is_return(next) || frame == BOTTOM {
                callers.push(((rule, (next, frame)), weight));
                continue;
            }
            // A tail call returns straight to the caller's callers, so right recursion does not pile up.
            for ((point, parent), outer) in self.frames.callers_of(closure.owner(point), frame) {
                let thread = (point, if parent == SAME_FRAME { frame } else { parent });
                callers.push(((rule, thread), times(self.formula, weight, outer)));
            }
        }
    }

    /// Makes one frame for all calls into a group of rules, and starts those rules.
    fn enter(&mut self, group: u32, mut callers: Vec<Caller>) {
        callers.retain(|&(_, weight)| weight != Lit::FALSE);
        merge(self.formula, &mut callers);
        // What all callers share moves to the callee, so that the frame says as little about the past as it can.
        let shared = factor_out(self.formula, callers.iter_mut().map(|(_, weight)| weight).collect());
        let mut rules: IndexSet<u32, FxBuildHasher> = callers.iter().map(|&((rule, _), _)| rule).collect();
        let (closure, mut visited) = (self.closure, 0);
        let starters = closure.starters(self.class);
        while let Some(&caller) = rules.get_index(visited) {
            visited += 1;
            for &(rule, next, condition) in &closure.moves(closure.entry(caller), self.formula).calls {
                if closure.groups[rule as usize] == group
                    && starters[rule as usize]
                    && let Some(weight) = self.under(Lit::TRUE, condition)
                {
                    callers.push(((rule, (next, SAME_FRAME)), weight));
                    rules.insert(rule);
                }
            }
        }
        merge(self.formula, &mut callers);
        let frame = self.frames.intern(callers);
        for rule in rules {
            self.advance((closure.entry(rule), frame), shared, Some(group));
        }
    }

    /// Returns from every rule that can end here, innermost frame first.
    fn complete(mut self, budget: &Budget) -> Result<(Vec<(Thread, Lit)>, Lit), Stop> {
        let (closure, mut threads) = (self.closure, Vec::new());
        let mut returns: BTreeMap<FrameId, Vec<(u32, Lit)>> = BTreeMap::new();
        let mut finished = None;
        let accepts = loop {
            let mut arrivals = std::mem::take(&mut self.arrivals);
            self.check(arrivals.len(), budget)?;
            for ((point, frame), weight) in arrivals.drain(..).filter(|&(_, weight)| weight != Lit::FALSE) {
                if !closure.is_return(point) {
                    threads.push(((point, frame), weight));
                }
                if finished != Some(frame)
                    && let Some(weight) = self.under(weight, closure.empty[point as usize])
                {
                    returns.entry(frame).or_default().push((closure.owner(point), weight));
                }
            }
            self.arrivals = arrivals;
            let Some((frame, mut rules)) = returns.pop_last() else { break Lit::FALSE };
            merge(self.formula, &mut rules);
            if frame == BOTTOM {
                break rules[0].1;
            }
            self.return_from(frame, rules);
            finished = Some(frame);
        };
        merge(self.formula, &mut threads);
        Ok((threads, accepts))
    }

    fn return_from(&mut self, frame: FrameId, mut rules: Vec<(u32, Lit)>) {
        let Step { closure, frames, formula, viewpoint, arrivals, .. } = self;
        let recursive =
            |rule| frames.callers_of(rule, frame).filter(|&((_, parent), _)| parent == SAME_FRAME);
        if rules.iter().any(|&(rule, _)| recursive(rule).next().is_some()) {
            let mut reached = rules.into_iter().collect();
            spread(formula, &mut reached, |formula, rule, edges| {
                for ((point, _), weight) in recursive(rule) {
                    let ends = viewpoint.simplify(formula, closure.empty[point as usize]);
                    edges.push((closure.owner(point), times(formula, weight, ends)));
                }
            });
            rules = reached.into_iter().collect();
        }
        for (rule, inner) in rules {
            for ((point, parent), outer) in frames.callers_of(rule, frame) {
                let thread = (point, if parent == SAME_FRAME { frame } else { parent });
                arrivals.push((thread, times(formula, inner, outer)));
            }
        }
    }
}
