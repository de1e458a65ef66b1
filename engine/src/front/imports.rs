//! Follows imports, depth first.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use sag_syntax::TextRange;
use sag_syntax::ast::{self, AstNode};

use super::find::Refusal;
use super::lower::{self, Checked};
use super::{Diagnostic, FieldFormat, File, FormatSource, Source, SourceId, Sources, Tables, declare};
use crate::limits::{MAX_COPIED_BYTES, MAX_COPIES, grouped};
use crate::model::{Binder, CopyId, FileCopy, Production, Program, Range, Rule};
use crate::{Code, Term};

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
    /// The copy that it makes.
    pub(super) alias: Option<CopyId>,
}

pub(super) struct Loader<'a> {
    pub(super) sources: &'a dyn Sources,
    pub(super) program: Program,
    pub(super) tables: Tables,
    pub(super) looked_for: IndexSet<SourceId>,
    loaded: FxHashMap<(Option<CopyId>, SourceId), usize>,
    /// The files read so far, since copies load them again.
    pub(super) read: FxHashMap<SourceId, Source>,
    copied_bytes: usize,
    /// The files whose imports are being read, outermost first.
    open: Vec<SourceId>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(sources: &'a dyn Sources) -> Loader<'a> {
        let (program, tables, looked_for, loaded, read, copied_bytes, open) = Default::default();
        Loader { sources, program, tables, looked_for, loaded, read, copied_bytes, open }
    }

    /// Adds `source` to the program, after whatever it imports.
    pub(super) fn load(&mut self, source: Source, copy: Option<CopyId>) -> Checked {
        self.looked_for.insert(source.id().clone());
        self.open.push(source.id().clone());
        let mut refusals = Vec::new();
        let declarations = source.parse().syntax().children().filter_map(ast::Import::cast);
        let imports = declarations
            .flat_map(|import| import.sources())
            .map(|written| self.import(&source, &written, copy, &mut refusals))
            .collect();
        self.open.pop();

        let index = self.tables.files.len();
        self.loaded.insert((copy, source.id().clone()), index);
        let (names, mentions, faults) = Default::default();
        self.tables.files.push(File {
            source,
            copy,
            imports,
            names,
            mentions,
            start: None,
            takes: None,
            has_effect: false,
            faults,
        });
        declare::file(&mut self.program, &mut self.tables, index);
        let mut checked = lower::file(&mut self.program, &mut self.tables, index);
        self.find_formats(index, &mut checked, &mut refusals);
        if let Some(refusal) = refusals.first().filter(|_| self.program.fault.is_none()) {
            self.program.fault = Some(self.tables.site(index, refusal.span.range));
        }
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

    /// Finds the grammars that `field` declarations name. They are not loaded: only a reader needs them.
    fn find_formats(&mut self, file: usize, checked: &mut Checked, refusals: &mut Vec<Diagnostic>) {
        let source = self.tables.files[file].source.clone();
        for (field, indices, format) in std::mem::take(&mut checked.formats) {
            let exists = |this: &mut Self, id| Ok(this.read(id)?.map(|it| it.id().clone()));
            let found = match format {
                Ok(rule) => Ok(FormatSource::Rule(rule)),
                Err(name) => (self.find(source.id(), &name, exists).map(FormatSource::File))
                    .map_err(|refusal| refusal.at(&source, name.text_range())),
            };
            match found {
                Ok(source) => self.tables.formats.push(FieldFormat { field, indices, source }),
                Err(refusal) => refusals.push(refusal),
            }
        }
    }

    fn import(
        &mut self,
        from: &Source,
        written: &ast::ImportSource,
        copy: Option<CopyId>,
        refusals: &mut Vec<Diagnostic>,
    ) -> Import {
        let token = written.syntax().first_token().expect("no node is empty");
        let range = token.text_range();
        let alias = written.alias().and_then(|it| self.reserve_copy(from, &it.head()?, copy));
        let found = match alias {
            Some(CopyId(MAX_COPIES..)) => {
                let message = format!("there are more copies than the limit of {}", grouped(MAX_COPIES));
                Err(Refusal::new(Code::Limit, message))
            }
            _ => self.find(from.id(), &token, |this, id| this.visit(id, alias.or(copy))),
        };
        let file = match found {
            Ok(file) => Some(file),
            Err(refusal) => {
                refusals.extend((!from.parse().has_error_in(range)).then(|| refusal.at(from, range)));
                None
            }
        };
        if let Some(alias) = alias {
            self.finish_copy(alias, file);
        }
        Import { range, target: file.map(|file| self.tables.files[file].source.id().clone()), file, alias }
    }

    fn reserve_copy(&mut self, from: &Source, head: &ast::Head, parent: Option<CopyId>) -> Option<CopyId> {
        let copy = CopyId(self.program.copies.len());
        let (alias, variables) =
            declare::reserve_alias(&mut self.program, &mut self.tables, from, head, copy)?;
        // Lowering the importer gives them their ranges.
        let parameters =
            variables.into_iter().map(|variable| Binder { variable, range: Range::Nat }).collect();
        self.program.copies.push(FileCopy { alias, parent, parameters });
        Some(copy)
    }

    /// Makes the name of a copy a rule for its start symbol.
    fn finish_copy(&mut self, copy: CopyId, file: Option<usize>) {
        let nonterminal = self.program.copies[copy.0].alias;
        let name = &mut self.program.nonterminals[nonterminal.index()];
        let Some(file) = file else { return name.damaged = true };
        self.tables.symbols.aliases.insert(nonterminal, (copy, file));
        let Some(start) = self.tables.files[file].start.clone() else { return };
        let (site, terms) = (name.site, vec![Term::Rule(start)]);
        let production =
            Production { optional: false, comprehension: None, guard: None, terms, label: None, site };
        let (parameters, existentials) = Default::default();
        self.program.rules.push(Rule {
            nonterminal,
            parameters,
            existentials,
            productions: vec![production],
            site,
        });
    }

    /// Loads a file for a copy, or for none, unless that has been done; `None` if it does not exist.
    fn visit(&mut self, id: SourceId, copy: Option<CopyId>) -> Result<Option<usize>, Refusal> {
        if let Some(&file) = self.loaded.get(&(copy, id.clone())) {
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
        let Some(source) = self.read(id)? else { return Ok(None) };
        self.copied_bytes += copy.map_or(0, |_| source.text().len());
        if self.copied_bytes > MAX_COPIED_BYTES {
            let message = format!(
                "the files of all copies are larger than the limit of {} MiB",
                MAX_COPIED_BYTES >> 20
            );
            return Err(Refusal::new(Code::Limit, message));
        }
        self.load(source, copy);
        Ok(Some(self.tables.files.len() - 1))
    }
}
