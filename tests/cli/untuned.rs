//! Metagrammars that are written as it comes naturally, on enough data that a blow-up would end as `unknown`.

use expect_test::expect;

use crate::shell::check;

const NESTING: &str = r##"
exists step : nat.
constraint(step > 0).
S -> Level{0}.
Level{depth : nat} -> ("#"^(depth * step) Word "\n" maybe(Level{depth + 1}))+.
Word -> ["a"-"z"]+.
emit "step " + str(step).
"##;

fn lines(count: usize, mut line: impl FnMut(&mut fastrand::Rng, usize) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(|number| line(&mut random, number) + "\n").collect()
}

fn letters(random: &mut fastrand::Rng, longest: usize) -> String {
    (0..random.usize(1..=longest)).map(|_| random.lowercase()).collect()
}

#[test]
fn columns_of_fixed_width() {
    let grammar = r#"
        exists last : [0, 7].
        S -> Columns{last}.
        Columns{i : [0, 7]} -> Column{i} | if i > 0 then Columns{i - 1} Column{i}.
        Column{i : [0, 7]} -> exists width : [1, 12]. ? Number{width} as IsNumber{i} ? Name{width}.
        Number{n : [1, 12]} -> ["0"-"9"]^n | if n > 1 then " " Number{n - 1}.
        Name{n : [1, 12]} -> ["a"-"z"]^n | if n > 1 then Name{n - 1} " ".
        forall (i : [0, 7]) : constraint(|productions(Column{i})| = 1).
        prefer -1 last.
        emit (("n" if IsNumber{i}) + ("t" if !IsNumber{i}) for i = 0 to last).
    "#;
    let rows = lines(500, |random, _| {
        let mut number = |digits| {
            let length = random.u32(1..=digits);
            random.u64(..10_u64.pow(length))
        };
        let (count, total) = (number(5), number(8));
        format!("{:<9}{count:>5}{total:>8}{:<11}", letters(random, 9), letters(random, 11))
    });
    check(
        &[("g.sag", grammar), ("rows", &rows), ("shifted", "pin      1234      5678hall       ")],
        "sag induce g.sag --pos-lines rows -o out.sag | grep -e ^//.found -e emit; sag match out.sag --lines rows shifted",
        expect![[r#"
            // found, rank -3
            // emit: tnnt
            rows: 500 of 500 lines accepted
            shifted:1:14: rejected: found " ", expected "0"-"9"
            shifted: 0 of 1 line accepted
            [exit 1]
        "#]],
    );
}

#[test]
fn a_limit_within_a_limit() {
    let grammar = r#"
        exists labels : [1, 10].
        exists length : [1, 40].
        S -> Labels{labels}.
        Labels{n : [1, 10]} -> Label{length} | if n > 1 then Label{length} "." Labels{n - 1}.
        Label{n : [1, 40]} -> Letter | if n > 1 then Letter Label{n - 1}.
        Letter -> ? ["a"-"z"] ? ["0"-"9"] ? "-".
        emit str(labels) + " of " + str(length).
    "#;
    let hosts = lines(3000, |random, _| {
        (0..random.usize(1..=7)).map(|_| letters(random, 23)).collect::<Vec<_>>().join(".")
    });
    check(
        &[("g.sag", grammar), ("hosts", &hosts)],
        "sag induce g.sag --pos-lines hosts | grep -e ^//.found -e emit",
        expect![[r#"
            // found, rank 0
            // emit: 7 of 23
            [exit 0]
        "#]],
    );
}

#[test]
fn one_bad_line_under_nat_is_named() {
    let mut depth = 0;
    let outline = lines(1500, |random, number| {
        let line = "###".repeat(depth) + if number == 1200 { "#" } else { "" } + &letters(random, 8);
        depth = random.usize(0..=(depth + 1).min(5));
        line
    });
    check(
        &[("g.sag", NESTING), ("outline", &outline)],
        "head -n 1200 outline > good; sag induce g.sag --raw --pos-file good | grep emit
        sag induce g.sag --raw --pos-file outline --max-bound 16 | grep -o 'outline:[0-9]*' | sort -u",
        expect![[r#"
            // emit: step 3
            outline:1201
            [exit 0]
        "#]],
    );
}

#[test]
fn an_unknown_says_how_far_the_examples_got() {
    let grammar = r#"exists n : nat. S -> "a"^n "b"^(2 * n)."#;
    check(
        &[("g.sag", grammar), ("lines", "aaaaaaaaabbbbbbbbbbbbbbbbbb\n")],
        "sag induce g.sag --pos-lines lines --max-bound 4; sag induce g.sag --pos aaaaaabbbbbbbbbbbb --max-bound 4",
        expect![[r#"
            // unknown: no grammar exists up to bound 4; a larger one might help (at bound 4, no grammar gets past lines:1:4)
            // unknown: no grammar exists up to bound 4; a larger one might help (at bound 4, no grammar gets past column 4 of "aaaaaabbbbbbbbbbbb")
            [exit 3]
        "#]],
    );
}

#[test]
fn a_constraint_that_plays_no_part_is_not_blamed() {
    let grammar = r#"
        exists length : nat.
        S -> Prefix{length}.
        Prefix{n : nat} -> | if n = 0 then "" | if n > 0 then Prefix{n - 1} Place{n - 1}.
        Place{i : nat} -> ? ["0"-"9"] ? ["a"-"z"] ? [^].
        forall (i : nat) : constraint(|productions(Place{i})| = 1).
    "#;
    let codes = lines(2000, |random, number| match number {
        700 => "none".to_owned(),
        _ => format!("{}{:06}", random.lowercase(), random.u32(..1_000_000)),
    });
    check(
        &[("g.sag", grammar), ("codes", &codes)],
        "sag induce g.sag --pos-lines codes",
        expect![[r#"
        // none: all but 1 of 2,000 examples fit one grammar; rerun with --tolerate 1
        // outliers: 1 of 2,000 examples
        //   codes:701:2: positive "none"
        //                           ^
        //     the grammar rejects this positive example: found "o", expected "0"-"9"
        [exit 1]
    "#]],
    );
}

#[test]
fn the_place_of_an_unknown_is_the_same_for_every_line_end() {
    let grammar = r#"exists n : nat. S -> "x" ["\r", "\n"]+ "a"^n "b"^(2 * n)."#;
    let texts = ["\n", "\r\n", "\r"].map(|end| format!("x{end}aaaaaabbbbbbbbbbbb"));
    check(
        &[("g.sag", grammar), ("lf", &texts[0]), ("crlf", &texts[1]), ("cr", &texts[2])],
        "for file in lf crlf cr; do sag induce g.sag --raw --pos-file $file --max-bound 4; done | grep -o 'past.*'",
        expect![[r#"
            past lf:2:4)
            past crlf:2:4)
            past cr:2:4)
            [exit 0]
        "#]],
    );
}
