//! What background work has found out about a document, as plain data.

use std::sync::Arc;
use std::time::Duration;

use sag_engine::{Answer, Diagnostic, Metagrammar, Outcome, Verdict};
use sag_syntax::TextRange;

use super::Explanation;

/// The state of one open document. Its ranges are in the document's current text.
pub(crate) struct Report {
    /// Whether more diagnostics or explanations may come, other than from induction.
    pub(crate) checking: bool,
    /// From the solver and from the blocks.
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) blocks: Vec<BlockReport>,
    /// The position of the block whose answer is shown inline.
    pub(crate) active: usize,
}

impl Report {
    pub(crate) fn active_block(&self) -> Option<&BlockReport> {
        self.blocks.get(self.active)
    }
}

pub(crate) struct BlockReport {
    pub(crate) name: String,
    pub(crate) range: TextRange,
    /// `examples` and the name.
    pub(crate) header: TextRange,
    pub(crate) state: BlockState,
    /// The latest result, which is stale unless the state is [`BlockState::Done`].
    pub(crate) run: Option<Arc<Run>>,
    /// The latest metagrammar whose program is the one that was run.
    pub(crate) basis: Option<Arc<Metagrammar>>,
    /// The position of the selected job.
    pub(crate) selected: usize,
    pub(crate) failures: Vec<Diagnostic>,
    pub(crate) explanation: Explanation,
}

impl BlockReport {
    pub(crate) fn is_stale(&self) -> bool {
        self.run.is_some() && self.state != BlockState::Done
    }

    /// The selected job's latest answer, stale or not, and the metagrammar that its sites belong to.
    pub(crate) fn answer(&self) -> Option<(&Answer, &Metagrammar)> {
        Some((self.job(None)?.answer()?, self.basis.as_ref()?))
    }

    /// The job at a position, or the selected one.
    pub(crate) fn job(&self, position: Option<usize>) -> Option<&JobResult> {
        self.run.as_ref()?.jobs.get(position.unwrap_or(self.selected))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockState {
    /// Waits for a save or a command.
    Idle,
    Running,
    Done,
    Cancelled,
    /// The metagrammar has errors.
    Blocked,
}

/// The result of running a block.
#[derive(Default)]
pub(crate) struct Run {
    /// One job, or one per file. None if the block could not be run.
    pub(crate) jobs: Vec<JobResult>,
    /// Whether the block has `each file`.
    pub(crate) per_file: bool,
    /// The positions of the jobs with equal results, largest group first.
    pub(crate) groups: Vec<Vec<usize>>,
}

impl Run {
    pub(crate) fn elapsed(&self) -> Duration {
        self.jobs.iter().map(|job| job.elapsed).sum()
    }
}

pub(crate) struct JobResult {
    /// The block's name, or the file under `each file`.
    pub(crate) name: String,
    /// The engine's outcome, or why there is none.
    pub(crate) outcome: Result<Arc<Outcome>, String>,
    /// How many examples it has.
    pub(crate) total: usize,
    /// Texts of the answer that look like its examples.
    pub(crate) samples: Vec<String>,
    /// Remarks on how example files were read.
    pub(crate) notes: Vec<String>,
    pub(crate) elapsed: Duration,
    /// A hash of everything that the outcome depends on.
    pub(crate) fingerprint: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum JobVerdict {
    Found,
    None,
    Unknown,
    Error,
}

impl JobResult {
    pub(crate) fn answer(&self) -> Option<&Answer> {
        match &self.outcome.as_ref().ok()?.verdict {
            Verdict::Found(answer) => Some(answer),
            _ => None,
        }
    }

    pub(crate) fn verdict(&self) -> JobVerdict {
        match self.outcome.as_ref().map(|outcome| &outcome.verdict) {
            Ok(Verdict::Found(_)) => JobVerdict::Found,
            Ok(Verdict::None(_)) => JobVerdict::None,
            Ok(Verdict::Unknown(_)) => JobVerdict::Unknown,
            Err(_) => JobVerdict::Error,
        }
    }

    pub(crate) fn emits(&self) -> &[String] {
        self.answer().map_or(&[], |answer| &answer.emits)
    }
}
