//! Background checks and induction while the user types.

use serde_json::{Value, json};

use crate::client::{Client, full_capabilities};
use crate::editor::list;
use crate::{PIGEONS, SEPARATOR};

fn open(settings: Value, text: &str) -> Client {
    let mut client =
        Client::start_with(&[("pairs.txt", "a,b")], json!({ "initializationOptions": settings }));
    client.open_with("a.sag", text);
    client
}

fn pairs(settings: Value) -> Client {
    open(settings, &format!("{SEPARATOR}examples {{\n  positive \"a,b\".\n}}\n"))
}

#[test]
fn the_old_result_stays_stale_until_a_newer_edit_cancels_the_solver() {
    let mut client = open(json!({ "timeout": 3600 }), &format!("{PIGEONS}examples {{ positive \"easy\". }}"));
    client.wait_for_emit("a.sag", "seated");
    client.edit("a.sag", "positive \"easy\"", "positive \"hard\"");
    assert_eq!(client.lenses("a.sag"), ["✓ grammar found · … (stale)", "seated", "cancel"]);
    assert_eq!(client.hints("a.sag"), ["0:13 ✓"]);
    client.edit("a.sag", "positive \"hard\"", "positive \"neither\"");
    assert_eq!(client.wait_for_state("a.sag", "done")["jobs"][0]["verdict"], "none");
}

#[test]
fn a_hard_block_holds_up_no_other() {
    let text = format!("{PIGEONS}examples {{ positive \"hard\". }} examples {{ positive \"easy\". }}");
    let mut client = open(json!({ "timeout": 3600 }), &text);
    let status = client.wait_for_status("a.sag", |status| status["blocks"][1]["state"] == "done");
    assert_eq!(status["blocks"][0]["title"], "running…");
}

#[test]
fn a_timeout_is_undecided() {
    let mut client = open(json!({ "timeout": 0.2 }), &format!("{PIGEONS}examples {{ positive \"hard\". }}"));
    client.wait_for_state("a.sag", "done");
    assert_eq!(client.lenses("a.sag"), ["? undecided · …", "rerun"]);
}

#[test]
fn comments_layout_and_unrelated_files_rerun_nothing() {
    let text =
        format!("{SEPARATOR}examples {{\n  positive lines \"pairs.txt\".\n  expect \"semicolon\"\n}}\n");
    let mut client = open(json!({}), &text);
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), ["expectation 7:2-7:20"]);
    client.status_history.clear();

    client.write("unrelated.txt", "");
    client.edit("a.sag", "S ->", "// A pair.\nS   ->");
    client.sync();
    client.edit("a.sag", "expect \"semicolon\"", "// Why?\n    expect \"semicolon\".");
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), ["expectation 9:4-9:23"]);
    assert_eq!(client.hints("a.sag"), ["2:21 ✓"]);
    assert_eq!(client.status_history.len(), 2);
    assert!(
        client.status_history.iter().all(|it| it["checking"] == false && it["blocks"][0]["state"] == "done")
    );
}

#[test]
fn solver_diagnostics_do_not_flicker_while_typing_elsewhere() {
    let mut client =
        open(json!({}), "S -> \"\" T.\nT -> ? \"a\" as A.\nconstraint(A).\nconstraint(!A).\nexamples {}");
    client.settle("a.sag");
    client.published.clear();
    for typed in ["\"x\" T", "\n\"y\" T", "\n\"z\" T"] {
        client.edit("a.sag", "T", typed);
        client.settle("a.sag");
    }
    assert_eq!(client.published.len(), 3, "{:#?}", client.published);
    for published in &client.published {
        assert!(list(&published["diagnostics"]).iter().map(|it| &it["code"]).eq(["unsatisfiable"]));
    }
}

#[test]
fn a_half_typed_block_keeps_its_lenses() {
    let mut client = pairs(json!({}));
    client.wait_for_emit("a.sag", "comma");
    client.edit("a.sag", "\"a,b\".", "\"a,b\", \"c");
    assert_eq!(client.lenses("a.sag"), ["✓ grammar found · … (stale)", "comma"]);
    client.edit("a.sag", "\"c\n", "\"c,d\".\n");
    client.wait_for_emit("a.sag", "comma");
}

#[test]
fn a_syntax_error_hides_no_missing_file() {
    let mut client = open(json!({}), "S -> (.\nexamples { positive files \"gone\". }");
    assert_eq!(client.settle("a.sag")["blocks"][0]["state"], "blocked");
    client.wait_for_errors("a.sag", &["syntax", "examples"]);
}

