//! `sag read`

mod describe;
mod output;
mod table;

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use sag_engine::Budget;
use sag_engine::examples::require_regular_file;
use sag_engine::read::{Input, ReadError, Reader, Request};

use self::output::{Destination, Product};
use super::load::Loaded;
use super::terminal::{self, Stream};
use super::{Status, inputs};
use crate::records::{Format, remarks};
use crate::save::{refuse_to_overwrite, save_text};
use crate::scratch::Scratch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum To {
    /// Aligned columns, for people
    Table,
    /// One JSON object a line
    Jsonl,
    /// Commas, double quotes, and one line of names
    Csv,
    /// Apache Parquet
    Parquet,
}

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
    let product = args.product()?;
    let (input, _copy) = open(&args.file).with_context(|| inputs::cannot_read(&args.file))?;
    let mut request = Request::default();
    (request.grammar, request.lines, request.as_text) =
        (grammar.as_ref().map(|it| &it.metagrammar), args.lines, args.as_text);
    let pairs = args.choose.iter().filter_map(|choice| choice.rsplit_once('='));
    request.choices = pairs.map(|(field, reading)| (field.to_owned(), reading.to_owned())).collect();

    let name = inputs::name(&args.file);
    let mut destination = Destination::new(product, args.output.as_deref());
    let found =
        Reader::new_with_output(&input, &request, &Budget::default(), &mut |it| destination.early(it));
    let (reader, summary) = match found {
        Ok(found) => found,
        Err(error) => return Ok(refuse(&name, error)),
    };
    let description = reader.description();
    let is_refused = args.strict && !description.is_certain();
    if is_refused {
        destination = Destination::new(Product::Nothing, None);
    }
    let written = destination.write(&reader, summary)?;
    let (summary, notes) = match written {
        Ok(written) => written,
        Err(error) => return Ok(refuse(&name, error)),
    };
    match (args.describe, args.json) {
        (true, true) => terminal::json(&describe::json(description, summary)),
        (true, false) => describe::show(description, summary),
        (false, _) => {
            remarks::of(description, summary).iter().for_each(|it| describe::show_remark(it, Stream::Err))
        }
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
    fn product(&self) -> Result<Product> {
        for output in self.output.iter().chain(&self.save) {
            refuse_to_overwrite(output, [&self.file].into_iter().chain(&self.grammar))?;
        }
        if self.output.is_some() && self.output == self.save {
            bail!("-o and --save name the same file");
        }
        let format = match (self.to, &self.output) {
            _ if self.describe => return Ok(Product::Nothing),
            (None, None) if Stream::Out.is_terminal() => return Ok(Product::Glimpse),
            (Some(To::Table), _) => return Ok(Product::Table),
            (Some(To::Jsonl), _) | (None, None) => Format::Jsonl,
            (Some(To::Csv), _) => Format::Csv { defuses_formulas: true },
            (Some(To::Parquet), _) => Format::Parquet,
            (None, Some(path)) => Format::by_extension(path).with_context(|| {
                format!("cannot tell what to write to {}: add --to jsonl, csv or parquet", path.display())
            })?,
        };
        Ok(Product::File(match format {
            Format::Parquet if self.output.is_none() && Stream::Out.is_terminal() => {
                bail!("Parquet is not for a terminal: give -o a file")
            }
            Format::Csv { .. } => Format::Csv { defuses_formulas: !self.keep_formulas },
            format => format,
        }))
    }
}

/// A pipe cannot be read twice, so it is first copied to a file, which lasts as long as the second result.
fn open(path: &Path) -> io::Result<(Input, Option<Scratch>)> {
    let mut copy = inputs::is_pipe(path).then(|| Scratch::new(&std::env::temp_dir(), 0o600)).transpose()?;
    if let Some(copy) = &mut copy {
        io::copy(&mut inputs::open_pipe(path)?, &mut copy.file)?;
    }
    let path = copy.as_ref().map_or(path, Scratch::path);
    terminal::start_progress(require_regular_file(path)?.len(), "{percent}%");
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
