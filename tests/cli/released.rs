//! Files that were written for release 0.1.0, or saved by it, still open and mean the same.
//!
//! Beside each `.sag` file in `released/` lies what that release said of it: its lines of `sag induce --json`, then
//! those of `sag match --json` for the first job's grammar. Never regenerate them with a later build. For the
//! importers of bundled grammars only the emits are kept, since the library may be written in another way.

use serde_json::{Map, Value};

use crate::shell::{Shell, project_files};

type Fields = Map<String, Value>;

fn assert_agree(now: &[Value], then: &[Fields], file: &str, stderr: &str) {
    assert_eq!(now.len(), then.len(), "{file}: {stderr}");
    for (now, then) in now.iter().zip(then) {
        let same_fields: Fields = then.keys().map(|field| (field.clone(), now[field].clone())).collect();
        assert_eq!(&same_fields, then, "{file}");
    }
}

fn check_folder(folder: &str) {
    for path in project_files(&format!("tests/cli/released/{folder}"), "sag") {
        let file =
            format!("\"$PROJECT\"/tests/cli/released/{folder}/{}", path.file_name().unwrap().display());
        let record = std::fs::read_to_string(path.with_extension("jsonl")).unwrap();
        let lines = record.lines().map(|line| serde_json::from_str::<Fields>(line).unwrap());
        let (jobs, texts): (Vec<_>, Vec<_>) = lines.partition(|line| line.contains_key("job"));
        let shell = Shell::with(&[]);

        if jobs.is_empty() {
            shell.write("plain.sag", std::fs::read(&path).unwrap());
        } else {
            let ran = shell.run(&format!("sag induce --json --timeout 600 {file}"));
            assert_agree(&ran.json(), &jobs, &file, &ran.stderr);
            shell.write("plain.sag", ran.json()[0]["grammar"].as_str().unwrap());
        }
        let quoted =
            |line: &Fields| format!(" --text '{}'", line["text"].as_str().unwrap().replace('\'', r"'\''"));
        let ran =
            shell.run(&format!("sag match --json plain.sag{}", String::from_iter(texts.iter().map(quoted))));
        assert_agree(&ran.json(), &texts, &file, &ran.stderr);
    }
}

#[test]
fn metagrammars_give_the_same_answers() {
    check_folder("own");
}

#[test]
fn formatting_them_changes_no_answer() {
    let shell = Shell::with(&[]);
    let answers = "for file in own/*.sag; do sag induce --json $file; done";
    let before = shell.run(&format!("cp -R \"$PROJECT\"/tests/cli/released/own . && {answers}")).stdout;
    assert!(before.contains("found"));
    assert_eq!(shell.run(&format!("sag fmt own && {answers}")).stdout, before);
}

#[test]
fn importers_of_the_library_give_the_same_emits() {
    check_folder("importers");
}

#[test]
fn saved_grammars_accept_the_same_texts() {
    check_folder("saved");
}
