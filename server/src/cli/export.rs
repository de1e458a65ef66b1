//! `sag export`

use std::path::PathBuf;

use anyhow::Result;
use sag_engine::grammar::{ExportError, Format};

use super::terminal::{self, Stream};
use super::{Status, inputs, load};
use crate::save;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag export Number --to abnf
  sag export date.sag --to svg -o date.svg
  sag induce Date --pos 12/31/72 | sag export - --to regex")]
pub(super) struct Args {
    /// A grammar without choices: a path, a bundled name, or - for standard input
    grammar: PathBuf,
    /// The notation to write
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    /// Save to this file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// One anchored regular expression, if no rule nests
    Regex,
    /// A grammar for Lark's Earley parser
    Lark,
    /// RFC 5234, with RFC 7405's case-sensitive strings
    Abnf,
    /// Railroad diagrams
    Svg,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let output = args.output.as_deref().filter(|path| !inputs::is_stdin(path));
    output.map(|output| save::refuse_to_overwrite(output, [&args.grammar])).transpose()?;
    let Some(grammar) = load::plain_grammar(&args.grammar)? else { return Ok(Status::Unusable) };
    let format = match args.to {
        Target::Regex => Format::Regex,
        Target::Lark => Format::Lark,
        Target::Abnf => Format::Abnf,
        Target::Svg => Format::Svg,
    };
    match (grammar.export(format), output) {
        (Ok(text), Some(output)) => save::save(output, text.as_bytes())?,
        (Ok(text), None) => Stream::Out.write(&text),
        (Err(error @ ExportError::Limit), _) => return Err(error.into()),
        (Err(error), _) => {
            terminal::fail(error.into());
            return Ok(Status::Negative);
        }
    }
    Ok(Status::Success)
}
