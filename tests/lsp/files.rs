//! Imports and changes on disk. The client here never reports one.

use std::fs;

use serde_json::json;
use tower_lsp::lsp_types::Url;

use crate::SEPARATOR;
use crate::client::Client;
use crate::editor::list;

const IMPORTER: &str = "import Lib.\nS -> Word.\n";

#[test]
fn importers_follow_an_unsaved_import_and_go_back_to_the_disk() {
    let files =
        [("Lib.sag", "import Deep. Word -> Letter."), ("Deep.sag", "Letter -> \"x\"."), ("a.sag", IMPORTER)];
    let mut client = Client::start(&files);
    client.open("a.sag");
    client.open("Deep.sag");
    client.edit("Deep.sag", "Letter", "Other");
    client.wait_for_errors("a.sag", &["import"]);
    client.close("Deep.sag");
    client.wait_for_errors("a.sag", &[]);
}

#[test]
fn an_import_is_created_changed_renamed_and_deleted() {
    // With no workspace folder, only the import itself says what to watch.
    let mut client = Client::start_with(&[("a.sag", IMPORTER)], json!({ "workspaceFolders": null }));
    client.open("a.sag");
    client.wait_for_errors("a.sag", &["import"]);
    client.write("Lib.sag", "Word -> \"x\".");
    client.wait_for_errors("a.sag", &[]);
    client.write("Lib.sag", "Ward -> \"x\".");
    client.wait_for_errors("a.sag", &["undefined-name"]);
    client.write("new.tmp", "Word -> \"y\".");
    fs::rename(client.path("new.tmp"), client.path("Lib.sag")).unwrap();
    client.wait_for_errors("a.sag", &[]);
    fs::remove_file(client.path("Lib.sag")).unwrap();
    client.wait_for_errors("a.sag", &["import"]);
}

#[test]
fn a_deleted_file_keeps_no_diagnostics() {
    let mut client = Client::start(&[("Lib.sag", "Word -> Gone."), ("a.sag", IMPORTER)]);
    client.open("a.sag");
    client.open("Lib.sag");
    client.wait_for_errors("Lib.sag", &["undefined-name"]);
    fs::remove_file(client.path("Lib.sag")).unwrap();
    client.close("Lib.sag");
    client.wait_for_errors("Lib.sag", &[]);
    assert!(client.diagnostics("a.sag")[0]["relatedInformation"].is_null());
}

#[test]
fn example_folders_come_and_go() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", &format!("{SEPARATOR}examples {{\n  positive lines \"../data/**/*.txt\".\n}}"));
    client.wait_for_errors("a.sag", &["examples"]);
    assert_eq!(client.problems("a.sag"), ["examples 6:17-6:35"]);
    for (text, emit) in [("a,b", "comma"), ("a;b", "semicolon")] {
        client.write("../data/deep/er/one.txt", text);
        client.wait_for_emit("a.sag", emit);
        client.write("../data/deep/two.txt", "nonsense");
        client.wait_for_errors("a.sag", &["expectation"]);
        fs::rename(client.path("../data"), client.path(&format!("../{emit}"))).unwrap();
        client.wait_for_errors("a.sag", &["examples"]);
    }
}

#[test]
fn an_import_that_changes_on_disk_reruns_the_job() {
    let mut client = Client::start(&[("lib/Sep.sag", SEPARATOR)]);
    client.open_with("a.sag", "import \"lib/Sep.sag\". examples { positive \"a,b\". }");
    client.wait_for_emit("a.sag", "comma");
    client.write("lib/Sep.sag", &SEPARATOR.replace("\"comma\"", "\"virgule\""));
    client.wait_for_emit("a.sag", "virgule");
}

