//! Dirty data: tolerance, outliers, near misses, common faults and support.

use expect_test::expect;
use serde_json::{Value, json};

use crate::shell::Shell;

const CODE: &str = r#"S -> Letter Mark ["0"-"9"]+.
Letter -> ? ["A"-"Z"] as Upper ? ["A"-"Z", "a"-"z"] as AnyCase.
Mark -> ? "-" as Dash ? "/" as Slash.
constraint(|productions(Letter)| = 1).
constraint(|productions(Mark)| = 1).
prefer 1 Upper.
emit "letter" + text(Mark) + "digits".
"#;

/// `codes.txt` holds a thousand codes, with these in place of some lines.
fn column(dirt: &[(usize, &str)]) -> Shell {
    let line = |number| {
        dirt.iter().find(|(at, _)| *at == number).map_or(format!("K-{number}"), |it| it.1.to_owned())
    };
    let lines: Vec<_> = (1..=1000).map(line).collect();
    Shell::with(&[("code.sag", CODE), ("codes.txt", &lines.join("\n"))])
}

const DIRT: [(usize, &str); 8] = [
    (3, "n/a"),
    (40, "n/a"),
    (41, "K/7"),
    (500, "n/a"),
    (600, "n/a"),
    (700, "n/a"),
    (800, "B/21"),
    (900, "K-9é"),
];

