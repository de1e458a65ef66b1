//! The files that the command line names. Here, and only here, `-` and pipes can be read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use sag_engine::examples::{self, Decoded, Form, TextStream};

/// How `path` is called in messages.
pub(super) fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The same for a path that the user did not type: from the current folder, if it is below that.
pub(super) fn short_name(path: &Path) -> String {
    name(std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path))
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == "-"
}

/// Whether `path` can be read only once.
pub(super) fn is_pipe(path: &Path) -> bool {
    #[cfg(unix)]
    if path.metadata().is_ok_and(|it| std::os::unix::fs::FileTypeExt::is_fifo(&it.file_type())) {
        return true;
    }
    is_stdin(path)
}

pub(super) fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", name(path))
}

/// The files that `arguments` name, with any globs that no shell expanded. Fails on the first missing one.
pub(super) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let expand_one = |argument: &PathBuf| {
        if is_pipe(argument) {
            return Ok(vec![argument.clone()]);
        }
        let files = match argument.to_str().filter(|_| !argument.exists()) {
            Some(pattern) => examples::expand_glob(Path::new(""), pattern).files?,
            None => vec![argument.clone()],
        };
        examples::require_regular_file(&files[0]).map(|_| files)
    };
    let lists = arguments.iter().map(|argument| expand_one(argument).with_context(|| cannot_read(argument)));
    Ok(lists.collect::<Result<Vec<_>>>()?.concat())
}

pub(super) fn read(path: &Path, max_bytes: u64) -> Result<Decoded> {
    let decoded = match is_pipe(path) {
        true => open_pipe(path).and_then(|pipe| examples::read_stream(pipe, max_bytes)),
        false => examples::read_text(path, max_bytes),
    };
    decoded.with_context(|| cannot_read(path))
}

pub(super) fn stream(path: &Path, form: Form) -> io::Result<TextStream> {
    if is_pipe(path) { Ok(TextStream::new(open_pipe(path)?, form)) } else { TextStream::open(path, form) }
}

pub(super) fn open_pipe(path: &Path) -> io::Result<Box<dyn Read>> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if !is_stdin(path) {
        Ok(Box::new(File::open(path)?))
    } else if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        Err(io::Error::other("`-` is given twice, but standard input can be read only once"))
    } else {
        Ok(Box::new(io::stdin()))
    }
}
