//! Messages to the client. Nothing here waits, so the caller can hold the server's state.

use tower_lsp::Client;
use tower_lsp::jsonrpc::{self, Result};
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::request::Request;
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};
use tower_service::Service;

use super::state::State;
use super::transport::Writer;
use super::{Event, Events};
use crate::text;

#[derive(Clone)]
pub(super) struct Outbox {
    pub(super) client: Client,
    pub(super) writer: Writer,
    pub(super) events: Events,
}

impl Outbox {
    pub(super) fn notify<N: Notification>(&self, params: N::Params) {
        if let Ok(params) = serde_json::to_value(params) {
            self.writer.send(&jsonrpc::Request::build(N::METHOD).params(params).finish());
        }
    }

    pub(super) fn show_message(&self, typ: MessageType, message: &str) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message: text::inert(message) });
    }

    /// Sends a request, and hands the reply to `then` on the main loop.
    pub(super) fn request<R>(
        &self,
        params: R::Params,
        then: impl FnOnce(&mut State, Result<R::Result>) + Send + 'static,
    ) where
        R: Request<Params: Send, Result: Send> + 'static,
    {
        let outbox = self.clone();
        // tower-lsp panics if a future that awaits a reply is dropped. No cancellation reaches a task of its own.
        tokio::spawn(async move {
            let reply = outbox.client.send_request::<R>(params).await;
            outbox.later(|state| then(state, reply));
        });
    }

    /// Sends a request whose reply says nothing. `Client` would send `"params": null`, which JSON-RPC forbids.
    pub(super) fn request_without_params(&self, method: &'static str) {
        let request = jsonrpc::Request::build(method).id(self.client.next_request_id()).finish();
        tokio::spawn(self.client.clone().call(request));
    }

    /// Runs `change` on the main loop; for use from any thread.
    pub(super) fn later(&self, change: impl FnOnce(&mut State) + Send + 'static) {
        let _ = self.events.send(Event::Change(Box::new(change)));
    }
}
