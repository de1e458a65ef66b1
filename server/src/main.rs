//! The `sag` command.

mod cli;
mod convert;
mod guard;
mod ide;
mod inquiry;
mod jobs;
mod line_breaks;
mod lsp;
mod paths;
mod reading;
mod records;
mod runner;
mod save;
mod scratch;
mod settings;
mod text;
mod wording;
mod workspace;

fn main() -> std::process::ExitCode {
    cli::run()
}
