//! Semantic highlighting, with the productions that the active answer leaves out marked for fading.

use sag_engine::{Metagrammar, Occurrence, SourceId, Symbol};
use sag_syntax::{SyntaxKind, SyntaxToken, TextRange};

use super::marks::marks;
use super::roles::Role;
use crate::workspace::Snapshot;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Nonterminal,
    /// Also a member of a type.
    Label,
    Existential,
    BoundVariable,
    /// An import, a copy, or the name of a block.
    Namespace,
    Keyword,
    Operator,
    String,
    Number,
    Comment,
    Type,
    Let,
    Field,
    Constructor,
}

impl Kind {
    /// In the order of declaration.
    pub(crate) const ALL: [Kind; 14] = {
        use Kind::*;
        [
            Nonterminal,
            Label,
            Existential,
            BoundVariable,
            Namespace,
            Keyword,
            Operator,
            String,
            Number,
            Comment,
            Type,
            Let,
            Field,
            Constructor,
        ]
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Modifier {
    Declaration,
    Documentation,
    Bundled,
    LeftOut,
}

impl Modifier {
    /// In the order of declaration.
    pub(crate) const ALL: [Modifier; 4] =
        [Modifier::Declaration, Modifier::Documentation, Modifier::Bundled, Modifier::LeftOut];
}

pub(crate) struct Token {
    pub(crate) range: TextRange,
    pub(crate) kind: Kind,
    /// In the order of [`Modifier::ALL`].
    modifiers: [bool; 4],
}

impl Token {
    pub(crate) fn modifiers(&self) -> impl Iterator<Item = Modifier> {
        Modifier::ALL.into_iter().filter(|&modifier| self.modifiers[modifier as usize])
    }
}

/// The tokens that overlap `range`, in order.
pub(crate) fn highlight(snapshot: &Snapshot, id: &SourceId, range: TextRange) -> Vec<Token> {
    let Some(metagrammar) = snapshot.metagrammar(id) else { return Vec::new() };
    let overlaps = |other: TextRange| other.start() < range.end() && range.start() < other.end();
    let declarations = metagrammar.root().parse().syntax().children_with_tokens();
    let tokens = declarations.filter(|it| overlaps(it.text_range())).flat_map(|element| {
        let inside = element.as_node().map(|node| node.descendants_with_tokens());
        inside.into_iter().flatten().chain([element]).filter_map(|element| element.into_token())
    });

    let mut left_out = marks(snapshot, id).left_out.into_iter().peekable();
    let mut occurrences = metagrammar.occurrences().peekable();
    let classify = |token: SyntaxToken| {
        let range = token.text_range();
        while left_out.next_if(|it| it.end() <= range.start()).is_some() {}
        while occurrences.next_if(|it| it.range.end() <= range.start()).is_some() {}
        let faded = left_out.peek().is_some_and(|it| it.contains_range(range));
        let occurrence = occurrences.next_if(|it| it.range == range);
        let kind = occurrence
            .map(|it| name_kind(&metagrammar, it.symbol))
            .or_else(|| lexical_kind(&token, faded))?;
        let declares = occurrence.is_some_and(|it| it.declares);
        let bundled = occurrence.is_some_and(|it| is_bundled(&metagrammar, it));
        Some(Token {
            range,
            kind,
            modifiers: [declares, token.kind() == SyntaxKind::DocComment, bundled, faded],
        })
    };
    tokens.filter(|token| overlaps(token.text_range())).filter_map(classify).collect()
}

fn name_kind(metagrammar: &Metagrammar, symbol: Symbol) -> Kind {
    match Role::of(metagrammar, symbol) {
        Role::Rule => Kind::Nonterminal,
        Role::Copy => Kind::Namespace,
        Role::Label | Role::Member => Kind::Label,
        Role::Existential | Role::OwnExistential => Kind::Existential,
        Role::BoundVariable => Kind::BoundVariable,
        Role::Type => Kind::Type,
        Role::Let => Kind::Let,
        Role::Field => Kind::Field,
    }
}

fn is_bundled(metagrammar: &Metagrammar, occurrence: Occurrence) -> bool {
    !occurrence.declares
        && matches!(metagrammar.span(metagrammar.name(occurrence.symbol).site).file, SourceId::Bundled(_))
}

fn lexical_kind(token: &SyntaxToken, faded: bool) -> Option<Kind> {
    use SyntaxKind::*;
    match token.kind() {
        Comment | DocComment => Some(Kind::Comment),
        String => Some(Kind::String),
        Integer | Decimal => Some(Kind::Number),
        Name if token.parent()?.kind() == Call => Some(Kind::Constructor),
        Name => matches!(token.parent()?.kind(), ImportSource | Examples).then_some(Kind::Namespace),
        kind if kind.is_keyword() => Some(Kind::Keyword),
        // Brackets and separators are left to the editor, unless they must fade.
        Dot | Comma | Colon | ColonColon | LParen | RParen | LBracket | RBracket | LBrace | RBrace
            if !faded =>
        {
            None
        }
        kind => kind.spelling().map(|_| Kind::Operator),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::{Fixture, draw};

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::solved(fixture);
        let tokens = highlight(fixture.snapshot(), &fixture.file, fixture.range).into_iter().map(|token| {
            let modifiers: String = token.modifiers().map(|modifier| format!(" {modifier:?}")).collect();
            (token.range, format!("{:?}{modifiers}", token.kind))
        });
        expect.assert_eq(&draw(&fixture.text(), tokens));
    }

    #[test]
    fn every_kind_of_token() {
        let fixture = "$0import Number. // why\nexists n.\n/// Doc.\nA{i} -> Number A{n} Gone as L.\nexamples e { expect none }$0";
        check(
            fixture,
            expect![[r#"
            import Number. // why
            ^^^^^^ Keyword
                   ^^^^^^ Namespace
                           ^^^^^^ Comment
            exists n.
            ^^^^^^ Keyword
                   ^ Existential Declaration
            /// Doc.
            ^^^^^^^^ Comment Documentation
            A{i} -> Number A{n} Gone as L.
            ^ Nonterminal Declaration
              ^ BoundVariable Declaration
                 ^^ Operator
                    ^^^^^^ Nonterminal Bundled
                           ^ Nonterminal
                             ^ Existential
                                     ^^ Keyword
                                        ^ Label Declaration
            examples e { expect none }
            ^^^^^^^^ Keyword
                     ^ Namespace
                         ^^^^^^ Keyword
                                ^^^^ Keyword
        "#]],
        );
    }

    #[test]
    fn everything_in_a_left_out_production_fades() {
        check(
            "S -> $0? (\"a\") ? (\"b\")*$0.\nexamples { positive \"a\". }",
            expect![[r#"
            S -> ? ("a") ? ("b")*.
                 ^ Operator
                    ^^^ String
                         ^ Operator LeftOut
                           ^ Operator LeftOut
                            ^^^ String LeftOut
                               ^ Operator LeftOut
                                ^ Operator LeftOut
        "#]],
        );
    }
}
