//! Files that are written while they are inspected, and whose last rows may upset the guess from their head.

use std::collections::BTreeSet;
use std::fs;

use crate::shell::{Shell, python};

const ROWS: usize = 36_000;

/// Makes the file larger than the head that the first guess comes from.
const PADDING: &str = "abcdefghijklmnopqrstuvwxyz-abcdefghijklmnopqrstuvwxyz";

/// Its days are in doubt, unless `last` settles them.
fn shell(last: &str) -> Shell {
    let row = |n: usize| {
        format!("{n},{:02}/{:02}/{},{n}.5,{PADDING}\n", n % 12 + 1, n / 12 % 12 + 1, 1800 + n / 144)
    };
    let rows: String = (1..=ROWS).map(row).collect();
    Shell::with(&[("t.csv", &format!("id,day,price,note\n{rows}{last}\n"))])
}

fn names(shell: &Shell) -> BTreeSet<String> {
    fs::read_dir(shell.path("")).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect()
}

/// The first and the last record and what is said, which must be the same for a file and for a pipe.
fn ends(last: &str) -> [String; 3] {
    let shell = shell(last);
    let (piped, saved) = (shell.run("sag read t.csv"), shell.run("sag read t.csv -o t.jsonl"));
    assert!(piped.stdout.as_bytes() == shell.read("t.jsonl") && piped.stderr == saved.stderr);
    assert_eq!(names(&shell), ["t.csv", "t.jsonl"].map(str::to_owned).into());
    let ids =
        piped.json().into_iter().map(|it| it["id"].to_string().trim_matches('"').parse::<usize>().unwrap());
    assert!(ids.take(ROWS).eq(1..=ROWS));
    let lines: Vec<&str> = piped.stdout.lines().collect();
    assert_eq!(lines.len(), ROWS + 1);
    [lines[0], lines[ROWS], &piped.stderr].map(|it| it.replace(PADDING, "…"))
}

#[test]
fn a_guess_that_holds() {
    let [first, last, said] = ends("7,01/25/2020,n/a,\"a, b\"");
    assert_eq!(first, r#"{"id":1,"day":"1800-02-01","price":1.5,"note":"…"}"#);
    assert_eq!(last, r#"{"id":7,"day":"2020-01-25","price":null,"note":"a, b"}"#);
    assert_eq!(said, "");
}

#[test]
fn the_last_row_settles_a_doubt_the_other_way() {
    let [first, last, said] = ends("7,25/01/2020,2,x");
    assert_eq!(first, r#"{"id":1,"day":"1800-01-02","price":1.5,"note":"…"}"#);
    assert_eq!(last, r#"{"id":7,"day":"2020-01-25","price":2,"note":"x"}"#);
    assert_eq!(said, "");
}

#[test]
fn the_last_row_changes_a_type_and_adds_a_field() {
    let [first, last, said] = ends("007,01/25/2020,tbd,x,more");
    assert_eq!(first, r#"{"id":"1","day":"1800-02-01","price":1.5,"note":"…","column5":null}"#);
    assert_eq!(last, r#"{"id":"007","day":"2020-01-25","price":"tbd","note":"x","column5":"more"}"#);
    assert!(
        said.contains("line 36002 has 5 cells instead of 4") && said.contains(r#""tbd" on line 36002"#),
        "{said}"
    );
}

#[test]
fn parquet_has_the_columns_that_the_last_row_needs() {
    let query = r#"import duckdb
table = duckdb.sql("select * exclude note from 't.parquet'")
print(*table.types, table.sum("id").fetchall()[0][0], *table.project("columns(*)::varchar").fetchall()[-1])"#;
    for (last, expected) in [
        ("7,01/25/2020,-0.5,x", "BIGINT DATE DECIMAL(18,1) 648018007 7 2020-01-25 -0.5\n"),
        ("7,01/25/2020,0.125,x", "BIGINT DATE DECIMAL(18,3) 648018007 7 2020-01-25 0.125\n"),
        ("7,01/25/2020,tbd,x", "BIGINT DATE DECIMAL(18,1) VARCHAR 648018007 7 2020-01-25 None tbd\n"),
    ] {
        let shell = shell(last);
        shell.write("query.py", query);
        assert_eq!(
            shell.run(&format!("sag read t.csv -o t.parquet && {} query.py", python())).stdout,
            expected
        );
    }
}

#[test]
fn strict_keeps_the_old_file_although_records_were_written_early() {
    let shell = shell("7,01/25/2020,tbd,x");
    shell.write("t.jsonl", "old");
    let ran = shell.run("sag read t.csv --strict -o t.jsonl || sag read t.csv --strict");
    assert_eq!((ran.status, ran.stdout.as_str(), shell.read("t.jsonl")), (1, "", b"old".to_vec()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_reader_that_is_killed_leaves_no_file_behind() {
    let shell = shell("");
    // The pipe holds far less than the file, so `cat` ends only when the reader has its copy open.
    let script =
        "mkfifo pipe; TMPDIR=. sag read - -o t.jsonl < pipe & exec 3> pipe; cat t.csv >&3; kill -9 $!; wait";
    shell.run(script);
    assert_eq!(names(&shell), ["pipe", "t.csv"].map(str::to_owned).into());
}
