//! Says what to type to someone who gave `induce` or `ask` their data without a flag, or in place of a metagrammar.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use sag_engine::examples::Form;

use super::load::{Loaded, is_bundled};
use super::{inputs, terminal};
use crate::paths::is_sag;
use crate::text::shell_word;

/// An error with the commands that would do instead, each with when it would.
#[derive(Debug)]
pub(super) struct Advice {
    problem: String,
    pub(super) commands: Vec<(&'static str, String)>,
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.problem)
    }
}

impl std::error::Error for Advice {}

/// Loads the GRAMMAR argument. The `strays` are the arguments after it that belong to no flag.
pub(super) fn metagrammar(grammar: &Path, strays: &[PathBuf]) -> Result<Loaded> {
    let loaded = Loaded::new(grammar);
    let is_data = grammar.is_file()
        && !is_sag(grammar)
        && loaded.as_ref().map_or_else(terminal::is_limit, |it| {
            let metagrammar = &it.metagrammar;
            metagrammar.has_errors()
                && metagrammar.program().nonterminals.is_empty()
                && metagrammar.imports().is_empty()
        });
    let name = inputs::name(grammar);
    let advice = if grammar.extension().is_some_and(|it| it == "ex")
        && loaded.as_ref().is_ok_and(|it| it.metagrammar.has_errors())
    {
        let command =
            format!("sag convert {} -o {}", shell_word(grammar), shell_word(grammar.with_extension("sag")));
        Advice {
            problem: format!("{name} is written for the prototype"),
            commands: vec![("convert it", command)],
        }
    } else if is_data {
        Advice { problem: format!("{name} is not a metagrammar"), commands: for_data(grammar, strays) }
    } else if let Some(stray) = strays.first() {
        let problem = format!("{} needs a flag that says what it is", inputs::name(stray));
        Advice { problem, commands: retyped(grammar, loaded?.metagrammar.takes(), strays, &[grammar]) }
    } else {
        return loaded;
    };
    Err(advice.into())
}

fn for_data(file: &Path, strays: &[PathBuf]) -> Vec<(&'static str, String)> {
    let (named, mut data): (Vec<_>, Vec<_>) =
        strays.iter().cloned().partition(|it| is_sag(it) || is_bundled(it));
    data.insert(0, file.to_owned());
    let has_its_extension = |name: &&str| file.extension().is_some_and(|it| it.eq_ignore_ascii_case(name));
    let namesake = sag_grammars::all().map(|(name, _)| name).find(has_its_extension).map(PathBuf::from);
    let loaded = named.first().cloned().or(namesake).and_then(|it| Some((Loaded::new(&it).ok()?, it)));
    let typed: Vec<&Path> = named.iter().map(PathBuf::as_path).collect();
    let mut commands = match loaded {
        Some((loaded, grammar)) => retyped(&grammar, loaded.metagrammar.takes(), &data, &typed),
        None => retyped(Path::new("GRAMMAR"), None, &data, &typed),
    };
    if named.is_empty() {
        commands
            .iter_mut()
            .filter(|(when, _)| *when == "try")
            .for_each(|(when, _)| *when = "for its grammar");
        commands.insert(0, ("for its values", format!("sag read {}", shell_word(file))));
        commands.push(("for the bundled grammars", "sag list".to_owned()));
    }
    commands
}

/// The user's own command, with this grammar in place of those `typed`, and flags before the `data`.
fn retyped(
    grammar: &Path,
    takes: Option<Form>,
    data: &[PathBuf],
    typed: &[&Path],
) -> Vec<(&'static str, String)> {
    let mut others: Vec<_> = std::env::args_os().skip(1).collect();
    for moved in data.iter().map(PathBuf::as_path).chain(typed.iter().copied()) {
        others.iter().rposition(|it| it == moved).map(|at| others.remove(at));
    }
    let looks_like_a_file = |path: &PathBuf| {
        let has_a_type =
            path.extension().is_some_and(|it| it.as_encoded_bytes().iter().all(u8::is_ascii_lowercase));
        path.exists() || inputs::is_stdin(path) || (has_a_type && !path.to_string_lossy().contains('@'))
    };
    let command = |flag: &str, extra: Option<&str>| {
        let data = data
            .iter()
            .map(|it| format!("{} {}", if looks_like_a_file(it) { flag } else { "--pos" }, shell_word(it)));
        let mut words: Vec<String> = others.iter().map(shell_word).chain(extra.map(str::to_owned)).collect();
        words.splice(1..1, std::iter::once(shell_word(grammar)).chain(data));
        format!("sag {}", words.join(" "))
    };
    match takes {
        Some(Form::Lines) => vec![("try", command("--pos-lines", None))],
        Some(Form::RawFile) => vec![("try", command("--pos-file", Some("--raw")))],
        None if data.iter().any(looks_like_a_file) => vec![
            ("if each line is an example", command("--pos-lines", None)),
            ("if a whole file is one", command("--pos-file", None)),
        ],
        _ => vec![("try", command("--pos-file", None))],
    }
}
