//! Finding one's way in a syntax tree.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{Sag, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

/// The token that holds the byte at `offset`. Unlike rowan's `token_at_offset`, this is a binary search.
pub(super) fn token_after(tree: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let byte = TextRange::at(offset, 1.into());
    tree.text_range().contains_range(byte).then(|| tree.covering_element(byte).into_token())?
}

pub(super) fn token_before(tree: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    token_after(tree, offset.checked_sub(1.into())?)
}

/// The token that a cursor means: of two that it touches, a word rather than a mark, and either rather than
/// whitespace.
pub(super) fn token_at(tree: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let interest = |token: &SyntaxToken| match token.kind() {
        SyntaxKind::Whitespace => 0,
        kind if kind.spelling().is_some() && !kind.is_keyword() => 1,
        _ => 2,
    };
    token_before(tree, offset).into_iter().chain(token_after(tree, offset)).max_by_key(interest)
}

/// `token` and the tokens before it, nearest first.
pub(super) fn backwards(token: Option<SyntaxToken>) -> impl Iterator<Item = SyntaxToken> {
    std::iter::successors(token, SyntaxToken::prev_token)
}

/// The last token before `offset` that is neither whitespace nor a comment.
pub(super) fn solid_before(tree: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    backwards(token_before(tree, offset)).find(|token| !token.kind().is_trivia())
}

/// The tokens of a node, in order.
pub(super) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The innermost node of a type around a token.
pub(super) fn enclosing<N: AstNode<Language = Sag>>(token: &SyntaxToken) -> Option<N> {
    token.parent_ancestors().find_map(N::cast)
}

/// The child of the file that holds a token.
pub(super) fn declaration_of(token: &SyntaxToken) -> Option<SyntaxNode> {
    token
        .parent_ancestors()
        .find(|node| node.parent().is_some_and(|parent| parent.kind() == SyntaxKind::File))
}

/// Whether a node stands where a term does. A name, a string or a class may also be an operand or a piece.
pub(super) fn is_term(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let is_held = |holder: SyntaxNode| match holder.kind() {
        Production | Sequence | Repeat | Each | Field | Record => true,
        Counted => node.prev_sibling().is_none(),
        _ => false,
    };
    ast::Term::can_cast(node.kind()) && node.parent().is_some_and(is_held)
}

/// The reference whose name this is, if it is a term of a production.
pub(super) fn term_reference(name: &SyntaxToken) -> Option<ast::Reference> {
    ast::Reference::cast(name.parent()?).filter(|reference| is_term(reference.syntax()))
}

/// The range after `:` or `in` of the variable that a node declares.
pub(super) fn declared_range(declaration: &SyntaxNode) -> Option<ast::Range> {
    let binding = declaration.children().find(|it| it.kind() == SyntaxKind::Binder);
    binding.as_ref().unwrap_or(declaration).children().find_map(ast::Range::cast)
}

/// The range from the first of some nodes to the last.
pub(super) fn cover<N: AstNode<Language = Sag>>(nodes: impl IntoIterator<Item = N>) -> Option<TextRange> {
    nodes.into_iter().map(|node| node.syntax().text_range()).reduce(TextRange::cover)
}

/// The text of a node on one line, without comments.
pub(super) fn one_line(node: &SyntaxNode) -> String {
    let mut line = String::new();
    for token in tokens(node) {
        if !token.kind().is_trivia() {
            line += token.text();
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}

/// What stands between the quotes of a string; all of any other token.
pub(super) fn unquoted(token: &SyntaxToken) -> TextRange {
    let range = token.text_range();
    let Some(rest) = token.text().strip_prefix('"') else { return range };
    TextRange::at(range.start() + TextSize::of('"'), TextSize::of(rest.strip_suffix('"').unwrap_or(rest)))
}

/// Whether the strings of an entry are paths.
pub(super) fn takes_paths(entry: &ast::Entry) -> bool {
    [SyntaxKind::LinesKw, SyntaxKind::FilesKw, SyntaxKind::FileKw]
        .into_iter()
        .any(|keyword| entry.has(keyword))
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
