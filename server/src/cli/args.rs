//! The list of commands. Each command's own flags are in its module.

use std::time::Duration;

use clap::{Parser, Subcommand};

use super::{ask, check, convert, export, fmt, induce, list, matching, read, sample, test};
use crate::text::visible;

/// Induces grammars from examples, guided by Saggitarius metagrammars (.sag files)
#[derive(Parser)]
#[command(name = "sag", version, after_help = AFTER_HELP)]
pub(super) struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  sag read orders.csv
  sag list
  sag induce Date --pos 12/31/72 -o date.sag
  sag match date.sag --lines dates.txt

Exit status:
  0  success
  1  a negative verdict: no grammar, an error found, a failed expectation, a rejected input
  2  bad usage, or input that cannot be used
  3  undecided: time or the bounds ran out";

#[derive(Subcommand)]
pub(super) enum Command {
    /// Turn a table or a log into typed records, and name every doubt
    Read(read::Args),
    /// Find the best grammar that accepts the positive examples and no negative one
    Induce(Box<induce::Args>),
    /// Ask about texts that tell the answer from its rivals, until none is left
    Ask(Box<ask::Args>),
    /// Report errors and doubtful declarations in metagrammars
    Check(check::Args),
    /// Run every `examples` block and check its expectations
    Test(test::Args),
    /// Say which inputs a grammar accepts, and where the others fail
    Match(matching::Args),
    /// Format metagrammars in place
    Fmt(fmt::Args),
    /// Name and describe the bundled metagrammars, or print one
    List(list::Args),
    /// Make up texts that a grammar accepts
    Sample(sample::Args),
    /// Write a grammar as a regular expression, for Lark, in ABNF or as diagrams
    Export(export::Args),
    /// Rewrite a metagrammar of the Saggitarius prototype (.ex) as a .sag file
    Convert(convert::Args),
    /// Run the language server on standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  sag completions bash > ~/.local/share/bash-completion/completions/sag"
    )]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  sag man > sag.1")]
    Man,
}

/// The command that the process's arguments name. Exits after help, or on bad usage.
pub(super) fn parse() -> Command {
    let refuse = |error: clap::Error| {
        // A usage error quotes arguments, which may be file names that a shell expanded.
        let harmless = std::env::args_os().map(|it| visible(&it.to_string_lossy()));
        Cli::try_parse_from(harmless).err().unwrap_or(error).exit()
    };
    Cli::try_parse().map_or_else(refuse, |cli| cli.command)
}

/// Reads the value of a `--timeout`.
pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds, such as 5 or 0.5"),
    }
}
