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

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::code::{Code, Point, Tag};
use super::threads::{Closure, List, Lists, Origin, Thread, close};
use crate::grammar::{Grammar, Rejection};
use crate::limits::{MAX_PARSER_BYTES, PARSER_CACHE_BYTES};
use crate::{Budget, CharClass, Error};

/// What an entry of a hash set takes, roughly.
const ENTRY_BYTES: usize = 48;

/// How much is read without a look at anything but the edges.
const RUN_BYTES: usize = 512;

/// A tag at an offset in the text.
pub(super) type Event = (usize, Tag);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    /// Where the next state's edges start.
    pub(super) row: u32,
    /// Where its origins start in `origins`.
    pub(super) step: u32,
}

/// The step in which each parse goes on as itself.
pub(super) const NO_CHANGE: u32 = 0;
const UNKNOWN: Edge = Edge { row: 0, step: u32::MAX };
pub(super) const STUCK: Edge = Edge { row: 0, step: u32::MAX - 1 };

#[derive(Debug, Clone)]
pub(super) struct Matcher {
    code: Arc<Code>,
    ascii: [u32; 128],
    /// The first is where every text starts.
    states: IndexSet<Box<[Thread]>, FxBuildHasher>,
    closures: Vec<Closure>,
    edges: Vec<Edge>,
    stacks: Lists<Point>,
    tags: Lists<Tag>,
    steps: FxHashMap<Box<[Origin]>, u32>,
    origins: Vec<Origin>,
    /// Whether rows have changed their meaning.
    pub(super) has_forgotten: bool,
    /// The size of the states, and at what size they are forgotten.
    bytes: usize,
    room: usize,
    row: usize,
    offset: usize,
    trail: Vec<(usize, u32)>,
    run_steps: Box<[(u32, u32); RUN_BYTES]>,
    /// How much of the trail was undecided at the last look.
    undecided: usize,
}

impl Matcher {
    pub(super) fn new(grammar: &Grammar) -> Result<Matcher, Error> {
        let code = Arc::new(Code::new(grammar)?);
        let ascii = std::array::from_fn(|byte| code.alphabet.class_of(byte as u8 as char));
        let (states, closures, edges, stacks, tags, steps, trail) = Default::default();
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
            // No step starts at `NO_CHANGE`.
            origins: vec![Origin { parent: 0, tags: List::EMPTY }],
            has_forgotten: false,
            bytes,
            room,
            row,
            offset,
            trail,
            run_steps: Box::new([(0, NO_CHANGE); RUN_BYTES]),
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
        let mut at = 0;
        while at < piece.len() {
            let bytes = &piece.as_bytes()[at..piece.len().min(at + RUN_BYTES)];
            let run = self.run(bytes);
            at += run;
            if run == bytes.len() {
                continue;
            }
            let Some(character) = piece[at..].chars().next() else { break };
            let edge = self.edge(self.row, character, budget)?;
            if edge == STUCK {
                return Ok(Some(at));
            }
            self.trail.extend((edge.step != NO_CHANGE).then_some((self.offset, edge.step)));
            (self.row, self.offset) = (edge.row as usize, self.offset + character.len_utf8());
            at += character.len_utf8();
        }
        Ok(None)
    }

    /// Follows known edges over ASCII, and says how far. Where cells end cannot be predicted, so it has no
    /// branch for that: every step is written down, and the next one overwrites a step that changes nothing.
    fn run(&mut self, bytes: &[u8]) -> usize {
        let (steps, edges) = (&mut *self.run_steps, &self.edges[..]);
        let (mut row, mut taken, mut at) = (self.row, 0, 0);
        for &byte in bytes {
            let Some(&class) = self.ascii.get(usize::from(byte)) else { break };
            let edge = edges[row + class as usize];
            if edge.step >= STUCK.step {
                break;
            }
            steps[taken % RUN_BYTES] = (at as u32, edge.step);
            taken += usize::from(edge.step != NO_CHANGE);
            (row, at) = (edge.row as usize, at + 1);
        }
        self.trail.extend(steps[..taken].iter().map(|&(at, step)| (self.offset + at as usize, step)));
        (self.row, self.offset) = (row, self.offset + at);
        at
    }

    pub(super) fn class_of(&self, character: char) -> u32 {
        self.ascii.get(character as usize).copied().unwrap_or_else(|| self.code.alphabet.class_of(character))
    }

    /// The edge from a state, which becomes the current one.
    pub(super) fn edge(&mut self, row: usize, character: char, budget: &Budget) -> Result<Edge, Error> {
        let class = self.class_of(character);
        self.row = row;
        match self.edges[row + class as usize] {
            UNKNOWN => self.learn(class, budget),
            known => Ok(known),
        }
    }

    /// The size of its states and stacks.
    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.stacks.len() * ENTRY_BYTES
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
        if self.bytes() > self.room {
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
            edge.step = if goes_on { NO_CHANGE } else { self.add_step(step.into()) };
            edge.row = self.row_of(threads.into_iter().collect())? as u32;
        }
        self.edges[self.row + class as usize] = edge;
        Ok(edge)
    }

    fn add_step(&mut self, step: Box<[Origin]>) -> u32 {
        *self.steps.entry(step).or_insert_with_key(|step| {
            self.origins.extend_from_slice(step);
            (self.origins.len() - step.len()) as u32
        })
    }

    /// Drops every state but the first and the current one.
    fn forget(&mut self) -> Result<(), Error> {
        let mut threads = self.states[self.state()].clone();
        self.stacks.retain(threads.iter_mut().map(|thread| &mut thread.stack));
        self.has_forgotten = true;
        let steps = 2 * size_of_val(&self.origins[..]) + self.steps.len() * ENTRY_BYTES;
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
                let step = &self.origins[self.trail[length].1 as usize..];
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
            let Origin { parent, tags } = self.origins[(step + parse) as usize];
            self.tags.items(tags).for_each(|tag| events.push((offset, tag)));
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
