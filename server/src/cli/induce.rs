//! `sag induce`

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use sag_engine::explain::Explainer;
use sag_engine::{Answer, ExamplesBlock, Outcome, SourceId, Verdict};
use serde_json::{Value, json};

use super::explain::{Explanation, RIVALS_UNASKED};
use super::jobs::{self, ExampleArgs, Job};
use super::load::Loaded;
use super::report::Report;
use super::search::{SearchArgs, Subject};
use super::terminal::{self, BAD, GOOD, STRONG, Stream, UNSURE};
use super::{Status, inputs};
use crate::save;
use crate::text::{visible, visible_except};

#[derive(clap::Args)]
#[command(after_help = "\
With no example flags, the file's own `examples` blocks run. The output is a .sag file: the verdict
and the emits are comments.

Examples:
  sag induce Date --pos 12/31/72 --neg 31/12/72
  sag induce Date --pos-lines dates.txt -o date.sag
  sag induce Csv --each exports/*.csv --quiet
  sag induce table.sag --job sales --json")]
pub(super) struct Args {
    /// A path, or the name of a bundled metagrammar (see `sag list`)
    grammar: PathBuf,
    /// Run only the `examples` block with this name
    #[arg(long, value_name = "NAME", conflicts_with = "example_flags")]
    job: Option<String>,
    /// Save the induced grammar instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the verdict and the emits, but not the grammar
    #[arg(short, long)]
    quiet: bool,
    /// Say why each production is kept or left out; with --json, add the conflict or the rivals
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
    let subject = Subject::new(Loaded::new(&args.grammar)?);
    let loaded = &subject.loaded;
    let jobs = chosen_jobs(loaded, &args.examples, args.job.as_deref())?;
    let Some((jobs, files)) = jobs else { return Ok(Status::Unusable) };
    let output = args.output.as_deref().filter(|path| !inputs::is_stdin(path));
    if let Some(output) = output {
        ensure!(jobs.len() == 1, "-o saves one grammar, but there are {} jobs: choose one", jobs.len());
        let sources = loaded.metagrammar.files().iter().filter_map(SourceId::path);
        save::refuse_to_overwrite(output, sources.chain(files.iter().map(PathBuf::as_path)))?;
    }

    let jobs: Vec<_> = jobs.into_iter().map(|job| (&subject, job)).collect();
    let mut status = Status::Success;
    let (mut first, mut explained) = (true, false);
    let (options, mut allowance) = (args.search.options()?, RIVALS_UNASKED);
    args.search.run(&jobs, |_, job, result| {
        let finished = match result {
            Ok(finished) => finished,
            Err(failure) => {
                let reason = failure.report(loaded, job);
                // The lines of the other jobs keep their places.
                if args.json && jobs.len() > 1 {
                    terminal::json(&json!({ "job": job.name(), "status": "unknown", "reason": reason }));
                }
                return status = Status::Unusable;
            }
        };
        let outcome = &finished.outcome;
        status = status.max(match (&outcome.verdict, output) {
            (Verdict::Found(answer), Some(output)) => save::save_text(output, &answer.grammar.to_string())
                .map_or_else(terminal::fail, |()| Status::Success),
            (Verdict::Found(_), None) => Status::Success,
            (Verdict::None(_), _) => Status::Negative,
            (Verdict::Unknown(_), _) => Status::Undecided,
        });
        let explainer =
            Explainer::new(loaded.metagrammar.program(), &options, finished.set.examples(), outcome);
        let explanation =
            Explanation { loaded, job, verdict: &outcome.verdict, explainer, timeout: args.search.timeout };
        // The verdict stands even if it cannot be explained.
        let excuse = |error| terminal::note(format_args!("cannot explain this verdict: {error}"));
        if args.json {
            let mut line = to_json(job.name(), outcome, &subject);
            if args.explain {
                explanation.add_to(&mut line).unwrap_or_else(excuse);
            }
            if args.search.stats {
                line["stats"] = finished.stats_json();
            }
            return terminal::json(&line);
        }
        if !std::mem::take(&mut first) {
            Stream::Out.line("");
        }
        // A grammar that could not be saved is printed instead.
        show(job.name(), outcome, !args.quiet && (output.is_none() || status == Status::Unusable));
        if matches!(outcome.verdict, Verdict::None(_)) && !std::mem::replace(&mut explained, true) {
            Report::new(loaded).show(subject.conflicts(), Stream::Err);
        }
        let shown =
            if args.explain { explanation.show_fully() } else { explanation.show_briefly(&mut allowance) };
        shown.unwrap_or_else(excuse);
        if args.search.stats {
            finished.show_stats();
        }
    })?;
    Ok(status)
}

/// The jobs of the example flags, or else of the blocks, and the files that they name. `None` once it has said
/// why they cannot run.
pub(super) fn chosen_jobs(
    loaded: &Loaded,
    examples: &ExampleArgs,
    block: Option<&str>,
) -> Result<Option<(Vec<Job>, Vec<PathBuf>)>> {
    if loaded.report_errors() {
        return Ok(None);
    }
    Ok(match examples.jobs()? {
        None => jobs::of_blocks(loaded, chosen_blocks(loaded, block)?),
        from_flags => from_flags,
    })
}

fn chosen_blocks<'a>(loaded: &'a Loaded, wanted: Option<&str>) -> Result<Vec<&'a ExamplesBlock>> {
    let blocks = loaded.metagrammar.blocks();
    let file = &loaded.name;
    ensure!(
        !blocks.is_empty(),
        "{file} has no `examples` block: give examples with --pos, --pos-lines or --pos-file"
    );
    let chosen: Vec<_> =
        blocks.iter().filter(|block| wanted.is_none() || block.name.as_deref() == wanted).collect();
    if let (Some(wanted), []) = (wanted, &chosen[..]) {
        let names: Vec<_> = blocks.iter().filter_map(|block| block.name.as_deref()).collect();
        let known = if names.is_empty() {
            "none has a name".to_owned()
        } else {
            format!("it has {}", names.join(", "))
        };
        bail!("{file} has no `examples` block called {wanted}; {known}");
    }
    Ok(chosen)
}

fn to_json(name: Option<String>, outcome: &Outcome, subject: &Subject) -> Value {
    let unfound =
        |status, reason| json!({ "job": name, "status": status, "bound": outcome.bound, "reason": reason });
    match &outcome.verdict {
        Verdict::Found(answer) => json!({
            "job": name,
            "status": "found",
            "optimal": answer.optimal,
            "rank": answer.rank,
            "bound": outcome.bound,
            "variables": Value::from_iter(answer.variables.iter().cloned()),
            "labels": answer.labels,
            "grammar": answer.grammar.to_string(),
            "emits": answer.emits,
        }),
        Verdict::None(reason) => {
            let report = Report::new(&subject.loaded);
            let conflicts =
                subject.conflicts().iter().map(|conflict| format!("\n{}", report.summary(conflict)));
            unfound("none", reason.clone() + &conflicts.collect::<String>())
        }
        Verdict::Unknown(reason) => unfound("unknown", reason.clone()),
    }
}

/// Everything but the grammar is a comment, so the output can be saved or piped as a `.sag` file.
pub(super) fn show(name: Option<String>, outcome: &Outcome, with_grammar: bool) {
    let name =
        name.map(|name| format!("{}: ", Stream::Out.paint(STRONG, visible(&name)))).unwrap_or_default();
    let verdict = |style, word, detail: &str| {
        let detail = visible_except(detail, &['\n']).replace('\n', "\n// ");
        Stream::Out.line(format_args!("// {name}{}{detail}", Stream::Out.paint(style, word)));
    };
    match &outcome.verdict {
        Verdict::Found(answer) => {
            let bound = outcome.bound.map(|bound| format!(", bound {bound}")).unwrap_or_default();
            let (style, doubt) = if answer.optimal {
                (GOOD, "")
            } else {
                (UNSURE, "; time ran out before it was proved the best")
            };
            verdict(style, "found", &format!(", rank {}{bound}{doubt}", answer.rank));
            show_answer(answer, with_grammar);
        }
        Verdict::None(reason) => verdict(BAD, "none", &format!(": {reason}")),
        Verdict::Unknown(reason) => verdict(UNSURE, "unknown", &format!(": {reason}")),
    }
}

fn show_answer(answer: &Answer, with_grammar: bool) {
    if with_grammar {
        Stream::Out.write(&visible_except(&answer.grammar.to_string(), &['\n']));
    }
    let variables: Vec<_> =
        answer.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    for (title, list) in [("variables", &variables), ("labels", &answer.labels)] {
        if !list.is_empty() {
            Stream::Out.line(format_args!("// {title}: {}", visible(&list.join(", "))));
        }
    }
    for emit in &answer.emits {
        Stream::Out.line(format_args!("// emit: {}", Stream::Out.paint(STRONG, visible(emit))));
    }
}
