//! Long-lived threads for solver work, since each thread pays for a Z3 context of its own.

use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};

use crate::guard::{engine_thread, lock};

/// Reached only if threads stay stuck in Z3 after being given up on.
const MAX_THREADS: usize = 64;

/// Halfway to the lowest priority.
#[cfg(target_os = "linux")]
const NICENESS: i32 = 10;

/// Does its work, and gives the step that hands over the result.
type Errand = Box<dyn FnOnce() -> Box<dyn FnOnce()> + Send>;

/// One pool for each kind of work. In a shared one, a thread that has only listed files could start Z3 hours
/// later, and memory would creep up with every unlucky overlap.
pub(super) struct Pools {
    pub(super) checks: Pool,
    pub(super) surveys: Pool,
    pub(super) inductions: Pool,
    pub(super) explanations: Pool,
}

impl Pools {
    /// `wake` is called after each task.
    pub(super) fn new(wake: impl Fn() + Send + Sync + 'static) -> Pools {
        let wake = Arc::new(wake);
        let pool = || Pool { threads: 0, idle: Arc::default(), wake: wake.clone() };
        Pools { checks: pool(), surveys: pool(), inductions: pool(), explanations: pool() }
    }

    pub(super) fn is_busy(&self) -> bool {
        let pools = [&self.checks, &self.surveys, &self.inductions, &self.explanations];
        pools.iter().any(|pool| lock(&pool.idle).len() < pool.threads)
    }
}

/// Starts every task at once, so a thread that is stuck holds up nothing. The caller limits how many run.
pub(super) struct Pool {
    threads: usize,
    /// The most recently used thread is last, and is taken first: its memory is warm.
    idle: Arc<Mutex<Vec<Sender<Errand>>>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Pool {
    /// The thread is free again before the result is sent, so that a task that follows reuses it.
    pub(super) fn run<T: 'static + Send>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        results: Sender<T>,
    ) -> io::Result<()> {
        let task: Errand = Box::new(move || {
            let result = work();
            Box::new(move || drop(results.send(result)))
        });
        let idle = lock(&self.idle).pop();
        let thread = idle.map_or_else(|| self.spawn(), Ok)?;
        thread.send(task).map_err(|_| io::Error::other("a solver thread has ended"))
    }

    fn spawn(&mut self) -> io::Result<Sender<Errand>> {
        if self.threads == MAX_THREADS {
            return Err(io::Error::other("all solver threads are stuck; restart the server"));
        }
        let (sender, tasks) = mpsc::channel::<Errand>();
        let (idle, wake, own) = (self.idle.clone(), self.wake.clone(), sender.clone());
        engine_thread().name("solver".into()).spawn(move || {
            // With every core solving, an edit must still be answered first. Elsewhere this would slow the
            // whole process, not one thread.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(NICENESS);
            for task in tasks {
                let hand_over = task();
                lock(&idle).push(own.clone());
                hand_over();
                wake();
            }
        })?;
        self.threads += 1;
        Ok(sender)
    }
}
