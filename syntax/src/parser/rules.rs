//! Rules, their productions and their terms.

use super::Parser;
use crate::SyntaxKind::*;
use crate::{SyntaxError, strings};

const TERM: &str = "a string, the name of a rule, a class or `(`";

impl Parser<'_> {
    pub(super) fn rule(&mut self) {
        self.node(Head, Self::head);
        if matches!(self.nth(0), Equal | Colon | Implies) {
            let message = format!("expected `->`, found `{}`", self.current_text());
            self.report(self.error_here(message).replaced_by("->"));
        }
        if self.expect(Arrow) {
            self.repeated(ExistsKw, "existentials", |p| {
                p.node(Exists, |p| {
                    p.bump();
                    p.binder();
                    p.expect(Dot);
                });
            });
        }
        if self.at(IfKw) || self.at_term() {
            self.node(Production, Self::production);
        }
        self.marked_productions();
        self.eat(Dot);
    }

    fn head(&mut self) {
        if !self.at_capital() {
            self.report(self.error_here("the name of a rule starts with an upper-case letter"));
        }
        self.bump();
        self.repeated(LBrace, "parameters", |p| {
            p.node(Parameter, |p| {
                p.bump();
                if p.at(Minus) && p.nth(1) == Integer {
                    p.bump();
                }
                if p.at_name() {
                    p.binder();
                } else if !p.eat(Integer) {
                    p.expected_name("a variable or a number");
                }
                p.close(RBrace);
            });
        });
    }

    fn marked_productions(&mut self) {
        loop {
            if self.at(Dot) && self.marker_is(1) {
                let message = "this `.` ends the rule, but more productions follow";
                self.report(self.error_here(message).replaced_by(""));
                self.node(Error, Self::bump);
            } else if self.marker_is(0) {
                self.node(Production, Self::marked_production);
            } else if self.at_end() || self.at_broken_declaration() {
                break;
            } else if self.at(IfKw) || self.at(AsKw) || self.at_term() {
                if self.at_outdented_name() && !self.declaration.failed {
                    break;
                }
                self.expected("`?`, `|` or `.`");
                self.node(Production, Self::production);
            } else {
                self.expected("a term, `?`, `|` or `.`");
                self.node(Error, Self::bump);
            }
        }
    }

    fn marker_is(&self, ahead: usize) -> bool {
        let ahead = ahead + usize::from(self.nth(ahead) == LBracket);
        matches!(self.nth(ahead), Question | Pipe)
    }

    /// Whether the next line starts with what can be no term: a misspelt keyword, or a head with the
    /// wrong arrow.
    fn at_broken_declaration(&self) -> bool {
        self.at_outdented_name()
            && (!self.at_capital() || matches!(self.nth(1), Equal | Colon | Implies | Minus | Greater))
    }

    fn marked_production(&mut self) {
        let bracketed = self.eat(LBracket);
        let marker = self.item(0).range;
        let after_term = self.at(Question)
            && [String, Name, RParen, RBracket, RBrace].into_iter().any(|kind| self.touches(kind));
        self.bump();
        if after_term && !bracketed && (self.at_end() || self.marker_is(0)) {
            let message =
                "`?` starts an optional production; for text that may be absent, write `(… | \"\")`";
            self.report(SyntaxError::new(marker, message));
        }
        self.production();
        if !bracketed {
            return;
        }
        if self.at(ForKw) {
            self.node(Comprehension, Self::comprehension);
        } else {
            self.expected("`for`");
        }
        self.close(RBracket);
    }

    pub(super) fn comprehension(&mut self) {
        self.bump();
        self.variable();
        self.expect(Equal);
        self.expression();
        self.close(ToKw);
        self.expression();
    }

    fn production(&mut self) {
        if self.at(IfKw) {
            self.node(Guard, |p| {
                p.bump();
                p.expression();
                p.close(ThenKw);
            });
        }
        self.terms();
        if self.at(AsKw) {
            self.node(Label, |p| {
                p.bump();
                p.reference("the name of a label");
            });
        }
    }

    fn at_term(&self) -> bool {
        match self.nth(0) {
            String | LParen => true,
            LBracket => !self.marker_is(0),
            _ => self.at_any_case() || (self.at_name() && !self.at_broken_declaration()),
        }
    }

    /// Whether `i"…"` is next.
    fn at_any_case(&self) -> bool {
        (self.nth(0), self.nth(1)) == (Name, String)
            && self.current_text() == "i"
            && self.item(0).range.end() == self.item(1).range.start()
    }

    fn terms(&mut self) {
        if !self.at_term() {
            self.expected(TERM);
        }
        while self.at_term() {
            // No rule has such a name, and it is how the inside of a string looks from the outside.
            if self.at(Name) && !self.at_capital() && self.touches(String) {
                self.report(
                    self.error_here("this word is outside the quotes: is a `\"` missing or unescaped?"),
                );
            }
            let start = self.checkpoint();
            match self.nth(0) {
                String => self.node(Text, Self::bump),
                Name if self.at_any_case() => self.node(Text, |p| p.bump_joined(String, 2)),
                LBracket => self.node(Class, Self::class),
                LParen => self.nested(Group, Self::group),
                _ => self.reference(TERM),
            }
            if self.at(Star) || self.at(Plus) {
                self.wrap(start, Repeat, |p| while p.eat(Star) || p.eat(Plus) {});
            }
        }
    }

    fn group(&mut self) {
        self.bump();
        loop {
            if self.at_term() {
                self.node(Sequence, Self::terms);
            } else {
                self.expected(TERM);
            }
            if !self.eat(Pipe) {
                break self.close(RParen);
            }
        }
    }

    fn class(&mut self) {
        self.bump();
        self.eat(Caret);
        while !self.at(RBracket) {
            if self.at(String) {
                self.node(Span, |p| {
                    p.character();
                    if p.eat(Minus) {
                        p.character();
                    }
                });
            } else {
                self.character();
            }
            if self.at(String) {
                self.expected("`,` or `]`");
            } else if !self.eat(Comma) {
                break;
            } else if self.at(RBracket) {
                self.character();
            }
        }
        self.close(RBracket);
    }

    fn character(&mut self) {
        if !self.at(String) {
            return self.expected("a character in quotes, like `\"a\"`");
        }
        let literal = self.current_text();
        // The lexer has reported wrong quotes and escapes.
        let mut sound = literal.starts_with('"') && literal.ends_with('"');
        let value = strings::unescape(literal, |_, _| sound = false);
        let length = value.chars().count();
        if sound && length != 1 {
            let mut message = format!("a class lists single characters, but this string has {length}");
            if let Some(accent) = value.chars().skip(1).find(|next| ('\u{300}'..='\u{36f}').contains(next)) {
                message += &format!(": its accent is a character of its own (U+{:04X})", u32::from(accent));
            }
            self.report(self.error_here(message));
        }
        self.bump();
    }

    pub(super) fn reference(&mut self, what: &str) {
        if !self.at_name() {
            return self.expected_name(what);
        }
        self.node(Reference, |p| {
            p.bump();
            p.repeated(LBrace, "indices", |p| {
                p.nested(Index, |p| {
                    p.bump();
                    p.expression();
                    p.close(RBrace);
                });
            });
        });
    }
}
