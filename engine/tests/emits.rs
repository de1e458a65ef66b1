//! The pieces of an emit, and strings that ignore letter case, from source to answer.

use expect_test::{Expect, expect};
use sag_engine::{Budget, DiskSources, Example, Inducer, Metagrammar, Options, Source, SourceId, Verdict};

#[track_caller]
fn check(text: &str, positives: &[&str], expect: Expect) {
    let source = Source::new(SourceId::Untitled("test".to_owned()), text);
    let metagrammar = Metagrammar::load(source, &DiskSources);
    let mut lines: Vec<String> = metagrammar.diagnostics().iter().map(|it| it.message.clone()).collect();
    if !metagrammar.has_errors() {
        let examples: Vec<Example> = positives.iter().map(|&it| Example::positive(it)).collect();
        let mut inducer = Inducer::new(metagrammar.program().clone(), Options::default());
        match inducer.induce(&examples, &Budget::default()).map(|outcome| outcome.verdict) {
            Ok(Verdict::Found(answer)) if answer.emits.is_empty() => lines.push(answer.grammar.to_string()),
            Ok(Verdict::Found(answer)) => lines.extend(answer.emits),
            Ok(_) => lines.push("no grammar".to_owned()),
            Err(error) => lines.push(error.to_string()),
        }
    }
    expect.assert_eq(&lines.join("\n"));
}

#[test]
fn any_case_strings_match_and_print() {
    check(
        r#"S -> ? i"Été 2" ? i"straße" i"" ? i"unused"."#,
        &["éTÉ 2", "STRAßE"],
        expect![[r#"
            S -> i"été 2"
               | i"straße" "".

            start S.
        "#]],
    );
    check(r#"S -> i"a"."#, &["b"], expect!["no grammar"]);
}

#[test]
fn text_is_the_shortest_of_the_induced_grammar() {
    check(
        r#"S -> ? Word ? Unused.
           Word -> ? "x" ? "long" Word ? ["c"-"e"] "b"* "!" ? "no".
           Unused -> "u".
           emit "<" + text(Word) + "><" + text(Unused) + ">"."#,
        &["longdb!", "no"],
        expect!["<c!><>"],
    );
}

#[test]
fn phrases_repeat_and_choose() {
    check(
        r#"exists last : [0, 3].
           S -> Row{last}.
           Row{i : [0, 3]} -> | if i = 0 then Bit{0} | Row{i-1} Bit{i}.
           Bit{i : [0, 3]} -> ? "0" ? "1" as One{i}.
           emit (text(Bit{i}) + ("," if i < last) for i = 0 to last) + ("never" for _j = 1 to 0).
           emit "ones:" + (" " + str(i) for i = 0 to 9 if One{i})."#,
        &["101"],
        expect![[r#"
            1,0,1
            ones: 0 2"#]],
    );
}

#[test]
fn the_variable_of_a_phrase_ends_with_it() {
    check(r#"S -> "". emit (str(i) for i = 0 to 1) + str(i)."#, &[], expect!["there is no variable `i`"]);
}

#[test]
fn an_endless_text_meets_the_limit() {
    check(
        r#"S -> ? "" ? Twice{60} as Huge. constraint(Huge).
           Twice{n : [0, 60]} -> | if n = 0 then "x" | Twice{n-1} Twice{n-1}.
           emit text(Twice{60})."#,
        &[],
        expect!["the emits exceed the limit of 100,000 lines or 16 MiB"],
    );
}
