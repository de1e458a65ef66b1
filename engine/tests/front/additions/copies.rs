use expect_test::expect;
use sag_engine::Verdict;

use super::{accepted, answer, check_report, found, induce, printed_again, report, sound};
use crate::fixture::{check_clean, unindent};

/// `main`, beside a file of one choice and a file that copies that one twice.
fn with_parts(main: &str) -> String {
    unindent(main)
        + r#"
//- Sign.sag
exists width : [2, 5].
S -> Mark^width.
Mark -> ? "+" as Plus ? "-" as Minus.
constraint(Plus xor Minus).
prefer -1 width.
emit text(Mark) + str(width).
//- Pair.sag
import Sign as Left, Sign as Right.
S -> Left maybe("," Right).
emit "same" if Left::Plus = Right::Plus.
"#
}

#[test]
fn copies_of_copies_choose_apart_and_emit_in_source_order() {
    let text =
        with_parts(r#"emit "first". import Pair as A, Pair as B. S -> A " " B. emit str(B::Right::width)."#);
    assert_eq!(
        answer(&text, &["++,--- ----,-----"]),
        "A::Left::width=2 A::Right::width=3 B::Left::width=4 B::Right::width=5 \
         A::Left::Plus A::Right::Minus B::Left::Minus B::Right::Minus \
         <A: Left: +2> <A: Right: -3> <B: Left: -4> <B: Right: -5> <B: same> <first> <5>"
    );
}

#[test]
fn a_copy_has_its_own_imports_and_stands_apart_from_a_plain_one() {
    let text = with_parts("import Wrapper as Own, Sign. S -> Own Mark.\n//- Wrapper.sag\nimport Sign.");
    assert_eq!(answer(&text, &["---+"]), "Own::width=3 width=2 Own::Minus Plus <Own: -3> <+2>");
}

#[test]
fn a_copy_that_is_not_in_use_is_void() {
    let text = with_parts(
        r#"import Sign as Spare. S -> "x" ? Spare as Used. prefer 1 Spare::width. emit str(|productions(Spare)|)."#,
    );
    assert_eq!(answer(&text, &["x"]), "Spare::width=2 <0>");
    assert_eq!(found(&text, &["x"]).rank, 2);
    let impossible = "import Never as N. S -> \"x\" ? N.\n//- Never.sag\nS -> \"n\". constraint(false).";
    assert_eq!(answer(impossible, &["x"]), "");
    assert!(matches!(induce(impossible, &["n"]), Verdict::None(_)));
}

#[test]
fn any_included_production_puts_a_copy_in_use_but_emits_need_it_reached() {
    let text = with_parts(r#"import Sign as Far. S -> "x". Unreached -> Far::Mark. constraint(Far::Minus)."#);
    assert_eq!((answer(&text, &[]).as_str(), found(&text, &[]).rank), ("Far::width=2", -2));
    let by_start = with_parts("import Pair as P. start P::Right::Mark.");
    assert_eq!(
        answer(&by_start, &["-"]),
        "P::Left::width=2 P::Right::width=2 P::Right::Minus <P: Right: -2> <P: same>"
    );
}

#[test]
fn each_instance_of_a_copy_is_in_use_by_itself() {
    let text = with_parts(
        r#"import Sign as Column{i : nat}. exists last : nat. S -> (Column{i} for i = 0 to last joined by " ")."#,
    );
    let answer = found(&text, &[&["++", "---"].repeat(5).join(" ")]);
    assert_eq!((answer.rank, answer.emits.len(), answer.emits[9].as_str()), (-25, 10, "Column{9}: -3"));
    assert_eq!(
        answer.variables[9..11],
        [("Column{9}::width".to_owned(), 3), ("Column{10}::width".to_owned(), 2)]
    );
    assert_eq!(answer.variables[16..], [("last".to_owned(), 9)]);
}

#[test]
fn indices_may_reach_into_copies() {
    let text = with_parts(
        r#"
        import Sign as Part{side : Side}.
        type Side = Front | Back.
        exists side : Side.
        S -> Part{side} Digit{Part{side}::width} "."^Part{Front}::width.
        Digit{i : [0, 9]} -> char("0" + i).
        forall (s : [0, 5]) : emit str(Part{s}::Minus).
        "#,
    );
    assert_eq!(
        answer(&text, &["----4.."]),
        "Part{0}::width=2 Part{1}::width=4 side=1 Part{1}::Minus <Part{Back}: -4> <false> <true>"
    );
}

#[test]
fn a_copys_name_is_its_start_instance_whatever_that_depends_on() {
    let text = r#"
        import Rows as R{i : [0, 1]}.
        S -> R{0} as First | R{1} as Second.
        constraint(R{0}::n = 1 && R{1}::n = 0 && Second).
        emit str(|productions(R{0})|) + text(R{0}) + str(|productions(R{1})|).
        //- Rows.sag
        exists n : [0, 2].
        Row{0} -> "a". Row{1} -> "b" | "c".
        start Row{n}."#;
    assert_eq!(answer(text, &[]), "R{0}::n=1 R{1}::n=0 First Second <2b1>");
    assert!(matches!(induce(&text.replace("R{0}::n = 1", "R{0}::n = 2"), &[]), Verdict::None(_)));
}

#[test]
fn ties_are_broken_as_if_each_copy_were_a_plain_import() {
    let text = |constraint: &str| {
        let bit = "//- Bit.sag\nexists n : [0, 1]. S -> \"\" ? \"b\" as Kept.";
        format!(
            "exists own : [0, 1]. import Bit as B{{i : [0, 1]}}. S -> B{{0}} B{{1}} ? \"o\" as Own. constraint({constraint}).\n{bit}"
        )
    };
    assert_eq!(answer(&text("own + B{0}::n + B{1}::n = 2"), &[]), "B{0}::n=0 B{1}::n=1 own=1");
    assert_eq!(answer(&text("Own || B{1}::Kept || B{0}::Kept"), &[]), "B{0}::n=0 B{1}::n=0 own=0 B{0}::Kept");
}

#[test]
fn the_induced_grammar_names_copies_apart() {
    let text = with_parts(r#"import Sign as A, Sign as B{i : [0, 1]}. S -> A B{1} A_Mark. A_Mark -> ""."#);
    let grammar = printed_again(&found(&text, &["++--"]).grammar);
    assert_eq!(accepted(&grammar, "+-", 5), ["++--"]);
    expect![[r#"
        A_S -> Sign_A_Mark Sign_A_Mark.
        Sign_A_Mark -> "+".
        A -> A_S.
        B_S{1} -> B_Mark{1} B_Mark{1}.
        B_Mark{1} -> "-".
        B{1} -> B_S{1}.
        S -> A B{1} Main_A_Mark.
        Main_A_Mark -> "".

        start S.
    "#]]
    .assert_eq(&grammar.to_string());
}

#[test]
fn a_copy_lends_no_start_but_its_bound_counts() {
    let metagrammar = sound("import Wide as W. bound 16.\n//- Wide.sag\nbound 32. takes lines. S -> \"w\".");
    assert_eq!((metagrammar.program().start.is_some(), metagrammar.program().bound), (false, Some(32)));
    assert_eq!(metagrammar.takes(), None);
    check_clean("import Wide. S -> \"s\".\n//- Wide.sag\nbound 32.");
}

#[test]
fn conflicts_with_copies() {
    check_report(
        &with_parts(
            r#"
            import Sign as A, Sign as Idle.
            S -> A.
            constraint(A::Plus && A::Minus).
            constraint(Idle::width = 3).
            "#,
        ),
        expect![[r#"
            constraint(A::Plus && A::Minus).
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ unsatisfiable: this constraint contradicts another: no choice of `A::Plus` and `A::Minus` satisfies both
            constraint(Plus xor Minus).  (in Sign.sag)
            -------------------------- part of the same conflict
            constraint(Idle::width = 3).
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^ unsatisfiable: this constraint can never hold: no choice of `Idle::width` satisfies it
        "#]],
    );
}

#[test]
fn a_far_reference_does_not_put_every_copy_in_use() {
    let text = with_parts(
        r#"
        import Sign as Column{i : [0, 3]}.
        exists n : nat.
        S -> Column{n - 100}.
        constraint(Column{1}::Plus && !Column{2}::Plus && !Column{2}::Minus).
        "#,
    );
    assert_eq!(report(&text), "");
    assert!(answer(&text, &["++"]).contains("n=101 Column{1}::Plus"));
}

#[test]
fn mistakes_with_copies() {
    check_report(
        &with_parts(
            r#"
            import Sign as A, Sign as Row{i : [0, 1]}, Sign as Unused, Library as L.
            import Sign as Fixed{0}.
            import Pair as A.
            S -> A Row{0} L::Digit.
            B -> Row.
            C -> L.
            D -> A::Mrak.
            E -> "e" as A::Plus.
            constraint(Plus).
            constraint(S::width = 1).
            //- Library.sag
            Digit -> "0".
            "#,
        ),
        expect![[r#"
            import Sign as A, Sign as Row{i : [0, 1]}, Sign as Unused, Library as L.
                                                       ^^^^ unused-import: `Sign.sag` is copied, but the copy is never used
              = Remove(`Sign as Unused, `)
            import Sign as Fixed{0}.
                                ^^^ type: a copy's parameter is a variable and its range
            import Pair as A.
                           ^ duplicate-declaration: `A` is declared twice
            import Sign as A, Sign as Row{i : [0, 1]}, Sign as Unused, Library as L.
                           - first declared here
            B -> Row.
                 ^^^ arity: `Row` takes 1 index, but has none here
            import Sign as A, Sign as Row{i : [0, 1]}, Sign as Unused, Library as L.
                                      --- declared here
            C -> L.
                 ^ type: `Library.sag` has no start symbol: name one of its rules after `::`
            D -> A::Mrak.
                    ^^^^ undefined-name: `A` has no rule `Mrak`; did you mean `Mark`?
              = Replace("Mark")
            E -> "e" as A::Plus.
                        ^^^ type: a production cannot bear a label of a copy
            constraint(Plus).
                       ^^^^ undefined-name: the label `Plus` is in the copy `A`: write `A::Plus`
              = Replace("A::Plus")
            constraint(S::width = 1).
                          ^^^^^ undefined-name: the rule `S` has no existential `width`
        "#]],
    );
    assert_eq!(report(&with_parts("import Sign as Offered.")), "");
}

#[test]
fn private_names_are_hidden_from_importers() {
    check_report(
        r#"
        import Lib, Lib as Copy, Other.
        S -> Open Copy Hidden.
        A -> Inner.
        B -> Copy::Inner.
        constraint(InnerLabel).
        constraint(Shared && Copy::Shared).
        constraint(Secret).
        constraint(n = 0).
        exists k : Kind.
        constraint(Copy::First = 0).
        //- Lib.sag
        S -> Open.
        Open -> Inner | "o" as Shared.
        private Inner -> Hidden as InnerLabel | "i" as Shared.
        private Hidden -> "h".
        private let Secret = true.
        private exists n : Kind.
        private type Kind = First | Second.
        //- Other.sag
        Hidden -> "other".
        "#,
        expect![[r#"
            A -> Inner.
                 ^^^^^ undefined-name: the rule `Inner` is private to `Lib.sag`
              = Undefined { kind: Nonterminal, indices: 0, suggestions: [] }
            B -> Copy::Inner.
                       ^^^^^ undefined-name: the rule `Inner` is private to `Copy`
            constraint(InnerLabel).
                       ^^^^^^^^^^ undefined-name: the label `InnerLabel` is private to `Lib.sag`
              = Undefined { kind: Label, indices: 0, suggestions: [] }
            constraint(Secret).
                       ^^^^^^ undefined-name: the label `Secret` is private to `Lib.sag`
              = Undefined { kind: Label, indices: 0, suggestions: [] }
            constraint(n = 0).
                       ^ undefined-name: the variable `n` is private to `Lib.sag`
              = Undefined { kind: Variable, indices: 0, suggestions: [] }
            exists k : Kind.
                       ^^^^ undefined-name: the type `Kind` is private to `Lib.sag`
            constraint(Copy::First = 0).
                             ^^^^^ undefined-name: the member `First` is private to `Copy`
        "#]],
    );
}

#[test]
fn a_bundled_name_gives_way() {
    let text = "import Number, Mine. S -> Number.\n//- Mine.sag\nNumber -> \"mine\".";
    assert!(matches!(induce(text, &["mine", "!1"]), Verdict::Found(_)));
}
