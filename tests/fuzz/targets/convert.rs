//! Converting any text ends in a refusal with a place, or in a formatted file without a syntax error.

#![no_main]

// The program has no library to take it from.
#[path = "../../../server/src/convert/mod.rs"]
mod convert;

use std::io;
use std::path::Path;

use self::convert::{Converted, Refusal};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let path = Path::new("input.ex");
    match convert::convert(path, text.to_owned(), &|_| Err(io::ErrorKind::NotFound.into())) {
        Ok(Converted { text, notes }) => {
            assert!(sag_syntax::parse(&text).errors().is_empty(), "{text}");
            assert_eq!(sag_syntax::format(&text), text);
            assert!(notes.iter().all(|note| !note.is_empty()));
        }
        Err(Refusal { file, before, message }) => {
            assert!(file == path && text.starts_with(&before) && !message.is_empty());
        }
    }
});
