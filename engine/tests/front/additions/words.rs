//! No new word is reserved.

use super::{answer, sound};

const WORDS: &str = "type let private bound takes priority tolerate maybe char name in joined by field record \
                     heading gives next over outliers lines choose";

#[test]
fn each_new_word_is_still_a_name_with_and_without_dots() {
    let declarations = [
        "exists #",
        "S -> ? \"a\" as # ? R{#} named #",
        "R{# : [0, 2]} -> [? \"b\" as L{#} for # = 1 to #]",
        "prefer 1 # = 1",
        "prefer 0 #",
        "exists other : [0, 0]",
        "constraint #",
        "T{i : nat} -> \"t\" as #",
        "forall (# : [0, 0]) emit str(#) + text(R{#}) if any (other) : # = other",
        "emit \"e\" if #",
        "examples # { positive \"b\" }",
    ];
    for word in WORDS.split(' ') {
        let plain = sound(&declarations.join(".\n").replace('#', word));
        for gap in [".\n", "\n", " "] {
            let text = declarations.join(gap).replace('#', word);
            assert_eq!(sound(&text).program(), plain.program(), "{text}");
            assert_eq!(sound(&sag_syntax::format(&text)).program(), plain.program(), "{text}");
        }
        assert_eq!(answer(plain.root().text(), &["b"]), format!("{word}=1 other=0 L{{1}} {word} <0> <e>"));
    }
}

#[test]
fn the_new_declarations_need_no_dots() {
    let text = r#"import Number as N type Kind = A | B private type Slot = [1, 2] bound 4 takes lines
        let X = 1 private let Y{i : Slot} = "y" + str(i) private exists priority : Kind
        private R -> "r"^priority S -> R maybe(N) prefer 1 priority priority -1 emit Y{X}"#;
    let formatted = sag_syntax::format(text);
    assert_eq!(formatted.lines().count(), 12);
    assert_eq!(sound(text).program(), sound(&formatted).program());
    assert!(answer(text, &[]).contains("priority=1") && answer(text, &[]).ends_with("<y1>"));
}

#[test]
fn choose_names_a_reading_and_leaves_the_program_alone() {
    let rules = r#"S -> choose: "=" "c""#;
    let text = format!(r#"choose "Due date"="DayFirst" {rules} choose "layout" = "NoHeader""#);
    let metagrammar = sound(&text);
    let choices: Vec<_> = metagrammar.choices().iter().map(|(subject, reading)| [subject, reading]).collect();
    assert_eq!(choices, [["Due date", "DayFirst"], ["layout", "NoHeader"]]);
    assert_eq!(metagrammar.program(), sound(rules).program());
    assert!(!metagrammar.reads_like(&sound(rules)));
    let formatted = sag_syntax::format(&text);
    assert_eq!(formatted.lines().next(), Some(r#"choose "Due date" = "DayFirst"."#));
    assert!(metagrammar.reads_like(&sound(&formatted)));
}
