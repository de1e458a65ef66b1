//! Layout, comments and formatting never change what a metagrammar means.

use fastrand::Rng;
use sag_syntax::format;

use crate::fixture::load;

/// A grammar of sound metagrammars. `<name>` is replaced by one of its expansions; the first never recurses.
const EXPANSIONS: &[(&str, &[&str])] = &[
    (
        "<declaration>",
        &[
            "A -> <productions> <dot>",
            "A -> exists k : [ 0 , 2 ] . exists m . <productions> <dot>",
            "B { i : nat } { 1 } -> <first> <productions> <dot>",
            "A -> <first> <dot>",
            "A -> .",
            "constraint <condition> <dot>",
            "forall ( i ) forall ( j : [ 0 , i ] ) : prefer - 2 <integer> <dot>",
            "emit \"a\" + str ( <integer> ) if <condition> <dot>",
            "examples e { positive \"a\" , \"b\" <dot> negative raw files \"c\" <dot> expect none <dot> } <dot>",
            "examples { }",
            "examples { tolerate 0.5 % <dot> expect none } <dot>",
            "let V { i : Kind } = <integer> <dot>",
            "private let W { i : [ ^ \"a\" ] } = \"ab\" + name ( Y ) + T + ( char ( q ) for q in Kind ) <dot>",
            "private C { X } -> <productions> <dot>",
            "prefer 1 <integer> priority - 2 <dot>",
            "prefer 1 <condition> over outliers <dot>",
            "bound 4 <dot>",
            "emit text ( A ) + ( \"a\" + str ( q ) for q = 0 to 3 if <condition> ) + ( \"b\" ) <dot>",
        ],
    ),
    ("<dot>", &[".", ""]),
    (
        "<productions>",
        &[
            "? <first>",
            "| <first> <productions>",
            "[ ? <first> for q = 0 to n ] <productions>",
            "? \"a\" ? \"b\" | \"cc\" ? \"d\" ? \"e\" ? \"f\" ? A ? \"h\" <productions>",
        ],
    ),
    ("<first>", &["<terms>", "if <condition> then <terms>", "<terms> named L", "<terms> as M { 1 + 2 }"]),
    ("<terms>", &["<term>", "<term> <terms>", "<term> <term> <terms>"]),
    (
        "<term>",
        &[
            "A",
            "\"a_rather_long_string\"",
            "\"two\nlines\"",
            "B { n - - 1 } { 2 * n }",
            "[ ^ \"a\" - \"z\" , \"é\" ]",
            "[ ]",
            "i\"Case\"",
            "( <terms> | <terms> )",
            "( <term> ) *",
            "<term> +",
            "maybe ( <terms> | <terms> )",
            "( <term> ) ^ [ 1 , n ]",
            "A ^ n",
            "\"a\" ^ ( n + 1 )",
            "( <terms> for r = 0 to n joined by <term> )",
            "( <terms> for r in Kind )",
            "[ \"a\" , char ( n ) ]",
            "char ( \"a\" )",
            "K { 0 } :: Number",
            "record ( f { next } : <term> gives number ( f ) + \"a\" )",
        ],
    ),
    (
        "<condition>",
        &[
            "L",
            "true",
            "M { n }",
            "! ( <condition> )",
            "not L",
            "( <condition> )",
            "<condition> || <condition>",
            "<condition> && <condition> XOR L",
            "<condition> => <condition> <=> L",
            "<integer> != <integer>",
            "<integer> < - <integer>",
            "( any ( i : nat ) : <condition> )",
        ],
    ),
    (
        "<integer>",
        &[
            "n",
            "12",
            "Y",
            "\"é\"",
            "| Productions ( A ) |",
            "<integer> - <integer>",
            "3 * ( <integer> )",
            "( count ( j : [ 0 , 3 ] ) : <condition> )",
        ],
    ),
];

const GAPS: &[&str] =
    &[" ", " ", " ", " ", " ", " ", " ", " ", "\t ", "\n", "\n\n\n ", "\r\n  ", " // #\n", "\n/// #\n\n"];

fn expand(template: &'static str, depth: usize, rng: &mut Rng, tokens: &mut Vec<&'static str>) {
    for word in template.split(' ').filter(|word| !word.is_empty()) {
        match EXPANSIONS.iter().find(|(name, _)| *name == word) {
            Some((_, options)) => expand(
                options[if depth > 5 { 0 } else { rng.usize(..options.len()) }],
                depth + 1,
                rng,
                tokens,
            ),
            None => tokens.push(word),
        }
    }
}

fn comments(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.find("//").map(|start| &line[start..])).collect()
}

#[test]
fn layout_and_formatting_keep_the_program() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut tokens = Vec::new();
        expand(
            "import Number as K { c : Kind } <dot> type Kind = X | Y <dot> let T = \"text\" <dot> takes raw files <dot> \
             exists n <dot> A -> ? \"a\" as L ? \"b\" as M { 0 } B { 0 } { 0 } -> . <declaration> <declaration> <declaration>",
            0,
            &mut rng,
            &mut tokens,
        );
        let plain = load(&tokens.join(" "));
        assert!(!plain.has_errors(), "seed {seed}: {:?}", plain.diagnostics());

        // Half the texts get no comments or line breaks, so that the formatter chooses every break itself.
        let gaps = if seed % 2 == 0 { GAPS } else { &GAPS[..9] };
        let spaced = tokens
            .iter()
            .enumerate()
            .map(|(at, token)| format!("{token}{}", rng.choice(gaps).unwrap().replace('#', &at.to_string())));
        let text: String = spaced.collect();
        let formatted = format(&text);
        // A rule's doc comment describes it in messages, and so is a part of the program.
        assert_eq!(load(&text.replace("///", "//")).program(), plain.program(), "{text}");
        assert_eq!(load(&formatted.replace("///", "//")).program(), plain.program(), "{text}\n{formatted}");
        assert_eq!(comments(&formatted), comments(&text), "{text}");
        assert_eq!(format(&formatted), formatted, "{text}");
    }
}
