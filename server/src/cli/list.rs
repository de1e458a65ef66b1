//! `sag list`

use anyhow::{Result, anyhow};
use serde_json::json;

use super::Status;
use super::terminal::{self, STRONG, Stream};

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
    for (name, text) in sag_grammars::all() {
        let description = sag_grammars::description(text);
        if args.json {
            terminal::json(&json!({ "name": name, "description": description }));
        } else {
            Stream::Out.line(format_args!(
                "{}  {description}",
                Stream::Out.paint(STRONG, format_args!("{name:width$}"))
            ));
        }
    }
    Ok(Status::Success)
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
