//! Which files a block names. Finding that out is cheap, so any change nearby repeats it, and only a survey
//! that comes out differently restarts induction.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::SourceId;
use sag_engine::examples::Plan;

use super::outline::Outline;
use super::pool::Pool;
use super::slot::{Breakdown, Slot};
use crate::paths::{canonical, link_folders};
use crate::workspace::Stamp;

/// A survey has limits of its own; only a hung file system takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Keeps the survey of one block up to date.
#[derive(Default)]
pub(super) struct Surveyor {
    slot: Slot<Survey>,
    latest: Option<Arc<Survey>>,
    /// Whether the latest is good enough to run from.
    holds: bool,
    /// Whether nothing has changed nearby since the last one began.
    settled: bool,
}

/// What a survey that has come in means for its block.
pub(super) enum News {
    /// There is one to run from again.
    Ready,
    /// The one that the block has run from was wrong.
    Changed,
    Failed(Breakdown),
}

impl Surveyor {
    pub(super) fn latest(&self) -> Option<&Arc<Survey>> {
        self.latest.as_ref()
    }

    pub(super) fn holds(&self) -> bool {
        self.holds
    }

    pub(super) fn is_working(&self) -> bool {
        !self.slot.is_free()
    }

    pub(super) fn discard(&mut self) {
        self.slot.cancel();
        (self.holds, self.settled) = (false, false);
    }

    /// Says whether a file that the block reads is among the `paths`.
    pub(super) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) -> bool {
        let concerns = |test: fn(&Survey, &Path) -> bool| {
            self.latest.as_ref().is_some_and(|survey| paths.iter().any(|path| test(survey, path)))
        };
        let (is_read, is_near) = (concerns(Survey::reads), concerns(Survey::is_near));
        // A survey that is under way may have passed the place already.
        self.settled &= !is_near && !self.is_working();
        is_read
    }

    /// Starts a survey if one is due.
    pub(super) fn start(&mut self, outline: &Arc<Outline>, declaring: &SourceId, pool: &mut Pool) {
        if !self.settled && !self.is_working() {
            let (outline, declaring) = (outline.clone(), declaring.clone());
            self.slot.start(pool, PATIENCE, move |_| Survey::take(outline, &declaring));
            self.settled = true;
        }
    }

    pub(super) fn poll(&mut self) -> Option<News> {
        let result = self.slot.poll()?;
        let (held, old) = (std::mem::replace(&mut self.holds, true), self.latest.take());
        let survey = match result {
            Ok(survey) => self.latest.insert(Arc::new(survey)),
            Err(failure) => return Some(News::Failed(failure)),
        };
        match held {
            true => old.filter(|old| !old.finds_the_same(survey)).map(|_| News::Changed),
            false => Some(News::Ready),
        }
    }
}

pub(super) struct Survey {
    /// The block as it was surveyed, which the plan's ranges refer to.
    pub(super) outline: Arc<Outline>,
    pub(super) plan: Plan,
    /// By canonical path, as the watcher names them.
    files: FxHashMap<PathBuf, Option<Stamp>>,
    pub(super) folders: FxHashSet<PathBuf>,
}

impl Survey {
    fn take(outline: Arc<Outline>, declaring: &SourceId) -> Survey {
        let plan = Plan::new(&outline.block, declaring);
        let files: FxHashMap<_, _> =
            plan.files.iter().map(|file| (canonical(file), Stamp::of(file))).collect();
        // A linked file changes in the folder that it really is in.
        let homes = files.keys().filter_map(|file| file.parent()).map(Path::to_owned);
        let links = plan.folders.iter().chain(&plan.files).filter(|path| !files.contains_key(*path));
        let links = links.flat_map(|path| link_folders(path));
        let folders = plan.folders.iter().map(|folder| canonical(folder)).chain(homes).chain(links).collect();
        Survey { outline, plan, files, folders }
    }

    fn finds_the_same(&self, other: &Survey) -> bool {
        self.files == other.files
            && self.plan.files == other.plan.files
            && self.plan.diagnostics.len() == other.plan.diagnostics.len()
    }

    fn reads(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// Whether a change at `path` could change what the block's globs match.
    fn is_near(&self, path: &Path) -> bool {
        path.parent().is_some_and(|parent| self.folders.contains(parent))
            || self.folders.iter().any(|folder| folder.starts_with(path))
    }
}
