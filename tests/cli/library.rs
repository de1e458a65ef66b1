//! The bundled grammars, beyond what their own `examples` blocks check.

use expect_test::expect;

use crate::shell::{Shell, check};

/// Python reads each text with the first emitted pattern that fits, and prints what it understood.
fn read_with_python(grammar: &str, jobs: &[&[&str]]) -> String {
    let shell = Shell::with(&[("strptime.py", include_str!("strptime.py"))]);
    let read = |texts: &&[&str]| {
        shell.write("texts", texts.join("\n"));
        let ran =
            shell.run(&format!("sag induce {grammar} --pos-lines texts --json | python3 strptime.py texts"));
        assert_eq!(ran.status, 0, "{texts:?}: {}", ran.stderr);
        ran.stdout.replace("1900-01-01 ", "").replace(" 00:00:00\n", "\n")
    };
    jobs.iter().map(read).collect()
}

#[test]
fn date_patterns_read_their_examples() {
    let jobs: &[&[&str]] = &[
        &["12/31/72", "1/2/03"],
        &["03/04/2025", "25.6.1998"],
        &["2024-02-29", "2024_03_05", "2024. 3. 6.", "2024年3月7日", "2024년 3월 8일"],
        &["20111012"],
        &["31121999"],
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
    .assert_eq(&read_with_python("Date", jobs));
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
    .assert_eq(&read_with_python("Time", jobs));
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
