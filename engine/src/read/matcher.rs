//! Finds the best parse of a text that comes in pieces, and where its roles begin and end.
//!
//! All parses run side by side, best first, as in Pike's machine for regular expressions, but each has a stack.
//! Their list is a state of a lazy DFA, so a character costs one look-up. An edge also has a *step*: for each
//! parse after it, the parse that it came from and the tags between. Steps that change anything go on a *trail*.
//! Following the trail back from the parse that wins gives its tags.
//!
//! With `(a: "x"+) "," | (b: "x"+) ";"` on `xx;`:
//!
//! | Character | Parses after it | Step |
//! | --- | --- | --- |
//! | `x` | in `a`, in `b` | from 0, open `a`; from 0, open `b` |
//! | `x` | the same | none |
//! | `;` | at the end | from 1, close |
//!
//! Where all living parses come from one, the trail before that place is decided, and is handed on. So memory
//! follows the length of the ambiguity, not of the text.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::code::{Code, Point, Tag};
use super::threads::{Closure, List, Lists, Origin, Thread, close};
use crate::grammar::{Grammar, Rejection};
use crate::limits::{MAX_PARSER_BYTES, PARSER_CACHE_BYTES};
use crate::{Budget, CharClass, Error};

/// What an entry of a hash set takes, roughly.
const ENTRY_BYTES: usize = 48;

/// A tag at an offset in the text.
pub(super) type Event = (usize, Tag);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Edge {
    /// Where the next state's edges start.
    row: u32,
    /// An entry of `steps`.
    step: u32,
}

/// The step in which each parse goes on as itself.
const NO_CHANGE: u32 = 0;
const UNKNOWN: Edge = Edge { row: 0, step: u32::MAX };
const STUCK: Edge = Edge { row: 0, step: u32::MAX - 1 };

#[derive(Debug)]
pub(super) struct Matcher {
    code: Code,
    ascii: [u32; 128],
    /// The first is where every text starts.
    states: IndexSet<Box<[Thread]>, FxBuildHasher>,
    closures: Vec<Closure>,
    edges: Vec<Edge>,
    stacks: Lists<Point>,
    tags: Lists<Tag>,
    steps: IndexSet<Box<[Origin]>, FxBuildHasher>,
    /// The size of the states, and at what size they are forgotten.
    bytes: usize,
    room: usize,
    row: usize,
    offset: usize,
    trail: Vec<(usize, u32)>,
    /// How much of the trail was undecided at the last look.
    undecided: usize,
}

impl Matcher {
    pub(super) fn new(grammar: &Grammar) -> Result<Matcher, Error> {
        let code = Code::new(grammar)?;
        let ascii = std::array::from_fn(|byte| code.alphabet.class_of(byte as u8 as char));
        let (states, closures, edges, stacks, tags, trail) = Default::default();
        let steps = IndexSet::from_iter([Box::default()]);
        let (bytes, room, row, offset, undecided) = (0, PARSER_CACHE_BYTES, 0, 0, 0);
        let mut matcher = Matcher {
            code,
            ascii,
            states,
            closures,
            edges,
            stacks,
            tags,
            steps,
            bytes,
            room,
            row,
            offset,
            trail,
            undecided,
        };
        matcher.add_start()?;
        Ok(matcher)
    }

    fn add_start(&mut self) -> Result<usize, Error> {
        self.row_of(Box::new([Thread { point: self.code.start, stack: List::EMPTY }]))
    }

    pub(super) fn begin(&mut self) {
        (self.row, self.offset, self.undecided) = (0, 0, 0);
        self.trail.clear();
    }

    /// Reads on. If no parse takes a character, it stops there and gives its position in `piece`.
    pub(super) fn feed(&mut self, piece: &str, budget: &Budget) -> Result<Option<usize>, Error> {
        let (bytes, mut at, mut row) = (piece.as_bytes(), 0, self.row);
        while let Some(&byte) = bytes.get(at) {
            let (class, width) = match self.ascii.get(usize::from(byte)) {
                Some(&class) => (class, 1),
                None => piece[at..]
                    .chars()
                    .next()
                    .map_or((0, 1), |it| (self.code.alphabet.class_of(it), it.len_utf8())),
            };
            let mut edge = self.edges[row + class as usize];
            if edge.step != NO_CHANGE {
                if edge == UNKNOWN {
                    self.row = row;
                    edge = self.learn(class, budget)?;
                    row = self.row;
                }
                if edge == STUCK {
                    break;
                }
                if edge.step != NO_CHANGE {
                    self.trail.push((self.offset + at, edge.step));
                }
            }
            (row, at) = (edge.row as usize, at + width);
        }
        (self.row, self.offset) = (row, self.offset + at);
        Ok((at < bytes.len()).then_some(at))
    }

    fn state(&self) -> usize {
        self.row / self.code.alphabet.class_count()
    }

