//! Declarations and their parts.

use super::{
    AstChildren, AstNode, Bound, Call, Char, Choose, Class, Expr, FieldFormat, Gives, Let, Reference, Takes,
    Term, Text, Type, TypeName, choice, integer, node, string_value, token, tokens,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

node! {
    /// A whole file.
    File {
        /// Its declarations, top to bottom.
        declarations: many Declaration,
    }
}

choice! {
    /// A child of the file, with its closing dot.
    Declaration {
        Import, Exists, Rule, Start, Statement, Examples, Error, Type, Let, Bound, Takes, FieldFormat, Choose
    }
}

node! {
    /// Text that the parser could not place.
    Error {}
}

node! {
    /// `import Date, "lib/x.sag".`
    Import {
        /// What it imports.
        sources: many ImportSource,
    }
}

node! {
    /// One name or path of an import.
    ImportSource {
        /// The name, unless it is a path.
        name: token Name,
        /// The path, unless it is a name.
        path: token String,
        /// `as Name`, which makes it a copy.
        alias: one Alias,
    }
}

node! {
    /// `as Column{i : [0, 3]}`, in an import.
    Alias {
        /// The copy's name and parameters.
        head: one Head,
    }
}

node! {
    /// `exists n : nat.`, in a file or in a rule.
    Exists {
        /// The variable and its range.
        binder: one Binder,
    }
}

node! {
    /// `i : nat`
    Binder {
        /// The variable.
        name: token Name,
        /// Its range; none means `nat`.
        range: one Range,
    }
}

choice! {
    /// The values of a variable.
    Range { NatRange, Interval, Class, TypeName }
}

node! {
    /// `nat`
    NatRange {}
}

node! {
    /// `[0, 9]`
    Interval {
        /// The first and the last value.
        ends: many Expr,
    }
}

node! {
    /// `Head -> productions.`
    Rule {
        /// The name and parameters.
        head: one Head,
        /// Its own existentials.
        existentials: many Exists,
        /// Its productions.
        productions: many Production,
    }
}

node! {
    /// `Cell{i : nat}{0}`
    Head {
        /// The name.
        name: token Name,
        /// The parameters.
        parameters: many Parameter,
    }
}

node! {
    /// `{i : nat}` or `{0}`
    Parameter {
        /// The variable, unless it is a constant.
        binder: one Binder,
        /// The member or character, if it is one.
        value: one Expr,
    }
}

node! {
    /// A production, with its marker and the brackets of a comprehension.
    Production {
        /// `if … then`
        guard: one Guard,
        /// What it derives.
        terms: many Term,
        /// `gives …`
        gives: one Gives,
        /// `as …`
        label: one Label,
        /// `for … = … to …`
        comprehension: one Comprehension,
    }
}

node! {
    /// `if condition then`
    Guard {
        /// The condition.
        condition: one Expr,
    }
}

node! {
    /// `as Name{i}`
    Label {
        /// The label and its indices.
        reference: one Reference,
    }
}

node! {
    /// `for i = 0 to 9` or `for i in Slot`
    Comprehension {
        /// The variable.
        name: token Name,
        /// Its first and last value.
        ends: many Expr,
        /// The range after `in`.
        range: one Range,
    }
}

node! {
    /// `start Name.`
    Start {
        /// The start symbol.
        reference: one Reference,
    }
}

node! {
    /// A constraint, preference or emit under its `forall`s.
    Statement {
        /// The `forall`s, outermost first.
        foralls: many Forall,
        /// What it states.
        body: one StatementBody,
    }
}

node! {
    /// `forall (i : nat) :`
    Forall {
        /// The variable and its range.
        binder: one Binder,
    }
}

choice! {
    /// What a statement states.
    StatementBody { Constraint, Prefer, Emit }
}

node! {
    /// `constraint condition`
    Constraint {
        /// The condition.
        condition: one Expr,
    }
}

node! {
    /// `prefer 2 value`
    Prefer {
        /// What is weighed.
        value: one Expr,
        /// `priority …`
        priority: one Priority,
    }
}

node! {
    /// `priority -1` or `over outliers`
    Priority {
        /// The last word of `over outliers`.
        outliers: token OutliersKw,
    }
}

node! {
    /// `emit "text" + str(i) if condition`
    Emit {
        /// The pieces of its text.
        parts: many TextPart,
        /// The condition after `if`.
        condition: one Expr,
    }
}

choice! {
    /// A piece of an emit's text.
    TextPart { Text, Str, Spelling, Phrase, Char, MemberName, Named, Call }
}

node! {
    /// The name of a `let` or a field, as a piece.
    Named {
        /// The name.
        reference: one Reference,
    }
}

node! {
    /// `name(kind)`
    MemberName {
        /// The value whose member is written out.
        value: one Expr,
    }
}

node! {
    /// `text(Rule{i})`
    Spelling {
        /// The instance whose text is written out.
        reference: one Reference,
    }
}

node! {
    /// `(" " + str(i) for i = 0 to 9 if condition)`
    Phrase {
        /// The pieces of its text.
        parts: many TextPart,
        /// `for … = … to …`
        comprehension: one Comprehension,
        /// The condition after `if`.
        condition: one Expr,
    }
}

node! {
    /// `str(value)`
    Str {
        /// What is written out.
        value: one Expr,
    }
}

node! {
    /// `examples name { entries }`
    Examples {
        /// The entries.
        entries: many Entry,
    }
}

node! {
    /// One `positive`, `negative`, `expect` or `tolerate` of a block, with its dot.
    Entry {}
}

impl Parameter {
    /// The constant, unless it is a variable.
    pub fn constant(&self) -> Option<i64> {
        integer(&self.0)
    }
}

impl Production {
    /// The `?` or `|`; the first production of a rule may have none.
    pub fn marker(&self) -> Option<SyntaxToken> {
        tokens(&self.0).take(2).find(|token| matches!(token.kind(), SyntaxKind::Question | SyntaxKind::Pipe))
    }

    /// Whether it is marked `?`.
    pub fn is_optional(&self) -> bool {
        self.marker().is_some_and(|marker| marker.kind() == SyntaxKind::Question)
    }
}

impl Statement {
    /// Its range without the closing dot.
    pub fn range_without_dot(&self) -> TextRange {
        let whole = self.0.text_range();
        self.0.last_child().map_or(whole, |last| TextRange::new(whole.start(), last.text_range().end()))
    }
}

impl Prefer {
    /// The weight, with its sign.
    pub fn weight(&self) -> Option<i64> {
        integer(&self.0)
    }
}

impl Priority {
    /// The number, with its sign.
    pub fn value(&self) -> Option<i64> {
        integer(&self.0)
    }
}

impl Examples {
    /// The name or string after `examples`.
    pub fn name(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::Name).or_else(|| token(&self.0, SyntaxKind::String))
    }

    /// The text of [`Examples::name`], without quotes.
    pub fn name_text(&self) -> Option<String> {
        let name = self.name()?;
        Some(if name.kind() == SyntaxKind::Name { name.text().to_owned() } else { string_value(&name) })
    }
}

impl Entry {
    /// Whether it is written with this keyword, such as [`SyntaxKind::RawKw`].
    pub fn has(&self, keyword: SyntaxKind) -> bool {
        token(&self.0, keyword).is_some()
    }

    /// What follows `tolerate`, such as `2%`.
    pub fn tolerance(&self) -> Option<String> {
        use SyntaxKind::{Decimal, Integer, Percent};
        let amount = tokens(&self.0).filter(|token| matches!(token.kind(), Integer | Decimal | Percent));
        self.has(SyntaxKind::TolerateKw).then(|| amount.map(|token| token.text().to_owned()).collect())
    }

    /// Its texts or paths.
    pub fn strings(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() == SyntaxKind::String)
    }
}
