//! Routes each LSP method to its handler.

use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use super::context::Context;
use super::state::State;
use super::{commands, handlers, records};
use crate::guard::{catch_panic, lock};
use crate::settings::Layer;
use crate::text;

/// The state is only ever locked on the main loop, and never across a wait.
#[derive(Clone)]
pub(super) struct Server(Arc<Mutex<State>>);

impl Server {
    pub(super) fn service(state: impl FnOnce(Client) -> State) -> (LspService<Server>, ClientSocket) {
        LspService::build(|client| Server(Arc::new(Mutex::new(state(client)))))
            .custom_method(
                "window/workDoneProgress/cancel",
                |server: &Server, params: WorkDoneProgressCancelParams| {
                    server.change(|state| state.progress.cancel(&params.token, &mut state.jobs));
                    std::future::ready(())
                },
            )
            .custom_method("sag/preview", |server: &Server, it| {
                server.try_read(it, handlers::answer::preview)
            })
            .custom_method("sag/railroad", |server: &Server, it| {
                server.try_read(it, handlers::answer::railroad)
            })
            .custom_method("sag/tryText", |server: &Server, it| {
                server.try_read(it, handlers::answer::try_text)
            })
            .custom_method("sag/export", |server: &Server, it| server.try_read(it, handlers::answer::export))
            .custom_method("sag/checkFile", |server: &Server, it| {
                server.try_read(it, handlers::answer::check_file)
            })
            .custom_method("sag/blocks", |server: &Server, it| server.read(it, handlers::catalogue::blocks))
            .custom_method("sag/grammars", |server: &Server, it| {
                server.read(it, handlers::catalogue::grammars)
            })
            .custom_method("sag/scaffold", |server: &Server, it| {
                server.try_read(it, handlers::catalogue::scaffold)
            })
            .custom_method("sag/records", |server: &Server, it| records::page(server, it))
            .custom_method("sag/outliers", |server: &Server, it| records::outliers(server, it))
            .custom_method("sag/readings", |server: &Server, it| records::rank(server, it))
            .finish()
    }

    /// Uses the state. A panic becomes an error, and is in the log.
    pub(super) fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> Result<T> {
        catch_panic(|| work(&mut self.state())).map_err(internal_error)
    }

    /// Changes the state.
    pub(super) fn change(&self, change: impl FnOnce(&mut State)) {
        let _ = self.with_state(|state| {
            state.unsettled = true;
            change(state);
        });
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0)
    }

    /// Answers a request from a snapshot that is taken now, on another thread. A panic becomes an error.
    fn try_read<P: Send + 'static, R: Send + 'static>(
        &self,
        params: P,
        handler: impl FnOnce(&Context, P) -> Result<R> + Send + 'static,
    ) -> Answer<R> {
        let context = self.with_state(State::context);
        Box::pin(async move {
            let context = context?;
            in_background(move || handler(&context, params)).await
        })
    }

    /// [`Server::try_read`] for a handler that cannot refuse.
    fn read<P: Send + 'static, R: Send + 'static>(
        &self,
        params: P,
        handler: fn(&Context, P) -> R,
    ) -> Answer<R> {
        self.try_read(params, move |context, params| Ok(handler(context, params)))
    }
}

pub(super) type Answer<R> = futures::future::BoxFuture<'static, Result<R>>;

/// Starts work on another thread. A panic becomes an error.
pub(super) fn in_background<R: Send + 'static>(
    work: impl FnOnce() -> Result<R> + Send + 'static,
) -> Answer<R> {
    let work = tokio::task::spawn_blocking(move || catch_panic(work));
    Box::pin(async { work.await.unwrap_or_else(|error| Err(error.to_string())).map_err(internal_error)? })
}

fn internal_error(cause: String) -> Error {
    Error { message: text::inert(&format!("internal error: {cause}")).into(), ..Error::internal_error() }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `leniency` has put all of the parameters here.
        self.with_state(|state| state.initialize(&params.initialization_options.unwrap_or_default()))
    }

    async fn initialized(&self, _: InitializedParams) {
        self.change(State::ask_for_settings);
    }

    async fn shutdown(&self) -> Result<()> {
        self.with_state(State::shut_down)
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.change(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.change(|state| state.edit(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.change(State::saved);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.change(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.change(|state| {
            state.configure(Layer::Sent, &params.settings);
            state.ask_for_settings();
        });
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.change(|state| state.client_saw_changes(&params.changes));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris = |folders: Vec<WorkspaceFolder>| folders.into_iter().map(|it| it.uri).collect::<Vec<_>>();
        self.change(|state| state.change_roots(&uris(params.event.added), &uris(params.event.removed)));
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(self, params).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.read(params, handlers::navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.read(params, handlers::navigation::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read(params, handlers::navigation::highlights).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.read(params, handlers::navigation::links).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.read(params, handlers::hover::handle).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.read(params, handlers::completion::handle).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.try_read(params, handlers::rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.try_read(params, handlers::rename::handle).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.read(params, handlers::symbols::document).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.read(params, handlers::symbols::workspace).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.read(params, handlers::symbols::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.read(params, handlers::symbols::incoming).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.read(params, handlers::symbols::outgoing).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(params, handlers::structure::folding).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.read(params, handlers::structure::selection).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params, handlers::structure::format).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params, handlers::structure::format_range).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(params, handlers::code_actions::handle).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(params, handlers::code_lens::handle).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(params, handlers::inlay_hints::handle).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read(params, handlers::semantic_tokens::full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read(params, handlers::semantic_tokens::range).await
    }
}
