//! The values that `Value`, `Amount` and `Timestamp` give, through `sag read`.

use crate::shell::{Ran, Shell};

fn read(cells: &[&str], flags: &str) -> Ran {
    let ran = Shell::with(&[("cells", &cells.join("\n"))]).run(&format!("sag read cells --lines {flags}"));
    assert_eq!(ran.status, 0, "{cells:?}: {}", ran.stderr);
    ran
}

/// The JSON of each value, with the digits as they were printed.
fn values(ran: &Ran) -> Vec<&str> {
    let value = |line| str::split_once(line, ':').unwrap().1.strip_suffix('}').unwrap().trim();
    ran.stdout.lines().map(value).collect()
}

/// Each case is a column and its values, both divided by ` | `. The quotes of JSON strings are left out.
fn check(flags: &str, is_doubted: bool, cases: &[(&str, &str)]) {
    for (column, expected) in cases {
        let ran = read(&column.split(" | ").collect::<Vec<_>>(), flags);
        assert_eq!(values(&ran).join(" | ").replace('"', ""), *expected, "{column}");
        assert_eq!(ran.stderr.contains("ambiguous"), is_doubted, "{column}: {}", ran.stderr);
        let was_converted =
            |value: &&str| !value.starts_with('"') || !column.contains(value.trim_matches('"'));
        assert!(values(&ran).iter().any(was_converted), "{column} stayed text");
    }
}

fn sure(cases: &[(&str, &str)]) {
    check("", false, cases);
}

fn stays_text(columns: &[&str]) {
    for column in columns {
        let cells: Vec<&str> = column.split(" | ").collect();
        let ran = read(&cells, "");
        let quoted: Vec<String> = cells.iter().map(|cell| format!("\"{cell}\"")).collect();
        assert_eq!(values(&ran), quoted);
        assert!(!ran.stderr.contains("ambiguous"), "{column}: {}", ran.stderr);
    }
}

#[test]
fn numbers_keep_their_digits_and_lose_their_marks() {
    sure(&[
        ("12 | -7 | +3 | 0", "12 | -7 | 3 | 0"),
        ("1,234.50 | −0.75 | .5 | 8.10-", "1234.50 | -0.75 | 0.5 | -8.10"),
        ("1.234,50 | 0,125 | 7", "1234.50 | 0.125 | 7"),
        ("1\u{202F}234\u{202F}567,8 | 12\u{A0}000 | 3 500", "1234567.8 | 12000 | 3500"),
        ("1’234.05 | 12'000", "1234.05 | 12000"),
        ("12,34,567 | 1,000", "1234567 | 1000"),
        ("6.02E+23 | 1e-9 | 3", "6.02E+23 | 1e-9 | 3"),
        ("9223372036854775807 | -9223372036854775808", "9223372036854775807 | -9223372036854775808"),
    ]);
}

#[test]
fn money_and_percentages_take_their_signs_anywhere() {
    sure(&[
        ("$8.40 | ($215.06) | -$1,040.00 | $(3.00) | $ -", "8.40 | -215.06 | -1040.00 | -3.00 | 0"),
        ("$45,000 | $7,000", "45000 | 7000"),
        ("(1.200,50 €) | 12,- € | -3,10 € | 4", "-1200.50 | 12.00 | -3.10 | 4"),
        ("CHF 1’234.50 | CHF-7.05", "1234.50 | -7.05"),
        ("-R$ 1.138,65 | R$ 0,11", "-1138.65 | 0.11"),
        ("R1 234,50 | -R7,00", "1234.50 | -7.00"),
        ("12.5% | -3 % | (0.5%) | 0", "0.125 | -0.03 | -0.005 | 0.00"),
        ("%4,6 | -%12", "0.046 | -0.12"),
    ]);
}

#[test]
fn dates_are_read_in_fourteen_languages() {
    let columns = [
        "Tuesday, March 5th, 2024",
        "Dienstag, 5. März 2024",
        "mardi 5 mars 2024",
        "martes, 5 de marzo de 2024",
        "terça-feira, 5 de mar. de 2024",
        "martedì 5 marzo 2024",
        "dinsdag 5 mrt 2024",
        "wtorek, 5 marca 2024 r.",
        "tisdag 5 mars 2024",
        "вторник, 5 марта 2024\u{202F}г.",
        "5 Mart 2024 Salı",
        "2024年3月5日(火)",
        "2024年3月5日星期二",
        "2024년 3월 5일 화요일",
        "05MAR24",
    ];
    sure(&columns.map(|column| (column, "2024-03-05")));
}

