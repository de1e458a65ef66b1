//! Says which solver is asked first, and lets a budget interrupt Z3.

use std::cell::{Cell, OnceCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use z3::ast::Bool;
use z3::{Context, SatResult};

use crate::{Budget, Error};

/// Z3 misses an interrupt that comes just before a check, so it is repeated.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

const WATCHER_STACK_BYTES: usize = 128 << 10;

thread_local! {
    /// A question that takes more conflicts than this is one for Z3. Tests lower it, so that small ones get there.
    pub(crate) static QUICK_CONFLICTS: Cell<u32> = const { Cell::new(5_000) };
}

/// A stretch of solving. Once it needs this thread's Z3, another thread watches the budget.
pub(crate) struct Session<'a> {
    pub(crate) budget: &'a Budget,
    /// How far a question is searched without Z3.
    pub(super) quick_conflicts: u32,
    checking: &'a Mutex<bool>,
    /// Starts the other thread, unless it runs.
    watch: &'a dyn Fn() -> Result<(), Error>,
    calls: Cell<usize>,
}

/// Runs `work`, and adds the checks that its solvers make to `calls`.
pub(crate) fn with_solvers<T>(
    budget: &Budget,
    calls: &mut usize,
    work: impl FnOnce(&Session) -> Result<T, Error>,
) -> Result<T, Error> {
    in_session(QUICK_CONFLICTS.get(), budget, calls, work)
}

/// The same, but every question goes to Z3.
pub(super) fn with_z3<T>(
    budget: &Budget,
    calls: &mut usize,
    work: impl FnOnce(&Session) -> Result<T, Error>,
) -> Result<T, Error> {
    in_session(0, budget, calls, work)
}

fn in_session<T>(
    quick_conflicts: u32,
    budget: &Budget,
    calls: &mut usize,
    work: impl FnOnce(&Session) -> Result<T, Error>,
) -> Result<T, Error> {
    budget.check()?;
    let (context, checking, interrupted) = (OnceCell::new(), Mutex::new(false), AtomicBool::new(false));
    let result = std::thread::scope(|scope| {
        let (context, checking, interrupted) = (&context, &checking, &interrupted);
        let alive = OnceCell::new();
        let watch = || {
            if alive.get().is_some() {
                return Ok(());
            }
            let (sender, ended) = mpsc::channel::<()>();
            let handle = context.get_or_init(Context::thread_local).handle();
            let watcher = move || {
                while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    let checking = checking.lock().unwrap_or_else(PoisonError::into_inner);
                    if *checking && budget.check().is_err() {
                        interrupted.store(true, Ordering::Relaxed);
                        handle.interrupt();
                    }
                }
            };
            let thread = std::thread::Builder::new().stack_size(WATCHER_STACK_BYTES);
            let started = thread.spawn_scoped(scope, watcher);
            started.map_err(|error| Error::Internal(format!("cannot start a thread: {error}")))?;
            alive.get_or_init(|| sender);
            Ok(())
        };
        let session = Session { budget, quick_conflicts, checking, watch: &watch, calls: Cell::new(0) };
        let result = work(&session);
        *calls += session.calls.get();
        result
    });
    if interrupted.into_inner() {
        // An interrupt that lands as a check returns stays pending, and Z3 would then silently drop the
        // next job's assertions. Starting a check clears it.
        new_solver("QF_FD").check();
    }
    result
}

/// A solver that leaves signals alone. By default each check installs a handler for SIGINT, for the whole
/// process, which crashes when two threads check at once and otherwise swallows the user's Ctrl-C.
pub(super) fn new_solver(logic: &str) -> z3::Solver {
    let solver = z3::Solver::new_for_logic(logic).unwrap_or_default();
    let mut params = z3::Params::new();
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

impl Session<'_> {
    pub(super) fn begin_call(&self) -> Result<(), Error> {
        self.calls.set(self.calls.get() + 1);
        Ok(self.budget.check()?)
    }

    /// Whether the solver's assertions can hold together with `assumptions`, unless Z3 gave up.
    pub(super) fn check(&self, solver: &z3::Solver, assumptions: &[Bool]) -> Result<Option<bool>, Error> {
        (self.watch)()?;
        let set_checking = |value| *self.checking.lock().unwrap_or_else(PoisonError::into_inner) = value;
        set_checking(true);
        let result = solver.check_assumptions(assumptions);
        set_checking(false);
        Ok((result != SatResult::Unknown).then_some(result == SatResult::Sat))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::logic::Formula;
    use crate::solve::Solver;

    fn catches_interrupts() -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & 0b10 != 0
    }

    /// Z3 cannot show in time that 14 pigeons do not fit into 13 holes, so its check is running throughout.
    #[test]
    fn a_check_installs_no_signal_handler() {
        let mut formula = Formula::default();
        let seats = [[(); 13]; 14].map(|holes| holes.map(|()| formula.fresh_variable()));
        let mut hard = seats.map(|holes| formula.or(holes)).to_vec();
        for (pigeon, own) in seats.iter().enumerate() {
            for (&one, &other) in seats[..pigeon].iter().flat_map(|other| own.iter().zip(other)) {
                hard.push(!formula.and([one, other]));
            }
        }
        let budget = Budget::default();
        let checked = with_z3(&budget, &mut 0, |session| {
            let mut solver = Solver::new(session, formula);
            solver.assert(hard)?;
            std::thread::scope(|scope| {
                let watcher = scope.spawn(|| {
                    let caught = (0..30).any(|_| {
                        std::thread::sleep(WATCH_INTERVAL);
                        catches_interrupts()
                    });
                    budget.cancel();
                    caught
                });
                let checked = solver.can_hold(&[]);
                assert!(!watcher.join().unwrap());
                checked
            })
        });
        assert_eq!(checked, Err(crate::Stop::Cancelled.into()));
    }
}
