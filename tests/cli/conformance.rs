//! The cases in `conformance/`, each a `.sag` file that carries its own expected result.
//!
//! Under `induce/` and `additions/`, a `//=` line gives fields of one job's JSON. Under `check/`, `//~ CODE` marks a line that
//! gets that error and `//~ conflict` a constraint of a minimal conflict; no other line gets an error.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use crate::shell::{Ran, Shell, project_files};

fn for_each_case(folder: &str, command: &str, judge: impl Fn(&str, &Ran) -> Result<(), String>) {
    let shell = Shell::with(&[]);
    let folder = format!("tests/cli/conformance/{folder}");
    let faults = project_files(&folder, "sag").into_iter().filter_map(|path| {
        let name = path.file_name().unwrap().display();
        let ran = shell.run(&format!("sag {command} --json \"$PROJECT\"/{folder}/{name}"));
        let fault = judge(&std::fs::read_to_string(&path).unwrap(), &ran).err()?;
        Some(format!("{name}: {fault}\n{}", ran.stderr))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, actual: T, expected: T) -> Result<(), String> {
    if actual == expected { Ok(()) } else { Err(format!("{what}: got {actual:?}, expected {expected:?}")) }
}

/// The objects in a list may have more fields than are `expected` of them.
fn trimmed(actual: &Value, expected: &Value) -> Value {
    let mut actual = actual.clone();
    for (position, member) in actual.as_array_mut().into_iter().flatten().enumerate() {
        if let (Some(member), Some(expected)) = (member.as_object_mut(), expected[position].as_object()) {
            member.retain(|field, _| expected.contains_key(field));
        }
    }
    actual
}

fn judge_induction(text: &str, ran: &Ran) -> Result<(), String> {
    let lines = text.lines().filter_map(|line| line.strip_prefix("//="));
    let expected: Vec<Map<String, Value>> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    let jobs = ran.json();
    same("jobs", jobs.len(), expected.len())?;
    for (job, fields) in jobs.iter().zip(&expected) {
        fields.iter().try_for_each(|(field, value)| same(field, &trimmed(&job[field], value), value))?;
    }
    let statuses = expected.iter().map(|fields| match fields["status"].as_str() {
        Some("found") => 0,
        Some("none") => 1,
        _ => 3,
    });
    same("exit status", Some(ran.status), statuses.max())
}

#[test]
fn induce() {
    for_each_case("induce", "induce", judge_induction);
}

#[test]
fn additions() {
    for_each_case("additions", "induce", judge_induction);
}

#[test]
fn induce_with_the_other_strategies() {
    for strategy in ["paper", "prosynth", "prosynth++"] {
        for folder in ["induce", "additions"] {
            for_each_case(folder, &format!("induce --strategy {strategy}"), judge_induction);
        }
    }
}

#[test]
fn check() {
    for_each_case("check", "check", |text, ran| {
        let lines: Vec<_> = text.lines().collect();
        let marks = lines
            .iter()
            .zip(1..)
            .filter_map(|(line, number)| Some((number, line.split_once("//~")?.1.trim())));
        let marks: BTreeSet<(usize, &str)> = marks.collect();
        let line = |place: &Value| place["line"].as_u64().unwrap() as usize;
        let diagnostics = ran.json();
        let mut errors = BTreeSet::new();
        for error in diagnostics.iter().filter(|diagnostic| diagnostic["severity"] == "error") {
            if error["code"] == "unsatisfiable" {
                let related = error["related"].as_array().unwrap().iter().map(line);
                let constraints = related.filter(|number| lines[number - 1].contains("constraint"));
                errors.extend(constraints.chain([line(error)]).map(|number| (number, "conflict")));
            } else {
                errors.insert((line(error), error["code"].as_str().unwrap()));
            }
        }
        same("errors", &errors, &marks)?;
        same("exit status", ran.status, i32::from(!marks.is_empty()))
    });
}
