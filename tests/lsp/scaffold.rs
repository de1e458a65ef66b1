//! From a data file to its format, with each bundled grammar.

use serde_json::json;

use crate::client::Client;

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
