//! One step of the parser: from the threads before a character to those after it.
//!
//! This is Earley's predict, scan and complete, with the character known in advance: only rules that can
//! start with it are entered, and rules that derive the empty text are stepped over by their condition.

use std::collections::BinaryHeap;
use std::mem::take;

use super::alphabet::Class;
use super::closure::{Call, Closure};
use super::frames::{Caller, Frames, Thread, Weighted};
use super::ids::{FrameId, Group, RuleId};
use super::semiring::{factor_out, is_heavy, merge, spread, times};
use super::worlds::Viewpoint;
use crate::logic::{Formula, Lit};
use crate::{Budget, Stop};

/// How many threads and callers are handled between two looks at the budget.
const STRIDE: usize = 256;

type Threads = Box<[Weighted<Thread>]>;

/// The working lists of a step, kept between steps because allocating them would take a third of the time.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The calls that wait for a frame, by the group of the rule called.
    calls: BinaryHeap<(Group, Weighted<Caller>)>,
    callers: Vec<Weighted<Caller>>,
    entered: Vec<RuleId>,
    is_entered: Vec<bool>,
    /// The threads that have read the character, or were returned to.
    arrivals: Vec<Weighted<Thread>>,
    /// The rules that can end here, by frame.
    returns: BinaryHeap<(FrameId, Weighted<RuleId>)>,
    ending: Vec<Weighted<RuleId>>,
    threads: Vec<Weighted<Thread>>,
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
fn pop_highest<K: Ord + Copy, T: Ord>(heap: &mut BinaryHeap<(K, T)>, into: &mut Vec<T>) -> Option<K> {
    let &(highest, _) = heap.peek()?;
    into.clear();
    while heap.peek().is_some_and(|&(key, _)| key == highest) {
        into.extend(heap.pop().map(|(_, value)| value));
    }
    Some(highest)
}

impl Step<'_, '_> {
    /// The threads after the character, and the condition under which the text may end there.
    pub(super) fn run(mut self, before: &[Weighted<Thread>]) -> Result<(Threads, Lit), Stop> {
        // A step that was stopped leaves its lists behind.
        self.scratch.calls.clear();
        self.scratch.arrivals.clear();
        self.scratch.returns.clear();
        self.scratch.threads.clear();
        self.scratch.is_entered.resize(self.closure.rule_count(), false);
        for &(thread, weight) in before {
            self.spend(1)?;
            self.advance(thread, weight, None);
        }
        let mut callers = take(&mut self.scratch.callers);
        while let Some(group) = pop_highest(&mut self.scratch.calls, &mut callers) {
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
        if self.work < STRIDE {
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
    fn advance(&mut self, Thread { point, frame }: Thread, weight: Lit, entered: Option<Group>) {
        let closure = self.closure;
        let moves = closure.moves(point, self.formula);
        for (next, condition) in moves.reads.get(&closure.network.alphabet, self.class) {
            let weight = self.under(weight, condition);
            self.scratch.arrivals.extend(weight.map(|weight| (Thread { point: next, frame }, weight)));
        }
        let starters = closure.starters(self.class);
        for &Call { rule, next, condition } in moves.calls.iter().filter(|call| starters[call.rule.index()]) {
            let group = closure.group(rule);
            if entered == Some(group) {
                continue;
            }
            let Some(weight) = self.under(weight, condition) else { continue };
            if !closure.is_return(next) || frame == FrameId::BOTTOM {
                let caller = Caller { callee: rule, resume: Thread { point: next, frame } };
                self.scratch.calls.push((group, (caller, weight)));
                continue;
            }
            // A tail call returns straight to the caller's callers, so right recursion does not pile up.
            for (thread, outer) in self.frames.callers_of(closure.owner(point), frame) {
                let caller = Caller { callee: rule, resume: thread.listed_in(frame) };
                self.scratch.calls.push((group, (caller, times(self.formula, weight, outer))));
            }
        }
    }

    /// Makes one frame for all calls into a group of rules, and starts those rules.
    fn enter(&mut self, group: Group, callers: &mut Vec<Weighted<Caller>>) {
        callers.retain(|&(_, weight)| weight != Lit::FALSE);
        merge(self.formula, callers);
        // What all callers share moves to the callee, so that the frame says as little about the past as it can.
        // A heavy weight stays behind: the callee would pay for it at every operation.
        let shared = if callers.iter().all(|&(_, weight)| is_heavy(self.formula, weight)) {
            Lit::TRUE
        } else {
            factor_out(self.formula, callers.iter_mut().map(|(_, weight)| weight).collect(), |_, _| false)
        };
        let (closure, mut entered) = (self.closure, take(&mut self.scratch.entered));
        let starters = closure.starters(self.class);
        let mut visited = 0;
        while let Some(&(Caller { callee, .. }, _)) = callers.get(visited) {
            visited += 1;
            if std::mem::replace(&mut self.scratch.is_entered[callee.index()], true) {
                continue;
            }
            entered.push(callee);
            for &Call { rule, next, condition } in &closure.moves(closure.entry(callee), self.formula).calls {
                if closure.group(rule) == group
                    && starters[rule.index()]
                    && let Some(weight) = self.under(Lit::TRUE, condition)
                {
                    let resume = Thread { point: next, frame: FrameId::SAME };
                    callers.push((Caller { callee: rule, resume }, weight));
                }
            }
        }
        merge(self.formula, callers);
        let frame = self.frames.intern(callers);
        for rule in entered.drain(..) {
            self.scratch.is_entered[rule.index()] = false;
            self.advance(Thread { point: closure.entry(rule), frame }, shared, Some(group));
        }
        self.scratch.entered = entered;
    }

    /// Returns from every rule that can end here, innermost frame first, and says when the root can.
    fn complete(&mut self) -> Result<Lit, Stop> {
        let closure = self.closure;
        let mut finished = None;
        loop {
            self.spend(self.scratch.arrivals.len())?;
            while let Some((thread @ Thread { point, frame }, weight)) = self.scratch.arrivals.pop() {
                if weight != Lit::FALSE && !closure.is_return(point) {
                    self.scratch.threads.push((thread, weight));
                }
                if finished != Some(frame)
                    && let Some(weight) = self.under(weight, closure.empty(point))
                {
                    self.scratch.returns.push((frame, (closure.owner(point), weight)));
                }
            }
            finished = pop_highest(&mut self.scratch.returns, &mut self.scratch.ending);
            merge(self.formula, &mut self.scratch.ending);
            match finished {
                None => return Ok(Lit::FALSE),
                Some(FrameId::BOTTOM) => {
                    let (_root, accepts) = self.scratch.ending[0];
                    return Ok(accepts);
                }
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
            callers.filter(|&(Thread { point, frame: parent }, _)| {
                parent == FrameId::SAME && closure.empty(point) != Lit::FALSE
            })
        };
        if ending.iter().any(|&(rule, _)| chained(rule).next().is_some()) {
            let mut reached = ending.drain(..).collect();
            spread(formula, &mut reached, |formula, rule, edges| {
                for (Thread { point, .. }, weight) in chained(rule) {
                    let ends = viewpoint.simplify(formula, closure.empty(point));
                    edges.push((closure.owner(point), times(formula, weight, ends)));
                }
            });
            ending.extend(reached);
        }
        for &(rule, inner) in ending.iter() {
            for (thread, outer) in frames.callers_of(rule, frame) {
                arrivals.push((thread.listed_in(frame), times(formula, inner, outer)));
            }
        }
    }
}
