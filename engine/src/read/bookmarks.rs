//! Places from which a file can be read on, without a parse from its start.

use super::extract::Extractor;

/// Once there are so many, every other one goes, and the rest are twice as far apart.
const MAX_BOOKMARKS: usize = 32;
const FIRST_DISTANCE: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct Bookmarks {
    /// A paused parse, with the number of records that it has given.
    marks: Vec<(usize, Extractor)>,
    doublings: u32,
}

impl Bookmarks {
    /// The last one that has not given the record with this index.
    pub(super) fn before(&self, index: usize) -> Option<(usize, Extractor)> {
        self.marks.iter().rfind(|&&(records, _)| records <= index).cloned()
    }

    pub(super) fn offer(&mut self, records: usize, extractor: &Extractor) {
        let last = self.marks.last().map_or(0, |(_, last)| last.offset());
        if extractor.offset() < last + (FIRST_DISTANCE << self.doublings) || !extractor.is_small() {
            return;
        }
        self.marks.push((records, extractor.clone()));
        if self.marks.len() == MAX_BOOKMARKS {
            self.marks = std::mem::take(&mut self.marks).into_iter().skip(1).step_by(2).collect();
            self.doublings += 1;
        }
    }
}
