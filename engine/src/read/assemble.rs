//! Turns the tags of a parse into values, fields and records.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::code::Tag;
use super::constructors::Typed;
use super::matcher::Event;
use super::recipe::{Call, Recipe, Segment, Window};
use crate::Error;
use crate::limits::grouped;
use crate::role::{Piece, Role};
use crate::term::character;

const MAX_FIELDS: usize = 20_000;

/// A field's name and its indices.
pub(super) type FieldName = (Arc<str>, Vec<i64>);
pub(super) type FieldNames = IndexSet<FieldName, FxBuildHasher>;

/// One match of a field.
#[derive(Debug, Clone)]
pub(super) struct Cell {
    /// An entry of [`Assembler::fields`].
    pub(super) field: usize,
    /// Its value's text, in [`Row::texts`].
    pub(super) text: Range<usize>,
    pub(super) typed: Option<Box<Typed<'static>>>,
    /// Where it stands in the file.
    pub(super) span: Range<usize>,
}

/// The cells of a record or a heading.
#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) cells: &'a [Cell],
    pub(super) texts: &'a str,
    pub(super) fields: &'a FieldNames,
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

pub(super) type Sink<'a> = &'a mut dyn FnMut(Part, Range<usize>);

/// An open rule, and how long the lists were when it opened.
#[derive(Debug, Clone, Copy, Default)]
struct Frame {
    rule: usize,
    start: usize,
    segments: usize,
    calls: usize,
    inner: usize,
    cells: usize,
    texts: usize,
    records: usize,
}

/// A match of a field inside a value that is still open, which may use it up.
#[derive(Debug, Clone)]
struct InnerCell {
    field: usize,
    recipe: Recipe,
    span: Range<usize>,
}

/// Gives each match of a field's rule its entry of the fields.
#[derive(Debug, Clone, Default)]
struct Numbering {
    /// The entry of the counters for its name, if it has a `next` index.
    counter: Option<usize>,
    /// By the value of `next`.
    fields: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Assembler {
    pub(super) fields: FieldNames,
    /// By rule.
    numberings: Vec<Numbering>,
    frames: Vec<Frame>,
    /// How many open frames need a value, and how many are records or headings.
    valued: usize,
    gathering: usize,
    /// The offset up to which the text is accounted for.
    position: usize,
    /// The values of the open frames, the innermost last, and the typed ones among their parts.
    segments: Vec<Segment>,
    calls: Vec<Arc<Call>>,
    inner: Vec<InnerCell>,
    cells: Vec<Cell>,
    texts: String,
    /// The next index of each name in this record.
    counters: Vec<usize>,
    records: usize,
}

/// The role of each rule.
pub(super) type Roles = [Option<Arc<Role<i64>>>];

impl Assembler {
    pub(super) fn new(roles: &Roles) -> Assembler {
        let mut counted = IndexSet::<_, FxBuildHasher>::default();
        let mut numbering = |role: &Option<Arc<Role<i64>>>| match role.as_deref() {
            Some(Role::Field(name, indices)) if indices.contains(&None) => {
                Numbering { counter: Some(counted.insert_full(name.clone()).0), fields: Vec::new() }
            }
            _ => Numbering::default(),
        };
        let numberings = roles.iter().map(&mut numbering).collect();
        Assembler { numberings, counters: vec![0; counted.len()], ..Assembler::default() }
    }

    /// Starts on a text. With `is_one_value`, nothing is set aside and [`Assembler::whole`] gives the value.
    pub(super) fn begin(&mut self, is_one_value: bool) {
        (self.valued, self.gathering) = (is_one_value.into(), is_one_value.into());
        (self.position, self.records) = (0, 0);
        self.frames.clear();
        self.truncate(Frame::default());
        self.segments.clear();
        self.calls.clear();
        self.counters.fill(0);
    }

    pub(super) fn whole(&self) -> Recipe {
        Recipe::new(&self.segments, &self.calls)
    }

    /// The first offset whose text may still be asked for.
    pub(super) fn needs_from(&self, roles: &Roles) -> usize {
        let needs_text = |frame: &&Frame| roles[frame.rule].as_deref() != Some(&Role::Record);
        self.frames.iter().find(needs_text).map_or(self.position, |frame| frame.start)
    }

    /// Where each open rule began, outermost first.
    pub(super) fn open_starts(&self) -> impl Iterator<Item = usize> {
        self.frames.iter().map(|frame| frame.start)
    }

