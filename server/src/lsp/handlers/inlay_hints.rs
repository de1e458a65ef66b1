//! `textDocument/inlayHint`

use tower_lsp::lsp_types::{InlayHint, InlayHintParams};

use crate::ide::marks::marks;
use crate::lsp::context::Context;

pub(crate) fn handle(context: &Context, params: InlayHintParams) -> Option<Vec<InlayHint>> {
    let file = context.file(&params.text_document.uri)?;
    if !context.settings.inlay_hints {
        return Some(Vec::new());
    }
    let range = context.text_range(&file, params.range);
    let hints = marks(&context.snapshot, file.id()).hints.into_iter();
    let hints = hints.filter(|hint| range.contains_inclusive(hint.offset)).map(|hint| InlayHint {
        position: context.position(&file, hint.offset),
        label: hint.label.into(),
        kind: None,
        text_edits: None,
        tooltip: Some(hint.tooltip.into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    });
    Some(hints.collect())
}
