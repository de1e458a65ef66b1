//! Keeps the latest readings, and shares those that are under way among the requests that want them.
//!
//! A client asks again on every `sag/status`, so many requests may wait for one reading. They wait without
//! a thread, which leaves the threads to completion and hover.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use sag_engine::read::{Memory, ReadError};
use sag_engine::{Budget, SourceId};
use tokio::sync::watch;
use tower_lsp::jsonrpc::{Error, Result};

use super::server::in_background;
use crate::guard::lock;
use crate::reading::{Attempt, Subject};
use crate::workspace::Snapshot;

/// Enough for a few views, and for undoing a choice at once.
const READINGS_KEPT: usize = 8;
/// How often a reading looks whether any request still waits for it. A client that cancels one may be about
/// to send the next.
const GRACE: Duration = Duration::from_millis(500);

/// A data file, or a document and one of its blocks. It needs one reading at a time.
pub(super) type View = (SourceId, Option<usize>);

/// Empty while the reading is under way.
type Outcome = watch::Receiver<Option<Result<Arc<Attempt>>>>;

#[derive(Default)]
pub(super) struct Readings {
    /// The most recently used first.
    entries: Mutex<Vec<Entry>>,
    requests: AtomicU64,
    budgets: Mutex<Vec<Weak<Budget>>>,
    pub(super) memory: Memory,
}

struct Entry {
    view: View,
    subject: Subject,
    /// The number of the latest request for it.
    request: u64,
    outcome: Outcome,
    lease: Lease,
}

/// A budget that is cancelled when this is dropped, or when the server ends.
pub(super) struct Lease(Arc<Budget>);

impl Lease {
    pub(super) fn budget(&self) -> Budget {
        (*self.0).clone()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Entry {
    fn is_under_way(&self) -> bool {
        self.outcome.borrow().is_none()
    }

    fn holds(&self, snapshot: &Snapshot) -> bool {
        match &*self.outcome.borrow() {
            None => self.lease.0.check().is_ok(),
            // A file that could not be opened may open the next time.
            Some(Ok(attempt)) if matches!(attempt.result, Err(ReadError::Io(_) | ReadError::Changed)) => {
                false
            }
            Some(Ok(attempt)) => snapshot.has_same(&attempt.dependencies),
            Some(Err(_)) => false,
        }
    }
}

impl Readings {
    /// Numbers a request. Call it in the order of the client's messages.
    pub(super) fn next_request(&self) -> u64 {
        self.requests.fetch_add(1, Ordering::Relaxed)
    }

    pub(super) fn lease(&self) -> Lease {
        let (budget, mut all) = (Arc::new(Budget::default()), lock(&self.budgets));
        all.retain(|it| it.strong_count() > 0);
        all.push(Arc::downgrade(&budget));
        Lease(budget)
    }

    pub(super) fn stop_all(&self) {
        lock(&self.budgets).iter().filter_map(Weak::upgrade).for_each(|budget| budget.cancel());
    }

    /// What comes of a subject. It fails as "content modified" if a later request of the view wants another.
    pub(super) async fn get(
        self: &Arc<Self>,
        request: u64,
        view: &View,
        subject: &Subject,
        snapshot: &Snapshot,
    ) -> Result<Arc<Attempt>> {
        loop {
            let (mut outcome, is_own) = self.join(request, view, subject, snapshot)?;
            let ended = outcome.wait_for(Option::is_some).await.ok().and_then(|it| it.clone());
            let attempt = ended.unwrap_or_else(|| Err(Error::content_modified()))?;
            // Which grammars another request's reading has used shows only at its end.
            if is_own || snapshot.has_same(&attempt.dependencies) {
                return Ok(attempt);
            }
        }
    }

    /// The outcome to wait for, and whether the reading was started just now.
    fn join(
        self: &Arc<Self>,
        request: u64,
        view: &View,
        subject: &Subject,
        snapshot: &Snapshot,
    ) -> Result<(Outcome, bool)> {
        let mut entries = lock(&self.entries);
        let known =
            entries.iter().position(|it| it.view == *view && it.subject == *subject && it.holds(snapshot));
        let mut entry = match known {
            Some(position) => entries.remove(position),
            None if entries.iter().any(|it| it.view == *view && it.request > request) => {
                return Err(Error::content_modified());
            }
            None => {
                let lease = self.lease();
                let outcome = self.start(subject.clone(), snapshot.clone(), lease.budget());
                Entry { view: view.clone(), subject: subject.clone(), request, outcome, lease }
            }
        };
        entry.request = entry.request.max(request);
        let outcome = entry.outcome.clone();
        // Dropping an entry stops its reading.
        let mut finished = 0;
        entries.retain(|it| match it.is_under_way() {
            true => it.view != *view || it.request > request,
            false => {
                finished += 1;
                finished < READINGS_KEPT
            }
        });
        entries.insert(0, entry);
        Ok((outcome, known.is_none()))
    }

    fn start(self: &Arc<Self>, subject: Subject, snapshot: Snapshot, budget: Budget) -> Outcome {
        let (sender, outcome) = watch::channel(None);
        let (readings, own_budget) = (self.clone(), budget.clone());
        let mut work = in_background(move || {
            let attempt = subject.attempt(&snapshot, &readings.memory, &own_budget);
            // What was cut short may lack a doubt.
            own_budget.check().map(|()| Arc::new(attempt)).map_err(|_| Error::content_modified())
        });
        tokio::spawn(async move {
            loop {
                tokio::select! {
                    ended = &mut work => break drop(sender.send_replace(Some(ended))),
                    // One receiver is the entry's.
                    () = tokio::time::sleep(GRACE) => if sender.receiver_count() <= 1 { budget.cancel() },
                }
            }
        });
        outcome
    }
}
