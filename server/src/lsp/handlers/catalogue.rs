//! `sag/blocks`, `sag/grammars` and `sag/scaffold`: what there is to run, and to start from.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use crate::ide::catalogue;
use crate::ide::scaffold::{self, Form};
use crate::lsp::context::{Context, refusal};
use crate::lsp::ext::{self, ScaffoldParams};
use crate::lsp::uris::disk_path;

pub(crate) fn blocks(context: &Context, _: Value) -> Vec<Value> {
    let blocks = catalogue::blocks(&context.snapshot).into_iter().filter_map(|(name, span)| {
        let location = context.location(&span)?;
        Some(json!({ "uri": location.uri, "name": name, "range": location.range }))
    });
    blocks.collect()
}

pub(crate) fn grammars(context: &Context, _: Value) -> Vec<Value> {
    let grammars = catalogue::grammars(&context.snapshot).into_iter().filter_map(|grammar| {
        Some(json!({
            "name": grammar.id.stem(),
            "uri": context.uri(&grammar.id)?,
            "bundled": matches!(grammar.id, sag_engine::SourceId::Bundled(_)),
            "buildingBlock": sag_grammars::is_building_block(&grammar.description),
            "description": grammar.description,
        }))
    });
    grammars.collect()
}

pub(crate) fn scaffold(context: &Context, params: ScaffoldParams) -> Result<Value> {
    let files: Option<Vec<_>> = params.files.iter().map(disk_path).collect();
    let files = files.ok_or_else(|| refusal("Examples must be files on this machine."))?;
    let form = params.form.map(|form| match form {
        ext::Form::Lines => Form::Lines,
        ext::Form::Files => Form::Files,
        ext::Form::Each => Form::Each,
    });
    let grammar = context.uris.id(&params.grammar);
    let choices: Vec<_> = params.choices.into_iter().flatten().map(|it| (it.subject, it.reading)).collect();
    let (path, text) = scaffold::scaffold(&context.snapshot, &grammar, &files, form, &choices)
        .map_err(|why| refusal(&why))?;
    Ok(json!({ "uri": context.uris.path_uri(&path), "text": text, "exists": path.exists() }))
}
