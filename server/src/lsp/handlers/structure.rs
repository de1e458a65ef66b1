//! Folding, selection ranges and formatting.

use tower_lsp::lsp_types::*;

use crate::ide::edit::Edit;
use crate::ide::folding::{Fold, folds};
use crate::ide::formatting;
use crate::ide::selection::selections;
use crate::lsp::context::Context;
use crate::workspace::File;

/// Whole lines, which every client can fold.
pub(crate) fn folding(context: &Context, params: FoldingRangeParams) -> Option<Vec<FoldingRange>> {
    let file = context.file(&params.text_document.uri)?;
    let ranges = folds(&file).into_iter().map(|(range, fold)| {
        let Range { start, end } = context.range(&file, range);
        let kind = match fold {
            Fold::Code => None,
            Fold::Comment => Some(FoldingRangeKind::Comment),
            Fold::Imports => Some(FoldingRangeKind::Imports),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    });
    Some(ranges.collect())
}

pub(crate) fn selection(context: &Context, params: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
    let file = context.file(&params.text_document.uri)?;
    let chain = |position| {
        selections(&file, context.offset(&file, position)).into_iter().rfold(
            None,
            |parent: Option<SelectionRange>, range| {
                Some(SelectionRange { range: context.range(&file, range), parent: parent.map(Box::new) })
            },
        )
    };
    params.positions.into_iter().map(chain).collect()
}

/// There is one style, so the client's options do not matter.
pub(crate) fn format(context: &Context, params: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let file = context.file(&params.text_document.uri)?;
    Some(text_edits(context, &file, formatting::format(&file)))
}

pub(crate) fn format_range(
    context: &Context,
    params: DocumentRangeFormattingParams,
) -> Option<Vec<TextEdit>> {
    let file = context.file(&params.text_document.uri)?;
    Some(text_edits(context, &file, formatting::format_range(&file, context.text_range(&file, params.range))))
}

fn text_edits(context: &Context, file: &File, edits: Vec<Edit>) -> Vec<TextEdit> {
    edits.into_iter().map(|edit| context.text_edit(file, edit)).collect()
}
