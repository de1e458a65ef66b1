//! Lets a budget interrupt Z3.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use z3::ast::Bool;
use z3::{Context, SatResult};

use crate::{Budget, Error};

/// Z3 misses an interrupt that comes just before a check, so it is repeated.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// This thread's Z3, while another thread watches the budget.
pub(crate) struct Session<'a> {
    pub(crate) budget: &'a Budget,
    checking: &'a Mutex<bool>,
    calls: Cell<usize>,
}

/// Runs `work` with Z3, and adds the checks that it makes to `calls`.
pub(crate) fn with_z3<T>(
    budget: &Budget,
    calls: &mut usize,
    work: impl FnOnce(&Session) -> Result<T, Error>,
) -> Result<T, Error> {
    budget.check()?;
    let context = Context::thread_local();
    let (handle, checking, interrupted) = (context.handle(), Mutex::new(false), AtomicBool::new(false));
    let session = Session { budget, checking: &checking, calls: Cell::new(0) };
    let result = std::thread::scope(|scope| {
        let (_alive, ended) = mpsc::channel::<()>();
        let (checking, interrupted) = (&checking, &interrupted);
        let watch = move || {
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let checking = checking.lock().unwrap_or_else(PoisonError::into_inner);
                if *checking && budget.check().is_err() {
                    interrupted.store(true, Ordering::Relaxed);
                    handle.interrupt();
                }
            }
        };
        let watcher = std::thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, watch);
        watcher.map_err(|error| Error::Internal(format!("cannot start a thread: {error}")))?;
        work(&session)
    });
    if interrupted.into_inner() {
        // An interrupt that lands as a check returns stays pending, and Z3 would then silently drop the
        // next job's assertions. Starting a check clears it.
        z3::Solver::new().check();
    }
    *calls += session.calls.get();
    result
}

impl Session<'_> {
    /// Whether the solver's assertions can hold together with `assumptions`, unless Z3 gave up.
    pub(super) fn check(&self, solver: &z3::Solver, assumptions: &[Bool]) -> Result<Option<bool>, Error> {
        self.budget.check()?;
        self.calls.set(self.calls.get() + 1);
        let set_checking = |value| *self.checking.lock().unwrap_or_else(PoisonError::into_inner) = value;
        set_checking(true);
        let result = solver.check_assumptions(assumptions);
        set_checking(false);
        self.budget.check()?;
        Ok((result != SatResult::Unknown).then_some(result == SatResult::Sat))
    }
}
