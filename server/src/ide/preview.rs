//! A job's result as a `.sag` text.

use sag_engine::grammar::{Sampler, quoted};
use sag_engine::{Answer, Verdict};

use super::lenses::{verdict, verdict_title};
use crate::text::{shortened, visible};
use crate::workspace::{BlockReport, JobResult};

const SAMPLES: usize = 4;
const MAX_SAMPLE_CHARACTERS: usize = 90;
/// Fixed, so that the samples change only when the grammar does.
const SEED: u64 = 1;

/// Comments on the job at a position of the block, or on its selected job, and then the grammar.
pub(crate) fn text(block: Option<&BlockReport>, job: Option<usize>) -> String {
    let Some(block) = block else {
        return "// Nothing to show: a grammar is induced from an `examples` block in an open document.\n"
            .to_owned();
    };
    let job = block.job(job);
    let mut lines = vec![format!("{}: {}", block.name, verdict_title(block))];
    if let Some(job) = job {
        if block.run.as_ref().is_some_and(|run| run.per_file) {
            lines.push(format!("{}: {}", job.name, verdict(job)));
        }
        lines.extend(reason(job).into_iter().flat_map(str::lines).map(str::to_owned));
        let of_imports = block.basis.iter().flat_map(|basis| basis.notes());
        lines.extend(of_imports.map(|(file, note)| format!("{file}: {note}")).chain(job.notes.clone()));
    }
    // Without a grammar, a job's own failure repeats its reason.
    let failures = block.failures.iter().filter(|_| job.is_none_or(|job| job.answer().is_some()));
    lines.extend(failures.map(|failure| failure.message.clone()));

    let answer = job.and_then(JobResult::answer);
    lines.extend(answer.into_iter().flat_map(facts));
    let comment = |line: &String| format!("// {}", visible(line)).trim_end().to_owned() + "\n";
    let comments: String = lines.iter().map(comment).collect();
    answer.map_or(comments.clone(), |answer| format!("{comments}\n{}", answer.grammar))
}

fn reason(job: &JobResult) -> Option<&str> {
    match job.outcome.as_ref().map(|outcome| &outcome.verdict) {
        Ok(Verdict::Found(_)) => None,
        Ok(Verdict::None(reason) | Verdict::Unknown(reason)) | Err(reason) => Some(reason),
    }
}

fn facts(answer: &Answer) -> Vec<String> {
    let variables = answer.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let samples = Sampler::new(&answer.grammar, SEED).distinct(answer.grammar.start(), SAMPLES);
    let samples = samples.iter().map(|it| quoted(&shortened(it, MAX_SAMPLE_CHARACTERS))).collect();
    let sections: [(_, Vec<String>); 3] =
        [("Emits", answer.emits.clone()), ("Values", variables), ("Samples", samples)];
    let mut lines = Vec::new();
    for (heading, items) in sections.into_iter().filter(|(_, items)| !items.is_empty()) {
        lines.extend([String::new(), format!("{heading}:")]);
        lines.extend(items.iter().map(|item| format!("  {item}")));
    }
    lines
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        let fixture = Fixture::solved(fixture);
        let preview = text(fixture.snapshot().report(&fixture.file).unwrap().blocks.first(), None);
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
            // expected the emit "two", but the answer emits "one\nS -> injected"
            //
            // Emits:
            //   one\nS -> injected
            //
            // Values:
            //   n = 2
            //
            // Samples:
            //   "\n!"
            //   "a!"

            S -> ("a" | "\n") T{2}.
            T{2} -> "!".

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
            // "a" is both a positive and a negative example
        "#]],
        );
        check(
            "S -> \"a\".\nexamples { positive lines \"gone\". }",
            expect![[r#"
            // examples: ✗ could not run
            // cannot read "gone": there is no such file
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
