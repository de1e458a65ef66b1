use expect_test::expect;

use crate::fixture::{check, check_clean};

#[test]
fn undefined_names_come_with_suggestions() {
    check(
        r#"
        exists width : nat.
        Digit -> ? "0" as Zero.
        A{index : nat} -> Digti digit Other{idnex}{widht}.
        constraint(Zeros && Digit).
        B -> Zero.
        "#,
        expect![[r#"
            A{index : nat} -> Digti digit Other{idnex}{widht}.
                              ^^^^^ undefined-name: there is no rule `Digti`; did you mean `Digit`?
              = Undefined { kind: Nonterminal, indices: 0, suggestions: ["Digit"] }
            A{index : nat} -> Digti digit Other{idnex}{widht}.
                                    ^^^^^ undefined-name: there is no rule `digit`; did you mean `Digit`?
              = Undefined { kind: Nonterminal, indices: 0, suggestions: ["Digit"] }
            A{index : nat} -> Digti digit Other{idnex}{widht}.
                                          ^^^^^ undefined-name: there is no rule `Other`
              = Undefined { kind: Nonterminal, indices: 2, suggestions: [] }
            A{index : nat} -> Digti digit Other{idnex}{widht}.
                                                ^^^^^ undefined-name: there is no variable `idnex`; did you mean `index`?
              = Undefined { kind: Variable, indices: 0, suggestions: ["index"] }
            A{index : nat} -> Digti digit Other{idnex}{widht}.
                                                       ^^^^^ undefined-name: there is no variable `widht`; did you mean `width`?
              = Undefined { kind: Variable, indices: 0, suggestions: ["width"] }
            constraint(Zeros && Digit).
                       ^^^^^ undefined-name: there is no label `Zeros`; did you mean `Zero`?
              = Undefined { kind: Label, indices: 0, suggestions: ["Zero"] }
            constraint(Zeros && Digit).
                                ^^^^^ undefined-name: `Digit` is a rule, not a label: label a production with `as`, or count them with `|productions(Digit)|`
              = Undefined { kind: Label, indices: 0, suggestions: [] }
            B -> Zero.
                 ^^^^ undefined-name: `Zero` is a label, not a rule
              = Undefined { kind: Nonterminal, indices: 0, suggestions: [] }
        "#]],
    );
}

#[test]
fn kinds_are_separate_and_order_does_not_matter() {
    check_clean(
        r#"
        constraint(x && x > 0 && x = true && 1 = x && |productions(S)| = 1 && S).
        S -> ? A{x} as x ? "b" as S.
        A{x : nat} -> if (all (x : [0, x]) : x < 3) then "a".
        exists x : [0, 3].
        "#,
    );
}

#[test]
fn variables_end_with_their_scope() {
    check(
        r#"
        A{i : [0, j]}{j : nat} -> "a".
        B -> [? "b" as L{k} for k = 0 to k] ? C{k}.
        C{n : nat} -> "c".
        constraint((any (q : nat) : L{q}) && L{q}).
        "#,
        expect![[r#"
            A{i : [0, j]}{j : nat} -> "a".
                      ^ undefined-name: there is no variable `j`
              = Undefined { kind: Variable, indices: 0, suggestions: [] }
            B -> [? "b" as L{k} for k = 0 to k] ? C{k}.
                                             ^ undefined-name: there is no variable `k`
              = Undefined { kind: Variable, indices: 0, suggestions: [] }
            B -> [? "b" as L{k} for k = 0 to k] ? C{k}.
                                                    ^ undefined-name: there is no variable `k`
              = Undefined { kind: Variable, indices: 0, suggestions: [] }
            constraint((any (q : nat) : L{q}) && L{q}).
                                                   ^ undefined-name: there is no variable `q`
              = Undefined { kind: Variable, indices: 0, suggestions: [] }
        "#]],
    );
}

#[test]
fn indices_are_counted() {
    check(
        r#"
        exists n.
        A{i : nat} -> ? "a" as L{i}.
        A -> "b".
        B -> A{0}{1} ? A as L.
        constraint(L{0}{0} && n{0} = 1).
        "#,
        expect![[r#"
            A -> "b".
            ^ arity: `A` has no index here, but 1 index where it is first declared
            A{i : nat} -> ? "a" as L{i}.
            - first declared here
            B -> A{0}{1} ? A as L.
                 ^^^^^^^ arity: `A` takes 1 index, but has 2 here; to repeat it, write `A{0}^1`
            A{i : nat} -> ? "a" as L{i}.
            - declared here
              = Replace("A{0}^1")
            B -> A{0}{1} ? A as L.
                                ^ arity: `L` has no index here, but 1 index where it is first declared
            A{i : nat} -> ? "a" as L{i}.
                                   - first declared here
            constraint(L{0}{0} && n{0} = 1).
                       ^^^^^^^ arity: `L` takes 1 index, but has 2 here
            A{i : nat} -> ? "a" as L{i}.
                                   - declared here
            constraint(L{0}{0} && n{0} = 1).
                                  ^^^^ arity: `n` takes no index, but has 1 here
            exists n.
                   - declared here
        "#]],
    );
}

#[test]
fn some_things_are_declared_once() {
    check(
        r#"
        exists n.
        exists n : [0, 1].
        A{i}{i} -> "a".
        start A{n}{n}.
        start A{0}{0}.
        "#,
        expect![[r#"
            exists n : [0, 1].
                   ^ duplicate-declaration: `n` is declared twice
            exists n.
                   - first declared here
              = Remove(`exists n : [0, 1].`)
            A{i}{i} -> "a".
                 ^ duplicate-declaration: `i` is declared twice
            A{i}{i} -> "a".
              - first declared here
            start A{0}{0}.
            ^^^^^^^^^^^^^^ duplicate-declaration: the start symbol is declared twice
            start A{n}{n}.
            -------------- first declared here
              = Remove(`start A{0}{0}.`)
        "#]],
    );
}
