use expect_test::{Expect, expect};
use proptest::prelude::*;

use crate::grammar::testing::{Production, any_grammar, cases, grammar, text};
use crate::grammar::{Grammar, Recognizer, Sampler};
use crate::{Budget, DiskSources, Metagrammar, Source, SourceId, Term};

fn load(source: &str) -> Grammar {
    let metagrammar =
        Metagrammar::load(Source::new(SourceId::Untitled("test".to_owned()), source), &DiskSources);
    assert!(!metagrammar.has_errors(), "{source}\n{:?}", metagrammar.diagnostics());
    Grammar::from_program(metagrammar.program(), &Budget::default()).unwrap()
}

/// The printed text, read back, and the parser of the simplified form both agree with `original`: on every short
/// text, and on samples of both forms with their near misses.
fn assert_same_language(original: &Grammar) {
    let (simplified, budget) = (original.simplified(), Budget::default());
    let read_back = load(&simplified.to_string());
    let mut texts = vec![String::new()];
    for shorter in 0..40 {
        texts.extend(["a", "b", "é"].map(|letter| format!("{}{letter}", texts[shorter])));
    }
    for grammar in [original, &read_back] {
        for sample in
            Sampler::new(grammar, 0).distinct(grammar.start, 12).into_iter().filter(|it| it.len() < 16)
        {
            let middle = sample.floor_char_boundary(sample.len() / 2);
            texts.extend(
                [&sample[..middle], &sample[middle..], &(sample.clone() + &sample[middle..])]
                    .map(str::to_owned),
            );
            texts.push(sample);
        }
    }
    let [mut before, mut after] = [original, &read_back].map(Recognizer::new);
    for (number, text) in texts.into_iter().enumerate() {
        let accepted = before.accepts(&text, &budget).unwrap();
        assert_eq!(after.accepts(&text, &budget), Ok(accepted), "{text:?}\n{original}\n{simplified}");
        // The chart takes cubic time on the most ambiguous grammars.
        if number % 4 > 0 || text.len() > 12 {
            continue;
        }
        let tree = simplified.parse(&text, &budget).unwrap();
        assert_eq!(tree.is_some(), accepted, "the tree of {text:?}\n{original}\n{simplified}");
        for node in tree.into_iter().flatten().take(3) {
            let origin = Grammar { start: simplified.rules()[node.rule].origin, ..original.clone() };
            assert!(origin.parse(&text[node.range], &budget).unwrap().is_some(), "{original}\n{simplified}");
        }
    }
}

fn check(source: &str, expected: Expect) {
    let grammar = load(source);
    expected.assert_eq(&grammar.simplified().to_string());
    assert_same_language(&grammar);
}

/// Rules that use only later ones, from so few pieces that much of them can be folded.
fn any_chains() -> impl Strategy<Value = Grammar> {
    const RULES: usize = 12;
    let piece = prop_oneof![
        3 => prop::sample::select(vec!["", "a", "a", "b", "aa", "ab"]).prop_map(text),
        4 => (1..4usize).prop_map(Term::Rule),
    ];
    let term = (piece, 0..14u8).prop_map(|(piece, shape)| match shape {
        0 => Term::Star(Box::new(piece)),
        1 => Term::Plus(Box::new(piece)),
        2 | 3 => Term::Group(vec![vec![text("")], vec![piece]]),
        _ => piece,
    });
    // Each production repeats one block, and takes a part of it once more.
    let rule = (prop::collection::vec(term, 1..4), prop::collection::vec(1..6usize, 1..4));
    prop::collection::vec(rule, RULES).prop_map(|rules| {
        let productions = |(position, (block, lengths)): (usize, (Production, Vec<usize>))| {
            let later =
                |step: &usize| if position + step < RULES { Term::Rule(position + step) } else { text("b") };
            let production =
                |length| block.iter().cycle().take(length).map(|it| it.map(&mut &later)).collect();
            lengths.into_iter().map(production).collect()
        };
        grammar(rules.into_iter().enumerate().map(productions).collect())
    })
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn both_forms_accept_the_same_texts(
        mut grammar in prop_oneof![any_grammar(), any_chains()],
        families in prop::collection::vec(0..6usize, 12),
    ) {
        for (position, (rule, family)) in grammar.rules.iter_mut().zip(families).enumerate() {
            match family {
                0..3 => (rule.name, rule.synthetic) = (format!("Family{family}"), family == 2),
                _ => (rule.name, rule.indices) = (format!("Rule{position}"), Vec::new()),
            }
        }
        assert_same_language(&grammar);
    }
}

