//! Says whether a grammar accepts a text, and if not, where it fails.

use super::words::{Words, vocabulary};
use super::{Grammar, Rejection};
use crate::logic::{Formula, Lit};
use crate::parse::{Alternatives, Automaton, Network, Progress};
use crate::{Budget, CharClass, Error, Term};

/// Matches texts against one grammar.
///
/// It builds a DFA as it reads and keeps it, up to a cap, for later texts. Where the grammar does not nest, a
/// byte costs one table look-up and memory stays constant; nesting takes memory in proportion to its depth.
#[derive(Debug)]
pub struct Recognizer {
    /// If the budget ended while it was built, reading a text says so.
    automaton: Result<Automaton, Error>,
    formula: Formula,
    /// Per rule. Empty if the rules have no names.
    vocabulary: Vec<Option<Words>>,
    offset: usize,
    stuck_on: Option<char>,
}

impl Recognizer {
    /// A recogniser for `grammar`, ready for its first text.
    pub fn new(grammar: &Grammar) -> Recognizer {
        let start = [Term::Rule(grammar.start)];
        let productions_of =
            |rule: usize| grammar.rules[rule].productions.iter().map(|it| (Lit::TRUE, &it[..])).collect();
        let nameless = Recognizer::over(vec![(Lit::TRUE, &start)], productions_of, &Budget::default());
        Recognizer { vocabulary: vocabulary(grammar), ..nameless }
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
        Recognizer { automaton, formula, vocabulary: Vec::new(), offset: 0, stuck_on: None }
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
        let spans =
            self.automaton.iter().flat_map(|it| it.expected(&mut self.formula, &|_| false).others).collect();
        let expected = CharClass { negated: false, spans: CharClass { negated: false, spans }.ranges() };
        Some(self.put_in_words(Rejection::new(self.offset, self.stuck_on, expected, could_end)))
    }

    /// Names the rules that could start after the text so far, if the characters are too many to list.
    pub(super) fn put_in_words(&mut self, rejection: Rejection) -> Rejection {
        let words = |rule: usize| self.vocabulary.get(rule)?.as_ref();
        match &self.automaton {
            Ok(automaton) if rejection.needs_words() => rejection
                .with_words(automaton.expected(&mut self.formula, &|rule| words(rule).is_some()), words),
            _ => rejection,
        }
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
