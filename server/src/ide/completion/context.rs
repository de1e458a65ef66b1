//! What may stand at the cursor.
//!
//! The declaration is parsed again up to the cursor, with a name put there. Where the parser places that
//! name tells the context, whatever follows the cursor and whatever is still unclosed.

use sag_syntax::SyntaxKind::{self, *};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

use super::words::{self, Word};
use crate::ide::roles::Role;
use crate::ide::tree::{
    declaration_of, enclosing, is_name_character, solid_before, takes_paths, token_before, unquoted,
};
use crate::line_breaks::BREAKS;
use crate::workspace::File;

pub(super) struct Context {
    /// What has been typed of the word or string.
    pub(super) range: TextRange,
    pub(super) place: Place,
    /// The keywords that fit.
    pub(super) words: Vec<&'static Word>,
    /// The names before `::`, outermost first.
    pub(super) path: Vec<std::string::String>,
}

/// What fits besides keywords.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Words,
    Declaration,
    Rule,
    Operand(Dependencies),
    /// A name in one of these roles.
    Named(&'static [Role]),
    /// A piece after `gives`.
    Value,
    /// What reads a field.
    FieldGrammar,
    NewLabel,
    Grammar,
    Path {
        of_grammar: bool,
    },
    Emit {
        quoted: bool,
    },
}

/// What an expression may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dependencies {
    Fixed,
    Existentials,
    Anything,
}

const TYPES: Place = Place::Named(&[Role::Type]);