#[test]
fn dates_and_times_come_in_any_arrangement() {
    sure(&[
        (
            "2023-04-02T07:15:42.250Z | 2023-04-02T09:30+05:30",
            "2023-04-02T07:15:42.250+00:00 | 2023-04-02T09:30:00+05:30",
        ),
        ("Tue, 5 Mar 2024 17:45:02 -0800 (PST)", "2024-03-05T17:45:02-08:00"),
        ("Tue Mar  5 17:45:02 CET 2024", "2024-03-05T17:45:02+01:00"),
        ("Tue Mar 05 2024 17:45:02 GMT+0100 (Central European Standard Time)", "2024-03-05T17:45:02+01:00"),
        ("05/Mar/2024:17:45:02 -0700", "2024-03-05T17:45:02-07:00"),
        ("2016-08-18 08:31:00.365 GMT+3", "2016-08-18T08:31:00.365+03:00"),
        ("20240305T174502Z", "2024-03-05T17:45:02+00:00"),
        ("2024-03-05_17-45-02", "2024-03-05T17:45:02"),
        ("23. 1. 1. 오전 12:08 | 23. 1. 2. 오후 5:08", "2023-01-01T00:08:00 | 2023-01-02T17:08:00"),
        ("17:45 25.03.2024", "2024-03-25T17:45:00"),
        ("5 mars 2024 à 17 h 45", "2024-03-05T17:45:00"),
        ("12:41 a. m. | 12:05 PM | 5pm", "00:41:00 | 12:05:00 | 17:00:00"),
        ("凌晨12:30 | 中午12:30 | 晚上7:05", "00:30:00 | 12:30:00 | 19:05:00"),
        ("03.2019 | 11.2019", "2019-03 | 2019-11"),
        ("janv. 2019 | juin 2019", "2019-01 | 2019-06"),
    ]);
}

#[test]
fn one_cell_settles_the_order_for_all_that_are_written_alike() {
    sure(&[
        ("10/9/2016 | 30/9/2016", "2016-09-10 | 2016-09-30"),
        ("10/9/2016 | 9/30/2016", "2016-10-09 | 2016-09-30"),
        (
            "2024-03-05 | 6 March 2024 | 25.03.2024 | 03/26/2024",
            "2024-03-05 | 2024-03-06 | 2024-03-25 | 2024-03-26",
        ),
    ]);
}

#[test]
fn a_second_reading_is_a_doubt_that_a_choice_settles() {
    let cases = [
        ("45,000 | 7,000", "45000 | 7000", "DecimalComma", "45.000 | 7.000"),
        ("1.250 | 2.500", "1.250 | 2.500", "GroupPoint", "1250 | 2500"),
        ("1.250 € | 2.500 €", "1250 | 2500", "DecimalPoint", "1.250 | 2.500"),
        ("01/02/2021", "2021-01-02", "DayFirst", "2021-02-01"),
        ("01.02.2021", "2021-02-01", "MonthFirst", "2021-01-02"),
        ("25/12/20", "2020-12-25", "YearFirst", "2025-12-20"),
        ("25.12.2020 | 01/05/2021", "2020-12-25 | 2021-01-05", "%d/%m/%Y", "2020-12-25 | 2021-05-01"),
        ("11.2019 | 12.2019", "11.2019 | 12.2019", "Moments", "2019-11 | 2019-12"),
        ("2024-03-05 17:45 CST", "2024-03-05T17:45:00-06:00", "ChinaTime", "2024-03-05T17:45:00+08:00"),
    ];
    for (column, habitual, choice, chosen) in cases {
        check("", true, &[(column, habitual)]);
        check(&format!("--choose 'value={choice}'"), false, &[(column, chosen)]);
    }
    check("", true, &[("14 | 1,4", "14 | 1.4")]);
}

#[test]
fn times_with_a_point_are_a_doubt() {
    check("", true, &[("8.30 | 17.45", "8.30 | 17.45")]);
    check("--choose value=Times", false, &[("8.30 | 17.45", "08:30:00 | 17:45:00")]);
    sure(&[("1.30 | 17.45", "1.30 | 17.45"), ("8.30 | 17.75", "8.30 | 17.75")]);
}

#[test]
fn full_width_digits_and_printed_powers() {
    sure(&[
        ("１２ | －８．５ | ２５０，０００ | 7", "12 | -8.5 | 250000 | 7"),
        ("２０２４年３月５日 | ２０２４／１２／２５", "2024-03-05 | 2024-12-25"),
        ("1.5×10^3 | 2.5 × 10^-2", "1.5e3 | 2.5e-2"),
    ]);
}

