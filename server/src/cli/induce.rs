//! `sag induce`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use sag_engine::{SourceId, Verdict};
use serde_json::json;

use super::finished::{Curiosity, Finished};
use super::jobs::ExampleArgs;
use super::page::{Layout, Occasion, Page};
use super::places::Places;
use super::report::Report;
use super::search::{SearchArgs, Stage};
use super::terminal::{self, Stream};
use super::{Status, advice, inputs, json};
use crate::save;

#[derive(clap::Args)]
#[command(after_help = "\
With no example flags, the file's own `examples` blocks run. A terminal shows the emits, any doubt,
and the grammar simplified. Piped output is a .sag file, with the verdict and the emits as comments.

Examples:
  sag induce Date --pos 12/31/72 --neg 31/12/72
  sag induce Date --pos-lines dates.txt -o date.sag
  sag induce Date --pos-lines dates.txt --tolerate 1%
  sag induce Csv --each exports/*.csv --quiet
  sag induce table.sag --job sales --json")]
pub(super) struct Args {
    /// A path, or the name of a bundled metagrammar (see `sag list`)
    grammar: PathBuf,
    #[arg(hide = true)]
    strays: Vec<PathBuf>,
    /// Run only the `examples` block with this name
    #[arg(long, value_name = "NAME", conflicts_with = "example_flags")]
    job: Option<String>,
    /// Save the induced grammar instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the verdict and the emits, but not the grammar
    #[arg(short, long)]
    quiet: bool,
    /// On a terminal, also print the rank, the variables and the labels
    #[arg(short, long)]
    verbose: bool,
    /// Say why each production is kept or left out, and how many examples need it; with --json, add all doubts
    #[arg(long)]
    explain: bool,
    /// Write one JSON object per job
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    examples: ExampleArgs,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let subject = args.search.subject(advice::metagrammar(&args.grammar, &args.strays)?)?;
    let loaded = &subject.loaded;
    let Some((jobs, files)) = args.examples.jobs(loaded, args.job.as_deref())? else {
        return Ok(Status::Unusable);
    };
    let output = args.output.as_deref().filter(|path| !inputs::is_stdin(path));
    if let Some(output) = output {
        ensure!(jobs.len() == 1, "-o saves one grammar, but there are {} jobs: choose one", jobs.len());
        let sources = loaded.metagrammar.files().iter().filter_map(SourceId::path);
        save::refuse_to_overwrite(output, sources.chain(files.iter().map(PathBuf::as_path)))?;
    }

    let jobs: Vec<_> = jobs.into_iter().map(|job| (&subject, job)).collect();
    let curiosity = match (args.explain, args.json) {
        (false, false) => Curiosity::Doubts,
        (false, true) => Curiosity::Nothing,
        (true, false) => Curiosity::Everything,
        (true, true) => Curiosity::EverythingInJson,
    };
    let (mut status, mut is_first, mut is_contradiction_shown) = (Status::Success, true, false);
    args.search.run(
        &jobs,
        |_| curiosity,
        |_, job, stage| {
            let places = Places { loaded, job };
            match stage {
                Stage::Failed(failure) => {
                    let line = json!({ "job": job.name(), "status": "unknown", "reason": failure.message() });
                    job.report(failure, loaded);
                    // The lines of the other jobs keep their places.
                    if args.json && jobs.len() > 1 {
                        terminal::json(&line);
                    }
                    status = Status::Unusable;
                }
                Stage::Verdict(finished) => {
                    status = status.max(conclude(&finished, output));
                    if args.json {
                        return;
                    }
                    if !std::mem::take(&mut is_first) {
                        Stream::Out.line("");
                    }
                    args.page(places, &finished, status).open();
                    if finished.outcome.contradictory && !std::mem::replace(&mut is_contradiction_shown, true)
                    {
                        Report::new(loaded).show(subject.contradictions(), Stream::Err);
                    }
                }
                Stage::Explained(finished, insight) if args.json => {
                    let mut line = json::verdict(places, &finished, subject.contradictions());
                    if args.explain {
                        json::add_insight(&mut line, places, &finished, &insight);
                    }
                    if args.search.stats {
                        line["stats"] = finished.stats_json(&insight);
                    }
                    terminal::json(&line);
                }
                Stage::Explained(finished, insight) => {
                    args.page(places, &finished, status).close(&insight);
                    if args.search.stats {
                        finished.show_stats(&insight);
                    }
                }
            }
        },
    )?;
    Ok(status)
}

/// Saves the grammar if there is one and a place for it.
fn conclude(finished: &Finished, output: Option<&Path>) -> Status {
    match (&finished.outcome.verdict, output) {
        (Verdict::Found(answer), Some(output)) => save::save_text(output, &answer.grammar.to_string())
            .map_or_else(terminal::fail, |()| Status::Success),
        (Verdict::Found(_), None) => Status::Success,
        (Verdict::None(_), _) => Status::Negative,
        (Verdict::Unknown(_), _) => Status::Undecided,
    }
}

impl Args {
    fn page<'a>(&self, places: Places<'a>, finished: &'a Finished, status: Status) -> Page<'a> {
        // A grammar that could not be saved is printed instead.
        let is_saved =
            self.output.as_deref().is_some_and(|it| !inputs::is_stdin(it)) && status != Status::Unusable;
        Page {
            places,
            finished,
            layout: Layout::of_output(self.verbose),
            occasion: if self.explain { Occasion::Explanation } else { Occasion::Verdict },
            with_grammar: !self.quiet && !is_saved,
        }
    }
}
