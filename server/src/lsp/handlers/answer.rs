//! Views of a job's answer: `sag/preview`, `sag/railroad`, `sag/export`, `sag/tryText` and `sag/checkFile`.

use std::borrow::Cow;

use sag_engine::examples::Form;
use sag_engine::grammar::{Format, Grammar};
use sag_engine::read::has_fields;
use sag_engine::{Budget, Source, SourceId};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use crate::ide::trial::{self, Trial, Trials};
use crate::ide::{preview, scaffold};
use crate::lsp::context::{Context, refusal};
use crate::lsp::ext::{CheckFileParams, ExportParams, JobParams, Notation, TryTextParams};
use crate::lsp::uris::disk_path;
use crate::workspace::{BlockReport, File};

const NO_GRAMMAR: &str = "There is no grammar yet: it comes from an `examples` block that has an answer.";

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
    let text = preview::text(&context.snapshot, block, params.job);
    let file = File::new(Source::new(SourceId::Untitled(String::new()), &text));
    let names =
        block.into_iter().flat_map(|block| preview::names(&context.snapshot, block, params.job, &file));
    let names = names.filter_map(|(range, source)| {
        Some(json!({ "range": context.range(&file, range), "source": context.location(&source)? }))
    });
    Ok(json!({ "names": names.collect::<Vec<_>>(), "text": text }))
}

pub(crate) fn railroad(context: &Context, params: JobParams) -> Result<Value> {
    let Some(grammar) = grammar(context, &params) else { return Ok(Value::Null) };
    Ok(json!({ "svg": exported(&grammar, Format::Svg)? }))
}

pub(crate) fn export(context: &Context, params: ExportParams) -> Result<Value> {
    let format = match params.format {
        Notation::Regex => Format::Regex,
        Notation::Lark => Format::Lark,
        Notation::Abnf => Format::Abnf,
    };
    Ok(json!({ "text": exported(&*current_grammar(context, &params.job)?, format)? }))
}

fn exported(grammar: &Grammar, format: Format) -> Result<String> {
    grammar.simplified().export(format).map_err(|error| refusal(&error.to_string()))
}

pub(crate) fn try_text(context: &Context, params: TryTextParams) -> Result<Value> {
    let Some(grammar) = grammar(context, &params.job) else { return Ok(Value::Null) };
    let id = context.uris.id(&params.job.uri);
    let has_fields = context.snapshot.metagrammar(&id).is_some_and(|it| has_fields(&it));
    let mut trials = Trials::new(&grammar, has_fields);
    let mut whole = try_one(&mut trials, &params.text)?;
    if whole["accepted"] == false && form(context, &params.job) == Form::Lines {
        let lines = trial::separate_lines(&params.text).map(|(number, text)| {
            Ok(json!({ "number": number, "text": text, "trial": try_one(&mut trials, text)? }))
        });
        let lines = lines.collect::<Result<Vec<_>>>()?;
        if !lines.is_empty() {
            whole["lines"] = lines.into();
        }
    }
    Ok(whole)
}

fn try_one(trials: &mut Trials, text: &str) -> Result<Value> {
    // The UTF-16 offset at each byte.
    let mut units = vec![0; text.len() + 1];
    for (offset, character) in text.char_indices() {
        units[offset + character.len_utf8()] = units[offset] + character.len_utf16();
    }
    Ok(match trials.text(text).map_err(|error| refusal(&error.to_string()))? {
        Trial::Accepted(tree) => {
            let tree = tree.iter().map(|node| {
                let name = &trials.shown.rules()[node.rule].name;
                json!({ "name": name, "depth": node.depth, "start": units[node.range.start], "end": units[node.range.end] })
            });
            let fields = trials.fields(text).into_iter().map(
                |(name, range)| json!({ "name": name, "start": units[range.start], "end": units[range.end] }),
            );
            json!({ "accepted": true, "tree": tree.collect::<Value>(), "fields": fields.collect::<Value>() })
        }
        Trial::Rejected(rejection) => {
            json!({ "accepted": false, "offset": units[rejection.offset], "message": rejection.to_string() })
        }
    })
}

pub(crate) fn check_file(context: &Context, params: CheckFileParams) -> Result<Value> {
    let grammar = current_grammar(context, &params.job)?;
    let path =
        disk_path(&params.file).ok_or_else(|| refusal("Only a file on this machine can be checked."))?;
    let form = form(context, &params.job);
    let check =
        trial::check_file(&grammar, &path, form, context.settings.timeout).map_err(|why| refusal(&why))?;
    let misfits = check.misfits.iter().map(
        |(ends, rejection)| json!({ "range": context.data_range(*ends), "message": rejection.to_string() }),
    );
    Ok(json!({
        "form": if form == Form::Lines { "lines" } else { "file" },
        "total": check.total,
        "rejected": check.rejected,
        "misfits": misfits.collect::<Vec<_>>(),
    }))
}

/// The job's latest answer. A document without blocks has a grammar if it leaves nothing to choose.
fn grammar<'a>(context: &'a Context, params: &JobParams) -> Option<Cow<'a, Grammar>> {
    let id = context.uris.id(&params.uri);
    if context.snapshot.report(&id)?.blocks.is_empty() {
        let metagrammar = context.snapshot.metagrammar(&id).filter(|it| !it.has_errors())?;
        let budget = Budget::default().with_timeout(context.settings.timeout);
        return Grammar::from_program(metagrammar.program(), &budget).ok().map(Cow::Owned);
    }
    let (_, _, block) = find_block(context, params).ok()?;
    Some(Cow::Borrowed(&block.job(params.job)?.answer()?.grammar))
}

/// For a result that the user takes away, where nothing would mark it as stale.
fn current_grammar<'a>(context: &'a Context, params: &JobParams) -> Result<Cow<'a, Grammar>> {
    if find_block(context, params).is_ok_and(|(_, _, block)| block.is_stale()) {
        return Err(refusal("This job's grammar is out of date. Run the job first."));
    }
    grammar(context, params).ok_or_else(|| refusal(NO_GRAMMAR))
}

/// How the job takes files: as its block does, else as its grammar says.
fn form(context: &Context, params: &JobParams) -> Form {
    let Some(metagrammar) = context.snapshot.metagrammar(&context.uris.id(&params.uri)) else {
        return Form::Lines;
    };
    let range = find_block(context, params).ok().map(|(_, _, block)| block.range);
    let block = metagrammar.blocks().iter().find(|block| Some(block.range) == range);
    let written = block.and_then(|block| block.entries.iter().find_map(|entry| entry.form));
    written.unwrap_or_else(|| scaffold::form_of(&metagrammar))
}
