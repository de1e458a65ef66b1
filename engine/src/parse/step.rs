//! One step of the parser: from the threads before a character to those after it.
//!
//! This is Earley's predict, scan and complete, with the character known in advance: only rules that can
//! start with it are entered, and rules that derive the empty text are stepped over by their condition.

use std::collections::BinaryHeap;
use std::mem::take;

use super::alphabet::Class;
use super::closure::Closure;
use super::semiring::{factor_out, is_heavy, merge, spread, times};
use super::stacks::{BOTTOM, Caller, FrameId, Frames, SAME_FRAME, Thread};
use super::worlds::Viewpoint;
use crate::logic::{Formula, Lit};
use crate::{Budget, Stop};

type Threads = Box<[(Thread, Lit)]>;

/// The working lists of a step, kept between steps because allocating them would take a third of the time.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The calls that wait for a frame, by the group of the rule called.
    calls: BinaryHeap<(u32, Caller)>,
    callers: Vec<Caller>,
    entered: Vec<u32>,
    is_entered: Vec<bool>,
    /// The threads that have read the character, or were returned to.
    arrivals: Vec<(Thread, Lit)>,
    /// The rules that can end here, by frame.
    returns: BinaryHeap<(FrameId, (u32, Lit))>,
    ending: Vec<(u32, Lit)>,
    threads: Vec<(Thread, Lit)>,
}

pub(super) struct Step<'a, 'w> {
    pub(super) closure: &'a Closure,
    pub(super) frames: &'a mut Frames,
    pub(super) formula: &'a mut Formula,
    pub(super) viewpoint: &'a mut Viewpoint<'w>,
    pub(super) class: Class,
    pub(super) scratch: &'a mut Scratch,
    pub(super) budget: &'a Budget,
    pub(super) work: usize,
}

/// Moves the entries with the highest key from `heap` to `into`, and gives that key.
fn pop_group<T: Ord>(heap: &mut BinaryHeap<(u32, T)>, into: &mut Vec<T>) -> Option<u32> {
    let key = heap.peek()?.0;
    into.clear();
    while heap.peek().is_some_and(|entry| entry.0 == key) {
        into.extend(heap.pop().map(|entry| entry.1));
    }
    Some(key)
}

