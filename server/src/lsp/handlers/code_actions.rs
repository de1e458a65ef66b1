//! `textDocument/codeAction`

use serde_json::json;
use tower_lsp::lsp_types::*;

use crate::ide::actions::{Kind, actions};
use crate::lsp::context::Context;
use crate::lsp::ext;

pub(crate) fn options() -> CodeActionProviderCapability {
    let kinds = [Kind::Fix, Kind::Extract, Kind::Inline, Kind::Rewrite].map(kind).to_vec();
    CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }.into()
}

pub(crate) fn handle(context: &Context, params: CodeActionParams) -> Option<CodeActionResponse> {
    let file = context.file(&params.text_document.uri)?;
    let literals = context.capabilities.has("/textDocument/codeAction/codeActionLiteralSupport");
    if !literals && !context.capabilities.has("/workspace/applyEdit") {
        return None;
    }
    let only = params.context.only.as_ref();
    let offered = actions(&context.snapshot, file.id(), context.text_range(&file, params.range)).into_iter();
    let wanted = offered
        .filter(|action| only.is_none_or(|only| only.iter().any(|it| includes(it, &kind(action.kind)))));
    let converted = wanted.filter_map(|action| {
        let edit = context.workspace_edit(action.changes)?;
        if !literals {
            let argument = json!(ApplyWorkspaceEditParams { label: Some(action.title.clone()), edit });
            return Some(Command::new(action.title, ext::APPLY_EDIT.to_owned(), Some(vec![argument])).into());
        }
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: action.title,
            kind: Some(kind(action.kind)),
            diagnostics: action.diagnostic.map(|diagnostic| vec![context.diagnostic(&file, &diagnostic)]),
            edit: Some(edit),
            is_preferred: (action.kind == Kind::PreferredFix).then_some(true),
            ..Default::default()
        }))
    });
    Some(converted.collect())
}

fn kind(kind: Kind) -> CodeActionKind {
    match kind {
        Kind::PreferredFix | Kind::Fix => CodeActionKind::QUICKFIX,
        Kind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        Kind::Inline => CodeActionKind::REFACTOR_INLINE,
        Kind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
    }
}

/// `refactor` includes `refactor.inline`, and the empty kind includes all.
fn includes(general: &CodeActionKind, special: &CodeActionKind) -> bool {
    let rest = special.as_str().strip_prefix(general.as_str());
    general.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
