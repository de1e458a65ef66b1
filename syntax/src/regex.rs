//! Writes a regular expression as terms, for the quick fix where someone typed one.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{
    AssertionKind, Ast, ClassPerl, ClassPerlKind, ClassSet, ClassSetItem, RepetitionKind, RepetitionRange,
};

use crate::ast::as_maybe;
use crate::quoted;

/// `a{2,}` repeats its term, so each level can double the text.
const MAX_NESTING: u32 = 12;

/// The terms that match what `pattern` does, unless it is malformed or has something that they cannot say.
pub(crate) fn as_terms(pattern: &str) -> Option<Vec<String>> {
    sequence(&ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(pattern).ok()?)
}

/// The terms for `fewest` or more of `term`.
pub(crate) fn at_least(term: &str, fewest: &str) -> Vec<String> {
    match fewest {
        "0" => vec![format!("{term}*")],
        "1" => vec![format!("{term}+")],
        _ => vec![format!("{term}^{fewest}"), format!("{term}*")],
    }
}

/// A member of a class.
pub(crate) fn span(first: char, last: char) -> String {
    let [first, last] = [first, last].map(|end| quoted(&end.to_string()));
    if first == last { first } else { format!("{first}-{last}") }
}

fn sequence(regex: &Ast) -> Option<Vec<String>> {
    let parts = if let Ast::Concat(concat) = regex { &concat.asts[..] } else { std::slice::from_ref(regex) };
    let letter = |part: &Ast| if let Ast::Literal(literal) = part { Some(literal.c) } else { None };
    let mut terms = Vec::new();
    for run in parts.chunk_by(|left, right| letter(left).and(letter(right)).is_some()) {
        match run.iter().map(letter).collect::<Option<String>>() {
            Some(text) => terms.push(quoted(&text)),
            None => terms.extend(part(&run[0])?),
        }
    }
    Some(if terms.is_empty() { vec![quoted("")] } else { terms })
}

fn part(regex: &Ast) -> Option<Vec<String>> {
    use AssertionKind::*;
    Some(match regex {
        Ast::Empty(_) => Vec::new(),
        // A rule matches whole texts anyway.
        Ast::Assertion(it) if matches!(it.kind, StartLine | EndLine | StartText | EndText) => Vec::new(),
        Ast::Dot(_) => vec![class(true, &[span('\n', '\n')])],
        Ast::ClassPerl(perl) => vec![class(perl.negated, &perl_spans(perl))],
        Ast::ClassBracketed(bracketed) => {
            let ClassSet::Item(item) = &bracketed.kind else { return None };
            vec![class(bracketed.negated, &spans(item)?)]
        }
        Ast::Group(group) if group.flags().is_none_or(|flags| flags.items.is_empty()) => {
            sequence(&group.ast)?
        }
        Ast::Alternation(alternation) => {
            let options = alternation.asts.iter().map(|option| Some(sequence(option)?.join(" ")));
            vec![format!("({})", options.collect::<Option<Vec<_>>>()?.join(" | "))]
        }
        Ast::Repetition(repetition) => repeated(&repetition.ast, &repetition.op.kind)?,
        _ => return None,
    })
}

fn repeated(regex: &Ast, how_often: &RepetitionKind) -> Option<Vec<String>> {
    let term = match &sequence(regex)?[..] {
        [only] => only.clone(),
        several => format!("({})", several.join(" ")),
    };
    Some(match how_often {
        RepetitionKind::ZeroOrOne => vec![as_maybe(&term, term.starts_with('(') && term.ends_with(')'))],
        RepetitionKind::ZeroOrMore => at_least(&term, "0"),
        RepetitionKind::OneOrMore => at_least(&term, "1"),
        RepetitionKind::Range(RepetitionRange::AtLeast(fewest)) => at_least(&term, &fewest.to_string()),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => vec![format!("{term}^{count}")],
        RepetitionKind::Range(RepetitionRange::Bounded(fewest, most)) => {
            vec![format!("{term}^[{fewest}, {most}]")]
        }
    })
}

fn class(negated: bool, spans: &[String]) -> String {
    format!("[{}{}]", if negated { "^ " } else { "" }, spans.join(", "))
}

fn spans(item: &ClassSetItem) -> Option<Vec<String>> {
    Some(match item {
        ClassSetItem::Literal(literal) => vec![span(literal.c, literal.c)],
        ClassSetItem::Range(range) => vec![span(range.start.c, range.end.c)],
        ClassSetItem::Perl(perl) if !perl.negated => perl_spans(perl),
        ClassSetItem::Union(union) => union.items.iter().map(spans).collect::<Option<Vec<_>>>()?.concat(),
        _ => return None,
    })
}

fn perl_spans(class: &ClassPerl) -> Vec<String> {
    let ends: &[(char, char)] = match class.kind {
        ClassPerlKind::Digit => &[('0', '9')],
        ClassPerlKind::Space => &[(' ', ' '), ('\t', '\t'), ('\n', '\n'), ('\r', '\r')],
        ClassPerlKind::Word => &[('a', 'z'), ('A', 'Z'), ('0', '9'), ('_', '_')],
    };
    ends.iter().map(|&(first, last)| span(first, last)).collect()
}
