//! The command line: one module per command, and what they share.

mod advice;
mod args;
mod ask;
mod check;
mod convert;
mod export;
mod finished;
mod fmt;
mod induce;
mod inputs;
mod jobs;
mod json;
mod list;
mod load;
mod manual;
mod matching;
mod page;
mod parallel;
mod places;
mod position;
mod read;
mod report;
mod sample;
mod search;
mod terminal;
mod test;
mod tree;

use std::process::ExitCode;

use self::args::Command;
use crate::guard::engine_thread;

/// How a command ended, least serious first. Several results combine by `max`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    /// No grammar, an error found, a failed expectation, a rejected input.
    Negative,
    Undecided,
    /// Bad usage, or input that cannot be used.
    Unusable,
}

impl Status {
    fn exit_code(self) -> i32 {
        match self {
            Status::Success => 0,
            Status::Negative => 1,
            Status::Unusable => 2,
            Status::Undecided => 3,
        }
    }
}

/// Runs the command that the process's arguments name.
pub(crate) fn run() -> ExitCode {
    let command = args::parse();
    if let Command::Lsp { .. } = command {
        return crate::lsp::run();
    }
    // The main thread's stack is too small for the engine. The other thread ends the process itself.
    match engine_thread().spawn(|| terminal::exit(execute(command).unwrap_or_else(terminal::fail))) {
        Ok(thread) => _ = thread.join(),
        Err(error) => _ = terminal::fail(error.into()),
    }
    terminal::exit(Status::Unusable)
}

fn execute(command: Command) -> anyhow::Result<Status> {
    match command {
        Command::Read(args) => read::run(&args),
        Command::Induce(args) => induce::run(&args),
        Command::Ask(args) => ask::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Match(args) => matching::run(&args),
        Command::Fmt(args) => fmt::run(&args),
        Command::List(args) => list::run(&args),
        Command::Sample(args) => sample::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Completions { shell } => Ok(manual::completions(shell)),
        Command::Man => manual::man_page(),
        Command::Lsp { .. } => unreachable!("the server runs on the main thread"),
    }
}
