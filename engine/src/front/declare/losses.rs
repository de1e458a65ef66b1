//! What a declaration with a syntax error may have been meant to declare.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::Declarer;
use super::scopes::next_solid;
use crate::front::suggest;
use crate::front::symbols::Space;

impl Declarer<'_> {
    /// Notes what a broken declaration may have declared in text that the parser could not place, or that
    /// a missing quote turned into strings.
    pub(super) fn note_losses(&mut self, declaration: &SyntaxNode) {
        let whole = declaration.to_string();
        let misspelt_import = declaration.kind() == SyntaxKind::Error
            && words(&whole)
                .next()
                .is_some_and(|first| !suggest::similar(first, ["import"].into_iter()).is_empty());
        self.names.lacks_import |=
            misspelt_import || declaration.kind() == SyntaxKind::Import || whole.starts_with("Import ");

        let mut tokens = declaration.descendants_with_tokens().filter_map(|element| element.into_token());
        let inside_out = tokens.any(|token| {
            token.kind() == SyntaxKind::String
                && token
                    .text()
                    .trim_start_matches('i')
                    .strip_prefix('"')
                    .is_some_and(|rest| !rest.ends_with('"'))
        });
        let unplaced = declaration.descendants().filter(|node| node.kind() == SyntaxKind::Error);
        // The body of a broken `forall` may have been taken for a statement of its own.
        let bodiless =
            ast::Statement::cast(declaration.clone()).is_some_and(|statement| statement.body().is_none());
        let texts = if inside_out || bodiless {
            vec![whole]
        } else {
            unplaced.map(|node| node.to_string()).collect()
        };
        for text in &texts {
            let has_head = text.contains("->");
            let lists_members =
                words(text).any(|word| word == "type") || declaration.kind() == SyntaxKind::Type;
            let mut previous = "";
            for word in words(text) {
                let kind = match previous {
                    "as" | "named" | "let" => Some(Space::Label),
                    "type" => Some(Space::Type),
                    _ if lists_members => Some(Space::Member),
                    _ if word.starts_with(char::is_uppercase) => has_head.then_some(Space::Rule),
                    _ => Some(Space::Variable),
                };
                if let Some(kind) = kind {
                    self.names.lost[kind as usize].insert(word.into());
                }
                previous = word;
            }
        }
    }
}

pub(in crate::front) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

/// Whether a head or label in a broken declaration surely has all its parameters or indices.
pub(super) fn is_whole(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let closed = node.children().all(|index| index.last_token().is_some_and(|last| last.kind() == RBrace));
    let next = node.last_token().and_then(|last| next_solid(&last)).map(|next| next.kind());
    closed && matches!(next, Some(Arrow | Question | Pipe | Dot | ForKw | Equal))
}
