//! `sag export` and `sag sample`.

use expect_test::expect;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::shell::{Shell, check, python};

const LIST: &str = r#"
    S -> "[" Items "]".
    Items -> Item | Items "," Item.
    Item -> ("" | "-") Digits | "None" | "\"" [^ "\"", "\n"]* "\"".
    Digits -> ["0"-"9"] | ["0"-"9"] Digits."#;

/// Each can be written as a regular expression.
const REGULAR: &[&str] = &[
    LIST,
    r#"S -> "x" S | S "y" | S "," S | "z"."#,
    r#"S -> "a" Odd | "". Odd -> "a" S | "b" Odd."#,
    r#"S -> Odd "a" | "". Odd -> S "a" | Odd "b"."#,
    r#"S -> "\\\"/'.^$|?*+()[]{}#%;<&" ["\\", "\"", "/", "'", "^", "-", "]", "["]+ "\\n\\u0041\\"."#,
    r#"S -> "\n\r\t\u{1}\u{1b}\u{85}\u{a0}é\u{2028}😀\u{e0001}" [^] ["α"-"ω", "\u{7f}"] [^ "\u{1}"-"~"]."#,
    r#"S -> Start Digit DIGIT A_b AB Ab. Start -> "s". Digit -> "d". DIGIT -> "D". A_b -> "1". AB -> "2". Ab -> "3"."#,
    r#"Row{i : [-1,3]} -> | if (i = -1) then "x" | if (i > -1) then Row{i-1} ("" | ",") "y". S -> Row{3}."#,
    r#"P -> "pq" | "r". S -> P P P ("a" | "bc" | "") ("d" | "ef" | "") ("g" | "hi" | "") ("j" | "kl" | "") ("m" | "")."#,
    r#"S -> "\u{a0}a\u{1}0\u{202f}1\u{e0067}f" ["\u{1}", "a", "\u{85}"-"\u{a0}", "\u{202f}", "\u{e0067}"]+ ["&", "~", "+"-"-"]."#,
    r#"S -> i"März." i"a-b" ("x" | "yz")^[2, 4] maybe("-" ["0"-"9"]^3)^2 ("," S)^[0, 1]."#,
    r#"S -> "ab"^3 "ab"* | (S "c")^[0, 1] "d"."#,
];

