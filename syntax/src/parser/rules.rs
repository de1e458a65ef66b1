//! Rules and their productions.

use super::Parser;
use crate::SyntaxKind::*;
use crate::{SyntaxError, ast};

impl Parser<'_> {
    pub(super) fn rule(&mut self) {
        self.privacy();
        self.node(Head, |p| {
            p.capitalised("a rule");
            p.parameters();
        });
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

    /// The name and the parameters of `what`.
    pub(super) fn named_head(&mut self, what: &str) {
        if !self.at_name() {
            return self.expected_name(&format!("the name of {what}"));
        }
        self.node(Head, |p| {
            p.capitalised(what);
            p.parameters();
        });
    }

    /// Reads the next item as the name of `what`.
    pub(super) fn capitalised(&mut self, what: &str) {
        if !self.at_capital() {
            self.report(self.error_here(format!("the name of {what} starts with an upper-case letter")));
        }
        self.bump();
    }

    pub(super) fn parameters(&mut self) {
        self.repeated(LBrace, "parameters", |p| {
            p.node(Parameter, |p| {
                p.bump();
                if p.at(Minus) && p.nth(1) == Integer {
                    p.bump();
                }
                if p.at_name() && p.at_capital() && p.nth(1) != Colon {
                    p.reference("a member");
                } else if p.at_name() {
                    p.binder();
                } else if p.at(String) {
                    p.node(Literal, Self::character);
                } else if !p.eat(Integer) {
                    p.expected_name("a variable, a member or a number");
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

    pub(super) fn marker_is(&self, ahead: usize) -> bool {
        let ahead = ahead + usize::from(self.nth(ahead) == LBracket);
        matches!(self.nth(ahead), Question | Pipe)
    }

    /// Whether the next line starts with what can be no term: a misspelt keyword, or a head with the
    /// wrong arrow.
    pub(super) fn at_broken_declaration(&self) -> bool {
        self.at_outdented_name()
            && (!self.at_capital() || matches!(self.nth(1), Equal | Colon | Implies | Minus | Greater))
    }

    fn marked_production(&mut self) {
        let bracketed = self.eat(LBracket);
        let (first, end) = self.declaration.last_term;
        let postfix = self.at(Question) && end == self.position && self.touches(self.items[end - 1].kind);
        let marker = self.item(0).range;
        self.bump();
        if postfix && !self.at(IfKw) && !self.at_term() {
            let term = self.items[first].range.cover(self.items[end - 1].range);
            let message = "`?` starts an optional production; for text that may be absent, write `maybe(…)`";
            let fix = ast::as_maybe(&self.text[term], self.declaration.last_term_is_group);
            self.report(SyntaxError::new(term.cover(marker), message).replaced_by(fix));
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

    fn production(&mut self) {
        if self.at(IfKw) {
            self.node(Guard, |p| {
                p.bump();
                p.expression();
                p.close(ThenKw);
            });
        }
        self.terms();
        let gives = self.gives();
        if self.at(AsKw) {
            self.node(Label, |p| {
                p.bump();
                p.reference("the name of a label");
            });
            if !gives {
                self.gives();
            }
        }
    }
}
