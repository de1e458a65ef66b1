//! The text that is read, which can be gone through again and again.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::{Form, TextStream};

/// So many different control characters do not occur in a text.
const CONTROLS_OF_BINARY: usize = 5;

/// A file or a text. It is read several times, each time in pieces.
#[derive(Clone)]
pub struct Input {
    source: Source,
    form: Form,
    progress: Option<Arc<dyn Fn(usize) + Send + Sync>>,
}

#[derive(Debug, Clone)]
enum Source {
    File(PathBuf),
    Text(Arc<str>),
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.fmt(out)
    }
}

impl Input {
    /// A regular file, in any encoding that example files may have.
    pub fn file(path: impl AsRef<Path>) -> Input {
        Input { source: Source::File(path.as_ref().to_owned()), form: Form::RawFile, progress: None }
    }

    /// A text.
    pub fn text(text: &str) -> Input {
        Input { source: Source::Text(text.into()), form: Form::RawFile, progress: None }
    }

    /// Has `report` told the size of each piece that is read.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(usize) + Send + Sync + 'static) -> Input {
        Input { progress: Some(Arc::new(report)), ..self }
    }

    /// The same with its line breaks as `form` has them.
    pub(super) fn taken_as(&self, form: Form) -> Input {
        Input { form, ..self.clone() }
    }

    /// Gives `take` each piece until it returns false. Returns what is to be said of the encoding.
    pub(super) fn each_piece(&self, take: &mut dyn FnMut(&str) -> bool) -> io::Result<Option<String>> {
        let stream = match &self.source {
            Source::File(path) => TextStream::open(path, self.form)?,
            // The mark keeps the stream from guessing an encoding.
            Source::Text(text) => TextStream::new(io::Cursor::new(format!("\u{feff}{text}")), self.form),
        };
        stream.read(|piece| {
            self.progress.iter().for_each(|report| report(piece.len()));
            take(piece)
        })
    }

    /// The text at `span` and on to the end of that line, and whether the file ends there.
    pub(super) fn stretch(&self, span: Range<usize>, longest: usize) -> io::Result<(String, bool)> {
        let (mut text, mut offset, mut is_last) = (String::new(), 0, true);
        let mut line_end = None;
        self.each_piece(&mut |piece| {
            let known = text.len();
            text.push_str(&piece[piece.ceil_char_boundary(span.start.saturating_sub(offset))..]);
            offset += piece.len();
            let wanted = text.ceil_char_boundary(span.len());
            let from = known.max(wanted);
            line_end = line_end
                .or_else(|| memchr::memchr2(b'\n', b'\r', &text.as_bytes()[from..]).map(|at| from + at));
            // Blank lines are no more than the end of the file, unless something follows them.
            let goes_on = |end: &usize| !text[from.max(*end)..].trim_ascii().is_empty();
            if let Some(end) = line_end.filter(goes_on).or((text.len() > longest).then_some(wanted)) {
                text.truncate(end);
                is_last = false;
            }
            is_last
        })?;
        Ok((text, is_last))
    }
}

pub(super) fn looks_binary(head: &str) -> bool {
    let mut counts = [0_usize; 32];
    head.bytes().filter(|&byte| byte < b' ').for_each(|byte| counts[usize::from(byte)] += 1);
    let is_odd = |byte: &u8| counts[usize::from(*byte)] > 0 && !b"\t\n\x0c\r\x1b".contains(byte);
    (0..32).filter(is_odd).count() >= CONTROLS_OF_BINARY || head.contains("\0\0\0")
}
