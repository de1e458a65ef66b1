//! `textDocument/semanticTokens/full` and `range`

use sag_syntax::TextRange;
use tower_lsp::lsp_types::*;

use crate::ide::highlight::{Kind, Modifier, highlight};
use crate::lsp::context::Context;
use crate::workspace::File;

pub(crate) fn legend() -> SemanticTokensLegend {
    let token_type = |kind| match kind {
        Kind::Nonterminal => SemanticTokenType::TYPE,
        Kind::Label => SemanticTokenType::ENUM_MEMBER,
        Kind::Existential => SemanticTokenType::VARIABLE,
        Kind::BoundVariable => SemanticTokenType::PARAMETER,
        Kind::Namespace => SemanticTokenType::NAMESPACE,
        Kind::Keyword => SemanticTokenType::KEYWORD,
        Kind::Operator => SemanticTokenType::OPERATOR,
        Kind::String => SemanticTokenType::STRING,
        Kind::Number => SemanticTokenType::NUMBER,
        Kind::Comment => SemanticTokenType::COMMENT,
        Kind::Type => SemanticTokenType::ENUM,
        Kind::Let => SemanticTokenType::MACRO,
        Kind::Field => SemanticTokenType::PROPERTY,
        Kind::Constructor => SemanticTokenType::FUNCTION,
    };
    let token_modifier = |modifier| match modifier {
        Modifier::Declaration => SemanticTokenModifier::DECLARATION,
        Modifier::Documentation => SemanticTokenModifier::DOCUMENTATION,
        Modifier::Bundled => SemanticTokenModifier::DEFAULT_LIBRARY,
        Modifier::LeftOut => SemanticTokenModifier::new("inactive"),
    };
    SemanticTokensLegend {
        token_types: Kind::ALL.map(token_type).to_vec(),
        token_modifiers: Modifier::ALL.map(token_modifier).to_vec(),
    }
}

pub(crate) fn full(context: &Context, params: SemanticTokensParams) -> Option<SemanticTokensResult> {
    let file = context.file(&params.text_document.uri)?;
    Some(encode(context, &file, file.parse().syntax().text_range()).into())
}

pub(crate) fn range(
    context: &Context,
    params: SemanticTokensRangeParams,
) -> Option<SemanticTokensRangeResult> {
    let file = context.file(&params.text_document.uri)?;
    Some(encode(context, &file, context.text_range(&file, params.range)).into())
}

fn encode(context: &Context, file: &File, range: TextRange) -> SemanticTokens {
    let mut data = Vec::new();
    let mut previous = Position::default();
    for token in highlight(&context.snapshot, file.id(), range) {
        // Few clients take a token that spans lines.
        for piece in file.lines().split(token.range) {
            let Range { start, end } = context.range(file, piece);
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character
                    - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: token.kind as u32,
                token_modifiers_bitset: token.modifiers().map(|modifier| 1 << modifier as u32).sum(),
            });
            previous = start;
        }
    }
    SemanticTokens { result_id: None, data }
}
