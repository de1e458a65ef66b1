//! Runs work on every core, and hands over the results in order.

use std::collections::{BTreeMap, VecDeque};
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
    finish: impl FnMut(&Item, Output),
) -> anyhow::Result<()> {
    in_stages(items, |state, item, deliver| deliver(work(state, item)), finish)
}

/// The same for work that delivers several results. Those of the item that is due are handed over at once.
pub(super) fn in_stages<Item: Sync, State: Default, Output: Send>(
    items: &[Item],
    work: impl Fn(&mut State, &Item, &mut dyn FnMut(Output)) + Sync,
    mut finish: impl FnMut(&Item, Output),
) -> anyhow::Result<()> {
    let next = AtomicUsize::new(0);
    // An item's results end with `None`.
    let drain = |deliver: &mut dyn FnMut(usize, Option<Output>)| {
        // Freeing a thread's caches would only delay the exit.
        let state = Box::leak(Box::default());
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(position) else { return };
            work(state, item, &mut |output| deliver(position, Some(output)));
            terminal::advance_progress(1);
            deliver(position, None);
        }
    };
    let (mut early, mut due) = (BTreeMap::<usize, VecDeque<_>>::new(), 0);
    let mut receive = |position: usize, output| {
        early.entry(position).or_default().push_back(output);
        while let Some(output) = early.get_mut(&due).and_then(VecDeque::pop_front) {
            match output {
                Some(output) => finish(&items[due], output),
                None => {
                    early.remove(&due);
                    due += 1;
                }
            }
        }
        terminal::flush();
    };
    if items.len() <= 1 {
        drain(&mut receive);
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
        results.into_iter().for_each(|(position, output)| receive(position, output));
        Ok(())
    })
}
