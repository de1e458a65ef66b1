//! Runs a grammar as a parser: over a file for its records, or over a cell for its value.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::assemble::{Assembler, Part, Roles};
use super::input::Input;
use super::matcher::{Event, Matcher};
use super::recipe::{Recipe, Window};
use super::{Mismatch, ReadError};
use crate::files::line_starts;
use crate::grammar::Grammar;
use crate::{Budget, Error};

/// The text of one record, or a stretch that can still be read in several ways.
const MAX_HELD_BYTES: usize = 64 << 20;

const SMALL_BYTES: usize = 2 << 20;

/// Where a part of a file stands.
#[derive(Debug, Clone)]
pub(super) struct Place<'a> {
    pub(super) span: Range<usize>,
    /// Its first line, from 1.
    pub(super) line: usize,
    /// Its text, unless it is a record.
    pub(super) text: &'a str,
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Part, Place) -> Result<ControlFlow<()>, ReadError>;

/// A clone goes on from where its original was.
#[derive(Debug, Clone)]
pub(super) struct Extractor {
    pub(super) matcher: Matcher,
    roles: Arc<Roles>,
    assembler: Assembler,
    events: Vec<Event>,
    /// The text of the file from `start` on, as far as it is read.
    held: String,
    start: usize,
    lines: LineCounter,
}

impl Extractor {
    pub(super) fn new(grammar: &Grammar) -> Result<Extractor, Error> {
        let roles: Arc<Roles> = grammar.rules().iter().map(|rule| rule.role.clone()).collect();
        let (events, held, start, lines) = Default::default();
        let assembler = Assembler::new(&roles);
        Ok(Extractor { matcher: Matcher::new(grammar)?, roles, assembler, events, held, start, lines })
    }

    /// How the value of a whole text is made. `None` if the grammar rejects it.
    pub(super) fn recipe(&mut self, text: &str, budget: &Budget) -> Result<Option<Recipe>, Error> {
        self.matcher.begin();
        self.events.clear();
        if self.matcher.feed(text, budget)?.is_some() || !self.matcher.finish(&mut self.events) {
            return Ok(None);
        }
        self.assembler.begin(true);
        self.assembler.assemble(
            &self.roles,
            &self.events,
            text.len(),
            Window::whole(text),
            &mut |_, _| {},
        )?;
        Ok(Some(self.assembler.whole()))
    }

    /// How much of the file it has read.
    pub(super) fn offset(&self) -> usize {
        self.start + self.held.len()
    }

    /// Whether a clone takes little memory.
    pub(super) fn is_small(&self) -> bool {
        self.matcher.bytes() + self.assembler.bytes() + self.held.len() < SMALL_BYTES
    }

    /// Shows each part of a file to `visit`, until that stops. Gives what is to be said of the encoding.
    pub(super) fn run(
        mut self,
        input: &Input,
        budget: &Budget,
        visit: Visit,
    ) -> Result<Option<String>, ReadError> {
        self.resume(input, budget, visit, &mut |_| {})
    }

    /// The same from where it is. Between two pieces of the file, `pause` may take a clone.
    pub(super) fn resume(
        &mut self,
        input: &Input,
        budget: &Budget,
        visit: Visit,
        pause: &mut dyn FnMut(&Extractor),
    ) -> Result<Option<String>, ReadError> {
        let (mut flow, mut known) = (Ok(ControlFlow::Continue(())), self.offset());
        let note = input.each_piece(&mut |piece| {
            let passed = piece.ceil_char_boundary(known);
            known = known.saturating_sub(piece.len());
            if passed == piece.len() {
                return true;
            }
            flow = self.feed(&piece[passed..], budget, visit);
            let goes_on = matches!(flow, Ok(ControlFlow::Continue(())));
            if goes_on {
                pause(self);
            }
            goes_on
        })?;
        if flow?.is_continue() {
            if !self.matcher.finish(&mut self.events) {
                return Err(self.mismatch(self.offset()));
            }
            _ = self.hand_on(self.offset(), visit)?;
        }
        Ok(note)
    }

    fn feed(&mut self, piece: &str, budget: &Budget, visit: Visit) -> Result<ControlFlow<()>, ReadError> {
        budget.check().map_err(Error::from)?;
        let offset = self.offset();
        self.held.push_str(piece);
        let stuck = self.matcher.feed(piece, budget)?;
        let decided = self.matcher.take_decided(&mut self.events);
        if self.hand_on(decided, visit)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        if let Some(at) = stuck {
            return Err(self.mismatch(offset + at));
        }
        let kept = self.assembler.needs_from(&self.roles);
        self.lines.count_to(kept, Window { text: &self.held, start: self.start });
        self.held.drain(..kept - self.start);
        self.start = kept;
        if self.held.len().max(self.assembler.bytes()) > MAX_HELD_BYTES {
            let (line, size) = (self.lines.line, MAX_HELD_BYTES >> 20);
            let message = format!(
                "a record at line {line} is larger than the limit of {size} MiB; is a quote left open?"
            );
            return Err(Error::Limit { message, site: None }.into());
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Assembles the events so far, and the text up to `end`.
    fn hand_on(&mut self, end: usize, visit: Visit) -> Result<ControlFlow<()>, ReadError> {
        let (window, mut flow) =
            (Window { text: &self.held, start: self.start }, Ok(ControlFlow::Continue(())));
        let sink = &mut |part: Part, span: Range<usize>| {
            let is_record = matches!(part, Part::Record(_));
            // Of a record that began in an earlier piece, only the line is remembered.
            let line = self.lines.line_of(span.start, window);
            let text = if is_record { "" } else { window.get(span.clone()) };
            if matches!(flow, Ok(ControlFlow::Continue(()))) {
                flow = visit(part, Place { span, line, text });
            }
        };
        self.assembler.assemble(&self.roles, &self.events, end, window, sink)?;
        self.events.clear();
        self.assembler.open_starts().for_each(|start| self.lines.remember(start, window));
        flow
    }

    fn mismatch(&mut self, offset: usize) -> ReadError {
        let line = self.lines.line_of(offset, Window { text: &self.held, start: self.start });
        let found = self.held[offset - self.start..].chars().next();
        ReadError::Mismatch(Mismatch { line, offset, message: self.matcher.rejection(found).to_string() })
    }
}

/// Counts lines forwards.
#[derive(Debug, Clone)]
struct LineCounter {
    offset: usize,
    line: usize,
    after_return: bool,
    /// The lines of earlier offsets that may still be asked for, ascending.
    remembered: Vec<(usize, usize)>,
}

impl Default for LineCounter {
    fn default() -> LineCounter {
        LineCounter { offset: 0, line: 1, after_return: false, remembered: Vec::new() }
    }
}

impl LineCounter {
    fn count_to(&mut self, offset: usize, window: Window) {
        if offset > self.offset {
            let text = window.get(self.offset..offset);
            self.line += line_starts(text).count() - usize::from(self.after_return && text.starts_with('\n'));
            (self.offset, self.after_return) = (offset, text.ends_with('\r'));
        }
    }

    fn remember(&mut self, offset: usize, window: Window) {
        if offset >= self.offset {
            self.count_to(offset, window);
            self.remembered.push((offset, self.line));
        }
    }

    fn line_of(&mut self, offset: usize, window: Window) -> usize {
        self.count_to(offset, window);
        while self.remembered.pop_if(|&mut (later, _)| later > offset).is_some() {}
        self.remembered.last().filter(|&&(known, _)| known == offset).map_or(self.line, |&(_, line)| line)
    }
}
