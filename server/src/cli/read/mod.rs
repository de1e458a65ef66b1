//! `sag read`

mod csv;
mod describe;
mod jsonl;
mod output;
mod parquet;
mod remarks;
mod table;

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use sag_engine::Budget;
use sag_engine::examples::require_regular_file;
use sag_engine::read::{Input, ReadError, Reader, Request};
use tempfile::NamedTempFile;

use self::output::To;
use super::load::Loaded;
use super::terminal::{self, Stream};
use super::{Status, inputs};
use crate::save::{refuse_to_overwrite, save_text};

/// A large file is gone through for its layout, for its formats, and for its records.
const USUAL_PASSES: u64 = 3;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  sag read orders.csv
  sag read orders.csv -o orders.parquet --choose day=MonthFirst
  sag read march.csv --describe --save orders.sag
  sag read april.csv --grammar orders.sag --strict -o april.jsonl")]
pub(super) struct Args {
    /// A delimited table or a log; - is standard input
    file: PathBuf,
    /// A metagrammar with fields, a saved reader, or with --lines the format of a line
    #[arg(long)]
    grammar: Option<PathBuf>,
    /// Each line is one record
    #[arg(long)]
    lines: bool,
    /// What to write [default: by the extension of -o; else a table on a terminal, and jsonl in a pipe]
    #[arg(long, value_name = "FORMAT", conflicts_with = "describe")]
    to: Option<To>,
    /// Write the records to this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "describe")]
    output: Option<PathBuf>,
    /// Find the layout and undo quoting, but convert nothing
    #[arg(long)]
    as_text: bool,
    /// Write no records, but the layout and each field's type, format, counts, outliers and doubts
    #[arg(long)]
    describe: bool,
    /// Describe as one JSON object
    #[arg(long, requires = "describe")]
    json: bool,
    /// Save the reader as a .sag file, with which --grammar reads the next file the same way
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Settle a doubt about a field or the `layout`; the reading `text` leaves a field as written
    #[arg(long, value_name = "FIELD=READING", value_parser = choice)]
    choose: Vec<String>,
    /// Fail, and write nothing, if there is any doubt, outlier or uneven row
    #[arg(long)]
    strict: bool,
    /// In CSV, do not put ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    keep_formulas: bool,
}

fn choice(text: &str) -> Result<String, &'static str> {
    text.contains('=')
        .then(|| text.to_owned())
        .ok_or("write the field, = and the reading, as in day=MonthFirst")
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let grammar = args.grammar.as_deref().map(Loaded::new).transpose()?;
    if grammar.as_ref().is_some_and(Loaded::report_errors) {
        return Ok(Status::Unusable);
    }
    let to = args.check_outputs()?;
    let (input, _copy) = open(&args.file).with_context(|| inputs::cannot_read(&args.file))?;
    let mut request = Request::default();
    (request.grammar, request.lines, request.as_text) =
        (grammar.as_ref().map(|it| &it.metagrammar), args.lines, args.as_text);
    let pairs = args.choose.iter().filter_map(|choice| choice.rsplit_once('='));
    request.choices = pairs.map(|(field, reading)| (field.to_owned(), reading.to_owned())).collect();

    let name = inputs::name(&args.file);
    let mut reader = match Reader::new(&input, &request, &Budget::default()) {
        Ok(reader) => reader,
        Err(error) => return Ok(refuse(&name, error)),
    };
    let description = reader.description().clone();
    let is_refused = args.strict && !description.is_certain();
    let written = if args.describe || is_refused {
        reader.read(&Budget::default(), |_| ControlFlow::Continue(())).map(|summary| (summary, Vec::new()))
    } else {
        output::write(&mut reader, to, args)?
    };
    let (summary, notes) = match written {
        Ok(written) => written,
        Err(error) => return Ok(refuse(&name, error)),
    };
    match (args.describe, args.json) {
        (true, true) => terminal::json(&describe::json(&description, summary)),
        (true, false) => describe::show(&description, summary),
        (false, _) => remarks::of(&description, summary).iter().for_each(|it| it.show(Stream::Err)),
    }
    notes.iter().for_each(terminal::note);
    if is_refused {
        terminal::fail(anyhow!("{name} has doubts or outliers, so --strict writes nothing"));
        return Ok(Status::Negative);
    }
    if let Some(path) = &args.save {
        save_text(path, &reader.to_sag())?;
    }
    Ok(Status::Success)
}

impl Args {
    /// Says what to write, unless writing would do harm.
    fn check_outputs(&self) -> Result<To> {
        for output in self.output.iter().chain(&self.save) {
            refuse_to_overwrite(output, [&self.file].into_iter().chain(&self.grammar))?;
        }
        if self.output.is_some() && self.output == self.save {
            bail!("-o and --save name the same file");
        }
        let to = match (self.to, &self.output) {
            (Some(to), _) => to,
            (None, Some(path)) => To::by_extension(path).with_context(|| {
                format!("cannot tell what to write to {}: add --to jsonl, csv or parquet", path.display())
            })?,
            (None, None) if Stream::Out.is_terminal() => To::Table,
            (None, None) => To::Jsonl,
        };
        if to == To::Parquet && self.output.is_none() && Stream::Out.is_terminal() {
            bail!("Parquet is not for a terminal: give -o a file");
        }
        Ok(to)
    }
}

/// A pipe cannot be read twice, so it is first copied to a file, which lasts as long as the second result.
fn open(path: &Path) -> io::Result<(Input, Option<NamedTempFile>)> {
    let mut copy = inputs::is_pipe(path).then(NamedTempFile::new).transpose()?;
    if let Some(copy) = &mut copy {
        io::copy(&mut inputs::open_pipe(path)?, copy)?;
    }
    let path = copy.as_ref().map_or(path, NamedTempFile::path);
    terminal::start_progress(require_regular_file(path)?.len() * USUAL_PASSES, "{percent}%");
    Ok((Input::file(path).with_progress(|bytes| terminal::advance_progress(bytes as u64)), copy))
}

fn refuse(name: &str, error: ReadError) -> Status {
    let (status, problem) = match &error {
        ReadError::Mismatch(_) | ReadError::NoLayout(_) => {
            (Status::Negative, format!("{name} does not fit the grammar"))
        }
        ReadError::Undecided(_) => (Status::Undecided, format!("cannot decide how to read {name}")),
        _ => (Status::Unusable, format!("cannot read {name}")),
    };
    let cause = match error {
        ReadError::Engine(error) => anyhow::Error::new(error),
        error => anyhow::Error::new(error),
    };
    terminal::fail(cause.context(problem));
    status
}
