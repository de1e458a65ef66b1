//! `textDocument/hover`

use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use crate::ide::hover::hover;
use crate::ide::markup::Markup;
use crate::lsp::context::Context;

pub(crate) fn handle(context: &Context, params: HoverParams) -> Option<Hover> {
    let (file, offset) = context.cursor(&params.text_document_position_params)?;
    let found = hover(&context.snapshot, file.id(), offset)?;
    let markdown = context.capabilities.lists("/textDocument/hover/contentFormat", "markdown");
    Some(Hover {
        contents: HoverContents::Markup(content(&found.markup, markdown)),
        range: Some(context.range(&file, found.range)),
    })
}

pub(super) fn content(markup: &Markup, markdown: bool) -> MarkupContent {
    match markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markup.markdown() },
        false => MarkupContent { kind: MarkupKind::PlainText, value: markup.plain() },
    }
}
