//! Rules and their terms.

use super::{Parsed, Parser};
use crate::convert::lexer::{Class, unescaped};
use crate::convert::tree::{Binder, Candidate, Condition, Rule, Term};

/// The prototype reads bytes, and these are the ones that spell every character beyond ASCII.
const HIGH_BYTES: (char, char) = ('\u{80}', '\u{ff}');

/// Each production gets a copy of those around it.
const MAX_BINDERS: usize = 10;

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Parsed<Rule> {
        let name = self.take(Class::Name, "the name of a rule")?.into();
        let parameters = self.nested(Parser::binders)?;
        self.expect("->")?;
        let mut candidates = Vec::new();
        if self.at_term() {
            let guard = Condition::Constant(true);
            candidates.push(Candidate { binders: Vec::new(), guard, term: self.term()?, label: None });
        } else {
            self.candidates(&[], &mut candidates)?;
        }
        Ok(Rule { name, parameters, candidates })
    }

    fn candidates(&mut self, binders: &[Binder], all: &mut Vec<Candidate>) -> Parsed<()> {
        if binders.len() > MAX_BINDERS {
            return Err(
                self.fault(format!("comprehensions are nested deeper than the limit of {MAX_BINDERS}"))
            );
        }
        loop {
            if self.eat("??") {
                let binders = [binders, &[self.binder()?]].concat();
                self.enclosed(["(", ")"], |parser| parser.candidates(&binders, all))?;
            } else if self.eat_all(&["let", "symbolic"]) {
                let binders = [binders, &[self.binding()?]].concat();
                self.expect(";")?;
                self.nested(|parser| parser.candidates(&binders, all))?;
            } else if self.eat("?") {
                let mut guard = Condition::Constant(true);
                if self.eat("if") {
                    guard = self.enclosed(["(", ")"], Parser::condition)?;
                    self.expect("then")?;
                }
                let term = self.term()?;
                let label = self.eat("named").then(|| self.reference()).transpose()?;
                all.push(Candidate { binders: binders.to_vec(), guard, term, label });
            } else {
                return Ok(());
            }
        }
    }

    fn at_term(&self) -> bool {
        matches!(self.token().class, Class::Name | Class::String)
            || ["(", "[", "slash"].iter().any(|it| self.at(it))
    }

    /// A run of alternatives or of juxtaposed terms. Where the other kind begins, the rest is the run's last member.
    fn term(&mut self) -> Parsed<Term> {
        let first = self.repeated()?;
        self.run_from(first)
    }

    fn run_from(&mut self, first: Term) -> Parsed<Term> {
        let is_choice = self.at("|");
        let (mut earlier, mut latest) = (Vec::new(), first);
        while if is_choice { self.eat("|") } else { self.at_term() } {
            earlier.push(std::mem::replace(&mut latest, self.repeated()?));
        }
        if earlier.is_empty() {
            return Ok(latest);
        }
        earlier.push(self.nested(|parser| parser.run_from(latest))?);
        Ok(if is_choice { Term::Choice(earlier) } else { Term::Sequence(earlier) })
    }

    fn repeated(&mut self) -> Parsed<Term> {
        let mut term = self.atom()?;
        while self.eat("*") {
            if !matches!(term, Term::Repeat(_)) {
                term = Term::Repeat(term.into());
            }
        }
        Ok(term)
    }

    fn atom(&mut self) -> Parsed<Term> {
        let class = self.token().class;
        match class {
            Class::Name => self.reference().map(Term::Rule),
            Class::String => Ok(Term::Text(unescaped(&self.string()?))),
            _ if self.eat("slash") => Ok(Term::Text("\\".to_owned())),
            _ if self.at("(") => self.enclosed(["(", ")"], Parser::term),
            _ if self.at("[") => self.enclosed(["[", "]"], Parser::range),
            _ => Err(self.unexpected("a string, the name of a rule, a range or `(`")),
        }
    }

    fn range(&mut self) -> Parsed<Term> {
        let first = self.range_end()?;
        self.expect("-")?;
        let last = self.range_end()?;
        let takes_all_others = first <= HIGH_BYTES.0 && last == HIGH_BYTES.1;
        Ok(Term::Range(first, if takes_all_others { char::MAX } else { last }))
    }

    /// A byte's code, or the first character of a string as it is written.
    fn range_end(&mut self) -> Parsed<char> {
        if self.token().class == Class::Integer {
            return Ok(char::from(u8::try_from(self.integer()?).unwrap_or(u8::MAX)));
        }
        let empty = self.fault("a range cannot end in the empty string".to_owned());
        self.string()?.chars().next().ok_or(empty)
    }
}