#[test]
fn a_near_miss_comes_first_and_its_advice_works() {
    column(&DIRT).check(
        "sag induce code.sag --pos-lines codes.txt; echo $?
         sag induce code.sag --pos-lines codes.txt --tolerate 7 | head -n 1
         sag induce code.sag --pos-lines codes.txt --tolerate 0.8% -q",
        expect![[r#"
            // none: all but 8 of 1,000 examples fit letter-digits; rerun with --tolerate 8
            // outliers: 8 of 1,000 examples
            //   codes.txt:3:1: 5 × "n/a"
            //                       ^
            //     the grammar rejects this positive example: found "n", expected "A"-"Z"
            //     also at codes.txt:40, codes.txt:500, codes.txt:600 and 1 more
            //   codes.txt:41:2: 2 like "K/7"
            //                            ^
            //     the grammar rejects this positive example: found "/", expected "-"
            //     also at codes.txt:800
            //   codes.txt:900:4: positive "K-9é"
            //                                 ^
            //     the grammar rejects this positive example: found "é", expected the end or "0"-"9"
            1
            // none: all but 8 of 1,000 examples fit letter-digits; rerun with --tolerate 8
            // found, rank 1
            // labels: Dash, Upper
            // emit: letter-digits
            // outliers: 8 of 1,000 examples
            //   codes.txt:3:1: 5 × "n/a"
            //                       ^
            //     the grammar rejects this positive example: found "n", expected "A"-"Z"
            //     also at codes.txt:40, codes.txt:500, codes.txt:600 and 1 more
            //   codes.txt:41:2: 2 like "K/7"
            //                            ^
            //     the grammar rejects this positive example: found "/", expected "-"
            //     also at codes.txt:800
            //   codes.txt:900:4: positive "K-9é"
            //                                 ^
            //     the grammar rejects this positive example: found "é", expected the end or "0"-"9"
            [exit 0]
        "#]],
    );
}

#[test]
fn json_has_every_outlier_in_order() {
    let shell = column(&DIRT);
    let job = |flags| {
        shell.run(&format!("sag induce code.sag --pos-lines codes.txt --json {flags}")).json().remove(0)
    };
    let tolerant = job("--tolerate 1% --neg K-1001");
    let outliers = tolerant["outliers"].as_array().unwrap();
    assert_eq!((&outliers[0]["text"], &outliers[0]["positive"]), (&json!("K-1001"), &json!(false)));
    let places =
        outliers[1..].iter().map(|it| (it["line"].as_u64().unwrap() as usize, it["text"].as_str().unwrap()));
    assert_eq!(Vec::from_iter(places), DIRT);
    assert_eq!((&outliers[8]["file"], &outliers[8]["offset"]), (&json!("codes.txt"), &json!(3)));

    let strict = job("--explain");
    assert_eq!((&strict["status"], strict.get("outliers")), (&json!("none"), None));
    assert_eq!(
        (&strict["near_miss"]["tolerate"], &strict["near_miss"]["outliers"]),
        (&json!(8), &json!(outliers[1..]))
    );
    assert_eq!(strict["conflict"].as_array().map(Vec::len), Some(1));
}

#[test]
fn many_kinds_of_outlier_are_cut_short() {
    let dirt: Vec<(usize, &str)> = (1..).zip(["?", "!", "#", "K-", "K+1", "K 1", "K-1 ", "K-1 "]).collect();
    let output = column(&dirt).run("sag induce code.sag --pos-lines codes.txt --tolerate 8").stdout;
    assert!(
        output.contains("outliers: 8 of 1,000") && output.ends_with("and 2 more; --json gives all\n"),
        "{output}"
    );
}

#[test]
fn a_fault_that_most_examples_share_is_said_once() {
    let lines: String = (1..=500).map(|number| format!("K_{number}\n")).collect();
    let shell = Shell::with(&[("code.sag", CODE), ("codes.txt", &(lines + "K-1\n"))]);
    shell.check(
        "sag induce code.sag --pos-lines codes.txt",
        expect![[r#"
        // none: no grammar that meets the constraints accepts the positive example "K_1"
        // 500 of 501 examples fail like this one
        //   codes.txt:1:2: positive "K_1"
        //                             ^
        //     no grammar accepts this positive example: found "_", expected "-" or "/"
        [exit 1]
    "#]],
    );
    let fault =
        &shell.run("sag induce code.sag --pos-lines codes.txt --json --explain").json()[0]["common_fault"];
    assert_eq!((&fault["count"], &fault["example"]["line"]), (&json!(500), &json!(1)));
}

#[test]
fn what_one_example_in_a_hundred_needs_is_pointed_out() {
    let shell = column(&[(77, "k-77")]);
    shell.check(
        "sag induce code.sag --pos-lines codes.txt -q
         sag induce code.sag --pos-lines codes.txt -q --tolerate 5 --explain",
        expect![[r#"
            // found, rank 0
            // labels: AnyCase, Dash
            // emit: letter-digits
            // rare: only 1 of 1,000 examples needs AnyCase instead of Upper: "k-77" (codes.txt:77)
            // found, rank 0
            // labels: AnyCase, Dash
            // emit: letter-digits
            // rare: only 1 of 1,000 examples needs AnyCase instead of Upper: "k-77" (codes.txt:77)
            // no other grammar fits as well
            // left out: Letter -> ["A"-"Z"] as Upper
            //   with it, `constraint(|productions(Letter)| = 1)` fails; in place of `["A"-"Z", "a"-"z"] as AnyCase`, the positive example "k-77" (codes.txt:77) is rejected
            // kept: Letter -> ["A"-"Z", "a"-"z"] as AnyCase
            //   without it, the positive example "k-77" (codes.txt:77) is rejected
            //   1,000 of 1,000 examples need it
            // kept: Mark -> "-" as Dash
            //   without it, the positive example "K-1" (codes.txt:1) is rejected
            //   1,000 of 1,000 examples need it
            // left out: Mark -> "/" as Slash
            //   with it, `constraint(|productions(Mark)| = 1)` fails; in place of `"-" as Dash`, the positive example "K-1" (codes.txt:1) is rejected
            [exit 0]
        "#]],
    );
    let job = &shell.run("sag induce code.sag --pos-lines codes.txt --json --explain").json()[0];
    let count = |it: &Value| format!("{} {}:{}", it["count"], it["line"], it["rule"].as_str().unwrap());
    assert_eq!(
        Vec::from_iter(job["support"].as_array().unwrap().iter().map(count)),
        ["1000 2:Letter", "1000 3:Mark"]
    );
    assert_eq!(
        job["rare"][0]["examples"],
        json!([{ "text": "k-77", "positive": true, "file": "codes.txt", "line": 77 }])
    );
}

#[test]
fn a_block_guards_a_feed() {
    let shell = column(&[(3, "n/a"), (9, "n/a")]);
    shell.write(
        "feed.sag",
        "import \"code.sag\".\nexamples daily {\n  positive lines \"codes.txt\".\n  tolerate 2.\n  expect \"letter-digits\".\n}\n",
    );
    shell.check("sag test feed.sag; echo $?; printf '\\nK/1' >> codes.txt; sag test feed.sag", expect![[r#"
        passed feed.sag: daily
        outliers: 2 of 1,000 examples
          codes.txt:3:1: 2 × "n/a"
                              ^
            the grammar rejects this positive example: found "n", expected "A"-"Z"
            also at codes.txt:9
        1 passed, 0 failed
        0
        failed feed.sag: daily
        all but 3 of 1,001 examples fit letter-digits; rerun with --tolerate 3
        outliers: 3 of 1,001 examples
          codes.txt:3:1: 2 × "n/a"
                              ^
            the grammar rejects this positive example: found "n", expected "A"-"Z"
            also at codes.txt:9
          codes.txt:1001:2: positive "K/1"
                                       ^
            the grammar rejects this positive example: found "/", expected "-"
        error[expectation]: expected a grammar, but every grammar that meets the constraints gets more than 2 of the examples wrong
         --> feed.sag:2:1
          |
        2 | examples daily {
          | ^^^^^^^^^^^^^^

        0 passed, 1 failed
        [exit 1]
    "#]]);
    let job = |flags| shell.run(&format!("sag test feed.sag --json {flags}")).json().remove(0);
    assert_eq!((&job("")["status"], &job("")["near_miss"]["tolerate"]), (&json!("failed"), &json!(3)));
    assert_eq!(job("--tolerate 1%")["outliers"][2]["line"], 1001);

    shell.write("codes.txt", "K/1\nK/2\nK-3\n");
    assert!(job("")["failures"][0]["message"].as_str().unwrap().contains(r#"emits "letter/digits""#));
    assert_eq!(job("--tolerate 0")["near_miss"]["tolerate"], 1);
}

#[test]
fn ask_settles_a_tie_between_outliers() {
    let shell = Shell::with(&[("code.sag", CODE)]);
    let flags = "code.sag --pos K-1 --pos K/2 --tolerate 1";
    let question =
        shell.run(&format!("sag ask {flags} --json")).json()[0]["question"].as_str().unwrap().to_owned();
    let reply = if question.contains('/') { "y" } else { "n" };
    let ran = shell.run(&format!("echo {reply} | sag ask {flags}"));
    assert!(ran.status == 0 && ran.stdout.contains("emit: letter/digits"), "{}", ran.stdout);
    assert!(ran.stdout.contains("outliers: 1 of 3 examples\n//   positive \"K-1\""), "{}", ran.stdout);
}

#[test]
fn a_malformed_tolerance_is_refused() {
    let ran = column(&[]).run("sag induce code.sag --pos K-1 --tolerate 1.5");
    assert!(ran.status == 2 && ran.stderr.contains("a count such as 3, or a share"), "{}", ran.stderr);
}
