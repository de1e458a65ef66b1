//! What a request handler gets: a snapshot, and conversions between its plain data and LSP's types.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sag_engine::{Code, Diagnostic, Severity, SourceId, Span};
use sag_syntax::{TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::{self as lsp, Location, Position, Range, Url};

use super::capabilities::Capabilities;
use super::uris::Uris;
use crate::settings::Settings;
use crate::text;
use crate::workspace::{File, Point, Snapshot};

/// LSP's code for a well-formed request that cannot be carried out.
const REQUEST_FAILED: i64 = -32803;

/// An error that the editor shows to the user.
pub(super) fn refusal(message: &str) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: text::inert(message).into(), data: None }
}

pub(super) struct Context {
    pub(super) snapshot: Snapshot,
    pub(super) capabilities: Arc<Capabilities>,
    pub(super) settings: Settings,
    pub(super) uris: Arc<Uris>,
    /// The version of each open document.
    pub(super) versions: FxHashMap<SourceId, i32>,
}

impl Context {
    /// The file that a URI names, if it is open or can be read.
    pub(super) fn file(&self, uri: &Url) -> Option<Arc<File>> {
        self.snapshot.file(&self.uris.id(uri))
    }

    /// The file and offset that a request is about.
    pub(super) fn cursor(&self, params: &lsp::TextDocumentPositionParams) -> Option<(Arc<File>, TextSize)> {
        let file = self.file(&params.text_document.uri)?;
        let offset = self.offset(&file, params.position);
        Some((file, offset))
    }

    /// The URI by which the client knows a file. A bundled grammar's is that of a read-only copy.
    pub(super) fn uri(&self, id: &SourceId) -> Option<Url> {
        self.uris.uri(id)
    }

    pub(super) fn text_range(&self, file: &File, range: Range) -> TextRange {
        let [start, end] = [range.start, range.end].map(|position| self.offset(file, position));
        TextRange::new(start.min(end), start.max(end))
    }

    /// An impossible position gives the nearest possible offset.
    pub(super) fn offset(&self, file: &File, position: Position) -> TextSize {
        file.lines().offset(position.line, position.character, self.capabilities.encoding)
    }

    pub(super) fn position(&self, file: &File, offset: TextSize) -> Position {
        let (line, character) = file.lines().position(offset, self.capabilities.encoding);
        Position { line, character }
    }

    pub(super) fn range(&self, file: &File, range: TextRange) -> Range {
        Range { start: self.position(file, range.start()), end: self.position(file, range.end()) }
    }

    /// A range in an example file.
    pub(super) fn data_range(&self, ends: [Point; 2]) -> Range {
        let [start, end] = ends.map(|it| Position::new(it.line, it.column(self.capabilities.encoding)));
        Range { start, end }
    }

    pub(super) fn location(&self, span: &Span) -> Option<Location> {
        Some(Location {
            uri: self.uri(&span.file)?,
            range: self.range(&*self.snapshot.file(&span.file)?, span.range),
        })
    }

    /// Converts a diagnostic that stands in `file`.
    pub(super) fn diagnostic(&self, file: &File, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related = diagnostic.related.iter().filter_map(|(span, message)| {
            Some(lsp::DiagnosticRelatedInformation {
                location: self.location(span)?,
                message: message.clone(),
            })
        });
        let unnecessary =
            matches!(diagnostic.code, Code::UnusedRule | Code::UnusedVariable | Code::UnusedImport)
                && self.capabilities.has("/textDocument/publishDiagnostics/tagSupport");
        let mut converted = lsp::Diagnostic {
            range: self.range(file, diagnostic.span.range),
            severity: Some(match diagnostic.code.severity() {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Hint => lsp::DiagnosticSeverity::HINT,
            }),
            code: Some(lsp::NumberOrString::String(diagnostic.code.as_str().to_owned())),
            source: Some("sag".to_owned()),
            message: diagnostic.message.clone(),
            tags: unnecessary.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        };
        self.relate(&mut converted, related.collect());
        converted
    }

    /// Links a diagnostic to other places, or names them in its message if the client has no links.
    pub(super) fn relate(
        &self,
        diagnostic: &mut lsp::Diagnostic,
        related: Vec<lsp::DiagnosticRelatedInformation>,
    ) {
        for link in related {
            if self.capabilities.has("/textDocument/publishDiagnostics/relatedInformation") {
                diagnostic.related_information.get_or_insert_default().push(link);
            } else {
                let name = link.location.uri.path().rsplit('/').next().unwrap_or_default();
                diagnostic.message +=
                    &format!("\n{name}:{}: {}", link.location.range.start.line + 1, link.message);
            }
        }
    }
}
