//! The limits of grounding, parsing and solving. `docs/limits.md` lists them for users.

/// The values of one range that is spelt out, and the instances of all rules.
pub(crate) const MAX_INSTANCES: usize = 200_000;

/// The copies that a metagrammar and its imports declare, and the text of their files.
pub(crate) const MAX_COPIES: usize = 1_000;
pub(crate) const MAX_COPIED_BYTES: usize = 32 << 20;

/// The instances of all copies.
pub(crate) const MAX_COPY_INSTANCES: usize = 10_000;

/// How deep an expression is with each `let` written out.
pub(crate) const MAX_LET_DEPTH: usize = 400;

/// Ground productions, counting one for each value of the existentials in their indices.
pub(crate) const MAX_PRODUCTIONS: usize = 1_000_000;

/// Expressions evaluated, and characters and references copied, for one bound.
pub(crate) const MAX_GROUNDING_STEPS: usize = 30_000_000;

/// The formulas of one bound, those of its examples included.
pub(crate) const MAX_FORMULA_BYTES: usize = 1 << 30;

/// Remembered parser steps; beyond this they are forgotten and found again.
pub(crate) const PARSER_CACHE_BYTES: usize = 48 << 20;

/// What a parser needs to keep for one text.
pub(crate) const MAX_PARSER_BYTES: usize = 256 << 20;

/// The rules that are open at one place in a text. Reaching [`MAX_PARSER_BYTES`] by nesting alone would take long.
pub(crate) const MAX_PARSER_DEPTH: usize = 1_000_000;

/// The emits of one answer.
pub(crate) const MAX_EMITS: usize = 100_000;

/// The text of all emits of one answer.
pub(crate) const MAX_EMIT_BYTES: usize = 16 << 20;

/// A count with its thousands marked, for messages.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
