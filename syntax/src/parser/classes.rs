//! Classes, and single characters.

use super::Parser;
use crate::SyntaxKind::*;
use crate::strings;

impl Parser<'_> {
    pub(super) fn class(&mut self) {
        self.bump();
        self.eat(Caret);
        while !self.at(RBracket) {
            if self.at(String) {
                self.node(Span, |p| {
                    if p.nth(1) != Minus
                        && p.sound_string()
                            .is_some_and(|value| accent(&value).is_none() && p.packed_class(&value))
                    {
                        return;
                    }
                    p.character();
                    if p.eat(Minus) || p.ellipsis("-", "[\"a\"-\"z\"]") {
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
        if let Some(value) = self.sound_string().filter(|value| value.chars().count() != 1) {
            let mut message =
                format!("one character belongs here, but this string has {}", value.chars().count());
            if let Some(accent) = accent(&value) {
                message += &format!(": its accent is a character of its own (U+{:04X})", u32::from(accent));
            }
            self.report(self.error_here(message));
        }
        self.bump();
    }

    /// The text of the next string, unless the lexer has reported its quotes or an escape in it.
    fn sound_string(&self) -> Option<std::string::String> {
        let literal = self.current_text();
        let mut sound = literal.starts_with('"') && literal.ends_with('"');
        Some(strings::unescape(literal, |_, _| sound = false)).filter(|_| sound)
    }
}

/// The first combining accent after the first character.
fn accent(text: &str) -> Option<char> {
    text.chars().skip(1).find(|next| ('\u{300}'..='\u{36f}').contains(next))
}
