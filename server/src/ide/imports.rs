//! What a file could import, and the edit that does it.

use sag_engine::{Metagrammar, SourceId};

use super::edit::Edit;
use super::layout::insert_above;
use super::tree::is_name_character;
use crate::paths::{quoted, relative};
use crate::workspace::File;

pub(super) fn bundled() -> impl Iterator<Item = SourceId> {
    sag_grammars::all().map(|(name, _)| SourceId::Bundled(name.to_owned()))
}

/// Whether `other` is neither the root nor one of its direct imports.
pub(super) fn is_importable(metagrammar: &Metagrammar, other: &SourceId) -> bool {
    let mut imported = metagrammar.imports().iter().filter_map(|import| import.target.as_ref());
    metagrammar.root().id() != other && !imported.any(|target| target == other)
}

/// What to write after `import` in one file to get another, if anything does.
pub(super) fn spelling(from: &SourceId, target: &SourceId) -> Option<String> {
    let name = target.stem();
    let beside = from.path().map(|path| path.with_file_name(format!("{name}.sag")));
    match target {
        SourceId::Bundled(_) => beside.is_none_or(|path| !path.exists()).then_some(name),
        SourceId::Disk(path) => {
            let is_name = name.starts_with(char::is_uppercase) && name.chars().all(is_name_character);
            if is_name && beside.as_ref() == Some(path) {
                return Some(name);
            }
            quoted(&relative(path, from.path()?.parent()?)).ok()
        }
        SourceId::Untitled(_) => None,
    }
}

/// Adds an import after all others, since the first one that has a start symbol lends it.
pub(super) fn addition(metagrammar: &Metagrammar, file: &File, spelling: &str) -> Option<Edit> {
    Some(match metagrammar.imports().last() {
        Some(last) => Edit::insert(last.range.end(), format!(", {spelling}")),
        None => insert_above(file, &file.parse().syntax().first_child()?, &format!("import {spelling}.")),
    })
}
