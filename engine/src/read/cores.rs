//! Spreads a reader's work over the processor's cores.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread::{self, Scope, ScopedJoinHandle};
use std::{io, iter};

use super::ReadError;
use super::chooser::lock;

/// One thread cuts the file into cells, and cannot keep more busy.
const MAX_THREADS: usize = 8;

/// Grounding and solving recurse.
const STACK_BYTES: usize = 64 << 20;

pub(super) fn count() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS)
}

pub(super) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)
}

pub(super) fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// Does `work` on each item. This thread takes part, and does it all if no other can be started.
pub(super) fn for_each<T: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> Result<(), ReadError> + Sync,
) -> Result<(), ReadError> {
    let threads = count().min(items.len());
    let queue = Mutex::new(items.into_iter());
    let drain = || {
        let result = iter::from_fn(|| lock(&queue).next()).try_for_each(&work);
        // After a failure the others need not go on.
        lock(&queue).by_ref().for_each(drop);
        result
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads).filter_map(|_| spawn(scope, drain).ok()).collect();
        iter::once(drain()).chain(others.into_iter().map(join)).collect()
    })
}
