//! Bends a client's parameters into the shape that tower-lsp insists on.
//!
//! Its types refuse a whole message for one value that they do not know, even in a part that nothing reads.

use serde_json::{Value, json};

/// The parameters to hand on. `Null` stands for none.
pub(super) fn params(method: &str, mut params: Value) -> Value {
    match method {
        "shutdown" | "exit" => return Value::Null,
        "initialized" | "sag/blocks" | "sag/grammars" => return json!({}),
        // Read as plain JSON by `State::initialize`.
        "initialize" if params.is_object() => {
            return json!({ "capabilities": {}, "initializationOptions": params });
        }
        "workspace/didChangeConfiguration" => return json!({ "settings": params["settings"] }),
        _ => {}
    }
    let Some(fields) = params.as_object_mut() else { return params };
    let (name, unread) = match method {
        "textDocument/completion" => ("context", Value::Null),
        "textDocument/formatting" | "textDocument/rangeFormatting" => {
            ("options", json!({ "tabSize": 2, "insertSpaces": true }))
        }
        "textDocument/codeAction" => {
            let only = fields.get("context").and_then(|context| context.get("only"));
            ("context", json!({ "diagnostics": [], "only": only }))
        }
        _ => return params,
    };
    fields.insert(name.to_owned(), unread);
    params
}
