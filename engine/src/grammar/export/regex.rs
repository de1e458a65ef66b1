//! Writes a regular expression for one engine, or for all at once.

use super::{ExportError, Flavour, MAX_SIZE};
use crate::CharClass;
use crate::grammar::count::Count;
use crate::grammar::expr::{Expr, Shape};

const SPECIAL: &str = r"\/.^$|?*+()[]{}";
const SPECIAL_IN_CLASS: &str = r"\/^-[]";

/// A repetition this short is spelt out: `aa`, not `a{2}`.
const BRACES: usize = "{2}".len();

/// Without a flavour, the pattern keeps to what all of them share.
pub(super) fn write(expr: &Expr, flavour: Option<Flavour>) -> Result<String, ExportError> {
    let mut writer = Writer::new(flavour);
    writer.factor(expr)?;
    Ok(format!("^{}{}\n", writer.text, flavour.map_or("$", Flavour::end)))
}

/// The pattern of a class or a text.
pub(super) fn terminal(expr: &Expr, flavour: Flavour) -> String {
    let mut writer = Writer::new(Some(flavour));
    writer.terminal(expr);
    writer.text
}

/// The inside of a Python string in double quotes.
pub(super) fn python_string(text: &str) -> String {
    let mut writer = Writer::new(Some(Flavour::Python));
    text.chars().for_each(|character| writer.character(character, "\\\""));
    writer.text
}

struct Writer {
    flavour: Option<Flavour>,
    text: String,
    /// The length of `text` after the latest `\x` escape.
    end_of_hex: Option<usize>,
    /// The highest product of counts inside each other.
    weight: usize,
}

impl Writer {
    fn new(flavour: Option<Flavour>) -> Writer {
        Writer { flavour, text: String::new(), end_of_hex: None, weight: 1 }
    }

    fn pattern(&mut self, expr: &Expr) -> Result<(), ExportError> {
        match expr.shape() {
            Shape::Sequence(parts) => {
                for run in parts.chunk_by(|left, right| left == right) {
                    match run {
                        [only] => self.factor(only)?,
                        _ => self.repeat(&run[0], Count::exactly(run.len()))?,
                    }
                }
            }
            Shape::Choice(options) => {
                for (position, option) in options.iter().enumerate() {
                    self.text.extend((position > 0).then_some('|'));
                    self.pattern(option)?;
                }
            }
            Shape::Optional(_) | Shape::Star(_) | Shape::Plus(_) | Shape::Repeat(..) => {
                let (item, count) = expr.repetition();
                self.repeat(item, count)?;
            }
            _ => self.terminal(expr),
        }
        Ok(())
    }

    fn factor(&mut self, expr: &Expr) -> Result<(), ExportError> {
        if expr.options().len() > 1 { self.group(expr) } else { self.pattern(expr) }
    }

    fn group(&mut self, expr: &Expr) -> Result<(), ExportError> {
        self.text += "(?:";
        self.pattern(expr)?;
        self.text.push(')');
        Ok(())
    }

    /// A count over the engine's limit is written in portions: `a{300}` as `a{255}a{45}`.
    fn repeat(&mut self, item: &Expr, mut count: Count) -> Result<(), ExportError> {
        let (highest, heaviest) = match self.flavour {
            Some(flavour) => flavour.count_limits(),
            None => (Flavour::PostgreSql.count_limits().0, Flavour::Re2.count_limits().1),
        };
        while count.most != Some(0) {
            if self.text.len() > 20 * MAX_SIZE {
                return Err(ExportError::Limit);
            }
            let (from, outside) = (self.text.len(), std::mem::replace(&mut self.weight, 1));
            if item.is_character() {
                self.terminal(item)
            } else {
                self.group(item)?
            }
            let allowed = highest.min(heaviest / self.weight).max(1);
            let fewest = count.fewest.min(allowed);
            let most = match count.most {
                _ if count.fewest > allowed => Some(allowed),
                Some(most) if most == fewest && (self.text.len() - from) * (most - 1) <= BRACES => Some(1),
                most => most.map(|most| most.min(allowed)),
            };
            let fewest = most.map_or(fewest, |most| fewest.min(most));
            self.text += &quantifier(Count { fewest, most });
            self.weight = self.weight.saturating_mul(most.unwrap_or(fewest).max(1)).max(outside);
            let Some(written) = most else { break };
            count = Count { fewest: count.fewest - fewest, most: count.most.map(|most| most - written) };
        }
        Ok(())
    }

    fn terminal(&mut self, expr: &Expr) {
        match expr.shape() {
            Shape::Empty => {}
            Shape::Text(text) => text.chars().for_each(|character| self.character(character, SPECIAL)),
            Shape::AnyCase(text) => Expr::each_in_any_case(text).iter().for_each(|it| self.terminal(it)),
            Shape::Class(ranges) => self.class(ranges),
            _ => self.text += r"[^\s\S]",
        }
    }

    /// A bracketed class, negated if it reaches the end of Unicode.
    fn class(&mut self, ranges: &[(char, char)]) {
        let negated = ranges.last().is_some_and(|&(_, last)| last == char::MAX);
        let ranges = CharClass { negated, spans: ranges.to_vec() }.ranges();
        if ranges.is_empty() {
            return self.text += r"[\s\S]";
        }
        self.text += if negated { "[^" } else { "[" };
        for (first, last) in ranges {
            self.character(first, SPECIAL_IN_CLASS);
            self.text.extend((last as u32 - first as u32 > 1).then_some('-'));
            if last != first {
                self.character(last, SPECIAL_IN_CLASS);
            }
        }
        self.text.push(']');
    }

    fn character(&mut self, character: char, special: &str) {
        let joins_the_escape = character.is_ascii_hexdigit()
            && self.end_of_hex == Some(self.text.len())
            && self.flavour.is_none_or(Flavour::reads_any_number_of_hex_digits);
        let is_visible = matches!(character, ' '..='~') || character.escape_debug().len() == 1;
        match (character, self.flavour) {
            _ if special.contains(character) => self.text.extend(['\\', character]),
            ('\n' | '\r' | '\t', _) => self.text.extend(character.escape_default()),
            _ if is_visible && !joins_the_escape => self.text.push(character),
            ('\0'..='\u{ff}', _) => {
                self.text += &format!("\\x{:02x}", u32::from(character));
                self.end_of_hex = Some(self.text.len());
            }
            (_, Some(flavour)) => self.text += &flavour.escape(character),
            (_, None) => self.text.push(character),
        }
    }
}

fn quantifier(count: Count) -> String {
    match (count.fewest, count.most) {
        (1, Some(1)) => String::new(),
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (fewest, None) => format!("{{{fewest},}}"),
        (fewest, Some(most)) if fewest == most => format!("{{{most}}}"),
        (fewest, Some(most)) => format!("{{{fewest},{most}}}"),
    }
}
