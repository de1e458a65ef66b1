//! `examples` blocks.

use super::Parser;
use crate::SyntaxKind::*;

impl Parser<'_> {
    pub(super) fn examples(&mut self) {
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
                self.expected("`positive`, `negative`, `expect`, `tolerate` or `}`");
                self.node(Error, Self::bump);
            }
        }
        self.expect(RBrace);
        self.eat(Dot);
    }

    fn at_entry(&self) -> bool {
        [PositiveKw, NegativeKw, ExpectKw, TolerateKw].into_iter().any(|keyword| self.at_word(keyword))
    }

    fn entry(&mut self) {
        if self.eat_word(ExpectKw) {
            if !self.eat(String) && !self.eat_word(NoneKw) {
                self.expected_in_entry("the text of an emit in quotes, or `none`");
            }
        } else if self.eat_word(TolerateKw) {
            self.tolerance();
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

    fn tolerance(&mut self) {
        let has_point = (self.nth(0), self.nth(1), self.nth(2)) == (Integer, Dot, Integer);
        if has_point && self.is_joined(0) && self.is_joined(1) {
            self.bump_joined(Decimal, 3);
            if !self.eat(Percent) {
                self.expected_after_previous("`%`");
            }
        } else if self.eat(Integer) {
            self.eat(Percent);
        } else {
            self.expected_in_entry("a count such as `3` or a share such as `2%`");
        }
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
