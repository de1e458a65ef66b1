//! Turns bytes into text, and back.

use std::io;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text without a byte-order mark, its line breaks as they were saved.
    pub text: String,
    /// How it was saved.
    pub encoding: Encoding,
    /// What the user should know, such as that the encoding was guessed.
    pub note: Option<String>,
}

/// How a file's characters were saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    pub(super) scheme: &'static encoding_rs::Encoding,
    /// The length of the byte-order mark in bytes.
    pub(super) mark: usize,
}

impl Decoded {
    /// Decodes a whole file. A byte-order mark decides; without one the bytes are UTF-8 if they are valid,
    /// which costs no copy, and otherwise the likeliest legacy encoding.
    pub fn from_bytes(mut bytes: Vec<u8>) -> io::Result<Decoded> {
        let marked = Encoding::from_mark(&bytes)?;
        if marked.is_none_or(|encoding| encoding.scheme == UTF_8) {
            let encoding = marked.unwrap_or(Encoding::PLAIN);
            bytes = match String::from_utf8(bytes) {
                Ok(mut text) => {
                    let note = unmarked_utf16_note(text.as_bytes()).or_else(|| decomposed_note(&text));
                    text.drain(..encoding.mark);
                    return Ok(Decoded { text, encoding, note });
                }
                Err(error) => error.into_bytes(),
            };
        }
        let encoding = marked.unwrap_or_else(|| Encoding::guess(&bytes, bytes.iter().copied()));
        let (text, damaged) = encoding.scheme.decode_without_bom_handling(&bytes[encoding.mark..]);
        let note = encoding.note(damaged).or_else(|| decomposed_note(&text));
        Ok(Decoded { text: text.into_owned(), encoding, note })
    }
}

impl Encoding {
    /// UTF-8 without a byte-order mark.
    pub(super) const PLAIN: Encoding = Encoding { scheme: &encoding_rs::UTF_8_INIT, mark: 0 };

    /// The bytes of `text`, after the byte-order mark if the file had one. `None` if the encoding lacks
    /// one of its characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = if self.mark > 0 { format!("\u{feff}{text}") } else { text.to_owned() };
        if self.scheme == UTF_16LE {
            Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
        } else if self.scheme == UTF_16BE {
            Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
        } else {
            let (bytes, _, lossy) = self.scheme.encode(&text);
            (!lossy).then(|| bytes.into_owned())
        }
    }

    /// The encoding that the byte-order mark at the start of `head` declares.
    pub(super) fn from_mark(head: &[u8]) -> io::Result<Option<Encoding>> {
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            let message = "it is UTF-32, which sag does not read: save it as UTF-8";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        Ok(encoding_rs::Encoding::for_bom(head).map(|(scheme, mark)| Encoding { scheme, mark }))
    }

    /// The likeliest encoding of `bytes`, which start with `head` and are not UTF-8.
    pub(super) fn guess(head: &[u8], bytes: impl Iterator<Item = u8>) -> Encoding {
        let scheme = unmarked_utf16(head).unwrap_or_else(|| {
            let (sample, whole) = sample(bytes);
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&sample, whole);
            detector.guess(None, Utf8Detection::Deny)
        });
        Encoding { scheme, mark: 0 }
    }

    pub(super) fn note(self, damaged: bool) -> Option<String> {
        let name = self.scheme.name();
        if damaged {
            Some(format!("read as {name}, with U+FFFD in place of bytes that are not valid in it"))
        } else {
            (self.mark == 0 && self.scheme != UTF_8).then(|| format!("not UTF-8, so read as {name}"))
        }
    }
}

/// The non-ASCII bytes with a little context, and whether that is all of them. The detector reads only a
/// few megabytes a second, and learns nothing from long runs of ASCII.
fn sample(bytes: impl Iterator<Item = u8>) -> (Vec<u8>, bool) {
    const SAMPLE_BYTES: usize = 16 << 10;
    const KEPT_OF_A_RUN: usize = 8;
    let mut sample = Vec::new();
    let mut run = 0;
    for byte in bytes {
        run = if byte.is_ascii() { run + 1 } else { 0 };
        if run > KEPT_OF_A_RUN {
            // Keep both ends of the run: they touch the letters that matter.
            sample.remove(sample.len() - KEPT_OF_A_RUN / 2);
        } else if sample.len() == SAMPLE_BYTES {
            return (sample, false);
        }
        sample.push(byte);
    }
    (sample, true)
}

