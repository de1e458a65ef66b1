//! A workspace for tests, written as one string.
//!
//! A line `//- name` starts a file; text before the first one is `main.sag`. One `$0` marks the cursor and two
//! mark a selection. The file with the cursor, else the first, is open. All files are on disk.

use std::collections::BTreeMap;
use std::fs;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use sag_engine::{Source, SourceId, Span};
use sag_syntax::{TextRange, TextSize};
use tempfile::TempDir;

use super::edit::{Changes, apply};
use crate::jobs::Jobs;
use crate::paths::canonical;
use crate::workspace::{File, Snapshot, Workspace};

pub(crate) struct Fixture {
    folder: TempDir,
    pub(crate) workspace: Workspace,
    pub(crate) jobs: Jobs,
    wakes: Receiver<()>,
    /// The open file.
    pub(crate) file: SourceId,
    /// The selection, which is empty for a cursor.
    pub(crate) range: TextRange,
}

impl Fixture {
    /// Runs no solver.
    pub(crate) fn new(fixture: &str) -> Fixture {
        let folder = TempDir::new().unwrap();
        let root = canonical(folder.path());
        let files = split(fixture);
        for (name, text) in &files {
            fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            fs::write(root.join(name), text.replace("$0", "")).unwrap();
        }
        let (name, text) = files.iter().find(|(_, text)| text.contains("$0")).unwrap_or(&files[0]);
        let start = text.find("$0").unwrap_or(0);
        let end = text.replacen("$0", "", 1).find("$0").unwrap_or(start);

        let (wake, wakes) = mpsc::channel();
        let mut fixture = Fixture {
            file: SourceId::Untitled(String::new()),
            range: TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)),
            folder,
            workspace: Workspace::default(),
            jobs: Jobs::new(move || wake.send(()).unwrap_or_default()),
            wakes,
        };
        fixture.file = fixture.id(name);
        fixture.workspace.set_roots(vec![root]);
        fixture.set_text(&text.replace("$0", ""));
        fixture
    }

    /// Also checks the open file and runs its blocks.
    pub(crate) fn solved(fixture: &str) -> Fixture {
        let mut fixture = Fixture::new(fixture);
        fixture.solve();
        fixture
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        self.workspace.snapshot()
    }

    /// The identity of a file of the fixture.
    pub(crate) fn id(&self, name: &str) -> SourceId {
        SourceId::disk(&self.folder.path().join(name))
    }

    /// The text of the open file.
    pub(crate) fn text(&self) -> String {
        self.snapshot().file(&self.file).unwrap().text().to_owned()
    }

    /// [`draw`] for each file, under its name unless it is the open one.
    pub(crate) fn draw(&self, spans: impl IntoIterator<Item = (Span, String)>) -> String {
        let mut by_file: BTreeMap<SourceId, Vec<_>> = BTreeMap::new();
        spans
            .into_iter()
            .for_each(|(span, label)| by_file.entry(span.file).or_default().push((span.range, label)));
        self.per_file(by_file, draw)
    }

    /// The text of each changed file, in the same way.
    pub(crate) fn after(&self, changes: &Changes) -> String {
        self.per_file(changes.clone(), |text, edits| apply(text, &edits))
    }

    fn per_file<T>(&self, mut files: BTreeMap<SourceId, T>, show: impl Fn(&str, T) -> String) -> String {
        let sections = files.remove_entry(&self.file).into_iter().chain(files).map(|(id, content)| {
            let heading = if id == self.file { String::new() } else { format!("//- {id}\n") };
            let shown = show(self.snapshot().file(&id).unwrap().text(), content);
            format!("{heading}{}\n", shown.strip_suffix('\n').unwrap_or(&shown))
        });
        sections.collect()
    }

    fn set_text(&mut self, text: &str) {
        self.workspace.set_open(Arc::new(File::new(Source::new(self.file.clone(), text))));
    }

    /// Replaces the first `old` in the open file, and does not wait for the work that this starts.
    pub(crate) fn edit(&mut self, old: &str, new: &str) {
        assert!(self.text().contains(old), "no {old:?} to replace");
        self.set_text(&self.text().replacen(old, new, 1));
        self.update();
    }

    /// One turn of the server's loop.
    pub(crate) fn update(&mut self) {
        let reports = self.jobs.update(self.workspace.snapshot(), std::slice::from_ref(&self.file));
        self.workspace.set_reports(reports);
    }

    /// Waits until no background work is wanted any more.
    pub(crate) fn solve(&mut self) {
        let started = Instant::now();
        self.update();
        while self.jobs.has_work() {
            assert!(started.elapsed() < Duration::from_secs(120), "background work never ends");
            let _ = self.wakes.recv_timeout(Duration::from_millis(50));
            self.update();
        }
    }
}

fn split(fixture: &str) -> Vec<(&str, String)> {
    let mut files = Vec::new();
    for line in fixture.strip_prefix('\n').unwrap_or(fixture).split_inclusive('\n') {
        match (line.strip_prefix("//- "), files.last_mut()) {
            (Some(name), _) => files.push((name.trim().trim_start_matches('/'), String::new())),
            (None, Some((_, text))) => *text += line,
            (None, None) => files.push(("main.sag", line.to_owned())),
        }
    }
    files
}

/// The lines of `text` that have a range, with each range drawn and labelled below its first line.
pub(crate) fn draw(text: &str, ranges: impl IntoIterator<Item = (TextRange, String)>) -> String {
    let mut ranges: Vec<_> = ranges.into_iter().collect();
    ranges.sort_by_key(|(range, _)| range.start());
    let (mut drawing, mut last_line) = (String::new(), None);
    for (range, label) in ranges {
        let (before, after) = text.split_at(range.start().into());
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        if last_line.replace(line_start) != Some(line_start) {
            drawing += &format!("{}\n", text[line_start..].lines().next().unwrap_or_default());
        }
        let indent = " ".repeat(before[line_start..].chars().count());
        let width = after[..range.len().into()].lines().next().unwrap_or_default().chars().count();
        drawing += format!("{indent}{} {label}", "^".repeat(width.max(1))).trim_end();
        drawing += "\n";
    }
    drawing
}
