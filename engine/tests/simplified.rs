//! The simplified answers of the bundled grammars are short, keep their names, and mean the same.

use sag_engine::grammar::{Recognizer, Sampler};
use sag_engine::{Budget, Induction};

fn check(metagrammar: &str, example: &str, most: usize, names: &[&str]) {
    let mut induced = Induction::bundled(metagrammar).positive([example]).run().unwrap();
    let simplified = induced.grammar().simplified();
    assert!(simplified.rules().len() <= most, "{example:?} takes over {most} rules:\n{simplified}");
    for name in names {
        let is_named = |shown: &str| shown.split('{').next().is_some_and(|it| it.ends_with(name));
        assert!(simplified.rules().iter().any(|rule| is_named(&rule.name)), "no {name} in\n{simplified}");
    }

    let mut read_back = Induction::text(simplified.to_string()).positive([example]).run().unwrap();
    let [original, short] = [&induced, &read_back].map(|it| it.grammar().clone());
    for grammar in [&original, &short] {
        for sample in Sampler::new(grammar, 0).distinct(grammar.start(), 30) {
            for text in [&sample[..], &sample[..sample.floor_char_boundary(sample.len() * 3 / 4)]] {
                assert_eq!(read_back.matches(text), induced.matches(text), "{text:?}\n{simplified}");
            }
        }
    }

    let budget = Budget::default();
    let samples = [original.samples([example], 3, &budget), original.samples([], 3, &budget)].concat();
    assert!(samples.len() >= 4, "{samples:?}");
    assert!(samples.iter().all(|it| Recognizer::new(&short).accepts(it, &budget) == Ok(true)), "{samples:?}");
}

#[test]
fn a_date_takes_ten_rules() {
    for date in [
        "31/12/72",
        "1/2/2003",
        "2024-02-29",
        "20240131",
        "Mar 5, 2024",
        "Friday, 1st March 2024",
        "2024年3月5日",
    ] {
        check("Date", date, 10, &["Date", "Day", "Month", "Year"]);
    }
}

#[test]
fn a_time_takes_eight() {
    for time in ["23:59", "9am", "12:31:07.123", "9:05 p.m. EST", "9:05:07.5 PM +0100", "17:45:00Z", "14h05"]
    {
        check("Time", time, 8, &["Time", "Hour"]);
    }
}

#[test]
fn a_number_takes_eight() {
    for number in ["12", "-1,234.5e3", "(1.200,50)", "12,34,567.89", "6.02 x 10^23"] {
        check("Float", number, 8, &["Float"]);
    }
}

#[test]
fn a_dialect_takes_twelve() {
    let escapes = "Title\n\na;b;c\n1;\"x\\\"y\";3\n4;5 \"a\";6\n7;8;9";
    for table in [
        "a,b,c\n1,\"x, y\",3",
        "a\tb\n1\t2\n3\t4\t5",
        "a,b\n\"say \"\"hi\"\"\", \"padded\" \n1,\"cut",
        escapes,
    ] {
        check("Csv", table, 12, &[]);
    }
    check("CsvStrict", "a|b\n'x|y'|2", 12, &[]);
}

#[test]
fn four_typed_columns_take_twenty_five() {
    for table in [
        "id,price,day,note\n1,2.5,2024-01-03,\"x y\"\n2,3.5,2024-01-23,z",
        "day;at;paid;sum\n03.01.2024;08:15;true;1,50\n23.01.2024;17:40;false;12,25",
        "id,ok,price,at\n1,yes,2.5,2024-03-05 08:00\n2,no,,",
    ] {
        check("IdealCsv", table, 25, &["Row", "Year"]);
    }
}
