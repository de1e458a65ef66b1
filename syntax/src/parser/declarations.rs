//! Every declaration but rules.

use super::Parser;
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    pub(super) fn declaration(&mut self) {
        match self.nth(0) {
            kind if kind.is_keyword() && self.nth(1) == Arrow => {
                self.report(self.error_here(format!(
                    "`{}` is a reserved word and cannot name a rule",
                    self.current_text()
                )));
                self.junk();
            }
            ImportKw => self.node(Import, Self::import),
            ExistsKw => self.node(Exists, |p| {
                p.bump();
                p.binder();
                p.end_declaration("`.`");
            }),
            StartKw => self.node(Start, |p| {
                p.bump();
                p.reference("the name of a rule");
                p.end_declaration("`.`");
            }),
            ForallKw | ConstraintKw | PreferKw | EmitKw => self.node(Statement, Self::statement),
            ExamplesKw => self.node(Examples, Self::examples),
            Name if self.item(0).starts_rule || self.at_capital() => self.node(Rule, Self::rule),
            _ => {
                self.expected("a rule or another declaration");
                self.junk();
            }
        }
    }

    fn junk(&mut self) {
        self.node(Error, |p| {
            while !p.at(Dot) || !p.at_end() {
                p.bump();
                if p.at_end() {
                    break;
                }
            }
            p.eat(Dot);
        });
    }

    pub(super) fn at_capital(&self) -> bool {
        self.current_text().starts_with(char::is_uppercase)
    }

    fn import(&mut self) {
        self.bump();
        loop {
            if self.at_name() || self.at(String) {
                self.node(ImportSource, Self::bump);
            } else {
                self.expected_name("the name of a grammar or a path in quotes");
            }
            if !self.eat(Comma) {
                break self.end_declaration("`,` or `.`");
            }
        }
    }

    /// The name in the declaration of a variable.
    pub(super) fn variable(&mut self) {
        if !self.at_name() {
            return self.expected_name("the name of a variable");
        }
        if self.at_capital() {
            self.report(self.error_here("the name of a variable starts with a lower-case letter"));
        }
        self.bump();
    }

    pub(super) fn binder(&mut self) {
        if !self.at_name() {
            return self.variable();
        }
        self.node(Binder, |p| {
            p.variable();
            if p.eat(Colon) {
                p.range();
            }
        });
    }

    fn range(&mut self) {
        match self.nth(0) {
            NatKw => self.node(NatRange, Self::bump),
            LBracket => self.node(Interval, |p| {
                p.bump();
                p.expression();
                if p.expect(Comma) {
                    p.expression();
                }
                p.close(RBracket);
            }),
            _ => self.expected("`nat` or a range like `[0, 9]`"),
        }
    }

    /// `(i : range)`, after `forall` or a quantifier.
    pub(super) fn parenthesised_binder(&mut self) {
        let opened = self.expect(LParen);
        self.binder();
        if opened {
            self.close(RParen);
        } else {
            self.eat(RParen);
        }
    }

    fn statement(&mut self) {
        self.repeated(ForallKw, "`forall`s", |p| {
            p.node(Forall, |p| {
                p.bump();
                p.parenthesised_binder();
                p.eat(Colon);
            });
        });
        if !matches!(self.nth(0), ConstraintKw | PreferKw | EmitKw) {
            self.expected("`constraint`, `prefer` or `emit`");
            self.skip_until(Self::at_declaration);
        }
        match self.nth(0) {
            _ if self.is_abandoned() => {}
            ConstraintKw => self.node(Constraint, |p| {
                p.bump();
                p.expression();
            }),
            PreferKw => self.node(Prefer, Self::prefer),
            EmitKw => {
                self.node(Emit, Self::emit);
                return self.end_declaration("`+`, `if` or `.`");
            }
            _ => {}
        }
        self.end_declaration("an operator or `.`");
    }

    fn prefer(&mut self) {
        self.bump();
        self.eat(Minus);
        if (self.nth(0), self.nth(1), self.nth(2)) == (Integer, Dot, Integer) {
            let number = self.item(0).range.cover(self.item(2).range);
            self.report(SyntaxError::new(
                number,
                "a weight is a whole number: scale the other weights up instead",
            ));
        }
        if !self.eat(Integer) {
            self.expected("a weight (a whole number)");
        }
        self.expression();
    }

    fn emit(&mut self) {
        self.bump();
        self.pieces();
        if self.eat(IfKw) {
            self.expression();
        }
    }

    fn pieces(&mut self) {
        loop {
            if self.at(String) {
                self.node(Text, Self::bump);
            } else if self.at_word(StrKw) {
                self.node(Str, |p| p.function(StrKw, Self::expression));
            } else if self.at_word(TextKw) {
                self.node(Spelling, |p| p.function(TextKw, |p| p.reference("the name of a rule")));
            } else if self.at(LParen) {
                self.nested(Phrase, Self::phrase);
            } else {
                self.expected("a string, `str(…)`, `text(…)` or `(`");
            }
            if !self.eat(Plus) {
                break;
            }
        }
    }

    fn function(&mut self, name: SyntaxKind, argument: impl FnOnce(&mut Self)) {
        self.bump_as(name);
        if self.expect(LParen) {
            argument(self);
            self.close(RParen);
        }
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

    fn examples(&mut self) {
        self.bump();
        if self.at_name() || self.at(String) {
            self.bump();
        } else if self.nth(0).is_keyword() {
            self.expected_name("the name of the block or `{`");
        }
        self.expect(LBrace);
        while !self.at(RBrace) && (self.at(Dot) || !self.at_end()) {
            if self.at_entry() {
                self.node(Entry, Self::entry);
            } else {
                self.expected("`positive`, `negative`, `expect` or `}`");
                self.node(Error, Self::bump);
            }
        }
        self.expect(RBrace);
        self.eat(Dot);
    }

    fn at_entry(&self) -> bool {
        self.at_word(PositiveKw) || self.at_word(NegativeKw) || self.at_word(ExpectKw)
    }

    fn entry(&mut self) {
        if self.eat_word(ExpectKw) {
            if !self.eat(String) && !self.eat_word(NoneKw) {
                self.expected_in_entry("the text of an emit in quotes, or `none`");
            }
        } else {
            let positive = self.at_word(PositiveKw);
            self.bump_as(if positive { PositiveKw } else { NegativeKw });
            if self.at_word(EachKw) {
                self.each_file(positive);
            } else {
                self.example_list();
            }
        }
        self.eat(Dot);
    }

    fn each_file(&mut self, positive: bool) {
        if !positive {
            self.report(self.error_here("only `positive` can take `each file`"));
        }
        self.bump_as(EachKw);
        self.eat_word(RawKw);
        if !self.eat_word(FileKw) {
            self.expected_in_entry("`file`");
        }
        if !self.eat(String) {
            self.expected_in_entry("a path in quotes");
        }
    }

    fn example_list(&mut self) {
        let raw = self.eat_word(RawKw);
        let paths = self.eat_word(FilesKw) || (!raw && self.eat_word(LinesKw));
        if raw && !paths {
            self.expected_in_entry("`files`");
        }
        let mut what = if paths { "a path in quotes" } else { "a string, `lines`, `files` or `raw files`" };
        loop {
            if !self.eat(String) {
                self.expected_in_entry(what);
            }
            if !self.eat(Comma) {
                break;
            }
            what = "a string";
        }
    }

    /// Keeps the error on an unfinished entry's own line.
    fn expected_in_entry(&mut self, what: &str) {
        if self.item(0).starts_line {
            self.expected_after_previous(what);
        } else {
            self.expected(what);
        }
    }
}
