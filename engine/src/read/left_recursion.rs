//! Lets a parser that works top down follow left recursion.
//!
//! A rule that is called while it still waits for its first character is cut off. What the call would have
//! led to is offered at the rule's end instead: `Sum -> Sum "+" Term | Term` first matches `Term`, and may then
//! *grow* by `"+" Term` any number of times. A cycle through other rules grows by the rest of each of them.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::code::{Growth, Op, Point, Routine, Tag};
use crate::Error;

/// The calls that are followed in search of cycles, and the longest cycle.
const MAX_STEPS: usize = 100_000;
const MAX_CYCLE: usize = 200;

/// A rule that another may call before it has read anything, and where the caller then goes on.
type LeftCall = (usize, Point);

pub(super) fn unwind(ops: &mut Vec<Op>, routines: &mut [Routine]) -> Result<(), Error> {
    let calls = left_calls(ops, routines);
    let edges =
        calls.iter().zip(0..).flat_map(|(calls, from)| calls.iter().map(move |call| (from, call.0 as u32)));
    let mut steps = 0;
    for group in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
        let group: FxHashSet<usize> = group.into_iter().map(|node| node.index()).collect();
        // A role that is opened late must know where the match began, so each rule then marks its own.
        let is_marked = group.iter().any(|&rule| routines[rule].has_role);
        for &rule in group.iter().filter(|&&rule| !routines[rule].has_role).collect::<Vec<_>>() {
            let mut search = CycleSearch {
                calls: &calls,
                group: &group,
                rule,
                is_marked,
                steps: &mut steps,
                ways: Vec::new(),
            };
            search.follow(rule, &mut Vec::new())?;
            if !search.ways.is_empty() {
                wrap(ops, &mut routines[rule], rule, search.ways, is_marked);
            }
        }
    }
    Ok(())
}

fn wrap(ops: &mut Vec<Op>, routine: &mut Routine, rule: usize, ways: Vec<Growth>, is_marked: bool) {
    let mut push = |op| {
        ops.push(op);
        ops.len() - 1
    };
    let (mut next, mut body) = (push(Op::Return), routine.body);
    if is_marked {
        next = push(Op::Mark { tag: Tag::Close, next });
        body = push(Op::Mark { tag: Tag::Open(rule), next: body });
    }
    routine.entry = push(Op::Enter { rule, next: body });
    ops[routine.end] = Op::Grow { rule, ways, next };
}

fn left_calls(ops: &[Op], routines: &[Routine]) -> Vec<Vec<LeftCall>> {
    let mut calls = vec![Vec::new(); routines.len()];
    let mut is_nullable = vec![false; routines.len()];
    // Per rule: the places that are reached once it proves to match the empty text.
    let mut waiting: Vec<Vec<(usize, Point)>> = vec![Vec::new(); routines.len()];
    let mut is_reached = vec![false; ops.len()];
    let mut pending: Vec<(usize, Point)> = routines.iter().map(|it| it.body).enumerate().rev().collect();
    while let Some((owner, point)) = pending.pop() {
        if std::mem::replace(&mut is_reached[point], true) {
            continue;
        }
        match ops[point] {
            Op::Fork(ref ways) => pending.extend(ways.iter().rev().map(|&way| (owner, way))),
            Op::Mark { next, .. } => pending.push((owner, next)),
            Op::Call { rule, next } => {
                calls[owner].push((rule, next));
                if is_nullable[rule] { &mut pending } else { &mut waiting[rule] }.push((owner, next));
            }
            Op::Return => {
                is_nullable[owner] = true;
                pending.append(&mut waiting[owner]);
            }
            _ => {}
        }
    }
    calls
}

/// Finds the ways from a rule to itself that pass no rule twice.
struct CycleSearch<'a> {
    calls: &'a [Vec<LeftCall>],
    group: &'a FxHashSet<usize>,
    rule: usize,
    is_marked: bool,
    steps: &'a mut usize,
    ways: Vec<Growth>,
}

impl CycleSearch<'_> {
    fn follow(&mut self, from: usize, path: &mut Vec<LeftCall>) -> Result<(), Error> {
        for &(callee, next) in self.calls[from].iter().filter(|call| self.group.contains(&call.0)) {
            *self.steps += 1;
            if *self.steps > MAX_STEPS || path.len() > MAX_CYCLE {
                let message =
                    "the left recursion of this grammar is too tangled to read data with".to_owned();
                return Err(Error::Limit { message, site: None });
            }
            if callee == self.rule {
                let tags = path.iter().filter(|_| self.is_marked).map(|call| Tag::Reopen(call.0)).collect();
                self.ways
                    .push(Growth { tags, returns: path.iter().map(|call| call.1).chain([next]).collect() });
            } else if path.iter().all(|call| call.0 != callee) {
                path.push((callee, next));
                self.follow(callee, path)?;
                path.pop();
            }
        }
        Ok(())
    }
}
