//! What a workspace has to run, and to start from.

use sag_engine::{SourceId, Span};
use sag_syntax::SyntaxKind;
use sag_syntax::ast::{self, AstNode};

use super::imports::bundled;
use crate::text::visible;
use crate::workspace::Snapshot;

pub(crate) struct GrammarInfo {
    pub(crate) id: SourceId,
    pub(crate) description: String,
}

/// The name and place of every `examples` block in the workspace.
pub(crate) fn blocks(snapshot: &Snapshot) -> Vec<(String, Span)> {
    let mut blocks = Vec::new();
    for file in snapshot.files().iter().filter_map(|id| snapshot.file(id)) {
        blocks.extend(file.parse().syntax().children().filter_map(ast::Examples::cast).map(|block| {
            let span = Span { file: file.id().clone(), range: block.syntax().text_range() };
            (block.name_text().unwrap_or_else(|| "examples".to_owned()), span)
        }));
    }
    blocks
}

/// The grammars that have rules of their own and a start symbol: the workspace's, then the bundled ones.
pub(crate) fn grammars(snapshot: &Snapshot) -> Vec<GrammarInfo> {
    let saved = snapshot.files().into_iter().filter(|id| id.path().is_some());
    let describe = |id: SourceId| {
        let file = snapshot.file(&id)?;
        let adds_something =
            |kind| matches!(kind, SyntaxKind::Rule | SyntaxKind::Statement | SyntaxKind::Start);
        file.parse().syntax().children().find(|node| adds_something(node.kind()))?;
        snapshot.metagrammar(&id)?.program().start.as_ref()?;
        Some(GrammarInfo { description: visible(sag_grammars::description(file.text())), id })
    };
    saved.chain(bundled()).filter_map(describe).collect()
}
