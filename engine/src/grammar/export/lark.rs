//! Writes a grammar for Lark.

use super::{Flavour, Rules, regex};
use crate::grammar::count::Count;
use crate::grammar::expr::{Expr, Shape};

/// Lark multiplies out the choices of a sequence. Past this many, they move to rules of their own.
const MAX_EXPANSIONS: usize = 32;

pub(super) fn write(rules: &Rules) -> String {
    let mut writer = Writer { names: rules.identifiers("_", &["start"]), helpers: Vec::new() };
    let mut text = format!("start: {}\n", writer.names[rules.start]);
    for rule in rules.in_use() {
        let (body, _) = writer.alternatives(&rules.bodies[rule]);
        text += format!("{}: {body}", writer.names[rule]).trim_end();
        text.push('\n');
    }
    text + &writer.helpers.concat()
}

struct Writer {
    names: Vec<String>,
    helpers: Vec<String>,
}

/// Each method also returns the number of plain productions that Lark makes of its text.
impl Writer {
    fn alternatives(&mut self, expr: &Expr) -> (String, usize) {
        match expr.shape() {
            Shape::Empty => (String::new(), 1),
            Shape::Choice(options) => {
                let (texts, counts): (Vec<_>, Vec<_>) =
                    options.iter().map(|it| self.alternatives(it)).unzip();
                (texts.join(" | "), counts.iter().sum())
            }
            Shape::Sequence(parts) => {
                let mut total = 1;
                let mut texts = Vec::new();
                for part in parts {
                    let (text, count) = self.item(part);
                    if count > 1 && total * count > MAX_EXPANSIONS {
                        texts.push(self.helper(&text));
                    } else {
                        texts.push(text);
                        total *= count;
                    }
                }
                (texts.join(" "), total)
            }
            _ => self.item(expr),
        }
    }

    fn item(&mut self, expr: &Expr) -> (String, usize) {
        match expr.shape() {
            Shape::Optional(inner) => {
                let (text, count) = self.atom(inner);
                (text + "?", count + 1)
            }
            Shape::Star(inner) => (self.atom(inner).0 + "*", 2),
            Shape::Plus(inner) => (self.atom(inner).0 + "+", 1),
            Shape::Repeat(inner, count) => self.counted(inner, *count),
            _ => self.atom(expr),
        }
    }

    fn counted(&mut self, inner: &Expr, Count { fewest, most }: Count) -> (String, usize) {
        // Lark copies what is counted, and multiplies out the choices and counts inside it.
        let (item, _) = self.atom(inner);
        let item = if inner.shape().parts().is_empty() { item } else { self.helper(&item) };
        match most {
            None => (format!("{item}~{fewest} {item}*"), 2),
            Some(most) if most == fewest => (format!("{item}~{most}"), 1),
            Some(most) => (format!("{item}~{fewest}..{most}"), most - fewest + 1),
        }
    }

    fn atom(&mut self, expr: &Expr) -> (String, usize) {
        match expr.shape() {
            Shape::Text(text) => (format!("\"{}\"", regex::python_string(text)), 1),
            Shape::Class(_) | Shape::AnyCase(_) => {
                (format!("/{}/", regex::terminal(expr, Flavour::Python)), 1)
            }
            Shape::Rule(rule) => (self.names[*rule].clone(), 1),
            _ => {
                let (text, count) = self.alternatives(expr);
                (format!("({text})"), count)
            }
        }
    }

    /// The underscore keeps it out of Lark's trees.
    fn helper(&mut self, body: &str) -> String {
        let name = format!("_part{}", self.helpers.len());
        self.helpers.push(format!("{name}: {body}\n"));
        name
    }
}
