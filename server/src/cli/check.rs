//! `sag check`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use sag_engine::{Budget, Code, Diagnostic, Severity, Stop};
use serde_json::json;

use super::load::{self, Loaded};
use super::report::Report;
use super::terminal::{self, Stream, UNSURE};
use super::{Status, args, inputs, parallel};
use crate::text::counted;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag check table.sag
  sag check --json grammars")]
pub(super) struct Args {
    /// Metagrammars, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Stop analysing a file after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = args::seconds)]
    timeout: Duration,
    /// Write one JSON object per diagnostic
    #[arg(long)]
    json: bool,
}

struct Checked {
    loaded: Loaded,
    diagnostics: Vec<Diagnostic>,
    /// Why its constraints were not analysed to the end.
    stop: Option<Stop>,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let paths = load::expand_folders(&args.paths)?;
    let mut status = Status::Success;
    let (mut checked_files, mut unfinished_files, mut severities) = (0, 0, Vec::new());
    terminal::start_progress(paths.len() as u64, "{pos}/{len} files");
    let finish = |path: &PathBuf, checked: Result<Checked>| {
        let Checked { loaded, diagnostics, stop } = match checked {
            Ok(checked) => checked,
            Err(error) => return status = status.max(refuse(path, error, args.json)),
        };
        *(if stop.is_some() { &mut unfinished_files } else { &mut checked_files }) += 1;
        let report = Report::new(&loaded);
        if args.json {
            diagnostics.iter().for_each(|diagnostic| terminal::json(&report.json(diagnostic)));
        } else {
            report.show(&diagnostics, Stream::Out);
        }
        severities.extend(diagnostics.iter().map(|diagnostic| diagnostic.code.severity()));
        if let Some(stop) = stop {
            terminal::note(format_args!("{}: {stop} before its constraints were analysed", loaded.name));
        }
        if diagnostics.iter().any(Diagnostic::is_error) {
            status = status.max(Status::Negative);
        } else if stop.is_some() {
            status = status.max(Status::Undecided);
        }
    };
    parallel::in_order(&paths, |(), path| check(path, args.timeout), finish)?;

    let count = |severity| severities.iter().filter(|&&it| it == severity).count();
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let tally = format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"));
    if !args.json && unfinished_files > 0 {
        // "0 errors" would read as a pass.
        let found = if errors + warnings > 0 { format!("; so far {tally}") } else { String::new() };
        let files = counted(checked_files + unfinished_files, "file");
        let word = Stream::Out.paint(UNSURE, "undecided");
        Stream::Out.line(format_args!("{word}: {unfinished_files} of {files} not checked to the end{found}"));
    } else if !args.json && checked_files > 0 {
        Stream::Out.line(format_args!("{} checked: {tally}", counted(checked_files, "file")));
    }
    Ok(status)
}

fn check(path: &Path, timeout: Duration) -> Result<Checked> {
    let loaded = Loaded::new(path)?;
    let findings =
        sag_engine::analyze(loaded.metagrammar.program(), &Budget::default().with_timeout(timeout));
    let diagnostics = loaded.metagrammar.report(findings.as_deref().unwrap_or_default());
    Ok(Checked { loaded, diagnostics, stop: findings.err() })
}

/// A file over the size limit is a diagnostic, as in the editor. Any other that cannot be read is unusable.
fn refuse(path: &Path, error: anyhow::Error, json: bool) -> Status {
    if !terminal::is_limit(&error) {
        return terminal::fail(error);
    }
    if json {
        terminal::json(&json!({
            "file": inputs::name(path), "line": 1, "column": 1, "severity": "error",
            "code": Code::Limit.as_str(), "message": format!("{error:#}"), "related": [],
        }));
    } else {
        terminal::fail(error);
    }
    Status::Negative
}
