//! From files to examples: decoding, globs, and the jobs of an `examples` block.
//!
//! Every file that `sag` reads, metagrammars included, is decoded here. Failures are [`std::io::Error`]s
//! whose message gives the cause but not the path; a documented limit has the kind `FileTooLarge`.

mod decode;
mod expectations;
mod glob;
mod job;
mod read;
mod set;
mod stream;

pub use decode::{Decoded, Encoding};
pub use glob::{Expansion, expand_glob};
pub use job::{Job, Plan};
pub use read::{read_stream, read_text, require_regular_file};
pub use set::{ExampleSet, Form, MAX_EXAMPLE_BYTES};
pub use stream::TextStream;

use std::io;

fn over_limit(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}
