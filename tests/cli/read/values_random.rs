//! Random typed tables, written in random formats, are read back as the same values.

use chrono::{DateTime, Datelike, NaiveDateTime};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::shell::Shell;

const TABLES: u64 = 12;
const COLUMNS: usize = 8;
const ROWS: usize = 40;

/// Makes the cell of a row, and its value. The first row's leaves only one reading of the format.
type Column = Box<dyn Fn(&mut Rng, usize) -> (String, Value)>;

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

fn amounts(rng: &mut Rng) -> Column {
    let marks = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\u{202F}")];
    let (point, gap) = pick(rng, &marks);
    let dress = pick(rng, &["#", "#", "$#", "€ #", "# €", "#\u{A0}zł", "USD #", "#円", "#%", "# %", "%#"]);
    let negative = pick(rng, &["-#", "−#", "(#)"]);
    let places = rng.u32(0..=4);
    Box::new(move |rng, row| {
        let length = rng.u32(1..12);
        let units = if row == 0 { 123_456_789_012 } else { rng.u64(1..10_u64.pow(length)) };
        let scale = 10_u64.pow(places);
        let whole = (units / scale).to_string();
        let groups: Vec<&str> =
            whole.as_bytes().rchunks(3).rev().map(|it| str::from_utf8(it).unwrap()).collect();
        let fraction = format!("{point}{:01$}", units % scale, places as usize);
        let size = dress.replace('#', &(groups.join(gap) + if places > 0 { &fraction } else { "" }));
        let value = units as f64 / scale as f64 / if dress.contains('%') { 100.0 } else { 1.0 };
        if rng.u8(..4) == 0 { (negative.replace('#', &size), json!(-value)) } else { (size, json!(value)) }
    })
}

fn date_pattern(rng: &mut Rng) -> String {
    let (day, month) = pick(rng, &[("%d", "%m"), ("%-d", "%-m")]);
    let (year, name) = (pick(rng, &["%Y", "%y"]), pick(rng, &["%b", "%B", "{name}"]));
    let (mark, link) = (pick(rng, &["-", "/", ".", ". "]), pick(rng, &[" ", "-", "/"]));
    let date = match rng.u8(..8) {
        0 => [day, month, year].join(mark),
        1 => [month, day, year].join(mark),
        2 => [year, "%m", "%d"].join(mark),
        3 => [day, name, year].join(link),
        4 => format!("{name} {day}, {year}"),
        5 => ["%Y", name, day].join(link),
        6 => format!("{day}. {name} %Y"),
        _ => format!("%Y年{month}月{day}日"),
    };
    pick(rng, &["#", "#", "%a, #", "%A #", "# (%a)"]).replace('#', &date)
}

/// A pattern, and the one that writes the value that it keeps.
fn time_patterns(rng: &mut Rng) -> (String, &'static str) {
    let (rest, kept) =
        pick(rng, &[("", "%H:%M:00"), (":%S", "%T"), (":%S%.3f", "%T%.3f"), (":%S,%6f", "%T%.6f")]);
    let clock = pick(rng, &["%H:%M#", "%-H:%M#", "%-I:%M# %p", "%I:%M#%P", "%p %-I:%M#"]);
    (clock.replace('#', rest), kept)
}

fn moments(rng: &mut Rng) -> Column {
    let languages = [
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia",
        "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara",
    ];
    let names: Vec<&str> = pick(rng, &languages).split(' ').collect();
    let (date, (time, kept)) = (date_pattern(rng), time_patterns(rng));
    let zones = [("", ""), ("", ""), (" UTC", "+00:00"), (" +0530", "+05:30"), (" -08:00", "-08:00")];
    let (zone, offset) = pick(rng, &zones);
    let joint = pick(rng, &[" ", ", ", " at ", " - "]);
    let (written, meant) = match rng.u8(..5) {
        0 | 1 => (date, "%F".to_owned()),
        2 => (time, kept.to_owned()),
        _ => (format!("{date}{joint}{time}{zone}"), format!("%FT{kept}{offset}")),
    };
    Box::new(move |rng, row| {
        // 1999-12-31, and otherwise up to 2065.
        let seconds = if row == 0 { 946_598_400 } else { rng.i64(0..3_000_000_000) };
        let moment: NaiveDateTime =
            DateTime::from_timestamp(seconds, rng.u32(..1_000_000_000)).unwrap().naive_utc();
        let pattern = written.replace("{name}", names[moment.month0() as usize]);
        (moment.format(&pattern).to_string(), json!(moment.format(&meant).to_string()))
    })
}

fn booleans(rng: &mut Rng) -> Column {
    let words = pick(rng, &[["false", "true"], ["No", "Yes"], ["FAUX", "VRAI"], ["N", "Y"]]);
    Box::new(move |rng, _| {
        let truth = rng.bool();
        (words[usize::from(truth)].to_owned(), json!(truth))
    })
}

fn codes() -> Column {
    Box::new(|rng, row| {
        let code = format!("{:05}", if row == 0 { 1521 } else { rng.u32(10_000..100_000) });
        (code.clone(), json!(code))
    })
}

fn cells(rng: &mut Rng) -> Vec<(String, Value)> {
    let kind = rng.u8(..10);
    let column = match kind {
        0 => codes(),
        1 => booleans(rng),
        2..=4 => amounts(rng),
        _ => moments(rng),
    };
    let mut cells: Vec<_> = (0..ROWS).map(|row| column(rng, row)).collect();
    if kind > 0 && rng.bool() {
        cells[1] = (pick(rng, &["", "NA", "-", "#N/A", "NULL"]).to_owned(), Value::Null);
        cells[2] = ("see note".to_owned(), json!("see note"));
    }
    rng.shuffle(&mut cells);
    cells
}

fn is_same(read: &Value, meant: &Value) -> bool {
    match (read.as_f64(), meant.as_f64()) {
        (Some(read), Some(meant)) => (read - meant).abs() <= meant.abs() * 1e-14,
        _ => read == meant,
    }
}

#[test]
fn random_tables_are_read_back() {
    for seed in 0..TABLES {
        let rng = &mut Rng::with_seed(seed);
        let columns: Vec<_> = (0..COLUMNS).map(|_| cells(rng)).collect();
        let names: Vec<String> = ('a'..).take(COLUMNS).map(|letter| format!("field {letter}")).collect();
        let delimiter = pick(rng, &[",", ";", "\t", "|"]);
        let quoted =
            |cell: &str| if cell.contains(delimiter) { format!("\"{cell}\"") } else { cell.to_owned() };
        let line =
            |row: usize| columns.iter().map(|it| quoted(&it[row].0)).collect::<Vec<_>>().join(delimiter);
        let lines: Vec<String> = [names.join(delimiter)].into_iter().chain((0..ROWS).map(line)).collect();

        let ran = Shell::with(&[("table.csv", &lines.join("\n"))]).run("sag read table.csv");
        let records = ran.json();
        assert_eq!(records.len(), ROWS, "seed {seed}: {}", ran.stderr);
        assert!(!ran.stderr.contains("ambiguous"), "seed {seed}: {}", ran.stderr);
        for (name, column) in names.iter().zip(&columns) {
            for (record, (cell, meant)) in records.iter().zip(column) {
                let read = &record[name];
                assert!(is_same(read, meant), "seed {seed}: {cell:?} is {meant}, not {read}\n{}", ran.stderr);
            }
        }
    }
}
