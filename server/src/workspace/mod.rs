//! The files that the server knows: open documents over the disk over the bundled library.
//!
//! [`Workspace`] takes changes. Everything else reads a [`Snapshot`], which later changes leave alone.

mod explanation;
mod file;
mod index;
mod lines;
mod report;
mod shift;
mod snapshot;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use sag_engine::SourceId;

pub(crate) use self::explanation::{Explanation, Fault, FaultKind, Place, Point};
pub(crate) use self::file::{File, Stamp};
pub(crate) use self::lines::{Encoding, Lines};
pub(crate) use self::report::{BlockReport, BlockState, JobResult, JobVerdict, Report, Run};
pub(crate) use self::shift::Shift;
pub(crate) use self::snapshot::{Dependencies, Snapshot};
pub(crate) use self::watch::Watcher;

/// The current snapshot, and the only ways to get a newer one.
#[derive(Default)]
pub(crate) struct Workspace {
    current: Snapshot,
}

impl Workspace {
    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.current
    }

    /// Sets the workspace's folders, as canonical paths.
    pub(crate) fn set_roots(&mut self, roots: Vec<PathBuf>) {
        self.current.roots = roots.into();
        self.current.index = Arc::default();
        // Files outside the old folders were not watched.
        self.forget(|_, _| true);
    }

    /// Opens or edits a document.
    pub(crate) fn set_open(&mut self, file: Arc<File>) {
        Arc::make_mut(&mut self.current.open).insert(file.id().clone(), file);
        self.current.checked = Arc::default();
    }

    /// Goes back to what the disk has.
    pub(crate) fn close(&mut self, id: &SourceId) {
        Arc::make_mut(&mut self.current.open).remove(id);
        self.current.loaded.remove(id);
        self.forget(|path, _| id.path() == Some(path));
    }

    /// Takes note of files and folders that changed on disk.
    pub(crate) fn disk_changed(&mut self, paths: &FxHashSet<PathBuf>) {
        let Snapshot { roots, index, .. } = &self.current;
        let mut inside = paths.iter().filter(|path| roots.iter().any(|root| path.starts_with(root)));
        // A walk that is under way may have passed the place already.
        if inside.any(|path| index.get().is_none_or(|index| index.is_outdated_by(path))) {
            self.current.index = Arc::default();
        }
        self.forget(|path, stamp| {
            paths.contains(path)
                || (path.ancestors().any(|it| paths.contains(it)) && Stamp::of(path) != stamp)
        });
    }

    fn forget(&mut self, outdated: impl Fn(&Path, Option<Stamp>) -> bool) {
        let Snapshot { stored, disk_changes, loaded, checked, .. } = &mut self.current;
        // A copy, because older snapshots must keep the texts that they have read.
        let kept = (**stored).clone();
        kept.retain(|id, (_, stamp)| {
            let keep = id.path().is_none_or(|path| !outdated(path, *stamp));
            if !keep {
                loaded.remove(id);
            }
            keep
        });
        *stored = Arc::new(kept);
        *disk_changes += 1;
        *checked = Arc::default();
    }

    /// Sets what background work has found out about the open documents.
    pub(crate) fn set_reports(&mut self, reports: IndexMap<SourceId, Arc<Report>>) {
        self.current.reports = Arc::new(reports);
    }
}

#[cfg(test)]
mod tests {
    use crate::ide::fixture::Fixture;

    #[test]
    fn a_snapshot_outlives_edits_and_changes_on_disk() {
        let mut fixture = Fixture::new("import Lib. S -> A.\n//- Lib.sag\nA -> \"a\".");
        let old = fixture.snapshot().clone();
        assert_eq!(old.diagnostics(&fixture.file), []);

        let lib = fixture.id("Lib.sag");
        std::fs::write(lib.path().unwrap(), "B -> \"b\".").unwrap();
        fixture.workspace.disk_changed(&lib.path().into_iter().map(Into::into).collect());
        fixture.edit("S -> A", "S -> B");
        for (snapshot, name) in [(fixture.snapshot(), "B"), (&old, "A")] {
            assert_eq!(snapshot.metagrammar(&fixture.file).unwrap().program().nonterminals[0].text, name);
            assert!(snapshot.file(&lib).unwrap().text().starts_with(name));
        }
    }
}
