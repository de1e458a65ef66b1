//! Cancellation and timeouts.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Reading the clock costs as much as a few steps of a tight loop.
const STEPS_PER_CHECK: usize = 4096;

/// Says when work must stop. Clones share their cancellation, so another thread can cancel.
///
/// The default budget never runs out by itself.
#[derive(Debug, Clone, Default)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// Why work stopped early.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// [`Budget::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
    /// The deadline passed.
    #[error("time ran out")]
    TimedOut,
    /// Z3 answered neither yes nor no, as when it runs out of memory.
    #[error("Z3 gave up")]
    GaveUp,
}

impl Budget {
    /// A budget that is cancelled with this one, and also ends `timeout` from now.
    #[must_use]
    pub fn with_timeout(&self, timeout: Duration) -> Budget {
        let deadline = [self.deadline, Instant::now().checked_add(timeout)].into_iter().flatten().min();
        Budget { cancelled: self.cancelled.clone(), deadline }
    }

    /// A budget that is cancelled with this one, and ends `grace` later.
    pub(crate) fn extended_by(&self, grace: Duration) -> Budget {
        Budget {
            cancelled: self.cancelled.clone(),
            deadline: self.deadline.and_then(|it| it.checked_add(grace)),
        }
    }

    /// Stops all work under this budget and its clones, a running Z3 included.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// The same as [`Budget::check`], but only on every few thousandth `step` of a loop.
    pub(crate) fn check_at(&self, step: usize) -> Result<(), Stop> {
        if step % STEPS_PER_CHECK == STEPS_PER_CHECK - 1 { self.check() } else { Ok(()) }
    }

    /// Whether work may go on.
    pub fn check(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::TimedOut)
        } else {
            Ok(())
        }
    }
}
