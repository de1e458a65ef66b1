//! Keeps URIs as the client spells them.
//!
//! `Url` normalises what it parses: Neovim's `file://` becomes `file:///`, and a space `%20`. A client may
//! compare URIs as strings, so each one is put back on its way out.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

use crate::guard::lock;

/// The client's spelling of each normalised URI, where the two differ.
#[derive(Clone, Default)]
pub(super) struct Spellings(Arc<Mutex<FxHashMap<String, String>>>);

impl Spellings {
    /// Makes every URI in a client's parameters one that `Url` takes, and remembers that of an opened document.
    pub(super) fn normalise(&self, method: &str, params: &mut Value) {
        visit_uris(params, &mut |uri| {
            let normal = normal(uri);
            if method == "textDocument/didOpen" {
                // It outlives the document, whose diagnostics are cleared after it is closed.
                match normal == *uri {
                    true => lock(&self.0).remove(&normal),
                    false => lock(&self.0).insert(normal.clone(), uri.clone()),
                };
            }
            *uri = normal;
        });
    }

    pub(super) fn is_empty(&self) -> bool {
        lock(&self.0).is_empty()
    }

    /// Gives each URI in a message to the client its spelling back.
    pub(super) fn restore(&self, message: &mut Value) {
        let spellings = lock(&self.0);
        visit_uris(message, &mut |uri| {
            if let Some(spelt) = spellings.get(uri) {
                uri.clone_from(spelt);
            }
        });
    }
}

/// A text that is no URI at all still names a buffer.
fn normal(spelt: &str) -> String {
    Url::parse(spelt)
        .or_else(|_| Url::parse_with_params("untitled:buffer", [("name", spelt)]))
        .map_or_else(|_| spelt.to_owned(), String::from)
}

/// Visits the places where LSP and its extensions have a document's URI.
fn visit_uris(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| visit_uris(item, visit)),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value) {
                    ("uri" | "targetUri" | "target", Value::String(uri)) => visit(uri),
                    // A workspace edit has URIs as keys.
                    ("changes", Value::Object(edits)) => {
                        for (mut uri, list) in std::mem::take(edits) {
                            visit(&mut uri);
                            edits.insert(uri, list);
                        }
                    }
                    (_, value) => visit_uris(value, visit),
                }
            }
        }
        _ => {}
    }
}