    /// The bytes that it holds for what is open.
    pub(super) fn bytes(&self) -> usize {
        self.texts.len()
            + size_of_val(&self.cells[..])
            + size_of_val(&self.inner[..])
            + size_of_val(&self.segments[..])
    }

    /// Takes some events, and then the text up to `end`.
    pub(super) fn assemble(
        &mut self,
        roles: &Roles,
        mut events: &[Event],
        end: usize,
        window: Window,
        sink: Sink,
    ) -> Result<(), Error> {
        while let Some((&(offset, tag), rest)) = events.split_first() {
            events = rest;
            // Nearly every cell of a table is a field with nothing inside, which needs no frame.
            if let (Tag::Open(rule), [(last, Tag::Close), rest @ ..]) = (tag, rest)
                && (self.valued == 0 && self.gathering > 0)
                && let Some(Role::Field(name, indices)) = roles[rule].as_deref()
            {
                let (field, start) = (self.number(rule, name, indices)?, self.texts.len());
                self.texts.push_str(window.get(offset..*last));
                self.cells.push(Cell {
                    field,
                    text: start..self.texts.len(),
                    typed: None,
                    span: offset..*last,
                });
                (self.position, events) = (*last, rest);
                continue;
            }
            self.advance(offset, window, sink);
            match tag {
                Tag::Open(rule) => self.open(roles, self.frame(rule)),
                Tag::Reopen(rule) => {
                    self.open(roles, self.frames.last().map_or(self.frame(rule), |&it| Frame { rule, ..it }))
                }
                Tag::Close => self.close(roles, window, sink)?,
            }
        }
        self.advance(end, window, sink);
        Ok(())
    }

    /// Accounts for the text up to `offset`, which holds no tag.
    #[inline]
    fn advance(&mut self, offset: usize, window: Window, sink: Sink) {
        if offset <= self.position {
            return;
        }
        let span = std::mem::replace(&mut self.position, offset)..offset;
        if self.valued > 0 {
            self.segments.push(Segment::Span(span));
        } else if self.gathering == 0 {
            let text = window.get(span.clone());
            if let Some(first) = text.find(char::is_alphanumeric) {
                let rest = text[first..].trim_end();
                sink(Part::Aside(None), span.start + first..span.start + first + rest.len());
            }
        }
    }

    fn frame(&self, rule: usize) -> Frame {
        Frame {
            rule,
            start: self.position,
            segments: self.segments.len(),
            calls: self.calls.len(),
            inner: self.inner.len(),
            cells: self.cells.len(),
            texts: self.texts.len(),
            records: self.records,
        }
    }

    fn open(&mut self, roles: &Roles, frame: Frame) {
        if matches!(roles[frame.rule].as_deref(), Some(Role::Record | Role::Heading)) {
            self.gathering += 1;
            self.counters.iter_mut().for_each(|counter| *counter = 0);
        } else {
            self.valued += 1;
        }
        self.frames.push(frame);
    }

    fn close(&mut self, roles: &Roles, window: Window, sink: Sink) -> Result<(), Error> {
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        let (span, role) = (frame.start..self.position, roles[frame.rule].as_deref());
        if let Some(role @ (Role::Record | Role::Heading)) = role {
            self.gathering -= 1;
            self.gather(frame, matches!(role, Role::Heading), window, sink);
            return Ok(());
        }
        self.valued -= 1;
        match role {
            // A value around it may still use it.
            Some(Role::Field(name, _)) if self.gathering == 0 && self.valued == 0 => {
                sink(Part::Aside(Some(name)), span);
                self.truncate(frame);
            }
            Some(Role::Field(name, indices)) => {
                let field = self.number(frame.rule, name, indices)?;
                let recipe = Recipe::new(&self.segments[frame.segments..], &self.calls[frame.calls..]);
                self.inner.push(InnerCell { field, recipe, span });
            }
            Some(Role::Gives(pieces)) => self.give(frame, pieces, span),
            _ => {}
        }
        if self.valued == 0 {
            self.add_cells(0..self.inner.len(), window);
            self.inner.clear();
            self.segments.clear();
            self.calls.clear();
        }
        Ok(())
    }

    /// Works out some of the inner cells.
    fn add_cells(&mut self, inner: Range<usize>, window: Window) {
        for InnerCell { field, recipe, span } in &self.inner[inner] {
            let start = self.texts.len();
            recipe.segments().iter().for_each(|segment| self.texts.push_str(segment.text(window)));
            let typed = recipe.call.as_ref().map(|call| Box::new(call.typed(window).into_owned()));
            self.cells.push(Cell { field: *field, text: start..self.texts.len(), typed, span: span.clone() });
        }
    }