#[test]
fn a_failed_cell_is_reported_even_in_a_short_column() {
    for failed in ["#DIV/0!", "-inf", "<0.01"] {
        let ran = read(&["0.5", failed, "0.25"], "");
        assert_eq!(values(&ran)[1], format!("\"{failed}\""));
        assert!(ran.stderr.contains(&format!("\"{failed}\" on line 2")), "{}", ran.stderr);
    }
}

#[test]
fn booleans_and_missing_marks() {
    sure(&[
        ("TRUE | false | NULL", "true | false | null"),
        ("ja | nein | k.A.", "true | false | null"),
        ("Y | N | ?", "true | false | null"),
        ("1.5 | NA | #N/A | - | NaN | \\N", "1.5 | null | null | null | null | null"),
        ("2024-03-05 | 0000-00-00", "2024-03-05 | null"),
    ]);
}

#[test]
fn what_converting_would_damage_stays_text() {
    stays_text(&[
        "18066 | 01521 | 14491 | 19739 | 25078 | 16552 | 17787 | 22134 | 28574 | 20007",
        "+12025550143 | +34 612 345 678",
        "89441000301234567891 | 12",
        "9223372036854775808 | 9223372036854775809",
        "55E31 | 12",
        "$5.00 | €5.00",
        "5 zł | 5 kr",
        "12% | 5",
        "1.5 | 1,5",
        "MZ | NA | NG",
        "NA | NA",
        "F | F | F | F | F | F | F | F | F | M",
        "F | F",
        "NO | NO",
    ]);
}

#[test]
fn lookalikes_stay_text() {
    stays_text(&[
        "1.2.3 | 10.1.2",
        "3.10.12 | 3.11.10",
        "192.168.100.200 | 172.116.254.101",
        "555-12-3456 | 01-02-3456",
        "10-11-12-13-14-15",
        "1 | 2 | 1,23,4 | 1,2,3,4",
        "0,234,567",
        "2020-01-01 | banana | xxx",
        "23422827 | 00283762-3 | 00202938",
        "(1) | (2)",
        "R10.11 | R10.84",
        "R12 | R13",
        "2008-09 | 2009-10",
        "MARCH1 | SEPT2 | Mar-24",
        "ABCE-01 | 20160506175330-3168-01",
        "MONDAY 29 MAY",
        "2024-03-05 10:00-12:00",
        "12:30.45",
        "1.50 h | 2.25 h",
        "1.20p | 2.50p",
        "2018 | 2019-",
        "+. | .e | 0e",
        "25/12/2020 | 12/25/2020",
    ]);
}

#[test]
fn what_other_readers_were_reported_to_misread() {
    sure(&[
        ("-3,000 | -4000 | 0.5", "-3000 | -4000 | 0.5"),
        ("-1,0 | 2,0", "-1.0 | 2.0"),
        ("02:00:00 PM | 12:38:00 PM | 09:00:00 AM", "14:00:00 | 12:38:00 | 09:00:00"),
        ("09/09/2014 02:46:29 | 09/09/2014 13:31:21", "2014-09-09T02:46:29 | 2014-09-09T13:31:21"),
        (
            "2020-01-01T00:00:00-08 | 2020-01-01T00:00:00 -03:30:00",
            "2020-01-01T00:00:00-08:00 | 2020-01-01T00:00:00-03:30",
        ),
    ]);
}

#[test]
fn amount_and_timestamp_read_alone() {
    check("--grammar Amount", false, &[("(1.200,50 €) | 3 €", "-1200.50 | 3")]);
    check("--grammar Timestamp", false, &[("5 Mar 2024, 5:45 pm", "2024-03-05T17:45:00")]);
}

#[test]
fn a_saved_reader_takes_months_signs_and_marks_that_it_has_not_seen() {
    let shell = Shell::with(&[
        ("first.csv", "day;sum\n5 janv. 2024;0,50\n6 janv. 2024;2,25\n"),
        ("next.csv", "day;sum\n5 juin 2024;-1.830,00\n6 déc. 2024;n/a\nNULL;7\n"),
    ]);
    let ran = shell
        .run("sag read first.csv --save reader.sag >first.jsonl && sag read next.csv --grammar reader.sag");
    let expected = serde_json::json!([
        {"day": "2024-06-05", "sum": -1830.0}, {"day": "2024-12-06", "sum": null}, {"day": null, "sum": 7},
    ]);
    assert_eq!(serde_json::Value::from(ran.json()), expected, "{}", ran.stderr);
}
