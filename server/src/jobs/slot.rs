//! Room for one piece of background work.
//!
//! The owner cancels the work whenever its inputs change, so a result that [`Slot::poll`] gives is current.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use sag_engine::{Budget, Code, Diagnostic, Span};

use super::pool::Pool;
use crate::guard::catch_panic;

/// How long cancelled work may keep its slot. Waiting for it lets the next task reuse its caches, and
/// spreads a burst of edits over few tasks.
const CANCEL_GRACE: Duration = Duration::from_millis(500);

/// Why work gave no result.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Breakdown {
    Crashed(String),
    Overran,
}

impl Breakdown {
    pub(super) fn diagnostic(&self, span: Span) -> Diagnostic {
        match self {
            Breakdown::Crashed(cause) => {
                Diagnostic::new(Code::Internal, span, format!("internal error: {cause}"))
            }
            Breakdown::Overran => {
                Diagnostic::new(Code::Limit, span, "the solver ran past its time limit and was abandoned")
            }
        }
    }
}

/// What work shares with its slot.
#[derive(Default)]
pub(super) struct Control {
    pub(super) budget: Budget,
    steps: AtomicUsize,
}

impl Control {
    /// Marks one step as done, which renews the slot's patience.
    pub(super) fn step(&self) {
        self.steps.fetch_add(1, Ordering::Relaxed);
    }
}

pub(super) struct Slot<T>(Option<Pending<T>>);

struct Pending<T> {
    control: Arc<Control>,
    result: Receiver<Result<T, String>>,
    started: Instant,
    steps_seen: usize,
    patience: Duration,
    /// When patience began to run: the start, the latest step or the cancellation.
    waiting_since: Instant,
    cancelled: bool,
}

impl<T> Drop for Pending<T> {
    fn drop(&mut self) {
        self.control.budget.cancel();
    }
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Slot(None)
    }
}

impl<T: Send + 'static> Slot<T> {
    pub(super) fn is_free(&self) -> bool {
        self.0.is_none()
    }

    /// Work that takes longer than `patience` over one step is abandoned.
    pub(super) fn start(
        &mut self,
        pool: &mut Pool,
        patience: Duration,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) {
        let control = Arc::new(Control::default());
        let (sender, result) = mpsc::channel();
        let shared = control.clone();
        if let Err(error) = pool.run(move || catch_panic(|| work(&shared)), sender.clone()) {
            let _ = sender.send(Err(error.to_string()));
        }
        let now = Instant::now();
        self.0 = Some(Pending {
            control,
            result,
            started: now,
            steps_seen: 0,
            patience,
            waiting_since: now,
            cancelled: false,
        });
    }

    pub(super) fn cancel(&mut self) {
        if let Some(task) = self.0.as_mut().filter(|task| !task.cancelled) {
            task.control.budget.cancel();
            (task.cancelled, task.patience, task.waiting_since) = (true, CANCEL_GRACE, Instant::now());
        }
    }

    /// Frees the slot if the work has ended, and gives its result unless it was cancelled.
    pub(super) fn poll(&mut self) -> Option<Result<T, Breakdown>> {
        let task = self.0.as_mut()?;
        let steps = task.control.steps.load(Ordering::Relaxed);
        if steps != task.steps_seen {
            (task.steps_seen, task.waiting_since) = (steps, Instant::now());
        }
        let result = match task.result.try_recv() {
            Ok(result) => result.map_err(Breakdown::Crashed),
            Err(_) if task.waiting_since.elapsed() > task.patience => Err(Breakdown::Overran),
            Err(_) => return None,
        };
        self.0.take().filter(|task| !task.cancelled).map(|_| result)
    }

    /// When the work started and how many steps it has done.
    pub(super) fn progress(&self) -> Option<(Instant, usize)> {
        self.0.as_ref().filter(|task| !task.cancelled).map(|task| (task.started, task.steps_seen))
    }
}
