//! Expressions. A run of operators of one precedence is a single flat node.

use super::Parser;
use crate::SyntaxKind::{self, *};
use crate::error::SyntaxError;
use crate::limits;

const OPERAND: &str = "a number, a variable, a label or `|productions(…)|`";

const LOOSEST: u8 = 0;
const COMPARISON: u8 = 5;
const TIGHTEST: u8 = 8;

fn precedence(operator: SyntaxKind) -> Option<u8> {
    Some(match operator {
        Iff => LOOSEST,
        Implies => 1,
        OrOr => 2,
        XorKw => 3,
        AndAnd => 4,
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => COMPARISON,
        Plus | Minus => 6,
        Star => 7,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        let first = self.position;
        self.chain(LOOSEST);
        if self.position - first > limits::EXPRESSION_TOKENS {
            let message =
                format!("this expression is longer than the limit of {} tokens", limits::EXPRESSION_TOKENS);
            self.report(SyntaxError::limit(self.items[first].range, message));
        }
    }

    /// The next binary operator and the number of items that spell it.
    fn operator(&self) -> (SyntaxKind, usize) {
        let doubled = self.at(Pipe) && self.nth(1) == Pipe && self.is_joined(0);
        if doubled { (OrOr, 2) } else { (self.nth(0), 1) }
    }

    fn chain(&mut self, loosest: u8) {
        if !self.at_operand() {
            return self.expected_name(OPERAND);
        }
        let start = self.checkpoint();
        self.operand();
        // Each round binds looser than the last, so the nodes wrapped here are few.
        let mut tighter = TIGHTEST;
        while let Some(level) =
            precedence(self.operator().0).filter(|level| (loosest..tighter).contains(level))
        {
            self.wrap(start, Chain, |p| {
                while precedence(p.operator().0) == Some(level) {
                    let (kind, count) = p.operator();
                    p.bump_joined(kind, count);
                    p.chain(level + 1);
                }
            });
            tighter = level;
        }
    }

    fn at_operand(&self) -> bool {
        self.at_name()
            || matches!(
                self.nth(0),
                Integer | String | TrueKw | FalseKw | LParen | Pipe | Minus | Bang | NotKw
            )
    }

    pub(super) fn operand(&mut self) {
        match self.nth(0) {
            Integer | TrueKw | FalseKw => self.node(Literal, Self::bump),
            String => self.node(Literal, Self::character),
            Pipe => self.node(Productions, Self::productions),
            LParen => self.nested(Paren, |p| {
                p.bump();
                p.expression();
                p.close(RParen);
            }),
            Minus | Bang | NotKw => self.nested(Prefix, |p| {
                let level = if p.at(Minus) { TIGHTEST } else { COMPARISON };
                p.bump();
                p.chain(level);
            }),
            _ if self.nth(1) == LParen => self.call(),
            _ => self.reference(OPERAND),
        }
    }

    /// A word before `(`.
    fn call(&mut self) {
        if let Some(keyword) = [AllKw, AnyKw, CountKw].into_iter().find(|&keyword| self.at_word(keyword)) {
            return self.nested(Quantifier, |p| {
                p.bump_as(keyword);
                p.parenthesised_binder();
                p.expect(Colon);
                p.chain(LOOSEST);
            });
        }
        if self.at_productions() {
            self.report(self.error_here("a count of productions stands between bars: `|productions(…)|`"));
            return self.node(Productions, Self::productions);
        }
        self.reference(OPERAND);
    }

    fn at_productions(&self) -> bool {
        self.at_name() && matches!(self.current_text(), "productions" | "Productions" | "Production")
    }

    fn productions(&mut self) {
        self.eat(Pipe);
        if !self.at_productions() {
            return self.expected("`productions(…)`");
        }
        self.bump_as(ProductionsKw);
        if self.expect(LParen) {
            self.reference("the name of a rule");
            self.expect(RParen);
        }
        self.expect(Pipe);
    }
}
