//! One pass over a file, on all cores.
//!
//! Only a parse from the start knows where records begin, so the calling thread cuts the file into batches of
//! cells. Workers convert, score and encode them. What they found is a baton that goes from each batch to the next:
//! a worker waits for it, adds its own part, writes its block and hands it on. So all is in the file's order, and
//! if a worker fails, those after it see the baton dropped.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::{io, iter, thread};

use super::assemble::Part;
use super::cells::Joiner;
use super::census::Census;
use super::chooser::lock;
use super::conversion::{Batch, Plan, Worker};
use super::extract::Extractor;
use super::score::Score;
use super::totals::Totals;
use super::{Input, ReadError, Record, cores};
use crate::Budget;
use crate::grammar::Grammar;

/// A batch stays in a core's cache, unless its records are so wide that merging the scores would cost more.
const BATCH_BYTES: usize = 512 << 10;
const FEWEST_RECORDS: usize = 256;
const MAX_BATCH_BYTES: usize = 8 << 20;

/// So many may wait, which lets the cutting go on while the output holds the workers up.
const QUEUED_BATCHES: usize = 8;

/// Where records go when they are encoded on several threads.
pub trait Output: Send + Sync {
    /// An empty block, for one thread.
    fn block(&self) -> Box<dyn Block + '_>;
}

/// Records that follow each other, on their way to an [`Output`].
pub trait Block {
    /// Adds a record.
    fn push(&mut self, record: Record) -> io::Result<()>;

    /// Hands its records over, and is empty again. Blocks are flushed one at a time, in the file's order.
    fn flush(&mut self) -> io::Result<()>;
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    pub(super) scores: Vec<Option<Score>>,
    pub(super) totals: Totals,
    pub(super) records: usize,
    /// Whether a record had a field that the plan has no place for.
    pub(super) has_strangers: bool,
    /// Why the output is incomplete.
    pub(super) failure: Option<io::Error>,
}

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) input: &'a Input,
    pub(super) plan: &'a Plan,
    pub(super) output: Option<&'a dyn Output>,
    pub(super) budget: &'a Budget,
}

struct Leg {
    batch: Batch,
    before: Receiver<Findings>,
    after: Sender<Findings>,
}

impl Pass<'_> {
    /// With a census to take, it goes on after the output has failed.
    pub(super) fn run(self, mut census: Option<&mut Census>) -> Result<Findings, ReadError> {
        let (threads, needs_output) = (cores::count(), census.is_none());
        let (legs, queue) = mpsc::sync_channel(QUEUED_BATCHES);
        let (spares, spare) = mpsc::channel();
        let (first, mut baton) = mpsc::channel();
        _ = first.send(Findings { scores: self.plan.scores(), ..Findings::default() });
        thread::scope(|scope| {
            let worker = |queue: Arc<_>| {
                let spares = spares.clone();
                cores::spawn(scope, move || self.work(&queue, &spares, needs_output))
            };
            let queues = iter::repeat_n(Arc::new(Mutex::new(queue)), threads);
            let workers: Vec<_> = queues.map(worker).collect::<Result<_, _>>()?;
            let mut hand_over = |batch: &mut Batch| {
                let (mut fresh, (after, next)) = (spare.try_recv().unwrap_or_default(), mpsc::channel());
                fresh.restart(batch.first + batch.len());
                let (batch, before) = (std::mem::replace(batch, fresh), std::mem::replace(&mut baton, next));
                legs.send(Leg { batch, before, after }).map_or(ControlFlow::Break(()), ControlFlow::Continue)
            };
            let (mut joiner, mut batch) = (Joiner::default(), Batch::default());
            let note = Extractor::new(self.grammar).map_err(ReadError::from).and_then(|extractor| {
                extractor.run(self.input, self.budget, &mut |part, place| {
                    let part = joiner.join(part);
                    census.iter_mut().for_each(|census| census.add(part, &place));
                    let Part::Record(row) = part else { return Ok(ControlFlow::Continue(())) };
                    batch.push(row, place.line);
                    let room = if batch.len() < FEWEST_RECORDS { MAX_BATCH_BYTES } else { BATCH_BYTES };
                    Ok(if batch.bytes() < room { ControlFlow::Continue(()) } else { hand_over(&mut batch) })
                })
            });
            if note.is_ok() {
                _ = hand_over(&mut batch);
            }
            drop(legs);
            let ends: Vec<_> = workers.into_iter().map(cores::join).collect();
            ends.into_iter().collect::<Result<(), _>>()?;
            let note = note?;
            census.into_iter().for_each(|census| census.encoding.clone_from(&note));
            baton.recv().map_err(|_| ReadError::Changed)
        })
    }

    fn work(
        self,
        queue: &Mutex<Receiver<Leg>>,
        spares: &Sender<Batch>,
        needs_output: bool,
    ) -> Result<(), ReadError> {
        let next = || lock(queue).recv().ok();
        let mut leg = next();
        // Most files are one batch, and leave the other workers nothing to set up for.
        if leg.is_none() {
            return Ok(());
        }
        let (mut worker, mut block) = (Worker::new(self.plan)?, self.output.map(Output::block));
        while let Some(Leg { batch, before, after }) = leg {
            let (mut totals, mut written) = (Totals::default(), Ok(()));
            _ = worker.work(&batch, self.budget, &mut |record| {
                if let (Some(block), Ok(())) = (&mut block, &written) {
                    totals.add(&record);
                    written = block.push(record);
                }
                ControlFlow::Continue(())
            })?;
            let Ok(mut findings) = before.recv() else { return Ok(()) };
            let pairs = findings.scores.iter_mut().flatten().zip(worker.scores.iter_mut().flatten());
            for (score, later) in pairs {
                score.merge(later);
                later.clear();
            }
            findings.totals.merge(totals);
            findings.records += batch.len();
            findings.has_strangers |= worker.has_strangers;
            if let (Some(block), None) = (&mut block, &findings.failure) {
                findings.failure = written.and_then(|()| block.flush()).err();
            }
            if let Some(error) = findings.failure.take_if(|_| needs_output) {
                return Err(ReadError::Output(error));
            }
            block.take_if(|_| findings.failure.is_some());
            _ = after.send(findings);
            _ = spares.send(batch);
            leg = next();
        }
        Ok(())
    }
}
