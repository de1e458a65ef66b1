//! Work-done progress for inductions that take a while.

use std::time::{Duration, Instant};

use tower_lsp::lsp_types::notification::Progress as ProgressNotification;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::context::Context;
use super::outbox::Outbox;
use crate::jobs::{Jobs, Progress};
use crate::text;

const SHOW_AFTER: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct ProgressBars {
    bars: Vec<Bar>,
    tokens_made: u64,
}

struct Bar {
    token: ProgressToken,
    /// The block, and when this run of it started.
    run: (u64, Instant),
    /// Whether the client has accepted the token.
    created: bool,
    /// The number of finished jobs that the client was last told, once the bar has begun.
    shown: Option<usize>,
}

impl ProgressBars {
    pub(super) fn update(&mut self, context: &Context, jobs: &Jobs, outbox: &Outbox) {
        if !context.capabilities.has("/window/workDoneProgress") {
            return;
        }
        let slow: Vec<Progress> = jobs.progress().filter(|it| it.started.elapsed() >= SHOW_AFTER).collect();
        for ended in self.bars.extract_if(.., |bar| !slow.iter().any(|it| (it.block, it.started) == bar.run))
        {
            if ended.shown.is_some() {
                ended.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()), outbox);
            }
        }
        for progress in slow {
            match self.bars.iter_mut().find(|bar| bar.run == (progress.block, progress.started)) {
                Some(bar) => bar.show(&progress, outbox),
                None => self.create(&progress, outbox),
            }
        }
    }

    fn create(&mut self, progress: &Progress, outbox: &Outbox) {
        self.tokens_made += 1;
        let token = ProgressToken::String(format!("sag/{}", self.tokens_made));
        let run = (progress.block, progress.started);
        self.bars.push(Bar { token: token.clone(), run, created: false, shown: None });
        outbox.request::<WorkDoneProgressCreate>(
            WorkDoneProgressCreateParams { token },
            move |state, reply| {
                if let Some(bar) = state.progress.bars.iter_mut().find(|bar| bar.run == run) {
                    bar.created = reply.is_ok();
                }
            },
        );
    }

    pub(super) fn cancel(&self, token: &ProgressToken, jobs: &mut Jobs) {
        if let Some(bar) = self.bars.iter().find(|bar| bar.token == *token) {
            jobs.cancel_block(bar.run.0);
        }
    }
}

impl Bar {
    fn show(&mut self, progress: &Progress, outbox: &Outbox) {
        if !self.created || self.shown == Some(progress.done) {
            return;
        }
        let Progress { done, total, .. } = *progress;
        let message = (total > 1).then(|| format!("{done} of {total} files"));
        let percentage = (total > 1).then(|| (done * 100 / total) as u32);
        let cancellable = Some(true);
        let step = match self.shown.replace(done) {
            None => {
                let title = format!("Inducing {}", text::inert(&progress.name));
                WorkDoneProgress::Begin(WorkDoneProgressBegin { title, cancellable, message, percentage })
            }
            Some(_) => WorkDoneProgress::Report(WorkDoneProgressReport { cancellable, message, percentage }),
        };
        self.send(step, outbox);
    }

    fn send(&self, step: WorkDoneProgress, outbox: &Outbox) {
        let params = ProgressParams { token: self.token.clone(), value: ProgressParamsValue::WorkDone(step) };
        outbox.notify::<ProgressNotification>(params);
    }
}
