//! What regular expression engines disagree on.

/// An engine that reads regular expressions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flavour {
    /// Python's `re`.
    Python,
    /// JavaScript, with the `u` flag.
    JavaScript,
    /// RE2, as in Go and DuckDB.
    Re2,
    /// PCRE in UTF mode, as in `grep -P`.
    Pcre,
    /// PostgreSQL 14 and later.
    PostgreSql,
    /// Rust's `regex` crate.
    Rust,
}

impl Flavour {
    /// The end of the text. To some, `$` is also the place before a last line break.
    pub(super) fn end(self) -> &'static str {
        match self {
            Flavour::Python => r"\Z",
            Flavour::Pcre => r"\z",
            Flavour::JavaScript | Flavour::Re2 | Flavour::PostgreSql | Flavour::Rust => "$",
        }
    }

    /// The escape for a character beyond U+00FF.
    pub(super) fn escape(self, character: char) -> String {
        let code = u32::from(character);
        match self {
            Flavour::Python | Flavour::PostgreSql if code <= 0xffff => format!("\\u{code:04x}"),
            Flavour::Python | Flavour::PostgreSql => format!("\\U{code:08x}"),
            Flavour::JavaScript => format!("\\u{{{code:x}}}"),
            Flavour::Re2 | Flavour::Pcre | Flavour::Rust => format!("\\x{{{code:x}}}"),
        }
    }

    /// Whether `\xa0a` is one character to it.
    pub(super) fn reads_any_number_of_hex_digits(self) -> bool {
        self == Flavour::PostgreSql
    }

    /// The highest count in braces that it takes, and the highest product of counts inside each other.
    pub(super) fn count_limits(self) -> (usize, usize) {
        match self {
            Flavour::PostgreSql => (255, usize::MAX),
            Flavour::Re2 => (1000, 1000),
            Flavour::Pcre => (65_535, usize::MAX),
            Flavour::Python | Flavour::JavaScript | Flavour::Rust => (usize::MAX, usize::MAX),
        }
    }
}
