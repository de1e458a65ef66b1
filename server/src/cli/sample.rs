//! `sag sample`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sag_engine::Budget;
use sag_engine::examples::{ExampleSet, Form};
use sag_engine::grammar::{Grammar, Sampler};

use super::terminal::{self, Stream};
use super::{Status, jobs, load};
use crate::text::visible_except;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag sample Number -n 3
  sag induce Date --pos 12/31/72 | sag sample - --seed 7
  sag sample table.sag --like orders.csv")]
pub(super) struct Args {
    /// A grammar without choices: a path, a bundled name, or - for standard input
    grammar: PathBuf,
    /// How many texts; they repeat only when new ones are hard to find
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// The same seed gives the same texts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Sample this rule instead of the start, such as Year or Cell{2}
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// Take padding, quoting and rare forms as often as the usual ones
    #[arg(long)]
    any: bool,
    /// Make each text from a line of this file, or from its first lines, with one change
    #[arg(long, value_name = "FILE", conflicts_with_all = ["rule", "any", "seed"])]
    like: Option<PathBuf>,
    /// Write each text exactly, as one JSON string a line
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let Some(grammar) = load::plain_grammar(&args.grammar)? else { return Ok(Status::Unusable) };
    let rule = match &args.rule {
        Some(name) => (grammar.rules().iter().position(|rule| rule.instance_name() == *name))
            .or_else(|| {
                grammar.simplified().rules().iter().find(|rule| rule.name == *name).map(|rule| rule.origin)
            })
            .with_context(|| format!("the start symbol reaches no rule `{name}`"))?,
        None => grammar.start(),
    };
    let mut sampler =
        if args.any { Sampler::new(&grammar, args.seed) } else { Sampler::plain(&grammar, args.seed) };
    let like = args.like.as_deref().map(|path| like(&grammar, path, args.count)).transpose()?;
    let count = like.as_ref().map_or(args.count, |texts| texts.len().max(1) as u64).min(args.count);
    let mut like = like.into_iter().flatten();
    let mut after_several_lines = false;
    for position in 0..count {
        let Some(text) = like.next().or_else(|| sampler.sample(rule)) else {
            let name = grammar.rules()[rule].instance_name();
            terminal::note(format_args!(
                "`{name}` derives no text, or none within the limit on a sample's length"
            ));
            return Ok(Status::Negative);
        };
        if args.json {
            terminal::json(&text.into());
            continue;
        }
        let several_lines = text.contains('\n');
        if position > 0 && (several_lines || after_several_lines) {
            Stream::Out.line("");
        }
        after_several_lines = several_lines;
        Stream::Out.line(visible_except(&text, &['\n', '\t']));
    }
    Ok(Status::Success)
}

/// A grammar is for the lines of a file or for the whole of it, so both are offered.
fn like(grammar: &Grammar, path: &Path, count: u64) -> Result<Vec<String>> {
    let mut set = ExampleSet::default();
    jobs::add_file(&mut set, path, Form::whole(false), true)?;
    let texts = set.examples().iter().flat_map(|it| [&it.text[..]].into_iter().chain(it.text.lines()));
    Ok(grammar.samples(texts, usize::try_from(count).unwrap_or(usize::MAX), &Budget::default()))
}
