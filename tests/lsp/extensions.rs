//! The requests of docs/protocol.md.

use serde_json::{Value, json};

use crate::SEPARATOR;
use crate::client::Client;
use crate::editor::list;

#[test]
fn a_text_is_tried_against_the_answer_and_the_answer_is_drawn() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", "S -> \"😀\" End.\nEnd -> ? \"!\" ? \"?\".\nexamples { positive \"😀!\". }");
    client.wait_for_state("a.sag", "done");
    let uri = client.uri("a.sag");
    let tree = json!([
        { "name": "S", "depth": 0, "start": 0, "end": 3 },
        { "name": "End", "depth": 1, "start": 2, "end": 3 },
    ]);
    assert_eq!(
        client.request("sag/tryText", json!({ "uri": uri, "text": "😀!" })),
        json!({ "accepted": true, "tree": tree })
    );
    let rejected = client.request("sag/tryText", json!({ "uri": uri, "text": "😀?" }));
    assert_eq!((&rejected["accepted"], &rejected["offset"]), (&json!(false), &json!(2)));
    assert!(rejected["message"].as_str().unwrap().contains("\"!\""), "{rejected}");
    assert!(client.request("sag/railroad", json!({ "uri": uri }))["svg"].as_str().unwrap().contains("<svg"));

    client.edit("a.sag", "😀!", "no");
    client.wait_for_state("a.sag", "done");
    assert_eq!(client.request("sag/railroad", json!({ "uri": uri })), Value::Null);
}

#[test]
fn data_files_are_scaffolded_into_a_working_job() {
    let data = ["data/date.txt", "data/[2] \"é\".txt", "pairs.txt"];
    let mut client = Client::start(&[
        ("lib/Pair.sag", &format!("// Two letters.\n{SEPARATOR}")),
        ("lib/Words.sag", "Word -> \"x\"."),
        (data[0], "2031-07-25\n"),
        (data[1], "1999-01-13\n"),
        (data[2], "a;b\n"),
    ]);
    let grammars = client.request("sag/grammars", json!({}));
    let own = json!({ "name": "Pair", "uri": client.uri("lib/Pair.sag"), "bundled": false, "description": "Two letters." });
    assert_eq!((&grammars[0], &grammars[1]["bundled"]), (&own, &json!(true)));

    let mut scaffold = |name: &str, files: &[&str], form: Value| {
        let grammar = &list(&grammars).iter().find(|it| it["name"] == name).unwrap()["uri"];
        let files: Vec<_> = files.iter().map(|file| client.uri(file)).collect();
        let file =
            client.request("sag/scaffold", json!({ "grammar": grammar, "files": files, "form": form }));
        let (uri, text) = (file["uri"].as_str().unwrap(), file["text"].as_str().unwrap());
        client.open_with(uri, text);
        assert_eq!(client.settle(uri)["blocks"][0]["jobs"][0]["verdict"], "found", "{text}");
        assert_eq!(client.problems(uri), [""; 0]);
        format!("{}\n{text}", uri.strip_prefix(&client.uri("")).unwrap())
    };
    expect_test::expect![[r#"
        /data/date-data.sag
        import Date.

        examples data {
          positive lines "date.txt".
          positive lines "[2] \"é\".txt".
        }
        /pairs.sag
        import "lib/Pair.sag".

        examples data {
          positive each file "pairs.txt".
        }
    "#]]
    .assert_eq(&(scaffold("Date", &data[..2], Value::Null) + &scaffold("Pair", &data[2..], json!("each"))));
}
