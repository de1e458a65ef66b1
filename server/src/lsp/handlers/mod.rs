//! One file per request, or group of requests. A handler converts, calls into `ide`, and converts back.

pub(super) mod answer;
pub(super) mod catalogue;
pub(super) mod code_lens;
pub(super) mod inlay_hints;
pub(super) mod semantic_tokens;
