//! Where spaces, dots and line breaks belong.

use crate::SyntaxKind::{self, *};
use crate::ast::{self, AstNode};
use crate::{SyntaxElement, SyntaxNode, SyntaxToken};

/// A place where a line may start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Break {
    /// Taken when what follows does not fit on the line.
    Soft,
    /// The same, but only after the soft breaks beside it.
    Reluctant,
    /// Before one of several productions, which all get a line or a cell of a grid.
    Production { marked: bool },
    /// Before an entry of an `examples` block, which all get a line.
    Entry,
    /// Before the brace that ends those entries.
    Closing,
}

/// The break between a child of `parent` and the one before it, which is of kind `before`.
pub(super) fn break_before(parent: &SyntaxNode, before: SyntaxKind, child: &SyntaxElement) -> Option<Break> {
    Some(match (parent.kind(), before, child.kind()) {
        (Rule, _, Production) => {
            let production = child.as_node()?;
            let marked = matches!(production.first_token()?.kind(), Question | Pipe)
                || production.last_child()?.kind() == Comprehension;
            let alone = before != Production && production.next_sibling().is_none();
            if alone { Break::Soft } else { Break::Production { marked } }
        }
        // A bar before the first member makes the members a list, like the productions of a rule.
        (Type, _, Pipe) if starts_with_bar(parent) => Break::Production { marked: true },
        (Rule, Exists, Exists) => Break::Reluctant,
        (Production | Phrase | Each, _, Comprehension) | (Production, Guard, _) => Break::Soft,
        (Production | Sequence, _, Gives) | (Each, _, JoinedKw) | (Type, _, Pipe) | (Call, Comma, _) => {
            Break::Soft
        }
        (Let, Equal, _) => Break::Soft,
        (Production | Sequence, term, _) if ast::Term::can_cast(term) && child.as_node().is_some() => {
            Break::Reluctant
        }
        (Examples, _, Entry) => Break::Entry,
        (Examples, _, RBrace) => Break::Closing,
        (Import | Class | Entry, Comma, _) | (Group, _, Pipe) | (Quantifier, Colon, _) => Break::Soft,
        (Statement, Forall, Forall) | (Emit | Phrase | Let | Gives, _, Plus) => Break::Reluctant,
        (Statement, Forall, _) | (Emit | Phrase, _, IfKw) => Break::Soft,
        (Chain, _, _) if child.as_token().is_some() && !is_in_index(parent) => Break::Soft,
        _ => return None,
    })
}

fn starts_with_bar(definition: &SyntaxNode) -> bool {
    let mut kinds = definition.children_with_tokens().map(|child| child.kind());
    kinds.find(|kind| matches!(kind, Pipe | Member)) == Some(Pipe)
}

/// What follows the last word of `node`.
pub(super) fn ending(node: &SyntaxNode) -> &'static str {
    match node.kind() {
        Rule if node.last_child().is_none_or(|last| last.kind() != Production) => " .",
        Import | Exists | Rule | Start | Statement | Entry | Type | Let | Bound | Takes | FieldFormat
        | Choose => ".",
        _ => "",
    }
}

pub(super) fn is_spaced(left: &SyntaxToken, right: &SyntaxToken) -> bool {
    let parent = |token: &SyntaxToken| token.parent().map_or(File, |parent| parent.kind());
    let clings_to_next = match (left.kind(), parent(left)) {
        (LBrace, Examples) => right.kind() == RBrace,
        (LParen | LBracket | LBrace | Bang | ProductionsKw | StrKw | TextKw | CharKw | NameKw, _) => true,
        (MaybeKw | ColonColon, _) | (Caret, Counted) | (Name, Call) => true,
        (Minus, Prefix | Prefer | Priority | Parameter | Span) => true,
        (Pipe, Productions) => right.kind() == ProductionsKw,
        // `constraint(a)`, but `constraint (a) => (b)`.
        (ConstraintKw, _) => {
            right.parent().is_some_and(|first| first.kind() == Paren && first.parent() == left.parent())
        }
        _ => is_tight_operator(left),
    };
    let clings_to_previous = match (right.kind(), parent(right)) {
        (LBrace | RBrace, Examples) => false,
        (Comma | RParen | RBracket | LBrace | RBrace, _) | (Star | Plus, Repeat) | (Minus, Span) => true,
        (ColonColon | Percent, _) | (Caret, Counted) | (Colon, Field) => true,
        (Pipe, Productions) => left.kind() == RParen && parent(left) == Productions,
        _ => is_tight_operator(right),
    };
    !clings_to_next && !clings_to_previous
}

/// Arithmetic in an index has no spaces, so that `Row{i-1}` reads as one term.
fn is_tight_operator(token: &SyntaxToken) -> bool {
    matches!(token.kind(), Plus | Minus | Star)
        && token.parent().is_some_and(|parent| parent.kind() == Chain && is_in_index(&parent))
}

fn is_in_index(node: &SyntaxNode) -> bool {
    node.ancestors().any(|ancestor| ancestor.kind() == Index)
}
