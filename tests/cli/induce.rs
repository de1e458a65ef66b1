//! `sag induce` and `sag test`.

use expect_test::expect;

use crate::shell::{Shell, check};

const PAIR: (&str, &str) = (
    "pair.sag",
    r#"S -> Word Sep Word.
Word -> ["a"-"z"]+.
Sep -> ? "," as Comma ? ";" as Semicolon ? "\n" as Break ? "\r\n" as Windows.
constraint(|productions(Sep)| = 1).
emit "comma" if Comma.
emit "semicolon" if Semicolon.
"#,
);

const BLOCKS: (&str, &str) = (
    "blocks.sag",
    r#"import "pair.sag".
examples commas { positive "a,b". expect "comma". }
examples mixed { positive "a,b", "a;b". expect none. }
examples { positive each file "data/*.txt". }
"#,
);

const DATA: [(&str, &str); 2] = [("data/1.txt", "a,b\n"), ("data/2.txt", "c;d\n")];

#[test]
fn prints_a_grammar_that_other_commands_read() {
    check(
        &[PAIR],
        "sag induce pair.sag --pos a,b --neg -a | tee out.sag && sag match - --text x,y < out.sag",
        expect![[r#"
            // found, rank 0
            S -> Word Sep Word.
            Word -> ["a"-"z"]+.
            Sep -> ",".

            start S.
            // labels: Comma
            // emit: comma
            "x,y": accepted
            [exit 0]
        "#]],
    );
}

#[test]
fn json_has_one_line_per_job_in_order() {
    check(
        &[PAIR, BLOCKS, DATA[0], DATA[1]],
        "sag induce blocks.sag --json",
        expect![[r#"
            {"job":"commas","status":"found","optimal":true,"rank":0,"bound":null,"variables":{},"labels":["Comma"],"grammar":"S -> Word Sep Word.\nWord -> [\"a\"-\"z\"]+.\nSep -> \",\".\n\nstart S.\n","simplified":"S -> Word \",\" Word.\nWord -> [\"a\"-\"z\"]+.\n\nstart S.\n","emits":["comma"]}
            {"job":"mixed","status":"none","bound":null,"reason":"no grammar meets the constraints, accepts every positive example and rejects every negative one"}
            {"job":"data/1.txt","status":"found","optimal":true,"rank":0,"bound":null,"variables":{},"labels":["Comma"],"grammar":"S -> Word Sep Word.\nWord -> [\"a\"-\"z\"]+.\nSep -> \",\".\n\nstart S.\n","simplified":"S -> Word \",\" Word.\nWord -> [\"a\"-\"z\"]+.\n\nstart S.\n","emits":["comma"]}
            {"job":"data/2.txt","status":"found","optimal":true,"rank":0,"bound":null,"variables":{},"labels":["Semicolon"],"grammar":"S -> Word Sep Word.\nWord -> [\"a\"-\"z\"]+.\nSep -> \";\".\n\nstart S.\n","simplified":"S -> Word \";\" Word.\nWord -> [\"a\"-\"z\"]+.\n\nstart S.\n","emits":["semicolon"]}
            [exit 1]
        "#]],
    );
}

#[test]
fn each_file_is_a_job_and_many_stay_in_order() {
    let shell = Shell::with(&[PAIR]);
    (0..40).for_each(|number| shell.write(&format!("{number:02}.txt"), ["a,b", "a;b"][number % 2]));
    let ran = shell.run("sag induce pair.sag --json --each *.txt --neg a");
    let jobs: Vec<_> = ran.json().iter().map(|job| format!("{} {}", job["job"], job["emits"][0])).collect();
    let expected =
        (0..40).map(|number| format!(r#""{number:02}.txt" "{}""#, ["comma", "semicolon"][number % 2]));
    assert_eq!((ran.status, jobs), (0, expected.collect()));
}

#[test]
fn examples_come_from_files_pipes_and_globs() {
    check(
        &[PAIR, DATA[0], DATA[1], ("crlf.txt", "a\r\nb")],
        "sag induce pair.sag -q --pos-file crlf.txt
        sag induce pair.sag -q --pos-file crlf.txt --raw
        printf 'a;b\\n\\nc;d' | sag induce pair.sag -q --pos-lines - --neg-lines data/1.txt
        mkfifo pipe; printf a,b > pipe & sag induce pair.sag -q --pos-file pipe --neg-file data/2.txt
        sag induce pair.sag -q --each 'data/*.txt'",
        expect![[r#"
            // found, rank 0
            // labels: Break
            // found, rank 0
            // labels: Windows
            // found, rank 0
            // labels: Semicolon
            // emit: semicolon
            // found, rank 0
            // labels: Comma
            // emit: comma
            // data/1.txt: found, rank 0
            // labels: Comma
            // emit: comma

            // data/2.txt: found, rank 0
            // labels: Semicolon
            // emit: semicolon
            [exit 0]
        "#]],
    );
}

#[test]
fn conflicting_constraints_are_a_none_with_their_places() {
    check(
        &[("g.sag", "S -> ? \"a\" as A.\nconstraint(A).\nconstraint(!A).\n")],
        "sag induce g.sag --pos a; sag induce g.sag --pos a --json",
        expect![[r#"
            // none: the constraints contradict each other, whatever the examples
            error[unsatisfiable]: this constraint contradicts another: no choice of `A` satisfies both
             --> g.sag:3:1
              |
            2 | constraint(A).
              | ------------- part of the same conflict
            3 | constraint(!A).
              | ^^^^^^^^^^^^^^

            {"job":null,"status":"none","bound":null,"reason":"the constraints contradict each other, whatever the examples\ng.sag:3:1: this constraint contradicts another: no choice of `A` satisfies both"}
            [exit 1]
        "#]],
    );
}

#[test]
fn running_out_of_bounds_or_time_is_undecided() {
    let shell = Shell::with(&[(
        "g.sag",
        r#"exists n. R{i : nat} -> | if (i = 0) then "" | if (i > 0) then R{i-1} "a". start R{n}."#,
    )]);
    for (flags, status, bound) in [("", 0, 16), ("--bound 11", 0, 11), ("--max-bound 4", 3, 4)] {
        let ran = shell.run(&format!("sag induce g.sag --json --pos aaaaaaaaaa {flags}"));
        assert_eq!((ran.status, &ran.json()[0]["bound"]), (status, &bound.into()), "{flags}");
    }
    let ran = shell.run("sag induce g.sag --json --pos a --timeout 0");
    assert_eq!((ran.status, &ran.json()[0]["status"]), (3, &"unknown".into()));
}

#[test]
fn stats_name_every_phase() {
    let shell = Shell::with(&[PAIR]);
    let stats = &shell.run("sag induce pair.sag --pos a,b --json --stats").json()[0]["stats"];
    let line = shell.run("sag induce pair.sag --pos a,b --stats").stderr;
    for phase in ["read", "ground", "parse", "solve", "prove", "verify", "explain", "total"] {
        assert!(stats[format!("{phase}_ms")].is_number() && line.contains(phase), "{phase}: {stats} {line}");
    }
}

#[test]
fn unusable_input_says_why_and_exits_with_2() {
    let shell =
        Shell::with(&[PAIR, BLOCKS, ("typo.sag", "S -> Wrod.\nWord -> \"a\"."), ("lib.sag", "A -> .")]);
    let commands = [
        "date --pos a",
        "missing/g.sag --pos a",
        "pair.sag",
        "pair.sag --pos-lines missing.txt",
        "pair.sag --each .",
        "pair.sag --pos-lines - --neg-lines -",
        "pair.sag --pos a --bound 9 --max-bound 8",
        "pair.sag --pos a,b -o ./pair.sag",
        "blocks.sag --job nameless",
        "blocks.sag",
        "typo.sag --pos a",
        "lib.sag --pos a",
    ];
    let mut messages = String::new();
    for command in commands {
        let ran = shell.run(&format!("sag induce --json {command}"));
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{command}");
        messages += &ran.stderr;
    }
    expect![[r#"
        error: cannot read date: there is no such file; did you mean the bundled `Date`?
        error: cannot read missing/g.sag: there is no such file
        error: pair.sag has no `examples` block: give examples with --pos, --pos-lines or --pos-file
        error: cannot read missing.txt: there is no such file
        error: cannot read .: it is a folder, not a file
        error: cannot read <stdin>: `-` is given twice, but standard input can be read only once
        error: --bound is larger than --max-bound
        error: ./pair.sag is an input of this command, and would be lost: give -o another file
        error: blocks.sag has no `examples` block called nameless; it has commas, mixed
        error[examples]: cannot read "data/*.txt": no file matches it
         --> blocks.sag:4:31
          |
        4 | examples { positive each file "data/*.txt". }
          |                               ^^^^^^^^^^^^

        error[undefined-name]: there is no rule `Wrod`; did you mean `Word`?
         --> typo.sag:1:6
          |
        1 | S -> Wrod.
          |      ^^^^

        error: lib.sag: there is no start symbol: add a rule `S` or a `start` declaration
    "#]]
    .assert_eq(&messages);
}

#[test]
fn saving_needs_one_job_and_a_grammar() {
    check(
        &[PAIR, BLOCKS, DATA[0], ("out.sag", "// earlier\n")],
        "sag induce blocks.sag -o out.sag
        sag induce blocks.sag -o out.sag --job mixed; cat out.sag
        sag induce blocks.sag -o out.sag --job commas; cat out.sag",
        expect![[r#"
            error: -o saves one grammar, but there are 3 jobs: choose one
            // mixed: none: no grammar meets the constraints, accepts every positive example and rejects every negative one
            // conflict: 2 examples and 1 constraint
            //   blocks.sag:3: positive "a,b"
            //   blocks.sag:3: positive "a;b"
            //                            ^
            //     no grammar that accepts "a,b" also accepts this positive example: found ";", expected "," or "a"-"z"
            //   pair.sag:4: constraint(|productions(Sep)| = 1)
            // earlier
            // commas: found, rank 0
            // labels: Comma
            // emit: comma
            S -> Word Sep Word.
            Word -> ["a"-"z"]+.
            Sep -> ",".

            start S.
            [exit 0]
        "#]],
    );
}

#[test]
fn test_passes_when_every_expectation_holds() {
    check(
        &[PAIR, BLOCKS, DATA[0], DATA[1]],
        "sag test .",
        expect![[r#"
        passed ./blocks.sag: commas
        passed ./blocks.sag: mixed
        passed ./blocks.sag: data/1.txt
        passed ./blocks.sag: data/2.txt
        4 passed, 0 failed
        [exit 0]
    "#]],
    );
}

#[test]
fn test_points_at_each_failed_expectation() {
    let blocks = r#"import "pair.sag".
examples wrong { positive "a;b". expect "comma". expect none. }
examples impossible { positive "1". }
"#;
    check(
        &[PAIR, ("t.sag", blocks)],
        "sag test t.sag; sag test t.sag --json; sag test t.sag --timeout 0",
        expect![[r#"
            failed t.sag: wrong
            error[expectation]: expected the emit "comma", but the answer emits "semicolon"
             --> t.sag:2:34
              |
            2 | examples wrong { positive "a;b". expect "comma". expect none. }
              |                                  ^^^^^^^^^^^^^^^

            error[expectation]: expected no grammar, but one fits the examples
             --> t.sag:2:50
              |
            2 | examples wrong { positive "a;b". expect "comma". expect none. }
              |                                                  ^^^^^^^^^^^^

            failed t.sag: impossible
            error[expectation]: expected a grammar, but no grammar that meets the constraints accepts the positive example "1"
             --> t.sag:3:1
              |
            3 | examples impossible { positive "1". }
              | ^^^^^^^^^^^^^^^^^^^

            0 passed, 2 failed
            {"file":"t.sag","job":"wrong","status":"failed","failures":[{"file":"t.sag","line":2,"column":34,"severity":"error","code":"expectation","message":"expected the emit \"comma\", but the answer emits \"semicolon\"","related":[]},{"file":"t.sag","line":2,"column":50,"severity":"error","code":"expectation","message":"expected no grammar, but one fits the examples","related":[]}]}
            {"file":"t.sag","job":"impossible","status":"failed","failures":[{"file":"t.sag","line":3,"column":1,"severity":"error","code":"expectation","message":"expected a grammar, but no grammar that meets the constraints accepts the positive example \"1\"","related":[]}]}
            undecided t.sag: wrong: time ran out before any grammar was found
            undecided t.sag: impossible: time ran out before any grammar was found
            0 passed, 0 failed, 2 undecided
            [exit 3]
        "#]],
    );
}

#[test]
fn expect_none_does_not_pass_on_contradictory_constraints() {
    let source =
        "S -> ? \"a\" as A.\nconstraint(A).\nconstraint(!A).\nexamples { positive \"b\". expect none. }\n";
    check(
        &[("g.sag", source)],
        "sag test g.sag",
        expect![[r#"
        failed g.sag
        error[expectation]: expected the examples to leave no grammar, but the constraints contradict each other, whatever the examples
         --> g.sag:4:26
          |
        4 | examples { positive "b". expect none. }
          |                          ^^^^^^^^^^^^

        error[unsatisfiable]: this constraint contradicts another: no choice of `A` satisfies both
         --> g.sag:3:1
          |
        2 | constraint(A).
          | ------------- part of the same conflict
        3 | constraint(!A).
          | ^^^^^^^^^^^^^^

        0 passed, 1 failed
        [exit 1]
    "#]],
    );
}

/// Any run of `a` fits, and the best answer is its length.
const RUN: &str = r#"exists len : nat. S -> "a"^len "a"*. prefer 1 len. emit "at least " + str(len)."#;

#[test]
fn the_flag_overrides_the_bound_of_the_file() {
    let shell = Shell::with(&[("g.sag", &format!("bound 32. {RUN}"))]);
    for (flags, bound, len) in
        [("", 32, 20), ("--bound 4", 4, 3), ("--bound 64", 64, 20), ("--max-bound 16", 16, 15)]
    {
        let job = &shell.run(&format!("sag induce g.sag --json --pos {} {flags}", "a".repeat(20))).json()[0];
        assert_eq!((&job["bound"], &job["variables"]["len"]), (&bound.into(), &len.into()), "{flags}");
    }
}

#[test]
fn a_better_grammar_at_a_higher_bound_is_named() {
    let shell = Shell::with(&[("g.sag", RUN), ("long", &"a".repeat(16))]);
    shell.check("sag induce g.sag -q --pos-file long; sag induce g.sag -q --pos-file long --bound 32", expect![[r#"
        // found, rank 7, bound 8
        // variables: len = 7
        // emit: at least 7
        // better at bound 32: "at least 16" instead of "at least 7", and len = 16 instead of 7; rerun with --bound 32, or write `bound 32.`
        // found, rank 16, bound 32
        // variables: len = 16
        // emit: at least 16
        [exit 0]
    "#]]);
    let next = &shell.run("sag induce g.sag --pos-file long --json --explain").json()[0]["next_bound"];
    assert_eq!((&next["bound"], &next["variables"]["len"]), (&32.into(), &16.into()));
    assert!(shell.run("sag induce g.sag --pos aaa --json --explain").json()[0].get("next_bound").is_none());
}

#[test]
fn data_in_the_wrong_place_gets_the_command_to_type() {
    let lines = "takes lines. S -> [^]*.";
    let files = [
        ("orders.csv", "item,price\nnails,3\n"),
        ("my days.txt", "01/02/2024\n25/12/2024\n"),
        ("old.ex", "S -> ??{i in [0,1]} (? \"a\"). start S"),
        ("lines.sag", lines),
        ("raw.sag", "takes raw files. S -> [^]*."),
        PAIR,
    ];
    let shell = Shell::with(&files);
    shell.check(
        "sag induce orders.csv; sag induce Csv orders.csv; sag induce orders.csv Csv -q; sag induce my*
         sag ask lines.sag my* orders.csv --timeout 5; sag induce raw.sag orders.csv; sag induce pair.sag orders.csv
         sag induce pair.sag a,b --neg a; sag induce old.ex",
        expect![[r#"
            error: orders.csv is not a metagrammar
              for its values: sag read orders.csv
              for its grammar: sag induce Csv --pos-file orders.csv
              for the bundled grammars: sag list
            error: orders.csv needs a flag that says what it is
              try: sag induce Csv --pos-file orders.csv
            error: orders.csv is not a metagrammar
              try: sag induce Csv --pos-file orders.csv -q
            error: my days.txt is not a metagrammar
              for its values: sag read 'my days.txt'
              if each line is an example: sag induce GRAMMAR --pos-lines 'my days.txt'
              if a whole file is one: sag induce GRAMMAR --pos-file 'my days.txt'
              for the bundled grammars: sag list
            error: my days.txt needs a flag that says what it is
              try: sag ask lines.sag --pos-lines 'my days.txt' --pos-lines orders.csv --timeout 5
            error: orders.csv needs a flag that says what it is
              try: sag induce raw.sag --pos-file orders.csv --raw
            error: orders.csv needs a flag that says what it is
              if each line is an example: sag induce pair.sag --pos-lines orders.csv
              if a whole file is one: sag induce pair.sag --pos-file orders.csv
            error: a,b needs a flag that says what it is
              try: sag induce pair.sag --pos a,b --neg a
            error: old.ex is written for the prototype
              convert it: sag convert old.ex -o old.sag
            [exit 2]
        "#]],
    );
    let retyped = shell.run("sag induce lines.sag my* 2>&1 | sed -n 's/  try: //p' | sh");
    assert!(retyped.stdout.starts_with("// found"), "{}", retyped.stderr);
}

#[test]
fn files_taken_otherwise_than_the_grammar_says_get_a_note() {
    check(
        &[
            ("lines.sag", "takes lines. S -> [^]*."),
            ("files.sag", "takes files. S -> [^]*."),
            ("two", "a\nb\n"),
        ],
        "for grammar in lines files; do for flag in lines file; do
           sag induce $grammar.sag --pos-$flag two > /dev/null
         done; done",
        expect![[r#"
            note: lines.sag takes one example a line: did you mean --pos-lines?
            note: files.sag takes whole files: did you mean --pos-file?
            [exit 0]
        "#]],
    );
}
