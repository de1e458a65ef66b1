//! The formats that records are written in.

use expect_test::expect;

use crate::shell::{Shell, check, python};

#[test]
fn csv_is_clean_and_defuses_formulas() {
    let files = [("t.csv", "note;sum\n=1+1;-1,50\n\"a, \"\"b\"\"\";2\n-;\n@home;3\n")];
    check(
        &files,
        "sag read t.csv --to csv; sag read t.csv --to csv --keep-formulas",
        expect![[r#"
        note,sum
        '=1+1,-1.50
        "a, ""b""",2
        -,
        '@home,3
        note: put ' before 2 cells that a spreadsheet would run as a formula; --keep-formulas turns that off
        note,sum
        =1+1,-1.50
        "a, ""b""",2
        -,
        @home,3
        [exit 0]
    "#]],
    );
}

#[test]
fn a_terminal_gets_an_aligned_table_without_control_characters() {
    let shell = Shell::with(&[("t.csv", "name,count\n東京,1200\nbell\u{7},3\n")]);
    expect![[r#"
        name         count
        text       integer
        ---------  -------
        東京          1200
        bell\u{7}        3
    "#]]
    .assert_eq(&shell.run_on_terminal("sag read t.csv 2>/dev/null"));
}

#[test]
fn duckdb_reads_the_same_values_and_types_from_parquet() {
    let rest = "2;yes;0,5;25.12.2020;17:45;2024-03-05 10:00:00;2024-03-05T10:00:00Z;03/2019;123456789012,1234567;x\n";
    let text = format!(
        "n;ok;price;day;at;seen;sent;month;big;note\n\
         -7;no;1.200,25;tbd;08:00;2024-03-06 01:02:03.250;2024-03-05T10:00:00+02:00;11/2019;-1,25;\n{}",
        rest.repeat(10)
    );
    let query = r#"import duckdb
table = duckdb.sql("select * from 't.parquet' limit 2")
duckdb.sql("set timezone = 'UTC'")
rows = table.project("columns(*)::varchar").fetchall()
for column in zip(table.columns, table.types, *rows): print(*column, sep=" | ")"#;
    let script = format!("sag read t.csv -o t.parquet && {} query.py", python());
    check(
        &[("t.csv", &text), ("query.py", query)],
        &script,
        expect![[r#"
        warning: `day`: 1 cell is no date and keeps its text: "tbd" on line 2
        note: in Parquet, the outliers of `day` are in `day_text`
        note: in Parquet, `sent` holds instants in UTC, without their offsets
        note: in Parquet, `month` is text, since Parquet has no type for its values
        n | BIGINT | -7 | 2
        ok | BOOLEAN | false | true
        price | DECIMAL(18,2) | 1200.25 | 0.50
        day | DATE | None | 2020-12-25
        day_text | VARCHAR | tbd | None
        at | TIME | 08:00:00 | 17:45:00
        seen | TIMESTAMP | 2024-03-06 01:02:03.25 | 2024-03-05 10:00:00
        sent | TIMESTAMP WITH TIME ZONE | 2024-03-05 08:00:00+00 | 2024-03-05 10:00:00+00
        month | VARCHAR | 2019-11 | 2019-03
        big | DECIMAL(38,7) | -1.2500000 | 123456789012.1234567
        note | VARCHAR | None | x
        [exit 0]
    "#]],
    );
}
