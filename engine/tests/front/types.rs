use expect_test::expect;

use crate::fixture::{check, check_clean};

#[test]
fn integers_and_conditions_do_not_mix() {
    check(
        r#"
        exists n.
        A -> ? if n then "a" as L.
        constraint(L + 1 = 2).
        constraint(L = 1).
        constraint(!n || -L < 0).
        constraint(0 < n < 3).
        constraint(count (i : [0, 3]) : L = 1).
        constraint(count (i : [0, 3]) : L > 1).
        "#,
        expect![[r#"
            A -> ? if n then "a" as L.
                      ^ type: `n` is an integer, but a condition belongs here: compare it with something
            constraint(L + 1 = 2).
                       ^ type: `L` is a condition, but an integer belongs here
            constraint(L = 1).
                           ^ type: `=` cannot compare a condition with an integer
            constraint(!n || -L < 0).
                        ^ type: `n` is an integer, but a condition belongs here: compare it with something
            constraint(!n || -L < 0).
                              ^ type: `L` is a condition, but an integer belongs here
            constraint(0 < n < 3).
                             ^ type: comparisons do not chain: join them with `&&`
            constraint(count (i : [0, 3]) : L = 1).
                                                ^ type: `=` cannot compare a condition with an integer; the body of `count` runs as far right as it can, so put `(count …)` in parentheses
            constraint(count (i : [0, 3]) : L > 1).
                                            ^ type: `L` is a condition, but an integer belongs here; the body of `count` runs as far right as it can, so put `(count …)` in parentheses
        "#]],
    );
}

#[test]
fn each_place_limits_what_it_depends_on() {
    check(
        r#"
        exists n.
        exists m : [0, n].
        A{i : nat} -> exists k. ? "a" as L{k}.
        B -> A{|productions(B)|}.
        C -> [? "c" as M{j} for j = 0 to count (i : nat) : L{i}].
        forall (i : [0, n]) : constraint(L{i}).
        constraint(n * (1 + |productions(B)|) = 4).
        "#,
        expect![[r#"
            exists m : [0, n].
                           ^ type: the end of a range cannot depend on the existential `n`
            A{i : nat} -> exists k. ? "a" as L{k}.
                                               ^ type: an index of a label after `as` cannot depend on the existential `k`
            B -> A{|productions(B)|}.
                   ^^^^^^^^^^^^^^^^ type: an index cannot depend on a count
            C -> [? "c" as M{j} for j = 0 to count (i : nat) : L{i}].
                                             ^^^^^^^^^^^^^^^^^^^^^^ type: the end of a comprehension cannot depend on a count
            forall (i : [0, n]) : constraint(L{i}).
                            ^ type: the end of a range cannot depend on the existential `n`
            constraint(n * (1 + |productions(B)|) = 4).
                       ^^^^^^^^^^^^^^^^^^^^^^^^^^ type: only one side of `*` can depend on existentials, labels or counts
        "#]],
    );
}

#[test]
fn everything_that_the_places_allow() {
    check_clean(
        r#"
        exists n : [-1, 2 * 3].
        A{i : nat}{j : [0, i + 1]} -> exists k : [j, i].
          [? if (L{n}{k} && |productions(A{n}{q})| > k) then A{k + n}{q * n} as L{i * j}{q} for q = k to n].
        forall (i : nat) forall (j : [0, i]) : prefer -2 i * n * j * 3.
        constraint((count (i : nat) : any (j : [0, i]) : L{i}{j}) * 2 = n = L{0}{0}).
        emit str(n) + str(L{0}{0}) if L{0}{0} <> L{1}{1}.
        start A{n}{0}.
        "#,
    );
}
