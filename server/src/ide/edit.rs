//! Changes to texts, and what a metagrammar would be after them.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashMap;
use sag_engine::{Diagnostic, DiskSources, Metagrammar, Source, SourceId, Sources};
use sag_syntax::{TextRange, TextSize};

use crate::workspace::Snapshot;

/// One replacement. The edits of a file do not overlap, and all refer to the text before any of them.
#[derive(Debug, Clone)]
pub(crate) struct Edit {
    pub(crate) range: TextRange,
    pub(crate) text: String,
}

pub(crate) type Changes = BTreeMap<SourceId, Vec<Edit>>;

impl Edit {
    pub(super) fn replace(range: TextRange, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }

    pub(super) fn insert(offset: TextSize, text: impl Into<String>) -> Edit {
        Edit::replace(TextRange::empty(offset), text)
    }
}

pub(super) fn apply(text: &str, edits: &[Edit]) -> String {
    apply_within(text, TextRange::up_to(TextSize::of(text)), edits)
}

/// A part of `text`, after the edits that lie in it.
pub(super) fn apply_within(text: &str, part: TextRange, edits: &[Edit]) -> String {
    let mut edits: Vec<_> = edits.iter().filter(|edit| part.contains_range(edit.range)).collect();
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let (mut edited, mut copied) = (String::new(), part.start());
    for edit in edits {
        edited += &text[TextRange::new(copied, edit.range.start())];
        edited += &edit.text;
        copied = edit.range.end();
    }
    edited + &text[TextRange::new(copied, part.end())]
}

/// The workspace as it would be after some changes.
pub(super) struct Draft<'a> {
    snapshot: &'a Snapshot,
    changed: FxHashMap<SourceId, Source>,
}

impl Draft<'_> {
    pub(super) fn new<'a>(snapshot: &'a Snapshot, changes: &Changes) -> Draft<'a> {
        let changed = changes.iter().filter_map(|(id, edits)| {
            Some((id.clone(), Source::new(id.clone(), apply(snapshot.file(id)?.text(), edits))))
        });
        Draft { snapshot, changed: changed.collect() }
    }

    pub(super) fn metagrammar(&self, root: &SourceId) -> Option<Metagrammar> {
        Some(Metagrammar::load(self.read(root).ok()?, self))
    }
}

impl Sources for Draft<'_> {
    fn read(&self, id: &SourceId) -> io::Result<Source> {
        let known = self.changed.get(id).cloned().or_else(|| Some(self.snapshot.file(id)?.source().clone()));
        known.map_or_else(|| DiskSources.read(id), Ok)
    }
}

/// An error of a kind that `after` has more of than `before`.
pub(super) fn new_error<'a>(before: &Metagrammar, after: &'a Metagrammar) -> Option<&'a Diagnostic> {
    let mut surplus: FxHashMap<_, isize> = FxHashMap::default();
    for (metagrammar, step) in [(before, -1), (after, 1)] {
        metagrammar.diagnostics().iter().for_each(|it| *surplus.entry(it.code).or_default() += step);
    }
    let is_old = |error: &Diagnostic| before.diagnostics().iter().any(|old| old.message == error.message);
    let errors = after.diagnostics().iter().filter(|it| it.is_error() && surplus[&it.code] > 0);
    errors.clone().find(|error| !is_old(error)).or_else(|| errors.clone().next())
}