    fn truncate(&mut self, frame: Frame) {
        self.inner.truncate(frame.inner);
        self.cells.truncate(frame.cells);
        self.texts.truncate(frame.texts);
    }

    /// A record has the fields of those around it too, and one that holds others is not a record itself.
    fn gather(&mut self, frame: Frame, is_heading: bool, window: Window, sink: Sink) {
        let first = if is_heading { frame } else { Frame::default() };
        self.add_cells(first.inner..self.inner.len(), window);
        let (cells, width) = (&self.cells[first.cells..], self.counters.iter().sum());
        let row = Row { cells, texts: &self.texts, fields: &self.fields, width };
        if is_heading {
            sink(Part::Heading(row), frame.start..self.position);
        } else if self.records == frame.records {
            sink(Part::Record(row), frame.start..self.position);
            self.records += 1;
        }
        self.truncate(frame);
    }

    /// The entry of the fields for one more match of a rule.
    #[inline]
    fn number(&mut self, rule: usize, name: &Arc<str>, indices: &[Option<i64>]) -> Result<usize, Error> {
        let Numbering { counter, fields: known } = &mut self.numberings[rule];
        let next = counter.map_or(0, |counter| {
            self.counters[counter] += 1;
            self.counters[counter] - 1
        });
        while known.len() <= next {
            known.push(add_field(&mut self.fields, name, indices, known.len())?);
        }
        Ok(known[next])
    }

    fn give(&mut self, frame: Frame, pieces: &[Piece<i64>], span: Range<usize>) {
        self.segments.truncate(frame.segments);
        self.calls.truncate(frame.calls);
        let scope = Scope { fields: &self.fields, cells: &self.inner[frame.inner..] };
        scope.evaluate(pieces, &mut self.segments, &mut self.calls);
        if self.calls.len() == frame.calls + 1 {
            // What a typed value falls back on is the text as it was written.
            self.segments.truncate(frame.segments);
            self.segments.extend((!span.is_empty()).then_some(Segment::Span(span)));
        } else {
            self.calls.truncate(frame.calls);
        }
        self.truncate(frame);
    }
}

#[cold]
fn add_field(
    fields: &mut FieldNames,
    name: &Arc<str>,
    indices: &[Option<i64>],
    next: usize,
) -> Result<usize, Error> {
    let indices = indices.iter().map(|index| index.unwrap_or(next as i64)).collect();
    let (field, _) = fields.insert_full((name.clone(), indices));
    if fields.len() > MAX_FIELDS {
        let message = format!("there are more fields than the limit of {}", grouped(MAX_FIELDS));
        return Err(Error::Limit { message, site: None });
    }
    Ok(field)
}

/// The fields that the pieces after one `gives` can name.
struct Scope<'a> {
    fields: &'a FieldNames,
    cells: &'a [InnerCell],
}

impl Scope<'_> {
    fn evaluate(&self, pieces: &[Piece<i64>], segments: &mut Vec<Segment>, calls: &mut Vec<Arc<Call>>) {
        let literal = |text: &str| (!text.is_empty()).then(|| Segment::Literal(text.into()));
        for piece in pieces {
            match piece {
                Piece::Text(text) => segments.extend(literal(text)),
                Piece::Integer(integer) => segments.extend(literal(&integer.to_string())),
                Piece::Character(code) => segments.extend(literal(&String::from_iter(character(*code)))),
                Piece::Field(name) => {
                    for cell in self.cells.iter().filter(|cell| self.fields[cell.field].0 == *name) {
                        segments.extend_from_slice(cell.recipe.segments());
                        calls.extend(cell.recipe.call.clone());
                    }
                }
                Piece::Call(constructor, arguments) => {
                    let (first_segment, first_call) = (segments.len(), calls.len());
                    let argument = |pieces: &Vec<Piece<i64>>| {
                        self.evaluate(pieces, segments, calls);
                        let recipe = Recipe::new(&segments[first_segment..], &calls[first_call..]);
                        segments.truncate(first_segment);
                        calls.truncate(first_call);
                        recipe
                    };
                    let arguments = arguments.iter().map(argument).collect();
                    calls.extend(Call::new(*constructor, arguments));
                }
            }
        }
    }
}
