//! Each limit of docs/limits.md that a command can reach, under a cap on memory and processor time.

use std::fs::File;

use expect_test::expect;

use crate::shell::{Ran, Shell};

const ANYTHING: (&str, &str) = ("any.sag", "S -> [^]*.");
const MIB: u64 = 1 << 20;

/// macOS has no cap on memory.
fn run_capped(shell: &Shell, mebibytes: u64, script: &str) -> Ran {
    let memory =
        if cfg!(target_os = "linux") { format!("ulimit -d {}", mebibytes << 10) } else { String::new() };
    shell.run_merged(&format!("ulimit -t 300\n{memory}\n{script}"))
}

/// `sag` must refuse with the code `limit` and a message that holds `named`.
#[track_caller]
fn assert_refused(shell: &Shell, arguments: &str, named: &str) {
    let Ran { status, stdout, .. } = run_capped(shell, 2048, &format!("sag {arguments}"));
    let shown: String = stdout.chars().take(2000).collect();
    assert!(stdout.contains("error[limit]") && stdout.contains(named), "sag {arguments}: {shown}");
    assert_eq!(status, if arguments.starts_with("check") { 1 } else { 2 }, "sag {arguments}: {shown}");
}

#[track_caller]
fn assert_source_refused(source: &str, named: &str) {
    let shell = Shell::with(&[("g.sag", source)]);
    assert_refused(&shell, "check g.sag", named);
    assert_refused(&shell, "induce g.sag --pos a", named);
}

/// A file of zeros that takes no room on disk.
fn sparse(shell: &Shell, name: &str, bytes: u64) {
    File::create(shell.path(name)).unwrap().set_len(bytes).unwrap();
}

