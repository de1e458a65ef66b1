//! Where a variable can be used.

use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

use crate::front::VariableKind;

pub(super) fn kind_and_scope(binding: &SyntaxNode) -> Option<(VariableKind, TextRange)> {
    let parent = binding.parent()?;
    let (kind, owner) = match parent.kind() {
        SyntaxKind::Production | SyntaxKind::Each => {
            let before_for = TextRange::new(parent.text_range().start(), binding.text_range().start());
            return Some((VariableKind::Comprehension, before_for));
        }
        SyntaxKind::Phrase => return Some((VariableKind::Comprehension, parent.text_range())),
        SyntaxKind::Quantifier => (VariableKind::Quantified, parent),
        SyntaxKind::Forall => (VariableKind::Forall, parent.parent()?),
        SyntaxKind::Parameter => (VariableKind::Parameter, parent.parent()?.parent()?),
        _ => match parent.parent()? {
            rule if rule.kind() == SyntaxKind::Rule => (VariableKind::LocalExistential, rule),
            _ => return Some((VariableKind::GlobalExistential, TextRange::default())),
        },
    };
    Some((kind, TextRange::new(binding.text_range().end(), open_end(&owner)?)))
}

/// Where typing would still add to `node`: before its dot, or else up to whatever comes next.
fn open_end(node: &SyntaxNode) -> Option<TextSize> {
    let last = node.last_token()?;
    Some(match next_solid(&last) {
        _ if last.kind() == SyntaxKind::Dot => last.text_range().start(),
        Some(next) => next.text_range().start(),
        None => node.tree_top().text_range().end(),
    })
}

pub(super) fn next_solid(token: &SyntaxToken) -> Option<SyntaxToken> {
    std::iter::successors(token.next_token(), SyntaxToken::next_token).find(|next| !next.kind().is_trivia())
}
