//! A job that came to a verdict: what a command wants to know about it, and what that cost.

use std::time::{Duration, Instant};

use sag_engine::explain::{NearMiss, Rarity, Rivals};
use sag_engine::{Answer, Budget, Error, Outcome, Verdict};
use serde_json::{Value, json};

use super::terminal::{self, Stream};
use crate::inquiry::{Causes, Contenders, Effort, Grounds};
use crate::runner::{Input, Runner};
use crate::text::{counted, grouped};

const MAX_CONFLICTS: usize = 5;

/// How much is to be found out beyond the verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Curiosity {
    Nothing,
    NearMiss,
    /// What a person should be told without having asked.
    Doubts,
    Everything,
    /// The same, but JSON has room for one conflict.
    EverythingInJson,
}

pub(super) struct Finished {
    pub(super) input: Input,
    pub(super) outcome: Outcome,
    /// It is part of the verdict's line, so it does not wait for the [`Insight`].
    pub(super) near_miss: Option<NearMiss>,
    running: Duration,
    explaining: Duration,
}

#[derive(Default)]
pub(super) struct Insight {
    pub(super) causes: Causes,
    pub(super) rarities: Vec<Rarity>,
    pub(super) contenders: Option<Contenders>,
    pub(super) grounds: Grounds,
    elapsed: Duration,
}

impl Curiosity {
    pub(super) fn is_asked(self) -> bool {
        matches!(self, Curiosity::Everything | Curiosity::EverythingInJson)
    }
}

impl Finished {
    pub(super) fn new(input: Input, outcome: Outcome, running: Duration) -> Finished {
        Finished { input, outcome, near_miss: None, running, explaining: Duration::ZERO }
    }

    pub(super) fn answer(&self) -> Option<&Answer> {
        if let Verdict::Found(answer) = &self.outcome.verdict { Some(answer) } else { None }
    }

    pub(super) fn look_for_near_miss(&mut self, runner: &Runner, curiosity: Curiosity, effort: Effort) {
        if curiosity != Curiosity::Nothing {
            let began = Instant::now();
            self.near_miss =
                excused(runner.inquiry(&self.input, &self.outcome, effort, &Budget::default()).near_miss());
            self.explaining = began.elapsed();
        }
    }

    /// The `rivals` are looked for unless they are known.
    pub(super) fn explain(
        &self,
        runner: &Runner,
        curiosity: Curiosity,
        effort: Effort,
        rivals: Option<Rivals>,
    ) -> Insight {
        if matches!(curiosity, Curiosity::Nothing | Curiosity::NearMiss) {
            return Insight::default();
        }
        let (began, budget) = (Instant::now(), Budget::default());
        let inquiry = runner.inquiry(&self.input, &self.outcome, effort, &budget);
        let max_conflicts = if curiosity == Curiosity::EverythingInJson { 1 } else { MAX_CONFLICTS };
        Insight {
            causes: excused(inquiry.causes(self.near_miss.as_ref(), max_conflicts)),
            rarities: excused(inquiry.rarities()),
            contenders: excused(inquiry.contenders(rivals)),
            grounds: if curiosity.is_asked() { excused(inquiry.grounds()) } else { Grounds::default() },
            elapsed: began.elapsed(),
        }
    }

    fn phases(&self, insight: &Insight) -> [(&'static str, f64); 8] {
        let (stats, explaining) = (&self.outcome.stats, self.explaining + insight.elapsed);
        let phases = [
            ("read", self.input.reading),
            ("ground", stats.ground),
            ("parse", stats.parse),
            ("solve", stats.solve),
            ("prove", stats.prove),
            ("verify", stats.verify),
            ("explain", explaining),
            ("total", self.input.reading + self.running + explaining),
        ];
        phases.map(|(name, time)| (name, time.as_micros() as f64 / 1000.0))
    }

    pub(super) fn stats_json(&self, insight: &Insight) -> Value {
        let mut value: Value =
            self.phases(insight).into_iter().map(|(name, time)| (format!("{name}_ms"), time)).collect();
        value["examples"] = json!(self.input.total());
        value["examples_parsed"] = json!(self.outcome.stats.examples_parsed);
        value["solver_calls"] = json!(self.outcome.stats.solver_calls);
        value
    }

    pub(super) fn show_stats(&self, insight: &Insight) {
        let times = self.phases(insight).map(|(name, time)| format!("{name} {time:.1}")).join(", ");
        let stats = &self.outcome.stats;
        let (examples, calls) =
            (counted(self.input.total(), "example"), counted(stats.solver_calls, "solver call"));
        let parsed = grouped(stats.examples_parsed);
        Stream::Err.line(format_args!("stats: {times} ms; {examples}, {parsed} parsed; {calls}"));
    }
}

/// The verdict stands even if it cannot be explained.
fn excused<T: Default>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| {
        terminal::note(format_args!("cannot explain this verdict: {error}"));
        T::default()
    })
}
