//! Preferences and emits.

use super::{Parsed, Parser};
use crate::convert::lexer::Class;
use crate::convert::tree::{Condition, Decimal, Emit, Measure, Number, Piece, Preference};

/// With more, scaling the weights to whole numbers could overflow.
const MAX_WEIGHT_DIGITS: usize = 9;

impl Parser<'_> {
    pub(super) fn preference(&mut self) -> Parsed<Preference> {
        let binders = self.nested(Parser::binders)?;
        let is_against = self.at("antipref");
        let words = [
            ("pref", Measure::Each),
            ("antipref", Measure::Each),
            ("bundle", Measure::Bundle),
            ("parsimony", Measure::Parsimony),
        ];
        let Some((word, measure)) = words.into_iter().find(|(word, _)| self.eat(word)) else {
            return Err(self.unexpected("`pref`, `antipref`, `bundle` or `parsimony`"));
        };
        let mut weight = self.weight()?;
        if is_against {
            weight.digits = -weight.digits.abs();
        }
        let included = match word == "pref" && self.at("(") {
            true => Number::one_if(self.enclosed(["(", ")"], Parser::condition)?),
            false => self.nested(Parser::lists)?,
        };
        Ok(Preference { binders, weight, measure, included })
    }

    fn weight(&mut self) -> Parsed<Decimal> {
        let too_long =
            self.fault(format!("this weight has more than the limit of {MAX_WEIGHT_DIGITS} digits"));
        let text = self.take(Class::Decimal, "a weight such as 1.0")?.trim_end_matches('0');
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let fits = whole.trim_start_matches(['-', '0']).len() + fraction.len() <= MAX_WEIGHT_DIGITS;
        let digits = format!("{whole}{fraction}").parse().ok().filter(|_| fits).ok_or(too_long)?;
        Ok(Decimal { digits, decimals: fraction.len() as u32 })
    }

    pub(super) fn emit(&mut self) -> Parsed<Emit> {
        let (binders, pieces) = (self.nested(Parser::binders)?, self.pieces()?);
        let condition = if self.eat("if") { self.condition()? } else { Condition::Constant(true) };
        Ok(Emit { binders, pieces, condition })
    }

    /// The prototype prints an emit's strings as they are written, escapes and all.
    fn pieces(&mut self) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::new();
        loop {
            if self.eat("str") {
                pieces.push(Piece::Number(self.enclosed(["(", ")"], Parser::number)?));
            } else if self.at("(") {
                pieces.extend(self.enclosed(["(", ")"], Parser::pieces)?);
            } else {
                pieces.push(Piece::Text(self.string()?));
            }
            if !self.eat("+") {
                return Ok(pieces);
            }
        }
    }
}
