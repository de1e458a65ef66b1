//! The sizes that the parser refuses to exceed, which keep recursion over a tree shallow.

/// The length of a file, in bytes.
pub const FILE_BYTES: usize = 8 << 20;

/// How deep brackets, prefix operators and quantifiers may nest. It also caps the `forall`s of a
/// statement, the indices of a name, and the existentials of a rule.
pub const NESTING: usize = 100;

/// The length of one expression, in tokens.
pub const EXPRESSION_TOKENS: usize = 100_000;