type Expected = (Place, Vec<&'static Word>);

pub(super) fn at(file: &File, offset: TextSize) -> Option<Context> {
    let (text, tree) = (file.text(), file.parse().syntax());
    let touched = token_before(&tree, offset);
    match touched.as_ref().map(|token| (token, token.kind())) {
        // A colon opens the list only as the end of `::`.
        Some((_, Comment | DocComment | Unknown | Colon)) => return None,
        Some((string, String)) => return in_string(string, offset),
        _ => {}
    }
    let start = TextSize::of(text[..offset.into()].trim_end_matches(is_name_character));
    let range = TextRange::new(start, offset);
    if text[range].starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let declaration = solid_before(&tree, start).and_then(|previous| declaration_of(&previous));
    let lead = &text[TextRange::new(declaration.map_or(start, |it| it.text_range().start()), start)];
    let stand_in = if text[range].starts_with(char::is_uppercase) { "X" } else { "x" };
    let name = sag_syntax::parse(&format!("{lead}{stand_in}")).syntax().last_token()?;
    let (place, words) = expected(&name)?;
    let qualifiers = name.parent().and_then(ast::Reference::cast).into_iter().flat_map(|it| it.qualifiers());
    let path = qualifiers.filter_map(|qualifier| Some(qualifier.name()?.text().to_owned())).collect();
    Some(Context { range, place, words, path })
}

fn in_string(string: &SyntaxToken, offset: TextSize) -> Option<Context> {
    let inside = unquoted(string);
    let typed = string
        .text()
        .strip_prefix('"')?
        .get(..(offset - string.text_range().start()).checked_sub(1.into())?.into())?;
    if !inside.contains_inclusive(offset) || typed.contains(BREAKS) {
        return None;
    }
    let holder = string.parent()?;
    let place = match ast::Entry::cast(holder.clone()) {
        Some(entry) if entry.has(ExpectKw) => Place::Emit { quoted: true },
        Some(entry) if takes_paths(&entry) => Place::Path { of_grammar: false },
        None if holder.kind() == ImportSource => Place::Path { of_grammar: true },
        _ => return None,
    };
    Some(Context {
        range: TextRange::new(inside.start(), offset),
        place,
        words: Vec::new(),
        path: Vec::new(),
    })
}

fn expected(name: &SyntaxToken) -> Option<Expected> {
    let declaration = declaration_of(name)?;
    if declaration.text_range().start() == name.text_range().start() {
        return Some((Place::Declaration, words::DECLARATIONS.iter().chain(words::STATEMENTS).collect()));
    }
    let (holder, previous) =
        (name.parent()?, solid_before(&declaration.parent()?, name.text_range().start())?);
    match holder.kind() {
        ImportSource => Some((Place::Grammar, Vec::new())),
        Reference => reference(&holder, &previous),
        Error => unplaced(&previous, declaration.kind()),
        _ => None,
    }
}

fn reference(reference: &SyntaxNode, previous: &SyntaxToken) -> Option<Expected> {
    let holder = reference.parent()?;
    Some(match holder.kind() {
        Label => (Place::NewLabel, Vec::new()),
        Start | Productions | Spelling => (Place::Rule, Vec::new()),
        Production => return term(previous).map(|(place, words)| (place, with_terms(place, words))),
        Sequence if reference.prev_sibling().is_some() => {
            (Place::Rule, with_terms(Place::Rule, vec![&words::FOR, &words::GIVES]))
        }
        Sequence | Each | Field | Record => (Place::Rule, with_terms(Place::Rule, Vec::new())),
        Comprehension if previous.kind() == Name => (Place::Words, vec![&words::IN]),
        TypeName => (TYPES, words::RANGES.iter().collect()),
        Parameter => (Place::Named(&[Role::Member]), Vec::new()),
        FieldFormat => (Place::FieldGrammar, Vec::new()),
        Named if holder.ancestors().any(|it| it.kind() == Gives) => {
            (Place::Value, words::VALUE_PIECES.iter().collect())
        }
        Named => (Place::Named(&[Role::Let, Role::Copy]), words::PIECES.iter().collect()),
        Let => {
            (Place::Operand(Dependencies::Anything), words::OPERANDS.iter().chain(words::PIECES).collect())
        }
        _ => {
            let dependencies = dependencies(&holder);
            let words = words::OPERANDS.iter().filter(|_| dependencies == Dependencies::Anything);
            (Place::Operand(dependencies), words.collect())
        }
    })
}

fn with_terms(place: Place, words: Vec<&'static Word>) -> Vec<&'static Word> {
    words.into_iter().chain(words::TERMS.iter().filter(|_| place == Place::Rule)).collect()
}

/// In a production, outside any group.
fn term(previous: &SyntaxToken) -> Option<Expected> {
    let production = enclosing::<ast::Production>(previous);
    let open =
        production.filter(|it| it.syntax().first_token().is_some_and(|first| first.kind() == LBracket));
    let clause = open.filter(|it| it.comprehension().is_none()).map(|_| &words::FOR);
    Some(match previous.kind() {
        _ if enclosing::<ast::Label>(previous).is_some() => (Place::Words, Vec::from_iter(clause)),
        Arrow | Dot => (Place::Rule, vec![&words::GUARD, &words::OWN_EXISTS]),
        Question | Pipe => (Place::Rule, vec![&words::GUARD]),
        ThenKw => (Place::Rule, Vec::new()),
        _ => (Place::Rule, [&words::AS, &words::GIVES].into_iter().chain(clause).collect()),
    })
}

fn dependencies(expression: &SyntaxNode) -> Dependencies {
    let kinds: Vec<_> = expression.ancestors().map(|node| node.kind()).collect();
    let has = |kind| kinds.contains(&kind);
    if (has(Interval) && !has(Counted)) || has(Label) {
        Dependencies::Fixed
    } else if [Index, Comprehension, Counted, Char].into_iter().any(has) {
        Dependencies::Existentials
    } else {
        Dependencies::Anything
    }
}

/// Where no name belongs, the token before tells which keywords do.
fn unplaced(previous: &SyntaxToken, declaration: SyntaxKind) -> Option<Expected> {
    let holder = previous.parent()?;
    let only = |words: &'static [Word]| Some((Place::Words, words.iter().collect()));
    let one = |word: &'static Word| Some((Place::Words, vec![word]));
    match (previous.kind(), holder.kind()) {
        (ExpectKw, _) => Some((Place::Emit { quoted: false }, vec![&words::NONE])),
        (PositiveKw, _) => Some((Place::Words, words::FORMS.iter().chain(words::EACH_FORMS).collect())),
        (NegativeKw, _) => only(words::FORMS),
        (EachKw, _) => Some((Place::Words, vec![&words::FILE, &words::RAW_FILE])),
        (RawKw, _) => one(if ast::Entry::cast(holder)?.has(EachKw) { &words::FILE } else { &words::FILES }),
        (LBrace | Dot | String | NoneKw | Integer | Percent, _) if declaration == Examples => {
            only(words::ENTRIES)
        }
        (Colon, Binder) | (InKw, _) => Some((TYPES, words::RANGES.iter().collect())),
        (JoinedKw, _) => one(&words::BY),
        (Name | String, ImportSource) => one(&words::COPY),
        // These are keywords only once the declaration is recognisable.
        (Name, Error) if holder.first_token().as_ref() == Some(previous) && declaration == Error => {
            match previous.text() {
                "private" => only(words::HIDEABLE),
                "takes" => only(words::TAKEN),
                "field" => Some((Place::Named(&[Role::Field]), Vec::new())),
                _ => None,
            }
        }
        (Colon | RParen, Forall) => only(words::STATEMENTS),
        (Pipe, Productions) if holder.first_token().as_ref() == Some(previous) => one(&words::PRODUCTIONS),
        (LParen, Spelling) => Some((Place::Rule, Vec::new())),
        (String, Text) | (RParen, Str | Spelling | Phrase | Char | MemberName)
            if declaration == Statement =>
        {
            one(&words::IF)
        }
        _ if enclosing::<ast::Label>(previous).is_some() => term(previous),
        (_, Error) if declaration == Rule => Some((Place::Rule, Vec::new())),
        (_, Error) if declaration == Statement => Some((Place::Operand(Dependencies::Anything), Vec::new())),
        _ => after_operand(previous),
    }
}

fn after_operand(previous: &SyntaxToken) -> Option<Expected> {
    let operand =
        previous.parent_ancestors().take_while(|node| node.text_range().end() == previous.text_range().end());
    let expression = operand.filter(|node| ast::Expr::can_cast(node.kind())).last()?;
    let clause = expression.ancestors().find(|node| node.kind() == Comprehension);
    let words = match expression.parent()?.kind() {
        Guard => vec![&words::THEN, &words::XOR],
        Comprehension if expression.prev_sibling().is_none() => vec![&words::TO],
        _ if clause.is_some_and(|it| it.parent().is_some_and(|each| each.kind() == Each)) => {
            vec![&words::JOINED]
        }
        Prefer => vec![&words::PRIORITY, &words::OVER_OUTLIERS, &words::XOR],
        Named => vec![&words::IF],
        _ if dependencies(&expression) == Dependencies::Anything => vec![&words::XOR],
        _ => return None,
    };
    Some((Place::Words, words))
}
