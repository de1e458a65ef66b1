//! Cuts the text of files into examples.

use std::io;
use std::path::Path;
use std::sync::Arc;

use crate::files::{Decoded, Form, over_limit, read_text, with_line_feeds};
use crate::limits::grouped;
use crate::{Example, Origin};

/// The most that one example file, and all the examples of one job together, may hold.
pub const MAX_EXAMPLE_BYTES: u64 = 256 << 20;
const MAX_EXAMPLES: usize = 20_000_000;

/// The examples of one job. Clones share the texts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ExampleSet {
    examples: Vec<Example>,
    notes: Vec<(Arc<Path>, String)>,
    bytes: u64,
    /// The files that gave no example, each with whether it was to give positive ones.
    barren: Vec<(Arc<Path>, bool)>,
    has_positive_from_file: bool,
}

impl ExampleSet {
    /// The examples, in the order that they were added.
    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    /// What the user should know about some of the files, such as a guessed encoding.
    pub fn notes(&self) -> &[(Arc<Path>, String)] {
        &self.notes
    }

    /// Fails if its files leave nothing to learn from: the positive ones together give no example, or there is
    /// no example at all. Any grammar would fit then. The error is about the first such file.
    ///
    /// One empty file among others is ordinary, and so is an empty list of negative examples. Those get a
    /// [note](ExampleSet::notes).
    pub fn require_examples(&self) -> Result<(), (&Path, io::Error)> {
        let is_missed =
            |positive| if positive { !self.has_positive_from_file } else { self.examples.is_empty() };
        let mut missed = self.barren.iter().filter(|(_, positive)| is_missed(*positive));
        let Some((first, _)) = missed.next() else { return Ok(()) };
        let message = match missed.count() {
            0 => "it is empty".to_owned(),
            1 => "it is empty, and so is the other file".to_owned(),
            others => format!("it is empty, and so are the {} other files", grouped(others)),
        };
        Err((first, io::Error::new(io::ErrorKind::InvalidData, message)))
    }

    /// Adds one example.
    pub fn add(&mut self, example: Example) {
        self.examples.push(example);
    }

    /// Adds the examples in a regular file.
    pub fn add_file(&mut self, path: &Path, form: Form, positive: bool) -> io::Result<()> {
        self.add_decoded(path, read_text(path, MAX_EXAMPLE_BYTES)?, form, positive)
    }

    /// Adds the examples in a text that was read from `path`.
    pub fn add_decoded(&mut self, path: &Path, file: Decoded, form: Form, positive: bool) -> io::Result<()> {
        self.bytes += file.text.len() as u64;
        if self.bytes > MAX_EXAMPLE_BYTES {
            let limit = MAX_EXAMPLE_BYTES >> 20;
            return Err(over_limit(format!("it takes the job past the limit of {limit} MiB of examples")));
        }
        let path: Arc<Path> = path.into();
        self.notes.extend(file.note.map(|note| (path.clone(), note)));
        let text: Arc<str> = match form {
            Form::Lines => return self.add_lines(&path, &with_line_feeds(&file.text), positive),
            Form::File => with_line_feeds(file.text.trim_end_matches(['\n', '\r'])).into(),
            Form::RawFile => file.text.into(),
        };
        if text.is_empty() {
            self.notes.push((path.clone(), "it is empty, so its example is the empty text".to_owned()));
        }
        self.has_positive_from_file |= positive;
        self.add(Example { text, positive, origin: Origin::File(path) });
        Ok(())
    }

    fn add_lines(&mut self, path: &Arc<Path>, text: &str, positive: bool) -> io::Result<()> {
        let lines = text.split('\n').zip(1..).filter(|(line, _)| !line.is_empty());
        let count = lines.clone().take(MAX_EXAMPLES + 1).count();
        if self.examples.len() + count > MAX_EXAMPLES {
            let limit = grouped(MAX_EXAMPLES);
            return Err(over_limit(format!("it takes the job past the limit of {limit} examples")));
        }
        if count == 0 {
            self.notes.push((path.clone(), "it is empty, so it gives no examples".to_owned()));
            self.barren.push((path.clone(), positive));
        }
        self.has_positive_from_file |= positive && count > 0;
        self.examples.reserve(count);
        let mut first_blank = None;
        for (line, number) in lines {
            first_blank = first_blank.or_else(|| line.trim_start().is_empty().then_some(number));
            self.add(Example { text: line.into(), positive, origin: Origin::Line(path.clone(), number) });
        }
        let note =
            |number| (path.clone(), format!("line {number} holds only spaces, and counts as an example"));
        self.notes.extend(first_blank.map(note));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;

    fn check(form: Form, expect: Expect) {
        let file = Decoded::from_bytes(b"\na\r\n\r\n b\rc\n\r".to_vec()).unwrap();
        let mut set = ExampleSet::default();
        set.add_decoded(Path::new("f"), file, form, true).unwrap();
        let shown: Vec<_> =
            set.examples().iter().map(|it| format!("{:?} {:?}", it.text, it.origin)).collect();
        expect.assert_eq(&shown.join(", "));
    }

    #[test]
    fn each_form_treats_line_breaks_its_way() {
        check(Form::Lines, expect![[r#""a" Line("f", 2), " b" Line("f", 4), "c" Line("f", 5)"#]]);
        check(Form::File, expect![[r#""\na\n\n b\nc" File("f")"#]]);
        check(Form::RawFile, expect![[r#""\na\r\n\r\n b\rc\n\r" File("f")"#]]);
    }
}
