//! Keeps each block's runner between its runs and explanations. Each has its own, so that blocks run side by side.

use std::sync::{Arc, Mutex};

use super::recent::Recent;
use crate::guard::lock;
use crate::runner::{Runner, Setup};

/// A runner may hold a few hundred megabytes.
const RUNNERS_KEPT: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Parking(Arc<Mutex<Recent<(u64, Runner), RUNNERS_KEPT>>>);

impl Parking {
    /// Lends `work` the block's runner. One that a panic passes through is not kept.
    pub(super) fn lend<T>(&self, block: u64, setup: &Setup, work: impl FnOnce(&mut Runner) -> T) -> T {
        let mut runner = Runner::reusing(self.take(block), setup);
        let result = work(&mut runner);
        lock(&self.0).put((block, runner));
        result
    }

    pub(super) fn take(&self, block: u64) -> Option<Runner> {
        lock(&self.0).take(|(owner, _)| *owner == block).map(|(_, runner)| runner)
    }
}
