//! Reporting errors, and finding a footing after them.

use super::{Item, Parser};
use crate::SyntaxKind::{self, *};
use crate::error::SyntaxError;
use crate::limits;

impl Parser<'_> {
    pub(super) fn report(&mut self, error: SyntaxError) {
        if !self.declaration.failed {
            (self.declaration.failed, self.declaration.error) = (true, Some(error));
        }
    }

    /// An error on the next item.
    pub(super) fn error_here(&self, message: impl Into<std::string::String>) -> SyntaxError {
        SyntaxError::new(self.item(0).range, message)
    }

    /// Whether the last item read is of this kind, with no space between it and the next.
    pub(super) fn touches(&self, kind: SyntaxKind) -> bool {
        self.items[self.position - 1].kind == kind && self.touches_previous()
    }

    pub(super) fn touches_previous(&self) -> bool {
        self.items[self.position - 1].range.end() == self.item(0).range.start()
    }

    /// Reports that `what` is missing, on the last item read if the next may be another declaration's.
    pub(super) fn expected(&mut self, what: &str) {
        if self.declaration.failed {
            return;
        }
        if self.position > self.declaration.first && (self.at_declaration() || self.at_outdented_name()) {
            return self.expected_after_previous(what);
        }
        let found = self.describe(self.position);
        self.report(self.error_here(format!("expected {what}, found {found}{}", self.advice())));
    }

    pub(super) fn expected_after_previous(&mut self, what: &str) {
        let message = format!("expected {what} after {}", self.describe(self.position - 1));
        self.report(SyntaxError::new(self.items[self.position - 1].range, message));
    }

    fn describe(&self, position: usize) -> std::string::String {
        let item = &self.items[position];
        let text = &self.text[item.range];
        match (item.kind, text.chars().next()) {
            (String, _) => "a string".to_owned(),
            (Unknown, Some(odd)) if !odd.is_ascii_graphic() && odd.escape_debug().len() > 1 => {
                format!("the character U+{:04X}", u32::from(odd))
            }
            _ if text.len() > 40 => format!("`{}…`", &text[..text.floor_char_boundary(40)]),
            _ => format!("`{text}`"),
        }
    }

    /// What the author of the next, unexpected item is likely to want.
    fn advice(&self) -> &'static str {
        match self.current_text() {
            ";" => "; a declaration ends with `.`",
            "#" | "/" => "; a comment starts with `//`",
            "&" | "and" => "; write `&&` for \"and\"",
            "or" => "; write `||` for \"or\"",
            "ε" => "; the empty string is `\"\"`",
            "“" | "”" | "„" | "‘" | "’" => {
                "; this is a curly quote, and strings take straight ones (`\"`)"
            }
            _ => "",
        }
    }

    pub(super) fn expect(&mut self, kind: SyntaxKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()));
        }
        found
    }

    /// Reports a missing name. A reserved word in its place is skipped, lest it start a declaration.
    pub(super) fn expected_name(&mut self, what: &str) {
        let stands_alone = matches!(
            self.nth(1),
            Dot | Colon | Equal | Comma | Question | Pipe | RParen | RBrace | LBrace | Eof
        );
        if self.nth(0).is_keyword() && !self.item(0).starts_line && (stands_alone || self.item(1).starts_line)
        {
            let word = self.current_text();
            self.report(self.error_here(format!("expected {what}, but `{word}` is a reserved word")));
            self.node(Error, Self::bump);
        } else {
            self.expected(what);
        }
    }

    pub(super) fn starts_declaration(&self, ahead: usize) -> bool {
        Self::opens_declaration(self.item(ahead))
    }

    pub(super) fn opens_declaration(item: &Item) -> bool {
        item.starts_rule
            || item.opens.is_some()
            || matches!(
                item.kind,
                Eof | ImportKw
                    | ExistsKw
                    | StartKw
                    | ForallKw
                    | ConstraintKw
                    | PreferKw
                    | EmitKw
                    | ExamplesKw
            )
    }

    /// Whether the next item begins a declaration or ends the file.
    pub(super) fn at_declaration(&self) -> bool {
        self.starts_declaration(0)
    }

    /// Whether the next item is a name that, by its layout, is the half-typed start of a declaration.
    pub(super) fn at_outdented_name(&self) -> bool {
        self.at(Name) && self.is_outdented()
    }

    /// Whether this declaration is broken and the next line, though it could continue it, is not indented.
    pub(super) fn is_abandoned(&self) -> bool {
        self.declaration.failed && self.is_outdented()
    }

    fn is_outdented(&self) -> bool {
        self.item(0).starts_line && self.item(0).indent <= self.items[self.declaration.first].indent
    }

    /// Whether the declaration ends here. After an error, a dot or keyword in mid-line is more likely
    /// a part of the mistake.
    pub(super) fn at_end(&self) -> bool {
        let item = self.item(0);
        match item.kind {
            Dot => !self.declaration.failed || self.item(1).starts_line || self.starts_declaration(1),
            _ => self.at_declaration() && (!self.declaration.failed || item.starts_line || item.starts_rule),
        }
    }

    /// Puts items into an error node until `stop` holds or the declaration ends.
    pub(super) fn skip_until(&mut self, mut stop: impl FnMut(&Self) -> bool) {
        if !self.at_end() && !stop(self) {
            self.node(Error, |p| {
                p.bump();
                while !p.at_end() && !stop(p) {
                    p.bump();
                }
            });
        }
    }

    /// Reads the closing dot, if there is one, and anything that stands before it by mistake.
    pub(super) fn end_declaration(&mut self, expected: &str) {
        if !self.at_end() && (self.declaration.failed || !self.at_outdented_name()) {
            self.expected(expected);
            self.skip_until(|_| false);
        }
        self.eat(Dot);
    }

    /// Reads a closing bracket or word, skipping what stands before it up to anything that an enclosing
    /// construct can use.
    pub(super) fn close(&mut self, closer: SyntaxKind) {
        if self.expect(closer) {
            return;
        }
        let mut open = 0_usize;
        self.skip_until(|p| {
            match p.nth(0) {
                LBracket if matches!(p.nth(1), Question | Pipe) => return true,
                LParen | LBracket | LBrace => open += 1,
                RParen | RBracket | RBrace if open > 0 => open -= 1,
                RParen | RBracket | RBrace | Question | Arrow | ThenKw | AsKw | ForKw | ToKw => return true,
                _ => {}
            }
            p.at_declaration()
        });
        self.eat(closer);
    }

    /// Reports a limit on the next item, and leaves the rest of the declaration unread.
    pub(super) fn give_up(&mut self, message: std::string::String) {
        self.report(SyntaxError::limit(self.item(0).range, message));
        self.node(Error, |p| {
            p.bump();
            while !p.at_end() {
                p.bump();
            }
        });
    }

    /// Builds a node that may hold others like it, unless they are already nested too deep.
    pub(super) fn nested(&mut self, kind: SyntaxKind, content: impl FnOnce(&mut Self)) {
        self.deeper(|p| p.node(kind, content));
    }

    /// Reads `content` one level further in, unless that is too deep.
    pub(super) fn deeper(&mut self, content: impl FnOnce(&mut Self)) {
        if self.declaration.depth == limits::NESTING {
            return self
                .give_up(format!("this is nested deeper than the limit of {} levels", limits::NESTING));
        }
        self.declaration.depth += 1;
        content(self);
        self.declaration.depth -= 1;
    }

    /// Calls `each` while the next item is `first`.
    pub(super) fn repeated(&mut self, first: SyntaxKind, what: &str, each: impl FnMut(&mut Self)) {
        self.repeated_while(|p| p.at(first), what, each);
    }

    /// Calls `each` while `goes_on` holds. Later passes recurse once per repetition.
    pub(super) fn repeated_while(
        &mut self,
        goes_on: impl Fn(&Self) -> bool,
        what: &str,
        mut each: impl FnMut(&mut Self),
    ) {
        for _ in 0..limits::NESTING {
            if !goes_on(self) || self.is_abandoned() {
                return;
            }
            each(self);
        }
        if goes_on(self) {
            self.give_up(format!("there are more {what} here than the limit of {}", limits::NESTING));
        }
    }
}
