//! Statements and expressions, in the form that grounding wants. They are private so that it can change.

use super::{
    Binder, Comprehension, CopyId, LabelId, NonterminalId, Parameter, Reference, Site, Sort, VariableId,
};

/// The priority of `over outliers`: 2 in a job that tolerates outliers, and void in any other.
pub(crate) const OVER_OUTLIERS: i64 = i64::MAX;

/// Runs of characters, ascending, that neither overlap nor touch. There is at least one.
pub(crate) type Spans = Vec<(char, char)>;

/// The values of a variable.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Range {
    /// Zero up to, but not including, the bound.
    Nat,
    /// Both ends included.
    Between(IntExpr, IntExpr),
    /// The codes of these characters.
    Characters(Spans),
}

/// One declaration of a `let`. The first whose parameters take the indices counts.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Body,
    /// Whether the body uses an existential, a label or a count.
    pub(crate) is_chosen: bool,
}

/// What a `let` holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Body {
    Integer(IntExpr),
    Condition(BoolExpr),
    /// The code of one character, which serves as an integer and as a text.
    Character(IntExpr),
    Text(Vec<TextPart>),
}

/// The condition under which a production is available.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Guard {
    /// The condition.
    pub(crate) condition: BoolExpr,
    /// The expression between `if` and `then`.
    pub(crate) site: Site,
}

/// A constraint, preference or emit under its `forall`s.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Statement {
    /// The `forall`s, outermost first.
    pub(crate) foralls: Vec<Binder>,
    /// What it states.
    pub(crate) kind: StatementKind,
    /// That of a preference.
    pub(crate) priority: i64,
    pub(crate) copy: Option<CopyId>,
    /// The whole statement from its first `forall`, without the closing dot.
    pub(crate) site: Site,
}

/// What a [`Statement`] states.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum StatementKind {
    /// Every solution satisfies this.
    Constraint(BoolExpr),
    /// The weight times the value adds to the rank. A condition is wrapped in [`IntExpr::Indicator`].
    Prefer(i64, IntExpr),
    /// The text is reported when the condition holds; without `if` the condition is `true`.
    Emit(Vec<TextPart>, BoolExpr),
}

/// A piece of an emit's text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum TextPart {
    /// A string.
    Literal(String),
    /// `str(…)` of an integer.
    Integer(IntExpr),
    /// `str(…)` of a condition: `true` or `false`.
    Boolean(BoolExpr),
    /// `text(…)`: the shortest text of an instance in the induced grammar.
    Spelling(Reference<NonterminalId>),
    /// Pieces in parentheses: written for each value of the comprehension, if the condition holds.
    Phrase(Vec<TextPart>, Option<Comprehension>, BoolExpr),
    /// `char(…)`
    Character(IntExpr),
    /// `name(…)`
    Member(IntExpr, Sort),
    /// A `let` that holds pieces.
    Let(Reference<VariableId>),
}

/// An integer expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum IntExpr {
    /// A number.
    Constant(i64),
    /// A variable of any kind.
    Variable(VariableId),
    /// `|productions(…)|`
    Productions(Reference<NonterminalId>),
    /// `count (i : range) : condition`
    Count(Box<Binder>, Box<BoolExpr>),
    /// One when the condition holds, else zero.
    Indicator(Box<BoolExpr>),
    /// A chain of `+` and `-`, with each subtracted operand under [`IntExpr::Negate`].
    Sum(Vec<IntExpr>),
    /// Unary `-`.
    Negate(Box<IntExpr>),
    /// `*`; one side is free of existentials, labels and counts.
    Product(Box<IntExpr>, Box<IntExpr>),
    /// The largest `nat`.
    LastNat,
    /// A `let` that holds an integer.
    Let(Reference<VariableId>),
    /// The existential of one instance of a rule or a copy; zero if there is no such instance.
    Owned(Reference<VariableId>),
}

/// A condition.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum BoolExpr {
    /// `true` or `false`.
    Constant(bool),
    /// True when a production that bears the label is included.
    Label(Reference<LabelId>),
    /// `!`
    Not(Box<BoolExpr>),
    /// A chain of `&&`.
    And(Vec<BoolExpr>),
    /// A chain of `||`; `a => b` is `!a || b`.
    Or(Vec<BoolExpr>),
    /// `xor`, and `<>` between conditions; `<=>` and `=` between conditions are its negation.
    Xor(Box<BoolExpr>, Box<BoolExpr>),
    /// A comparison of integers.
    Compare(Box<IntExpr>, Comparison, Box<IntExpr>),
    /// `all (i : range) : condition`
    All(Box<Binder>, Box<BoolExpr>),
    /// `any (i : range) : condition`
    Any(Box<Binder>, Box<BoolExpr>),
    /// A `let` that holds a condition.
    Let(Reference<VariableId>),
}

/// How two integers are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    /// `=`
    Equal,
    /// `<>`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}
