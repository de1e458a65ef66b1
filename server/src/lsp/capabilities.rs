//! What the client can do, and what the server offers.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::{ext, handlers};
use crate::workspace::Encoding;

/// The client's capabilities.
#[derive(Debug, Default)]
pub(super) struct Capabilities {
    json: Value,
    pub(super) encoding: Encoding,
}

impl Capabilities {
    pub(super) fn new(json: Value) -> Capabilities {
        let mut capabilities = Capabilities { json, encoding: Encoding::Utf16 };
        let offers = |name| capabilities.lists("/general/positionEncodings", name);
        capabilities.encoding = match () {
            () if offers("utf-8") => Encoding::Utf8,
            () if offers("utf-32") && !offers("utf-16") => Encoding::Utf32,
            () => Encoding::Utf16,
        };
        capabilities
    }

    /// Whether the capability at a JSON pointer, such as `/window/workDoneProgress`, is there and not false.
    pub(super) fn has(&self, pointer: &str) -> bool {
        self.json.pointer(pointer).is_some_and(|value| !matches!(value, Value::Null | Value::Bool(false)))
    }

    /// Whether the list at a JSON pointer holds an item.
    pub(super) fn lists(&self, pointer: &str, item: &str) -> bool {
        self.json
            .pointer(pointer)
            .and_then(Value::as_array)
            .is_some_and(|list| list.iter().any(|it| it == item))
    }

    /// Whether the client wants the notifications of docs/protocol.md.
    pub(super) fn has_plugin(&self) -> bool {
        self.has("/experimental/sag")
    }

    /// Whether it has a view of records too.
    pub(super) fn shows_records(&self) -> bool {
        self.has("/experimental/sagRecords")
    }

    pub(super) fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        let semantic_tokens = SemanticTokensOptions {
            legend: handlers::semantic_tokens::legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
                Encoding::Utf32 => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(sync.into()),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            definition_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_link_provider: Some(DocumentLinkOptions {
                resolve_provider: None,
                work_done_progress_options: Default::default(),
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            call_hierarchy_provider: Some(true.into()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            completion_provider: Some(handlers::completion::options()),
            rename_provider: Some(match self.has("/textDocument/rename/prepareSupport") {
                true => OneOf::Right(RenameOptions {
                    prepare_provider: Some(true),
                    work_done_progress_options: Default::default(),
                }),
                false => OneOf::Left(true),
            }),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(match self.has("/textDocument/codeAction/codeActionLiteralSupport") {
                true => handlers::code_actions::options(),
                false => true.into(),
            }),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: ext::COMMANDS.map(str::to_owned).to_vec(),
                ..Default::default()
            }),
            ..Default::default()
        }
    }
}
