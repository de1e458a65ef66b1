//! A metagrammar with its imports merged, its names resolved and its types checked.
//!
//! The model holds no source positions, only [`Site`]s. Two texts that differ in comments, layout or
//! `examples` blocks therefore give equal [`Program`]s, and what was computed for one holds for the other.

mod coverage;
mod expressions;

use std::sync::Arc;

pub(crate) use self::expressions::{
    BoolExpr, Comparison, Guard, IntExpr, Range, Statement, StatementKind, TextPart,
};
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
    pub(crate) existentials: Vec<Binder>,
    /// The rules.
    pub rules: Vec<Rule>,
    /// The constraints, preferences and emits.
    pub(crate) statements: Vec<Statement>,
    /// The start symbol; a library has none.
    pub start: Option<Reference<NonterminalId>>,
}

impl Program {
    /// The emits that are written as one string, whatever their conditions.
    pub fn literal_emits(&self) -> impl Iterator<Item = &str> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Emit(parts, _) => match &parts[..] {
                [TextPart::Literal(text)] => Some(text.as_str()),
                _ => None,
            },
            _ => None,
        })
    }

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
    pub file_stem: Arc<str>,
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
    pub(crate) range: Range,
}

/// A use of a nonterminal or label, with its indices.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reference<Id> {
    /// What it names.
    pub target: Id,
    /// As many indices as the target takes.
    pub(crate) indices: Vec<IntExpr>,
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
#[non_exhaustive]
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
    pub(crate) guard: Option<Guard>,
    /// What it derives.
    pub terms: Vec<Term<Reference<NonterminalId>>>,
    /// The label after `as`.
    pub label: Option<Reference<LabelId>>,
    /// The whole production, with its marker and the brackets of a comprehension.
    pub site: Site,
}

impl Production {
    /// Whether it has a condition after `if`.
    pub fn is_guarded(&self) -> bool {
        self.guard.is_some()
    }
}

/// `for variable = from to to`
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Comprehension {
    /// The variable.
    pub variable: VariableId,
    /// Its first value.
    pub(crate) from: IntExpr,
    /// Its last value.
    pub(crate) to: IntExpr,
}
