//! `sag/preview`, `sag/railroad` and `sag/tryText`: views of a job's answer.

use sag_engine::SourceId;
use sag_engine::grammar::{Format, Grammar};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use crate::ide::preview;
use crate::ide::trial::{self, Trial};
use crate::lsp::context::{Context, refusal};
use crate::lsp::ext::{JobParams, TryTextParams};
use crate::workspace::BlockReport;

/// The document, and the position and state of the block, that the parameters name.
pub(crate) fn find_block<'a>(
    context: &'a Context,
    params: &JobParams,
) -> Result<(SourceId, usize, &'a BlockReport)> {
    let id = context.uris.id(&params.uri);
    let report = context.snapshot.report(&id).ok_or_else(|| refusal("This document is not open."))?;
    let position = params.block.unwrap_or(report.active);
    match report.blocks.get(position) {
        Some(block) if params.job.is_some() && block.job(params.job).is_none() => {
            Err(refusal("That job is gone."))
        }
        Some(block) => Ok((id, position, block)),
        None if report.blocks.is_empty() => Err(refusal("This document has no `examples` block.")),
        None => Err(refusal("That `examples` block is gone.")),
    }
}

pub(crate) fn preview(context: &Context, params: JobParams) -> Result<Value> {
    let block = find_block(context, &params).ok().map(|(_, _, block)| block);
    Ok(json!({ "text": preview::text(block, params.job) }))
}

pub(crate) fn railroad(context: &Context, params: JobParams) -> Result<Value> {
    let Some(grammar) = grammar(context, &params) else { return Ok(Value::Null) };
    let svg = grammar.export(Format::Svg).map_err(|error| refusal(&error.to_string()))?;
    Ok(json!({ "svg": svg }))
}

pub(crate) fn try_text(context: &Context, params: TryTextParams) -> Result<Value> {
    let Some(grammar) = grammar(context, &params.job) else { return Ok(Value::Null) };
    let text = &params.text;
    // The UTF-16 offset at each byte.
    let mut units = vec![0; text.len() + 1];
    for (offset, character) in text.char_indices() {
        units[offset + character.len_utf8()] = units[offset] + character.len_utf16();
    }
    Ok(match trial::try_text(grammar, text).map_err(|error| refusal(&error.to_string()))? {
        Trial::Accepted(tree) => {
            let tree = tree.iter().map(|node| {
                let name = grammar.rules()[node.rule].instance_name();
                json!({ "name": name, "depth": node.depth, "start": units[node.range.start], "end": units[node.range.end] })
            });
            json!({ "accepted": true, "tree": tree.collect::<Vec<_>>() })
        }
        Trial::Rejected(rejection) => {
            json!({ "accepted": false, "offset": units[rejection.offset], "message": rejection.to_string() })
        }
    })
}

fn grammar<'a>(context: &'a Context, params: &JobParams) -> Option<&'a Grammar> {
    let (_, _, block) = find_block(context, params).ok()?;
    Some(&block.job(params.job)?.answer()?.grammar)
}
