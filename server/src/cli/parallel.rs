//! Runs work on every core, and hands over the results in order.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::terminal;
use crate::guard::engine_thread;

/// Calls `work` on each item and `finish` on each result. A thread keeps its `State` from item to item.
pub(super) fn in_order<Item: Sync, State: Default, Output: Send>(
    items: &[Item],
    work: impl Fn(&mut State, &Item) -> Output + Sync,
    mut finish: impl FnMut(&Item, Output),
) -> anyhow::Result<()> {
    let next = AtomicUsize::new(0);
    let drain = |deliver: &mut dyn FnMut(usize, Output)| {
        // Freeing a thread's caches would only delay the exit.
        let state = Box::leak(Box::default());
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(position) else { return };
            let output = work(state, item);
            terminal::advance_progress(1);
            deliver(position, output);
        }
    };
    let mut finish = |position: usize, output| {
        finish(&items[position], output);
        terminal::flush();
    };
    if items.len() <= 1 {
        drain(&mut finish);
        return Ok(());
    }
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get).min(items.len()) {
            let (sender, drain) = (sender.clone(), &drain);
            engine_thread()
                .spawn_scoped(scope, move || drain(&mut |at, output| _ = sender.send((at, output))))?;
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (position, output) in results {
            early.insert(position, output);
            while let Some(output) = early.remove(&due) {
                finish(due, output);
                due += 1;
            }
        }
        Ok(())
    })
}