#[test]
fn workspace_folders_and_their_files_are_tracked() {
    let block = |name| format!("examples {name} {{}}");
    let mut client = Client::start(&[
        ("a.sag", &block("first")),
        ("../other/deep/b.sag", &block("second")),
        (".git/c.sag", &block("hidden")),
    ]);
    let wait_for_blocks = |client: &mut Client, names: &[&str]| {
        for _ in 0..6000 {
            if list(&client.request("sag/blocks", json!({}))).iter().map(|block| &block["name"]).eq(names) {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        panic!("the blocks never became {names:?}");
    };
    let change = |client: &mut Client, added: &[&str], removed: &[&str]| {
        let folders = |names: &[&str]| {
            json!(names.iter().map(|it| json!({ "name": it, "uri": client.uri(it) })).collect::<Vec<_>>())
        };
        let event = json!({ "added": folders(added), "removed": folders(removed) });
        client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    };

    wait_for_blocks(&mut client, &["first"]);
    change(&mut client, &["../other"], &[]);
    wait_for_blocks(&mut client, &["second", "first"]);
    client.write("new/er/d.sag", &block("third"));
    wait_for_blocks(&mut client, &["second", "first", "third"]);
    client.write("new/er/d.sag", &block("edited"));
    fs::remove_file(client.path("a.sag")).unwrap();
    change(&mut client, &[], &["../other"]);
    wait_for_blocks(&mut client, &["edited"]);
}

#[test]
fn bundled_grammars_are_read_only_files_that_the_server_recognises() {
    let mut client = Client::start(&[]);
    let grammars = client.request("sag/grammars", json!({}));
    let uri = list(&grammars).iter().find(|it| it["name"] == "Number").unwrap()["uri"].as_str().unwrap();
    let path = Url::parse(uri).unwrap().to_file_path().unwrap();
    assert!(path.starts_with(client.path("").parent().unwrap().join("cache/sag")), "{uri}");
    assert!(path.metadata().unwrap().permissions().readonly());
    assert_eq!(fs::read_to_string(&path).unwrap(), sag_grammars::get("Number").unwrap());

    client.open_with(uri, sag_grammars::get("Number").unwrap());
    client.settle(uri);
    assert_eq!(client.problems(uri), [""; 0]);
    assert_eq!(client.request("sag/grammars", json!({})), grammars);
}

#[test]
fn an_import_without_blocks_shows_its_importer_s_answer() {
    let mut client = Client::start(&[("Lib.sag", SEPARATOR)]);
    client.open("Lib.sag");
    client.open_with("a.sag", "import Lib. examples { positive \"a;b\". }");
    client.wait_for_emit("a.sag", "semicolon");
    assert_eq!(client.hints("Lib.sag"), ["1:40 ✓"]);
    client.settle("a.sag");
    client.refreshes.clear();
    client.close("a.sag");
    client.wait_until(|client| client.refreshes.iter().any(|method| method.contains("inlayHint")));
    assert_eq!(client.hints("Lib.sag"), [""; 0]);
}

#[cfg(unix)]
#[test]
fn a_link_that_gets_a_new_target_is_followed() {
    // The link, its targets below v1 and v2, the import and the examples.
    for (link, inside, import, data) in [
        ("Lib.sag", "/Lib.sag", "Lib.sag", "v1/data.txt"),
        ("now", "", "now/Lib.sag", "v1/data.txt"),
        ("now", "", "v1/Lib.sag", "now/data.txt"),
    ] {
        for overrides in [json!({}), json!({ "workspaceFolders": null })] {
            let mut client = Client::spawn(&[
                ("v1/Lib.sag", "S -> ? \"a\" as A ? \"b\". emit \"old\" if A. emit \"new\" if !A."),
                ("v2/Lib.sag", "S -> \"a\". emit \"new\"."),
                ("v1/data.txt", "a"),
                ("v2/data.txt", "b"),
            ]);
            let point_at = |client: &Client, version: &str| {
                std::os::unix::fs::symlink(format!("{version}{inside}"), client.path("next")).unwrap();
                std::fs::rename(client.path("next"), client.path(link)).unwrap();
            };
            point_at(&client, "v1");
            client.initialize(overrides);
            client.open_with(
                "a.sag",
                &format!("import \"{import}\". examples {{ positive lines \"{data}\". }}"),
            );
            client.wait_for_emit("a.sag", "old");
            point_at(&client, "v2");
            client.wait_for_emit("a.sag", "new");
        }
    }
}
