//! Turns the tags of a parse into values, fields and records.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::code::Tag;
use super::constructors::{Argument, Typed, construct};
use crate::Error;
use crate::grammar::Grammar;
use crate::limits::grouped;
use crate::role::{Piece, Role};
use crate::term::character;

const MAX_FIELDS: usize = 20_000;

/// A field's name and its indices.
pub(super) type FieldName = (Arc<str>, Vec<i64>);

/// One match of a field.
#[derive(Debug, Clone)]
pub(super) struct Cell {
    /// An entry of [`Assembler::fields`].
    pub(super) field: usize,
    /// Its value's text, in [`Row::texts`].
    pub(super) text: Range<usize>,
    pub(super) typed: Option<Typed>,
    /// Where it stands in the file.
    pub(super) span: Range<usize>,
}

/// The cells of a record or a heading.
#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) cells: &'a [Cell],
    pub(super) texts: &'a str,
    pub(super) fields: &'a IndexSet<FieldName, FxBuildHasher>,
    /// How many of the cells took the `next` index.
    pub(super) width: usize,
}

impl<'a> Row<'a> {
    pub(super) fn text(&self, cell: &Cell) -> &'a str {
        &self.texts[cell.text.clone()]
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Part<'a> {
    Record(Row<'a>),
    Heading(Row<'a>),
    /// A field outside every record, by its name; or text outside everything.
    Aside(Option<&'a str>),
}

/// A stretch of the file that begins at `start`.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl<'a> Window<'a> {
    pub(super) fn get(&self, span: Range<usize>) -> &'a str {
        &self.text[span.start - self.start..span.end - self.start]
    }
}

pub(super) type Sink<'a> = &'a mut dyn FnMut(Part, Range<usize>);

/// An open rule, and how long the lists were when it opened.
#[derive(Debug, Clone, Copy, Default)]
struct Frame {
    rule: usize,
    start: usize,
    value: usize,
    typed: usize,
    cells: usize,
    texts: usize,
    records: usize,
}

#[derive(Debug, Default)]
pub(super) struct Assembler {
    roles: Vec<Option<Arc<Role<i64>>>>,
    pub(super) fields: IndexSet<FieldName, FxBuildHasher>,
    /// Per rule, and per value of `next`: its entry of `fields`.
    field_of: Vec<Vec<usize>>,
    frames: Vec<Frame>,
    /// How many open frames need a value, and how many are records or headings.
    valued: usize,
    gathering: usize,
    /// The offset up to which the text is accounted for.
    position: usize,
    /// The values of the open frames, the innermost last, and the typed ones among their parts.
    value: String,
    typed: Vec<Typed>,
    cells: Vec<Cell>,
    texts: String,
    /// The next index of each name in this record.
    counters: Vec<(Arc<str>, usize)>,
    records: usize,
}

impl Assembler {
    pub(super) fn new(grammar: &Grammar) -> Assembler {
        let roles: Vec<_> = grammar.rules().iter().map(|rule| rule.role.clone()).collect();
        Assembler { field_of: vec![Vec::new(); roles.len()], roles, ..Assembler::default() }
    }

    /// Starts on a text. With `is_one_value`, nothing is set aside and [`Assembler::whole`] gives the value.
    pub(super) fn begin(&mut self, is_one_value: bool) {
        (self.valued, self.gathering) = (is_one_value.into(), is_one_value.into());
        (self.position, self.records) = (0, 0);
        self.frames.clear();
        self.truncate(Frame::default());
        self.value.clear();
        self.typed.clear();
    }

    pub(super) fn whole(&mut self) -> (&str, Option<Typed>) {
        let typed = self.typed.pop().filter(|_| self.typed.is_empty());
        (&self.value, typed)
    }

    /// The first offset whose text may still be asked for.
    pub(super) fn needs_from(&self) -> usize {
        let needs_text = |frame: &&Frame| self.roles[frame.rule].as_deref() != Some(&Role::Record);
        self.frames.iter().find(needs_text).map_or(self.position, |frame| frame.start)
    }

    /// Where each open rule began, outermost first.
    pub(super) fn open_starts(&self) -> impl Iterator<Item = usize> {
        self.frames.iter().map(|frame| frame.start)
    }

    /// The bytes that it holds for what is open.
    pub(super) fn bytes(&self) -> usize {
        self.texts.len() + size_of_val(&self.cells[..])
    }

    /// Accounts for the text up to `offset`, which holds no tag.
    pub(super) fn advance(&mut self, offset: usize, window: Window, sink: Sink) {
        if offset <= self.position {
            return;
        }
        let span = std::mem::replace(&mut self.position, offset)..offset;
        let text = window.get(span.clone());
        if self.valued > 0 {
            self.value.push_str(text);
        } else if let Some(first) = text.find(char::is_alphanumeric).filter(|_| self.gathering == 0) {
            let rest = text[first..].trim_end();
            sink(Part::Aside(None), span.start + first..span.start + first + rest.len());
        }
    }

    pub(super) fn tag(&mut self, offset: usize, tag: Tag, window: Window, sink: Sink) -> Result<(), Error> {
        self.advance(offset, window, sink);
        let frame = match (tag, self.frames.last()) {
            (Tag::Reopen(rule), Some(&inner)) => Frame { rule, ..inner },
            (Tag::Open(rule) | Tag::Reopen(rule), _) => Frame {
                rule,
                start: offset,
                value: self.value.len(),
                typed: self.typed.len(),
                cells: self.cells.len(),
                texts: self.texts.len(),
                records: self.records,
            },
            (Tag::Close, _) => return self.close(window, sink),
        };
        if matches!(self.roles[frame.rule].as_deref(), Some(Role::Record | Role::Heading)) {
            self.gathering += 1;
            self.counters.clear();
        } else {
            self.valued += 1;
        }
        self.frames.push(frame);
        Ok(())
    }

