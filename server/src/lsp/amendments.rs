//! The commands that edit a document: `sag.job.answer`, `sag.job.add`, `sag.job.mend` and `sag.records.choose`.

use std::collections::HashMap;

use sag_engine::SourceId;
use sag_engine::grammar::quoted;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{ApplyWorkspaceEdit, ShowMessageRequest};
use tower_lsp::lsp_types::{
    ApplyWorkspaceEditParams, MessageActionItem, MessageType, ShowMessageRequestParams,
};

use super::context::{Context, refusal};
use super::ext::{Choice, JobParams};
use super::handlers::answer::find_block;
use super::state::State;
use crate::ide::choice;
use crate::ide::edit::Edit;
use crate::ide::remedy::remedy;
use crate::ide::rivals::{addition, question};
use crate::text::inert;
use crate::wording;

const YES: &str = "Yes";
const NO: &str = "No";

/// Replies to the question about `text`, or to the block's current one. Without `valid` it asks the user.
pub(super) fn answer(
    state: &mut State,
    job: JobParams,
    text: Option<String>,
    valid: Option<bool>,
) -> Result<()> {
    let context = state.context();
    let (_, position, block) = find_block(&context, &job)?;
    let question = question(block).filter(|question| text.is_none_or(|text| text == question.text));
    let text = question.ok_or_else(|| refusal("This block has no such question any more."))?.text.clone();
    let Some(valid) = valid else {
        ask(state, JobParams { block: Some(position), ..job }, text);
        return Ok(());
    };
    add(state, &job, &text, valid)
}

pub(super) fn add(state: &mut State, job: &JobParams, text: &str, valid: bool) -> Result<()> {
    let context = state.context();
    let (id, _, block) = find_block(&context, job)?;
    let entry = wording::entry(text, valid);
    let by_hand = format!("The editor did not take the edit. Add this to the block: {entry}");
    let edit = context.snapshot.file(&id).and_then(|file| addition(file.text(), block.range, &entry));
    apply(state, &context, id, edit, "Add an example", by_hand)
}

pub(super) fn mend(state: &mut State, job: &JobParams) -> Result<()> {
    let context = state.context();
    let (id, _, block) = find_block(&context, job)?;
    let remedy = context.snapshot.file(&id).and_then(|file| remedy(&file, block));
    let remedy = remedy.ok_or_else(|| refusal("This block has nothing to mend any more."))?;
    let by_hand = format!("The editor did not take the edit. Write this yourself: {}.", remedy.statement);
    apply(state, &context, id, Some(remedy.edit), &remedy.statement, by_hand)
}

pub(super) fn choose(state: &mut State, id: SourceId, Choice { subject, reading }: &Choice) -> Result<()> {
    let context = state.context();
    let declaration = choice::declaration(subject, reading);
    let by_hand = format!("The editor did not take the edit. Write this yourself: {declaration}");
    let edit = context.snapshot.file(&id).and_then(|file| choice::choose(&file, subject, reading));
    apply(state, &context, id, edit, "Settle a doubt", by_hand)
}

/// `by_hand` tells the user what to do if the edit is not made.
fn apply(
    state: &State,
    context: &Context,
    id: SourceId,
    edit: Option<Edit>,
    label: &str,
    by_hand: String,
) -> Result<()> {
    let edit = edit
        .filter(|_| context.capabilities.has("/workspace/applyEdit"))
        .and_then(|edit| context.workspace_edit([(id, vec![edit])].into()))
        .ok_or_else(|| refusal(&by_hand))?;
    let params = ApplyWorkspaceEditParams { label: Some(label.to_owned()), edit };
    state.outbox.request::<ApplyWorkspaceEdit>(params, move |state, reply| {
        if !reply.is_ok_and(|reply| reply.applied) {
            state.outbox.show_message(MessageType::WARNING, &by_hand);
        }
    });
    Ok(())
}

/// Shows the whole question, which a lens may have had to shorten.
fn ask(state: &State, job: JobParams, text: String) {
    let action = |title: &str| MessageActionItem { title: title.to_owned(), properties: HashMap::new() };
    let params = ShowMessageRequestParams {
        typ: MessageType::INFO,
        message: inert(&format!("Is {} valid?", quoted(&text))),
        actions: Some(vec![action(YES), action(NO)]),
    };
    state.outbox.request::<ShowMessageRequest>(params, move |state, reply| {
        if let Ok(Some(choice)) = reply
            && let Err(error) = answer(state, job, Some(text), Some(choice.title == YES))
        {
            state.outbox.show_message(MessageType::WARNING, &error.message);
        }
    });
}
