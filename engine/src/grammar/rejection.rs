//! Says why a text is rejected.

use std::fmt;

use super::print::{listed, quoted, write_span};
use super::words::Words;
use super::{Grammar, Recognizer};
use crate::parse::Expected;
use crate::{Budget, CharClass, Error};

/// So many spans of characters are taken in at once. For more, a message names the rules that they start.
const FEW_SPANS: usize = 4;

/// A message lists no more spans than this, and no more rules.
const MAX_SPANS_SHOWN: usize = 12;
const MAX_RULES_SHOWN: usize = 8;

/// A span of more characters than this was most likely written as one.
const MAX_SPAN_CUT: usize = 30;

/// Where a text stops being the beginning of any text that the grammar accepts.
///
/// It prints as `found "7", expected "," or a month's name`: with the names or doc comments of rules, where
/// there are more than a few characters to list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The position in bytes.
    pub offset: usize,
    /// The character there; `None` at the end of the text.
    pub found: Option<char>,
    /// The characters that could have come there.
    pub expected: CharClass,
    /// Whether the text could have ended there.
    pub could_end: bool,
    /// What the message says in place of most of `expected`, and the characters that are left.
    words: Option<(Vec<String>, CharClass)>,
}

impl Rejection {
    pub(crate) fn new(offset: usize, found: Option<char>, expected: CharClass, could_end: bool) -> Rejection {
        Rejection { offset, found, expected, could_end, words: None }
    }

    /// Takes the words for the message from `grammar`, which accepts at least what the rejecting ones do.
    /// `read` is the text before the fault.
    pub(crate) fn in_words_of(
        self,
        grammar: &Grammar,
        read: &str,
        budget: &Budget,
    ) -> Result<Rejection, Error> {
        if !self.needs_words() {
            return Ok(self);
        }
        let mut recognizer = Recognizer::new(grammar);
        match recognizer.feed(read, budget) {
            Ok(true) => Ok(recognizer.put_in_words(self)),
            Ok(false) | Err(Error::Limit { .. }) => Ok(self),
            Err(error) => Err(error),
        }
    }

    pub(super) fn needs_words(&self) -> bool {
        spans(&self.expected).len() > FEW_SPANS
    }

    pub(super) fn with_words<'a>(
        self,
        next: Expected,
        words: impl Fn(usize) -> Option<&'a Words>,
    ) -> Rejection {
        let (mut named, mut others) = (Vec::new(), next.others);
        for (rule, characters) in next.rules {
            let first = self.among_expected(characters);
            // `"0"-"9"` says as much as `Digit`, and `"/"` more than "a separator".
            let says_more = |words: &&Words| match spans(&first)[..] {
                [] => false,
                [(first, last)] => first != last && words.are_described,
                _ => true,
            };
            match words(rule).filter(says_more) {
                Some(Words { text, .. }) if named.contains(text) => {}
                Some(Words { text, .. }) if named.len() < MAX_RULES_SHOWN => named.push(text.clone()),
                _ => others.extend(first.spans),
            }
        }
        let words = (!named.is_empty()).then(|| (named, self.among_expected(others)));
        Rejection { words, ..self }
    }

    fn among_expected(&self, spans: Vec<(char, char)>) -> CharClass {
        let all_but = |spans| CharClass { negated: true, spans }.ranges();
        CharClass {
            negated: false,
            spans: all_but([all_but(spans), all_but(self.expected.ranges())].concat()),
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.found {
            Some(character) => write!(out, "found {}", quoted(&character.to_string()))?,
            None => out.write_str("the text ends")?,
        }
        let mut options = Vec::from_iter(self.could_end.then(|| "the end".to_owned()));
        options.extend(self.words.iter().flat_map(|(named, _)| named.clone()));
        options.extend(written(self.words.as_ref().map_or(&self.expected, |(_, others)| others)));
        match options[..] {
            [] => out.write_str(", but the grammar derives no text at all"),
            _ => write!(out, ", expected {}", listed(&options, "or")),
        }
    }
}

fn written(class: &CharClass) -> Vec<String> {
    let spans = spans(class);
    let mut options: Vec<String> = spans.iter().take(MAX_SPANS_SHOWN).map(|&span| write_span(span)).collect();
    if spans.len() > MAX_SPANS_SHOWN {
        options.push(format!("{} more", spans.len() - MAX_SPANS_SHOWN));
    }
    match options[..] {
        _ if !class.contains(char::MAX) => options,
        [] => vec!["any character".to_owned()],
        _ => vec![format!("any character but {}", listed(&options, "or"))],
    }
}

/// What a message lists of a class: its members, or if it reaches the end of Unicode the exceptions.
pub(super) fn spans(class: &CharClass) -> Vec<(char, char)> {
    let listed = CharClass { negated: class.contains(char::MAX), spans: class.ranges() };
    listed.ranges().into_iter().flat_map(readable).collect()
}

/// Cuts a short span into what people know as ranges: `"/"-"9"` hides that it is a slash and the digits.
fn readable((first, last): (char, char)) -> Vec<(char, char)> {
    if !last.is_ascii() || (first..=last).count() > MAX_SPAN_CUT {
        return vec![(first, last)];
    }
    let characters: Vec<char> = (first..=last).collect();
    let runs =
        characters.chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric());
    runs.map(|run| (run[0], run[run.len() - 1])).collect()
}