    fn row_of(&mut self, threads: Box<[Thread]>) -> Result<usize, Error> {
        let width = self.code.alphabet.class_count();
        if let Some(known) = self.states.get_index_of(&threads) {
            return Ok(known * width);
        }
        let closure = close(&self.code, &threads, &mut self.stacks, &mut self.tags)?;
        self.bytes += size_of_val(&*threads)
            + size_of_val(&closure.reads[..])
            + width * size_of::<Edge>()
            + ENTRY_BYTES;
        self.states.insert(threads);
        self.closures.push(closure);
        self.edges.resize(self.edges.len() + width, UNKNOWN);
        Ok(self.edges.len() - width)
    }

    #[cold]
    fn learn(&mut self, class: u32, budget: &Budget) -> Result<Edge, Error> {
        budget.check()?;
        if self.bytes + self.stacks.len() * ENTRY_BYTES > self.room {
            self.forget()?;
        }
        let (mut threads, mut step) = (IndexSet::<Thread, FxBuildHasher>::default(), Vec::new());
        for &(set, thread, origin) in &self.closures[self.state()].reads {
            if self.code.alphabet.contains(set, class) && threads.insert(thread) {
                step.push(origin);
            }
        }
        let mut edge = STUCK;
        if !threads.is_empty() {
            let goes_on =
                step.iter().zip(0..).all(|(it, place)| it.parent == place && it.tags == List::EMPTY);
            edge.step = if goes_on { NO_CHANGE } else { self.steps.insert_full(step.into()).0 as u32 };
            edge.row = self.row_of(threads.into_iter().collect())? as u32;
        }
        self.edges[self.row + class as usize] = edge;
        Ok(edge)
    }

    /// Drops every state but the first and the current one.
    fn forget(&mut self) -> Result<(), Error> {
        let mut threads = self.states[self.state()].clone();
        self.stacks.retain(threads.iter_mut().map(|thread| &mut thread.stack));
        let steps: usize = self.steps.iter().map(|step| size_of_val(&**step) + ENTRY_BYTES).sum();
        let kept = (self.stacks.len() + self.tags.len()) * ENTRY_BYTES + steps;
        if kept > MAX_PARSER_BYTES {
            let message =
                format!("this text nests deeper than the limit of {} MiB of stacks", MAX_PARSER_BYTES >> 20);
            return Err(Error::Limit { message, site: None });
        }
        (self.states, self.closures, self.edges, self.bytes) = Default::default();
        self.room = PARSER_CACHE_BYTES + kept;
        self.add_start()?;
        self.row = self.row_of(threads)?;
        Ok(())
    }

    /// Adds the events that all living parses share to `events`, and gives the offset that they agree up to.
    pub(super) fn take_decided(&mut self, events: &mut Vec<Event>) -> usize {
        let mut parses: Vec<u32> = (0..self.states[self.state()].len() as u32).collect();
        // Looking again each time would make a long ambiguity quadratic.
        if parses.len() == 1 || self.trail.len() >= 2 * self.undecided {
            let mut length = self.trail.len();
            while parses.len() > 1 && length > 0 {
                length -= 1;
                let step = &self.steps[self.trail[length].1 as usize];
                parses.iter_mut().for_each(|parse| *parse = step[*parse as usize].parent);
                // Parses keep their order, so equal ones are neighbours.
                parses.dedup();
            }
            self.trace(length, parses[0], events);
            self.undecided = self.trail.len();
        }
        self.trail.first().map_or(self.offset, |&(offset, _)| offset)
    }

    /// Moves the first `length` steps of a parse from the trail to `events`.
    fn trace(&mut self, length: usize, mut parse: u32, events: &mut Vec<Event>) {
        let first = events.len();
        for (offset, step) in self.trail.drain(..length).rev() {
            let Origin { parent, tags } = self.steps[step as usize][parse as usize];
            events.extend(self.tags.items(tags).map(|tag| (offset, tag)));
            parse = parent;
        }
        events[first..].reverse();
    }

    /// Ends the text, and adds the remaining events if it is accepted.
    pub(super) fn finish(&mut self, events: &mut Vec<Event>) -> bool {
        let Some(Origin { parent, tags }) = self.closures[self.state()].end else { return false };
        self.trace(self.trail.len(), parent, events);
        let first = events.len();
        events.extend(self.tags.items(tags).map(|tag| (self.offset, tag)));
        events[first..].reverse();
        true
    }

    /// Why the text cannot go on with `found`, or end.
    pub(super) fn rejection(&self, found: Option<char>) -> Rejection {
        let Closure { reads, end } = &self.closures[self.state()];
        let spans = reads.iter().flat_map(|&(set, ..)| self.code.alphabet.set(set)).copied().collect();
        Rejection::new(self.offset, found, CharClass { negated: false, spans }, end.is_some())
    }
}
