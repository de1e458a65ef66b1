//! The `sag` command.

mod cli;
mod guard;
mod ide;
mod jobs;
mod lsp;
mod settings;
mod wording;
mod workspace;

/// With the system's allocator, a third of the time from an edit to its diagnostics goes to allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
