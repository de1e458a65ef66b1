use expect_test::expect;

use super::{answer, check_report, found, report};

#[test]
fn a_let_holds_a_condition_an_integer_or_a_text() {
    let text = r#"
        emit Report{2} + greeting if Both.
        let Report{times : [0, Top]} = str(times * Kept) + (" both" if Both).
        let Both = A && B. let Kept = |productions(S)|. let Top = 2 + 1.
        let greeting = ", " + who. let who = "you".
        S -> ? "a" as A ? "b" as B | if Both then "c"."#;
    assert_eq!(answer(text, &["c"]), "A B <6 both, you>");
    assert_eq!(answer(text, &["a"]), "A");
}

#[test]
fn one_character_is_a_text_and_an_integer() {
    let text = r#"
        let Comma = ",". let Same = Comma. let Twice = Comma + ";" + Same. let Step = 1. let Next = "a" + Step.
        let Mark{0} = "-". let Mark{1} = "+".
        exists k : [0, 1].
        S -> char(Same) char(Next) char(Mark{k}).
        emit Same + Twice + str(Next) + Mark{k} + str(Mark{0})."#;
    assert_eq!(answer(text, &[",b+"]), "k=1 <,,;,98+45>");
}

#[test]
fn a_let_serves_in_indices_ranges_counts_and_ends() {
    let text = r#"
        exists n : [0, Top]. let Top = 4. let Last = n - 1.
        let Square{i : [0, Top]} = i * i.
        S -> Cell{Last} "a"^Square{n} (Cell{i} for i = 0 to Last) Cell{Square{Last}}.
        Cell{i : [0, 9]} -> char("0" + i)."#;
    assert_eq!(answer(text, &["2aaaaaaaaa0124"]), "n=3");
}

#[test]
fn lets_over_the_existentials_of_copies_are_exact() {
    let text = r#"
        import Part as P{i : [0, 2]}.
        let Two = P{0}::n + P{1}::n. let Three = Two + P{2}::n.
        S -> Digit{Three} Digit{Two} P{0} P{1} P{2}.
        Digit{i : [0, 9]} -> char("0" + i).
        //- Part.sag
        exists n : [0, 2].
        S -> "."."#;
    assert_eq!(answer(text, &["43...", "!33..."]), "P{0}::n=1 P{1}::n=2 P{2}::n=1");
}

#[test]
fn the_first_declaration_that_takes_the_indices_counts() {
    let text = r#"
        let Days{2} = 28. let Days{m : [1, 3]} = 31.
        let Word{2} = "two". let Word{1} = "!".
        S -> "".
        emit (str(Days{m}) + Word{m} + " " for m = 0 to 3)."#;
    assert_eq!(answer(text, &[]), "<0 31! 28two 31 >");
}

#[test]
fn forall_passes_over_a_missing_let_but_not_over_what_it_holds() {
    let text = r#"
        S -> Bit{0} Bit{1} Bit{2}.
        Bit{i : [0, 2]} -> "0" ? "1" as One{i}.
        let Before{i : [0, 1]} = One{i - 1}.
        let Next{i : [0, 2]} = i + 1.
        forall (i : [0, 9]) : emit str(i) + str(Before{i}).
        forall (i : [0, 9]) : emit str(One{Next{i}})."#;
    assert_eq!(answer(text, &["101"]), "One{0} One{2} <0false> <1true> <false> <true>");
}

#[test]
fn a_let_in_an_emit_sees_the_induced_grammar() {
    let text = r#"S -> "s". Spare -> "x" as Kept. let Has = Kept. prefer 3 Has. emit str(Has)."#;
    assert_eq!((answer(text, &[]).as_str(), found(text, &[]).rank), ("<false>", 3));
}

#[test]
fn cycles_are_errors() {
    check_report(
        r#"
        let Self = Self + 1.
        let One = Two.
        let Two = !One.
        let Down{i : [0, 3]} = Down{i - 1}.
        exists n : [0, Limit].
        let Limit = n.
        constraint(One && Self > Down{1}).
        "#,
        expect![[r#"
            let Self = Self + 1.
                       ^^^^ cycle: `Self` is defined in terms of itself
            let Two = !One.
                       ^^^ cycle: `One` is defined in terms of itself
            let Down{i : [0, 3]} = Down{i - 1}.
                                   ^^^^ cycle: `Down` is defined in terms of itself
            let Limit = n.
                        ^ cycle: `n` is defined in terms of itself
        "#]],
    );
}

#[test]
fn a_let_is_allowed_only_where_what_it_holds_is() {
    check_report(
        r#"
        exists n : [0, 3].
        A -> ? "a" as Kept.
        let Count = |productions(A)|.
        let Next = n + 1.
        let Text = "ab".
        B{i : [0, Next]} -> "b".
        C -> "c"^Count.
        constraint(Next * n = 1).
        constraint(Text = 1).
        constraint(Next).
        emit Next.
        let Kept = true.
        let Twice = 1.
        let Twice = 2.
        let Mixed{0} = 1.
        let Mixed{1} = true.
        prefer 1 Next{1}.
        "#,
        expect![[r#"
            B{i : [0, Next]} -> "b".
                      ^^^^ type: the end of a range cannot depend on an existential, as it would through `Next`
            C -> "c"^Count.
                     ^^^^^ type: a count cannot depend on a `let` that uses labels or counts
            constraint(Next * n = 1).
                       ^^^^^^^^ type: only one side of `*` can depend on existentials, labels or counts
            constraint(Text = 1).
                       ^^^^ type: `Text` holds a text, which only an emit can use
            constraint(Next).
                      ^^^^^^ type: `(Next)` is an integer, but a condition belongs here: compare it with something
            emit Next.
                 ^^^^ type: `Next` is not a text: write `str(Next)`
            let Kept = true.
                ^^^^ duplicate-declaration: `Kept` is declared twice
            A -> ? "a" as Kept.
                          ---- first declared here
            let Twice = 2.
                ^^^^^ duplicate-declaration: `Twice` is declared twice
            let Twice = 1.
                ----- first declared here
            let Mixed{1} = true.
                ^^^^^^^^ type: this holds another kind of thing than the first `let` of its name
            prefer 1 Next{1}.
                     ^^^^^^^ arity: `Next` takes no index, but has 1 here
            let Next = n + 1.
                ---- declared here
        "#]],
    );
}

#[test]
fn conflicts_are_found_through_lets_and_none_is_made_up() {
    check_report(
        r#"
        S -> ? "a" as A ? "b" as B.
        let Both = A && B.
        constraint(Both).
        constraint(!A).
        "#,
        expect![[r#"
            constraint(!A).
            ^^^^^^^^^^^^^^ unsatisfiable: this constraint contradicts another: no choice of `Both` and `A` satisfies both
            constraint(Both).
            ---------------- part of the same conflict
        "#]],
    );
    let far = r#"
        exists n : nat.
        S -> Cell{Far}.
        Cell{i : nat} -> ? "a" as A{i}.
        let Far = n - 500.
        let Some{i : nat} = any (j : [0, i]) : A{j} && j > 300.
        constraint(Some{n} && !Some{Far})."#;
    assert_eq!(report(far), "");
}
