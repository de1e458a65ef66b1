//! `textDocument/codeLens`. Lenses go out resolved, since unresolved ones flicker.

use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams, Command};

use crate::ide::lenses::{Action, Lens, lenses};
use crate::ide::rivals::question;
use crate::lsp::context::Context;
use crate::lsp::ext::{self, JobParams};

pub(crate) fn handle(context: &Context, params: CodeLensParams) -> Option<Vec<CodeLens>> {
    let uri = params.text_document.uri;
    let file = context.file(&uri)?;
    let Some(report) = context.snapshot.report(file.id()) else { return Some(Vec::new()) };
    let is_usable =
        |lens: &Lens| !matches!(lens.action, Action::Records) || context.capabilities.shows_records();
    let lenses = lenses(&context.snapshot, file.id()).into_iter().filter(is_usable).map(|lens| {
        let (command, job) = match lens.action {
            Action::Preview => (ext::PREVIEW, None),
            Action::Records => (ext::RECORDS, None),
            Action::Select(job) => (ext::SELECT, job),
            Action::Run => (ext::RUN, None),
            Action::Cancel => (ext::CANCEL, None),
            Action::Mend => (ext::MEND, None),
            Action::Reply(_) => (ext::ANSWER, None),
        };
        let mut argument = json!(JobParams { uri: uri.clone(), block: Some(lens.block), job });
        if let Action::Reply(valid) = lens.action {
            argument["text"] = json!(question(&report.blocks[lens.block]).map(|question| &question.text));
            valid.into_iter().for_each(|valid| argument["valid"] = json!(valid));
        }
        let command = Command::new(lens.title, command.to_owned(), Some(vec![argument]));
        CodeLens { range: context.range(&file, lens.range), command: Some(command), data: None }
    });
    Some(lenses.collect())
}
