//! Terms, and references.

use super::Parser;
use crate::SyntaxKind::*;
use crate::{limits, strings};

const TERM: &str = "a string, the name of a rule, a class or `(`";

/// Each repetition after a term wraps it in one more node.
const MAX_REPETITIONS: usize = 3;

impl Parser<'_> {
    pub(super) fn at_term(&self) -> bool {
        match self.nth(0) {
            String | LParen => true,
            LBracket => !self.marker_is(0),
            _ if self.at_word(GivesKw) && !self.item(0).before_colon => false,
            _ => {
                self.at_any_case()
                    || (self.at(Name) && !self.at_declaration() && !self.at_broken_declaration())
            }
        }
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
        if self.at(Name) && !self.at_capital() && self.touches(String) {
            self.report(self.error_here("this word is outside the quotes: is a `\"` missing or unescaped?"));
        }
        let (start, first) = (self.checkpoint(), self.position);
        let gatherer = [RecordKw, HeadingKw].into_iter().find(|&keyword| self.at_word(keyword));
        let mut is_group = self.at(LParen);
        match self.nth(0) {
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
                None => self.reference(TERM),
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
            let start = p.checkpoint();
            p.bump();
            p.sequence();
            if p.at(ForKw) {
                return p.wrap(start, Each, Self::each);
            }
            p.wrap(start, Group, |p| {
                while p.eat(Pipe) {
                    p.sequence();
                }
                p.close(RParen);
            });
        });
    }

    fn sequence(&mut self) {
        if !self.at_term() {
            return self.expected(TERM);
        }
        self.node(Sequence, |p| {
            p.terms();
            p.gives();
        });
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

    pub(super) fn class(&mut self) {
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
            } else if self.at_call(CharKw) {
                self.computed_character();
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

    pub(super) fn character(&mut self) {
        if !self.at(String) {
            return self.expected("a character in quotes, like `\"a\"`");
        }
        let literal = self.current_text();
        // The lexer has reported wrong quotes and escapes.
        let mut sound = literal.starts_with('"') && literal.ends_with('"');
        let value = strings::unescape(literal, |_, _| sound = false);
        let length = value.chars().count();
        if sound && length != 1 {
            let mut message = format!("one character belongs here, but this string has {length}");
            if let Some(accent) = value.chars().skip(1).find(|next| ('\u{300}'..='\u{36f}').contains(next)) {
                message += &format!(": its accent is a character of its own (U+{:04X})", u32::from(accent));
            }
            self.report(self.error_here(message));
        }
        self.bump();
    }

    /// A name with its indices, after any `Copy::`.
    pub(super) fn reference(&mut self, what: &str) {
        if !self.at_name() {
            return self.expected_name(what);
        }
        self.node(Reference, |p| {
            for _ in 0..limits::NESTING {
                let start = p.checkpoint();
                p.bump();
                p.repeated(LBrace, "indices", |p| {
                    p.nested(Index, |p| {
                        p.bump();
                        p.expression();
                        p.close(RBrace);
                    });
                });
                if !p.at(ColonColon) {
                    return;
                }
                p.wrap(start, Qualifier, Self::bump);
                if !p.at_name() {
                    return p.expected_name("a name");
                }
            }
            p.give_up(format!("this name has more parts than the limit of {}", limits::NESTING));
        });
    }
}
