//! Imports, existentials and statements, and which declaration comes next.

use super::Parser;
use crate::SyntaxError;
use crate::SyntaxKind::*;

impl Parser<'_> {
    pub(super) fn declaration(&mut self) {
        let ahead = usize::from(self.item(0).opens == Some(PrivateKw));
        match self.item(ahead).opens.unwrap_or(self.nth(ahead)) {
            kind if ahead == 0 && kind.is_keyword() && self.nth(1) == Arrow => {
                self.report(self.error_here(format!(
                    "`{}` is a reserved word and cannot name a rule",
                    self.current_text()
                )));
                self.junk();
            }
            ImportKw => self.node(Import, Self::import),
            TypeKw => self.node(Type, Self::type_definition),
            LetKw => self.node(Let, Self::let_definition),
            BoundKw => self.node(Bound, |p| {
                p.bump_as(BoundKw);
                p.bump();
                p.end_declaration("`.`");
            }),
            TakesKw => self.node(Takes, Self::takes),
            FieldKw => self.node(FieldFormat, Self::field_format),
            ChooseKw => self.node(Choose, Self::choose),
            ExistsKw => self.node(Exists, |p| {
                p.privacy();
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
            Name if self.item(ahead).starts_rule || self.at_capital() => self.node(Rule, Self::rule),
            _ => {
                self.report_unknown_declaration();
                self.junk();
            }
        }
    }

    fn report_unknown_declaration(&mut self) {
        let form = match self.current_text() {
            "type" => "`type Kind = Code | Amount.` or `type Slot = [1, 12].`",
            "let" => "`let Name = …`",
            "bound" => "`bound 64.`",
            "takes" => "`takes lines.`, `takes files.` or `takes raw files.`",
            "field" => "`field name : Grammar.`",
            "choose" => r#"`choose "day" = "DayFirst".`"#,
            "private" => "`private` before a rule, `let`, `type` or `exists`",
            "tolerate" => "`tolerate` inside an `examples` block",
            _ => return self.expected("a rule or another declaration"),
        };
        self.report(self.error_here(format!("this is not a whole declaration: write {form}")));
    }

    pub(super) fn privacy(&mut self) {
        if self.item(0).opens == Some(PrivateKw) {
            self.bump_as(PrivateKw);
        }
    }

    fn takes(&mut self) {
        self.bump_as(TakesKw);
        if !self.eat_word(LinesKw) {
            self.eat_word(RawKw);
            if !self.eat_word(FilesKw) {
                self.expected("`files`");
            }
        }
        self.end_declaration("`.`");
    }

    fn field_format(&mut self) {
        self.bump_as(FieldKw);
        self.reference("the name of a field");
        if self.expect(Colon) && !self.eat(String) {
            self.reference("the name of a rule or a grammar, or a path in quotes");
        }
        self.end_declaration("`.`");
    }

    fn choose(&mut self) {
        self.bump_as(ChooseKw);
        self.bump();
        self.bump();
        if !self.eat(String) {
            self.expected("the name of a reading, in quotes");
        }
        self.end_declaration("`.`");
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
                self.node(ImportSource, |p| {
                    p.bump();
                    if p.at(AsKw) {
                        p.node(Alias, |p| {
                            p.bump();
                            p.named_head("a copy");
                        });
                    }
                });
            } else {
                self.expected_name("the name of a grammar or a path in quotes");
            }
            if !self.eat(Comma) {
                break self.end_declaration("`as`, `,` or `.`");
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

    pub(super) fn range(&mut self) {
        if self.mistaken_range() {
            return;
        }
        match self.nth(0) {
            NatKw => self.node(NatRange, Self::bump),
            LBracket if matches!(self.nth(1), String | Caret) || self.is_call(1, CharKw) => {
                self.node(Class, Self::class)
            }
            LBracket => self.node(Interval, Self::interval),
            Name if self.at_name() && self.at_capital() => {
                self.node(TypeName, |p| p.reference("the name of a type"));
            }
            _ => self.expected("`nat`, a range like `[0, 9]`, a class or a type"),
        }
    }

    pub(super) fn interval(&mut self) {
        self.bump();
        self.expression();
        if self.ellipsis(", ", "[0, 3]") || self.expect(Comma) {
            self.expression();
        }
        self.close(RBracket);
    }

    /// `for i = first to last`, or `for i in range`.
    pub(super) fn comprehension(&mut self) {
        self.bump();
        self.variable();
        if self.eat_word(InKw) {
            return self.range();
        }
        if !self.eat(Equal) {
            self.expected("`=` or `in`");
        }
        self.expression();
        if !self.ellipsis(" to ", "0 to 3") {
            self.close(ToKw);
        }
        self.expression();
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
        if self.at_word(PriorityKw) {
            self.node(Priority, |p| {
                p.bump_as(PriorityKw);
                p.eat(Minus);
                if !p.eat(Integer) {
                    p.expected("a priority (a whole number)");
                }
            });
        } else if self.at_word(OverKw) {
            self.node(Priority, |p| {
                p.bump_as(OverKw);
                if !p.eat_word(OutliersKw) {
                    p.expected("`outliers`");
                }
            });
        }
    }

    fn emit(&mut self) {
        self.bump();
        self.pieces();
        if self.eat(IfKw) {
            self.expression();
        }
    }
}