    fn close(&mut self, window: Window, sink: Sink) -> Result<(), Error> {
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        let (span, roles) = (frame.start..self.position, std::mem::take(&mut self.roles));
        let mut result = Ok(());
        match roles[frame.rule].as_deref() {
            Some(role @ (Role::Record | Role::Heading)) => {
                self.gathering -= 1;
                self.gather(frame, *role == Role::Heading, span, sink);
            }
            role => {
                self.valued -= 1;
                match role {
                    // A value around it may still use it.
                    Some(Role::Field(name, _)) if self.gathering == 0 && self.valued == 0 => {
                        sink(Part::Aside(Some(name)), span);
                        self.truncate(frame);
                    }
                    Some(Role::Field(name, indices)) => result = self.field(frame, name, indices, span),
                    Some(Role::Gives(pieces)) => self.give(frame, pieces, window.get(span)),
                    _ => {}
                }
            }
        }
        if self.valued == 0 {
            self.value.clear();
            self.typed.clear();
        }
        self.roles = roles;
        result
    }

    fn truncate(&mut self, frame: Frame) {
        self.cells.truncate(frame.cells);
        self.texts.truncate(frame.texts);
    }

    /// A record has the fields of those around it too, and one that holds others is not a record itself.
    fn gather(&mut self, frame: Frame, is_heading: bool, span: Range<usize>, sink: Sink) {
        let cells = &self.cells[if is_heading { frame.cells } else { 0 }..];
        let width = self.counters.iter().map(|&(_, count)| count).sum();
        let row = Row { cells, texts: &self.texts, fields: &self.fields, width };
        if is_heading {
            sink(Part::Heading(row), span);
        } else if self.records == frame.records {
            sink(Part::Record(row), span);
            self.records += 1;
        }
        self.truncate(frame);
    }

    fn field(
        &mut self,
        frame: Frame,
        name: &Arc<str>,
        indices: &[Option<i64>],
        span: Range<usize>,
    ) -> Result<(), Error> {
        let mut next = 0;
        if indices.contains(&None) {
            let known = self.counters.iter().position(|(other, _)| other == name);
            let place = known.unwrap_or_else(|| {
                self.counters.push((name.clone(), 0));
                self.counters.len() - 1
            });
            next = self.counters[place].1;
            self.counters[place].1 += 1;
        }
        let known = &mut self.field_of[frame.rule];
        while known.len() <= next {
            let indices = indices.iter().map(|index| index.unwrap_or(known.len() as i64)).collect();
            known.push(self.fields.insert_full((name.clone(), indices)).0);
            if self.fields.len() > MAX_FIELDS {
                let message = format!("there are more fields than the limit of {}", grouped(MAX_FIELDS));
                return Err(Error::Limit { message, site: None });
            }
        }
        let start = self.texts.len();
        self.texts.push_str(&self.value[frame.value..]);
        let typed = if let [only] = &self.typed[frame.typed..] { Some(only.clone()) } else { None };
        self.cells.push(Cell { field: known[next], text: start..self.texts.len(), typed, span });
        Ok(())
    }

    fn give(&mut self, frame: Frame, pieces: &[Piece<i64>], written: &str) {
        let mut value = std::mem::take(&mut self.value);
        value.truncate(frame.value);
        self.typed.truncate(frame.typed);
        if let Some(typed) = self.evaluate(pieces, &self.cells[frame.cells..], &mut value) {
            // What a typed value falls back on is the text as it was written.
            value.truncate(frame.value);
            value.push_str(written);
            self.typed.push(typed);
        }
        self.value = value;
        self.truncate(frame);
    }

    /// Appends the text of some pieces, and gives their value if exactly one is typed.
    fn evaluate(&self, pieces: &[Piece<i64>], inside: &[Cell], text: &mut String) -> Option<Typed> {
        let mut typed: SmallVec<[Typed; 1]> = SmallVec::new();
        for piece in pieces {
            match piece {
                Piece::Text(literal) => text.push_str(literal),
                Piece::Integer(integer) => text.push_str(&integer.to_string()),
                Piece::Character(code) => text.extend(character(*code)),
                Piece::Field(name) => {
                    for cell in inside.iter().filter(|cell| self.fields[cell.field].0 == *name) {
                        text.push_str(&self.texts[cell.text.clone()]);
                        typed.extend(cell.typed.clone());
                    }
                }
                Piece::Call(constructor, arguments) => {
                    let start = text.len();
                    let mut evaluate = |pieces| (text.len(), self.evaluate(pieces, inside, text), text.len());
                    let parts: SmallVec<[_; 5]> = arguments.iter().map(|it| evaluate(it)).collect();
                    let arguments: SmallVec<[Argument; 5]> =
                        parts.iter().map(|(from, typed, to)| (&text[*from..*to], typed.as_ref())).collect();
                    typed.extend(construct(*constructor, &arguments));
                    drop(arguments);
                    text.truncate(start);
                }
            }
        }
        typed.pop().filter(|_| typed.is_empty())
    }
}
