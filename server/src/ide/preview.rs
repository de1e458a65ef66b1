//! A job's result as a `.sag` text.

use rustc_hash::FxHashMap;
use sag_engine::grammar::quoted;
use sag_engine::model::Parameter;
use sag_engine::{Metagrammar, Span, Symbol};
use sag_syntax::{SyntaxKind, TextRange, TextSize};

use super::lenses::{verdict, verdict_title};
use super::summary;
use crate::text::{shortened, visible};
use crate::workspace::{BlockReport, File, Shift, Snapshot};

const MAX_SAMPLE_CHARACTERS: usize = 90;
/// A preview gets less than half of a window, where a long remark would be cut off before its point.
const REMARK_WIDTH: usize = 60;

/// Comments on the job at a position of the block, or on its selected job, and then the simplified grammar.
pub(crate) fn text(snapshot: &Snapshot, block: Option<&BlockReport>, position: Option<usize>) -> String {
    let Some(block) = block else {
        return "// Nothing to show: a grammar is induced from an `examples` block in an open document.\n"
            .to_owned();
    };
    let job = block.job(position);
    let answer = job.and_then(|job| job.answer());
    let mut lines = vec![format!("{}: {}", block.name, verdict_title(block))];
    let of_file = job.filter(|_| block.run.as_ref().is_some_and(|run| run.per_file));
    lines.extend(of_file.map(|job| format!("{}: {}", job.name, verdict(job))));

    let mut remarks = summary::remarks(snapshot, block, position);
    if let Some(job) = job {
        let of_imports = block.basis.iter().flat_map(|basis| basis.notes());
        remarks.extend(of_imports.map(|(file, note)| format!("{file}: {note}")).chain(job.notes.clone()));
    }
    let samples =
        job.iter().flat_map(|job| &job.samples).map(|it| quoted(&shortened(it, MAX_SAMPLE_CHARACTERS)));
    let values = answer.iter().flat_map(|answer| &answer.shown_variables);
    let sections = [
        ("Emits", answer.map(|answer| answer.emits.clone()).unwrap_or_default()),
        (
            if answer.is_some() { "Remarks" } else { "Why" },
            remarks.iter().flat_map(|it| wrapped(it)).collect(),
        ),
        ("Values", values.map(|(name, value)| format!("{name} = {value}")).collect()),
        ("Samples", samples.collect()),
    ];
    for (heading, items) in sections.into_iter().filter(|(_, items)| !items.is_empty()) {
        lines.extend([String::new(), format!("{heading}:")]);
        lines.extend(items.iter().map(|item| format!("  {item}")));
    }
    let comment = |line: &String| format!("// {}", visible(line)).trim_end().to_owned() + "\n";
    let comments: String = lines.iter().map(comment).collect();
    answer.map_or(comments.clone(), |answer| format!("{comments}\n{}", answer.grammar.simplified()))
}

/// Breaks a remark at spaces, and indents what continues it.
fn wrapped(remark: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in remark.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < REMARK_WIDTH => {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Each rule's name in the preview, with the name of the rule that it comes from, where that is now.
pub(crate) fn names(
    snapshot: &Snapshot,
    block: &BlockReport,
    position: Option<usize>,
    preview: &File,
) -> Vec<(TextRange, Span)> {
    let answer = block.job(position).and_then(|job| job.answer());
    let Some((answer, basis)) = answer.zip(block.basis.as_deref()) else { return Vec::new() };
    let simplified = answer.grammar.simplified();
    let sources = simplified.rules().iter().filter_map(|rule| {
        let then = source(basis, &answer.grammar.rules()[rule.origin])?;
        let shift = Shift::between(basis.source(&then.file)?.text(), snapshot.file(&then.file)?.text());
        Some((rule.name.as_str(), Span { range: shift.apply(then.range)?, ..then }))
    });
    let sources: FxHashMap<&str, Span> = sources.collect();
    let nodes = preview.parse().syntax().descendants();
    let names = nodes.filter(|node| matches!(node.kind(), SyntaxKind::Head | SyntaxKind::Reference));
    let ranges = names.map(|name| name.text_range());
    ranges.filter_map(|range| Some((range, sources.get(&preview.text()[range])?.clone()))).collect()
}

/// Of the rules for an instance's name, one that has its indices as constants comes before one with variables.
fn source(basis: &Metagrammar, instance: &sag_engine::grammar::Rule) -> Option<Span> {
    let symbol = Symbol::Nonterminal(instance.nonterminal()?);
    let name = Some(basis.name(symbol)).filter(|name| !name.synthetic)?;
    let rules = basis.program().rules.iter().filter(|rule| Symbol::Nonterminal(rule.nonterminal) == symbol);
    let fitting = rules.filter_map(|rule| {
        let mut constants = rule.parameters.iter().zip(&instance.indices).filter_map(|pair| match pair {
            (Parameter::Constant(constant), index) => Some(constant == index),
            _ => None,
        });
        Some((constants.try_fold(0, |count, fits| fits.then_some(count - 1))?, rule))
    });
    let head = fitting.min_by_key(|&(rank, _)| rank).map_or(name.site, |(_, rule)| rule.site);
    let Span { file, range } = basis.span(head);
    Some(Span { file, range: TextRange::at(range.start(), range.len().min(TextSize::of(&name.text))) })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::solved(fixture);
        let preview =
            text(fixture.snapshot(), fixture.snapshot().report(&fixture.file).unwrap().blocks.first(), None);
        assert_eq!(sag_syntax::parse(&preview).errors(), []);
        let without_times = preview.lines().map(|line| format!("{}\n", line.split(" · ").next().unwrap()));
        expect.assert_eq(&without_times.collect::<String>());
    }

    #[test]
    fn a_grammar_comes_with_its_emits_values_and_samples() {
        let fixture = r#"
exists n : [2, 3].
S -> ? ("a" | "\n") T{n} ? "b".
T{i : [2, 3]} -> "!".
emit "one\nS -> injected".
examples "my\rjob" { positive "a!". expect "two". }
"#;
        check(
            fixture,
            expect![[r#"
                // my\rjob: ✗ grammar found, not as expected
                //
                // Emits:
                //   one\nS -> injected
                //
                // Remarks:
                //   expected the emit "two", but the answer emits "one\nS ->
                //     injected"
                //
                // Values:
                //   n = 2
                //
                // Samples:
                //   "a!"
                //   "\n!"

                S -> ["\n", "a"] "!".

                start S.
            "#]],
        );
    }

    #[test]
    fn without_a_grammar_it_says_why() {
        check(
            "S -> \"a\".\nexamples { positive \"a\". negative \"a\". }",
            expect![[r#"
                // examples: ✗ no grammar
                //
                // Why:
                //   main.sag:2: every grammar accepts this negative example, as
                //     in S("a")
                //   "a" is both a positive and a negative example
            "#]],
        );
        check(
            "S -> \"a\".\nexamples { positive lines \"gone\". }",
            expect![[r#"
                // examples: ✗ could not run
                //
                // Why:
                //   cannot read "gone": there is no such file
            "#]],
        );
        check(
            "S -> \"a\".",
            expect![[r#"
            // Nothing to show: a grammar is induced from an `examples` block in an open document.
        "#]],
        );
    }
}
