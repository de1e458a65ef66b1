//! The background work of one open document.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_engine::{Metagrammar, SourceId};
use sag_syntax::ast::{self, AstNode};

use super::Resources;
use super::block::Block;
use super::checks::Checks;
use crate::workspace::Report;

/// How many tasks of one kind run side by side.
const MAX_TASKS: usize = 4;

/// The tasks that hold a thread. Each kind has its own limit, so that quick work never queues behind slow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Load {
    checks: usize,
    surveys: usize,
    inductions: usize,
}

impl Load {
    pub(super) fn plus(self, other: Load) -> Load {
        Load {
            checks: self.checks + other.checks,
            surveys: self.surveys + other.surveys,
            inductions: self.inductions + other.inductions,
        }
    }
}

pub(super) struct Document {
    metagrammar: Arc<Metagrammar>,
    checks: Checks,
    pub(super) blocks: Vec<Block>,
    /// The id of the block that the user made active.
    pub(super) active: Option<u64>,
    /// `None` when something has changed since it was made.
    pub(super) report: Option<Arc<Report>>,
}

impl Document {
    pub(super) fn new(metagrammar: Arc<Metagrammar>, resources: &mut Resources) -> Document {
        let checks = Checks::new(metagrammar.program().clone(), resources);
        let mut document = Document { metagrammar, checks, blocks: Vec::new(), active: None, report: None };
        document.match_blocks(true, resources);
        document.blocks.iter_mut().for_each(Block::saved);
        document
    }

    pub(super) fn id(&self) -> &SourceId {
        self.metagrammar.root().id()
    }

    pub(super) fn follow(&mut self, metagrammar: Arc<Metagrammar>, resources: &mut Resources) {
        if !Arc::ptr_eq(&self.metagrammar, &metagrammar) {
            let old = std::mem::replace(&mut self.metagrammar, metagrammar);
            self.checks.follow(&old, &self.metagrammar, resources);
            self.match_blocks(old.program() == self.metagrammar.program(), resources);
            self.report = None;
        }
    }

    /// Pairs the blocks in the text with those we know: by name, and the rest in order, as they were renamed.
    fn match_blocks(&mut self, same_program: bool, resources: &mut Resources) {
        let mut known = std::mem::take(&mut self.blocks);
        let written = self.metagrammar.root().parse().syntax().children().filter_map(ast::Examples::cast);
        let with_namesake = written.map(|node| {
            let name = node.name_text();
            (node, known.iter().position(|it| it.outline.block.name == name).map(|at| known.remove(at)))
        });
        let with_namesake: Vec<_> = with_namesake.collect();
        let mut others = known.into_iter();
        let mut sound = self.metagrammar.blocks().iter().peekable();
        for (node, namesake) in with_namesake {
            let range = node.syntax().text_range();
            match (namesake.or_else(|| others.next()), sound.next_if(|text| text.range == range)) {
                (Some(mut block), text) => {
                    block.follow(text.ok_or(range), &self.metagrammar, same_program);
                    self.blocks.push(block);
                }
                (None, Some(text)) => {
                    resources.blocks_seen += 1;
                    self.blocks.push(Block::new(
                        resources.blocks_seen,
                        self.metagrammar.root().id().clone(),
                        text,
                    ));
                }
                (None, None) => {}
            }
        }
    }

    /// Frees what is kept for this document alone.
    pub(super) fn close(self, resources: &Resources) {
        for block in &self.blocks {
            resources.parking.take(block.id);
        }
    }

    pub(super) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) {
        let imports = self.metagrammar.files().iter().skip(1);
        if imports.filter_map(SourceId::path).any(|path| paths.contains(path)) {
            self.change_blocks(None, Block::saved);
        }
        for block in &mut self.blocks {
            if block.disk_changed(paths) {
                self.report = None;
            }
        }
    }

    /// Changes the block at a position, or all.
    pub(super) fn change_blocks(&mut self, position: Option<usize>, change: impl Fn(&mut Block)) {
        let blocks = self.blocks.iter_mut().enumerate();
        blocks.filter(|(at, _)| position.is_none_or(|it| it == *at)).for_each(|(_, block)| change(block));
        self.report = None;
    }

    pub(super) fn poll(&mut self, resources: &mut Resources) {
        let mut changed = self.checks.poll(resources);
        for block in &mut self.blocks {
            changed |= block.poll(&self.metagrammar);
        }
        if changed {
            self.report = None;
        }
    }

    pub(super) fn report(&mut self, resources: &Resources) -> Arc<Report> {
        if let Some(report) = &self.report {
            return report.clone();
        }
        let blocked = self.metagrammar.has_errors();
        let mut diagnostics = self.checks.diagnostics(&self.metagrammar);
        for block in &mut self.blocks {
            block.review(blocked, self.checks.has_errors());
            diagnostics.extend(block.diagnostics());
        }
        let report = Report {
            checking: !self.checks.is_done()
                || self.blocks.iter().any(|it| it.explaining.is_due())
                || !self.blocks.iter().all(Block::is_surveyed),
            diagnostics,
            blocks: self
                .blocks
                .iter()
                .map(|it| it.report(it.state(blocked, resources.settings.run), &self.metagrammar))
                .collect(),
            active: self.blocks.iter().position(|block| Some(block.id) == self.active).unwrap_or(0),
        };
        self.report.insert(Arc::new(report)).clone()
    }

    pub(super) fn load(&self) -> Load {
        let count = |busy: fn(&Block) -> bool| self.blocks.iter().filter(|block| busy(block)).count();
        Load {
            checks: self.checks.is_working().into(),
            surveys: count(Block::is_surveying),
            inductions: count(Block::is_inducing),
        }
    }

    pub(super) fn is_explaining(&self) -> bool {
        self.blocks.iter().any(|block| block.explaining.is_due() || block.explaining.is_working())
    }

    pub(super) fn is_checked(&self) -> bool {
        self.checks.is_done()
    }

    /// Starts what is due, as far as the present load allows, and gives the load that this adds.
    pub(super) fn start(&mut self, load: Load, resources: &mut Resources) -> Load {
        let blocked = self.metagrammar.has_errors();
        let mut added = Load::default();
        if load.checks < MAX_TASKS && !self.checks.is_working() {
            self.checks.start(resources);
            added.checks += usize::from(self.checks.is_working());
        }
        for block in &mut self.blocks {
            if load.surveys + added.surveys < MAX_TASKS && !block.is_surveying() {
                block.start_survey(resources);
                added.surveys += usize::from(block.is_surveying());
            }
            if load.inductions + added.inductions < MAX_TASKS && !block.is_inducing() {
                block.start(self.metagrammar.program(), blocked, resources);
                added.inductions += usize::from(block.is_inducing());
            }
        }
        // Explanations take no room from answers: one runs at a time, and only when no induction waits.
        if load.inductions + added.inductions < MAX_TASKS
            && self.blocks.iter().all(|block| !block.explaining.is_working())
        {
            let due = self.blocks.iter_mut().filter(|block| block.explaining.is_due());
            if let Some(block) = due.min_by_key(|block| Some(block.id) != self.active) {
                block.start_explaining(self.metagrammar.program(), resources);
            }
        }
        added
    }
}
