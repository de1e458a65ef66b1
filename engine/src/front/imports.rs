//! Follows imports, depth first.

use std::io;
use std::path::Path;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, TextRange};

use super::lower::{self, Checked};
use super::{Diagnostic, File, Source, SourceId, Sources, Tables, declare, suggest};
use crate::model::Program;
use crate::{Code, Hint};

const MAX_DEPTH: usize = 100;

/// How many errors of an imported file its importer shows.
const FAULTS_SHOWN: usize = 5;

/// One name or path after `import`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The name or the string.
    pub range: TextRange,
    /// The file it stands for, if one was found and could be loaded.
    pub target: Option<SourceId>,
    /// The target's position in source order.
    pub(super) file: Option<usize>,
}

pub(super) struct Loader<'a> {
    sources: &'a dyn Sources,
    pub(super) program: Program,
    pub(super) tables: Tables,
    pub(super) looked_for: IndexSet<SourceId>,
    loaded: FxHashMap<SourceId, usize>,
    /// The files whose imports are being read, outermost first.
    open: Vec<SourceId>,
}

/// Why an import was not loaded.
struct Refusal {
    code: Code,
    message: String,
    hint: Option<Hint>,
}

impl Refusal {
    fn new(code: Code, message: String) -> Refusal {
        Refusal { code, message, hint: None }
    }
}

impl<'a> Loader<'a> {
    pub(super) fn new(sources: &'a dyn Sources) -> Loader<'a> {
        let (program, tables, looked_for, loaded, open) = Default::default();
        Loader { sources, program, tables, looked_for, loaded, open }
    }

    /// Adds `source` to the program, after whatever it imports.
    pub(super) fn load(&mut self, source: Source) -> Checked {
        self.looked_for.insert(source.id().clone());
        self.open.push(source.id().clone());
        let mut refusals = Vec::new();
        let declarations = source.parse().syntax().children().filter_map(ast::Import::cast);
        let imports = declarations
            .flat_map(|import| import.sources())
            .map(|written| self.import(&source, &written, &mut refusals))
            .collect();
        self.open.pop();

        let index = self.tables.files.len();
        self.loaded.insert(source.id().clone(), index);
        let (names, mentions, faults) = Default::default();
        self.tables.files.push(File {
            source,
            imports,
            names,
            mentions,
            start: None,
            has_effect: false,
            faults,
        });
        declare::file(&mut self.program, &mut self.tables, index);
        let mut checked = lower::file(&mut self.program, &mut self.tables, index);
        checked.diagnostics.extend(refusals);
        self.pass_on_faults(index, &mut checked.diagnostics);
        checked
    }

    /// Reports the errors of imported files on their imports, and keeps this file's for its importers.
    fn pass_on_faults(&mut self, index: usize, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.range.start());
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let mut faults: Vec<_> =
            errors.take(FAULTS_SHOWN).map(|error| (error.span.clone(), error.message.clone())).collect();
        let file = &self.tables.files[index];
        for import in &file.imports {
            let Some(related) = import.file.map(|target| self.tables.files[target].faults.clone()) else {
                continue;
            };
            let Some((place, cause)) = related.first() else { continue };
            let message = format!("`{}` has an error: {cause}", place.file);
            faults.extend(related.iter().take(FAULTS_SHOWN - faults.len()).cloned());
            diagnostics.push(Diagnostic {
                related,
                ..Diagnostic::new(Code::Import, file.source.span(import.range), message)
            });
        }
        self.tables.files[index].faults = faults;
    }

    fn import(
        &mut self,
        from: &Source,
        written: &ast::ImportSource,
        refusals: &mut Vec<Diagnostic>,
    ) -> Import {
        let range = written.syntax().text_range();
        let file = match self.find(from.id(), written) {
            Ok(file) => Some(file),
            Err(Refusal { code, message, hint }) => {
                if !from.parse().has_error_in(range) {
                    refusals.push(Diagnostic { hint, ..Diagnostic::new(code, from.span(range), message) });
                }
                None
            }
        };
        Import { range, target: file.map(|file| self.tables.files[file].source.id().clone()), file }
    }

    fn find(&mut self, from: &SourceId, written: &ast::ImportSource) -> Result<usize, Refusal> {
        let token = written.syntax().first_token().expect("no node is empty");
        if token.kind() == SyntaxKind::String {
            return self.find_path(from, &ast::string_value(&token));
        }
        let name = token.text();
        let beside = from.path().map(|path| SourceId::disk(&path.with_file_name(format!("{name}.sag"))));
        for id in beside.into_iter().chain([SourceId::Bundled(name.to_owned())]) {
            if let Some(file) = self.visit(id)? {
                return Ok(file);
            }
        }
        let suggestions = suggest::similar(name, sag_grammars::all().map(|(name, _)| name));
        let question = suggest::question(&suggestions);
        let message =
            format!("there is no `{name}.sag` beside this file or in the bundled library{question}");
        Err(Refusal { code: Code::Import, message, hint: suggestions.into_iter().next().map(Hint::Replace) })
    }

    fn find_path(&mut self, from: &SourceId, path: &str) -> Result<usize, Refusal> {
        let shown = path.escape_debug();
        let id = match from {
            SourceId::Disk(file) => SourceId::disk(&file.parent().unwrap_or(file).join(path)),
            SourceId::Bundled(_) => SourceId::Bundled(path.trim_end_matches(".sag").to_owned()),
            SourceId::Untitled(_) if Path::new(path).is_absolute() => SourceId::disk(Path::new(path)),
            SourceId::Untitled(_) => {
                let message = format!("save this file first: `{shown}` is relative to its folder");
                return Err(Refusal::new(Code::Import, message));
            }
        };
        self.visit(id)?.ok_or_else(|| {
            let advice = match sag_grammars::get(path.trim_end_matches(".sag")) {
                Some(_) => "; a bundled grammar is imported by its name, without quotes",
                None => "",
            };
            Refusal::new(Code::Import, format!("there is no file `{shown}`{advice}"))
        })
    }

    /// Loads a file unless that has been done; `None` if it does not exist.
    fn visit(&mut self, id: SourceId) -> Result<Option<usize>, Refusal> {
        if let Some(&file) = self.loaded.get(&id) {
            return Ok(Some(file));
        }
        if let Some(first) = self.open.iter().position(|open| *open == id) {
            let message = match &self.open[first..] {
                [_] => format!("`{id}` imports itself"),
                cycle => {
                    let path: String = cycle.iter().map(|file| format!("`{file}` imports ")).collect();
                    format!("imports go round in a circle: {path}`{id}`")
                }
            };
            return Err(Refusal::new(Code::Import, message));
        }
        if self.open.len() > MAX_DEPTH {
            let message = format!("imports are nested deeper than the limit of {MAX_DEPTH} files");
            return Err(Refusal::new(Code::Limit, message));
        }
        self.looked_for.insert(id.clone());
        match self.sources.read(&id) {
            Ok(source) => {
                self.load(source);
                Ok(Some(self.tables.files.len() - 1))
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => {
                let code =
                    if error.kind() == io::ErrorKind::FileTooLarge { Code::Limit } else { Code::Import };
                Err(Refusal::new(code, format!("cannot read `{id}`: {error}")))
            }
        }
    }
}
