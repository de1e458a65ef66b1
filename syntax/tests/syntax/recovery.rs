//! A mistake in one declaration must leave the others as they were.

use sag_syntax::{TextRange, TextSize, parse};

const DECLARATIONS: &[&str] = &[
    r#"import Number, "lib/x.sag""#,
    "exists width : [1, 4 * 2]",
    r#"Gap -> ? "," as Comma ? ";" named Semi"#,
    "constraint(|productions(Gap)| = 1 && !Comma)",
    "Line{i : nat}{0} -> exists k : [0, i].\n  | if (i = k) then Item{0}\n  | Line{i-1}{0} (Gap | \"\\\"\")+",
    r#"Item{i : [0, 9]} -> [? ["a"-"z", "_"]* as Word{i}{j} for j = 0 to width] ? [^ "\n"]"#,
    "forall (i : nat) : prefer -2 count (j : [0, i]) : Word{i}{j}",
    r#"emit "width " + str(width + 1) if Comma || Semi"#,
    "import Date as Day{i : [0, 3]}",
    "private type Kind = Code | Amount",
    r#"let Label{k : Kind} = name(k) + ": " + str(Day{k}::width)"#,
    r#"private Row -> maybe("-")^[1, 2] (x: char(i) for i in Kind joined by ",") gives number(x)"#,
    "prefer 1 Comma priority -1",
    "bound 64",
    "start Line{width}{0}",
    "examples small {\n  positive \"a,b\", \"c\".\n  negative raw files \"http://x/*\".\n  expect none.\n}",
];

/// The declaration cut short at each place, without each character, and with a stray mark at each place.
fn mistakes(declaration: &str) -> Vec<String> {
    let mut mistakes = Vec::new();
    for at in 1..declaration.len() {
        let (before, after) = declaration.split_at(at);
        mistakes.extend([before.to_owned(), format!("{before}{}", &after[1..])]);
        mistakes.extend(
            ["(", ")", "[", "]", "{", "}", "\"", "|", "@"].map(|stray| format!("{before}{stray}{after}")),
        );
    }
    mistakes
}

/// Whether the next line continues `mistake` with no error, so that the parser is right to join them.
fn invites_more(mistake: &str, next: &str) -> bool {
    parse(&format!("{mistake}\n{next}")).errors().is_empty() && !parse(mistake).errors().is_empty()
}

#[test]
fn neighbours_of_a_broken_declaration_are_untouched() {
    let mut failures = Vec::new();
    for (broken, declaration) in DECLARATIONS.iter().enumerate() {
        let (above, below) = (
            DECLARATIONS[(broken + 2) % DECLARATIONS.len()],
            DECLARATIONS[(broken + 1) % DECLARATIONS.len()],
        );
        for mistake in mistakes(declaration).iter().filter(|mistake| !invites_more(mistake, below)) {
            let text = format!("{above}.\n{mistake}\n{below}\n{declaration}.\n");
            let parse = parse(&text);
            let own = TextRange::at(TextSize::of(above) + TextSize::of(".\n"), TextSize::of(mistake));
            let others: Vec<_> = parse
                .syntax()
                .children()
                .filter(|node| !own.contains_range(node.text_range()))
                .map(|node| node.to_string())
                .collect();
            let contained = parse.errors().iter().all(|error| own.contains_range(error.range));
            if !contained || others != [format!("{above}."), below.to_owned(), format!("{declaration}.")] {
                failures.push(mistake.clone());
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_string_that_spans_lines_survives_an_error_elsewhere() {
    for emit in
        ["emit \"one\nA -> two\".", "emit \"one\ntwo\" + \"three\nfour\".", "emit \"see\nhttp://x\" if A."]
    {
        let parse = parse(&format!("{emit}\nB -> ).\nC -> \"c\"."));
        assert_eq!(parse.errors().len(), 1, "{emit}");
        assert_eq!(parse.syntax().first_child().unwrap().to_string(), emit);
    }
}
