//! `sag ask`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use sag_engine::explain::{Question, Rivals};
use sag_engine::grammar::quoted;
use sag_engine::{Budget, Example, Outcome, Verdict};
use serde_json::json;

use super::finished::{Curiosity, Finished};
use super::jobs::{CommandJob, ExampleArgs};
use super::page::{Layout, Occasion, Page};
use super::places::Places;
use super::report::Report;
use super::search::{SearchArgs, Subject};
use super::terminal::{self, STRONG, Stream};
use super::{Status, advice};
use crate::inquiry::Effort;
use crate::runner::{Failure, Runner};
use crate::text::visible;
use crate::wording;

#[derive(clap::Args)]
#[command(after_help = "\
Questions go to standard error, and each line of standard input answers one: y, n, or q to stop.
The output is the final answer and an `examples` block with what was gained.

Examples:
  sag ask Date --pos 01/02/03
  sag ask table.sag --job sales --json")]
pub(super) struct Args {
    /// A path, or the name of a bundled metagrammar (see `sag list`)
    grammar: PathBuf,
    #[arg(hide = true)]
    strays: Vec<PathBuf>,
    /// Start from the `examples` block with this name
    #[arg(long, value_name = "NAME", conflicts_with = "example_flags")]
    job: Option<String>,
    /// On a terminal, also print the rank, the variables and the labels
    #[arg(short, long)]
    verbose: bool,
    /// Ask nothing; write the next question as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    examples: ExampleArgs,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let subject = args.search.subject(advice::metagrammar(&args.grammar, &args.strays)?)?;
    let jobs = args.examples.jobs(&subject.loaded, args.job.as_deref())?;
    let Some((jobs, _)) = jobs else { return Ok(Status::Unusable) };
    let [job] = &jobs[..] else {
        bail!(
            "questions are about one job, but there are {}: choose one with --job, or give examples",
            jobs.len()
        );
    };
    let mut gained = Vec::new();
    let status = interview(args, &subject, job, &mut gained).unwrap_or_else(|failure| {
        job.report(failure, &subject.loaded);
        Status::Unusable
    });
    // Even after a failure, what the user has answered is not lost.
    if !gained.is_empty() {
        Stream::Out.line("\nexamples gained {");
        for Example { text, positive, .. } in &gained {
            Stream::Out.line(format_args!("  {}", visible(&wording::entry(text, *positive))));
        }
        Stream::Out.line("}");
    }
    Ok(status)
}

fn interview(
    args: &Args,
    subject: &Subject,
    job: &CommandJob,
    gained: &mut Vec<Example>,
) -> Result<Status, Failure> {
    let (mut runner, budget) = (Runner::reusing(None, &subject.setup), Budget::default());
    let mut input = args.search.input(subject, job)?;
    loop {
        let began = Instant::now();
        let outcome = runner.run(&input, &budget)?;
        let running = began.elapsed();
        let rivals = runner.inquiry(&input, &outcome, Effort::Asked, &budget).rivals()?;
        if args.json {
            return Ok(write_json(&outcome, &rivals));
        }
        let reply = rivals.question.as_ref().map(|question| put(question, &rivals)).transpose();
        if let Some(example) = reply.map_err(Failure::Input)?.flatten() {
            gained.push(example.clone());
            Arc::make_mut(&mut input.set).add(example);
            continue;
        }
        let status = if rivals.question.is_some() { Status::Undecided } else { status(&outcome, &rivals) };
        show(args, subject, job, &runner, Finished::new(input, outcome, running), rivals);
        return Ok(status);
    }
}

fn show(
    args: &Args,
    subject: &Subject,
    job: &CommandJob,
    runner: &Runner,
    mut finished: Finished,
    rivals: Rivals,
) {
    finished.look_for_near_miss(runner, Curiosity::Doubts, Effort::Asked);
    let (places, layout) = (Places { loaded: &subject.loaded, job }, Layout::of_output(args.verbose));
    let page =
        Page { places, finished: &finished, layout, occasion: Occasion::Interview, with_grammar: true };
    page.open();
    if finished.outcome.contradictory {
        subject.look_for_contradictions();
        Report::new(&subject.loaded).show(subject.contradictions(), Stream::Err);
    }
    terminal::flush();
    let insight = finished.explain(runner, Curiosity::Doubts, Effort::Asked, Some(rivals));
    page.close(&insight);
    if args.search.stats {
        finished.show_stats(&insight);
    }
}

fn status(outcome: &Outcome, rivals: &Rivals) -> Status {
    match outcome.verdict {
        Verdict::None(_) => Status::Negative,
        Verdict::Found(_) if rivals.complete || !rivals.found.is_empty() => Status::Success,
        _ => Status::Undecided,
    }
}

fn write_json(outcome: &Outcome, rivals: &Rivals) -> Status {
    let reason = match &outcome.verdict {
        Verdict::None(reason) | Verdict::Unknown(reason) => Some(reason.clone()),
        _ if rivals.question.is_some() => None,
        _ if !rivals.found.is_empty() => {
            Some(format!("other grammars fit as well, but {}", wording::no_question(rivals)))
        }
        _ => (!rivals.complete).then(|| "time ran out".to_owned()),
    };
    let mut line = json!({ "question": rivals.question.as_ref().map(|question| &question.text) });
    reason.into_iter().for_each(|reason| line["reason"] = json!(reason));
    terminal::json(&line);
    status(outcome, rivals)
}

/// The example that the user's reply makes of a question; `None` if they stop.
fn put(question: &Question, rivals: &Rivals) -> Result<Option<Example>> {
    let difference = visible(&rivals.found[question.rival].difference);
    Stream::Err.line(format_args!("also fits: {difference}"));
    loop {
        let text = Stream::Err.paint(STRONG, visible(&quoted(&question.text)));
        Stream::Err.write(&format!("Is {text} valid? [y/n/q] "));
        let mut reply = String::new();
        let ended = io::stdin().read_line(&mut reply).context("cannot read the reply")? == 0;
        if ended || !io::stdin().is_terminal() {
            Stream::Err.line(visible(reply.trim()));
        }
        match reply.trim().to_lowercase().as_str() {
            "y" | "yes" => return Ok(Some(Example::positive(&question.text))),
            "n" | "no" => return Ok(Some(Example::negative(&question.text))),
            "q" | "quit" => return Ok(None),
            _ if ended => return Ok(None),
            _ => Stream::Err.line("Answer y if the grammar should accept it, n if not, or q to stop."),
        }
    }
}
