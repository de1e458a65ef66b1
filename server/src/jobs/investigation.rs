//! Puts the questions about a block's run, on a solver thread.

use std::sync::Mutex;

use sag_engine::explain::{NearMiss, Rarity};
use sag_engine::{Budget, Error};

use super::faults::Clash;
use super::induction::MAX_OUTLIERS_MARKED;
use super::survey::Survey;
use crate::inquiry::{Contenders, Effort, Grounds, Inquiry, UNASKED, is_dirt};
use crate::runner::{Input, Runner};
use crate::wording;
use crate::workspace::{FaultKind, JobVerdict, Run};

/// For all jobs of a block together.
const MAX_CONFLICTS: usize = 20;
const MAX_RARE_MARKED: usize = 20;

pub(super) struct Investigation<'a> {
    pub(super) run: &'a Run,
    pub(super) selected: usize,
    pub(super) survey: &'a Survey,
    pub(super) runner: &'a Runner,
    pub(super) budget: &'a Budget,
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) clashes: Vec<Clash>,
    /// Of the first job that has no grammar, if it has one.
    pub(super) near_miss: Option<NearMiss>,
    /// Of the selected job.
    pub(super) grounds: Grounds,
    pub(super) rarities: Vec<Rarity>,
}

impl Investigation<'_> {
    pub(super) fn findings(&self) -> Findings {
        let mut findings = Findings::default();
        let selected = &self.run.jobs[self.selected];
        if selected.answer().is_some() {
            (findings.rarities, findings.grounds) =
                self.ask(self.selected, |it| Ok((it.rarities()?, it.grounds()?)));
        }
        let lacks_a_grammar = |&job: &usize| {
            self.run.jobs[job].verdict() == JobVerdict::None
                && self.survey.plan.jobs.get(job).is_some_and(|job| !job.expects_none())
        };
        for (earlier, job) in (0..self.run.jobs.len()).filter(lacks_a_grammar).enumerate() {
            let Some(room @ 1..) = MAX_CONFLICTS.checked_sub(findings.clashes.len()) else { break };
            let (near_miss, clashes) = self.ask(job, |inquiry| causes(inquiry, room));
            if earlier == 0 {
                findings.near_miss = near_miss;
            }
            // The jobs of `each` share examples, and so may share a conflict.
            let known = findings.clashes.len();
            for clash in clashes {
                if !findings.clashes[..known].iter().any(|known| known.has_the_examples_of(&clash)) {
                    findings.clashes.push(clash);
                }
            }
        }
        let rare = findings.rarities.iter().flat_map(|rarity| {
            let message = wording::rarity(rarity, selected.total);
            rarity
                .examples
                .iter()
                .take(MAX_RARE_MARKED)
                .map(move |it| Clash::rare(it.clone(), message.clone()))
        });
        findings.clashes.extend(rare.take(MAX_OUTLIERS_MARKED));
        findings
    }

    pub(super) fn contenders(&self) -> Contenders {
        self.ask(self.selected, |inquiry| inquiry.contenders(None)).unwrap_or_default()
    }

    /// The examples are read again, since keeping those of every job would take much memory.
    fn ask<T: Default>(&self, job: usize, ask: impl FnOnce(&Inquiry) -> Result<T, Error>) -> T {
        let answer = || {
            let outcome = self.run.jobs.get(job)?.outcome.as_ref().ok()?;
            let input = Input::of_block(self.survey.plan.jobs.get(job)?, self.budget).ok()?;
            let allowance = Mutex::new(UNASKED);
            let result = ask(&self.runner.inquiry(&input, outcome, Effort::Unasked(&allowance), self.budget));
            result.inspect_err(|error| tracing::debug!("cannot explain a verdict: {error}")).ok()
        };
        answer().unwrap_or_default()
    }
}

fn causes(inquiry: &Inquiry, max_conflicts: usize) -> Result<(Option<NearMiss>, Vec<Clash>), Error> {
    let near_miss = inquiry.near_miss()?;
    let causes = inquiry.causes(near_miss.as_ref(), max_conflicts)?;
    let dirt = near_miss.iter().filter(|it| is_dirt(it)).flat_map(|it| &it.answer.outliers);
    let dirt = dirt.take(MAX_OUTLIERS_MARKED).map(Into::into);
    let common = causes.common_fault.map(|fault| {
        let summary = wording::common_fault(&fault);
        let mut culprit = fault.culprit;
        culprit.message = format!("{summary}; {}", culprit.message);
        culprit
    });
    let lone = dirt.chain(common).map(|culprit| Clash::lone(FaultKind::Conflict, culprit));
    let clashes = lone.chain(causes.conflicts.into_iter().map(Clash::new)).collect();
    Ok((near_miss, clashes))
}
