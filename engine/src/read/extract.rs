//! Runs a grammar as a parser: over a file for its records, or over a cell for its value.

use std::ops::{ControlFlow, Range};

use super::assemble::{Assembler, Part, Window};
use super::constructors::Typed;
use super::input::Input;
use super::matcher::{Event, Matcher};
use super::{Mismatch, ReadError};
use crate::grammar::Grammar;
use crate::{Budget, Error};

/// The text of one record, or a stretch that can still be read in several ways.
const MAX_HELD_BYTES: usize = 64 << 20;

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

#[derive(Debug)]
pub(super) struct Extractor {
    matcher: Matcher,
    pub(super) assembler: Assembler,
    events: Vec<Event>,
}

/// One pass over a file.
struct Pass<'a> {
    visit: Visit<'a>,
    /// The text from `start` on.
    held: String,
    start: usize,
    lines: LineCounter,
    /// Set once the visitor has stopped or failed.
    ending: Option<Result<(), ReadError>>,
}

impl Extractor {
    pub(super) fn new(grammar: &Grammar) -> Result<Extractor, Error> {
        Ok(Extractor {
            matcher: Matcher::new(grammar)?,
            assembler: Assembler::new(grammar),
            events: Vec::new(),
        })
    }

    /// The value of a whole text, as a text and perhaps typed. `None` if the grammar rejects it.
    pub(super) fn value(
        &mut self,
        text: &str,
        budget: &Budget,
    ) -> Result<Option<(&str, Option<Typed>)>, Error> {
        self.matcher.begin();
        self.events.clear();
        if self.matcher.feed(text, budget)?.is_some() || !self.matcher.finish(&mut self.events) {
            return Ok(None);
        }
        let window = Window { text, start: 0 };
        self.assembler.begin(true);
        for &(offset, tag) in &self.events {
            self.assembler.tag(offset, tag, window, &mut |_, _| {})?;
        }
        self.assembler.advance(text.len(), window, &mut |_, _| {});
        Ok(Some(self.assembler.whole()))
    }

    /// Shows each part of a file to `visit`, until that stops. Gives what is to be said of the encoding.
    pub(super) fn run(
        &mut self,
        input: &Input,
        budget: &Budget,
        visit: Visit,
    ) -> Result<Option<String>, ReadError> {
        self.matcher.begin();
        self.assembler.begin(false);
        self.events.clear();
        let mut pass =
            Pass { visit, held: String::new(), start: 0, lines: LineCounter::default(), ending: None };
        let note = input.each_piece(&mut |piece| {
            if let Err(error) = self.feed(piece, &mut pass, budget) {
                pass.ending = Some(Err(error));
            }
            pass.ending.is_none()
        })?;
        if pass.ending.is_none() {
            let end = pass.start + pass.held.len();
            if !self.matcher.finish(&mut self.events) {
                return Err(self.mismatch(end, &mut pass));
            }
            self.hand_on(end, &mut pass)?;
        }
        pass.ending.unwrap_or(Ok(())).map(|()| note)
    }

    fn feed(&mut self, piece: &str, pass: &mut Pass, budget: &Budget) -> Result<(), ReadError> {
        budget.check().map_err(Error::from)?;
        let offset = pass.start + pass.held.len();
        pass.held.push_str(piece);
        let stuck = self.matcher.feed(piece, budget)?;
        let decided = self.matcher.take_decided(&mut self.events);
        self.hand_on(decided, pass)?;
        if let Some(at) = stuck.filter(|_| pass.ending.is_none()) {
            return Err(self.mismatch(offset + at, pass));
        }
        let kept = self.assembler.needs_from();
        pass.lines.count_to(kept, Window { text: &pass.held, start: pass.start });
        pass.held.drain(..kept - pass.start);
        pass.start = kept;
        if pass.held.len().max(self.assembler.bytes()) > MAX_HELD_BYTES {
            let (line, size) = (pass.lines.line, MAX_HELD_BYTES >> 20);
            let message = format!(
                "a record at line {line} is larger than the limit of {size} MiB; is a quote left open?"
            );
            return Err(Error::Limit { message, site: None }.into());
        }
        Ok(())
    }

    /// Assembles the events so far, and the text up to `end`.
    fn hand_on(&mut self, end: usize, pass: &mut Pass) -> Result<(), Error> {
        let Pass { visit, held, start, lines, ending } = pass;
        let window = Window { text: held, start: *start };
        let sink = &mut |part: Part, span: Range<usize>| {
            let is_record = matches!(part, Part::Record(_));
            // Of a record that began in an earlier piece, only the line is remembered.
            let line = lines.line_of(span.start, window);
            let text = if is_record { "" } else { window.get(span.clone()) };
            if ending.is_none() {
                *ending = visit(part, Place { span, line, text }).map(ControlFlow::break_value).transpose();
            }
        };
        for (offset, tag) in self.events.drain(..) {
            self.assembler.tag(offset, tag, window, sink)?;
        }
        self.assembler.advance(end, window, sink);
        self.assembler.open_starts().for_each(|start| lines.remember(start, window));
        Ok(())
    }

    fn mismatch(&self, offset: usize, pass: &mut Pass) -> ReadError {
        let window = Window { text: &pass.held, start: pass.start };
        let line = pass.lines.line_of(offset, window);
        let found = pass.held[offset - pass.start..].chars().next();
        ReadError::Mismatch(Mismatch { line, offset, message: self.matcher.rejection(found).to_string() })
    }
}

/// Counts lines forwards. A line ends in `\n`, `\r\n` or `\r`.
#[derive(Debug)]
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
            self.line += line_breaks(text) - usize::from(self.after_return && text.starts_with('\n'));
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

pub(super) fn line_breaks(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_end = |&at: &usize| bytes[at] == b'\r' || at == 0 || bytes[at - 1] != b'\r';
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(is_end).count()
}
