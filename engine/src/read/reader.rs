//! Both stages together, and the passes that give the records.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use super::assemble::Part;
use super::bookmarks::Bookmarks;
use super::cells::Joiner;
use super::chooser::{Family, lock};
use super::conversion::{Batch, Conversion, Plan, Worker};
use super::extract::{Extractor, Place};
use super::fields::{EarlyOutput, Fields, TEXT};
use super::layout::{self, LAYOUT, Layout};
use super::pass::{Output, Pass};
use super::shaping::has_fields;
use super::totals::Totals;
use super::{Description, Input, Memory, Position, ReadError, Record, Request, locate};
use crate::files::Form;
use crate::{Budget, Metagrammar, SourceId};

/// The bundled layouts that are tried if none is asked for, in this order.
pub const LAYOUTS: [&str; 2] = ["Log", TABLE];

/// A bundled metagrammar without fields, and the layout that adds them to it.
const DIALECTS: &str = "Csv";
const TABLE: &str = "Table";

/// The bundled layout for a value on each line.
pub const LINES: &str = "Lines";

/// The grammars that fit one file, ready to read it.
pub struct Reader {
    pub(super) layout: Layout,
    pub(super) description: Description,
    /// One per field of the description.
    pub(super) conversions: Vec<Conversion>,
    plan: Plan,
    bookmarks: Mutex<Bookmarks>,
}

/// What only a pass over the values shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The line of the last record, if in some field it is the sum of all the others.
    pub totals: Option<usize>,
}

/// A reader, with the summary if its records are written already; or why a metagrammar has no layout for a file.
type Attempt = Result<Result<(Reader, Option<Summary>), String>, ReadError>;

struct Search<'a, 'e> {
    input: &'a Input,
    request: &'a Request<'a>,
    memory: &'a Memory,
    budget: &'a Budget,
    early: &'a mut EarlyOutput<'e>,
}

impl Search<'_, '_> {
    fn run(&mut self) -> Attempt {
        let Request { grammar, lines, .. } = *self.request;
        match grammar {
            Some(grammar) if has_fields(grammar.program()) => {
                let family = Family::new(grammar.program().clone(), self.budget)?;
                self.attempt(grammar, family, lines || grammar.takes() == Some(Form::Lines), None)
            }
            Some(grammar) if !lines && *grammar.root().id() == SourceId::Bundled(DIALECTS.to_owned()) => {
                self.bundled(TABLE, None)
            }
            Some(grammar) if !lines && grammar.takes().is_some_and(|form| form != Form::Lines) => {
                let name = grammar.root().id();
                Err(ReadError::Request(format!(
                    "{name} has no fields: name the terms to read, as in `day: Day`"
                )))
            }
            Some(format) => self.bundled(LINES, Some(format)),
            None if lines => self.bundled(LINES, None),
            None => {
                let [first, last] = LAYOUTS;
                match self.bundled(first, None) {
                    Ok(Err(_)) | Err(ReadError::Mismatch(_)) => self.bundled(last, None),
                    found => found,
                }
            }
        }
    }

    fn bundled(&mut self, name: &str, format: Option<&Metagrammar>) -> Attempt {
        let loaded = self.memory.load(&SourceId::Bundled(name.to_owned()), self.request, self.budget)?;
        self.attempt(&loaded.metagrammar, loaded.family, false, format)
    }

    fn attempt(
        &mut self,
        metagrammar: &Metagrammar,
        family: Arc<Family>,
        by_line: bool,
        format: Option<&Metagrammar>,
    ) -> Attempt {
        let Search { input, request, memory, budget, .. } = *self;
        let mut fields = Fields::new(metagrammar, format, request, memory, budget);
        let choice = request.choice(LAYOUT).filter(|&choice| choice != TEXT);
        let examine = &mut |layout: &mut Layout| fields.examine(layout, self.early);
        let layout = match layout::find(metagrammar, family, by_line, choice, input, budget, examine)? {
            Ok(layout) => layout,
            Err(reason) => return Ok(Err(reason)),
        };
        let ((fields, conversions), summary) = fields.finish(&layout)?;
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
        let mut plan = Plan::default();
        plan.convert(&census.order, &conversions);
        Ok(Ok((Reader { layout, description, conversions, plan, bookmarks: Mutex::default() }, summary)))
    }
}

