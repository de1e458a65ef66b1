//! Watches folders, since not every client does.
//!
//! Each folder is watched on its own: a recursive watch on a workspace would spend the system's watches on
//! build output.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use notify::event::ModifyKind;
use notify::{
    Config, Event, EventKind, EventKindMask, PollWatcher, RecommendedWatcher, RecursiveMode, Watcher as _,
};
use rustc_hash::FxHashSet;

/// Saving a file is several events, which are reported as one change.
const GATHER: Duration = Duration::from_millis(10);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

enum Message {
    Watch(FxHashSet<PathBuf>),
    Event(Event),
}

/// The handle of the watching thread.
pub(crate) struct Watcher {
    sender: Sender<Message>,
}

impl Watcher {
    /// `report` gets the files and folders that changed. It also gets each folder when its watch begins,
    /// because a change just before then would otherwise be lost.
    pub(crate) fn spawn(report: impl Fn(FxHashSet<PathBuf>) + Send + 'static) -> Watcher {
        let (sender, messages) = mpsc::channel();
        let events = sender.clone();
        thread::spawn(move || Watches::new(events).run(&messages, report));
        Watcher { sender }
    }

    /// Watches exactly these folders. One that does not exist is picked up when it appears.
    pub(crate) fn watch(&self, folders: FxHashSet<PathBuf>) {
        let _ = self.sender.send(Message::Watch(folders));
    }
}

struct Watches {
    /// The system's watcher, then polling for the folders that it refuses.
    backends: Vec<Box<dyn notify::Watcher>>,
    wanted: FxHashSet<PathBuf>,
    watched: FxHashSet<PathBuf>,
}

impl Watches {
    fn new(events: Sender<Message>) -> Watches {
        let forward = move |event: notify::Result<Event>| {
            if let Ok(event) = event {
                let _ = events.send(Message::Event(event));
            }
        };
        // Reads are left out, or our own would wake us.
        let config =
            Config::default().with_event_kinds(EventKindMask::CORE).with_poll_interval(POLL_INTERVAL);
        let mut backends: Vec<Box<dyn notify::Watcher>> = Vec::new();
        match RecommendedWatcher::new(forward.clone(), config.clone()) {
            Ok(native) => backends.push(Box::new(native)),
            Err(error) => tracing::warn!("polling for file changes: {error}"),
        }
        if let Ok(polling) = PollWatcher::new(forward, config) {
            backends.push(Box::new(polling));
        }
        Watches { backends, wanted: FxHashSet::default(), watched: FxHashSet::default() }
    }

    fn run(mut self, messages: &Receiver<Message>, report: impl Fn(FxHashSet<PathBuf>)) {
        while let Ok(first) = messages.recv() {
            let deadline = Instant::now() + GATHER;
            let more = || messages.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok();
            let mut changed = FxHashSet::default();
            for message in std::iter::once(first).chain(std::iter::from_fn(more)) {
                match message {
                    Message::Watch(folders) => self.wanted = folders,
                    Message::Event(event) => changed.extend(self.changed_by(event)),
                }
            }
            changed.extend(self.reconcile());
            if !changed.is_empty() {
                report(changed);
            }
        }
    }

    fn changed_by(&mut self, event: Event) -> Vec<PathBuf> {
        if event.need_rescan() {
            return self.watched.iter().cloned().collect();
        }
        // A watch follows the folder, not its name, so it must be set again on whatever takes that name.
        if matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))) {
            for path in &event.paths {
                if self.watched.contains(path) {
                    self.unwatch(|folder| folder.starts_with(path));
                }
            }
        }
        event.paths
    }

    /// Brings the watches in line with what is wanted, and gives the folders that are new.
    fn reconcile(&mut self) -> Vec<PathBuf> {
        let needed: FxHashSet<PathBuf> = (self.wanted.iter())
            .filter_map(|folder| folder.ancestors().find(|it| self.watched.contains(*it) || it.is_dir()))
            .map(Path::to_owned)
            .collect();
        self.unwatch(|folder| !needed.contains(folder));
        let new: Vec<PathBuf> = needed.difference(&self.watched).cloned().collect();
        for folder in &new {
            if !self
                .backends
                .iter_mut()
                .any(|backend| backend.watch(folder, RecursiveMode::NonRecursive).is_ok())
            {
                tracing::warn!("cannot watch {}", folder.display());
            }
        }
        self.watched = needed;
        new
    }

    fn unwatch(&mut self, unwanted: impl Fn(&Path) -> bool) {
        for folder in self.watched.extract_if(|folder| unwanted(folder)) {
            for backend in &mut self.backends {
                // Fails for the backend that did not have it.
                let _ = backend.unwatch(&folder);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polling_stands_in_for_the_system_s_watcher() {
        let folder = tempfile::tempdir().unwrap();
        let ((sender, messages), (report, reports)) = (mpsc::channel(), mpsc::channel());
        sender.send(Message::Watch([folder.path().to_owned()].into_iter().collect())).unwrap();
        thread::spawn(move || {
            let mut watches = Watches::new(sender);
            watches.backends.drain(..watches.backends.len() - 1);
            watches.run(&messages, |paths| drop(report.send(paths)));
        });
        let next = || reports.recv_timeout(Duration::from_secs(120)).unwrap();
        assert!(next().contains(folder.path()));
        std::fs::write(folder.path().join("new"), "").unwrap();
        while !next().contains(&folder.path().join("new")) {}
    }
}
