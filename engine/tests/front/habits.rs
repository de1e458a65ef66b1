//! What newcomers write from habit gets the right form as its fix.

use sag_engine::grammar::{Grammar, Recognizer};
use sag_engine::{Budget, Hint};

use crate::fixture::{check_clean, load};

const AROUND: &str = "\n/// Offered.\nD -> [\"0\"-\"9\"].\n/// Offered.\nSign -> \"-\".\n/// Offered.\nCell{i : [0, 1]}{j : [0, 1]} -> \"c\".\n";

/// Applies the fix of the only diagnostic until there is none, and gives the text and the first message.
#[track_caller]
fn mended(wrong: &str) -> (String, String) {
    let (mut text, mut messages) = (format!("{wrong}{AROUND}"), Vec::new());
    while let [diagnostic] = load(&text).diagnostics() {
        let Some(Hint::Replace(fix)) = &diagnostic.hint else { panic!("{text}\n{diagnostic:?}") };
        text.replace_range(std::ops::Range::<usize>::from(diagnostic.span.range), fix);
        messages.push(diagnostic.message.clone());
        assert!(messages.len() < 5, "{text}");
    }
    check_clean(&text);
    (text.strip_suffix(AROUND).unwrap().to_owned(), messages.remove(0))
}

/// `right` must be the fix of `wrong`, match the first of `texts` and reject the second. Gives the message.
#[track_caller]
fn check(wrong: &str, right: &str, texts: [&str; 2]) -> String {
    let (text, message) = mended(&format!("S -> {wrong}."));
    assert_eq!(text, format!("S -> {right}."));
    let budget = Budget::default();
    let mut recognizer =
        Recognizer::new(&Grammar::from_program(load(&(text + AROUND)).program(), &budget).unwrap());
    assert_eq!(texts.map(|text| recognizer.accepts(text, &budget).unwrap()), [true, false], "{right}");
    message
}

