//! What parses can do between two characters, best first.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::code::{Code, Op, Point, Tag};
use crate::Error;
use crate::limits::grouped;

/// The places that the parses of one text may visit between two characters. Random grammars reach any limit, so
/// tests have a low one.
const MAX_VISITS: usize = if cfg!(test) { 20_000 } else { 1_000_000 };

/// Lists that share their tails. Equal ones are stored once, so a list is a number.
#[derive(Debug, Clone)]
pub(super) struct Lists<T>(IndexSet<(T, List), FxBuildHasher>);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct List(u32);

impl List {
    pub(super) const EMPTY: List = List(0);
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists(IndexSet::default())
    }
}

impl<T: Copy + Eq + std::hash::Hash> Lists<T> {
    fn push(&mut self, list: List, item: T) -> List {
        List(self.0.insert_full((item, list)).0 as u32 + 1)
    }

    fn pop(&self, list: List) -> Option<(T, List)> {
        list.0.checked_sub(1).map(|place| self.0[place as usize])
    }

    /// The items, the last one pushed first.
    pub(super) fn items(&self, list: List) -> impl Iterator<Item = T> {
        std::iter::successors(self.pop(list), |&(_, rest)| self.pop(rest)).map(|(item, _)| item)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets all lists but `kept`, which get new numbers.
    pub(super) fn retain<'a>(&mut self, kept: impl Iterator<Item = &'a mut List>) {
        let (old, mut moved) = (std::mem::take(self), FxHashMap::from_iter([(List::EMPTY, List::EMPTY)]));
        for list in kept {
            let tails = std::iter::successors(Some(*list), |&it| old.pop(it).map(|(_, rest)| rest));
            let unmoved: Vec<List> = tails.take_while(|tail| !moved.contains_key(tail)).collect();
            for (tail, (item, rest)) in unmoved.into_iter().rev().filter_map(|it| Some((it, old.pop(it)?))) {
                moved.insert(tail, self.push(moved[&rest], item));
            }
            *list = moved[list];
        }
    }
}

/// A parse: its next instruction, and where its open rules go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub(super) point: Point,
    pub(super) stack: List,
}

/// Which thread something came from, and the tags on the way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    pub(super) parent: u32,
    pub(super) tags: List,
}

/// Where some threads get without reading.
#[derive(Debug, Clone, Default)]
pub(super) struct Closure {
    /// Each set of characters that can come next, with the thread after it.
    pub(super) reads: Vec<(u32, Thread, Origin)>,
    /// The best way to end the text here.
    pub(super) end: Option<Origin>,
}

/// A thread, and what it did with left-recursive rules since its last character.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit {
    thread: Thread,
    entered: SmallVec<[usize; 2]>,
    grown: SmallVec<[usize; 2]>,
}

/// Goes depth first, so of two ways to one place the better arrives first, and the other is dropped.
pub(super) fn close(
    code: &Code,
    threads: &[Thread],
    stacks: &mut Lists<Point>,
    tags: &mut Lists<Tag>,
) -> Result<Closure, Error> {
    let (mut closure, mut visited) = (Closure::default(), FxHashSet::default());
    let start = |(parent, &thread): (usize, &Thread)| {
        let visit = Visit { thread, entered: SmallVec::new(), grown: SmallVec::new() };
        (visit, Origin { parent: parent as u32, tags: List::EMPTY })
    };
    let mut pending: Vec<_> = threads.iter().enumerate().rev().map(start).collect();
    while let Some((mut visit, origin)) = pending.pop() {
        if !visited.insert(visit.clone()) {
            continue;
        }
        if visited.len() > MAX_VISITS {
            let message = format!(
                "the grammar is too ambiguous to read data with: over {} parses at once",
                grouped(MAX_VISITS)
            );
            return Err(Error::Limit { message, site: None });
        }
        let Thread { point, stack } = visit.thread;
        let to = |visit: &Visit, point, stack| Visit { thread: Thread { point, stack }, ..visit.clone() };
        match code.ops[point] {
            Op::Read { set, next } => closure.reads.push((set, Thread { point: next, stack }, origin)),
            Op::Fork(ref ways) => {
                pending.extend(ways.iter().rev().map(|&way| (to(&visit, way, stack), origin)))
            }
            Op::Call { rule, next } => {
                // A call at the end needs no return, so right recursion takes no room.
                let stack =
                    if matches!(code.ops[next], Op::Return) { stack } else { stacks.push(stack, next) };
                pending.push((to(&visit, code.routines[rule].entry, stack), origin));
            }
            Op::Return => match stacks.pop(stack) {
                Some((next, rest)) => pending.push((to(&visit, next, rest), origin)),
                None => _ = closure.end.get_or_insert(origin),
            },
            Op::Mark { tag, next } => {
                pending
                    .push((to(&visit, next, stack), Origin { tags: tags.push(origin.tags, tag), ..origin }));
            }
            Op::Enter { rule, .. } if visit.entered.contains(&rule) => {}
            Op::Enter { rule, next } => {
                visit.entered.push(rule);
                pending.push((to(&visit, next, stack), origin));
            }
            Op::Grow { rule, ref ways, next } => {
                let mut left = to(&visit, next, stack);
                if left.entered.last() == Some(&rule) {
                    left.entered.pop();
                }
                pending.push((left, origin));
                if visit.grown.contains(&rule) {
                    continue;
                }
                visit.grown.push(rule);
                for (way, (&last, outer)) in
                    ways.iter().rev().filter_map(|it| Some((it, it.returns.split_last()?)))
                {
                    let stack = outer.iter().fold(stack, |stack, &point| stacks.push(stack, point));
                    let tags = way.tags.iter().fold(origin.tags, |list, &tag| tags.push(list, tag));
                    pending.push((to(&visit, last, stack), Origin { tags, ..origin }));
                }
            }
        }
    }
    Ok(closure)
}
