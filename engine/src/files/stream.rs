//! Decodes a file piece by piece, in constant memory.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use super::decode::{decomposed_note, unmarked_utf16_note};
use super::with_line_feeds;
use super::{Encoding, Form, require_regular_file};

const PIECE_BYTES: usize = 64 << 10;
/// A pipe cannot be read twice, so this much of it, from its first non-ASCII piece on, decides its encoding.
const PIPE_LOOKAHEAD: u64 = 1 << 20;

/// The text of a file of any size, decoded like an example file.
pub struct TextStream {
    reader: Box<dyn Read>,
    /// Where the same bytes can be read again.
    path: Option<PathBuf>,
    form: Form,
    /// `None` while everything was ASCII, which all the candidates agree on.
    decoder: Option<(Encoding, Decoder)>,
    note: Option<String>,
}

impl TextStream {
    /// Opens a regular file.
    pub fn open(path: &Path, form: Form) -> io::Result<TextStream> {
        require_regular_file(path)?;
        Ok(TextStream { path: Some(path.to_owned()), ..TextStream::new(File::open(path)?, form) })
    }

    /// Reads standard input or a pipe.
    pub fn new(reader: impl Read + 'static, form: Form) -> TextStream {
        TextStream { reader: Box::new(reader), path: None, form, decoder: None, note: None }
    }

    /// Gives the text to `take` in pieces, until that returns false, with line breaks as the form has them;
    /// under [`Form::Lines`] each is `\n`. Returns what the user should know about the encoding.
    pub fn read(mut self, mut take: impl FnMut(&str) -> bool) -> io::Result<Option<String>> {
        let mut breaks = Breaks { form: self.form, after_return: false, withheld: 0 };
        let mut bytes = Vec::new();
        let mut text = String::new();
        self.reader.by_ref().take(4).read_to_end(&mut bytes)?;
        if let Some(encoding) = Encoding::from_mark(&bytes)? {
            bytes.drain(..encoding.mark);
            self.choose(encoding);
        }
        let mut buffer = vec![0; PIECE_BYTES];
        let mut first = true;
        loop {
            let count = self.reader.read(&mut buffer)?;
            bytes.extend_from_slice(&buffer[..count]);
            if self.decoder.is_none() && std::mem::take(&mut first) {
                self.note = unmarked_utf16_note(&bytes);
            }
            if self.decoder.is_none() && !bytes.is_ascii() {
                let encoding = self.detect(&mut bytes)?;
                self.choose(encoding);
            }
            let piece = match &mut self.decoder {
                None => str::from_utf8(&bytes).map_err(io::Error::other)?,
                Some((encoding, decoder)) => {
                    text.clear();
                    text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                    if let (_, _, true) = decoder.decode_to_string(&bytes, &mut text, count == 0) {
                        self.note = encoding.note(true);
                    }
                    self.note = self.note.or_else(|| decomposed_note(&text));
                    &text
                }
            };
            if !breaks.pass(piece, &mut take) || count == 0 {
                return Ok(self.note);
            }
            bytes.clear();
        }
    }

    fn choose(&mut self, encoding: Encoding) {
        self.decoder = Some((encoding, encoding.scheme.new_decoder_without_bom_handling()));
        self.note = encoding.note(false).or(self.note.take());
    }

    fn detect(&mut self, bytes: &mut Vec<u8>) -> io::Result<Encoding> {
        if let Some(path) = &self.path {
            if is_utf8(File::open(path)?, true)? {
                return Ok(Encoding::PLAIN);
            }
            return Ok(Encoding::guess(
                bytes,
                BufReader::new(File::open(path)?).bytes().map_while(Result::ok),
            ));
        }
        let whole = (self.reader.by_ref().take(PIPE_LOOKAHEAD).read_to_end(bytes)? as u64) < PIPE_LOOKAHEAD;
        Ok(if is_utf8(&bytes[..], whole)? {
            Encoding::PLAIN
        } else {
            Encoding::guess(bytes, bytes.iter().copied())
        })
    }
}

/// Unless the bytes are the `whole` file, they may end inside a character.
fn is_utf8(mut reader: impl Read, whole: bool) -> io::Result<bool> {
    let mut decoder = UTF_8.new_decoder_without_bom_handling();
    let (mut bytes, mut text) = (vec![0; PIECE_BYTES], vec![0; 2 * PIECE_BYTES]);
    loop {
        let count = reader.read(&mut bytes)?;
        let (result, ..) =
            decoder.decode_to_utf8_without_replacement(&bytes[..count], &mut text, whole && count == 0);
        if result != DecoderResult::InputEmpty || count == 0 {
            return Ok(result == DecoderResult::InputEmpty);
        }
    }
}

/// Treats line breaks as a [`Form`] does, wherever the pieces are cut.
struct Breaks {
    form: Form,
    after_return: bool,
    /// Line breaks that are dropped if nothing follows them.
    withheld: usize,
}

impl Breaks {
    fn pass(&mut self, piece: &str, take: &mut impl FnMut(&str) -> bool) -> bool {
        if self.form == Form::RawFile || piece.is_empty() {
            return take(piece);
        }
        let after_return = std::mem::replace(&mut self.after_return, piece.ends_with('\r'));
        let piece = with_line_feeds(piece.strip_prefix('\n').filter(|_| after_return).unwrap_or(piece));
        let body = if self.form == Form::File { piece.trim_end_matches('\n') } else { &piece };
        let going =
            body.is_empty() || (0..std::mem::take(&mut self.withheld)).all(|_| take("\n")) && take(body);
        self.withheld += piece.len() - body.len();
        going
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::ExampleSet;

    /// Gives one byte at a time, so that every cut is tried.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).iter().count())
        }
    }

    fn check(bytes: &[u8]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        for form in [Form::File, Form::RawFile] {
            let mut whole = ExampleSet::default();
            whole.add_file(file.path(), form, true).unwrap();
            let trickle = TextStream::new(Trickle(Vec::from(bytes).into_iter()), form);
            for stream in [TextStream::open(file.path(), form).unwrap(), trickle] {
                let mut text = String::new();
                let note = stream.read(|piece| {
                    text.push_str(piece);
                    true
                });
                assert_eq!(text, *whole.examples()[0].text);
                assert_eq!(note.unwrap(), crate::files::Decoded::from_bytes(bytes.to_vec()).unwrap().note);
            }
        }
    }

    #[test]
    fn a_stream_reads_like_the_whole_file() {
        check(b"");
        check(b"plain\r\n\r\nlines\r\rhere\n\r\n");
        check(b"\xff\xfet\0h\0\xe9\0\r\0\n\0x\0\r\0\n\0");
        check(b"\xef\xbb\xbfcut short \xc3");
        check("the\u{301}".as_bytes());
        check(b"a legacy caf\xe9");
        check(format!("{}thé\n", "é\n".repeat(PIECE_BYTES)).as_bytes());
        check(&["é\n".repeat(PIECE_BYTES).as_bytes(), b"caf\xe9"].concat());
    }
}
