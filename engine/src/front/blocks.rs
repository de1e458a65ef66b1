//! `examples` blocks as plain data.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{Parse, SyntaxKind, TextRange};

use crate::Tolerance;
use crate::files::Form;

/// An `examples` block as written. No file that it names has been looked at.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExamplesBlock {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The whole block.
    pub range: TextRange,
    /// The keyword and the name.
    pub header: TextRange,
    /// Its `positive` and `negative` entries.
    pub entries: Vec<Entry>,
    /// Its `expect` entries.
    pub expectations: Vec<Expectation>,
    /// How many outliers it allows.
    pub tolerance: Tolerance,
    /// Its `tolerate` entry, if it has one.
    pub tolerate: Option<TextRange>,
}

/// A `positive` or `negative` entry.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Whether it is `positive`.
    pub positive: bool,
    /// How the files that its strings name are read; `None` if the strings are the examples.
    pub form: Option<Form>,
    /// Whether it says `each file`.
    pub each: bool,
    /// Its texts or globs, each with the range of its string.
    pub strings: Vec<(String, TextRange)>,
    /// The whole entry.
    pub range: TextRange,
}

/// An `expect` entry.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// The emit that it asks for; `None` for `expect none`.
    pub emit: Option<String>,
    /// The whole entry.
    pub range: TextRange,
}

pub(super) fn read(parse: &Parse) -> Vec<ExamplesBlock> {
    let blocks = parse.syntax().children().filter_map(ast::Examples::cast);
    blocks.filter(|block| !parse.has_error_in(block.syntax().text_range())).filter_map(block).collect()
}

fn block(block: ast::Examples) -> Option<ExamplesBlock> {
    let keyword = block.syntax().first_token()?.text_range();
    let (tolerates, others): (Vec<_>, Vec<_>) =
        block.entries().partition(|it| it.has(SyntaxKind::TolerateKw));
    let (expects, entries): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|it| it.has(SyntaxKind::ExpectKw));
    let tolerance = tolerates.first().and_then(ast::Entry::tolerance).map(|written| written.parse());
    Some(ExamplesBlock {
        name: block.name_text(),
        range: block.syntax().text_range(),
        header: block.name().map_or(keyword, |name| keyword.cover(name.text_range())),
        entries: entries.iter().map(entry).collect(),
        expectations: expects.iter().map(expectation).collect(),
        tolerance: tolerance.transpose().ok()?.unwrap_or_default(),
        tolerate: tolerates.first().map(|entry| entry.syntax().text_range()),
    })
}

fn entry(entry: &ast::Entry) -> Entry {
    let form = [
        (SyntaxKind::RawKw, Form::RawFile),
        (SyntaxKind::FilesKw, Form::File),
        (SyntaxKind::FileKw, Form::File),
        (SyntaxKind::LinesKw, Form::Lines),
    ];
    Entry {
        positive: entry.has(SyntaxKind::PositiveKw),
        form: form.into_iter().find_map(|(keyword, form)| entry.has(keyword).then_some(form)),
        each: entry.has(SyntaxKind::EachKw),
        strings: entry.strings().map(|string| (ast::string_value(&string), string.text_range())).collect(),
        range: entry.syntax().text_range(),
    }
}

fn expectation(entry: &ast::Entry) -> Expectation {
    let emit = entry.strings().next().map(|string| ast::string_value(&string));
    Expectation { emit, range: entry.syntax().text_range() }
}
