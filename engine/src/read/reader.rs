//! Both stages together, and the pass that gives the records.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::assemble::{Cell, Part};
use super::cells::Joiner;
use super::constructors::Typed;
use super::fields::{self, Conversion, TEXT};
use super::layout::{self, LAYOUT, Layout};
use super::shaping::has_fields;
use super::totals::Totals;
use super::{Description, Input, ReadError, Request, Value};
use crate::files::Form;
use crate::{Budget, Error, Metagrammar, SourceId};

/// The bundled layouts that are tried, in this order, and the one for a value on each line.
const LAYOUTS: [&str; 2] = ["Log", "Table"];
const LINES: &str = "Lines";

/// The grammars that fit one file, ready to read it.
pub struct Reader {
    pub(super) layout: Layout,
    pub(super) description: Description,
    /// One per field of the description.
    pub(super) conversions: Vec<Conversion>,
}

/// The values of one record.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// One per field of the [`Description`]. An outlier is the [`Value::Text`] in a field of another type.
    pub values: &'a [Value<'a>],
    /// The same cells as text, with only the layout's quoting undone.
    pub texts: &'a [&'a str],
}

/// What only a pass over the values shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The line of the last record, if in some field it is the sum of all the others.
    pub totals: Option<usize>,
}

impl Reader {
    /// Finds the layout of a file and the format of each field. It looks at every cell, in constant memory.
    pub fn new(input: &Input, request: &Request, budget: &Budget) -> Result<Reader, ReadError> {
        let bundled = |name: &str| request.load(&SourceId::Bundled(name.to_owned()));
        let attempt = |layout: &Metagrammar, by_line, format| {
            Reader::attempt(layout, by_line, format, input, request, budget)
        };
        let found = match request.grammar {
            Some(grammar) if has_fields(grammar.program()) => {
                attempt(grammar, request.lines || grammar.takes() == Some(Form::Lines), None)?
            }
            Some(grammar) if !request.lines && grammar.takes().is_some_and(|form| form != Form::Lines) => {
                let name = grammar.root().id();
                return Err(ReadError::Request(format!(
                    "{name} has no fields: name the terms to read, as in `day: Day`"
                )));
            }
            Some(format) => attempt(&bundled(LINES)?, false, Some(format))?,
            None if request.lines => attempt(&bundled(LINES)?, false, None)?,
            None => {
                let [first, last] = LAYOUTS;
                match attempt(&bundled(first)?, false, None) {
                    Ok(Err(_)) | Err(ReadError::Mismatch(_)) => attempt(&bundled(last)?, false, None)?,
                    found => found?,
                }
            }
        };
        found.map_err(ReadError::NoLayout)
    }

    fn attempt(
        metagrammar: &Metagrammar,
        by_line: bool,
        format: Option<&Metagrammar>,
        input: &Input,
        request: &Request,
        budget: &Budget,
    ) -> Result<Result<Reader, String>, ReadError> {
        let mut layout = match layout::find(
            metagrammar,
            by_line,
            request.choice(LAYOUT).filter(|&choice| choice != TEXT),
            input,
            budget,
        )? {
            Ok(layout) => layout,
            Err(reason) => return Ok(Err(reason)),
        };
        let (fields, conversions) =
            fields::find(&mut layout, metagrammar, format, request, budget)?.into_iter().unzip();
        let Layout { candidate, census, doubt, .. } = &layout;
        let mut warnings = Vec::from_iter(census.encoding.clone());
        warnings.extend(candidate.warnings().map(str::to_owned));
        warnings
            .extend(layout.is_cut_short.then(|| "time ran out in the search for other layouts".to_owned()));
        let description = Description {
            layout: metagrammar.root().id().stem(),
            emits: candidate.facts().map(str::to_owned).collect(),
            warnings,
            doubt: doubt.clone(),
            records: census.records,
            fields,
            set_aside: census.set_aside.clone(),
            uneven: census.uneven(),
        };
        Ok(Ok(Reader { layout, description, conversions }))
    }

    /// What it found.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Reads the file once more, and gives each record to `take` until that breaks off.
    pub fn read(
        &mut self,
        budget: &Budget,
        mut take: impl FnMut(Record) -> ControlFlow<()>,
    ) -> Result<Summary, ReadError> {
        let Layout { candidate, census, input, .. } = &mut self.layout;
        let mut places = vec![None; census.columns.len()];
        census.order.iter().enumerate().for_each(|(place, &field)| places[field] = Some(place));
        let (mut joiner, mut totals, mut left) = (Joiner::default(), Totals::default(), Some(census.records));
        candidate.extractor.run(input, budget, &mut |part, place| {
            let Part::Record(row) = part else { return Ok(ControlFlow::Continue(())) };
            let row = joiner.join(row);
            let mut values = vec![Value::Missing; self.conversions.len()];
            let mut texts = vec![""; values.len()];
            for cell in row.cells {
                let place = places.get(cell.field).copied().flatten().ok_or(ReadError::Changed)?;
                texts[place] = row.text(cell);
                values[place] = self.conversions[place].convert(cell, texts[place], budget)?;
            }
            totals.add(&values, place.line);
            let flow = take(Record { line: place.line, values: &values, texts: &texts });
            let fewer = left.unwrap_or_default().checked_sub(1).ok_or(ReadError::Changed)?;
            left = flow.is_continue().then_some(fewer);
            Ok(flow)
        })?;
        match left {
            Some(1..) => Err(ReadError::Changed),
            _ => Ok(Summary { totals: left.and(totals.line()) }),
        }
    }
}

impl Conversion {
    fn convert<'a>(&mut self, cell: &Cell, text: &'a str, budget: &Budget) -> Result<Value<'a>, Error> {
        let (typed, shape) = match self {
            _ if text.is_empty() && cell.typed.is_none() => return Ok(Value::Missing),
            Conversion::AsWritten => (None, None),
            Conversion::Given(shape) => (cell.typed.clone(), Some(&*shape)),
            Conversion::Format(format, shape) => match format.extractor.value(text, budget)? {
                Some((value, None)) if shape.is_none() => {
                    return Ok(Value::Text(Cow::Owned(value.to_owned())));
                }
                found => (found.and_then(|(_, typed)| typed), shape.as_ref()),
            },
        };
        Ok(match typed {
            Some(Typed::Valid(value, unit))
                if value.type_of().is_none_or(|kind| shape.is_some_and(|it| it.admits(kind, &unit))) =>
            {
                value
            }
            _ => Value::Text(Cow::Borrowed(text)),
        })
    }
}
