//! A metagrammar with its imports merged, its names resolved and its types checked.
//!
//! The model holds no source positions, only [`Site`]s. Two texts that differ in comments, layout or
//! `examples` blocks therefore give equal [`Program`]s, and what was computed for one holds for the other.

use crate::Term;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The position in the list that this identifies an entry of.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A place in the source, which the metagrammar that a program came from can turn into a range.
    Site
}
id! {
    /// An entry of [`Program::nonterminals`].
    NonterminalId
}
id! {
    /// An entry of [`Program::labels`].
    LabelId
}
id! {
    /// An entry of [`Program::variables`].
    VariableId
}

/// Everything that gives a metagrammar its meaning. Declarations with errors are left out.
///
/// Lists are in source order: imported files first, depth first, then top to bottom.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Program {
    /// The nonterminals of all files.
    pub nonterminals: Vec<Name>,
    /// The labels of all files.
    pub labels: Vec<Name>,
    /// One entry per binding of a variable, of any kind.
    pub variables: Vec<Name>,
    /// The global existentials.
    pub existentials: Vec<Binder>,
    /// The rules.
    pub rules: Vec<Rule>,
    /// The constraints, preferences and emits.
    pub statements: Vec<Statement>,
    /// The start symbol; a library has none.
    pub start: Option<Reference<NonterminalId>>,
}

impl Program {
    /// The first nonterminal or label that lost a declaration to an error.
    pub(crate) fn damage(&self) -> Option<Site> {
        self.nonterminals.iter().chain(&self.labels).find(|name| name.damaged).map(|name| name.site)
    }
}

/// A declared nonterminal, label or variable.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Name {
    /// The name as written.
    pub text: String,
    /// The stem of the declaring file, which tells equal names apart.
    pub file_stem: String,
    /// The name in its first declaration.
    pub site: Site,
    /// Whether a declaration of it was left out for an error, so that nothing can be concluded about it.
    pub damaged: bool,
}

/// A variable with the values it ranges over.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binder {
    /// The variable.
    pub variable: VariableId,
    /// Its values.
    pub range: Range,
}

/// The values of a variable.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Range {
    /// Zero up to, but not including, the bound.
    Nat,
    /// Both ends included.
    Between(IntExpr, IntExpr),
}

/// A use of a nonterminal or label, with its indices.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reference<Id> {
    /// What it names.
    pub target: Id,
    /// As many indices as the target takes.
    pub indices: Vec<IntExpr>,
    /// The name and its indices.
    pub site: Site,
}

/// A rule, which stands for one instance per value of its parameters.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal that it gives productions to.
    pub nonterminal: NonterminalId,
    /// Its parameters; a later one's range may use an earlier one.
    pub parameters: Vec<Parameter>,
    /// Its own existentials, chosen per instance.
    pub existentials: Vec<Binder>,
    /// Its productions, left to right.
    pub productions: Vec<Production>,
    /// The head: the name and the parameters.
    pub site: Site,
}

/// One index in the head of a rule.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// `{3}`
    Constant(i64),
    /// `{i : nat}`
    Variable(Binder),
}

/// One production as written; a comprehension stands for several.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Production {
    /// Whether it is marked `?`.
    pub optional: bool,
    /// The `for` clause around it.
    pub comprehension: Option<Comprehension>,
    /// The condition after `if`.
    pub guard: Option<Guard>,
    /// What it derives.
    pub terms: Vec<Term<Reference<NonterminalId>>>,
    /// The label after `as`.
    pub label: Option<Reference<LabelId>>,
    /// The whole production, with its marker and the brackets of a comprehension.
    pub site: Site,
}

/// `for variable = from to to`
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Comprehension {
    /// The variable.
    pub variable: VariableId,
    /// Its first value.
    pub from: IntExpr,
    /// Its last value.
    pub to: IntExpr,
}

/// The condition under which a production is available.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Guard {
    /// The condition.
    pub condition: BoolExpr,
    /// The expression between `if` and `then`.
    pub site: Site,
}

/// A constraint, preference or emit under its `forall`s.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    /// The `forall`s, outermost first.
    pub foralls: Vec<Binder>,
    /// What it states.
    pub kind: StatementKind,
    /// The whole statement from its first `forall`, without the closing dot.
    pub site: Site,
}

/// What a [`Statement`] states.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StatementKind {
    /// Every solution satisfies this.
    Constraint(BoolExpr),
    /// The weight times the value adds to the rank. A condition is wrapped in [`IntExpr::Indicator`].
    Prefer(i64, IntExpr),
    /// The text is reported when the condition holds; without `if` the condition is `true`.
    Emit(Vec<TextPart>, BoolExpr),
}

/// A piece of an emit's text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextPart {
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
}

/// An integer expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntExpr {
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
}

/// A condition.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BoolExpr {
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
}

/// How two integers are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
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
