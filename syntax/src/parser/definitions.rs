//! `type` and `let`.

use super::Parser;
use crate::SyntaxKind::*;
use crate::strings;

impl Parser<'_> {
    pub(super) fn type_definition(&mut self) {
        self.privacy();
        self.bump_as(TypeKw);
        self.capitalised("a type");
        self.bump();
        let lists_members = self.at(Pipe) || (self.at_name() && self.nth(1) != ColonColon);
        if !lists_members {
            self.range();
            return self.end_declaration("`.`");
        }
        self.eat(Pipe);
        loop {
            if self.at_name() {
                self.node(Member, |p| p.capitalised("a member"));
            } else {
                self.expected_name("the name of a member");
            }
            if !self.eat(Pipe) {
                break self.end_declaration("`|` or `.`");
            }
        }
    }

    pub(super) fn let_definition(&mut self) {
        self.privacy();
        self.bump_as(LetKw);
        self.node(Head, |p| {
            p.bump();
            p.parameters();
        });
        if self.expect(Equal) {
            if self.holds_pieces() { self.pieces() } else { self.expression() }
        }
        self.end_declaration("an operator or `.`");
    }

    /// Whether the rest of a `let` is the pieces of an emit. Names and characters joined by `+` may be either,
    /// and pass for an expression until their types are known.
    fn holds_pieces(&self) -> bool {
        let (mut has_text, mut computes, mut braces) = (false, false, 0_usize);
        for pair in self.items[self.position..].windows(2) {
            let (item, word) = (&pair[0], &self.text[pair[0].range]);
            match item.kind {
                _ if Self::opens_declaration(item) => break,
                Dot => break,
                LBrace => braces += 1,
                RBrace => braces = braces.saturating_sub(1),
                _ if braces > 0 => {}
                IfKw | ForKw => return true,
                Name if pair[1].kind == LParen && matches!(word, "str" | "text" | "char" | "name") => {
                    return true;
                }
                String => has_text |= strings::unescape(word, |_, _| {}).chars().count() != 1,
                Name | Plus | LParen | RParen | ColonColon => {}
                _ => computes = true,
            }
        }
        has_text && !computes
    }
}
