//! `textDocument/prepareRename` and `textDocument/rename`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use crate::ide::rename;
use crate::lsp::context::{Context, refusal};

pub(crate) fn prepare(
    context: &Context,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let Some((file, offset)) = context.cursor(&params) else { return Ok(None) };
    let range = rename::prepare(&context.snapshot, file.id(), offset).map_err(|reason| refusal(&reason))?;
    Ok(Some(PrepareRenameResponse::Range(context.range(&file, range))))
}

pub(crate) fn handle(context: &Context, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let Some((file, offset)) = context.cursor(&params.text_document_position) else { return Ok(None) };
    let changes = rename::rename(&context.snapshot, file.id(), offset, &params.new_name);
    Ok(context.workspace_edit(changes.map_err(|reason| refusal(&reason))?))
}
