//! Document and workspace symbols, and the call hierarchy.

use std::sync::Arc;

use sag_engine::Span;
use sag_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::*;

use crate::ide::calls;
use crate::ide::symbols::{self, Item, Kind, Located};
use crate::lsp::context::Context;
use crate::text::inert;
use crate::workspace::File;

pub(crate) fn document(context: &Context, params: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let file = context.file(&params.text_document.uri)?;
    Some(match context.capabilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        true => nested(context, &file, symbols::outline(&file)).into(),
        false => flat(context, symbols::flat_outline(&file)).into(),
    })
}

pub(crate) fn workspace(context: &Context, params: WorkspaceSymbolParams) -> Option<Vec<SymbolInformation>> {
    Some(flat(context, symbols::search(&context.snapshot, &params.query)))
}

#[expect(deprecated, reason = "the field has no default")]
fn nested(context: &Context, file: &File, items: Vec<Item>) -> Vec<DocumentSymbol> {
    let symbol = |item: Item| DocumentSymbol {
        name: item.name,
        detail: Some(item.detail).filter(|detail| !detail.is_empty()),
        kind: kind(item.kind),
        tags: None,
        deprecated: None,
        range: context.range(file, item.range),
        selection_range: context.range(file, item.focus),
        children: Some(nested(context, file, item.children)).filter(|children| !children.is_empty()),
    };
    items.into_iter().map(symbol).collect()
}

#[expect(deprecated, reason = "the field has no default")]
fn flat(context: &Context, items: Vec<Located>) -> Vec<SymbolInformation> {
    let symbol = |Located { file, container, item }| {
        Some(SymbolInformation {
            name: item.name,
            kind: kind(item.kind),
            tags: None,
            deprecated: None,
            location: context.location(&Span { file, range: item.range })?,
            container_name: container,
        })
    };
    items.into_iter().filter_map(symbol).collect()
}

/// Only kinds of LSP's first version, which every client knows.
fn kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Rule => SymbolKind::FUNCTION,
        Kind::Label | Kind::Member => SymbolKind::CONSTANT,
        Kind::Copy => SymbolKind::MODULE,
        Kind::Type => SymbolKind::ENUM,
        Kind::Let => SymbolKind::PROPERTY,
        Kind::Field => SymbolKind::FIELD,
        Kind::Existential => SymbolKind::VARIABLE,
        Kind::Statement => SymbolKind::BOOLEAN,
        Kind::Examples => SymbolKind::ARRAY,
    }
}

pub(crate) fn prepare_calls(
    context: &Context,
    params: CallHierarchyPrepareParams,
) -> Option<Vec<CallHierarchyItem>> {
    let (file, offset) = context.cursor(&params.text_document_position_params)?;
    let rules = calls::rules_at(&context.snapshot, file.id(), offset)?;
    Some(rules.into_iter().filter_map(|rule| hierarchy_item(context, rule)).collect())
}

pub(crate) fn incoming(
    context: &Context,
    params: CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let (file, offset) = name_of(context, params.item)?;
    let calls = calls::incoming(&context.snapshot, file.id(), offset)?.into_iter().filter_map(|call| {
        let from_ranges = ranges(context, &*context.snapshot.file(&call.rule.file)?, &call.ranges);
        Some(CallHierarchyIncomingCall { from: hierarchy_item(context, call.rule)?, from_ranges })
    });
    Some(calls.collect())
}

pub(crate) fn outgoing(
    context: &Context,
    params: CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let (file, offset) = name_of(context, params.item)?;
    let calls = calls::outgoing(&context.snapshot, file.id(), offset)?.into_iter().filter_map(|call| {
        let from_ranges = ranges(context, &file, &call.ranges);
        Some(CallHierarchyOutgoingCall { to: hierarchy_item(context, call.rule)?, from_ranges })
    });
    Some(calls.collect())
}

fn name_of(context: &Context, item: CallHierarchyItem) -> Option<(Arc<File>, TextSize)> {
    context.cursor(&TextDocumentPositionParams::new(
        TextDocumentIdentifier::new(item.uri),
        item.selection_range.start,
    ))
}

fn ranges(context: &Context, file: &File, ranges: &[TextRange]) -> Vec<Range> {
    ranges.iter().map(|&range| context.range(file, range)).collect()
}

fn hierarchy_item(context: &Context, Located { file, item, .. }: Located) -> Option<CallHierarchyItem> {
    let file = context.snapshot.file(&file)?;
    Some(CallHierarchyItem {
        name: item.name,
        kind: kind(item.kind),
        tags: None,
        detail: Some(inert(&file.id().to_string())),
        uri: context.uri(file.id())?,
        range: context.range(&file, item.range),
        selection_range: context.range(&file, item.focus),
        data: None,
    })
}
