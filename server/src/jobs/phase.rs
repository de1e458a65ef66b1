//! Where a block stands between one result and the next.
//!
//! ```text
//!            Saved                 Started            Finished
//!   Stale ───────────▶ Saved ─────────────▶ Running ───────────▶ Done
//!     ▲ ╰──────────▶ Requested ───────────╯  │  ╰──▶ Cancelled    │
//!     │     Rerun                            │ Cancel    │        │
//!     ╰──────────────────────────────────────┴───────────┴────────╯
//!                               Outdated
//! ```
//!
//! The setting `sag.run` says from which phases a run starts. With `onChange`, `Stale` is one of them.

use crate::settings::Trigger;
use crate::workspace::BlockState;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The result is missing or out of date.
    Stale,
    /// It is, and the user has saved since.
    Saved,
    /// The user asked for a run, which must reuse no outcome.
    Requested,
    Running,
    /// Nothing runs until the next change or request.
    Cancelled,
    Done,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// Something that the result depends on has changed.
    Outdated,
    Saved,
    Rerun,
    Cancel,
    Started,
    Finished,
    /// The metagrammar has errors.
    Blocked,
}

impl Phase {
    pub(super) fn after(self, event: Event) -> Phase {
        match (self, event) {
            (Phase::Saved | Phase::Requested, Event::Outdated) => self,
            (Phase::Done, Event::Cancel | Event::Blocked) => self,
            (_, Event::Outdated | Event::Blocked) => Phase::Stale,
            (Phase::Stale, Event::Saved) => Phase::Saved,
            (_, Event::Saved) => self,
            (_, Event::Rerun) => Phase::Requested,
            (_, Event::Cancel) => Phase::Cancelled,
            (_, Event::Started) => Phase::Running,
            (_, Event::Finished) => Phase::Done,
        }
    }

    /// Whether a run should start.
    pub(super) fn is_due(self, trigger: Trigger) -> bool {
        match self {
            Phase::Stale => trigger == Trigger::Change,
            Phase::Saved => trigger != Trigger::Demand,
            Phase::Requested => true,
            Phase::Running | Phase::Cancelled | Phase::Done => false,
        }
    }

    /// What the user is told. A run that waits for its turn counts as running.
    pub(super) fn state(self, trigger: Trigger) -> BlockState {
        match self {
            Phase::Done => BlockState::Done,
            Phase::Cancelled => BlockState::Cancelled,
            _ if self == Phase::Running || self.is_due(trigger) => BlockState::Running,
            _ => BlockState::Idle,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Event::*;
    use super::*;

    #[test]
    fn a_run_is_due_when_the_setting_says_so() {
        let stories: [(&[Event], [bool; 3]); 7] = [
            (&[Outdated], [true, false, false]),
            (&[Outdated, Saved, Outdated], [true, true, false]),
            (&[Saved, Outdated], [true, false, false]),
            (&[Rerun, Outdated], [true, true, true]),
            (&[Rerun, Blocked], [true, false, false]),
            (&[Rerun, Started, Cancel, Saved], [false; 3]),
            (&[Rerun, Started, Cancel, Outdated], [true, false, false]),
        ];
        for (events, due) in stories {
            let phase = events.iter().copied().fold(Phase::Done, Phase::after);
            assert_eq!(
                [Trigger::Change, Trigger::Save, Trigger::Demand].map(|it| phase.is_due(it)),
                due,
                "{events:?}"
            );
        }
    }
}
