//! Files as people save them give the same answer as the clean file.

use expect_test::expect;

use crate::shell::{Shell, check};

const GRAMMAR: &str = "// Des mots accentués.\nS -> ? [\"a\"-\"z\"]+ as Plain ? [\"a\"-\"z\", \"é\", \"è\"]+ as Accented.\n\
    emit \"première\nréponse\" if Accented.\n";
const LINES: &str = "café\nthé\ncrème\n";

/// Each way to save a text, by name.
fn variants(text: &str) -> Vec<(String, Vec<u8>)> {
    let layouts =
        [("lf", text.to_owned()), ("crlf", text.replace('\n', "\r\n")), ("cr", text.replace('\n', "\r"))];
    let encode = |(layout, text): (&str, String)| {
        let marked = format!("\u{feff}{text}");
        let encodings = [
            ("utf-8", text.clone().into_bytes()),
            ("bom", marked.clone().into_bytes()),
            ("utf-16le", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("utf-16be", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("unmarked utf-16", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("latin-1", text.chars().map(|character| character as u8).collect()),
        ];
        encodings.map(|(encoding, bytes)| (format!("{encoding} {layout}"), bytes))
    };
    layouts.into_iter().flat_map(encode).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_answer() {
    let shell = Shell::with(&[("g.sag", GRAMMAR), ("words", LINES)]);
    let script = "sag induce g.sag --pos-lines words --json -o out.sag && sag match out.sag --lines words";
    let clean = shell.run(script).stdout;
    assert!(clean.contains("première\\nréponse") && clean.contains("3 of 3"), "{clean}");
    let padded = format!("\n\n{}", LINES.replace('\n', "\n\n").trim_end());
    for ((name, grammar), (_, words)) in variants(GRAMMAR).into_iter().zip(variants(&padded)) {
        shell.write("g.sag", grammar);
        shell.write("words", words);
        let ran = shell.run(script);
        assert_eq!(ran.stdout, clean, "{name}");
        let guessed = name.contains("latin") || name.contains("unmarked");
        assert_eq!(
            ran.stderr.matches("not UTF-8, so read as").count(),
            if guessed { 3 } else { 0 },
            "{name}"
        );
    }
}

#[test]
fn a_guess_at_the_encoding_of_an_import_is_noted() {
    let shell = Shell::with(&[("g.sag", "import Words.")]);
    shell.write("Words.sag", GRAMMAR.chars().map(|character| character as u8).collect::<Vec<_>>());
    shell.check(
        "sag induce g.sag --pos thé -q",
        expect![[r#"
        note: Words.sag: not UTF-8, so read as windows-1252
        // found, rank 0
        // labels: Accented
        // emit: première\nréponse
        [exit 0]
    "#]],
    );
}

#[test]
fn fmt_and_saving_keep_the_encoding_and_line_ends() {
    let shell = Shell::with(&[]);
    let tidy = "// Déjà vu.\nS -> \"café crème\".\n";
    shell.write("g.sag", tidy);
    assert_eq!(shell.run("sag induce g.sag --pos 'café crème' -o plain.sag").status, 0);
    let induced = variants(&String::from_utf8(shell.read("plain.sag")).unwrap());
    for (position, (name, untidy)) in variants(&tidy.replace(" -> ", "->")).into_iter().enumerate() {
        shell.write("g.sag", &untidy);
        shell.write("out.sag", &untidy);
        assert_eq!(
            shell.run("sag fmt g.sag && sag induce g.sag --pos 'café crème' -o out.sag").status,
            0,
            "{name}"
        );
        assert_eq!(shell.read("g.sag"), variants(tidy)[position].1, "{name}");
        assert_eq!(shell.read("out.sag"), induced[position].1, "{name}");
    }
}

#[test]
fn paths_may_hold_spaces_accents_and_brackets() {
    check(
        &[
            (
                "mes données [2024]/é g.sag",
                "import \"../g.sag\". examples { positive lines \"liste [1].txt\", \"*.txt\". }",
            ),
            ("mes données [2024]/liste [1].txt", LINES),
            ("g.sag", GRAMMAR),
        ],
        "sag test mes*; sag induce g.sag -q --pos-lines mes*/*.txt",
        expect![[r#"
            passed mes données [2024]/é g.sag
            1 passed, 0 failed
            // found, rank 0
            // labels: Accented
            // emit: première\nréponse
            [exit 0]
        "#]],
    );
}

#[test]
fn what_looks_the_same_but_is_not_gets_a_note() {
    check(
        &[("g.sag", GRAMMAR), ("decomposed", "the\u{301}\n"), ("spaces", "thé\n \t\n")],
        "for file in decomposed spaces; do sag induce g.sag --pos-lines $file > /dev/null; done",
        expect![[r#"
            note: decomposed: its accents are characters of their own (NFD): `é` is `e` and U+0301
            note: spaces: line 2 holds only spaces, and counts as an example
            [exit 1]
        "#]],
    );
}

#[test]
fn files_that_give_no_example_are_an_error() {
    let blocks = r#"import "g.sag".
examples all { positive "a". positive lines "*.none". }
examples some { positive lines "1.none", "words". negative lines "2.none". }
examples { positive each file "[w1]*". }
"#;
    let files =
        [("g.sag", GRAMMAR), ("t.sag", blocks), ("words", "thé"), ("1.none", ""), ("2.none", "\r\n\n")];
    check(
        &files,
        "for flags in '--pos-lines 1.none' '--pos-lines *.none --neg a' '--neg-lines 2.none' '--pos-lines -' \\
           '--pos-lines 1.none --pos-lines words --neg-lines 2.none'
         do (set -f; sag induce g.sag $flags > /dev/null; echo $?); done
         sag test t.sag 2> errors; grep -v note: errors; grep 'empty text' errors",
        expect![[r#"
            error: 1.none gives no example: it is empty
            2
            error: 1.none gives no example: it is empty, and so is the other file
            2
            error: 2.none gives no example: it is empty
            2
            error: <stdin> gives no example: it is empty
            2
            note: 1.none: it is empty, so it gives no examples
            note: 2.none: it is empty, so it gives no examples
            0
            passed t.sag: some
            failed t.sag: 1.none
            error[expectation]: for "1.none", expected a grammar, but no grammar that meets the constraints accepts the positive example ""
             --> t.sag:4:1
              |
            4 | examples { positive each file "[w1]*". }
              | ^^^^^^^^

            passed t.sag: words
            2 passed, 2 failed
            error[examples]: "1.none" gives no example: it is empty, and so is the other file
             --> t.sag:2:45
              |
            2 | examples all { positive "a". positive lines "*.none". }
              |                                             ^^^^^^^^

            note: 1.none: it is empty, so its example is the empty text
            [exit 0]
        "#]],
    );
}

#[test]
fn a_wildcard_stands_for_a_character() {
    check(
        &[("g.sag", GRAMMAR), ("é.txt", "thé"), ("e.txt", "tea"), ("ee.txt", "x")],
        "sag induce g.sag --each '?.txt' | grep found; sag induce g.sag --each '[à-ÿ].txt' | grep found",
        expect![[r#"
            // e.txt: found, rank 0
            // é.txt: found, rank 0
            // é.txt: found, rank 0
            [exit 0]
        "#]],
    );
}