#[test]
fn each_form_names_the_right_one() {
    let cases = [
        ("D{4}", "D^4", ["2024", "202"]),
        ("D{2,4}", "D^[2, 4]", ["202", "2"]),
        ("D{2,}", "D^2 D*", ["20245", "2"]),
        ("D{,2}", "D^[0, 2]", ["", "202"]),
        ("D{1+1}", "D^(1+1)", ["20", "2"]),
        ("Cell{0}{1}{2}", "Cell{0}{1}^2", ["cc", "c"]),
        (r#"["a"-"f"]{2}"#, r#"["a"-"f"]^2"#, ["af", "a"]),
        (r#"("a" | "b"){1, 2}"#, r#"("a" | "b")^[1, 2]"#, ["ab", "aba"]),
        ("[a-z]", r#"["a"-"z"]"#, ["q", "-"]),
        ("[a-fA-F0-9_]", r#"["a"-"f", "A"-"F", "0"-"9", "_"]"#, ["B", "g"]),
        ("[^,.é]", r#"[^ ",", ".", "é"]"#, ["a", "é"]),
        (r"[\d\]]", r#"["0"-"9", "]"]"#, ["]", "d"]),
        ("[0..3]", r#"["0"-"3"]"#, ["2", "."]),
        ("[Sign]", "maybe(Sign)", ["", "S"]),
        (r#""a".."z""#, r#"["a"-"z"]"#, ["q", "az"]),
        (r#""a"-"z""#, r#"["a"-"z"]"#, ["q", "-"]),
        (r#""\d+""#, r#"["0"-"9"]+"#, ["12", "d"]),
        (r#""v\d{2}\.\w""#, r#""v" ["0"-"9"]^2 "." ["a"-"z", "A"-"Z", "0"-"9", "_"]"#, ["v12._", "v12x_"]),
        (r#""select"i"#, r#"i"select""#, ["SeLect", "selecti"]),
        (r#"("a" | )"#, r#"maybe("a")"#, ["", "aa"]),
        (r#"(| "a")"#, r#"maybe("a")"#, ["", "aa"]),
        (r#"(| "a" | "b")"#, r#"("a" | "b")"#, ["b", ""]),
        ("()", r#""""#, ["", "a"]),
        ("/[a-z]+/", r#"["a"-"z"]+"#, ["abc", ""]),
        (r"/^(ab|c)?\/.$/", r#"maybe("ab" | "c") "/" [^ "\n"]"#, ["ab/x", "abc/x"]),
        (r#""a"?"#, r#"maybe("a")"#, ["", "aa"]),
    ];
    for (wrong, right, texts) in cases {
        let message = check(wrong, right, texts);
        assert!(message.contains(&format!("`{right}`")), "{wrong}: {message}");
    }
}

#[test]
fn each_fix_fits_its_surroundings() {
    let cases = [
        (r#""<" .* ">""#, r#""<" [^]* ">""#, ["<a.b>", "<"], "`[^]*`"),
        (".+", "[^]+", ["a", ""], "`[^]+`"),
        (r#"["a-z"]"#, r#"["a"-"z"]"#, ["q", "-"], r#"`"a"-"z"`"#),
        (r#"["_", "a-cx-"]+"#, r#"["_", "a"-"c", "x", "-"]+"#, ["_bx-", "d"], r#"`"a"-"c", "x", "-"`"#),
        (r#"[^ "+-"]"#, r#"[^ "+", "-"]"#, [",", "-"], r#"`"+", "-"`"#),
        (r#"["a" .. "z"]"#, r#"["a"-"z"]"#, ["q", "."], r#"`["a"-"z"]`"#),
        (r#""a" / "b" / D"#, r#""a" | "b" | D"#, ["7", "ab"], "`|`"),
        (r#"("a"/"b")+"#, r#"("a" | "b")+"#, ["ba", "/"], "`|`"),
        (r#""\d\."+"#, r#"(["0"-"9"] ".")+"#, ["1.2.", "1.."], r#"`(["0"-"9"] ".")`"#),
        ("D^[1..2]", "D^[1, 2]", ["12", "123"], "`[0, 3]`"),
        ("(Cell{i}{0} for i = 0..1)", "(Cell{i}{0} for i = 0 to 1)", ["cc", "c"], "`0 to 3`"),
        ("(Cell{i, i} for i in 0..1)", "(Cell{i}{i} for i in [0, 1])", ["cc", "c"], "`Cell{i}{j}`"),
        (r#""-"? D+"#, r#"maybe("-") D+"#, ["-12", "-"], r#"`maybe("-")`"#),
        (r#"D"."? D"#, r#"D maybe(".") D"#, ["12", "1."], r#"`maybe(".")`"#),
        (r#""+"D? D"#, r#""+"maybe(D) D"#, ["+1", "+"], "`maybe(D)`"),
        (r#"(Sign? D)+"#, r#"(maybe(Sign) D)+"#, ["1-2", "1-"], "`maybe(Sign)`"),
        (r#"D("a"|)"#, r#"D maybe("a")"#, ["1", "a"], r#"`maybe("a")`"#),
        (r#"("a" ? "b")"#, r#"("a" | "b")"#, ["b", "ab"], "`|`"),
    ];
    for (wrong, right, texts, form) in cases {
        let message = check(wrong, right, texts);
        assert!(message.contains(form), "{wrong}: {message}");
    }
}

#[test]
fn ranges_and_choices_keep_what_was_meant() {
    let cases = [
        ("exists n : [0..3]. S -> D^n.", "exists n : [0, 3]. S -> D^n."),
        ("exists n : 1..12. S -> D^n.", "exists n : [1, 12]. S -> D^n."),
        ("exists n : [1-12]. S -> D^n.", "exists n : [1, 12]. S -> D^n."),
        ("exists n : [1, 12]. S -> D{n}D.", "exists n : [1, 12]. S -> D^n D."),
        ("exists c : [a-z]. S -> char(c).", r#"exists c : ["a"-"z"]. S -> char(c)."#),
        (r#"S -> ? "a" / "b"."#, r#"S -> ? "a" ? "b"."#),
        (r#"S -> (? "a" as A ? "b")."#, r#"S -> ? "a" as A ? "b"."#),
        (
            r#"S -> (? "a" ? "b") D (? "c" | "d")+."#,
            "S -> SChoice D SChoice2+.\nSChoice2 -> ? \"c\" | \"d\".\nSChoice -> ? \"a\" ? \"b\".",
        ),
        (
            r#"S -> R{0}{1}. R{i : [0, 1]}{1} -> D (? Cell{i}{0} ? "b")"#,
            "S -> R{0}{1}. R{i : [0, 1]}{1} -> D RChoice{i}{1}.\nRChoice{i : [0, 1]}{1} -> ? Cell{i}{0} ? \"b\".",
        ),
    ];
    for (wrong, right) in cases {
        assert_eq!(mended(wrong).0, right);
    }
}

#[test]
fn what_is_valid_keeps_its_meaning() {
    let valid = [
        (r#"S -> "\\d+" ".*" "[a-z]" "/a/" "a-z"."#, r"\d+.*[a-z]/a/a-z"),
        (r#"S -> D{4}. D{i : [0, 9]} -> "d"."#, "d"),
        (r#"S -> "a" i"b" ["a", "-", "z"] [^"]"]."#, "aB-["),
        ("S -> \"a\".// /b/\n", "a"),
    ];
    for (text, example) in valid {
        check_clean(text);
        let grammar = Grammar::from_program(load(text).program(), &Budget::default()).unwrap();
        assert!(Recognizer::new(&grammar).accepts(example, &Budget::default()).unwrap(), "{text}");
    }
}

#[test]
fn a_guess_that_could_mislead_is_not_made() {
    for text in [r#"S -> "C:\data"."#, r#"S -> ["yes", "no"]."#, r"S -> /\bword/.", "S -> \"a\" /* note */."]
    {
        let metagrammar = load(text);
        assert!(
            metagrammar.has_errors() && metagrammar.diagnostics().iter().all(|it| it.hint.is_none()),
            "{text}"
        );
    }
}
