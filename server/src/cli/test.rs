//! `sag test`

use std::path::PathBuf;

use anyhow::Result;
use sag_engine::Verdict;
use serde_json::{Value, json};

use super::finished::{Curiosity, Finished, Insight};
use super::jobs::{self, CommandJob};
use super::load::{self, Loaded};
use super::page::{Layout, Occasion, Page};
use super::places::Places;
use super::report::Report;
use super::search::{SearchArgs, Stage, Subject};
use super::terminal::{self, BAD, GOOD, Stream, UNSURE};
use super::{Status, json};
use crate::text::visible;
use crate::wording;

#[derive(clap::Args)]
#[command(after_help = "\
A block passes when a grammar exists and gives every emit that it expects, or when it says
`expect none` and its examples leave none.

Examples:
  sag test table.sag
  sag test grammars --timeout 5")]
pub(super) struct Args {
    /// Metagrammars, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write one JSON object per job
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    // One per job, and one per file whose jobs cannot run.
    let mut results = Vec::new();
    let mut subjects = Vec::new();
    for path in load::expand_folders(&args.paths)? {
        match Loaded::new(&path) {
            Ok(loaded) if loaded.report_errors() => results.push(Status::Unusable),
            Ok(loaded) => subjects.push(args.search.subject(loaded)?),
            Err(error) => results.push(terminal::fail(error)),
        }
    }
    let mut jobs = Vec::new();
    for subject in &subjects {
        match jobs::of_blocks(&subject.loaded, subject.loaded.metagrammar.blocks()) {
            Some((own, _)) => jobs.extend(own.into_iter().map(|job| (subject, job))),
            None => results.push(Status::Unusable),
        }
    }
    let curiosity = |job: &CommandJob| match job {
        CommandJob::Block(job) if !job.expects_none() => Curiosity::NearMiss,
        _ => Curiosity::Nothing,
    };
    args.search.run(&jobs, curiosity, |subject, job, stage| match stage {
        Stage::Failed(failure) => {
            job.report(failure, &subject.loaded);
            results.push(Status::Unusable);
        }
        Stage::Verdict(_) => {}
        Stage::Explained(finished, insight) => results.push(judge(args, subject, job, &finished, &insight)),
    })?;

    if results.is_empty() {
        terminal::note("there is no `examples` block to run");
    } else if !args.json {
        let count = |wanted| results.iter().filter(|&&status| status == wanted).count();
        let (passed, undecided) = (count(Status::Success), count(Status::Undecided));
        let rest = if undecided > 0 { format!(", {undecided} undecided") } else { String::new() };
        Stream::Out
            .line(format_args!("{passed} passed, {} failed{rest}", results.len() - passed - undecided));
    }
    Ok(results.into_iter().max().unwrap_or(Status::Success))
}

fn judge(args: &Args, subject: &Subject, job: &CommandJob, finished: &Finished, insight: &Insight) -> Status {
    let mut failures = match job {
        CommandJob::Block(job) => job.check(&finished.outcome),
        CommandJob::Flags { .. } => Vec::new(),
    };
    let doubt = match &finished.outcome.verdict {
        Verdict::Unknown(reason) => Some(reason.as_str()),
        Verdict::Found(answer) if !answer.optimal => {
            Some("time ran out before the answer was proved the best")
        }
        Verdict::None(_) if !failures.is_empty() => {
            failures.extend_from_slice(subject.contradictions());
            None
        }
        _ => None,
    };
    let (status, word, style) = match doubt {
        _ if !failures.is_empty() => (Status::Negative, "failed", BAD),
        Some(_) => (Status::Undecided, "undecided", UNSURE),
        None => (Status::Success, "passed", GOOD),
    };
    let file = &subject.loaded.name;
    let (report, places) = (Report::new(&subject.loaded), Places { loaded: &subject.loaded, job });
    if args.json {
        let failures: Value = failures.iter().map(|failure| report.json(failure)).collect();
        let mut line = json!({ "file": file, "job": job.name(), "status": word, "failures": failures });
        if let Some(reason) = doubt {
            line["reason"] = reason.into();
        }
        json::add_outliers(&mut line, places, finished);
        if args.search.stats {
            line["stats"] = finished.stats_json(insight);
        }
        terminal::json(&line);
    } else {
        let parts: Vec<_> =
            [Some(file.as_str()), job.name().as_deref(), doubt].into_iter().flatten().map(visible).collect();
        Stream::Out.line(format_args!("{} {}", Stream::Out.paint(style, word), parts.join(": ")));
        if let Some(near_miss) = &finished.near_miss {
            Stream::Out.line(visible(&wording::near_miss(near_miss)));
        }
        if let Some(answer) = finished.answer().or(finished.near_miss.as_ref().map(|it| &it.answer)) {
            let layout = Layout::Terminal { verbose: false };
            Page { places, finished, layout, occasion: Occasion::Verdict, with_grammar: false }
                .outliers(answer);
        }
        report.show(&failures, Stream::Out);
        if args.search.stats {
            finished.show_stats(insight);
        }
    }
    status
}
