//! Writes a grammar as a `.sag` file.

use std::fmt;

use super::{Grammar, Rule};
use crate::role::{Piece, Role};
use crate::term::character;
pub(super) use crate::term::quoted;
use crate::{CharClass, Term};

/// A message shows no more characters of an example than this.
const MAX_EXCERPT: usize = 60;

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in self.rules.iter().filter(|rule| rule.role.is_none()) {
            let head = head(rule);
            write!(out, "{head} -> ")?;
            for (number, production) in rule.productions.iter().enumerate() {
                if number > 0 {
                    write!(out, "\n{:indent$}| ", "", indent = head.len() + 2)?;
                }
                out.write_str(&self.write_sequence(production))?;
            }
            out.write_str(".\n")?;
        }
        writeln!(out, "\nstart {}.", self.rules[self.start].instance_name())
    }
}

impl Grammar {
    pub(crate) fn write_sequence(&self, terms: &[Term<usize>]) -> String {
        match terms {
            [only] if let Some((Role::Gives(pieces), inner)) = self.role_of(only) => {
                format!("{} gives {}", self.write_terms(inner), write_pieces(pieces))
            }
            _ => self.write_terms(terms),
        }
    }

    fn write_terms(&self, terms: &[Term<usize>]) -> String {
        let write = |term| match self.role_of(term) {
            Some((Role::Field(name, indices), inner)) => {
                let index = |index: &Option<i64>| index.map_or("{next}".to_owned(), |it| format!("{{{it}}}"));
                format!(
                    "{name}{}: {}",
                    indices.iter().map(index).collect::<String>(),
                    self.write_as_one(inner)
                )
            }
            Some((Role::Record, inner)) => format!("record {}", self.write_as_one(inner)),
            Some((Role::Heading, inner)) => format!("heading {}", self.write_as_one(inner)),
            _ => self.write_term(term),
        };
        terms.iter().map(write).collect::<Vec<_>>().join(" ")
    }

    fn write_as_one(&self, terms: &[Term<usize>]) -> String {
        match terms {
            [only] => self.write_term(only),
            _ => format!("({})", self.write_terms(terms)),
        }
    }

    /// The role of the rule that a term names, with the terms that have it.
    fn role_of(&self, term: &Term<usize>) -> Option<(&Role<i64>, &[Term<usize>])> {
        let &Term::Rule(rule) = term else { return None };
        Some((self.rules[rule].role.as_deref()?, self.rules[rule].productions.first()?))
    }

    fn write_term(&self, term: &Term<usize>) -> String {
        if let Some(text) = any_case_text(term) {
            return format!("i{}", quoted(&text));
        }
        match term {
            Term::Text(text) => quoted(text),
            Term::Class(class) => write_class(class),
            _ if self.role_of(term).is_some() => {
                format!("({})", self.write_sequence(std::slice::from_ref(term)))
            }
            Term::Rule(rule) => self.rules[*rule].instance_name(),
            Term::Group(options) => {
                format!(
                    "({})",
                    options.iter().map(|it| self.write_sequence(it)).collect::<Vec<_>>().join(" | ")
                )
            }
            Term::Star(inner) => self.write_term(inner) + "*",
            Term::Plus(inner) => self.write_term(inner) + "+",
        }
    }
}

fn write_pieces(pieces: &[Piece<i64>]) -> String {
    let write = |piece: &Piece<i64>| match piece {
        Piece::Text(text) => quoted(text),
        Piece::Integer(value) => quoted(&value.to_string()),
        Piece::Character(code) => quoted(&String::from_iter(character(*code))),
        Piece::Field(name) => name.to_string(),
        Piece::Call(constructor, arguments) => {
            let arguments: Vec<String> = arguments.iter().map(|it| write_pieces(it)).collect();
            format!("{}({})", constructor.name(), arguments.join(", "))
        }
    };
    pieces.iter().map(write).collect::<Vec<_>>().join(" + ")
}

/// The text of a term that can be written `i"…"`.
pub(super) fn any_case_text(term: &Term<usize>) -> Option<String> {
    let Term::Group(options) = term else { return None };
    let first_listed = |term: &Term<usize>| match term {
        Term::Class(class) => class.spans.first().map(|span| span.0),
        _ => None,
    };
    let text: String = options.first()?.iter().map(first_listed).collect::<Option<_>>()?;
    (Term::in_any_case(&text) == *term).then_some(text)
}

fn head(rule: &Rule) -> String {
    // Not every reader of `.sag` takes a minus sign in a head, so a negative index is written as a range of one value.
    let parameter = |(place, index): (usize, &i64)| match index {
        0.. => format!("{{{index}}}"),
        _ => format!("{{i{place} : [{index},{index}]}}"),
    };
    rule.name.clone() + &rule.indices.iter().enumerate().map(parameter).collect::<String>()
}

pub(crate) fn write_class(class: &CharClass) -> String {
    let spans: Vec<String> = class.spans.iter().map(|&span| write_span(span)).collect();
    let caret = match (class.negated, spans.is_empty()) {
        (false, _) => "",
        (true, true) => "^",
        (true, false) => "^ ",
    };
    format!("[{caret}{}]", spans.join(", "))
}

pub(crate) fn write_span((first, last): (char, char)) -> String {
    let [first, last] = [first, last].map(|end| quoted(&end.to_string()));
    if first == last { first } else { format!("{first}-{last}") }
}

/// The start of `text`, quoted for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(MAX_EXCERPT) {
        Some((end, _)) => quoted(&text[..end]) + "…",
        None => quoted(text),
    }
}

/// "a, b and c"
pub(crate) fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} {conjunction} {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}
