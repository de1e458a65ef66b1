//! Doubts, outliers, saved readers and refusals.

use expect_test::expect;

use crate::shell::{Shell, check};

const DOUBTFUL: (&str, &str) = ("days.csv", "id,day\n1,01/02/2021\n2,01/03/2021\n");

/// A table of `count` rows, each written by `row` from its number.
fn table(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    [header.to_owned()].into_iter().chain((1..=count).map(row)).map(|line| line + "\n").collect()
}

#[test]
fn a_doubt_is_named_and_can_be_settled() {
    let script =
        "sag read days.csv; sag read days.csv --choose day=DayFirst; sag read days.csv --choose day=text
        sag read days.csv --choose day=Later; sag read days.csv --choose week=DayFirst";
    check(
        &[DOUBTFUL],
        script,
        expect![[r#"
        {"id":1,"day":"2021-01-02"}
        {"id":2,"day":"2021-01-03"}
        warning: `day` is ambiguous: "01/02/2021" on line 2 is read as 2021-01-02 (--choose day=MonthFirst), but could be 2021-02-01 (--choose day=DayFirst)
        {"id":1,"day":"2021-02-01"}
        {"id":2,"day":"2021-03-01"}
        {"id":1,"day":"01/02/2021"}
        {"id":2,"day":"01/03/2021"}
        error: cannot read days.csv: the field `day` has no reading `Later`: choose MonthFirst or DayFirst
        error: cannot read days.csv: there is no field `week`, only `id` and `day`
        [exit 2]
    "#]],
    );
}

#[test]
fn a_file_chooses_over_its_imports_and_the_command_line_over_both() {
    let files = [
        DOUBTFUL,
        ("base.sag", r#"import Table. choose "day" = "DayFirst". choose "id" = "text"."#),
        ("own.sag", r#"choose "day" = "MonthFirst". import "base.sag"."#),
    ];
    let script = "for options in base.sag own.sag 'own.sag --choose day=text'; do
        sag read days.csv --strict --grammar $options | tail -n 1; done";
    check(
        &files,
        script,
        expect![[r#"
            {"id":"2","day":"2021-03-01"}
            {"id":"2","day":"2021-01-03"}
            {"id":"2","day":"01/03/2021"}
            [exit 0]
        "#]],
    );
}

#[test]
fn header_or_data_is_a_doubt_too() {
    let script = "sag read crops.csv; sag read crops.csv --choose layout=NoHeader";
    check(
        &[("crops.csv", "crop,2019,2020\nwheat,14,18\n")],
        script,
        expect![[r#"
        {"crop":"wheat","2019":14,"2020":18}
        warning: the layout is ambiguous: "crop,2019,2020" on line 1 is read as the names "crop", "2019", "2020" (--choose layout=Header), but could be the record "crop", "2019", "2020" (--choose layout=NoHeader)
        {"column1":"crop","column2":2019,"column3":2020}
        {"column1":"wheat","column2":14,"column3":18}
        [exit 0]
    "#]],
    );
}

#[test]
fn strict_writes_nothing_while_there_is_a_doubt() {
    let script = "sag read days.csv --strict -o out.csv --save reader.sag 2>/dev/null; echo $?; ls -A
        sag read days.csv --strict -o out.csv --choose day=DayFirst && cat out.csv";
    check(
        &[DOUBTFUL],
        script,
        expect![[r#"
        1
        days.csv
        id,day
        1,2021-02-01
        2,2021-03-01
        [exit 0]
    "#]],
    );
}

#[test]
fn outliers_uneven_rows_and_totals_are_pointed_out() {
    let row = |number: usize| match number {
        4 => "d,4,extra".to_owned(),
        7 => "g,seven".to_owned(),
        12 => "Total,59".to_owned(),
        _ => format!("item,{number}"),
    };
    let script = "sag read t.csv --to csv; sag read t.csv --describe 2>/dev/null | head -7";
    check(
        &[("t.csv", &table("name,count", 12, row))],
        script,
        expect![[r#"
        name,count,column3
        item,1,
        item,2,
        item,3,
        d,4,extra
        item,5,
        item,6,
        g,seven,
        item,8,
        item,9,
        item,10,
        item,11,
        Total,59,
        note: line 13 sums up the lines above it, and is kept as a record
        warning: line 5 has 3 cells instead of 2
        warning: `count`: 1 cell is no integer and keeps its text: "seven" on line 8
        Table: 12 records, delimiter=,, quote=", escape=", rows differ in length, the first row holds names

        field    type     format  values  missing  outliers  missing marks
        name     text                 12        0         0
        count    integer  0           11        0         1
        column3  text                  1       11         0

        [exit 0]
    "#]],
    );
}

#[test]
fn the_description_is_json_for_programs() {
    let described = Shell::with(&[DOUBTFUL]).run("sag read days.csv --describe --json").json().remove(0);
    let day = &described["fields"][1];
    assert_eq!((&described["layout"], &described["records"]), (&"Table".into(), &2.into()));
    assert_eq!((&day["name"], &day["type"], &day["values"]), (&"day".into(), &"date".into(), &2.into()));
    let readings = day["doubt"]["readings"].as_array().unwrap();
    let mut results: Vec<_> = readings.iter().map(|it| it["result"].as_str().unwrap()).collect();
    results.sort_unstable();
    assert_eq!(results, ["2021-01-02", "2021-02-01"]);
}

#[test]
fn a_saved_reader_reads_the_next_file_alike_and_refuses_drift() {
    let files = [
        ("march.csv", "day;amount;note\n25/03/2024;1.830,50;pay\n26/03/2024;-4,20;tea\n"),
        ("april.csv", "day;amount;note\n01/04/2024;7.000;rent\n"),
        ("swapped.csv", "amount;day;note\n7,50;01/04/2024;rent\n"),
        ("drifted.csv", "day;amount;note\n01/04/2024;7,50;rent\n04/28/2024;8,00;tea\n"),
    ];
    let script = "sag read march.csv --save reader.sag >/dev/null; sag check reader.sag
        for month in april swapped drifted; do sag read $month.csv --grammar reader.sag; echo $?; done";
    check(
        &files,
        script,
        expect![[r#"
            1 file checked: 0 errors, 0 warnings
            {"day":"2024-04-01","amount":7000,"note":"rent"}
            0
            error: swapped.csv does not fit the grammar: line 1: found "a", expected "\n", "\r", " ", "\"", "+", "-", ":", ";", "=" or "d"
            1
            error: drifted.csv does not fit the grammar: line 3: in `day`, 1 of 2 cells do not fit its format, such as "04/28/2024"
            1
            [exit 0]
        "#]],
    );
}

#[test]
fn every_row_counts_in_a_file_larger_than_any_sample() {
    let row = |number: usize| {
        let (day, month) = if number == 29_990 { (27, 8) } else { (number % 12 + 1, number / 12 % 12 + 1) };
        let code = if number == 29_995 { "00417".to_owned() } else { (10_000 + number).to_string() };
        let note = if number == 29_000 { "\"a \"\"b\"\",\nc\"" } else { "plain" };
        format!("{day:02}/{month:02}/{},{code},{note}", 1900 + number / 144)
    };
    let ran = Shell::with(&[("t.csv", &table("day,code,note", 30_000, row))]).run("sag read t.csv");
    let records = ran.json();
    assert_eq!((ran.stderr.as_str(), records.len()), ("", 30_000));
    assert_eq!(records[0].to_string(), r#"{"day":"1900-01-02","code":"10001","note":"plain"}"#);
    assert_eq!(records[28_999]["note"], "a \"b\",\nc");
}

#[test]
fn pipes_and_other_encodings_are_read() {
    let shell = Shell::with(&[]);
    let text = "\u{feff}name\tcount\r\nCafé\t3\r\n";
    shell.write("wide.txt", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    shell.check(
        "sag read - < wide.txt; printf '1,5\\n2,25\\n' | sag read - --lines --as-text",
        expect![[r#"
            {"name":"Café","count":3}
            {"value":"1,5"}
            {"value":"2,25"}
            [exit 0]
        "#]],
    );
}

#[test]
fn what_is_no_text_or_would_be_lost_is_refused() {
    let shell = Shell::with(&[DOUBTFUL, ("folder/a", ""), ("empty.csv", "")]);
    shell.write("book.xlsx", b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00");
    let script = "for arguments in folder book.xlsx absent.csv 'days.csv -o days.csv' 'days.csv -o out.xls' \\
        'days.csv --grammar Xml' empty.csv; do sag read $arguments; echo $?; done";
    shell.check(
        script,
        expect![[r#"
        error: cannot read folder: it is a folder, not a file
        2
        error: cannot read book.xlsx: it is a binary file, not text; export it as CSV or unpack it first
        2
        error: cannot read absent.csv: there is no such file
        2
        error: days.csv is an input of this command, and would be lost: give -o another file
        2
        error: cannot tell what to write to out.xls: add --to jsonl, csv or parquet
        2
        error: cannot read days.csv: Xml.sag has no fields: name the terms to read, as in `day: Day`
        2
        note: there are no records
        0
        [exit 0]
    "#]],
    );
}

#[test]
fn a_column_that_is_left_as_text_says_why() {
    let prices = "item;price;sold\ntea;USD 4.50;2024-01-05\nrice;EUR 3.20;2024-01-06\nsalt;EUR 1.10;soon\noil;USD 9.00;2024-01-08\n";
    check(
        &[("prices.csv", prices)],
        "sag read prices.csv",
        expect![[r#"
        {"item":"tea","price":"USD 4.50","sold":"2024-01-05"}
        {"item":"rice","price":"EUR 3.20","sold":"2024-01-06"}
        {"item":"salt","price":"EUR 1.10","sold":"soon"}
        {"item":"oil","price":"USD 9.00","sold":"2024-01-08"}
        warning: `price`: left as text, since it mixes units, such as "USD" and "EUR"
        [exit 0]
    "#]],
    );
}

#[test]
fn the_reader_of_an_empty_file_takes_only_empty_files() {
    let script = "sag read empty.csv --save empty.sag; sag read empty.csv --grammar empty.sag
        sag read days.csv --grammar empty.sag";
    check(
        &[DOUBTFUL, ("empty.csv", "")],
        script,
        expect![[r#"
        note: there are no records
        note: there are no records
        error: days.csv does not fit the grammar: line 1: found "i", expected the end, "\n", "\r" or " "
        [exit 1]
    "#]],
    );
}
