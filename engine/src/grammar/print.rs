//! Writes a grammar as a `.sag` file.

use std::fmt::{self, Write};

use super::{Grammar, Rule};
use crate::{CharClass, Term};

/// A message shows no more characters of an example than this.
const MAX_EXCERPT: usize = 60;

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in &self.rules {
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
        terms.iter().map(|term| self.write_term(term)).collect::<Vec<_>>().join(" ")
    }

    fn write_term(&self, term: &Term<usize>) -> String {
        if let Some(text) = any_case_text(term) {
            return format!("i{}", quoted(&text));
        }
        match term {
            Term::Text(text) => quoted(text),
            Term::Class(class) => write_class(class),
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

/// `text` as a `.sag` string, with every invisible character escaped.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' | '"' => quoted.extend(character.escape_default()),
            // The standard library knows which characters print, and escapes the others.
            _ if character == '\'' || character.escape_debug().len() == 1 => quoted.push(character),
            _ => _ = write!(quoted, "\\u{{{:x}}}", u32::from(character)),
        }
    }
    quoted + "\""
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
