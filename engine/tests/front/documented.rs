//! docs/diagnostics.md against the checker.

use sag_engine::{Budget, Code, analyze};

use crate::fixture::load;

const PAGE: &str = include_str!("../../../docs/diagnostics.md");

#[test]
fn every_code_has_a_section_under_its_severity() {
    let mut documented = Vec::new();
    for chapter in PAGE.split("\n## ").skip(1) {
        let severity = chapter.lines().next().unwrap();
        let codes = chapter.lines().filter_map(|line| line.strip_prefix("### "));
        documented.extend(codes.map(|code| format!("{severity}: {code}")));
    }
    let mut codes: Vec<_> =
        Code::ALL.iter().map(|code| format!("{:?}s: `{}`", code.severity(), code.as_str())).collect();
    documented.sort();
    codes.sort();
    assert_eq!(documented, codes);
}

#[test]
fn every_example_gets_the_diagnostic_that_it_is_marked_with() {
    let examples = PAGE
        .split("```sag")
        .skip(1)
        .map(|block| block.split_once('\n').unwrap().1.split("```").next().unwrap());
    let mut wrong = Vec::new();
    for example in examples {
        let lines = example.lines().enumerate();
        let marks: Vec<_> =
            lines.filter_map(|(line, text)| Some((line, text.split_once("//~ ")?.1))).collect();
        let metagrammar = load(example);
        let report = metagrammar.report(&analyze(metagrammar.program(), &Budget::default()).unwrap());
        let line = |offset: usize| example[..offset].matches('\n').count();
        let found: Vec<_> =
            report.iter().map(|found| (line(found.span.range.start().into()), found.code.as_str())).collect();
        if found != marks {
            wrong.push(format!("{example}gets {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}
