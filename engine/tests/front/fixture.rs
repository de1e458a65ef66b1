//! Files in memory, and diagnostics drawn under their source.

use std::fmt::Write;
use std::io;
use std::path::Path;

use expect_test::Expect;
use sag_engine::{Diagnostic, DiskSources, Metagrammar, Source, SourceId, Sources, Span};

struct Files(Vec<Source>);

impl Sources for Files {
    fn read(&self, id: &SourceId) -> io::Result<Source> {
        self.0.iter().find(|source| source.id() == id).cloned().map_or_else(|| DiskSources.read(id), Ok)
    }
}

/// Loads the text up to the first `//- name` line as `main.sag`; each such line starts another file.
pub(crate) fn load(fixture: &str) -> Metagrammar {
    let fixture = format!("main.sag\n{}", unindent(fixture));
    let files = fixture.split("//- ").map(|file| {
        let (name, text) = file.split_once('\n').unwrap();
        Source::new(SourceId::disk(&Path::new("/in memory").join(name)), text)
    });
    let files = Files(files.collect());
    Metagrammar::load(files.0[0].clone(), &files)
}

pub(crate) fn unindent(fixture: &str) -> String {
    let Some(lines) = fixture.strip_prefix('\n') else { return fixture.to_owned() };
    let indent = lines.len() - lines.trim_start_matches(' ').len();
    lines.lines().map(|line| line.get(indent..).unwrap_or_default().to_owned() + "\n").collect()
}

/// The first line of `span`, with `mark` under the span and `note` after that.
pub(crate) fn draw(metagrammar: &Metagrammar, span: &Span, mark: &str, note: &str) -> String {
    let text = metagrammar.source(&span.file).unwrap().text();
    let before = text[..span.range.start().into()].rsplit(['\n', '\r']).next().unwrap();
    let line = text[usize::from(span.range.start()) - before.len()..].split(['\n', '\r']).next().unwrap();
    let width = text[span.range].lines().next().unwrap().chars().count();
    let file =
        if span.file == *metagrammar.root().id() { String::new() } else { format!("  (in {})", span.file) };
    let marks = format!("{}{} {note}", " ".repeat(before.chars().count()), mark.repeat(width));
    format!("{line}{file}\n{}\n", marks.trim_end())
}

pub(crate) fn render(metagrammar: &Metagrammar, diagnostics: &[Diagnostic]) -> String {
    let mut page = String::new();
    for diagnostic in diagnostics {
        assert_eq!(diagnostic.span.file, *metagrammar.root().id());
        page += &draw(
            metagrammar,
            &diagnostic.span,
            "^",
            &format!("{}: {}", diagnostic.code.as_str(), diagnostic.message),
        );
        for (span, note) in &diagnostic.related {
            page += &draw(metagrammar, span, "-", note);
        }
        match &diagnostic.hint {
            Some(sag_engine::Hint::Remove(range)) => {
                writeln!(page, "  = Remove(`{}`)", &metagrammar.root().text()[*range]).unwrap()
            }
            Some(hint) => writeln!(page, "  = {hint:?}").unwrap(),
            None => {}
        }
    }
    page
}

pub(crate) fn check(fixture: &str, expect: Expect) {
    let metagrammar = load(fixture);
    expect.assert_eq(&render(&metagrammar, metagrammar.diagnostics()));
}

#[track_caller]
pub(crate) fn check_clean(fixture: &str) {
    let metagrammar = load(fixture);
    assert_eq!(render(&metagrammar, metagrammar.diagnostics()), "");
}
