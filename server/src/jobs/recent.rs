//! A small cache that forgets what was used longest ago.

use std::collections::VecDeque;

/// Up to `CAPACITY` values, the most recent first. Look-ups are linear, so keep it small.
pub(super) struct Recent<T, const CAPACITY: usize>(VecDeque<T>);

impl<T, const CAPACITY: usize> Default for Recent<T, CAPACITY> {
    fn default() -> Self {
        Recent(VecDeque::new())
    }
}

impl<T, const CAPACITY: usize> Recent<T, CAPACITY> {
    pub(super) fn put(&mut self, value: T) {
        self.0.truncate(CAPACITY - 1);
        self.0.push_front(value);
    }

    pub(super) fn take(&mut self, wanted: impl Fn(&T) -> bool) -> Option<T> {
        self.0.remove(self.0.iter().position(wanted)?)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}
