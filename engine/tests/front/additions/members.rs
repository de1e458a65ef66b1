use expect_test::expect;

use super::{accepted, answer, check_report, found, plain, report};

#[test]
fn members_count_from_zero_and_have_names() {
    let text = r#"
        exists size : Size.
        S -> Mark{size} Mark{Large}.
        Mark{Small} -> "s". Mark{Medium} -> "m". Mark{Large} -> "l".
        emit name(size) + " " + str(size) + (" " + name(s) for s in Size if s > size).
        type Size = Small | Medium | Large."#;
    assert_eq!(answer(text, &["ml"]), "size=1 <Medium 1 Large>");
    let shown: Vec<_> = found(text, &["ml"]).grammar.rules().iter().map(|it| it.shown_name()).collect();
    assert_eq!(shown, ["S", "Mark{Medium}", "Mark{Large}"]);
}

#[test]
fn a_type_stands_wherever_a_range_does() {
    let text = r#"
        type Width = Slot. type Slot = [Low, Low + 2]. let Low = 2.
        type Hue = Colour. type Colour = Red | Blue. type Lone = Only. type Any = nat.
        exists w : Width. exists hue : Hue. exists n : Any.
        S -> "a"^w "b"^hue "c"^n.
        emit name(hue) + (str(i) for i in Width) + (name(o) for o in Lone) + str(count (_i : Slot) : true)."#;
    assert_eq!(answer(text, &["aaabcccccccccc"]), "w=3 hue=1 n=10 <Blue234Only3>");
}

#[test]
fn a_class_is_a_range_of_its_codes_upwards() {
    let text = r#"
        exists c : ["z", "b"-"c", "b", "€"].
        S -> char(c) ? "x".
        constraint(c <> "b").
        emit (char(k) for k in ["z", "b"-"c", char(97)]) + " " + str(c - "a")."#;
    assert_eq!(answer(text, &["x", "!c"]), "c=122 <abcz 25>");
    assert_eq!(answer(text, &["€"]), "c=8364 <abcz 8267>");
    assert_eq!(answer(r#"exists c : [char(98), "d"]. S -> char(c)."#, &[]), "c=98");
}

#[test]
fn characters_in_terms_classes_and_heads() {
    let language = |text| accepted(&plain(text), "abc", 1);
    assert_eq!(language(r#"S -> char("a" + 1)."#), ["b"]);
    assert_eq!(language(r#"S -> ["a", char(99)]."#), ["a", "c"]);
    assert_eq!(language(r#"S -> [^ char(97), char(98)]."#), ["c"]);
    assert_eq!(language(r#"S -> Next{"b"}. Next{"a"} -> "b". Next{"b"} -> "c"."#), ["c"]);
    // No character has these codes.
    assert_eq!(language(r#"S -> char(-1) | char(55296) | "a" char(1114112)."#), [""; 0]);
    assert_eq!(language(r#"S -> [^ char(-1), "b"]."#), ["a", "c"]);
}

#[test]
fn the_place_decides_between_a_member_a_label_and_a_rule() {
    let text = r#"
        type Side = Left | Right.
        exists side : Side.
        S -> ? Left as Left ? Mark{Right} as Right.
        Left -> "<". Mark{1} -> ">".
        constraint(Right <=> side = Right). constraint(Left <> Right).
        prefer 5 Right.
        emit str(Left) + str(Left + 0) + name(Right) + str(Right = side)."#;
    assert_eq!(answer(text, &[">"]), "side=1 Right <false0Righttrue>");
    assert_eq!(found(text, &[">"]).rank, 5);
}

#[test]
fn a_rules_existential_keeps_its_type_before_the_rule() {
    let text = r#"
        let Said = name(Cell{1}::kind).
        emit name(Cell{0}::kind) + Said.
        S -> Cell{0} Cell{1}.
        Cell{i : [0, 1]} -> exists kind : Kind. | if kind = Dash then "-" | if kind = Dot then ".".
        type Kind = Dash | Dot."#;
    assert_eq!(answer(text, &[".-"]), "<DotDash>");
}

#[test]
fn a_member_of_another_type_gets_a_warning() {
    check_report(
        r#"
        type Unit = Gram | Litre.
        type Size = Small | Large.
        exists unit : Unit.
        S -> Pack{Small} Pack{Gram} Pack{unit} Pack{1} Pack{unit + 0}.
        Pack{size : Size} -> | if size = Litre then "l" | "x".
        "#,
        expect![[r#"
            S -> Pack{Small} Pack{Gram} Pack{unit} Pack{1} Pack{unit + 0}.
                                  ^^^^ wrong-member: this is a member of `Unit`, but one of `Size` belongs here
            S -> Pack{Small} Pack{Gram} Pack{unit} Pack{1} Pack{unit + 0}.
                                             ^^^^ wrong-member: this is a member of `Unit`, but one of `Size` belongs here
            Pack{size : Size} -> | if size = Litre then "l" | "x".
                                             ^^^^^ wrong-member: this is a member of `Unit`, but one of `Size` belongs here
        "#]],
    );
}

#[test]
fn mistakes_with_types() {
    check_report(
        r#"
        type Size = Small | Large | Small.
        type Size = [0, 1].
        type Loop = Back.
        type Back = Loop.
        exists n : [0, 3].
        type Moving = [0, n].
        exists m : Sizes.
        A{Tiny} -> "a".
        emit name(n).
        constraint(Large).
        "#,
        expect![[r#"
            type Size = Small | Large | Small.
                                        ^^^^^ duplicate-declaration: `Small` is declared twice
            type Size = Small | Large | Small.
                        ----- first declared here
            type Size = [0, 1].
                 ^^^^ duplicate-declaration: `Size` is declared twice
            type Size = Small | Large | Small.
                 ---- first declared here
              = Remove(`type Size = [0, 1].`)
            type Back = Loop.
                        ^^^^ cycle: `Loop` is defined in terms of itself
            type Moving = [0, n].
                              ^ type: the end of a type cannot depend on the existential `n`
            exists m : Sizes.
                       ^^^^^ undefined-name: there is no type `Sizes`; did you mean `Size`?
              = Replace("Size")
            A{Tiny} -> "a".
              ^^^^ undefined-name: there is no member `Tiny`, and the name of a variable starts with a lower-case letter
            emit name(n).
                 ^^^^^^^ type: `name(…)` takes a variable of a type that lists members: write `str(…)` for this
        "#]],
    );
}

#[test]
fn a_type_is_used_through_its_members() {
    assert_eq!(report(r#"type Size = Small | Large. S -> A{Small}. A{0} -> "a"."#), "");
    check_report(
        r#"
        type Size = Small | Large.
        let Spare = 1.
        S -> "a".
        "#,
        expect![[r#"
            type Size = Small | Large.
                 ^^^^ unused-variable: the type `Size` is never used
              = Remove(`type Size = Small | Large.`)
            let Spare = 1.
                ^^^^^ unused-variable: `Spare` is never used
              = Remove(`let Spare = 1.`)
        "#]],
    );
}
