//! From a data file to its format, with each bundled grammar.

use sag_engine::examples::Form;
use sag_engine::{DiskSources, Metagrammar, SourceId, Sources};
use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::list;

const TABLE: &str = "item;stock;price\nbolt;120;0,15\nhinge;36;2,40\nlatch;14;5,75\n";

/// A grammar, a file of several lines, and emits that only the right form gives. The others bring their own.
const CASES: &[(&str, &str, &[&str])] = &[
    ("Address", "4 Elm Street, Salem, OR 97301\n18 Mill Road, Dover, DE 19901\n", &["state codes"]),
    ("Csv", TABLE, &["delimiter=;", "columns=3"]),
    ("CsvRfc", "city,note\nLyon,\"two\nlines\"\n", &["columns=2"]),
    ("CsvStrict", "id|note\n1|\"two\nlines\"\n", &["delimiter=|", "quote=\""]),
    ("Date", "03.02.2025\n28.04.2025\n", &["%d.%m.%Y"]),
    ("Email", "jo@example.org\nli@example.com\n", &["any domain"]),
    ("Float", "1.234,50\n7,00\n", &["decimal=,", "thousands=."]),
    ("IdealCsv", TABLE, &["header=true", "column 2: integer", "column 3: decimal"]),
    ("Name", "Mara Quill\nTom McAllen\n", &["given family"]),
    ("Number", "42\n-7.5\n", &[]),
    ("Phone", "(415) 555-0132\n(212) 555-0187\n", &["(000) 000-0000"]),
    (
        "Sql",
        "SELECT name\nFROM [acme-data:shop.orders]\nWHERE town = \"Leeds\"\n",
        &["strings in double quotes"],
    ),
    ("State", "NM\nOR\n", &["state codes"]),
    ("Street", "North Elm Street\nOld Mill Road\n", &["suffixes in full"]),
    ("String", "two words\nthree more words\n", &[]),
    ("Time", "06:05\n23:59\n", &["%H:%M"]),
    ("Xml", "<shelf>\n  <book>Salt</book>\n</shelf>\n", &["<shelf> holds <book>"]),
];

/// The emits for a grammar on some files, by way of the text that the server composes.
fn emits(client: &mut Client, grammar: &Value, texts: &[String]) -> Vec<Value> {
    let name = grammar["name"].as_str().unwrap();
    let write = |(number, text): (usize, &String)| {
        let file = format!("{name}/data{number}.txt");
        client.write(&file, text);
        client.uri(&file)
    };
    let files: Vec<_> = texts.iter().enumerate().map(write).collect();
    let scaffold = client.request("sag/scaffold", json!({ "grammar": grammar["uri"], "files": files }));
    let [uri, text] = ["uri", "text"].map(|field| scaffold[field].as_str().unwrap());
    client.open_with(uri, text);
    let job = client.wait_for_state(uri, "done")["jobs"][0].clone();
    assert_eq!(job["verdict"], "found", "{text}");
    client.close(uri);
    list(&job["emits"]).to_vec()
}

/// The files and emits of the first block of a grammar that files can stand for. Only one without negative
/// examples tells what to expect.
fn own_case(name: &str) -> Option<(Vec<String>, Vec<String>)> {
    let source = DiskSources.read(&SourceId::Bundled(name.to_owned())).unwrap();
    let metagrammar = Metagrammar::load(source, &DiskSources);
    let by_line = metagrammar.takes().unwrap_or_else(|| panic!("{name} has no `takes`")) == Form::Lines;
    let cases = metagrammar.blocks().iter().filter(|block| block.tolerate.is_none()).filter_map(|block| {
        let positives = block.entries.iter().filter(|entry| entry.positive).flat_map(|entry| &entry.strings);
        let texts: Vec<String> = positives.map(|(text, _)| text.clone()).collect();
        let mut emits: Vec<String> =
            block.expectations.iter().map(|it| it.emit.clone()).collect::<Option<_>>()?;
        emits.retain(|_| block.entries.iter().all(|entry| entry.positive));
        match by_line {
            true => texts.iter().all(|text| !text.contains('\n')).then(|| (vec![texts.join("\n")], emits)),
            false => Some((texts, emits)),
        }
    });
    cases.min_by_key(|(_, emits)| emits.is_empty())
}

#[test]
fn every_bundled_grammar_takes_a_file_as_it_should() {
    let mut client = Client::start_with(&[], json!({ "initializationOptions": { "timeout": 600 } }));
    let grammars = client.request("sag/grammars", json!({}));
    assert!(CASES.iter().all(|(name, ..)| list(&grammars).iter().any(|it| it["name"] == *name)));
    let named = |name: &str| list(&grammars).iter().find(|it| it["name"] == name).unwrap();
    assert_eq!([&named("Number")["buildingBlock"], &named("Date")["buildingBlock"]], [true, false]);
    let mut missing = Vec::new();
    for grammar in list(&grammars) {
        let name = grammar["name"].as_str().unwrap();
        let (texts, expected) = match CASES.iter().find(|case| case.0 == name) {
            Some((_, text, emits)) => {
                (vec![text.to_string()], emits.iter().map(|it| it.to_string()).collect())
            }
            None => match own_case(name) {
                Some(case) => case,
                // A part of another grammar, which tests it.
                None => continue,
            },
        };
        let emits = emits(&mut client, grammar, &texts);
        missing.extend(expected.into_iter().filter(|it| !emits.contains(&json!(it))).map(|it| (name, it)));
    }
    assert_eq!(missing, []);
}

#[test]
fn the_form_is_the_one_stated_and_else_a_guess() {
    for (grammar, asked, entry) in [
        ("takes files. S -> \"a\".", None, "files"),
        ("takes lines. S -> \"a\" | \"\\n\".", None, "lines"),
        ("takes raw files. S -> \"a\".", None, "raw files"),
        ("takes raw files. S -> \"a\".", Some("each"), "each raw file"),
        ("takes files. S -> \"a\".", Some("lines"), "lines"),
        ("import Csv.", None, "files"),
        ("S -> \"a\\nb\".", None, "files"),
        ("S -> \"a\".", None, "lines"),
    ] {
        let mut client = Client::start(&[("Own.sag", grammar), ("data.txt", "a")]);
        let params =
            json!({ "grammar": client.uri("Own.sag"), "files": [client.uri("data.txt")], "form": asked });
        let text = format!("import \"Own.sag\".\n\nexamples data {{\n  positive {entry} \"data.txt\".\n}}\n");
        assert_eq!(client.request("sag/scaffold", params)["text"], text, "{grammar}");
    }
}
