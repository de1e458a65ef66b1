//! What a hover reads off the text of a declaration.

use sag_engine::{Metagrammar, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

use crate::ide::tree::{declared_range, enclosing, one_line};

/// A declaration as written. A production gets the head of its rule, and a member all of its type.
pub(super) fn definition(node: &SyntaxNode) -> String {
    if let Some(source) = node.ancestors().find(|it| it.kind() == SyntaxKind::ImportSource) {
        return format!("import {}.", one_line(&source));
    }
    if let Some(whole) = node.parent().filter(|_| node.kind() == SyntaxKind::Member) {
        return whole.to_string();
    }
    let rule = node.parent().filter(|_| node.kind() == SyntaxKind::Production).and_then(ast::Rule::cast);
    match rule.and_then(|rule| rule.head()) {
        Some(head) => format!("{} -> {}", one_line(head.syntax()), one_line(node)),
        None => node.to_string(),
    }
}

/// `Row{0}`, `Row{1 to 9}` or `Row{0, 1, …}`
pub(super) fn instances(rule: &ast::Rule) -> Option<String> {
    let head = rule.head()?;
    let indices = head.parameters().map(|parameter| {
        let Some(binder) = parameter.binder() else { return one_line(parameter.syntax()) };
        match (named_range(binder.syntax()), ends(binder.syntax())) {
            (Some(range), _) => format!("{{each of {range}}}"),
            (_, Some([first, last])) => format!("{{{first} to {last}}}"),
            _ => "{0, 1, …}".to_owned(),
        }
    });
    Some(head.name()?.text().to_owned() + &indices.collect::<String>())
}

/// The type or class that the variable of a node ranges over.
pub(super) fn named_range(binding: &SyntaxNode) -> Option<String> {
    let range =
        declared_range(binding).filter(|it| matches!(it, ast::Range::TypeName(_) | ast::Range::Class(_)));
    Some(one_line(range?.syntax()))
}

/// The first and last value of the variable that a node binds, unless it is a `nat`.
pub(super) fn ends(binding: &SyntaxNode) -> Option<[String; 2]> {
    let range = declared_range(binding).map_or(binding.clone(), |range| range.syntax().clone());
    let mut ends = range.children().filter_map(ast::Expr::cast).map(|end| one_line(end.syntax()));
    Some([ends.next()?, ends.next()?])
}

/// For each index of a name, those of its copies first, its value if it is a number, a character or a member.
pub(super) fn constant_indices(metagrammar: &Metagrammar, name: &SyntaxToken) -> Vec<Option<i64>> {
    let Some(reference) = enclosing::<ast::Reference>(name) else { return Vec::new() };
    let indices = reference.qualifiers().flat_map(|it| it.indices()).chain(reference.indices());
    let constant = |index: ast::Index| match index.value()? {
        ast::Expr::Literal(literal) => {
            literal.integer().or_else(|| Some(u32::from(literal.character()?).into()))
        }
        ast::Expr::Reference(member) => {
            member_value(metagrammar, metagrammar.occurrence_at(member.name()?.text_range().start())?.symbol)
        }
        _ => None,
    };
    indices.map(constant).collect()
}

pub(super) fn member_value(metagrammar: &Metagrammar, symbol: Symbol) -> Option<i64> {
    let members = metagrammar.members_of(metagrammar.type_of(symbol)?);
    members.into_iter().position(|member| member == symbol)?.try_into().ok()
}
