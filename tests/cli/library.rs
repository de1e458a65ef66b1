//! The bundled grammars, beyond what their own `examples` blocks check.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveTime};
use expect_test::expect;
use serde_json::Value;

use crate::shell::{Shell, check, python};

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect()
}

/// A real `reader` reads each text with the first emitted pattern that fits, and says what it understood.
fn read_with(reader: &str, grammar: &str, jobs: &[&[&str]]) -> String {
    let shell = Shell::with(&[("strptime.py", include_str!("strptime.py"))]);
    let read = |texts: &&[&str]| {
        shell.write("texts", texts.join("\n"));
        let induce = format!("sag induce {grammar} --pos-lines texts --json");
        if reader == "chrono" {
            let answer = &shell.run(&induce).json()[0];
            let patterns: Vec<_> =
                strings(&answer["emits"]).into_iter().filter(|it| it.starts_with('%')).collect();
            return texts
                .iter()
                .map(|text| format!("{text} is {}\n", read_with_chrono(text, &patterns)))
                .collect();
        }
        let ran = shell.run(&format!("{induce} | {} strptime.py {reader} texts", python()));
        assert_eq!(ran.status, 0, "{texts:?}: {}", ran.stderr);
        ran.stdout.replace("1900-01-01 ", "").replace(" 00:00:00\n", "\n")
    };
    jobs.iter().map(read).collect()
}

fn read_with_chrono(text: &str, patterns: &[&str]) -> String {
    let read = |pattern: &&str| {
        let date = NaiveDate::parse_from_str(text, pattern).map(|it| it.to_string());
        date.or_else(|_| NaiveTime::parse_from_str(text, pattern).map(|it| it.to_string())).ok()
    };
    patterns.iter().find_map(read).unwrap_or_else(|| "unread".to_owned())
}

