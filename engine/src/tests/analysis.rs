//! Conflicts and the warnings that need a solver.

use expect_test::{Expect, expect};

use super::load;
use crate::{Budget, analyze};

fn check(text: &str, expected: Expect) {
    let metagrammar = load(text);
    let mut report = String::new();
    for finding in analyze(metagrammar.program(), &Budget::default()).unwrap() {
        let source = |site| &text[metagrammar.span(site).range];
        report += &format!("{}: {}\n  at {}\n", finding.code.as_str(), finding.message, source(finding.site));
        report.extend(finding.related.iter().map(|&(site, _)| format!("  with {}\n", source(site))));
        report.extend(finding.hint.map(|hint| format!("  hint {hint:?}\n")));
    }
    expected.assert_eq(&report);
}

#[test]
fn impossible_counts_say_why() {
    check(
        r#"S -> Month Cell{0}.
        Month -> ? "1" | "10" | "11" | "12".
        Cell{i : nat} -> ? "a" ? "b".
        constraint(|productions(Month)| = 2).
        forall (i : nat) : constraint(2 < |productions(Cell{i})|)."#,
        expect![[r#"
            unsatisfiable: Month always has its 3 mandatory productions, so the count cannot be 2
              at constraint(|productions(Month)| = 2)
              hint NearestCount(3)
            unsatisfiable: Cell{0} has only 2 productions, so the count cannot be more than 2
              at forall (i : nat) : constraint(2 < |productions(Cell{i})|)
              hint NearestCount(1)
        "#]],
    );
}

#[test]
fn each_independent_conflict_is_minimal() {
    check(
        r#"exists n : [0,3].
        S -> ? "a" as A ? "b" as B ? if (n > 1) then "c" as C | "d" as D.
        constraint(A). constraint(C). constraint(A || D). constraint(A => B).
        constraint(n = 0). constraint(!B). constraint(!D)."#,
        expect![[r#"
            unsatisfiable: this constraint contradicts another: no choice of `C` and `n` satisfies both; `C` needs its guard to hold
              at constraint(n = 0)
              with constraint(C)
            unsatisfiable: this constraint contradicts 2 others together: no choice of `A` and `B` satisfies them all
              at constraint(!B)
              with constraint(A)
              with constraint(A => B)
            unsatisfiable: this constraint can never hold: no choice of `D` satisfies it; `D` is on a mandatory production
              at constraint(!D)
        "#]],
    );
}

#[test]
fn conflicts_beyond_any_bound() {
    check(
        r#"exists n : nat.
        S -> C{0}.
        C{i : nat} -> ? "a" as A{i} ? "b" as B{i} ? "c" as D{i} ? "e" as E{i}.
        forall (i : nat) : constraint(!A{i}). constraint(any (i : nat) : A{i}).
        forall (i : nat) : constraint(!B{i}). constraint(B{n}).
        constraint(D{40} && E{40}). forall (i : nat) : constraint(|productions(C{i})| < 2).
        constraint(|productions(C{n})| = 5)."#,
        expect![[r#"
            unsatisfiable: this constraint contradicts another: no choice of `A` satisfies both
              at constraint(any (i : nat) : A{i})
              with forall (i : nat) : constraint(!A{i})
            unsatisfiable: this constraint contradicts another: no choice of `B` and `n` satisfies both
              at constraint(B{n})
              with forall (i : nat) : constraint(!B{i})
            unsatisfiable: this constraint contradicts another: no choice of `D`, `E` and the productions of `C` satisfies both
              at forall (i : nat) : constraint(|productions(C{i})| < 2)
              with constraint(D{40} && E{40})
            unsatisfiable: this constraint can never hold: no choice of the productions of `C` and `n` satisfies it
              at constraint(|productions(C{n})| = 5)
        "#]],
    );
}

#[test]
fn a_small_bound_is_no_conflict() {
    check(
        r#"exists n : nat.
        S -> C{n}.
        C{i : nat} -> ? "a" as A{i}.
        constraint(n > 5000). constraint(A{4000}). constraint((count (i : nat) : A{i}) = 300)."#,
        expect![],
    );
}

#[test]
fn conflicts_without_constraints() {
    check(
        r#"exists n : [3,2].
        C{i : [0,1]} -> | if (!A{i}) then "a" as A{i}.
        start C{2}."#,
        expect![[r#"
            unsatisfiable: the range of `n` is empty, so it has no value to take
              at n
            unsatisfiable: this guard contradicts itself or the guards that it depends on
              at | if (!A{i}) then "a" as A{i}
            unsatisfiable: the start symbol has no instance with these indices
              at C{2}
        "#]],
    );
}

#[test]
fn a_broken_rule_causes_no_conflict() {
    check(
        r#"S -> ? "a" as A. S -> ? ) as B.
        T -> | if (B) then "t" as C.
        constraint(|productions(S)| = 2). constraint(C)."#,
        expect![],
    );
}

#[test]
fn warnings() {
    check(
        r#"exists n : [0,3].
        S -> ? "a" as A ? "b" as B ? if (n > 3) then "c" ? Loop ? C{5} ? C{0}.
        Loop -> "x" Loop.
        C{i : [0,2]} -> "c".
        constraint(A && !B). constraint(n < 9). prefer 1 B."#,
        expect![[r#"
            always-included: every solution must include this production, so it could be marked `|`
              at ? "a" as A
            never-included: no solution can include this production
              at ? "b" as B
            dead-guard: this guard never holds
              at (n > 3)
            never-included: no solution can include this production
              at ? C{5}
            index-out-of-range: nothing has this index, whatever the bound
              at C{5}
            unproductive-rule: this rule derives no finite text: every production needs a rule that never ends
              at Loop
            always-true: this constraint is always true
              at constraint(n < 9)
            dead-preference: this preference can never apply
              at prefer 1 B
        "#]],
    );
}

#[test]
fn what_only_far_instances_do_is_no_warning() {
    check(
        r#"exists n : nat.
        S -> C{n} ? if (n > 2000) then "w".
        C{i : nat} -> ? if (i > 500) then "a" as A{i} | C{i+1}.
        forall (i : nat) : constraint(i < 700 || A{i}).
        forall (i : nat) : prefer 1 i > 900 && A{i}."#,
        expect![],
    );
}

#[test]
fn limits_name_the_declaration() {
    check(
        r#"S -> "a". C{i : [0,999]}{j : [0,999]} -> "c"."#,
        expect![[r#"
        limit: the rules have more than the limit of 200,000 instances
          at C{i : [0,999]}{j : [0,999]}
    "#]],
    );
    check(
        r#"exists n : [0,9]. S -> "a". constraint(n * 1000000000000 * 1000000000000 = 0)."#,
        expect![[r#"
        limit: an integer here can exceed the limit of 2^60
          at constraint(n * 1000000000000 * 1000000000000 = 0)
    "#]],
    );
}
