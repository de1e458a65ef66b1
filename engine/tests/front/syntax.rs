use expect_test::expect;
use sag_engine::Hint;

use crate::fixture::{check, check_clean, load};

#[test]
fn unfinished_declarations() {
    check(
        r#"
        exists
        exists n :
        A -> ? "a" as
        B{i : nat
        C -> ("c" | "d"
        D -> [? "d" for j = 0
        E -> if (true) "e".
        constraint(|productions(A) = 1).
        prefer A.
        emit "a" +
        forall (i : nat) :
        start
        examples {
          positive
          negative each file "x".
        F
        "#,
        expect![[r#"
            exists
            ^^^^^^ syntax: expected the name of a variable after `exists`
            exists n :
                     ^ syntax: expected `nat`, a range like `[0, 9]`, a class or a type after `:`
            A -> ? "a" as
                       ^^ syntax: expected the name of a label after `as`
            B{i : nat
                  ^^^ syntax: expected `}` after `nat`
            C -> ("c" | "d"
                        ^^^ syntax: expected `)` after a string
            D -> [? "d" for j = 0
                                ^ syntax: expected `to` after `0`
            E -> if (true) "e".
                           ^^^ syntax: expected `then`, found a string
            constraint(|productions(A) = 1).
                                       ^ syntax: expected `|`, found `=`
            prefer A.
                   ^ syntax: expected a weight (a whole number), found `A`
            emit "a" +
                     ^ syntax: expected a string, a name, `str(…)`, `text(…)`, `char(…)`, `name(…)` or `(` after `+`
            forall (i : nat) :
                             ^ syntax: expected `constraint`, `prefer` or `emit` after `:`
            start
            ^^^^^ syntax: expected the name of a rule after `start`
              positive
              ^^^^^^^^ syntax: expected a string, `lines`, `files` or `raw files` after `positive`
        "#]],
    );
}

#[test]
fn slips_in_rules() {
    check(
        r#"
        A -> ? "a".
          ? "b".
        B -> "b"?.
        C -> ["ab"].
        D -> [a-z].
        E -> "e" as L "f".
        F -> "f" | .
        G = "g".
        H -> "h";
        lower -> "l".
        I{N} -> "i".
        J -> "j" as start.
        K -> "\d" "\u{D800}" "\u20AC".
        Größe -> "g".
        # note
        "#,
        expect![[r#"
            A -> ? "a".
                      ^ syntax: this `.` ends the rule, but more productions follow
              = Replace("")
            B -> "b"?.
                 ^^^^ syntax: `?` starts an optional production; for text that may be absent, write `maybe("b")`
              = Replace("maybe(\"b\")")
            C -> ["ab"].
                  ^^^^ syntax: a class lists single characters and ranges: write `"a", "b"`
              = Replace("\"a\", \"b\"")
            D -> [a-z].
                 ^^^^^ syntax: the characters of a class stand in quotes: write `["a"-"z"]`
              = Replace("[\"a\"-\"z\"]")
            E -> "e" as L "f".
                          ^^^ syntax: expected `?`, `|` or `.`, found a string
            F -> "f" | .
                       ^ syntax: expected a string, the name of a rule, a class or `(`, found `.`
            G = "g".
              ^ syntax: expected `->`, found `=`
              = Replace("->")
            H -> "h";
                    ^ syntax: expected a term, `?`, `|` or `.`, found `;`; a declaration ends with `.`
            lower -> "l".
            ^^^^^ syntax: the name of a rule starts with an upper-case letter
            I{N} -> "i".
              ^ undefined-name: there is no member `N`, and the name of a variable starts with a lower-case letter
            J -> "j" as start.
                        ^^^^^ syntax: expected the name of a label, but `start` is a reserved word
            K -> "\d" "\u{D800}" "\u20AC".
                 ^^^^ syntax: a string matches its own text, and is no regex: write `["0"-"9"]`
              = Replace("[\"0\"-\"9\"]")
            K -> "\d" "\u{D800}" "\u20AC".
                       ^^^^^^^^ syntax: there is no such character: codes end at 10FFFF and skip D800 to DFFF
            K -> "\d" "\u{D800}" "\u20AC".
                                  ^^ syntax: write a Unicode escape with hexadecimal digits in braces, like \u{20AC}
            Größe -> "g".
            ^^^^^ syntax: a name is made of ASCII letters, digits and `_`, so it cannot hold `ö`
            # note
            ^ syntax: expected a rule or another declaration, found `#`; a comment starts with `//`
        "#]],
    );
}

#[test]
fn slips_in_expressions() {
    check(
        r#"
        A -> ? "a" as L.
        constraint(productions(A) = 1).
        constraint(|A| = 1).
        constraint(L and L).
        constraint(1 == 1).
        prefer 0.5 L.
        "#,
        expect![[r#"
            constraint(productions(A) = 1).
                       ^^^^^^^^^^^ syntax: a count of productions stands between bars: `|productions(…)|`
            constraint(|A| = 1).
                        ^ syntax: expected `productions(…)`, found `A`
            constraint(L and L).
                         ^^^ syntax: expected `)`, found `and`; write `&&` for "and"
            constraint(1 == 1).
                         ^^ syntax: `==` is not an operator: write `=`
              = Replace("=")
            prefer 0.5 L.
                   ^^^ syntax: a weight is a whole number: scale the other weights up instead
        "#]],
    );
}

#[test]
fn a_missing_quote_spoils_one_line() {
    check(
        r#"
        A -> ? "a as First ? "b" as Second.
        B -> ).
        D -> ].
        C -> "c" Missing.
        constraint(First || Second).
        emit "two
        lines".
        E -> "e.
        "#,
        expect![[r#"
            A -> ? "a as First ? "b" as Second.
                                   ^^^^^^^^^^^^ syntax: this string has no closing `"`
            B -> ).
                 ^ syntax: expected a term, `?`, `|` or `.`, found `)`
            D -> ].
                 ^ syntax: expected a term, `?`, `|` or `.`, found `]`
            C -> "c" Missing.
                     ^^^^^^^ undefined-name: there is no rule `Missing`
              = Undefined { kind: Nonterminal, indices: 0, suggestions: [] }
            E -> "e.
                 ^^^ syntax: this string has no closing `"`
        "#]],
    );
}

const TYPESET: &str = "A → “a” 'b' ‘\"’ \"c”.\nB\u{a0}-> [\"0\"–\"9\"]\u{200b}.\nconstraint(1 ≤ 2).\n";

#[test]
fn typeset_characters_are_named() {
    // Shown with a visible stand-in for each invisible character.
    let metagrammar = load(TYPESET);
    let page = crate::fixture::render(&metagrammar, metagrammar.diagnostics());
    expect![[r#"
        A → “a” 'b' ‘"’ "c”.
          ^ syntax: `→` is a typeset arrow: write `->`
          = Replace("->")
        A → “a” 'b' ‘"’ "c”.
            ^^^ syntax: curly quotes do not make a string: use straight double quotes (`"`)
          = Replace("\"a\"")
        A → “a” 'b' ‘"’ "c”.
                ^^^ syntax: single quotes do not make a string: use straight double quotes (`"`)
          = Replace("\"b\"")
        A → “a” 'b' ‘"’ "c”.
                    ^^^ syntax: curly quotes do not make a string: use straight double quotes (`"`)
          = Replace("\"\\\"\"")
        A → “a” 'b' ‘"’ "c”.
                        ^^^ syntax: curly quotes do not make a string: use straight double quotes (`"`)
          = Replace("\"c\"")
        B·-> ["0"–"9"]·.
         ^ syntax: this is a non-breaking space (U+00A0): use an ordinary space
          = Replace(" ")
        B·-> ["0"–"9"]·.
                 ^ syntax: `–` is a typeset dash: write `-`
          = Replace("-")
        B·-> ["0"–"9"]·.
                      ^ syntax: this is an invisible character (U+200B): remove it
          = Replace("")
        constraint(1 ≤ 2).
                     ^ syntax: `≤` is a typeset operator: write `<=`
          = Replace("<=")
    "#]]
    .assert_eq(&page.replace(['\u{a0}', '\u{200b}'], "·"));
}

#[test]
fn replacements_mend_typeset_text() {
    let mut text = TYPESET.to_owned();
    for diagnostic in load(TYPESET).diagnostics().iter().rev() {
        let Some(Hint::Replace(replacement)) = &diagnostic.hint else { panic!("{diagnostic:?}") };
        text.replace_range(std::ops::Range::<usize>::from(diagnostic.span.range), replacement);
    }
    assert_eq!(text, "A -> \"a\" \"b\" \"\\\"\" \"c\".\nB -> [\"0\"-\"9\"].\nconstraint(1 <= 2).\n");
    check_clean(&text);
}

#[test]
fn a_byte_order_mark_and_any_line_ends_give_the_same_program() {
    let text = "// note\nS -> ? \"a\nb\" as A\n  ? \"“→”\"\nconstraint A";
    for variant in [format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        check_clean(&variant);
        assert_eq!(load(&variant).program(), load(text).program());
    }
}

#[test]
fn what_a_broken_declaration_declares_causes_no_errors() {
    check(
        r#"
        exist n : nat.
        exists m : [0, .
        A{i : nat -> ? ) as L{i} ? "b" as M.
        B -> A{n} A{m} A.
        constraint(L{0} && M && n > m).
        forall (k : nat :
        constraint(L{k}).
        constraint(Missing).
        "#,
        expect![[r#"
            exist n : nat.
            ^^^^^ syntax: expected a rule or another declaration, found `exist`
            exists m : [0, .
                           ^ syntax: expected a number, a variable, a label or `|productions(…)|`, found `.`
            A{i : nat -> ? ) as L{i} ? "b" as M.
                      ^^ syntax: expected `}`, found `->`
            forall (k : nat :
                            ^ syntax: expected `)`, found `:`
            constraint(Missing).
                       ^^^^^^^ undefined-name: there is no label `Missing`
              = Undefined { kind: Label, indices: 0, suggestions: [] }
        "#]],
    );
}

#[test]
fn an_unclosed_case_blind_string_loses_no_label() {
    let metagrammar = load("A -> ? i\"a as Lost.\nconstraint(Lost).");
    assert_eq!(metagrammar.diagnostics().len(), 1);
}

#[test]
fn a_decomposed_letter_in_a_class_is_explained() {
    let metagrammar = load("A -> [\"e\u{301}\"].");
    expect![
        "one character belongs here, but this string has 2: its accent is a character of its own (U+0301)"
    ]
    .assert_eq(&metagrammar.diagnostics()[0].message);
}
