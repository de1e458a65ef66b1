//! Runs the examples of README.md and docs/, each page from top to bottom in a copy of the demo workspace.
//!
//! | Fence | What must hold |
//! | --- | --- |
//! | `console` | a `$` command prints what is shown, where `...` is anything; if nothing is shown, it succeeds |
//! | `sag` | `sag check` finds no error; with `file=NAME` the block is also saved under that name |
//! | `sag error` | it finds one |
//! | `sag fragment` | nothing |

use crate::shell::{Shell, project, project_files};

/// Other commands install or build things.
const PROGRAMS: [&str; 4] = ["sag", "printf", "echo", "cat"];

#[test]
fn examples_in_the_docs_work() {
    let mut faults = String::new();
    let readme = Some(project().join("README.md")).filter(|path| path.exists());
    for page in readme.into_iter().chain(project_files("docs", "md")) {
        for fault in faults_of(&std::fs::read_to_string(&page).unwrap()) {
            faults += &format!("{}:{fault}\n", page.display());
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_wrong_example_is_noticed() {
    let blocks = [
        "console\n$ sag nonsense",
        "console\n$ sag --version\nsag ... beta",
        "sag\nS -> T.",
        "sag error\nS -> .",
    ];
    let page: String = blocks.iter().map(|block| format!("```{block}\n```\n")).collect();
    assert_eq!(faults_of(&page).len(), blocks.len());
}

fn faults_of(page: &str) -> Vec<String> {
    let shell = Shell::with(&[]);
    let copied = shell.run(
        r#"mkdir tests && cp -R "$PROJECT"/tests/demo tests && cp -R tests/demo/. "$PROJECT"/grammars ."#,
    );
    assert_eq!(copied.status, 0, "{}", copied.stderr);
    let mut faults = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let Some((indent, info)) = line.split_once("```").filter(|(indent, _)| indent.trim().is_empty())
        else {
            continue;
        };
        let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
        let body: String =
            body.map(|line| format!("{}\n", line.strip_prefix(indent).unwrap_or(line))).collect();
        let found = match info.split_whitespace().collect::<Vec<_>>()[..] {
            ["console"] => run_session(&shell, &body),
            ["sag", ref words @ ..] if !words.contains(&"fragment") => check_source(&shell, &body, words),
            _ => Vec::new(),
        };
        faults.extend(found.into_iter().map(|fault| format!("{number}: {fault}")));
    }
    faults
}

fn check_source(shell: &Shell, source: &str, words: &[&str]) -> Vec<String> {
    let name = words.iter().find_map(|word| word.strip_prefix("file=")).unwrap_or("block.sag");
    shell.write(name, source);
    let ran = shell.run_merged(&format!("sag check {name}"));
    let fine = ran.status == i32::from(words.contains(&"error"));
    Vec::from_iter((!fine).then(|| format!("`sag check` exits with {}:\n{}", ran.status, ran.stdout)))
}

fn run_session(shell: &Shell, session: &str) -> Vec<String> {
    let session = format!("\n{}", session.replace("\\\n", ""));
    let steps = session.split("\n$ ").skip(1).map(|step| step.split_once('\n').unwrap_or((step, "")));
    let steps = steps.filter(|(command, _)| PROGRAMS.contains(&command.split(' ').next().unwrap()));
    let fault = |(command, shown): (&str, &str)| {
        let ran = shell.run_merged(command);
        let fine = if shown.trim().is_empty() { ran.status == 0 } else { fits(shown, &ran.stdout) };
        (!fine).then(|| format!("`{command}` exits with {} and prints:\n{}", ran.status, ran.stdout))
    };
    steps.filter_map(fault).collect()
}

/// Whether `output` is what is `shown`, apart from the parts shown as `...` and space at the ends of lines.
fn fits(shown: &str, output: &str) -> bool {
    let tidy = |text: &str| text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let (shown, output) = (tidy(shown), tidy(output));
    let mut pieces = shown.split("...").map(str::trim).collect::<Vec<_>>().into_iter();
    let rest = output.strip_prefix(pieces.next().unwrap());
    match pieces.next_back() {
        None => rest == Some(""),
        Some(last) => rest
            .and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)))
            .is_some_and(|rest| rest.ends_with(last)),
    }
}
