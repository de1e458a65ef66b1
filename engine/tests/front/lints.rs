use expect_test::expect;
use sag_engine::{DiskSources, Metagrammar, SourceId, Sources};

use crate::fixture::{check, check_clean};

#[test]
fn unused_rules() {
    check(
        r#"
        S -> Reached ? if Guarding then "g".
        Reached -> "r".
        Guard -> ? "g" as Guarding.
        Counted -> ? Behind.
        Behind -> "b".
        constraint(|productions(Counted)| = 1).
        /// For importers.
        Exported -> Helper.
        Helper -> "h".
        Alone -> Ping.
        Ping -> "p" Ping | "".
        "#,
        expect![[r#"
            Alone -> Ping.
            ^^^^^ unused-rule: the rule `Alone` is never used; if it is meant for importers, give it a `///` comment
              = Remove(`Alone -> Ping.`)
            Ping -> "p" Ping | "".
            ^^^^ unused-rule: the rule `Ping` is used only by rules that are never used; if it is meant for importers, give it a `///` comment
        "#]],
    );
}

#[test]
fn a_library_exports_everything() {
    check_clean("exists n. A -> \"a\". B -> \"b\".");
    check_clean("import Date. exists n. Stamp -> Date \"!\".");
}

#[test]
fn unused_variables() {
    check(
        r#"
        exists idle.
        /// For importers.
        exists exported.
        S -> A{0} [? "b" for j = 0 to 1].
        A{slot : nat} -> exists k. "a" as L.
        forall (i : nat) : constraint(any (_once : [0, 0]) : L).
        "#,
        expect![[r#"
            exists idle.
                   ^^^^ unused-variable: the variable `idle` is never used
              = Remove(`exists idle.`)
            S -> A{0} [? "b" for j = 0 to 1].
                                 ^ unused-variable: the variable `j` is never used
            A{slot : nat} -> exists k. "a" as L.
                                    ^ unused-variable: the variable `k` is never used
              = Remove(`exists k.`)
            forall (i : nat) : constraint(any (_once : [0, 0]) : L).
                    ^ unused-variable: the variable `i` is never used
        "#]],
    );
}

#[test]
fn unused_imports() {
    check(
        r#"
        import Idle, Used, Rules, Relay, Lender, Spare.
        import Used.
        emit "u" if U.
        //- Idle.sag
        I -> "i".
        //- Used.sag
        X -> ? "u" as U.
        //- Rules.sag
        R -> ? "r" as L. prefer 1 L.
        //- Relay.sag
        import Rules.
        //- Lender.sag
        S -> "s".
        //- Spare.sag
        S -> "t".
        "#,
        expect![[r#"
            import Idle, Used, Rules, Relay, Lender, Spare.
                   ^^^^ unused-import: `Idle.sag` is imported, but nothing of it is used
              = Remove(`Idle, `)
            import Idle, Used, Rules, Relay, Lender, Spare.
                                                     ^^^^^ unused-import: `Spare.sag` is imported, but nothing of it is used
              = Remove(`, Spare`)
            import Used.
                   ^^^^ unused-import: `Used.sag` is already imported
              = Remove(`import Used.`)
        "#]],
    );
}

#[test]
fn an_error_brings_no_warning_with_it() {
    check(
        r#"
        import Letters.
        exists n.
        S -> Digti Broken.
        Digit -> "0".
        Broken -> ) Cell{n} Letter.
        Cell{i} -> "c".
        //- Letters.sag
        Letter -> "l".
        "#,
        expect![[r#"
            S -> Digti Broken.
                 ^^^^^ undefined-name: there is no rule `Digti`; did you mean `Digit`?
              = Undefined { kind: Nonterminal, indices: 0, suggestions: ["Digit"] }
            Broken -> ) Cell{n} Letter.
                      ^ syntax: expected a term, `?`, `|` or `.`, found `)`
        "#]],
    );
}

#[test]
fn duplicate_productions() {
    check(
        r#"
        A -> ? "a" B{0} ? "\u{61}"  B{0}.
        A -> "a" B{0}.
        B{i : nat} -> ? if (i = 0) then "b" ? if (i = 0) then "b".
        "#,
        expect![[r#"
            A -> ? "a" B{0} ? "\u{61}"  B{0}.
                            ^^^^^^^^^^^^^^^^ duplicate-production: `A` already has this production
            A -> ? "a" B{0} ? "\u{61}"  B{0}.
                 ---------- the first one
              = Remove(`? "\u{61}"  B{0}`)
            A -> "a" B{0}.
                 ^^^^^^^^ duplicate-production: `A` already has this production
            A -> ? "a" B{0} ? "\u{61}"  B{0}.
                 ---------- the first one
            B{i : nat} -> ? if (i = 0) then "b" ? if (i = 0) then "b".
                                                ^^^^^^^^^^^^^^^^^^^^^ duplicate-production: `B` already has this production
            B{i : nat} -> ? if (i = 0) then "b" ? if (i = 0) then "b".
                          --------------------- the first one
              = Remove(`? if (i = 0) then "b"`)
        "#]],
    );
    check_clean(
        r#"
        A -> ? "a" as One ? "a" as Two ? "a" ? if One then "a" ? if Two then "a" ? B{0} ? B{1}.
        B{0} -> "b".
        B{1} -> "b".
        "#,
    );
}

#[test]
fn reversed_ranges() {
    check(
        r#"A -> ["a"-"a", "9"-"0"]."#,
        expect![[r#"
        A -> ["a"-"a", "9"-"0"].
                       ^^^^^^^ reversed-range: this range is empty, because "0" comes before "9"
          = Replace("\"0\"-\"9\"")
    "#]],
    );
}

#[test]
fn the_bundled_grammars_are_clean() {
    for (name, _) in sag_grammars::all() {
        let source = DiskSources.read(&SourceId::Bundled(name.to_owned())).unwrap();
        assert_eq!(Metagrammar::load(source, &DiskSources).diagnostics(), []);
    }
}
