//! `textDocument/completion`

use tower_lsp::lsp_types::*;

use super::hover::content;
use crate::ide::completion::{Kind, completions};
use crate::ide::markup::Markup;
use crate::lsp::context::Context;

pub(crate) fn options() -> CompletionOptions {
    CompletionOptions {
        trigger_characters: Some(vec!["\"".to_owned(), "/".to_owned(), ":".to_owned()]),
        ..Default::default()
    }
}

pub(crate) fn handle(context: &Context, params: CompletionParams) -> Option<CompletionResponse> {
    let (file, offset) = context.cursor(&params.text_document_position)?;
    let found = completions(&context.snapshot, file.id(), offset)?;
    let range = context.range(&file, found.range);
    let snippets = context.capabilities.has("/textDocument/completion/completionItem/snippetSupport");
    let markdown =
        context.capabilities.lists("/textDocument/completion/completionItem/documentationFormat", "markdown");
    let newer_kinds = context.capabilities.has("/textDocument/completion/completionItemKind/valueSet");

    let usable = found.items.into_iter().filter(|item| snippets || item.kind != Kind::Template);
    let items = usable.enumerate().map(|(rank, item)| {
        let snippet = item.snippet.filter(|_| snippets);
        // Every client puts a bare name in place of the word, and an edit would be most of the item's size.
        let is_bare = snippet.is_none() && matches!(item.kind, Kind::Rule | Kind::Label | Kind::Variable);
        CompletionItem {
            kind: Some(kind(item.kind, newer_kinds)),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            documentation: (!item.doc.is_empty()).then(|| documentation(&item.doc, markdown)),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: (!is_bare)
                .then(|| TextEdit::new(range, snippet.unwrap_or_else(|| item.label.clone())).into()),
            additional_text_edits: item.import.map(|edit| vec![context.text_edit(&file, edit)]),
            label: item.label,
            ..Default::default()
        }
    });
    // What is offered depends on what has been typed.
    Some(CompletionList { is_incomplete: true, items: items.collect() }.into())
}

fn documentation(doc: &Markup, markdown: bool) -> Documentation {
    match markdown {
        true => Documentation::MarkupContent(content(doc, true)),
        false => Documentation::String(doc.plain()),
    }
}

/// A client that lists no kinds knows only those of LSP's first version.
fn kind(kind: Kind, newer_kinds: bool) -> CompletionItemKind {
    match kind {
        Kind::Rule => CompletionItemKind::FUNCTION,
        Kind::Label if newer_kinds => CompletionItemKind::ENUM_MEMBER,
        Kind::Label => CompletionItemKind::VALUE,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Type => CompletionItemKind::ENUM,
        Kind::Field => CompletionItemKind::FIELD,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Template => CompletionItemKind::SNIPPET,
        Kind::Grammar => CompletionItemKind::MODULE,
        Kind::Folder if newer_kinds => CompletionItemKind::FOLDER,
        Kind::File | Kind::Folder => CompletionItemKind::FILE,
        Kind::Text => CompletionItemKind::TEXT,
    }
}
