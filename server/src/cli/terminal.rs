//! Everything that reaches standard output and standard error, and the end of the process.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Status;
use super::advice::Advice;
use crate::guard::lock;
use crate::text::{escaped, visible};

pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const UNSURE: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();

/// Standard output is written once this much has gathered.
const BATCH_BYTES: usize = 32 << 10;
/// Work that is done sooner shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const PROGRESS_TICK: Duration = Duration::from_millis(100);

/// Standard output that is not written yet.
static PENDING: Mutex<String> = Mutex::new(String::new());
static PROGRESS: OnceLock<ProgressBar> = OnceLock::new();

#[derive(Clone, Copy)]
pub(super) enum Stream {
    Out,
    Err,
}

impl Stream {
    pub(super) fn is_terminal(self) -> bool {
        match self {
            Stream::Out => io::stdout().is_terminal(),
            Stream::Err => io::stderr().is_terminal(),
        }
    }

    pub(super) fn has_colour(self) -> bool {
        static CHOICES: LazyLock<[ColorChoice; 2]> =
            LazyLock::new(|| [AutoStream::choice(&io::stdout()), AutoStream::choice(&io::stderr())]);
        CHOICES[self as usize] != ColorChoice::Never
    }

    pub(super) fn paint(self, style: Style, text: impl Display) -> String {
        if self.has_colour() { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    /// Writes `text` as it is, so whatever the user supplied must have gone through [`visible`].
    pub(super) fn write(self, text: &str) {
        let mut pending = pending();
        match self {
            Stream::Out => {
                pending.push_str(text);
                if pending.len() > BATCH_BYTES {
                    drain(&mut pending);
                }
            }
            Stream::Err => {
                drain(&mut pending);
                // There is nowhere left to report a failure.
                _ = without_progress(|| io::stderr().write_all(text.as_bytes()));
            }
        }
    }

    pub(super) fn line(self, text: impl Display) {
        self.write(&format!("{text}\n"));
    }
}

/// Standard output for bytes that are already in batches. It keeps out of the way of the progress bar.
pub(super) struct RawOutput;

impl Write for RawOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _no_other_output = pending();
        without_progress(|| io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Shows what was written to standard output, ahead of slow work.
pub(super) fn flush() {
    drain(&mut pending());
}

/// Writes one line of JSON Lines.
pub(super) fn json(value: &serde_json::Value) {
    // JSON lets these stand unescaped in a string, and they occur nowhere else.
    Stream::Out.line(escaped(&value.to_string(), &[], |character| format!("\\u{:04x}", character as u32)));
}

pub(super) fn note(text: impl Display) {
    Stream::Err.line(format_args!("{}: {}", Stream::Err.paint(STRONG, "note"), visible(&text.to_string())));
}

/// Whether `error` is the refusal of something over a documented limit.
pub(super) fn is_limit(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        cause.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::FileTooLarge)
            || matches!(cause.downcast_ref(), Some(sag_engine::Error::Limit { .. }))
            || matches!(cause.downcast_ref(), Some(sag_engine::grammar::ExportError::Limit))
    })
}

/// Reports why input cannot be used.
pub(super) fn fail(error: anyhow::Error) -> Status {
    let title = Stream::Err.paint(BAD, if is_limit(&error) { "error[limit]" } else { "error" });
    Stream::Err.line(format_args!("{title}: {}", visible(&format!("{error:#}"))));
    for (when, command) in error.downcast_ref::<Advice>().into_iter().flat_map(|advice| &advice.commands) {
        Stream::Err.line(format_args!("  {when}: {}", Stream::Err.paint(STRONG, visible(command))));
    }
    Status::Unusable
}

/// Shows a progress bar on a terminal, unless the work is quick. `unit` is `{pos}/{len} jobs` or the like.
pub(super) fn start_progress(total: u64, unit: &str) {
    if !Stream::Err.is_terminal() {
        return;
    }
    let bar = if total > 1 { format!("{{bar:30}} {unit}") } else { "working".to_owned() };
    let Ok(style) = ProgressStyle::with_template(&format!("{{spinner}} {bar} ({{elapsed}})")) else { return };
    let bar = PROGRESS.get_or_init(|| ProgressBar::hidden().with_style(style));
    bar.set_length(total);
    _ = std::thread::Builder::new().spawn(|| {
        std::thread::sleep(PROGRESS_DELAY);
        let _no_output_meanwhile = pending();
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.enable_steady_tick(PROGRESS_TICK);
    });
}

pub(super) fn advance_progress(steps: u64) {
    PROGRESS.get().inspect(|bar| bar.inc(steps));
}

pub(super) fn restart_progress() {
    PROGRESS.get().inspect(|bar| bar.set_position(0));
}

/// Ends the process once its output is written.
pub(super) fn exit(status: Status) -> ! {
    let mut pending = pending();
    drain(&mut pending);
    halt(status)
}

fn pending() -> MutexGuard<'static, String> {
    lock(&PENDING)
}

fn drain(pending: &mut String) {
    if pending.is_empty() {
        return;
    }
    let mut stdout = io::stdout();
    match without_progress(|| stdout.write_all(pending.as_bytes()).and_then(|()| stdout.flush())) {
        Ok(()) => pending.clear(),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => halt(Status::Success),
        Err(error) => {
            _ = writeln!(io::stderr(), "error: cannot write to standard output: {error}");
            halt(Status::Unusable)
        }
    }
}

fn without_progress<T>(write: impl FnOnce() -> T) -> T {
    match PROGRESS.get() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// An ordinary exit would run Z3's global destructors, which takes time and can crash a thread still in Z3.
#[expect(unsafe_code, reason = "the C library's `_exit` has no preconditions")]
fn halt(status: Status) -> ! {
    unsafe extern "C" {
        safe fn _exit(code: std::ffi::c_int) -> !;
    }
    PROGRESS.get().inspect(|bar| bar.finish_and_clear());
    _exit(status.exit_code())
}
