//! Turns a metagrammar of the Saggitarius prototype, an `.ex` file, into a `.sag` file with the same meaning.
//!
//! [`parser`] reads each file into a [`tree`]. Imports share one set of names there, so they are merged into one
//! list of declarations, from which [`symbolics`] removes the global variables. A [`census`] then finds which
//! instances and labels exist, and [`write`] spells the result.

mod census;
mod lexer;
mod parser;
mod scope;
mod symbolics;
mod tree;
mod write;

use std::io;
use std::path::{Path, PathBuf};

use self::tree::{Declaration, Kind, Place, Problem};

/// As for `.sag` files.
const MAX_IMPORT_DEPTH: usize = 100;

pub(crate) struct Converted {
    pub(crate) text: String,
    /// Where the meaning could not be kept exactly.
    pub(crate) notes: Vec<String>,
}

/// Why a file cannot be converted.
pub(crate) struct Refusal {
    pub(crate) file: PathBuf,
    /// The file's text up to the fault.
    pub(crate) before: String,
    pub(crate) message: String,
}

struct Fault {
    place: Place,
    message: String,
}

/// The files that have been read, in the order of [`Place::file`].
struct Files<'a> {
    read: &'a dyn Fn(&Path) -> io::Result<String>,
    texts: Vec<(PathBuf, String)>,
}

/// Converts the `text` of the file at `path`. Its imports come from `read`.
pub(crate) fn convert(
    path: &Path,
    text: String,
    read: &dyn Fn(&Path) -> io::Result<String>,
) -> Result<Converted, Refusal> {
    let mut files = Files { read, texts: Vec::new() };
    let converted = files.merged(path, text, 0).and_then(|mut problem| {
        let scope = symbolics::remove(&mut problem)?;
        write::metagrammar(&problem, &scope)
    });
    converted.map_err(|Fault { place, message }| {
        let (file, text) = files.texts.swap_remove(place.file);
        Refusal { file, before: text[..place.offset].to_owned(), message }
    })
}

impl Files<'_> {
    /// A file after the rules, constraints and preferences of its imports. The prototype takes nothing else from them.
    fn merged(&mut self, path: &Path, text: String, depth: usize) -> Result<Problem, Fault> {
        let parsed = parser::parse(&text, self.texts.len());
        self.texts.push((path.to_owned(), text));
        let mut problem = parsed?;
        let mut declarations: Vec<Declaration> = Vec::new();
        for (import, place) in std::mem::take(&mut problem.imports) {
            let path = path.parent().unwrap_or(path).join(&import);
            let identity = sag_engine::SourceId::disk(&path);
            if self.texts.iter().any(|(known, _)| sag_engine::SourceId::disk(known) == identity) {
                continue;
            }
            if depth == MAX_IMPORT_DEPTH {
                let message = format!("imports are nested deeper than the limit of {MAX_IMPORT_DEPTH} files");
                return Err(Fault { place, message });
            }
            let unreadable = |error| Fault { place, message: format!("cannot read {import:?}: {error}") };
            let mut imported =
                self.merged(&path, (self.read)(&path).map_err(unreadable)?, depth + 1)?.declarations;
            imported.retain(|it| !matches!(it.kind, Kind::Emit(_) | Kind::Symbolic(_)));
            if let Some(first) = imported.first_mut() {
                first.comments.insert(0, format!("From {import}"));
                first.after_blank_line = true;
            }
            declarations.extend(imported);
        }
        if let Some(first) = problem.declarations.first_mut().filter(|_| !declarations.is_empty()) {
            first.comments.insert(0, format!("From {}", path.file_name().unwrap_or_default().display()));
            first.after_blank_line = true;
        }
        problem.declarations.splice(..0, declarations);
        Ok(problem)
    }
}
