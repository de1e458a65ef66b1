//! Definition, references, highlights and links.

use tower_lsp::lsp_types::*;

use crate::ide::definition::{Target, definitions};
use crate::ide::{links, references};
use crate::lsp::context::Context;

pub(crate) fn definition(context: &Context, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = context.cursor(&params.text_document_position_params)?;
    let found = definitions(&context.snapshot, file.id(), offset)?;
    let links = found.targets.iter().filter_map(|Target { name, declaration }| {
        // A whole file may be a large one of examples, which there is no need to read.
        let target = if declaration.is_empty() { None } else { Some(context.snapshot.file(&name.file)?) };
        let range = |range| target.as_ref().map_or_else(Range::default, |it| context.range(it, range));
        Some(LocationLink {
            origin_selection_range: Some(context.range(&file, found.origin)),
            target_uri: context.uri(&name.file)?,
            target_range: range(*declaration),
            target_selection_range: range(name.range),
        })
    });
    Some(match context.capabilities.has("/textDocument/definition/linkSupport") {
        true => GotoDefinitionResponse::Link(links.collect()),
        false => GotoDefinitionResponse::Array(
            links.map(|it| Location::new(it.target_uri, it.target_selection_range)).collect(),
        ),
    })
}

pub(crate) fn references(context: &Context, params: ReferenceParams) -> Option<Vec<Location>> {
    let (file, offset) = context.cursor(&params.text_document_position)?;
    let found = references::references(&context.snapshot, file.id(), offset)?;
    let wanted = found.iter().filter(|it| params.context.include_declaration || !it.declares);
    Some(wanted.filter_map(|it| context.location(&it.span)).collect())
}

pub(crate) fn highlights(
    context: &Context,
    params: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let (file, offset) = context.cursor(&params.text_document_position_params)?;
    let highlights = references::highlights(&context.snapshot, file.id(), offset)?.into_iter().map(|it| {
        DocumentHighlight {
            range: context.range(&file, it.range),
            kind: Some(if it.declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        }
    });
    Some(highlights.collect())
}

pub(crate) fn links(context: &Context, params: DocumentLinkParams) -> Option<Vec<DocumentLink>> {
    let file = context.file(&params.text_document.uri)?;
    let tooltips = context.capabilities.has("/textDocument/documentLink/tooltipSupport");
    let links = links::links(&context.snapshot, file.id()).into_iter().filter_map(|link| {
        Some(DocumentLink {
            range: context.range(&file, link.range),
            target: Some(context.uri(link.targets.first()?)?),
            tooltip: (tooltips && link.count > 1).then(|| format!("Open the first of {} files", link.count)),
            data: None,
        })
    });
    Some(links.collect())
}
