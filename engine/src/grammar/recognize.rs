//! Says whether a grammar accepts a text, and if not, where it fails.

use std::fmt;

use super::Grammar;
use super::print::{listed, quoted, write_span};
use crate::logic::{Formula, Lit};
use crate::parse::{Alternatives, Automaton, Network, Progress};
use crate::{Budget, CharClass, Error, Term};

/// A message lists no more spans of expected characters than this.
const MAX_SPANS_SHOWN: usize = 12;

/// A span of more characters than this was most likely written as one.
const MAX_SPAN_CUT: usize = 30;

/// Matches texts against one grammar.
///
/// It builds a DFA as it reads and keeps it, up to a cap, for later texts. Where the grammar does not nest, a
/// byte costs one table look-up and memory stays constant; nesting takes memory in proportion to its depth.
#[derive(Debug)]
pub struct Recognizer {
    /// If the budget ended while it was built, reading a text says so.
    automaton: Result<Automaton, Error>,
    formula: Formula,
    offset: usize,
    stuck_on: Option<char>,
}

/// Where a text stops being the beginning of any text that the grammar accepts.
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
}

impl Recognizer {
    /// A recogniser for `grammar`, ready for its first text.
    pub fn new(grammar: &Grammar) -> Recognizer {
        let start = [Term::Rule(grammar.start)];
        let productions_of =
            |rule: usize| grammar.rules[rule].productions.iter().map(|it| (Lit::TRUE, &it[..])).collect();
        Recognizer::over(vec![(Lit::TRUE, &start)], productions_of, &Budget::default())
    }

    /// A recogniser for productions whose conditions are all constants.
    pub(crate) fn over<'a>(
        root: Alternatives<'a>,
        productions_of: impl FnMut(usize) -> Alternatives<'a>,
        budget: &Budget,
    ) -> Recognizer {
        let mut formula = Formula::default();
        let network = Network::new(root, productions_of, budget).map_err(Error::from);
        let automaton = network.and_then(|network| Automaton::new(network, &mut formula, budget));
        Recognizer { automaton, formula, offset: 0, stuck_on: None }
    }

    /// Reads one whole text. `None` means that it is accepted.
    pub fn recognize(&mut self, text: &str, budget: &Budget) -> Result<Option<Rejection>, Error> {
        self.begin();
        self.feed(text, budget)?;
        Ok(self.finish())
    }

    /// Reads one whole text, and says only whether it is accepted.
    pub fn accepts(&mut self, text: &str, budget: &Budget) -> Result<bool, Error> {
        self.begin();
        Ok(self.feed(text, budget)? && self.could_end())
    }

    /// Starts on a text that will come in pieces.
    pub fn begin(&mut self) {
        self.automaton.iter_mut().for_each(Automaton::begin);
        (self.offset, self.stuck_on) = (0, None);
    }

    /// Reads the next piece. False means that the text is rejected whatever follows.
    pub fn feed(&mut self, piece: &str, budget: &Budget) -> Result<bool, Error> {
        if self.stuck_on.is_none() {
            let automaton = self.automaton.as_mut().map_err(|error| error.clone())?;
            let read = match automaton.read(piece, &mut self.formula, budget)? {
                Progress::Whole => piece.len(),
                Progress::StuckAt(offset) => offset,
                Progress::Paused => return Err(Error::Internal("a recogniser paused".to_owned())),
            };
            self.offset += read;
            self.stuck_on = piece[read..].chars().next();
        }
        Ok(self.stuck_on.is_none())
    }

    /// Ends the text. `None` means that it is accepted.
    pub fn finish(&mut self) -> Option<Rejection> {
        let could_end = self.could_end();
        if could_end && self.stuck_on.is_none() {
            return None;
        }
        let spans = self.automaton.iter().flat_map(|it| it.expected(&mut self.formula).ranges()).collect();
        Some(Rejection::new(self.offset, self.stuck_on, CharClass { negated: false, spans }, could_end))
    }

    /// A number for what may follow the text so far; `None` if nothing may. Only good as a hint.
    pub(crate) fn state(&self) -> Option<u32> {
        self.automaton.as_ref().ok().filter(|_| self.stuck_on.is_none()).map(Automaton::state_number)
    }

    fn could_end(&self) -> bool {
        self.automaton.as_ref().is_ok_and(|it| it.accepts() == Lit::TRUE)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.automaton.as_ref().map_or(0, Automaton::bytes)
    }
}

impl Rejection {
    pub(crate) fn new(offset: usize, found: Option<char>, expected: CharClass, could_end: bool) -> Rejection {
        Rejection { offset, found, expected, could_end }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.found {
            Some(character) => write!(out, "found {}", quoted(&character.to_string()))?,
            None => out.write_str("the text ends")?,
        }
        let inside = self.expected.ranges();
        let others = CharClass { negated: true, spans: inside.clone() }.ranges();
        let by_exception = self.expected.contains(char::MAX);
        let spans: Vec<_> =
            if by_exception { others } else { inside }.into_iter().flat_map(readable).collect();
        let mut options: Vec<String> =
            spans.iter().take(MAX_SPANS_SHOWN).map(|&span| write_span(span)).collect();
        if spans.len() > MAX_SPANS_SHOWN {
            options.push(format!("{} more", spans.len() - MAX_SPANS_SHOWN));
        }
        if by_exception {
            let exceptions =
                if options.is_empty() { String::new() } else { format!(" but {}", listed(&options, "or")) };
            options = vec![format!("any character{exceptions}")];
        }
        if self.could_end {
            options.insert(0, "the end".to_owned());
        }
        match options[..] {
            [] => out.write_str(", but the grammar derives no text at all"),
            _ => write!(out, ", expected {}", listed(&options, "or")),
        }
    }
}

/// Cuts a short span into what people know as ranges: `"/"-"9"` hides that it is a slash and the digits.
pub(super) fn readable((first, last): (char, char)) -> Vec<(char, char)> {
    if !last.is_ascii() || (first..=last).count() > MAX_SPAN_CUT {
        return vec![(first, last)];
    }
    let characters: Vec<char> = (first..=last).collect();
    let runs =
        characters.chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric());
    runs.map(|run| (run[0], run[run.len() - 1])).collect()
}
