//! `sag fmt`

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use sag_engine::Code;

use super::load::{self, Loaded};
use super::report::Report;
use super::terminal::{self, Stream};
use super::{Status, inputs};
use crate::save;
use crate::text::visible;

#[derive(clap::Args)]
#[command(after_help = "\
A file keeps its encoding, line ends and permissions. One with a syntax error is left alone.

Examples:
  sag fmt table.sag
  sag fmt --check grammars
  sag fmt - < table.sag")]
pub(super) struct Args {
    /// Metagrammars, or folders of them; - formats standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let paths = load::expand_folders(&args.paths)?;
    let results = paths.iter().map(|path| format(path, args.check).unwrap_or_else(terminal::fail));
    Ok(results.max().unwrap_or(Status::Success))
}

fn format(path: &Path, check: bool) -> Result<Status> {
    let (source, original) = load::read_source(path)?;
    let name = inputs::name(path);
    if !source.parse().errors().is_empty() {
        let loaded = Loaded::from_source(name, source);
        let mut errors = loaded.metagrammar.diagnostics().to_vec();
        errors.retain(|error| matches!(error.code, Code::Syntax | Code::Limit));
        Report::new(&loaded).show(&errors, Stream::Err);
        return Ok(Status::Unusable);
    }
    let formatted = sag_syntax::format(&original.text);
    let changed = formatted != original.text;
    if check && changed {
        Stream::Out.line(format_args!("{} is not formatted", visible(&name)));
        return Ok(Status::Negative);
    } else if !check && inputs::is_pipe(path) {
        Stream::Out.write(&formatted);
    } else if changed {
        // Bytes that did not decode would be gone for good.
        let faithful = original.encoding.encode(&original.text) == Some(std::fs::read(path)?);
        match save::encode(original.encoding, &formatted) {
            Some(bytes) if faithful => save::save(path, &bytes)?,
            _ => bail!(
                "{name} is left alone, since its encoding would not keep every character: save it as UTF-8"
            ),
        }
    }
    Ok(Status::Success)
}
