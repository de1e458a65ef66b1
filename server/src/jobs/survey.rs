//! Which files a block names. Finding that out is cheap, so any change nearby repeats it, and only a survey
//! that comes out differently restarts induction.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::SourceId;
use sag_engine::examples::Plan;

use super::outline::Outline;
use crate::paths::canonical;
use crate::workspace::Stamp;

pub(super) struct Survey {
    /// The block as it was surveyed, which the plan's ranges refer to.
    pub(super) outline: Arc<Outline>,
    pub(super) plan: Plan,
    /// By canonical path, as the watcher names them.
    files: FxHashMap<PathBuf, Option<Stamp>>,
    pub(super) folders: FxHashSet<PathBuf>,
}

impl Survey {
    pub(super) fn take(outline: Arc<Outline>, declaring: &SourceId) -> Survey {
        let plan = Plan::new(&outline.block, declaring);
        let files: FxHashMap<_, _> =
            plan.files.iter().map(|file| (canonical(file), Stamp::of(file))).collect();
        // A linked file changes in the folder that it really is in.
        let homes = files.keys().filter_map(|file| file.parent()).map(Path::to_owned);
        let folders = plan.folders.iter().map(|folder| canonical(folder)).chain(homes).collect();
        Survey { outline, plan, files, folders }
    }

    pub(super) fn finds_the_same(&self, other: &Survey) -> bool {
        self.files == other.files
            && self.plan.files == other.plan.files
            && self.plan.diagnostics.len() == other.plan.diagnostics.len()
    }

    pub(super) fn reads(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// Whether a change at `path` could change what the block's globs match.
    pub(super) fn is_near(&self, path: &Path) -> bool {
        path.parent().is_some_and(|parent| self.folders.contains(parent))
            || self.folders.iter().any(|folder| folder.starts_with(path))
    }
}
