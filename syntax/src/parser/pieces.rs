//! The pieces of an emit, and of the value after `gives`.

use super::Parser;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    pub(super) fn pieces(&mut self) {
        loop {
            if self.at(String) {
                self.node(Text, Self::bump);
            } else if self.at_call(StrKw) {
                self.node(Str, |p| p.function(StrKw, Self::expression));
            } else if self.at_call(TextKw) {
                self.node(Spelling, |p| p.function(TextKw, |p| p.reference("the name of a rule")));
            } else if self.at_call(NameKw) {
                self.node(MemberName, |p| p.function(NameKw, Self::expression));
            } else if self.at_call(CharKw) {
                self.computed_character();
            } else if self.at(LParen) {
                self.nested(Phrase, Self::phrase);
            } else if self.at_name() && self.nth(1) == LParen {
                self.nested(Call, Self::constructor);
            } else if self.at_name() {
                self.node(Named, |p| p.reference("a name"));
            } else {
                self.expected("a string, a name, `str(…)`, `text(…)`, `char(…)`, `name(…)` or `(`");
            }
            if !self.eat(Plus) {
                break;
            }
        }
    }

    pub(super) fn computed_character(&mut self) {
        self.nested(Char, |p| p.function(CharKw, Self::expression));
    }

    fn function(&mut self, name: SyntaxKind, argument: impl FnOnce(&mut Self)) {
        self.bump_as(name);
        self.bump();
        argument(self);
        self.close(RParen);
    }

    fn constructor(&mut self) {
        self.bump();
        self.bump();
        while self.at(String) || self.at(LParen) || self.at_name() {
            self.node(Argument, Self::pieces);
            if !self.eat(Comma) {
                break;
            }
        }
        self.close(RParen);
    }

    fn phrase(&mut self) {
        self.bump();
        self.pieces();
        if self.at(ForKw) {
            self.node(Comprehension, Self::comprehension);
        }
        if self.eat(IfKw) {
            self.expression();
        }
        self.close(RParen);
    }
}
