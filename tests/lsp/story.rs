//! The main job from end to end, in a client that knows nothing of `sag`.

use serde_json::json;

use crate::SEPARATOR;
use crate::client::Client;

#[test]
fn lenses_show_the_answer_and_a_contradiction_is_underlined_before_saving() {
    let text = format!("{SEPARATOR}examples pairs {{ positive lines \"pairs.txt\". }}\n");
    let capabilities = json!({
        "workspace": { "codeLens": { "refreshSupport": true } },
        "textDocument": { "publishDiagnostics": { "relatedInformation": true } },
    });
    let files = [("a.sag", text.as_str()), ("pairs.txt", "a;b\nc;d\n")];
    let mut client = Client::start_with(&files, json!({ "capabilities": capabilities }));
    let wait_for_lenses = |client: &mut Client, wanted: &[&str]| loop {
        let refreshes = client.refreshes.len();
        if client.lenses("a.sag") == wanted {
            break;
        }
        client.wait_until(|client| client.refreshes.len() > refreshes);
    };

    client.open("a.sag");
    wait_for_lenses(&mut client, &["✓ grammar found · …", "semicolon", "rerun"]);
    assert_eq!(client.problems("a.sag"), [""; 0]);

    let contradiction = "constraint(Comma && Semicolon).\n";
    client.edit("a.sag", "emit", &format!("{contradiction}emit"));
    client.wait_for_errors("a.sag", &["unsatisfiable"]);
    let diagnostic = &client.diagnostics("a.sag")[0];
    let places = [&diagnostic["range"], &diagnostic["relatedInformation"][0]["location"]["range"]];
    let mut places = places.map(crate::editor::span);
    places.sort();
    assert_eq!(places, ["2:0-2:34", "3:0-3:30"]);
    wait_for_lenses(&mut client, &["✗ no grammar · …", "rerun"]);

    client.edit("a.sag", contradiction, "");
    client.wait_for_errors("a.sag", &[]);
    client.write("pairs.txt", "a,b\n");
    wait_for_lenses(&mut client, &["✓ grammar found · …", "comma", "rerun"]);
}