impl Reader {
    /// Finds the layout of a file and the format of each field. It looks at every cell, in constant memory.
    pub fn new(input: &Input, request: &Request, budget: &Budget) -> Result<Reader, ReadError> {
        Ok(Reader::new_with_output(input, request, budget, &mut |_| None)?.0)
    }

    /// The same, but the pass that looks at every cell of a large file may write the records too.
    ///
    /// `early` is asked for an output before each such pass. If a summary comes back, the last of those outputs has
    /// what [`Reader::write`] would have given it. If not, the guess was wrong, and they are all to be thrown away.
    pub fn new_with_output(
        input: &Input,
        request: &Request,
        budget: &Budget,
        early: &mut EarlyOutput,
    ) -> Result<(Reader, Option<Summary>), ReadError> {
        let own = Memory::default();
        let memory = request.memory.unwrap_or(&own);
        Search { input, request, memory, budget, early }.run()?.map_err(ReadError::NoLayout)
    }

    /// What it found.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Reads the file once more, and gives each record to `take` until that breaks off.
    pub fn read(
        &self,
        budget: &Budget,
        mut take: impl FnMut(Record) -> ControlFlow<()>,
    ) -> Result<Summary, ReadError> {
        let (mut totals, mut flow) = (Totals::default(), ControlFlow::Continue(()));
        self.read_from(0, budget, |record| {
            totals.add(&record);
            flow = take(record);
            flow
        })?;
        Ok(Summary { totals: totals.line().filter(|_| flow.is_continue()) })
    }

    /// The same from the record with the index `first`. It remembers places on the way, so that it need not parse
    /// far for the next page.
    pub fn read_from(
        &self,
        first: usize,
        budget: &Budget,
        mut take: impl FnMut(Record) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        self.read_on(first, budget, &mut take)
    }

    fn read_on(
        &self,
        first: usize,
        budget: &Budget,
        take: &mut dyn FnMut(Record) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        let known = lock(&self.bookmarks).before(first);
        let fresh = || Extractor::new(&self.layout.candidate.grammar).map(|it| (0, it));
        let (passed, mut extractor) = known.map_or_else(fresh, Ok)?;
        let (index, mut flow) = (Cell::new(passed), ControlFlow::Continue(()));
        let (mut worker, mut joiner, mut batch) =
            (Worker::new(&self.plan)?, Joiner::default(), Batch::default());
        let visit = &mut |part: Part, place: Place| {
            let Part::Record(row) = joiner.join(part) else { return Ok(flow) };
            let own = index.replace(index.get() + 1);
            if own >= self.description.records || worker.has_strangers {
                return Err(ReadError::Changed);
            }
            if own >= first {
                batch.restart(own);
                batch.push(row, place.line);
                flow = worker.work(&batch, budget, take)?;
            }
            Ok(flow)
        };
        let pause = &mut |extractor: &Extractor| lock(&self.bookmarks).offer(index.get(), extractor);
        extractor.resume(&self.layout.input, budget, visit, pause)?;
        let is_short = flow.is_continue() && index.get() < self.description.records;
        if is_short || worker.has_strangers { Err(ReadError::Changed) } else { Ok(()) }
    }

    /// Reads the file once more on all cores, and writes its records to `output`.
    pub fn write(&self, output: &dyn Output, budget: &Budget) -> Result<Summary, ReadError> {
        let Layout { candidate, input, .. } = &self.layout;
        let pass =
            Pass { grammar: &candidate.grammar, input, plan: &self.plan, output: Some(output), budget };
        let findings = pass.run(None)?;
        if findings.has_strangers || findings.records != self.description.records {
            return Err(ReadError::Changed);
        }
        Ok(Summary { totals: findings.totals.line() })
    }

    /// The line and column of each offset, in one pass that parses nothing. Offsets come from [`Record::span`].
    pub fn locate(&self, offsets: &[usize], budget: &Budget) -> Result<Vec<Position>, ReadError> {
        locate::locate(&self.layout.input, offsets, budget)
    }
}