#[test]
fn a_limit_is_one_diagnostic() {
    let text = "S -> T{0}{0}.\nT{i : [0, 999999]}{j : [0, 999999]} -> \"x\".\nexamples { positive \"x\". }";
    let mut client = open(json!({}), text);
    client.settle("a.sag");
    assert!(
        client.diagnostics("a.sag").iter().map(|it| &it["code"]).eq(["limit"]),
        "{:#?}",
        client.published
    );
    client.edit("a.sag", "999999]}{j : [0, 999999]", "0]}{j : [0, 0]");
    assert_eq!(client.wait_for_state("a.sag", "done")["jobs"][0]["verdict"], "found");
}

#[test]
fn on_save_runs_when_opened_and_saved() {
    let mut client = pairs(json!({ "run": "onSave" }));
    client.wait_for_emit("a.sag", "comma");
    client.edit("a.sag", "a,b", "a;b");
    assert_eq!(client.settle("a.sag")["blocks"][0]["state"], "idle");
    assert_eq!(client.lenses("a.sag"), ["✓ grammar found · … (stale)", "comma", "run"]);
    client.notify("textDocument/didSave", client.document("a.sag"));
    client.wait_for_emit("a.sag", "semicolon");
}

#[test]
fn on_demand_waits_to_be_asked() {
    let mut client = pairs(json!({ "run": "onDemand" }));
    client.notify("textDocument/didSave", client.document("a.sag"));
    client.settle("a.sag");
    assert_eq!(client.lenses("a.sag"), ["not run yet", "run"]);
    let status = client.request("workspace/executeCommand", client.command("run", "a.sag"));
    assert_eq!(status["blocks"][0]["jobs"][0]["emits"], json!(["comma"]));
}

#[test]
fn settings_are_fetched_and_take_effect() {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["configuration"] = true.into();
    let mut client = Client::start_with(&[], json!({ "capabilities": capabilities }));
    client.expect("workspace/configuration");
    let text = "exists n.\nS -> T{n}.\nT{i : nat} -> if (i = 9) then \"x\".\nexamples { positive \"x\". }";
    client.open_with("a.sag", text);
    client.wait_for_state("a.sag", "done");
    assert_eq!(client.hints("a.sag"), ["0:8 = 9"]);

    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "sag": { "inlayHints": false } } }),
    );
    client.expect("workspace/configuration");
    assert_eq!(client.hints("a.sag"), [""; 0]);

    client.configuration = json!({ "maxBound": 8, "timeout": -1 });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.expect("workspace/configuration");
    client.wait_for_status("a.sag", |status| status["blocks"][0]["jobs"][0]["verdict"] == "unknown");
    assert_eq!(
        client.expect("window/showMessage")["message"],
        "The setting sag.timeout is ignored: it must be a number of seconds above 0, not -1."
    );
}

#[test]
fn a_slow_job_shows_progress_that_can_cancel_it() {
    let mut capabilities = full_capabilities();
    capabilities["window"] = json!({ "workDoneProgress": true });
    let mut client = Client::start_with(&[], json!({ "capabilities": capabilities }));
    client.open_with("a.sag", &format!("{PIGEONS}examples birds {{ positive \"hard\". }}"));
    let token = client.expect("window/workDoneProgress/create")["token"].clone();
    let begin = json!({ "kind": "begin", "title": "Inducing birds", "cancellable": true });
    assert_eq!(client.expect("$/progress"), json!({ "token": token, "value": begin }));
    client.notify("window/workDoneProgress/cancel", json!({ "token": token }));
    assert_eq!(client.expect("$/progress"), json!({ "token": token, "value": { "kind": "end" } }));
    assert_eq!(client.lenses("a.sag"), ["cancelled", "run"]);
}

#[test]
fn progress_counts_the_files_of_each_file() {
    let mut capabilities = full_capabilities();
    capabilities["window"] = json!({ "workDoneProgress": true });
    let files = [("1.txt", "hard"), ("2.txt", "easy")];
    let mut client = Client::start_with(&files, json!({ "capabilities": capabilities }));
    client.open_with("a.sag", &format!("{PIGEONS}examples \"$(x)\" {{ positive each file \"*.txt\". }}"));
    client.expect("window/workDoneProgress/create");
    let begin = client.expect("$/progress")["value"].clone();
    assert_eq!((&begin["title"], &begin["message"]), (&json!("Inducing $ (x)"), &json!("0 of 2 files")));
    client.close("a.sag");
    assert_eq!(client.expect("$/progress")["value"]["kind"], "end");
}

#[test]
fn many_documents_all_get_their_turn() {
    let mut client = Client::start(&[("Lib.sag", SEPARATOR)]);
    let names: Vec<_> = (0..60).map(|number| format!("{number}.sag")).collect();
    names.iter().for_each(|name| client.open_with(name, "import Lib. examples { positive \"a,b\". }"));
    names.iter().for_each(|name| client.wait_for_emit(name, "comma"));
}
