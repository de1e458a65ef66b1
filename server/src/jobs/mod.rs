//! Background work for open documents: the solver's checks, and induction of `examples` blocks.
//!
//! Nothing here waits. [`Jobs::update`] compares what is known with the latest snapshot, collects what has
//! finished, cancels what is outdated and starts what is due.

mod block;
mod checks;
mod document;
mod explaining;
mod faults;
mod induction;
mod investigation;
mod outline;
mod parking;
mod phase;
mod pool;
mod recent;
mod slot;
mod survey;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::model::Program;
use sag_engine::{Budget, Error, Finding, Outcome, SourceId, Stop};

use self::block::Block;
use self::document::{Document, Load};
use self::parking::Parking;
use self::pool::Pools;
use self::recent::Recent;
use crate::runner::{Input, Runner, Setup};
use crate::settings::Settings;
use crate::workspace::{Report, Snapshot};

/// How long past its timeout work may go on before it is given up for stuck.
const OVERRUN_GRACE: Duration = Duration::from_secs(5);

/// The findings of so many programs are kept, which makes undo instant.
const CHECKS_KEPT: usize = 16;

type Check = fn(&Program, &Budget) -> Result<Vec<Finding>, Stop>;

/// The engine's entry points, which tests replace with ones that panic or hang.
#[derive(Clone, Copy)]
struct Engine {
    check_satisfiable: Check,
    analyze: Check,
    induce: fn(&mut Runner, &Input, &Budget) -> Result<Outcome, Error>,
}

/// What the documents share.
struct Resources {
    engine: Engine,
    pools: Pools,
    settings: Settings,
    parking: Parking,
    findings: Recent<(Arc<Program>, Vec<Finding>), CHECKS_KEPT>,
    /// The last id given to a block.
    blocks_seen: u64,
}

impl Resources {
    fn setup(&self, program: &Arc<Program>) -> Setup {
        Setup {
            program: program.clone(),
            options: self.settings.options.clone(),
            timeout: self.settings.timeout,
        }
    }
}

/// A block that is being induced.
pub(crate) struct Progress {
    /// Identifies the block for [`Jobs::cancel_block`].
    pub(crate) block: u64,
    pub(crate) name: String,
    pub(crate) started: Instant,
    pub(crate) done: usize,
    pub(crate) total: usize,
}

pub(crate) struct Jobs {
    /// In the order last given to [`Jobs::update`].
    documents: Vec<Document>,
    resources: Resources,
}

impl Jobs {
    /// `wake` is called on another thread when [`Jobs::update`] has something to collect.
    pub(crate) fn new(wake: impl Fn() + Send + Sync + 'static) -> Jobs {
        let engine = Engine {
            check_satisfiable: sag_engine::check_satisfiable,
            analyze: sag_engine::analyze,
            induce: Runner::run,
        };
        let resources = Resources {
            engine,
            pools: Pools::new(wake),
            settings: Settings::default(),
            parking: Parking::default(),
            findings: Recent::default(),
            blocks_seen: 0,
        };
        Jobs { documents: Vec::new(), resources }
    }

    /// Brings all work in line with the snapshot. The first of the `open` documents is the one being edited.
    pub(crate) fn update(
        &mut self,
        snapshot: &Snapshot,
        open: &[SourceId],
    ) -> IndexMap<SourceId, Arc<Report>> {
        let Jobs { documents, resources } = self;
        let mut known: FxHashMap<_, _> = documents.drain(..).map(|it| (it.id().clone(), it)).collect();
        for (id, metagrammar) in open.iter().filter_map(|id| Some((id, snapshot.metagrammar(id)?))) {
            let mut document =
                known.remove(id).unwrap_or_else(|| Document::new(metagrammar.clone(), resources));
            // Results belong to the metagrammar that they were started for, so they are taken first.
            document.poll(resources);
            document.follow(metagrammar, resources);
            documents.push(document);
        }
        known.into_values().for_each(|closed| closed.close(resources));

        let reports = documents.iter_mut().map(|it| (it.id().clone(), it.report(resources))).collect();
        let mut load: Load = documents.iter().map(Document::load).fold(Load::default(), Load::plus);
        for (position, document) in documents.iter_mut().enumerate() {
            // The document being edited does not wait for the others.
            let started = document.start(if position == 0 { document.load() } else { load }, resources);
            load = load.plus(started);
        }
        reports
    }

    /// Whether [`Jobs::update`] should be called now and then, even without a wake-up.
    pub(crate) fn has_work(&self) -> bool {
        self.documents.iter().any(|it| !it.is_checked() || it.is_explaining() || it.load() != Load::default())
    }

    /// Whether a thread is still at work, on a cancelled task perhaps.
    pub(crate) fn has_threads_at_work(&self) -> bool {
        self.resources.pools.is_busy()
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        let old = std::mem::replace(&mut self.resources.settings, settings.clone());
        let affects_answers = (old.timeout, &old.options) != (settings.timeout, &settings.options);
        self.change_all(|block| {
            if affects_answers {
                block.outdate();
                block.saved();
            }
        });
    }

    /// Some document was saved, which any other may import.
    pub(crate) fn saved(&mut self) {
        self.change_all(Block::saved);
    }

    pub(crate) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) {
        self.documents.iter_mut().for_each(|document| document.disk_changed(paths));
    }

    /// Runs one block of a document afresh, or all of them.
    pub(crate) fn rerun(&mut self, id: &SourceId, block: Option<usize>) {
        self.document(id).into_iter().for_each(|document| document.change_blocks(block, Block::rerun));
    }

    /// Stops one block of a document, or all of them.
    pub(crate) fn cancel(&mut self, id: &SourceId, block: Option<usize>) {
        self.document(id).into_iter().for_each(|document| document.change_blocks(block, Block::cancel));
    }

    pub(crate) fn cancel_block(&mut self, id: u64) {
        self.change_all(|block| {
            if block.id == id {
                block.cancel();
            }
        });
    }

    /// Makes a block active, and selects one of its jobs.
    pub(crate) fn select(&mut self, id: &SourceId, block: usize, job: Option<usize>) {
        if let Some(document) = self.document(id) {
            document.active = document.blocks.get(block).map(|block| block.id);
            document.change_blocks(Some(block), |block| job.into_iter().for_each(|job| block.select(job)));
        }
    }

    pub(crate) fn progress(&self) -> impl Iterator<Item = Progress> {
        self.blocks().filter_map(Block::progress)
    }

    /// The folders that example files are in, or may appear in.
    pub(crate) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.blocks().flat_map(Block::folders)
    }

    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.documents.iter().flat_map(|document| &document.blocks)
    }

    fn document(&mut self, id: &SourceId) -> Option<&mut Document> {
        self.documents.iter_mut().find(|document| document.id() == id)
    }

    fn change_all(&mut self, change: impl Fn(&mut Block)) {
        self.documents.iter_mut().for_each(|document| document.change_blocks(None, &change));
    }
}
