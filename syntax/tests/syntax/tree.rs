use expect_test::{Expect, expect};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{NodeOrToken, SyntaxKind, SyntaxNode, parse};

fn draw(node: &SyntaxNode) -> String {
    use SyntaxKind::*;
    if matches!(node.kind(), Reference | Literal | Text | Head | Binder) {
        return node.to_string();
    }
    let parts =
        node.children_with_tokens().filter(|child| !child.kind().is_trivia()).map(|child| match child {
            NodeOrToken::Node(node) => draw(&node),
            NodeOrToken::Token(token) => token.to_string(),
        });
    format!("{:?}‹{}›", node.kind(), parts.collect::<Vec<_>>().join(" "))
}

/// Shows each declaration of a sound text on a line.
fn check(text: &str, expect: Expect) {
    let parse = parse(text);
    assert_eq!(parse.errors(), []);
    expect.assert_eq(&parse.syntax().children().map(|node| draw(&node) + "\n").collect::<String>());
}

#[test]
fn operators_bind_by_precedence_and_chains_are_flat() {
    check(
        "constraint a <=> b => c => d || e xor f && g
         constraint !a = -b * 2 + 3 - c && not d
         constraint a || b || c || d
         constraint a && any (i : [0, n]) : b || c",
        expect![[r#"
            Statement‹Constraint‹constraint Chain‹a <=> Chain‹b => c => Chain‹d || Chain‹e xor Chain‹f && g›››››››
            Statement‹Constraint‹constraint Chain‹Prefix‹! Chain‹a = Chain‹Chain‹Prefix‹- b› * 2› + 3 - c››› && Prefix‹not d››››
            Statement‹Constraint‹constraint Chain‹a || b || c || d›››
            Statement‹Constraint‹constraint Chain‹a && Quantifier‹any ( i : [0, n] ) : Chain‹b || c›››››
        "#]],
    );
}

#[test]
fn a_bar_is_a_marker_an_alternative_a_count_or_half_an_or() {
    check(
        r#"A -> | Productions ("a" | "b") | if |productions(A)|=1|||Production(B)|>0 then "c".
           constraint 1=|productions(A)|||B"#,
        expect![[r#"
            Rule‹A -> Production‹| Productions Group‹( Sequence‹"a"› | Sequence‹"b"› )›› Production‹| Guard‹if Chain‹Chain‹Productions‹| productions ( A ) |› = 1› || Chain‹Productions‹| Production ( B ) |› > 0›› then› "c"› .›
            Statement‹Constraint‹constraint Chain‹Chain‹1 = Productions‹| productions ( A ) |›› || B›››
        "#]],
    );
}

#[test]
fn a_bracket_opens_a_class_or_a_comprehension() {
    check(
        r#"A -> ["a"-"c", "_"]+ [^] [] [| B{i} for i = 0 to n] [? "x"* as L for j = 1 to 2]"#,
        expect![[r#"
        Rule‹A -> Production‹Repeat‹Class‹[ Span‹"a" - "c"› , Span‹"_"› ]› +› Class‹[ ^ ]› Class‹[ ]›› Production‹[ | B{i} Comprehension‹for i = 0 to n› ]› Production‹[ ? Repeat‹"x" *› Label‹as L› Comprehension‹for j = 1 to 2› ]››
    "#]],
    );
}

#[test]
fn the_next_declaration_ends_one_without_a_dot() {
    check(
        r#"import X, "y.sag" A -> B{1} C{i : [0, 1]}{2} -> exists k. D E -> start A exists n
           forall (i) forall (j : nat) : prefer -1 L F -> "f" emit "a" + str(n) if L examples {}"#,
        expect![[r#"
            Import‹import ImportSource‹X› , ImportSource‹"y.sag"››
            Rule‹A -> Production‹B{1}››
            Rule‹C{i : [0, 1]}{2} -> Exists‹exists k .› Production‹D››
            Rule‹E ->›
            Start‹start A›
            Exists‹exists n›
            Statement‹Forall‹forall ( i )› Forall‹forall ( j : nat ) :› Prefer‹prefer - 1 L››
            Rule‹F -> Production‹"f"››
            Statement‹Emit‹emit "a" + Str‹str ( n )› if L››
            Examples‹examples { }›
        "#]],
    );
}

#[test]
fn unreserved_keywords_are_names_elsewhere() {
    check(
        r#"exists count A -> "a" as all ? "b" as str constraint all && count > productions
           examples positive { positive each raw file "a" negative lines "b", "c" expect none }"#,
        expect![[r#"
            Exists‹exists count›
            Rule‹A -> Production‹"a" Label‹as all›› Production‹? "b" Label‹as str›››
            Statement‹Constraint‹constraint Chain‹all && Chain‹count > productions››››
            Examples‹examples positive { Entry‹positive each raw file "a"› Entry‹negative lines "b" , "c"› Entry‹expect none› }›
        "#]],
    );
}

#[test]
fn strings_resolve_escapes_and_line_ends() {
    let parse = parse("\u{feff}A -> \"\\n\\r\\t\\\\\\\"\\'\\u{1F600}é\" \"a\r\nb\rc\nd\".");
    assert_eq!(parse.errors(), []);
    let texts: Vec<_> =
        parse.syntax().descendants().filter_map(ast::Text::cast).map(|text| text.value()).collect();
    assert_eq!(texts, ["\n\r\t\\\"'😀é", "a\nb\nc\nd"]);
}

#[test]
fn doc_comments_belong_to_what_follows() {
    let parse = parse("/// One.\r\n///\r\n///   Two.\r\n// aside\r\nA -> .\n//// A ruler.\nB -> .");
    let docs: Vec<_> = parse.syntax().children().map(|node| ast::doc_comment(&node)).collect();
    assert_eq!(docs, [Some("One.\n\n  Two.".to_owned()), None]);
}

#[test]
fn repetitions_wrap_the_term_before_them() {
    check(
        r#"A -> B^w ("c") B{1}^[1, n]* maybe(B | "c")^(n + 1) (B for i in Kind joined by ","+) [^ char(n)]
           A -> record x{next}: B+ gives date(x, "1" + x) as L"#,
        expect![[r#"
            Rule‹A -> Production‹Counted‹B ^ w› Group‹( Sequence‹"c"› )› Repeat‹Counted‹B{1} ^ Interval‹[ 1 , n ]›› *› Counted‹Maybe‹maybe Group‹( Sequence‹B› | Sequence‹"c"› )›› ^ Paren‹( Chain‹n + 1› )›› Each‹( Sequence‹B› Comprehension‹for i in TypeName‹Kind›› joined by Repeat‹"," +› )› Class‹[ ^ Char‹char ( n )› ]›››
            Rule‹A -> Production‹Record‹record Field‹x Index‹{ next }› : Repeat‹B +››› Gives‹gives Call‹date ( Argument‹Named‹x›› , Argument‹"1" + Named‹x›› )›› Label‹as L›››
        "#]],
    );
}

#[test]
fn definitions_and_copies() {
    check(
        r#"import X as Y{i : nat}, Z private type K = A | B type L = ["a"-"z"] bound 8 takes raw files
           let N{k : K} = Y{k}::M::n + "a" let T = "ab" + N{A} prefer 1 N{B} priority -1
           examples { tolerate 0.5% }"#,
        expect![[r#"
            Import‹import ImportSource‹X Alias‹as Y{i : nat}›› , ImportSource‹Z››
            Type‹private type K = Member‹A› | Member‹B››
            Type‹type L = Class‹[ Span‹"a" - "z"› ]››
            Bound‹bound 8›
            Takes‹takes raw files›
            Let‹let N{k : K} = Chain‹Y{k}::M::n + "a"››
            Let‹let T = "ab" + Named‹N{A}››
            Statement‹Prefer‹prefer 1 N{B} Priority‹priority - 1›››
            Examples‹examples { Entry‹tolerate 0.5 %› }›
        "#]],
    );
}
