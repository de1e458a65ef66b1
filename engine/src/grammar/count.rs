//! The arithmetic of counted repetition.

/// No count is higher. Beyond it repetitions stay nested or side by side.
const MAX_COUNT: usize = 1 << 30;

/// How often something repeats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Count {
    pub(super) fewest: usize,
    /// `None` if there is no limit.
    pub(super) most: Option<usize>,
}

impl Count {
    pub(super) const ONCE: Count = Count::exactly(1);
    pub(super) const MAYBE: Count = Count { fewest: 0, most: Some(1) };

    pub(super) const fn exactly(times: usize) -> Count {
        Count { fewest: times, most: Some(times) }
    }

    /// What is left after the first time.
    pub(super) fn less_one(self) -> Count {
        Count { fewest: self.fewest.saturating_sub(1), most: self.most.map(|most| most - 1) }
    }

    /// So many, and then `next` many.
    pub(super) fn then(self, next: Count) -> Option<Count> {
        let most = self.most.zip(next.most).map(|(first, second)| first + second);
        Count { fewest: self.fewest + next.fewest, most }.within_limit()
    }

    /// So many or `other` many, if that leaves no gap.
    pub(super) fn or(self, other: Count) -> Option<Count> {
        let reaches = |low: Count, high: Count| low.most.is_none_or(|most| high.fewest <= most + 1);
        let most = self.most.zip(other.most).map(|(first, second)| first.max(second));
        (reaches(self, other) && reaches(other, self))
            .then_some(Count { fewest: self.fewest.min(other.fewest), most })
    }

    /// So many runs of `inner` many, if that leaves no gap. The widest gap is after the fewest runs.
    pub(super) fn of(self, inner: Count) -> Option<Count> {
        let reached = if self.fewest == 0 { Some(0) } else { inner.most.map(|most| most * self.fewest) };
        let is_whole = self.most == Some(self.fewest)
            || reached.is_none_or(|reached| inner.fewest * (self.fewest + 1) <= reached + 1);
        let most = self.most.zip(inner.most).map(|(runs, each)| runs * each);
        Count { fewest: self.fewest * inner.fewest, most }.within_limit().filter(|_| is_whole)
    }

    fn within_limit(self) -> Option<Count> {
        (self.most.unwrap_or(self.fewest) <= MAX_COUNT).then_some(self)
    }
}
