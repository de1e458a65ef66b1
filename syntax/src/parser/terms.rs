//! Terms.

use super::Parser;
use crate::SyntaxKind::*;

const TERM: &str = "a string, the name of a rule, a class or `(`";

/// Each repetition after a term wraps it in one more node.
const MAX_REPETITIONS: usize = 3;

impl<'a> Parser<'a> {
    pub(super) fn at_term(&self) -> bool {
        match self.nth(0) {
            String | LParen => true,
            LBracket => !self.marker_is(0),
            Dot | Unknown => self.at_foreign_term(),
            _ if self.at_word(GivesKw) && !self.item(0).before_colon => false,
            _ => {
                self.at_any_case()
                    || (self.at(Name) && !self.at_declaration() && !self.at_broken_declaration())
            }
        }
    }

    /// Whether the next word starts a term although no rule can have it as its name.
    pub(super) fn at_lower_case_term(&self) -> bool {
        !self.at_capital()
            && (self.item(0).before_colon
                || [MaybeKw, CharKw].into_iter().any(|keyword| self.at_call(keyword))
                || [RecordKw, HeadingKw, GivesKw].into_iter().any(|keyword| self.at_word(keyword)))
    }

    /// Whether `i"…"` is next.
    fn at_any_case(&self) -> bool {
        (self.nth(0), self.nth(1)) == (Name, String) && self.current_text() == "i" && self.is_joined(0)
    }

    pub(super) fn terms(&mut self) {
        if !self.at_term() {
            self.expected(TERM);
        }
        while self.at_term() {
            self.term();
        }
    }

    /// Reads `gives …` if that is next.
    pub(super) fn gives(&mut self) -> bool {
        let found = self.at_word(GivesKw);
        if found {
            self.node(Gives, |p| {
                p.bump_as(GivesKw);
                p.pieces();
            });
        }
        found
    }

    fn term(&mut self) {
        if !self.at_term() {
            return self.expected(TERM);
        }
        // No rule has such a name, and it is how the inside of a string looks from the outside.
        if self.at(Name) && !self.at_capital() && !self.at_lower_case_term() && self.touches(String) {
            self.report(self.error_here("this word is outside the quotes: is a `\"` missing or unescaped?"));
        }
        let (start, first) = (self.checkpoint(), self.position);
        let gatherer = [RecordKw, HeadingKw].into_iter().find(|&keyword| self.at_word(keyword));
        let mut is_group = self.at(LParen);
        let is_mistaken = self.mistaken_term();
        match self.nth(0) {
            _ if is_mistaken => {}
            String => self.node(Text, Self::bump),
            LBracket => self.node(Class, Self::class),
            LParen => self.group(),
            _ if self.at_any_case() => self.node(Text, |p| p.bump_joined(String, 2)),
            _ if self.item(0).before_colon && !self.at_capital() => self.nested(Field, Self::field),
            _ if self.at_call(CharKw) => self.computed_character(),
            _ if self.at_call(MaybeKw) => self.node(Maybe, |p| {
                p.bump_as(MaybeKw);
                p.group();
            }),
            _ => match gatherer {
                Some(keyword) => self.nested(Record, |p| {
                    p.bump_as(keyword);
                    p.term();
                }),
                None => self.qualified_name(TERM, Self::at_braced_range),
            },
        }
        for repetitions in 0.. {
            match self.nth(0) {
                Star | Plus | Caret if repetitions == MAX_REPETITIONS => {
                    self.give_up(format!("a term takes at most {MAX_REPETITIONS} repetitions in a row"));
                    break;
                }
                Star | Plus => self.wrap(start, Repeat, |p| while p.eat(Star) || p.eat(Plus) {}),
                Caret => self.wrap(start, Counted, Self::count),
                _ if self.braced_count(first) => {}
                _ => break,
            }
            is_group = false;
        }
        (self.declaration.last_term, self.declaration.last_term_is_group) =
            ((first, self.position), is_group);
    }

    fn count(&mut self) {
        self.bump();
        match self.nth(0) {
            LBracket if !self.marker_is(0) => self.node(Interval, Self::interval),
            Integer | LParen => self.operand(),
            _ => self.reference("a count such as `4`, `width`, `(width + 1)` or `[2, 4]`"),
        }
    }

    fn field(&mut self) {
        self.bump();
        self.repeated(LBrace, "indices", |p| {
            p.nested(Index, |p| {
                p.bump();
                if p.at_word(NextKw) && p.nth(1) == RBrace {
                    p.bump_as(NextKw);
                } else {
                    p.expression();
                }
                p.close(RBrace);
            });
        });
        if self.expect(Colon) {
            self.term();
        }
    }

    /// Alternatives in parentheses, or one sequence with a `for`.
    fn group(&mut self) {
        self.deeper(|p| {
            if p.nth(1) == Question {
                return p.choices_in_parentheses();
            }
            let (start, first) = (p.checkpoint(), p.position);
            p.bump();
            let mut alternatives = vec![p.sequence()];
            if p.at(ForKw) {
                return p.wrap(start, Each, Self::each);
            }
            p.wrap(start, Group, |p| {
                while matches!(p.nth(0), Pipe | Question) || p.at_slash() {
                    if !p.eat(Pipe) {
                        // Such a `?` may as well follow a missing `)`.
                        if p.at(Question) && !p.is_closed_on_line() {
                            break;
                        }
                        p.mistaken_separator("|");
                    }
                    alternatives.push(p.sequence());
                }
                if p.at(ForKw) {
                    p.report(p.error_here(
                        "`for` repeats one sequence: put the alternatives in parentheses of their own",
                    ));
                }
                p.close(RParen);
            });
            p.refuse_empty(first, &alternatives);
        });
    }

    /// Reads one alternative, and gives its text.
    fn sequence(&mut self) -> &'a str {
        let first = self.position;
        if !self.at_term() {
            if !matches!(self.nth(0), Pipe | RParen) {
                self.expected(TERM);
            }
            return "";
        }
        self.node(Sequence, |p| {
            p.terms();
            while p.at_postfix_question() {
                p.postfix_question();
                if p.at_term() {
                    p.terms();
                }
            }
            p.gives();
        });
        self.text_since(first)
    }

    fn each(&mut self) {
        self.node(Comprehension, Self::comprehension);
        if self.eat_word(JoinedKw) {
            if !self.eat_word(ByKw) {
                self.expected("`by`");
            }
            self.term();
        }
        self.close(RParen);
    }
}
