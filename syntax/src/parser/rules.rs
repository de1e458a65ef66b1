//! Rules and their productions.

use super::Parser;
use crate::SyntaxKind::*;

impl<'a> Parser<'a> {
    pub(super) fn rule(&mut self) {
        self.privacy();
        let (name, first) = (self.current_text(), self.position);
        let mut indices = Vec::new();
        self.node(Head, |p| {
            p.capitalised("a rule");
            indices = p.parameters();
        });
        let parameters = self.text_since(first + 1);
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
        self.move_choices_out(name, parameters, &indices);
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

    /// Reads the parameters of a head, and gives the index that names each: its variable or its value.
    pub(super) fn parameters(&mut self) -> Vec<&'a str> {
        let mut indices = Vec::new();
        self.repeated(LBrace, "parameters", |p| {
            p.node(Parameter, |p| {
                p.bump();
                let (first, variable) = (p.position, Some(p.current_text()).filter(|_| p.nth(1) == Colon));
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
                indices.push(variable.unwrap_or(p.text_since(first)));
                p.close(RBrace);
            });
        });
        indices
    }

    fn marked_productions(&mut self) {
        let mut marker = "|";
        loop {
            if self.at(Dot) && self.marker_is(1) {
                let message = "this `.` ends the rule, but more productions follow";
                self.report(self.error_here(message).replaced_by(""));
                self.node(Error, Self::bump);
            } else if self.marker_is(0) {
                marker = if self.at(Question) { "?" } else { "|" };
                self.node(Production, Self::marked_production);
            } else if self.at_slash() {
                self.node(Production, |p| {
                    p.mistaken_separator(marker);
                    p.production();
                });
            } else if self.at_end() || self.at_broken_declaration() {
                break;
            } else if self.at_unmarked_production() {
                if self.at_outdented_name() && !self.declaration.failed {
                    break;
                }
                self.expected("`?`, `|` or `.`");
                // After an error, a regex no longer counts as a term.
                if self.at_unmarked_production() {
                    self.node(Production, Self::production);
                }
            } else {
                self.expected("a term, `?`, `|` or `.`");
                self.node(Error, Self::bump);
            }
        }
    }

    fn at_unmarked_production(&self) -> bool {
        self.at(IfKw) || self.at(AsKw) || self.at_term()
    }

    pub(super) fn marker_is(&self, ahead: usize) -> bool {
        let ahead = ahead + usize::from(self.nth(ahead) == LBracket);
        matches!(self.nth(ahead), Question | Pipe)
    }

    /// Whether the next line starts with what can be no term: a misspelt keyword, or a head with the
    /// wrong arrow.
    pub(super) fn at_broken_declaration(&self) -> bool {
        self.at_outdented_name()
            && !self.at_lower_case_term()
            && (!self.at_capital() || matches!(self.nth(1), Equal | Colon | Implies | Minus | Greater))
    }

    fn marked_production(&mut self) {
        let bracketed = self.eat(LBracket);
        // Before a term it does start a production, and gets a warning instead.
        let is_before_term = matches!(self.nth(1), IfKw | String | LParen | LBracket | Name)
            && !self.starts_declaration(1)
            && !self.marker_is(1);
        if self.at_postfix_question() && !is_before_term {
            self.postfix_question();
        } else {
            self.bump();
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

    pub(super) fn production(&mut self) {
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
