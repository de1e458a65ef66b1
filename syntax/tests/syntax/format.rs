use expect_test::{Expect, expect};
use sag_syntax::format;

fn check(text: &str, expect: Expect) {
    let formatted = format(text);
    expect.assert_eq(&formatted);
    assert_eq!(format(&formatted), formatted);
}

#[test]
fn any_case_strings_and_emit_pieces() {
    check(
        r#"A->i"from"+(i"a"|B)
           emit text (A)+( " "+str(i)for i=0 to 2 if L{i})+("!"if M)if N"#,
        expect![[r#"
            A -> i"from"+ (i"a" | B).
            emit text(A) + (" " + str(i) for i = 0 to 2 if L{i}) + ("!" if M) if N.
        "#]],
    );
}

#[test]
fn spaces_dots_and_spellings() {
    check(
        r#"import   Date,"x.sag"
           exists n:[0,2*3]
           A{i:nat}{ 0 }->exists x.?if(x!=0)then B{x - 1}{2*(i+1)} named L[|C{j}for j=0 to n]
           B->["a" - "z",  "_"] + [ ^ ][^"a"]( "a"|"b" ) *
           Empty->
           Choice -> exists q.
           forall(i:nat):constraint (|Productions( A{i}{0} )|>0&&! L)
           constraint(L)=>not(count(j:[0,n]):L)=- 1
           prefer - 2 -n emit"a"+str (n)if L start A{0}{0} examples{}."#,
        expect![[r#"
            import Date, "x.sag".
            exists n : [0, 2 * 3].
            A{i : nat}{0} -> exists x. ? if (x <> 0) then B{x-1}{2*(i+1)} as L [| C{j} for j = 0 to n].
            B -> ["a"-"z", "_"]+ [^] [^ "a"] ("a" | "b")*.
            Empty -> .
            Choice -> exists q. .
            forall (i : nat) : constraint(|productions(A{i}{0})| > 0 && !L).
            constraint (L) => not (count (j : [0, n]) : L) = -1.
            prefer -2 -n.
            emit "a" + str(n) if L.
            start A{0}{0}.
            examples {}
        "#]],
    );
}

#[test]
fn markers_line_up_when_a_rule_is_long_or_was_spread() {
    check(
        r#"Short -> ? "a" | "b".
           Spread -> ? "a"
                     | "b" [? C{i} for i = 0 to 3].
           Bare -> "a"
                 | "b".
           Long{i : nat} -> exists k. ? Weekday Gap Day Gap Month Gap Year as Written{i} ? Year Gap Month Gap Day as Numeric{i}."#,
        expect![[r#"
            Short -> ? "a" | "b".
            Spread ->
              ? "a"
              | "b"
              [? C{i} for i = 0 to 3].
            Bare ->
                "a"
              | "b".
            Long{i : nat} -> exists k.
              ? Weekday Gap Day Gap Month Gap Year as Written{i}
              ? Year Gap Month Gap Day as Numeric{i}.
        "#]],
    );
}

#[test]
fn many_short_productions_fill_a_grid() {
    check(
        r#"Colour -> "red" | "orange" | "yellow" | "green" | "blue" | "indigo" | "violet" | "black" | "white" // so far
           ? "grey" ? "brown" ? "pink"."#,
        expect![[r#"
            Colour ->
                "red"    | "orange" | "yellow" | "green"  | "blue"   | "indigo" | "violet" | "black"
              | "white" // so far
              ? "grey"   ? "brown"  ? "pink".
        "#]],
    );
}

#[test]
fn long_lines_break_at_the_loosest_place() {
    check(
        r#"Address -> ? if (HasRecipient && HasStreet) then Recipient "\n" Street " " HouseNumber ("\n" Flat | "\n" Floor | "") "\n" Postcode " " Town as Full ? Town.
           forall (column : nat) : constraint(IsWholeNumber{column} && !IsQuotedText{column} || IsDecimalNumber{column} && !IsQuotedText{column} || IsAnythingElse{column}).
           emit "the separator is a semicolon, as is usual where the comma marks decimals" if Semicolon && DecimalComma.
           examples { positive "the first of several long examples", "the second of several long examples", "and the third of them" negative "no" }"#,
        expect![[r#"
            Address ->
              ? if (HasRecipient && HasStreet) then
                Recipient "\n" Street " " HouseNumber ("\n" Flat | "\n" Floor | "") "\n" Postcode " " Town
                  as Full
              ? Town.
            forall (column : nat) :
              constraint(IsWholeNumber{column} && !IsQuotedText{column}
                || IsDecimalNumber{column} && !IsQuotedText{column} || IsAnythingElse{column}).
            emit "the separator is a semicolon, as is usual where the comma marks decimals"
              if Semicolon && DecimalComma.
            examples {
              positive "the first of several long examples", "the second of several long examples",
                "and the third of them".
              negative "no".
            }
        "#]],
    );
}

#[test]
fn comments_stay_and_blank_lines_collapse() {
    check(
        r#"

           // Heading.


           /// Doc.
           A -> // after the arrow
             ? "a"   // first
             // between
             ? "b" // before the dot
             .
           constraint(X // why
             || Y).
           examples one { positive "a" }
           examples {
             positive "a"

             expect none
             // last
           }
           // The end.

        "#,
        expect![[r#"
            // Heading.

            /// Doc.
            A -> // after the arrow
              ? "a" // first
              // between
              ? "b". // before the dot
            constraint(X // why
              || Y).
            examples one { positive "a". }
            examples {
              positive "a".

              expect none.
              // last
            }
            // The end.
        "#]],
    );
}

#[test]
fn broken_declarations_are_left_alone() {
    check(
        "A->\"a\"\n  B  ->  ?  )  named\n     \"b\"\nC->\"c\"\nD  ->  \"open\nE->“e”",
        expect![[r#"
        A -> "a".
          B  ->  ?  )  named
             "b"
        C -> "c".
        D  ->  "open
        E->“e”
    "#]],
    );
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    assert_eq!(format("\u{feff}A->?\"a\"\r\n?\"b\"// c"), "\u{feff}A ->\r\n  ? \"a\"\r\n  ? \"b\". // c\r\n");
    assert_eq!(format("A->B\r\r\rB->\"x\ny\""), "A -> B.\r\rB -> \"x\ny\".\r");
    assert_eq!(format(" \n\n"), "");
}

#[test]
fn types_lets_repetitions_and_copies() {
    check(
        r#"import Date as Day {i:[0,3]}  private  type Kind=A|B bound 8 takes  lines
           let Gap{k:Kind}=Day{k} :: width+1 let Said=name (k)+": "+char (44)
           A->maybe ("-") D ^ [1,2] D ^ (n+1) (x : B{i} for i in Kind joined by char (n)) gives number (x,"")
           prefer 1 A priority - 1 examples{tolerate 0.5 %}
           type Month = January | February | March | April | May | June | July | August | September | October | November
           Row -> (Padding Cell{column} Padding for column = FirstColumn to LastColumn joined by (Padding Delimiter))."#,
        expect![[r#"
            import Date as Day{i : [0, 3]}.
            private type Kind = A | B.
            bound 8.
            takes lines.
            let Gap{k : Kind} = Day{k}::width + 1.
            let Said = name(k) + ": " + char(44).
            A -> maybe("-") D^[1, 2] D^(n + 1) (x: B{i} for i in Kind joined by char(n)) gives number(x, "").
            prefer 1 A priority -1.
            examples { tolerate 0.5%. }
            type Month = January | February | March | April | May | June | July | August | September | October
              | November.
            Row ->
              (Padding Cell{column} Padding for column = FirstColumn to LastColumn
                joined by (Padding Delimiter)).
        "#]],
    );
}

#[test]
fn a_question_mark_that_touches_a_term_is_not_spaced_out() {
    assert_eq!(format("A  ->  \"-\"? D+\nB  ->  ?\"b\"  ?D"), "A  ->  \"-\"? D+\nB -> ? \"b\" ? D.\n");
}

#[test]
fn members_after_a_leading_bar_are_a_list() {
    check(
        "type Short = |A|B type Marks = | Slashes // 5/3\n | Dots // 5.3\n.",
        expect![[r#"
            type Short = | A | B.
            type Marks =
              | Slashes // 5/3
              | Dots. // 5.3
        "#]],
    );
}
