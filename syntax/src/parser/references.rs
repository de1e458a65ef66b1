//! Names with their indices.

use super::Parser;
use crate::SyntaxKind::*;
use crate::limits;

impl Parser<'_> {
    /// A name with its indices, after any `Copy::`.
    pub(super) fn reference(&mut self, what: &str) {
        self.qualified_name(what, |_| false);
    }

    /// The same, up to braces at which `is_no_index` holds.
    pub(super) fn qualified_name(&mut self, what: &str, is_no_index: fn(&Self) -> bool) {
        if !self.at_name() {
            return self.expected_name(what);
        }
        self.node(Reference, |p| {
            for _ in 0..limits::NESTING {
                let start = p.checkpoint();
                p.bump();
                p.repeated_while(
                    |p| p.at(LBrace) && !is_no_index(p),
                    "indices",
                    |p| p.nested(Index, Self::index),
                );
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

    fn index(&mut self) {
        self.bump();
        self.expression();
        if self.comma_in_index() {
            self.expression();
        }
        self.close(RBrace);
    }
}
