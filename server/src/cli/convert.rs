//! `sag convert`

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use sag_engine::examples::read_text;
use sag_engine::{Source, SourceId};

use super::load::Loaded;
use super::position::Position;
use super::terminal::{self, Stream};
use super::{Status, inputs};
use crate::convert::{Converted, Refusal, convert};
use crate::paths::is_sag;
use crate::save;
use crate::text::visible_except;

/// The result is longer, and must be within the limit on a `.sag` file.
const MAX_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = "\
The files that it imports become part of the one result.

Examples:
  sag convert dates.ex
  sag convert dates.ex -o dates.sag")]
pub(super) struct Args {
    /// A metagrammar of the Saggitarius prototype; - is standard input
    #[arg(value_name = "FILE.ex")]
    file: PathBuf,
    /// Save to this file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let name = inputs::name(&args.file);
    ensure!(
        !is_sag(&args.file),
        "{name} is a .sag file already; `sag convert` reads the prototype's .ex files"
    );
    let output = args.output.as_deref().filter(|path| !inputs::is_stdin(path));
    let protect = |input: &Path| output.map_or(Ok(()), |output| save::refuse_to_overwrite(output, [input]));
    let text = |path: &Path, decoded: sag_engine::examples::Decoded| {
        decoded.note.iter().for_each(|note| terminal::note(format_args!("{}: {note}", inputs::name(path))));
        decoded.text
    };
    let import = |path: &Path| {
        protect(path).map_err(std::io::Error::other)?;
        Ok(text(path, read_text(path, MAX_BYTES)?))
    };
    protect(&args.file)?;
    let converted = convert(&args.file, text(&args.file, inputs::read(&args.file, MAX_BYTES)?), &import);
    let Converted { text, notes } = converted.map_err(|Refusal { file, before, message }| {
        let Position { line, column, .. } = Position::START.after(&before);
        anyhow!("{}:{line}:{column}: {message}", inputs::name(&file))
    })?;
    notes.iter().for_each(|note| terminal::note(format_args!("{name}: {note}")));
    match output {
        Some(output) => save::save_text(output, &text)?,
        None => Stream::Out.write(&visible_except(&text, &['\n'])),
    }
    // It may pass a limit of the language, and is then the best start for mending by hand.
    let name = output.map_or_else(|| "<output>".to_owned(), inputs::name);
    let result = Loaded::from_source(name.clone(), Source::new(SourceId::Untitled(name), text));
    Ok(if result.report_errors() { Status::Unusable } else { Status::Success })
}
