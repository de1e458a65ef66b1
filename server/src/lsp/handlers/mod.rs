//! One file per request, or group of requests. A handler converts, calls into `ide`, and converts back.

pub(super) mod answer;
pub(super) mod catalogue;
pub(super) mod code_actions;
pub(super) mod code_lens;
pub(super) mod completion;
pub(super) mod hover;
pub(super) mod inlay_hints;
pub(super) mod navigation;
pub(super) mod rename;
pub(super) mod semantic_tokens;
pub(super) mod structure;
pub(super) mod symbols;