#[test]
fn file_size() {
    let shell = Shell::with(&[ANYTHING, ("block.sag", r#"S -> "a". examples { positive files "huge". }"#)]);
    sparse(&shell, "huge", 100_000 * MIB);
    sparse(&shell, "large", 130 * MIB);
    assert_refused(&shell, "check huge", "8 MiB");
    assert_refused(&shell, "fmt huge", "8 MiB");
    assert_refused(&shell, "test block.sag", "256 MiB");
    assert_refused(&shell, "induce any.sag --pos-file huge", "256 MiB");
    assert_refused(&shell, "induce any.sag --pos-file - < /dev/zero", "256 MiB");
    assert_refused(&shell, "induce any.sag --pos-file large large", "256 MiB of examples");
}

#[test]
fn a_hundred_megabytes_work() {
    let shell = Shell::with(&[ANYTHING]);
    sparse(&shell, "large", 100 * MIB);
    assert_eq!(run_capped(&shell, 1024, "sag induce any.sag --pos-file large").status, 0);
}

#[test]
fn matching_streams_more_than_fits_in_memory() {
    let shell = Shell::with(&[ANYTHING]);
    sparse(&shell, "large", 300 * MIB);
    let ran = run_capped(&shell, 128, "sag match any.sag large && cat large | sag match any.sag --lines -");
    assert_eq!(ran.stdout, "large: accepted\n<stdin>: 1 of 1 line accepted\n");
}

#[test]
fn examples_in_a_job() {
    let shell = Shell::with(&[ANYTHING, ("lines", &"a\n".repeat(20_000_001))]);
    assert_refused(&shell, "induce any.sag --pos-lines lines", "20,000,000 examples");
}

#[test]
fn files_that_a_glob_matches_or_searches() {
    let shell = Shell::with(&[
        ("matches.sag", r#"S -> "a". examples { positive files "d/*/*/*/*/*/file". }"#),
        ("searches.sag", r#"S -> "a". examples { positive files "d/*/*/*/*/*/*/*/*/*/*/*/*". }"#),
        ("d/file", "a"),
    ]);
    // Links back to their own folder multiply the paths to one file.
    shell.run("for name in a b c d e f g h i j k; do ln -s . d/$name; done");
    assert_refused(&shell, "induce matches.sag", "100,000 files");
    assert_refused(&shell, "induce searches.sag", "1,000,000 folder entries");
}

#[test]
fn only_regular_files_are_read() {
    let shell = Shell::with(&[
        ANYTHING,
        ("block.sag", "S -> \"a\".\nexamples { positive files \"pipe\", \"device\". }"),
        ("import.sag", "import \"pipe\"."),
    ]);
    shell.check(
        "mkfifo pipe; ln -s /dev/zero device
        (sag induce block.sag; sag check import.sag; sag induce any.sag --pos-file device; sag match any.sag device) 2>&1 |
        grep ^error",
        expect![[r#"
            error[examples]: cannot read "pipe": it is not a regular file
            error[examples]: cannot read "device": it is not a regular file
            error[import]: cannot read `pipe`: it is not a regular file
            error: cannot read device: it is not a regular file
            error: cannot read device: it is not a regular file
            [exit 0]
        "#]],
    );
}

#[test]
fn nesting_depth_and_expression_length() {
    let (open, close) = ("(".repeat(100_000), ")".repeat(100_000));
    assert_source_refused(&format!("S -> {open}\"a\"{close}."), "100");
    assert_source_refused(&format!("S -> \"a\". constraint({}true).", "!".repeat(50_000)), "100");
    assert_source_refused(&format!("S -> \"a\". constraint(true{}).", " && true".repeat(100_000)), "100");
}

#[test]
fn integer_size_and_overflow() {
    assert_source_refused("S -> \"a\". constraint(99999999999999999999 > 0).", "integer");
    assert_source_refused("S -> \"a\". constraint(4000000000 * 4000000000 * 4000000000 > 0).", "integer");
}

#[test]
fn ground_instances_and_productions() {
    assert_source_refused("C{i : [0,100000]}{j : [0,100000]} -> ? \"a\". start C{0}{0}.", "instances");
    assert_source_refused("C{i : [0,1999]} -> [? \"a\" for j = 0 to 1999]. start C{0}.", "productions");
}

#[test]
fn emits() {
    let many = "S -> \"a\". forall (i : [0,999]) forall (j : [0,999]) emit str(i) + str(j).";
    assert_refused(&Shell::with(&[("g.sag", many)]), "induce g.sag --pos a", "emits");
    let long = format!("S -> \"a\". forall (i : [0,999]) emit \"{}\".", "x".repeat(20_000));
    assert_refused(&Shell::with(&[("g.sag", &long)]), "induce g.sag --pos a", "emits");
}

#[test]
fn nesting_of_a_text() {
    let shell = Shell::with(&[("g.sag", r#"S -> "(" S ")" | ""."#), ("open", &"(".repeat(50_000_000))]);
    assert_refused(&shell, "match g.sag open", "1,000,000 rules");
}

#[test]
fn parser_memory_and_the_input_after_it() {
    // Each level is open in 200 ways at once.
    let grammar = r#"S -> [| "(" S End{i} for i = 0 to 199] | "x". End{i : [0, 199]} -> ")"."#;
    let shell = Shell::with(&[("g.sag", grammar), ("open", &"(".repeat(500_000)), ("small", "(x)")]);
    let output = run_capped(&shell, 2048, "sag match g.sag open small").stdout;
    assert!(output.starts_with("error[limit]") && output.contains("256 MiB"), "{output}");
    assert!(output.ends_with("small: accepted\n"), "{output}");
}

#[test]
fn grounding_steps() {
    assert_source_refused(
        "S -> \"a\". constraint(all (i : [0,9999]) : all (j : [0,9999]) : i + j >= 0).",
        "30,000,000 steps",
    );
}

#[test]
fn an_example_nested_100_000_deep_works() {
    let shell = Shell::with(&[("g.sag", r#"S -> ? "(" S ")" ? "[" S "]" ? ""."#)]);
    shell.write("deep", "(".repeat(100_000) + &")".repeat(100_000));
    let script = "sag induce g.sag --pos-file deep -o out.sag > /dev/null && sag match out.sag --tree deep | tail -n 1";
    assert_eq!(run_capped(&shell, 1024, script).stdout.trim(), "[100000] S \"\"");
}

#[test]
fn exports_and_trees() {
    let doubling =
        |leaf| format!("R{{i : [0,60]}} -> | if (i = 0) then {leaf} | R{{i-1}} R{{i-1}}. start R{{60}}.");
    let shell = Shell::with(&[("long.sag", &doubling("\"a\"")), ("empty.sag", &doubling("\"\""))]);
    assert_refused(&shell, "export long.sag --to regex", "1,000,000 parts");
    assert_refused(&shell, "match empty.sag --tree --all-rules --text ''", "10,000,000 nodes");

    let shell = Shell::with(&[ANYTHING]);
    sparse(&shell, "large", 20 * MIB);
    assert_refused(&shell, "match any.sag --tree large", "20,000,000 parser items");
}

#[test]
fn counts_and_copies() {
    assert_source_refused(r#"exists n : [0, 9]. S -> "a"^[0, 100000 * n]."#, "200,000");
    let many = "import Date as D{i : [0, 100]}{j : [0, 100]}. S -> \"a\".";
    assert_source_refused(many, "10,000 instances");
    let shell = Shell::with(&[("F40.sag", "S -> \"s\".")]);
    for level in 0..40 {
        shell.write(&format!("F{level}.sag"), format!("import F{0} as A, F{0} as B. S -> \"s\".", level + 1));
    }
    assert!(
        run_capped(&shell, 2048, "sag check F0.sag").stdout.contains("more copies than the limit of 1,000")
    );
}

#[test]
fn the_size_and_the_fields_of_a_record() {
    let shell = Shell::with(&[
        ("all.sag", "S -> record all: [^]*."),
        ("each.sag", "S -> record (cell{next}: [^])*."),
        ("long", &format!("a\n{}", "x".repeat(68_000_000))),
        ("wide", &"x".repeat(20_001)),
        ("wide.csv", &format!("{}\n", "1,".repeat(20_000) + "1").repeat(3)),
    ]);
    assert_refused(
        &shell,
        "read long --grammar all.sag",
        "a record at line 1 is larger than the limit of 64 MiB",
    );
    assert_refused(&shell, "read wide --grammar each.sag", "more fields than the limit of 20,000");
    assert_refused(&shell, "read wide.csv", "more fields than the limit of 20,000");
}
