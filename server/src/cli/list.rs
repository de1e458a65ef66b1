//! `sag list`

use anyhow::{Result, anyhow};
use serde_json::json;

use super::Status;
use super::terminal::{self, STRONG, Stream};

const TITLES: [&str; 3] = ["What `sag read FILE` uses:", "\nFor `sag induce`:", "\nTo import:"];
const READERS: [&str; 6] = ["Table", "Log", "Lines", "Value", "Timestamp", "Amount"];

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  sag list\n  sag list Date > MyDate.sag")]
pub(super) struct Args {
    /// Print the source of this one
    name: Option<String>,
    /// Write one JSON object per metagrammar
    #[arg(long, conflicts_with = "name")]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    if let Some(name) = &args.name {
        let missing = || anyhow!("no bundled metagrammar is called {name}{}", suggestion(name));
        Stream::Out.write(sag_grammars::get(name).ok_or_else(missing)?);
        return Ok(Status::Success);
    }
    let width = sag_grammars::all().map(|(name, _)| name.len()).max().unwrap_or(0);
    let described = || sag_grammars::all().map(|(name, text)| (name, sag_grammars::description(text)));
    if args.json {
        described().for_each(|(name, text)| terminal::json(&json!({ "name": name, "description": text })));
        return Ok(Status::Success);
    }
    let mut listed: Vec<_> = described().map(|(name, text)| (section(name, text), name, text)).collect();
    listed.sort_by_key(|&(section, name, _)| (section, READERS.iter().position(|&it| it == name)));
    for grammars in listed.chunk_by(|one, other| one.0 == other.0) {
        Stream::Out.line(TITLES[grammars[0].0]);
        for (_, name, description) in grammars {
            let name = Stream::Out.paint(STRONG, format_args!("{name:width$}"));
            Stream::Out.line(format_args!("  {name}  {description}"));
        }
    }
    Ok(Status::Success)
}

/// The entry of [`TITLES`] that a grammar stands under.
fn section(name: &str, description: &str) -> usize {
    if READERS.contains(&name) { 0 } else { 1 + usize::from(sag_grammars::is_building_block(description)) }
}

/// The end of a message about a bundled metagrammar that does not exist.
pub(super) fn suggestion(wanted: &str) -> String {
    let wanted = wanted.trim_end_matches(".sag").to_lowercase();
    let distances =
        sag_grammars::all().map(|(name, _)| (strsim::osa_distance(&name.to_lowercase(), &wanted), name));
    match distances.min() {
        Some((..=1, name)) => format!("; did you mean the bundled `{name}`?"),
        _ => "; `sag list` names the bundled ones".to_owned(),
    }
}
