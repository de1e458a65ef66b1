//! Edits as LSP's types, and the command that applies them for a client that can only run commands.

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::*;

use super::context::{Context, refusal};
use super::state::State;
use crate::ide::edit::{Changes, Edit};
use crate::workspace::File;

impl Context {
    pub(super) fn text_edit(&self, file: &File, edit: Edit) -> TextEdit {
        TextEdit { range: self.range(file, edit.range), new_text: edit.text }
    }

    /// Names the version of each open document where the client can check it.
    pub(super) fn workspace_edit(&self, changes: Changes) -> Option<WorkspaceEdit> {
        let mut documents = Vec::new();
        for (id, edits) in changes {
            let file = self.snapshot.file(&id)?;
            let version = self.versions.get(&id).copied();
            let edits: Vec<_> = edits.into_iter().map(|edit| self.text_edit(&file, edit)).collect();
            documents.push((OptionalVersionedTextDocumentIdentifier { uri: self.uri(&id)?, version }, edits));
        }
        if !self.capabilities.has("/workspace/workspaceEdit/documentChanges") {
            return Some(WorkspaceEdit::new(
                documents.into_iter().map(|(it, edits)| (it.uri, edits)).collect(),
            ));
        }
        let documents = documents.into_iter().map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        Some(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(documents.collect())),
            ..Default::default()
        })
    }
}

pub(super) fn apply(state: &State, argument: Value) -> Result<Option<Value>> {
    let params: ApplyWorkspaceEditParams = serde_json::from_value(argument)
        .map_err(|error| Error::invalid_params(format!("expected one argument with an `edit`: {error}")))?;
    if !state.capabilities.has("/workspace/applyEdit") {
        return Err(refusal("This editor cannot apply edits."));
    }
    // The editor tells its user when it cannot apply one.
    state.outbox.request::<ApplyWorkspaceEdit>(params, |_, _| {});
    Ok(None)
}
