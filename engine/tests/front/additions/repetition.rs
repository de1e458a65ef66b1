use expect_test::expect;
use sag_engine::Verdict;

use super::{accepted, answer, check_report, found, induce, plain, printed_again, report};

/// The texts of up to five letters that the terms match. `Cell{0}` is `a`, `Cell{1}` is `b`.
#[track_caller]
fn language(terms: &str) -> String {
    let grammar = plain(&format!(r#"S -> {terms}. Cell{{0}} -> "a". Cell{{1}} -> "b"."#));
    let texts = accepted(&printed_again(&grammar), "ab", 5);
    assert_eq!(texts, accepted(&grammar, "ab", 5));
    texts.iter().map(|text| if text.is_empty() { "ε" } else { text }).collect::<Vec<_>>().join(" ")
}

#[test]
fn counts() {
    assert_eq!(language(r#""ab"^2"#), "abab");
    assert_eq!(language(r#""a"^0"#), "ε");
    assert_eq!(language(r#""a"^[2, 4]"#), "aa aaa aaaa");
    assert_eq!(language(r#""a"^[0, 9]"#), "ε a aa aaa aaaa aaaaa");
    assert_eq!(language(r#""a"^[-3, 1]"#), "ε a");
    assert_eq!(language(r#"("a" | "bb")^2"#), "aa abb bba bbbb");
    assert_eq!(language(r#""a"^2^[1, 2] "b"^(3 - 2)"#), "aab aaaab");
    assert_eq!(language(r#""a"^2* "b"+^4"#), "bbbb bbbbb");
    assert_eq!(language(r#"maybe("a" "b" | "b")^2"#), "ε b ab bb abb bab abab");
}

#[test]
fn a_negative_count_an_empty_range_and_a_missing_instance_match_nothing() {
    for terms in [r#""a"^(-1)"#, r#""a"^[3, 2]"#, r#""a"^[-2, -1]"#, "Cell{2}^1", "(Cell{i} for i = 0 to 2)"]
    {
        assert_eq!(language(terms), "", "{terms}");
        assert_eq!(language(&format!(r#"maybe({terms}) "b""#)), "b", "{terms}");
    }
    assert_eq!(language("Cell{2}^[0, 3]"), "ε");
    assert_eq!(language("maybe(Cell{2} | Cell{1})"), "ε b");
    assert_eq!(language("maybe(x: Cell{2})"), "ε");
}

#[test]
fn sequences_with_for() {
    assert_eq!(language("(Cell{i} Cell{i} for i = 0 to 1)"), "aabb");
    assert_eq!(language(r#"("a"^i for i = 0 to 2 joined by "b")"#), "babaa");
    assert_eq!(language(r#"("a" for _i = 1 to 0 joined by "b")"#), "ε");
    assert_eq!(language(r#"("a" for _i = 1 to 2 joined by "b"*)"#), "aa aba abba abbba");
    assert_eq!(language("((Cell{j} for j = 0 to i) for i = 0 to 1)"), "aab");
    assert_eq!(language(r#"maybe(char(c) for c in ["b", "a"])"#), "ε ab");
}

#[test]
fn counts_and_ends_may_use_existentials() {
    let text = r#"
        exists first : [0, 9]. exists last : nat.
        S -> (Digit{i} for i = first to last joined by ",").
        Digit{i : nat} -> exists width : [1, 3]. char("0" + i)^width.
        emit (str(Digit{i}::width) for i = first to last)."#;
    assert_eq!(answer(text, &["777,8,99"]), "first=7 last=9 <312>");
    assert_eq!(answer(text, &[""]), "first=1 last=0 <>");
    assert_eq!(answer(r#"exists n : nat. S -> "a"^[n, 2 * n]."#, &[&"a".repeat(41)]), "n=21");
}

#[test]
fn long_runs_that_share_their_beginnings_keep_their_lengths() {
    let text = r#"
        exists gap : [",", ";"].
        S -> [? Run{n} as Counted{n} for n = 0 to 40] [? Row{n}{"y"} as Listed{n} for n = 0 to 40].
        Run{n : [0, 40]} -> "a"^n maybe("b")^n.
        Row{n : [0, 40]}{c : ["x", "y"]} -> (char(c) char("0" + i) for i = 1 to n joined by char(gap))."#;
    let row =
        |length: u8| (1..=length).map(|i| format!("y{}", char::from(b'0' + i))).collect::<Vec<_>>().join(";");
    let examples = ["a".repeat(20) + &"b".repeat(20), "a".repeat(33) + "b", row(18), row(37)];
    let examples = examples.each_ref().map(String::as_str);
    assert_eq!(answer(text, &examples), "gap=59 Counted{20} Counted{33} Listed{18} Listed{37}");
    assert!(matches!(induce(text, &[&("a".repeat(20) + &"b".repeat(21))]), Verdict::None(_)));
}

#[test]
fn repetition_adds_no_choice_and_no_production() {
    let text = r#"
        S -> ? maybe("a") "b"^[1, 9] ("c" for _i = 1 to 2) as Kept.
        prefer 1 |productions(S)|."#;
    let answer = found(text, &["bcc"]);
    assert_eq!((answer.rank, answer.included.len()), (1, 1));
    assert!(matches!(induce(text, &["bcc", "!abbcc"]), Verdict::None(_)));
}

#[test]
fn no_count_is_refuted_for_lying_beyond_the_bound() {
    let text = r#"
        exists n : nat.
        S -> "a"^n (Cell{i} for i = 0 to n - 20) ? "b"^(n - 900).
        Cell{i : nat} -> ? "c" as Kept{i}.
        constraint(n > 30 && Kept{25})."#;
    assert_eq!(report(text), "");
    assert!(matches!(induce(r#"exists n : nat. S -> "a"^n."#, &["ab"]), Verdict::None(_)));
}

#[test]
fn lints_see_into_repetitions() {
    check_report(
        r#"
        S -> ? "a"^2 ? "a" ^ 2 ? "a"^3 ? ("b" for k = 0 to 1) ? maybe(Cell{7}) ? Loop.
        Cell{i : [0, 1]} -> "c".
        Loop -> Loop^2.
        "#,
        expect![[r#"
            S -> ? "a"^2 ? "a" ^ 2 ? "a"^3 ? ("b" for k = 0 to 1) ? maybe(Cell{7}) ? Loop.
                         ^^^^^^^^^ duplicate-production: `S` already has this production
            S -> ? "a"^2 ? "a" ^ 2 ? "a"^3 ? ("b" for k = 0 to 1) ? maybe(Cell{7}) ? Loop.
                 ------- the first one
              = Remove(`? "a" ^ 2`)
            S -> ? "a"^2 ? "a" ^ 2 ? "a"^3 ? ("b" for k = 0 to 1) ? maybe(Cell{7}) ? Loop.
                                                      ^ unused-variable: the variable `k` is never used
            S -> ? "a"^2 ? "a" ^ 2 ? "a"^3 ? ("b" for k = 0 to 1) ? maybe(Cell{7}) ? Loop.
                                                                          ^^^^^^^ index-out-of-range: nothing has this index, whatever the bound
            Loop -> Loop^2.
            ^^^^ unproductive-rule: this rule derives no finite text: every production needs a rule that never ends
        "#]],
    );
}

#[test]
fn fields_and_values_are_printed_so_that_they_read_back() {
    let text = r#"
        exists width : [1, 4].
        S -> record (cell{i}: Number for i = 0 to 1 joined by ",") (extra{next}: Number)* maybe(heading Mark).
        Number -> ? whole: ["0"-"9"]^width maybe(Unit) gives number(whole, unit) ? "-" gives missing().
        Unit -> ? unit: "kg" ? "!" gives "".
        Mark -> ("y" gives "true" | "n" gives "false") gives boolean("tr" + str(1) + char(97))."#;
    let grammar = found(text, &["12,34!"]).grammar;
    expect![[r#"
        S -> record (cell{0}: Number "," cell{1}: Number) (extra{next}: Number)* (heading Mark | "").
        Number -> whole: (["0"-"9"] ["0"-"9"]) (Unit | "") gives number(whole, "").
        Unit -> "!" gives "".
        Mark -> ("y" gives "true" | "n" gives "false") gives boolean("tr" + "1" + "a").

        start S.
    "#]]
    .assert_eq(&printed_again(&grammar).to_string());
}
