//! The one place that reads and decodes files, metagrammars and examples alike.

mod decode;
mod form;
mod read;
mod stream;

use std::io;

pub use decode::{Decoded, Encoding};
pub(crate) use form::with_line_feeds;
pub use form::{Form, line_starts};
pub use read::{read_stream, read_text, require_regular_file};
pub use stream::TextStream;

pub(crate) fn over_limit(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}