#[test]
fn the_fields_keep_their_names_and_the_machinery_goes() {
    check(
        r#"Mark{m : [0, 1]} -> | if m = 0 then ":" | if m = 1 then ".".
        Digits{n : [1, 6]} -> | if n = 1 then Digit | Digits{n-1} Digit.
        Digit -> ["0"-"9"]. Zone -> "". Never -> Never.
        Fields{c : [0, 1]}{m : [0, 1]} -> Hour Mark{m} Minute{c} Grade | Never.
        Hour -> Digits{1} | Digits{2}. Minute{c : [0, 1]} -> Digits{2}. Grade -> "a" | "b" | ["c"-"f"].
        Clock -> Fields{1}{0}. S -> Clock Zone."#,
        expect![[r#"
            S -> Hour ":" Minute Grade.
            Hour -> ["0"-"9"]^[1, 2].
            Minute -> ["0"-"9"]^2.
            Grade -> ["a"-"f"].

            start S.
        "#]],
    );
}

#[test]
fn chains_and_recursion_become_repetition() {
    check(
        r#"S -> Row{4} | Notes{8} | Upto{5} "!" | List | Nest.
        Row{n : [1, 4]} -> | if n = 1 then Word | Row{n-1} "," Word.
        Notes{n : [1, 8]} -> Word | Word "\n" Notes{n-1}.
        Upto{n : [0, 5]} -> "" | Word ";" Upto{n-1}.
        List -> "-" Word | List "-" Word. Nest -> "" | "(" Nest ")".
        Word -> ["a"-"z"] | ["a"-"z"] Word."#,
        expect![[r#"
            S -> Word ("," Word)^3 | Word ("\n" Word)^[0, 7] | (Word ";")^[0, 5] "!" | List | Nest.
            Word -> ["a"-"z"]+.
            List -> ("-" Word)+.
            Nest -> maybe("(" Nest ")").

            start S.
        "#]],
    );
}

#[test]
fn chains_fold_inside_nesting_and_across_two_names() {
    check(
        r#"S -> "(" S^[0, 3] ")" | Odd{5} | "f" Arguments{3}.
        Odd{n : [0, 5]} -> | if n = 0 then "" | "a" Even{n-1}. Even{n : [0, 5]} -> ["0"-"9"] Odd{n}.
        Arguments{n : [1, 3]} -> | if n = 1 then S | Arguments{n-1} "," S."#,
        expect![[r#"
            S -> "(" S^[0, 3] ")" | "a" Even | "f" S ("," S)^2.
            Even -> ["0"-"9"] ("a" ["0"-"9"])^4.

            start S.
        "#]],
    );
}

#[test]
fn of_two_names_the_telling_one_stays() {
    check(
        r#"S -> Part{0} "/" Part{1} "/" Year{7}{-1}.
        Part{0} -> Day. Part{1} -> Month. Day -> Two. Month -> Two. Two -> ["0"-"3"] ["0"-"9"].
        Year{7}{i : [-1, -1]} -> FullYear. FullYear -> i"y." ["0"-"9"]+."#,
        expect![[r#"
            S -> Day "/" Month "/" Year.
            Day -> Two.
            Month -> Two.
            Year -> i"y." ["0"-"9"]+.
            Two -> ["0"-"3"] ["0"-"9"].

            start S.
        "#]],
    );
}

#[test]
fn members_characters_and_counts_come_back_as_they_were_written() {
    check(
        r#"type Kind = Code | Amount | Words.
        S -> Text{Code} Gap{","} Text{Amount} Gap{";"} (Text{Words} "=" maybe(Text{Code}))^[2, 300] Low{-1} Low{0}.
        Gap{c : [",", ";"]} -> char(c) " "^[0, 2].
        Low{i : [-1, 0]} -> | if i = 0 then "x"+ | "y"+.
        Text{Code} -> ["0"-"9"]^40. Text{Amount} -> maybe("-") ["0"-"9"]^[1, 9].
        Text{Words} -> (["a"-"z"]+ for i = 1 to 3 joined by " ")."#,
        expect![[r#"
            S -> Text{Code} Gap{","} Text{Amount} Gap{";"} (Text{Words} "=" maybe(Text{Code}))^[2, 300] Low{-1}
                   Low{0}.
            Text{Code} -> ["0"-"9"]^40.
            Text{Amount} -> maybe("-") ["0"-"9"]^[1, 9].
            Text{Words} -> ["a"-"z"]+ (" " ["a"-"z"]+)^2.
            Gap{","} -> "," " "^[0, 2].
            Gap{";"} -> ";" " "^[0, 2].
            Low{i0 : [-1, -1]} -> "y"+.
            Low{0} -> "x"+ | "y"+.

            type Index = Code | Amount | Words.
            start S.
        "#]],
    );
}

#[test]
fn equal_columns_share_one_body_and_fields_leave_no_trace() {
    check(
        r#"let Gap = ";".
        S -> record (id: Cell{0} char(Gap) Cell{1} maybe(char(Gap) note: Cell{2}) char(Gap) Flag).
        Cell{i : [0, 2]} -> | if i = 1 then ["0"-"9"]+ | if i <> 1 then ["A"-"Z"] [^ char(Gap)]*.
        Flag -> "on" gives "yes" | "off" gives "no"."#,
        expect![[r#"
            S -> Cell{0} ";" Cell{1} maybe(";" Cell{2}) ";" Flag.
            Cell{0} -> ["A"-"Z"] [^ ";"]*.
            Cell{1} -> ["0"-"9"]+.
            Cell{2} -> Cell{0}.
            Flag -> "on" | "off".

            start S.
        "#]],
    );
}

#[test]
fn a_grammar_may_accept_nothing_or_only_the_empty_text() {
    check(
        r#"S -> A "a" | []. A -> S."#,
        expect![[r#"
        S -> .

        start S.
    "#]],
    );
    check(
        r#"S -> A A*. A -> "" | B. B -> A A."#,
        expect![[r#"
            S -> "".

            start S.
        "#]],
    );
}

#[test]
fn long_chains_leave_few_rules() {
    let rules = |source: &str| {
        let simplified = load(&format!(r#"{source} Word -> ["a"-"z"]+."#)).simplified();
        simplified.rules().iter().map(|rule| rule.text.clone()).collect::<Vec<_>>()
    };
    let row = r#"S -> Row{20000}. Row{n : [1, 20000]} -> | if n = 1 then Word | Row{n-1} "," Word."#;
    assert_eq!(rules(row)[0], r#"S -> Word ("," Word)^19999."#);
    let any =
        r#"S -> [| Run{n} for n = 1 to 1024]. Run{n : [1, 1024]} -> | if n = 1 then Word | Run{n-1} Word."#;
    assert_eq!(rules(any), [r#"S -> Word^[1, 1024]."#, r#"Word -> ["a"-"z"]+."#]);
    let columns = r#"S -> (Row{299} "\n")+. Row{i : [0, 299]} -> | if i = 0 then Cell{0} | Row{i-1} "," Cell{i}.
        Cell{i : [0, 299]} -> | if i < 100 then Word | if i >= 100 then ["0"-"9"]+."#;
    assert!(rules(columns).iter().filter(|text| !text.starts_with("Cell{")).count() <= 3);
}

#[test]
fn rules_that_double_at_every_level_stay_small() {
    for join in ["R{i-1} R{i-1}", r#"R{i-1} "x" R{i-1} "y""#, r#"("<" R{i-1} | R{i-1} ">" "!")"#] {
        let source = format!(r#"S -> R{{200}}. R{{i : [0, 200]}} -> | if i = 0 then "ab" | {join}."#);
        assert!(load(&source).simplified().to_string().len() < 30_000, "{join}");
    }
}
