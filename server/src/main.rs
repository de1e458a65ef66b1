//! The `sag` command.

mod cli;
mod guard;
mod ide;
mod jobs;
mod lsp;
mod settings;
mod wording;
mod workspace;

fn main() -> std::process::ExitCode {
    cli::run()
}