/// Their counts are beyond what some engines take in one piece.
const LONG: &[&str] = &[r#"S -> ["0"-"9"]^1100 "-"^[250, 260]."#, r#"S -> (["a"-"c"]^40 ",")^30."#];

const FLAVOURS: [&str; 6] = ["python", "javascript", "re2", "pcre", "postgresql", "rust"];

fn random_term(rng: &mut Rng, depth: u8) -> String {
    let atom = match rng.u8(..if depth < 2 { 10 } else { 9 }) {
        0..5 => rng.choice([r#""a""#, r#""b""#, r#""ab""#, r#""""#, r#"["a"-"b"]"#]).unwrap().to_owned(),
        5..9 => rng.choice(["S", "A", "B"]).unwrap().to_owned(),
        _ => format!("({})", random_choice(rng, depth + 1)),
    };
    atom + ["*", "+", "^2", "^[0, 3]"].get(rng.usize(..20)).unwrap_or(&"")
}

fn random_choice(rng: &mut Rng, depth: u8) -> String {
    let mut options = Vec::new();
    for _ in 0..rng.u8(2..4) {
        options.push((0..rng.u8(1..3)).map(|_| random_term(rng, depth)).collect::<Vec<_>>().join(" "));
    }
    options.join(" | ")
}

/// `text` with one character dropped, doubled, swapped with the next, in the other case, or with a line break after it.
fn near_miss(rng: &mut Rng, text: &str) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    let Some(at) = rng.choice(0..characters.len()) else { return "a".to_owned() };
    match rng.u8(..5) {
        4 => characters.push('\n'),
        0 => _ = characters.remove(at),
        1 => characters.insert(at, characters[at]),
        2 => characters.swap(at, at.saturating_sub(1)),
        _ => characters[at] = characters[at].to_ascii_uppercase(),
    }
    characters.into_iter().collect()
}

/// The exports of `source` with texts and sag's verdict on each, unless it accepts nothing.
fn case(source: &str, longest: usize, rng: &mut Rng) -> Option<Value> {
    let shell = Shell::with(&[("g.sag", source)]);
    let sampled = shell.run("sag sample g.sag -n 12 --any --json");
    assert!(sampled.status <= 1, "{source}\n{}", sampled.stderr);
    let samples: Vec<_> = sampled.json().iter().map(|it| it.as_str().unwrap().to_owned()).collect();
    let mut texts = samples.clone();
    texts.extend(samples.iter().chain(&samples).map(|sample| near_miss(rng, sample)));
    texts.first()?;
    texts.iter().enumerate().for_each(|(number, text)| shell.write(&format!("{number:03}.txt"), text));
    let verdicts = shell.run("sag match g.sag --raw --json *.txt").json();
    assert!(verdicts[..samples.len()].iter().all(|it| it["accepted"] == true), "{source}: {samples:?}");
    let texts = texts.iter().zip(&verdicts).filter(|(text, _)| text.len() <= longest);
    let texts: Value = texts.map(|(text, verdict)| json!([text, verdict["accepted"]])).collect();
    let export = |arguments: &str| {
        let ran = shell.run(&format!("sag export g.sag --to {arguments}"));
        assert!(ran.status == 0 || ran.stderr.contains("nests"), "{source}\n{}", ran.stderr);
        (ran.status == 0).then_some(ran.stdout)
    };
    let mut regexes = json!({});
    if let Some(shared) = export("regex") {
        regexes["any"] = shared.into();
        FLAVOURS.iter().for_each(|it| regexes[it] = export(&format!("regex --flavour {it}")).into());
    }
    Some(
        json!({ "source": source, "regexes": regexes, "lark": export("lark"), "abnf": export("abnf"), "texts": texts }),
    )
}

fn check_with_consumers(cases: &[Value]) {
    let shell = Shell::with(&[("cases", &cases.iter().map(|case| format!("{case}\n")).collect::<String>())]);
    let python = python();
    let ran = shell.run_merged(&format!(r#"{python} -B "$PROJECT"/tests/cli/consumers.py cases"#));
    assert!(
        ran.status == 0 && ran.stdout.is_empty(),
        "{}\n(scripts/test installs the consumers)",
        ran.stdout
    );
}

#[test]
fn real_consumers_agree_on_regular_grammars() {
    let mut rng = Rng::with_seed(1);
    let cases: Vec<_> =
        REGULAR.iter().chain(LONG).map(|source| case(source, 1500, &mut rng).unwrap()).collect();
    assert!(cases.iter().all(|case| case["regexes"]["any"].is_string()));
    check_with_consumers(&cases);
}

#[test]
fn real_consumers_agree_on_random_grammars() {
    let mut rng = Rng::with_seed(2);
    let mut cases = Vec::new();
    while cases.len() < 50 {
        let source =
            ["S", "A", "B"].map(|name| format!("{name} -> {}.\n", random_choice(&mut rng, 0))).concat();
        // The ABNF library takes exponential time on the most ambiguous ones.
        cases.extend(case(&source, 5, &mut rng).filter(|case| case["abnf"].as_str().unwrap().len() < 400));
    }
    assert!(cases.iter().filter(|case| case["regexes"]["any"].is_string()).count() >= 10);
    check_with_consumers(&cases);
}

#[test]
fn exports_are_readable() {
    check(
        &[("g.sag", LIST)],
        "for format in regex lark abnf; do sag export g.sag --to $format | tr -d '\\r'; done",
        expect![[r#"
            ^\[(?:-?[0-9]+|None|"[^\n"]*")(?:,(?:-?[0-9]+|None|"[^\n"]*"))*\]$
            start: s
            s: "[" items "]"
            items: item ("," item)*
            item: "-"? digits | "None" | "\"" /[^\n"]/* "\""
            digits: /[0-9]/+
            s = "[" items "]"
            items = item *("," item)
            item = ["-"] digits / %s"None" / %x22 *(%x00-09 / %x0B-21 / %x23-10FFFF) %x22
            digits = 1*%x30-39
            [exit 0]
        "#]],
    );
}

#[test]
fn each_flavour_gets_its_own_escapes() {
    check(
        &[("g.sag", r#"S -> "\u{a0}a\u{202f}\u{e0067}" ["0"-"9"]^300."#)],
        &format!(
            "for it in {}; do sag export g.sag --to regex --flavour $it; done
            sag export g.sag --to regex -o shared; sag export g.sag --to lark --flavour rust",
            FLAVOURS.join(" ")
        ),
        expect![[r#"
            ^\xa0a\u202f\U000e0067[0-9]{300}\Z
            ^\xa0a\u{202f}\u{e0067}[0-9]{300}$
            ^\xa0a\x{202f}\x{e0067}[0-9]{300}$
            ^\xa0a\x{202f}\x{e0067}[0-9]{300}\z
            ^\xa0\x61\u202f\U000e0067[0-9]{255}[0-9]{45}$
            ^\xa0a\x{202f}\x{e0067}[0-9]{300}$
            note: the pattern holds invisible characters; --flavour writes them as escapes
            error: --flavour is only for --to regex
            [exit 2]
        "#]],
    );
}

#[test]
fn every_rule_can_be_kept() {
    check(
        &[("g.sag", r#"Mark -> "-". Pair -> "a" Mark. S -> Pair Pair "b"."#)],
        "for format in sag lark; do sag export g.sag --to $format; sag export g.sag --to $format --all-rules; done",
        expect![[r#"
            S -> "a-a-b".

            start S.
            Mark -> "-".
            Pair -> "a" Mark.
            S -> Pair Pair "b".

            start S.
            start: s
            s: "a-a-b"
            start: s
            s: pair pair "b"
            mark: "-"
            pair: "a" mark
            [exit 0]
        "#]],
    );
}

#[test]
fn samples_of_a_table_look_like_one() {
    check(
        &[("t.csv", "item;count;price\nfigs;12;3,50\nplums;7;1,20\n")],
        "sag induce Csv --pos-file t.csv -o g.sag > /dev/null 2>&1
        sag sample g.sag -n 3 --json; sag sample g.sag -n 2 --json --like t.csv",
        expect![[r#"
            "dora;edo;\"li\"\nzfimk;jvo;\"neza\"\nruxa;juq;wowf"
            "godok;\"rubi\";awer\nkiwok;ciguw;cer\nnaxez;ako;ifofi"
            "xed;cupek;sahel\nxax;jep;mot\nsaja;ktutu;fovey"
            "item;count;price\nfigs;17;3,50"
            "item;count;price\nfigs;72;3,50"
            [exit 0]
        "#]],
    );
}

#[test]
fn a_regex_is_refused_by_naming_the_rule_that_nests() {
    check(
        &[("g.sag", r#"S -> Value+. Value -> "x" | "(" Value ")"."#)],
        "sag export g.sag --to regex",
        expect![[r#"
            error: the rule `Value` nests inside itself, which a regular expression cannot express
            [exit 1]
        "#]],
    );
}

#[test]
fn a_diagram_keeps_markup_as_text() {
    let shell =
        Shell::with(&[("g.sag", r#"S -> "</text><script>&\u{1}\u{ffff}" ["<", ">"] Next. Next -> "x"*."#)]);
    let labels = "from xml.etree.ElementTree import parse; print(*(it.text for it in parse('g.svg').findall('.//{*}text')))";
    shell.check(
        &format!("sag export g.sag --to svg -o g.svg && python3 -c \"{labels}\""),
        expect![[r#"
            S "</text><script>&\u{1}\u{ffff}" [<>] Next Next "x"
            [exit 0]
        "#]],
    );
}

#[test]
fn samples_follow_the_seed_and_look_natural() {
    check(
        &[("g.sag", LIST), ("none.sag", "S -> S.")],
        "sag sample g.sag -n 4; sag sample g.sag -n 2 --seed 5 --rule Item --json
        sag sample none.sag",
        expect![[r#"
            [42]
            [8]
            [9]
            [65]
            "8"
            "6"
            note: `S` derives no text, or none within the limit on a sample's length
            [exit 1]
        "#]],
    );
}

#[test]
fn abnf_keeps_left_recursion_that_is_too_tangled_to_rewrite() {
    let source = r#"R{i : [0,30]} -> [| R{j} "a" for j = 0 to 30] | "x". start R{0}."#;
    let abnf = Shell::with(&[("g.sag", source)]).run("sag export g.sag --to abnf --all-rules").stdout;
    assert!(abnf.starts_with("r-0 = r-0 ") && abnf.contains("; Left recursion is kept"), "{abnf}");
}
