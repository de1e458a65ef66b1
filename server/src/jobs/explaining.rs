//! Explains a block's run once it is shown: first its causes and grounds, then the grammars that it might lose to.

use std::sync::Arc;

use sag_engine::Metagrammar;
use sag_engine::model::Program;

use super::faults::Clash;
use super::investigation::{Findings, Investigation};
use super::outline::Outline;
use super::slot::Slot;
use super::survey::Survey;
use super::{OVERRUN_GRACE, Resources};
use crate::inquiry::{Contenders, UNASKED};
use crate::workspace::{Explanation, FaultKind, JobVerdict, Run};

#[derive(Default)]
pub(super) struct Explaining {
    slot: Slot<Reply>,
    /// The latest run and its selected job, and whether that run is current.
    subject: Option<(Arc<Run>, usize)>,
    fresh: bool,
    due: Option<Step>,
    /// With the block and the program that they were found in.
    clashes: Option<(Vec<Clash>, Arc<Outline>, Arc<Program>)>,
    /// Everything but the faults, whose places follow the text.
    known: Explanation,
}

#[derive(Clone, Copy)]
enum Step {
    Findings,
    Contenders,
}

enum Reply {
    Findings(Box<Findings>, Arc<Outline>, Arc<Program>),
    Contenders(Box<Contenders>),
}

impl Explaining {
    /// Takes note of the run and job to explain, and stops the work on any other.
    pub(super) fn follow(&mut self, run: Option<&Arc<Run>>, selected: usize, fresh: bool) {
        let identity = |(run, job): &(Arc<Run>, usize)| (Arc::as_ptr(run), *job);
        let subject = run.map(|run| (run.clone(), selected));
        let is_same = subject.as_ref().map(identity) == self.subject.as_ref().map(identity);
        if is_same && fresh == self.fresh {
            return;
        }
        self.slot.cancel();
        (self.subject, self.fresh) = (subject, fresh);
        // These lead to edits, which must not come from a stale run.
        (self.known.rivals, self.known.next_bound, self.known.near_miss) = (None, None, None);
        self.due = run.filter(|run| fresh && !run.jobs.is_empty()).map(|_| Step::Findings);
        if !is_same {
            self.known = Explanation::default();
            // Old marks stay until the new ones are in, unless there can be none.
            let has = |verdict| run.is_some_and(|run| run.jobs.iter().any(|job| job.verdict() == verdict));
            let (has_none, has_answer) = (has(JobVerdict::None), has(JobVerdict::Found));
            if let Some((clashes, ..)) = &mut self.clashes {
                clashes.retain(|it| if it.kind() == FaultKind::Conflict { has_none } else { has_answer });
            }
        }
    }

    pub(super) fn is_due(&self) -> bool {
        self.due.is_some()
    }

    pub(super) fn is_working(&self) -> bool {
        !self.slot.is_free()
    }

    pub(super) fn start(
        &mut self,
        block: u64,
        survey: &Arc<Survey>,
        program: &Arc<Program>,
        resources: &mut Resources,
    ) {
        let (Some(step), Some((run, selected))) = (self.due, self.subject.clone()) else { return };
        let (survey, setup, parking) = (survey.clone(), resources.setup(program), resources.parking.clone());
        let limit = setup.timeout.min(UNASKED);
        self.slot.start(&mut resources.pools.explanations, limit + OVERRUN_GRACE, move |control| {
            parking.lend(block, &setup, |runner| {
                let budget = &control.budget.with_timeout(limit);
                let investigation = Investigation { run: &run, selected, survey: &survey, runner, budget };
                match step {
                    Step::Findings => Reply::Findings(
                        investigation.findings().into(),
                        survey.outline.clone(),
                        setup.program.clone(),
                    ),
                    Step::Contenders => Reply::Contenders(investigation.contenders().into()),
                }
            })
        });
    }

    /// Takes a result that has come in, and says whether there was one.
    pub(super) fn poll(&mut self) -> bool {
        let Some(insight) = self.slot.poll() else { return false };
        self.due = None;
        match insight {
            Ok(Reply::Findings(findings, outline, program)) => {
                let Findings { clashes, near_miss, grounds, rarities } = *findings;
                self.clashes = Some((clashes, outline, program));
                self.known = Explanation {
                    near_miss: near_miss.map(Arc::new),
                    reasons: grounds.reasons.into(),
                    support: grounds.support.into(),
                    rarities: rarities.into(),
                    ..Explanation::default()
                };
                let answer = self.subject.as_ref().and_then(|(run, job)| run.jobs.get(*job)?.answer());
                self.due = answer.filter(|answer| answer.optimal).map(|_| Step::Contenders);
            }
            Ok(Reply::Contenders(contenders)) => {
                self.known.next_bound = contenders.next_bound.map(Arc::new);
                self.known.rivals = Some(Arc::new(contenders.rivals));
            }
            Err(failure) => tracing::warn!("cannot explain a verdict: {failure:?}"),
        }
        true
    }

    /// `block` is the block as it is now, if its faults may be shown.
    pub(super) fn report(&self, metagrammar: &Metagrammar, block: Option<&Outline>) -> Explanation {
        let mut faults = Vec::new();
        if let Some(((clashes, then, program), now)) = self.clashes.as_ref().zip(block)
            && then.means_the_same(now)
        {
            let has_sites = program == metagrammar.program();
            faults.extend(clashes.iter().flat_map(|clash| clash.faults(metagrammar, &now.block, has_sites)));
        }
        Explanation { faults, ..self.known.clone() }
    }
}
