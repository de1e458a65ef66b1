//! The way in for someone who has data: a file that applies a grammar to it.

use std::path::PathBuf;

use indexmap::IndexMap;
use sag_engine::examples;
use sag_engine::{Metagrammar, SourceId};
use sag_syntax::{SyntaxKind, ast};

use super::choice::declaration;
use crate::paths::{canonical, is_unused, numbered_paths, quoted, relative};
use crate::workspace::Snapshot;

/// How data files become examples.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Lines,
    Files,
    Each,
}

/// A text that imports `grammar` and declares the files, and a path for it beside the first of them. The path is
/// unused, or has this very text.
pub(crate) fn scaffold(
    snapshot: &Snapshot,
    grammar: &SourceId,
    files: &[PathBuf],
    form: Option<Form>,
    choices: &[(String, String)],
) -> Result<(PathBuf, String), String> {
    let metagrammar = snapshot.metagrammar(grammar).ok_or_else(|| format!("Cannot read {grammar}."))?;
    // A data file keeps its own name even if it is a link.
    let files: Vec<_> =
        files.iter().filter_map(|file| Some(canonical(file.parent()?).join(file.file_name()?))).collect();
    let first = files.first().ok_or("Choose at least one data file.")?;
    let folder = first.parent().unwrap_or(first);

    let import = match grammar {
        SourceId::Disk(path) => quoted(&relative(path, folder))?,
        SourceId::Bundled(name) if folder.join(format!("{name}.sag")).exists() => {
            return Err(format!(
                "The file {name}.sag beside the data hides the bundled grammar of that name."
            ));
        }
        SourceId::Bundled(name) => name.clone(),
        SourceId::Untitled(_) => return Err("Save the grammar first, so that it can be imported.".to_owned()),
    };
    let keywords = match (form, form_of(&metagrammar)) {
        (Some(Form::Lines), _) | (None, examples::Form::Lines) => "lines",
        (Some(Form::Each), examples::Form::RawFile) => "each raw file",
        (Some(Form::Each), _) => "each file",
        (_, examples::Form::RawFile) => "raw files",
        _ => "files",
    };
    let mut entries = String::new();
    for file in &files {
        entries += &format!("  positive {keywords} {}.\n", quoted(&relative(file, folder))?);
    }
    // Of several choices for one subject, the last counts.
    let choices: IndexMap<_, _> = choices.iter().map(|(subject, reading)| (subject, reading)).collect();
    let mut settled: String =
        choices.iter().map(|(subject, reading)| declaration(subject, reading) + "\n").collect();
    settled.extend((!choices.is_empty()).then_some('\n'));
    let text = format!("import {import}.\n\n{settled}examples data {{\n{entries}}}\n");

    let mut stem = first.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    // `date.sag` would be what `import Date` finds on a file system that ignores case.
    if sag_grammars::all().any(|(name, _)| name.eq_ignore_ascii_case(&stem)) {
        stem += "-data";
    }
    // A document that is not saved yet has its name too.
    let is_free = |path: &PathBuf| {
        snapshot.file(&SourceId::disk(path)).map_or_else(|| is_unused(path), |file| file.text() == text)
    };
    let path = numbered_paths(folder, &stem).find(is_free);
    Ok((path.unwrap_or_default(), text))
}

/// How a grammar takes files. One that does not say takes them whole if it knows of line breaks.
pub(crate) fn form_of(metagrammar: &Metagrammar) -> examples::Form {
    let guess =
        || if spells_a_line_break(metagrammar) { examples::Form::File } else { examples::Form::Lines };
    metagrammar.takes().unwrap_or_else(guess)
}

fn spells_a_line_break(metagrammar: &Metagrammar) -> bool {
    let trees = metagrammar.files().iter().filter_map(|id| Some(metagrammar.source(id)?.parse().syntax()));
    let rules = trees.flat_map(|tree| tree.children()).filter(|node| node.kind() == SyntaxKind::Rule);
    let literals = rules.flat_map(|rule| rule.descendants()).filter(|node| node.kind() == SyntaxKind::Text);
    literals
        .filter_map(|literal| literal.first_token())
        .any(|string| ast::string_value(&string).contains('\n'))
}
