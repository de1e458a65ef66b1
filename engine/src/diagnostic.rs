//! What can be wrong with a metagrammar.

use sag_syntax::TextRange;

use crate::NameKind;
use crate::model::Site;

/// How much a diagnostic matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The metagrammar cannot be used.
    Error,
    /// It can be used, but is unlikely to mean what its author wants.
    Warning,
    /// It could be tidier.
    Hint,
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $severity:ident;)*) => {
        /// The stable identity of a kind of diagnostic.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            /// The code as users see it.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            /// How much it matters.
            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    /// The text is not a declaration.
    Syntax = "syntax", Error;
    /// A name that nothing defines.
    UndefinedName = "undefined-name", Error;
    /// A name that two imports define.
    AmbiguousName = "ambiguous-name", Error;
    /// A second existential or parameter of one name, or a second `start`.
    DuplicateDeclaration = "duplicate-declaration", Error;
    /// The wrong number of indices.
    Arity = "arity", Error;
    /// An integer where a condition belongs or the reverse, or a dependency that the place does not allow.
    Type = "type", Error;
    /// An import that is missing, unreadable or circular.
    Import = "import", Error;
    /// Something larger than a documented limit.
    Limit = "limit", Error;
    /// Constraints that cannot hold together at any bound.
    Unsatisfiable = "unsatisfiable", Error;
    /// An example file that is missing or cannot be read.
    Examples = "examples", Error;
    /// An `examples` block whose answer is not the one that it expects.
    Expectation = "expectation", Error;
    /// A fault in `sag` itself, which stopped a check or a job.
    Internal = "internal", Error;
    /// A rule that nothing leads to.
    UnusedRule = "unused-rule", Warning;
    /// A variable that nothing mentions.
    UnusedVariable = "unused-variable", Warning;
    /// An import that changes nothing.
    UnusedImport = "unused-import", Warning;
    /// A production that its rule already has.
    DuplicateProduction = "duplicate-production", Warning;
    /// A character range whose first character comes after its last.
    ReversedRange = "reversed-range", Warning;
    /// A rule that derives no finite text.
    UnproductiveRule = "unproductive-rule", Warning;
    /// An optional production that no solution can include.
    NeverIncluded = "never-included", Warning;
    /// An optional production that every solution must include.
    AlwaysIncluded = "always-included", Hint;
    /// A guard that holds in no solution.
    DeadGuard = "dead-guard", Warning;
    /// A constant index that names no instance.
    IndexOutOfRange = "index-out-of-range", Warning;
    /// A constraint that holds whatever is chosen.
    AlwaysTrue = "always-true", Warning;
    /// A preference whose value is zero in every solution.
    DeadPreference = "dead-preference", Warning;
    /// A `?` that touches the term before it, and so looks as if it made that optional.
    PostfixQuestion = "postfix-question", Warning;
    /// A member of one type where a member of another belongs.
    WrongMember = "wrong-member", Warning;
    /// A `let` or type that is defined by itself.
    Cycle = "cycle", Error;
}

/// A diagnostic about a [`Program`](crate::model::Program). It holds no source ranges, so it stays
/// true across edits that leave the program equal.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind it is.
    pub code: Code,
    /// Where it stands.
    pub site: Site,
    /// What is wrong, for a grammar author.
    pub message: String,
    /// Other places that take part. For a conflict these are its other constraints.
    pub related: Vec<(Site, String)>,
    /// What would mend it.
    pub hint: Option<Hint>,
}

/// What the engine knows about mending a [`Finding`] or a [`Diagnostic`](crate::Diagnostic).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The constraint compares a count with a constant, and would be satisfiable with this one.
    NearestCount(i64),
    /// This text belongs in place of the diagnostic's range.
    Replace(String),
    /// This range of the diagnostic's file can go.
    Remove(TextRange),
    /// The diagnostic's range is a name that nothing defines.
    Undefined {
        /// What it would have to be.
        kind: NameKind,
        /// How many indices it is used with.
        indices: usize,
        /// Similar names of that kind that are in scope, likeliest first.
        suggestions: Vec<String>,
    },
}