#[test]
fn date_patterns_read_their_examples() {
    let jobs: &[&[&str]] = &[
        &["12/31/72", "1/2/03"],
        &["03/04/2025", "25.6.1998"],
        &["2024-02-29", "2024_03_05", "2024. 3. 6.", "2024年3月7日", "2024년 3월 8일"],
        &["20111012"],
        &["31121999"],
        &["20240316", "240315"],
        &["25/12/2020", "3/4/21"],
        &["07-MAY-19", "05MAR2024", "6 Mar. 2024"],
        &["May 7, 2019", "Dec. 1, 2021", "2019 June 8"],
        &["Tue, 05 Mar 2024", "Wednesday, March 6, 2024"],
        &["Friday 1st of March 2024", "Friday 22nd of March 2024", "Sunday 3rd of March 2024"],
    ];
    expect![[r#"
        12/31/72 is 1972-12-31
        1/2/03 is 2003-01-02
        03/04/2025 is 2025-04-03
        25.6.1998 is 1998-06-25
        2024-02-29 is 2024-02-29
        2024_03_05 is 2024-03-05
        2024. 3. 6. is 2024-03-06
        2024年3月7日 is 2024-03-07
        2024년 3월 8일 is 2024-03-08
        20111012 is 2011-10-12
        31121999 is 1999-12-31
        20240316 is 2024-03-16
        240315 is 2024-03-15
        25/12/2020 is 2020-12-25
        3/4/21 is 2021-04-03
        07-MAY-19 is 2019-05-07
        05MAR2024 is 2024-03-05
        6 Mar. 2024 is 2024-03-06
        May 7, 2019 is 2019-05-07
        Dec. 1, 2021 is 2021-12-01
        2019 June 8 is 2019-06-08
        Tue, 05 Mar 2024 is 2024-03-05
        Wednesday, March 6, 2024 is 2024-03-06
        Friday 1st of March 2024 is 2024-03-01
        Friday 22nd of March 2024 is 2024-03-22
        Sunday 3rd of March 2024 is 2024-03-03
    "#]]
    .assert_eq(&read_with("python", "Date", jobs));
    for reader in ["c", "duckdb", "chrono"] {
        assert_eq!(read_with(reader, "Date", jobs), read_with("python", "Date", jobs), "{reader}");
    }
}

#[test]
fn time_patterns_read_their_examples() {
    let jobs: &[&[&str]] = &[
        &["06:05", "23:59:01", "9.30.15", "14h05", "0630"],
        &["9:05 AM", "12:30 am", "12:30 PM", "11pm", "4:07:09\u{202F}PM"],
        &["09:10 am", "16:30 pm", "9:10 pm", "00:15 am"],
        &["08:15:02,417"],
        &["17:45:00.25Z", "01:02:03.5+05:30"],
        &["17:45:00 -0800", "17:45:00 GMT", "17:45:00 UTC+01:00"],
    ];
    expect![[r#"
        06:05 is 06:05:00
        23:59:01 is 23:59:01
        9.30.15 is 09:30:15
        14h05 is 14:05:00
        0630 is 06:30:00
        9:05 AM is 09:05:00
        12:30 am is 00:30:00
        12:30 PM is 12:30:00
        11pm is 23:00:00
        4:07:09 PM is 16:07:09
        09:10 am is 09:10:00
        16:30 pm is 16:30:00
        9:10 pm is 21:10:00
        00:15 am is 00:15:00
        08:15:02,417 is 08:15:02.417000
        17:45:00.25Z is 17:45:00.250000+00:00
        01:02:03.5+05:30 is 01:02:03.500000+05:30
        17:45:00 -0800 is 17:45:00-08:00
        17:45:00 GMT is 17:45:00
        17:45:00 UTC+01:00 is 17:45:00+01:00
    "#]]
    .assert_eq(&read_with("python", "Time", jobs));
}

/// The table in docs/library.md.
#[test]
fn other_readers_differ_from_python_as_documented() {
    let times: &[&[&str]] =
        &[&["06:05", "23:59:01", "9:05 PM"], &["08:15:02.123456"], &["9am"], &["16:30 pm", "09:10 am"]];
    let read = |reader| {
        format!(
            "{reader}\n{}{}",
            read_with(reader, "Date", &[&["25/12/69"]]),
            read_with(reader, "Time", times)
        )
    };
    expect![[r#"
        python
        25/12/69 is 1969-12-25
        06:05 is 06:05:00
        23:59:01 is 23:59:01
        9:05 PM is 21:05:00
        08:15:02.123456 is 08:15:02.123456
        9am is 09:00:00
        16:30 pm is 16:30:00
        09:10 am is 09:10:00

        c
        25/12/69 is 1969-12-25
        06:05 is 06:05:00
        23:59:01 is 23:59:01
        9:05 PM is 21:05:00
        08:15:02.123456 is unread
        9am is 09:00:00
        16:30 pm is 16:30:00
        09:10 am is 09:10:00

        duckdb
        25/12/69 is 1969-12-25
        06:05 is 06:05:00
        23:59:01 is 23:59:01
        9:05 PM is 21:05:00
        08:15:02.123456 is 08:15:02.123456
        9am is 09:00:00
        16:30 pm is unread
        09:10 am is 09:10:00

        chrono
        25/12/69 is 2069-12-25
        06:05 is 06:05:00
        23:59:01 is 23:59:01
        9:05 PM is 21:05:00
        08:15:02.123456 is 08:15:02.000123456
        9am is unread
        16:30 pm is 16:30:00
        09:10 am is 09:10:00
    "#]]
    .assert_eq(&["python", "c", "duckdb", "chrono"].map(read).join("\n"));
    assert_eq!(read_with_chrono("08:15:02.123456", &["%H:%M:%S%.f"]), "08:15:02.123456");
    assert_eq!(read_with_chrono("08:15:02,417", &["%H:%M:%S,%3f"]), "08:15:02.417");
}

#[test]
fn the_building_blocks_do_not_hide_the_columns_of_a_wide_table() {
    let table = r#"import Number, String.
        exists last : nat.
        S -> Row{last}.
        Row{i : nat} -> | if i = 0 then Cell{0} | Row{i-1} "," Cell{i}.
        Cell{i : nat} -> ? Number as Numeric{i} ? String.
        emit "numbers in" + (" " + str(i) for i = 0 to last if Numeric{i})."#;
    let script = r#"sag induce table.sag --pos 'a,b,c,"d,e",f,g,h,i,j,-2.5' --quiet | head -n 4"#;
    check(
        &[("table.sag", table)],
        script,
        expect![[r#"
        // found, rank 0, bound 16
        // variables: last = 9
        // labels: Numeric{9}
        // emit: numbers in 9
        [exit 0]
    "#]],
    );
}

#[test]
fn dates_and_times_combine() {
    let stamp = r#"import Date, Time. S -> Date "T" Time."#;
    let script = "sag induce stamp.sag --pos 2024-03-05T17:45:00Z --quiet | grep %";
    check(
        &[("stamp.sag", stamp)],
        script,
        expect![[r#"
        // emit: %Y-%m-%d
        // emit: %H:%M:%S%z
        [exit 0]
    "#]],
    );
}

#[test]
fn a_doubtful_reading_has_a_rival_and_a_clear_one_has_none() {
    let script = r#"
        try() {
            printf '%s %s\n' "$@"
            sag induce "$1" --pos "$(printf "$2")" --quiet --explain | grep -E '^// (also fits|emit: warning)' || true
        }
        try Date 3/4/2025
        try Float 1,250
        try IdealCsv 'id,n\n1,"45,000"'
        try IdealCsv 'id;n\n1;45.000'
        try IdealCsv 'crop,2019\nwheat,14'
        try IdealCsv 'id,n\n1,45.125'
        try IdealCsv 'id;n\n0,5;45.000'
        try IdealCsv 'Ada,1990\nBob,1985'
        try Csv '2024-01-05 08:12:40\n2024-01-06 09:13:41'"#;
    check(
        &[],
        script,
        expect![[r#"
        Date 3/4/2025
        // also fits: DayFirst instead of MonthFirst
        Float 1,250
        // emit: warning: no example has a fraction, so check that the comma is not a decimal mark
        // also fits: Lakhs instead of Thousands
        // also fits: DecimalComma and Fraction instead of GroupComma and Thousands
        IdealCsv id,n\n1,"45,000"
        // emit: warning: a mark before three digits, as in 45,000 or 45.000, may set off decimals or thousands
        // also fits: CommaMark instead of PointMark
        IdealCsv id;n\n1;45.000
        // emit: warning: a mark before three digits, as in 45,000 or 45.000, may set off decimals or thousands
        // also fits: PointMark instead of CommaMark and PointGroups
        IdealCsv crop,2019\nwheat,14
        // emit: warning: the header holds years, and could also be data
        // also fits: NoHeader and PlainData instead of Header and YearHeader
        IdealCsv id,n\n1,45.125
        IdealCsv id;n\n0,5;45.000
        IdealCsv Ada,1990\nBob,1985
        Csv 2024-01-05 08:12:40\n2024-01-06 09:13:41
        [exit 0]
    "#]],
    );
}

/// `expect` cannot say that an emit is absent or which example is the outlier, so this does.
#[test]
fn a_stray_example_is_an_outlier_and_leaves_no_trace() {
    let shell = Shell::with(&[]);
    let mut report = String::new();
    for grammar in "Address Date Email Float IdealCsv Name Phone Sql State Street Time".split(' ') {
        for answer in shell.run(&format!("sag induce {grammar} --json")).json() {
            let Some(outliers) = answer["outliers"].as_array() else { continue };
            let outliers: Vec<_> = outliers.iter().map(|it| it["text"].to_string()).collect();
            let emits = strings(&answer["emits"]).join(" | ");
            report += &format!("{grammar} without {}: {emits}\n", outliers.join(", "));
        }
    }
    expect![[r#"
        Address without "3 Fir Rd, Salem, OR": suffixes abbreviated | state codes | on one line | apartments or suites | five-digit ZIP codes
        Date without "12/26/2020": %d/%m/%Y | day, month, year
        Date without "2021-03-04": %d/%m/%Y | day, month, year
        Date without "14/01/202": %d/%m/%Y | day, month, year
        Date without "Tue, 9 Apr 2024": %d %b %Y | day, month, year
        Email without "\"al\"@example.org": any domain
        Float without "(3)": decimal=. | sign=-
        Float without "3,5": decimal=.
        IdealCsv without "id,sold\n3,many": delimiter=, | header=true | columns=2 | column 1: integer | column 2: integer
        Name without "Roth, Nina": given family | given initial family
        Name without "Unknown": given family
        Phone without "415-555-013": 000-000-0000
        Sql without "select top 3 c from v": no quoted identifiers | rows limited by LIMIT
        State without "Texas": state codes
        State without "tx": state codes
        Street without "Oak Ave": suffixes in full
        Time without "9:15 PM": %H:%M | 24-hour clock
        Time without "09:15 CST": %H:%M%z | 24-hour clock
    "#]].assert_eq(&report);
}

#[test]
fn a_file_in_another_dialect_is_an_outlier() {
    let shell = Shell::with(&[("a.csv", "a,b\n1,2"), ("b.csv", "c,d\n3,4"), ("c.csv", "e;f\n5;6")]);
    let answer = &shell.run("sag induce Csv --pos-file a.csv b.csv c.csv --tolerate 1 --json").json()[0];
    assert_eq!(strings(&answer["emits"]), ["delimiter=,", "quote=\"", "columns=2"]);
    assert_eq!(answer["outliers"][0]["text"], "e;f\n5;6");
}

#[test]
fn without_tolerance_an_importer_can_outweigh_a_second_format() {
    let cell = "import Date. S -> ? Date ? [^]+ as Text. prefer -100 Text.";
    let script = "sag induce cell.sag --pos 25/12/2020 --pos 2021-03-04 --quiet | grep %";
    check(
        &[("cell.sag", cell)],
        script,
        expect![[r#"
        // emit: %d/%m/%Y
        // emit: %Y-%m-%d
        [exit 0]
    "#]],
    );
}

#[test]
fn an_importer_can_use_every_released_name() {
    let mut importers: BTreeMap<&str, String> = BTreeMap::new();
    for line in include_str!("library/names.txt").lines().filter(|line| !line.starts_with('#')) {
        let [grammar, kind, names @ ..] = &line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let importer = importers.entry(grammar).or_insert_with(|| format!("import {grammar}.\n"));
        for name in names {
            *importer += &match *kind {
                "rules" => format!("Everything -> {name}.\n"),
                "labels" => format!("emit \"{name}\" if {name}.\n"),
                _ => format!("emit str({name} + 1).\n"),
            };
        }
    }
    let shell = Shell::with(&[]);
    for (grammar, importer) in &importers {
        shell.write(&format!("uses_{grammar}.sag"), format!("{importer}start Everything.\n"));
    }
    shell.check(
        "sag check --timeout 600 .",
        expect![[r#"
            17 files checked: 0 errors, 0 warnings
            [exit 0]
        "#]],
    );
}

/// The members of types stand for the numbers that importers wrote before the types had names.
#[test]
fn released_indices_keep_their_numbers() {
    let shell = Shell::with(&[]);
    for line in include_str!("library/numbers.txt").lines().filter(|line| !line.starts_with('#')) {
        let [grammar, condition, text] = line.splitn(3, " :: ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let importer =
            format!("import {grammar}. emit \"holds\" if {condition}. examples {{ positive {text}. }}");
        shell.write("importer.sag", importer);
        let ran = shell.run_merged("sag induce importer.sag --json");
        assert!(strings(&ran.json()[0]["emits"]).contains(&"holds"), "{line}\n{}", ran.stdout);
    }
}
