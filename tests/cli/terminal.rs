//! What a person sees on a terminal, as against what a pipe gets.

use expect_test::{Expect, expect};

use crate::shell::Shell;

const PAIR: &str = r#"type Kind = Digits | Letters.
exists gap : [",", ";"].
S -> ? Cell{0} char(gap) Cell{1} as Forward ? Cell{1} char(gap) Cell{0} as Backward.
Cell{i : [0, 1]} -> [? Text{k} as Is{i}{k} for k in Kind].
Text{Digits} -> ["0"-"9"]+.
Text{Letters} -> ["a"-"z"]+.
constraint(Forward xor Backward).
constraint(Is{0}{Digits} && Is{1}{Letters} && |productions(Cell{0})| + |productions(Cell{1})| = 2).
prefer 1 Forward priority -1.
emit "separated by " + char(gap).
emit "number first" if Forward.
examples plain { positive "1;a". }
examples mixed { positive "1;a", "b;2", "3;c". }
"#;

/// Standard error is not the terminal, so a slow machine shows no progress bar.
fn check(script: &str, expect: Expect) {
    let shell = Shell::with(&[("pair.sag", PAIR)]);
    expect.assert_eq(&shell.run_on_terminal(&format!("export NO_COLOR=1; exec 2> errors\n{script}")));
}

#[test]
fn the_emits_come_first_then_any_doubt_then_the_grammar() {
    check(
        "sag induce pair.sag --pos '1;a' --pos 'b;2' --tolerate 1",
        expect![[r#"
        separated by ;
        number first
        outliers: 1 of 2 examples
          positive "b;2"
                    ^
            the grammar rejects this positive example: found "b", expected "0"-"9"
        also fits: Backward instead of Forward
        question: is "8;a" valid?

        S -> Cell{0} ";" Cell{1}.
        Cell{0} -> ["0"-"9"]+.
        Cell{1} -> ["a"-"z"]+.

        start S.
    "#]],
    );
}

#[test]
fn verbose_adds_the_choices_with_members_by_name() {
    check(
        "sag induce pair.sag --pos '1;a' --verbose --quiet",
        expect![[r#"
        separated by ;
        number first

        rank 0; 1 at priority -1
        variables: gap = ";"
        labels: Forward, Is{0}{Digits}, Is{1}{Letters}
    "#]],
    );
}

#[test]
fn each_job_has_its_name() {
    check(
        "sag induce pair.sag -q",
        expect![[r#"
        plain: found
        separated by ;
        number first

        mixed: none: all but 1 of 3 examples fit "separated by ;"; rerun with --tolerate 1
        would emit: separated by ;
        would emit: number first
        conflict: 2 examples and 2 constraints
          pair.sag:13: positive "1;a"
          pair.sag:13: positive "b;2"
                                 ^
            no grammar that accepts "1;a" also accepts this positive example: found "b", expected "0"-"9"
          pair.sag:7: constraint(Forward xor Backward)
          pair.sag:8: constraint(Is{0}{Digits} && Is{1}{Letters} && |productions(Cell{0})| + |producti…
    "#]],
    );
}

#[test]
fn ask_ends_in_the_same_form() {
    check(
        "sag ask pair.sag --job plain",
        expect![[r#"
        plain: found
        separated by ;
        number first
        settled: no other grammar fits as well

        S -> Cell{0} ";" Cell{1}.
        Cell{0} -> ["0"-"9"]+.
        Cell{1} -> ["a"-"z"]+.

        start S.
    "#]],
    );
}

#[test]
fn a_pipe_and_a_saved_file_get_the_full_grammar() {
    let shell = Shell::with(&[("pair.sag", PAIR)]);
    shell.run_on_terminal(
        "sag induce pair.sag --job plain -o saved.sag; sag induce pair.sag --job plain | cat > piped.sag",
    );
    let job = &shell.run("sag induce pair.sag --job plain --json").json()[0];
    let (grammar, simplified) = (job["grammar"].as_str().unwrap(), job["simplified"].as_str().unwrap());
    assert!(simplified.len() < grammar.len());
    assert_eq!(shell.read("saved.sag"), grammar.as_bytes());
    assert!(
        String::from_utf8(shell.read("piped.sag"))
            .unwrap()
            .contains(&format!("// plain: found, rank 0\n{grammar}"))
    );

    assert!(shell.run_on_terminal("sag induce pair.sag --job plain").contains(simplified));
    shell.write("simplified.sag", simplified);
    let verdicts = shell.run("sag match simplified.sag --json --text '42;xy' --text 'xy;42'").json();
    assert_eq!([&verdicts[0]["accepted"], &verdicts[1]["accepted"]], [true, false]);
}