/// Latin text in UTF-16 shows itself by a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let units = head.as_chunks::<2>().0;
    let units = &units[..units.len().min(512)];
    let mostly_zero = |at: usize| {
        let latin = units.iter().filter(|unit| unit[at] == 0 && unit[1 - at] != 0).count();
        latin >= 2 && latin * 4 > units.len() * 3
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| mostly_zero(at)).map(|(_, scheme)| scheme)
}

/// ASCII in UTF-16 is also valid UTF-8, which the language says to prefer, so the user has to be told.
pub(super) fn unmarked_utf16_note(head: &[u8]) -> Option<String> {
    let name = unmarked_utf16(head)?.name();
    Some(format!("read as UTF-8, but it looks like {name} without a byte-order mark: save it as UTF-8"))
}

/// An accent saved apart from its letter looks like the single character, but does not match it.
pub(super) fn decomposed_note(text: &str) -> Option<String> {
    // These bytes lead the combining accents, U+0300 to U+036F.
    let mut accents = memchr::memchr2_iter(0xcc, 0xcd, text.as_bytes()).filter_map(|at| {
        let accent = text[at..].chars().next().filter(|&accent| accent <= '\u{36f}')?;
        Some((text[..at].chars().next_back().filter(char::is_ascii_alphabetic)?, accent))
    });
    let (letter, accent) = accents.next()?;
    let code = accent as u32;
    Some(format!(
        "its accents are characters of their own (NFD): `{letter}{accent}` is `{letter}` and U+{code:04X}"
    ))
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::Decoded;

    fn check(bytes: &[u8], expect: Expect) {
        let actual = match Decoded::from_bytes(bytes.to_vec()) {
            Ok(Decoded { text, encoding, note }) => {
                let restores = encoding.encode(&text).is_some_and(|again| again == bytes);
                assert_eq!(restores, !text.contains('\u{fffd}'));
                format!("{text:?} {}", note.unwrap_or_default())
            }
            Err(error) => error.to_string(),
        };
        expect.assert_eq(actual.trim_end());
    }

    #[test]
    fn a_byte_order_mark_decides() {
        check(b"\xef\xbb\xbfth\xc3\xa9\r\n", expect![[r#""thé\r\n""#]]);
        check(b"\xff\xfet\0h\0\xe9\0", expect![[r#""thé""#]]);
        check(b"\xfe\xff\0t\0h\0\xe9", expect![[r#""thé""#]]);
        check(b"\xff\xfe\0\0t\0\0\0", expect!["it is UTF-32, which sag does not read: save it as UTF-8"]);
        check(
            b"\xef\xbb\xbfth\xe9",
            expect![[r#""th�" read as UTF-8, with U+FFFD in place of bytes that are not valid in it"#]],
        );
    }

    #[test]
    fn a_guess_is_named() {
        check(b"", expect![[r#""""#]]);
        check(b"cr\xe8me br\xfbl\xe9e", expect![[r#""crème brûlée" not UTF-8, so read as windows-1252"#]]);
        check(
            b"\xcf\xf0\xe8\xe2\xe5\xf2, \xec\xe8\xf0",
            expect![[r#""Привет, мир" not UTF-8, so read as windows-1251"#]],
        );
        check(b"t\0h\0\xe9\0", expect![[r#""thé" not UTF-8, so read as UTF-16LE"#]]);
        check(
            b"\0a\0b",
            expect![[
                r#""\0a\0b" read as UTF-8, but it looks like UTF-16BE without a byte-order mark: save it as UTF-8"#
            ]],
        );
    }

    #[test]
    fn a_guess_sees_past_long_ascii() {
        let mut bytes = "id,name\n".repeat(50_000).into_bytes();
        bytes.extend(b"7,\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0\n");
        assert!(Decoded::from_bytes(bytes).unwrap().text.ends_with("7,Привет мир\n"));
    }
}
