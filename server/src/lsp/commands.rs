//! `workspace/executeCommand`: run, cancel, select, preview and save a job, or its records.

use std::path::Path;

use sag_engine::SourceId;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{
    ExecuteCommandParams, MessageType, ShowDocumentParams, TextDocumentIdentifier, Url,
};

use super::buffers::Buffers;
use super::context::{Context, refusal};
use super::ext::{self, CommandParams, JobParams, SaveRecordsParams};
use super::handlers::answer::find_block;
use super::server::Server;
use super::state::State;
use super::uris::disk_path;
use super::{amendments, publish, records};
use crate::paths::unused_path;
use crate::save::save_text;
use crate::workspace::BlockState;

/// A `sag.job.run` that is answered when its blocks have stopped.
pub(super) struct Waiter {
    id: SourceId,
    block: Option<usize>,
    reply: Option<oneshot::Sender<ext::Status>>,
}

impl Waiter {
    pub(super) fn keeps_waiting(&mut self, context: &Context, buffers: &Buffers) -> bool {
        let (Some(buffer), Some(report)) = (buffers.of(&self.id), context.snapshot.report(&self.id)) else {
            return false;
        };
        let mut awaited =
            report.blocks.iter().enumerate().filter(|(at, _)| self.block.is_none_or(|it| it == *at));
        let running = awaited.any(|(_, block)| block.state == BlockState::Running);
        if let Some(reply) = self.reply.take_if(|_| !running) {
            let _ = reply.send(publish::status(context, buffer));
        }
        running
    }
}

pub(super) async fn execute(server: &Server, params: ExecuteCommandParams) -> Result<Option<Value>> {
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    if params.command == ext::APPLY_EDIT {
        return server.with_state(|state| super::edits::apply(state, argument))?;
    }
    if params.command == ext::SAVE_RECORDS {
        let SaveRecordsParams { read, target } = serde_json::from_value(argument).map_err(|error| {
            Error::invalid_params(format!("expected one argument with a `uri` and a `target`: {error}"))
        })?;
        return records::save(server, read, target).await.map(Some);
    }
    let CommandParams { job, target, text, valid, choice } = serde_json::from_value(argument)
        .map_err(|error| Error::invalid_params(format!("expected one argument with a `uri`: {error}")))?;
    let context = server.with_state(State::context)?;
    let (id, position, _) = find_block(&context, &job)?;
    match params.command.as_str() {
        ext::RUN => {
            let (reply, status) = oneshot::channel();
            server.change(|state| {
                state.jobs.rerun(&id, job.block);
                state.waiters.push(Waiter { id, block: job.block, reply: Some(reply) });
            });
            // There is no status if the document is closed meanwhile.
            return Ok(status.await.ok().map(|status| json!(status)));
        }
        ext::CANCEL => server.change(|state| state.jobs.cancel(&id, job.block)),
        ext::SELECT => server.change(|state| state.jobs.select(&id, position, job.job)),
        ext::PREVIEW => {
            server.change(|state| state.jobs.select(&id, position, job.job));
            server.with_state(|state| show_preview(state, &id, job.uri))??;
        }
        ext::RECORDS => server.change(|state| {
            state.jobs.select(&id, position, job.job);
            if state.capabilities.shows_records() {
                state.outbox.notify::<ext::ShowRecords>(JobParams {
                    block: Some(position),
                    job: None,
                    ..job
                });
            }
        }),
        ext::CHOOSE => {
            let choice = choice.ok_or_else(|| Error::invalid_params("expected a `choice`"))?;
            server.with_state(|state| amendments::choose(state, id, &choice))??;
        }
        ext::SAVE => {
            let uri = save(&context, &job, target.as_ref())?;
            if target.is_none() {
                server.with_state(|state| show_file(state, &uri))?;
            }
            return Ok(Some(json!({ "uri": uri })));
        }
        ext::ANSWER => server.with_state(|state| amendments::answer(state, job, text, valid))??,
        ext::ADD => {
            let (text, valid) =
                text.zip(valid).ok_or_else(|| Error::invalid_params("expected `text` and `valid`"))?;
            server.with_state(|state| amendments::add(state, &job, &text, valid))??;
        }
        ext::MEND => server.with_state(|state| amendments::mend(state, &job))??,
        other => return Err(Error::invalid_params(format!("there is no command {other:?}"))),
    }
    Ok(None)
}

fn show_preview(state: &mut State, id: &SourceId, uri: Url) -> Result<()> {
    let context = state.context();
    if context.capabilities.has_plugin() {
        state.outbox.notify::<ext::ShowPreview>(TextDocumentIdentifier { uri });
    } else {
        let path = state.previews.show(&context, id);
        let path = path.map_err(|error| refusal(&format!("Cannot write the preview: {error}")))?;
        show_file(state, &file_uri(&context, &path)?);
    }
    Ok(())
}

fn show_file(state: &State, uri: &Url) {
    let message = format!("The induced grammar is in {}", disk_path(uri).unwrap_or_default().display());
    if !state.capabilities.has("/window/showDocument/support") {
        return state.outbox.show_message(MessageType::INFO, &message);
    }
    let params =
        ShowDocumentParams { uri: uri.clone(), external: None, take_focus: Some(true), selection: None };
    state.outbox.request::<ShowDocument>(params, move |state, reply| {
        if !reply.is_ok_and(|result| result.success) {
            state.outbox.show_message(MessageType::INFO, &message);
        }
    });
}

fn save(context: &Context, params: &JobParams, target: Option<&Url>) -> Result<Url> {
    let (id, _, block) = find_block(context, params)?;
    let answer = block.job(params.job).and_then(|job| job.answer());
    let answer = answer.ok_or_else(|| refusal("This job has no grammar to save."))?;
    if block.is_stale() {
        return Err(refusal("This job's grammar is out of date. Run the job, then save it."));
    }
    let path = match (target, &id) {
        (Some(target), _) if context.uris.id(target) == id => {
            return Err(refusal("Saving there would overwrite the metagrammar itself."));
        }
        (Some(target), _) => {
            disk_path(target).ok_or_else(|| refusal("A grammar can only be saved to a file."))?
        }
        (None, SourceId::Disk(path)) => {
            unused_path(path.parent().unwrap_or(path), &format!("{}.induced", id.stem()))
        }
        (None, _) => return Err(refusal("Save this document first: its grammar is written beside it.")),
    };
    save_text(&path, &answer.grammar.to_string()).map_err(|error| refusal(&format!("{error:#}")))?;
    file_uri(context, &path)
}

fn file_uri(context: &Context, path: &Path) -> Result<Url> {
    context.uris.path_uri(path).ok_or_else(|| refusal(&format!("{} has no URI.", path.display())))
}