impl Step<'_, '_> {
    /// The threads after the character, and the condition under which the text may end there.
    pub(super) fn run(mut self, before: &[(Thread, Lit)]) -> Result<(Threads, Lit), Stop> {
        // A step that was stopped leaves its lists behind.
        self.scratch.calls.clear();
        self.scratch.arrivals.clear();
        self.scratch.returns.clear();
        self.scratch.threads.clear();
        self.scratch.is_entered.resize(self.closure.groups.len(), false);
        for &(thread, weight) in before {
            self.spend(1)?;
            self.advance(thread, weight, None);
        }
        let mut callers = take(&mut self.scratch.callers);
        while let Some(group) = pop_group(&mut self.scratch.calls, &mut callers) {
            self.spend(callers.len())?;
            self.enter(group, &mut callers);
        }
        self.scratch.callers = callers;
        let accepts = self.complete()?;
        merge(self.formula, &mut self.scratch.threads);
        Ok((self.scratch.threads[..].into(), accepts))
    }

    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work;
        if self.work < 256 {
            return Ok(());
        }
        self.work = 0;
        self.budget.check()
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
            self.scratch.arrivals.extend(weight.map(|weight| ((next, frame), weight)));
        }
        let starters = closure.starters(self.class);
        for &(rule, next, condition) in moves.calls.iter().filter(|call| starters[call.0 as usize]) {
            let group = closure.groups[rule as usize];
            if entered == Some(group) {
                continue;
            }
            let Some(weight) = self.under(weight, condition) else { continue };
            if !closure.is_return(next) || frame == BOTTOM {
                self.scratch.calls.push((group, ((rule, (next, frame)), weight)));
                continue;
            }
            // A tail call returns straight to the caller's callers, so right recursion does not pile up.
            for (thread, outer) in self.frames.callers_of(closure.owner(point), frame) {
                let caller = ((rule, resolved(thread, frame)), times(self.formula, weight, outer));
                self.scratch.calls.push((group, caller));
            }
        }
    }

    /// Makes one frame for all calls into a group of rules, and starts those rules.
    fn enter(&mut self, group: u32, callers: &mut Vec<Caller>) {
        callers.retain(|&(_, weight)| weight != Lit::FALSE);
        merge(self.formula, callers);
        // What all callers share moves to the callee, so that the frame says as little about the past as it can.
        // A heavy weight stays behind: the callee would pay for it at every operation.
        let shared = if callers.iter().all(|&(_, weight)| is_heavy(self.formula, weight)) {
            Lit::TRUE
        } else {
            factor_out(self.formula, callers.iter_mut().map(|(_, weight)| weight).collect())
        };
        let (closure, mut entered) = (self.closure, take(&mut self.scratch.entered));
        let starters = closure.starters(self.class);
        let mut visited = 0;
        while let Some(&((called, _), _)) = callers.get(visited) {
            visited += 1;
            if std::mem::replace(&mut self.scratch.is_entered[called as usize], true) {
                continue;
            }
            entered.push(called);
            for &(rule, next, condition) in &closure.moves(closure.entry(called), self.formula).calls {
                if closure.groups[rule as usize] == group
                    && starters[rule as usize]
                    && let Some(weight) = self.under(Lit::TRUE, condition)
                {
                    callers.push(((rule, (next, SAME_FRAME)), weight));
                }
            }
        }
        merge(self.formula, callers);
        let frame = self.frames.intern(callers);
        for rule in entered.drain(..) {
            self.scratch.is_entered[rule as usize] = false;
            self.advance((closure.entry(rule), frame), shared, Some(group));
        }
        self.scratch.entered = entered;
    }

    /// Returns from every rule that can end here, innermost frame first, and says when the root can.
    fn complete(&mut self) -> Result<Lit, Stop> {
        let closure = self.closure;
        let mut finished = None;
        loop {
            self.spend(self.scratch.arrivals.len())?;
            while let Some(((point, frame), weight)) = self.scratch.arrivals.pop() {
                if weight != Lit::FALSE && !closure.is_return(point) {
                    self.scratch.threads.push(((point, frame), weight));
                }
                if finished != Some(frame)
                    && let Some(weight) = self.under(weight, closure.empty[point as usize])
                {
                    self.scratch.returns.push((frame, (closure.owner(point), weight)));
                }
            }
            finished = pop_group(&mut self.scratch.returns, &mut self.scratch.ending);
            merge(self.formula, &mut self.scratch.ending);
            match finished {
                None => return Ok(Lit::FALSE),
                Some(BOTTOM) => return Ok(self.scratch.ending[0].1),
                Some(frame) => self.return_from(frame),
            }
        }
    }

    fn return_from(&mut self, frame: FrameId) {
        let Step { closure, frames, formula, viewpoint, .. } = self;
        let Scratch { ending, arrivals, .. } = &mut *self.scratch;
        // Within a left-recursive group, one rule's end can be another's.
        let chained = |rule| {
            let callers = frames.callers_of(rule, frame);
            callers.filter(|&((point, parent), _)| {
                parent == SAME_FRAME && closure.empty[point as usize] != Lit::FALSE
            })
        };
        if ending.iter().any(|&(rule, _)| chained(rule).next().is_some()) {
            let mut reached = ending.drain(..).collect();
            spread(formula, &mut reached, |formula, rule, edges| {
                for ((point, _), weight) in chained(rule) {
                    let ends = viewpoint.simplify(formula, closure.empty[point as usize]);
                    edges.push((closure.owner(point), times(formula, weight, ends)));
                }
            });
            ending.extend(reached);
        }
        for &(rule, inner) in ending.iter() {
            for (thread, outer) in frames.callers_of(rule, frame) {
                arrivals.push((resolved(thread, frame), times(formula, inner, outer)));
            }
        }
    }
}

/// A caller listed in `frame`, as a thread.
fn resolved((point, parent): Thread, frame: FrameId) -> Thread {
    (point, if parent == SAME_FRAME { frame } else { parent })
}
