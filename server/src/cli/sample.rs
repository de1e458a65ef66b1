//! `sag sample`

use std::path::PathBuf;

use anyhow::{Context, Result};
use sag_engine::grammar::Sampler;

use super::terminal::{self, Stream};
use super::{Status, load};
use crate::text::visible_except;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag sample Number -n 3
  sag induce Date --pos 12/31/72 | sag sample - --seed 7")]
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
    /// Write each text exactly, as one JSON string a line
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let Some(grammar) = load::plain_grammar(&args.grammar)? else { return Ok(Status::Unusable) };
    let rule = match &args.rule {
        Some(name) => (grammar.rules().iter().position(|rule| rule.instance_name() == *name))
            .with_context(|| format!("the start symbol reaches no rule `{name}`"))?,
        None => grammar.start(),
    };
    let mut sampler = Sampler::new(&grammar, args.seed);
    let mut after_several_lines = false;
    for position in 0..args.count {
        let Some(text) = sampler.sample(rule) else {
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
