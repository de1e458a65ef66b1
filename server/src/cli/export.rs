//! `sag export`

use std::path::PathBuf;

use anyhow::{Result, bail};
use sag_engine::grammar::{ExportError, Flavour, Format, Grammar};

use super::terminal::{self, Stream};
use super::{Status, inputs, load};
use crate::save;
use crate::text::is_hidden;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag export Number --to abnf
  sag export date.sag --to svg -o date.svg
  sag induce Date --pos 12/31/72 | sag export - --to regex
  sag export date.sag --to regex --flavour postgresql")]
pub(super) struct Args {
    /// A grammar without choices: a path, a bundled name, or - for standard input
    grammar: PathBuf,
    /// The notation to write
    #[arg(long, value_name = "FORMAT")]
    to: Target,
    /// Write the regex for this engine alone, with its escapes for invisible characters
    #[arg(long, alias = "flavor", value_name = "ENGINE")]
    flavour: Option<Engine>,
    /// Keep every rule, instead of simplifying the grammar first
    #[arg(long)]
    all_rules: bool,
    /// Save to this file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// One anchored regular expression that every flavour reads, if no rule nests
    Regex,
    /// A grammar for Lark's Earley parser
    Lark,
    /// RFC 5234, with RFC 7405's case-sensitive strings
    Abnf,
    /// Railroad diagrams
    Svg,
    /// The simplified grammar, as a .sag file
    Sag,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Python's re
    Python,
    /// With the u flag
    #[value(alias = "js")]
    Javascript,
    /// Go and DuckDB
    #[value(alias = "go", alias = "duckdb")]
    Re2,
    /// grep -P, in a UTF-8 locale
    Pcre,
    /// Version 14 and later
    #[value(alias = "postgres")]
    Postgresql,
    /// The regex crate
    Rust,
}

impl From<Engine> for Flavour {
    fn from(engine: Engine) -> Flavour {
        match engine {
            Engine::Python => Flavour::Python,
            Engine::Javascript => Flavour::JavaScript,
            Engine::Re2 => Flavour::Re2,
            Engine::Pcre => Flavour::Pcre,
            Engine::Postgresql => Flavour::PostgreSql,
            Engine::Rust => Flavour::Rust,
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let is_regex = matches!(args.to, Target::Regex);
    if args.flavour.is_some() && !is_regex {
        bail!("--flavour is only for --to regex");
    }
    let output = args.output.as_deref().filter(|path| !inputs::is_stdin(path));
    output.map(|output| save::refuse_to_overwrite(output, [&args.grammar])).transpose()?;
    let Some(grammar) = load::plain_grammar(&args.grammar)? else { return Ok(Status::Unusable) };
    let text = match export(&grammar, args) {
        Ok(text) => text,
        Err(error @ ExportError::Limit) => return Err(error.into()),
        Err(error) => {
            terminal::fail(error.into());
            return Ok(Status::Negative);
        }
    };
    if output.is_none() && Stream::Out.is_terminal() && is_regex && text.trim_end().chars().any(is_hidden) {
        bail!(
            "the pattern holds characters that could steer a terminal: escape them with --flavour, or use -o"
        );
    }
    match output {
        Some(output) => save::save(output, text.as_bytes())?,
        None => Stream::Out.write(&text),
    }
    if is_regex && text.chars().any(|it| !it.is_ascii() && it.escape_debug().len() > 1) {
        terminal::note(format_args!(
            "the pattern holds invisible characters; --flavour writes them as escapes"
        ));
    }
    Ok(Status::Success)
}

fn export(grammar: &Grammar, args: &Args) -> Result<String, ExportError> {
    let format = match args.to {
        Target::Regex => Format::Regex,
        Target::Lark => Format::Lark,
        Target::Abnf => Format::Abnf,
        Target::Svg => Format::Svg,
        Target::Sag if args.all_rules => return Ok(grammar.to_string()),
        Target::Sag => return Ok(grammar.simplified().to_string()),
    };
    let flavour = args.flavour.map(Flavour::from);
    let whole = || flavour.map_or_else(|| grammar.export(format), |it| grammar.export_regex(it));
    if args.all_rules {
        return whole();
    }
    let simplified = grammar.simplified();
    let short = flavour.map_or_else(|| simplified.export(format), |it| simplified.export_regex(it));
    // Whether rules that use each other can be solved depends on their order, so the other form may do.
    short.or_else(|error| match error {
        ExportError::Nests(_) => whole(),
        _ => Err(error),
    })
}
