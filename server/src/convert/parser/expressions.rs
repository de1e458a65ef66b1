//! Conditions, numbers, ranges and lists of productions.

use std::cmp::Ordering;

use super::{Parsed, Parser};
use crate::convert::lexer::Class;
use crate::convert::tree::{Binder, Condition, Connective, Number, Reference};

/// Unless `from` and `by` say otherwise, `infty` starts from this and grows by it, once before the first round.
const INFINITY_STEP: i64 = 20;

/// Only its end tells what a `(` has opened.
enum Expression {
    Condition(Condition),
    Number(Number),
}

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        match self.nested(Parser::expression)? {
            Expression::Condition(condition) => Ok(condition),
            Expression::Number(_) => Err(self.unexpected("`=`, `<` or `>`")),
        }
    }

    fn expression(&mut self) -> Parsed<Expression> {
        let left = match self.operand()? {
            Expression::Condition(condition) => condition,
            Expression::Number(number) => {
                let left = self.sum_from(number)?;
                let signs = [("=", Ordering::Equal), ("<", Ordering::Less), (">", Ordering::Greater)];
                match signs.into_iter().find(|(sign, _)| self.eat(sign)) {
                    Some((_, ordering)) => Condition::Compare(left, ordering, self.number()?),
                    None => return Ok(Expression::Number(left)),
                }
            }
        };
        let connectives = [
            ("&", Connective::And),
            ("|", Connective::Or),
            ("=>", Connective::Implies),
            ("iff", Connective::Iff),
        ];
        Ok(Expression::Condition(match connectives.into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, connective)) => Condition::Join(left.into(), connective, self.condition()?.into()),
            None => left,
        }))
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let quantifiers = [("&", Connective::And), ("|", Connective::Or)];
        let quantifier = quantifiers.into_iter().find(|&(sign, _)| self.eat_all(&[sign, sign]));
        Ok(Expression::Condition(match quantifier {
            Some((_, connective)) => {
                Condition::Over(connective, self.binder()?.into(), self.condition()?.into())
            }
            None if self.eat("not") => Condition::Not(self.condition()?.into()),
            None if self.eat("true") => Condition::Constant(true),
            None if self.eat("false") => Condition::Constant(false),
            None if self.token().class == Class::Name => Condition::Label(self.reference()?),
            None if self.at("(") => return self.enclosed(["(", ")"], Parser::expression),
            None => return self.summand("a condition").map(Expression::Number),
        }))
    }

    pub(super) fn number(&mut self) -> Parsed<Number> {
        self.nested(|parser| parser.summand("a number").and_then(|first| parser.sum_from(first)))
    }

    fn sum_from(&mut self, first: Number) -> Parsed<Number> {
        if self.eat("+") {
            Ok(Number::Add(first.into(), self.number()?.into()))
        } else if self.eat("-") {
            Ok(Number::Subtract(first.into(), self.number()?.into()))
        } else {
            Ok(first)
        }
    }

    fn summand(&mut self, wanted: &str) -> Parsed<Number> {
        let class = self.token().class;
        match class {
            Class::Integer => self.integer().map(Number::Constant),
            Class::Variable => Ok(Number::Variable(self.take(Class::Variable, wanted)?.into())),
            _ if self.at("(") => self.enclosed(["(", ")"], Parser::number),
            _ if self.at("|") => self.enclosed(["|", "|"], Parser::lists),
            _ if self.eat("sum_over") => Ok(Number::Sum(self.binder()?.into(), self.number()?.into())),
            _ if self.eat("infty") => {
                let mut amount = |word| if self.eat(word) { self.integer() } else { Ok(INFINITY_STEP) };
                Ok(Number::Infinity(amount("from")? + amount("by")?))
            }
            _ if self.eat("if") => {
                let condition = self.condition()?;
                let mut branch = |word| self.expect(word).and_then(|()| self.number());
                Ok(Number::If(condition.into(), branch("then")?.into(), branch("else")?.into()))
            }
            _ => Err(self.unexpected(wanted)),
        }
    }

    /// How many of the productions in some lists are included.
    pub(super) fn lists(&mut self) -> Parsed<Number> {
        let first = if self.eat("productions") {
            Number::Productions(self.enclosed(["(", ")"], Parser::reference)?)
        } else if self.at_all(&["[", "["]) {
            self.enclosed(["[", "]"], |parser| parser.enclosed(["[", "]"], Parser::comprehension))?
        } else if self.at("[") {
            self.enclosed(["[", "]"], Parser::labels)?
        } else {
            return Err(self.unexpected("`productions(…)` or a list of labels in `[…]`"));
        };
        Ok(if self.eat("@") { Number::Add(first.into(), self.nested(Parser::lists)?.into()) } else { first })
    }

    fn labels(&mut self) -> Parsed<Number> {
        let first = Number::one_if(Condition::Label(self.reference()?));
        Ok(if self.eat(";") { Number::Add(first.into(), self.nested(Parser::labels)?.into()) } else { first })
    }

    fn comprehension(&mut self) -> Parsed<Number> {
        let label = Number::one_if(Condition::Label(self.reference()?));
        self.expect("|")?;
        Ok(self.binders()?.into_iter().rfold(label, |body, binder| Number::Sum(binder.into(), body.into())))
    }

    pub(super) fn reference(&mut self) -> Parsed<Reference> {
        let name = self.take(Class::Name, "a name that starts with a capital")?.into();
        let mut indices = Vec::new();
        while self.at("{") {
            indices.push(self.enclosed(["{", "}"], Parser::number)?);
        }
        Ok(Reference { name, indices })
    }

    /// Each counts as a level of nesting.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Binder>> {
        let mut binders = Vec::new();
        while self.at("{") {
            self.deepen()?;
            binders.push(self.binder()?);
        }
        Ok(binders)
    }

    pub(super) fn binder(&mut self) -> Parsed<Binder> {
        self.enclosed(["{", "}"], Parser::binding)
    }

    /// `i in [0,8)`
    pub(super) fn binding(&mut self) -> Parsed<Binder> {
        let variable = self.take(Class::Variable, "the name of a variable")?.into();
        self.expect("in")?;
        if self.eat("nat") {
            let last = Number::Infinity(2 * INFINITY_STEP).plus(-1);
            return Ok(Binder { variable, first: Number::Constant(0).into(), last: last.into() });
        }
        let skips_first = self.bracket("[", "(")?;
        let first = self.number()?.plus(skips_first).into();
        self.expect(",")?;
        let last = self.number()?;
        Ok(Binder { variable, first, last: last.plus(-self.bracket("]", ")")?).into() })
    }

    /// 1 for the bracket that leaves its end out of a range.
    fn bracket(&mut self, inclusive: &str, exclusive: &str) -> Parsed<i64> {
        let found = [inclusive, exclusive].iter().position(|bracket| self.eat(bracket));
        found.map(|it| it as i64).ok_or_else(|| self.unexpected(&format!("`{inclusive}` or `{exclusive}`")))
    }
}
