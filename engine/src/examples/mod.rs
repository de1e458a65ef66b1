//! From files to examples: decoding, globs, and the jobs of an `examples` block.
//!
//! Every file that `sag` reads, metagrammars included, is decoded here. Failures are [`std::io::Error`]s
//! whose message gives the cause but not the path; a documented limit has the kind `FileTooLarge`.

mod expectations;
mod glob;
mod job;
mod pattern;
mod set;
mod walk;

pub use glob::{Expansion, expand_glob};
pub use job::{Job, Plan};
pub use set::{ExampleSet, MAX_EXAMPLE_BYTES};
#[doc(hidden)]
pub use walk::{FolderEntry, Walker, is_hidden};

#[doc(hidden)]
pub use crate::files::line_starts;
pub use crate::files::{Decoded, Encoding, Form, TextStream, read_stream, read_text, require_regular_file};
