//! From text to a [`Program`]: imports, names, types, and the lints that need no solver.
//!
//! A file is read after its imports and in two passes: `declare` enters its names, then `lower` resolves
//! and checks each declaration and adds the sound ones to the program.

mod blocks;
mod declare;
mod duplicates;
mod facts;
mod find;
mod formats;
mod imports;
mod interval;
mod lints;
mod lookup;
mod lower;
mod navigation;
mod report;
mod source;
mod suggest;
mod symbols;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_syntax::TextRange;

pub use self::blocks::{Entry, ExamplesBlock, Expectation};
use self::facts::{Facts, FileNames, Mention};
pub(crate) use self::formats::{FieldFormat, FormatSource};
pub use self::imports::Import;
pub use self::navigation::Occurrence;
pub use self::report::Diagnostic;
pub use self::source::{DiskSources, Source, SourceId, Sources, Span};
pub use self::symbols::{NameKind, Symbol, VariableKind};
use crate::files::Form;
use crate::model::{CopyId, NonterminalId, Program, Reference, Site};

/// One file with everything it imports, checked as far as that is possible without a solver.
///
/// Methods that take an offset or give a bare range speak of that file, the root.
#[derive(Debug)]
pub struct Metagrammar {
    program: Arc<Program>,
    tables: Tables,
    looked_for: Vec<SourceId>,
    diagnostics: Vec<Diagnostic>,
    blocks: Vec<ExamplesBlock>,
}

/// What ties a program to its text.
#[derive(Debug, Default)]
struct Tables {
    /// In source order, so the root is last.
    files: Vec<File>,
    /// The file and range of each [`Site`].
    sites: Vec<(usize, TextRange)>,
    symbols: Facts,
    formats: Vec<FieldFormat>,
    choices: Vec<(String, String)>,
}

#[derive(Debug)]
struct File {
    source: Source,
    /// The copy that it was loaded for.
    copy: Option<CopyId>,
    imports: Vec<Import>,
    names: FileNames,
    /// Every name that resolves, by position.
    mentions: Vec<Mention>,
    /// Its own start symbol or the one it borrows.
    start: Option<Reference<NonterminalId>>,
    /// How it takes files, by its own word or that of the file whose start symbol it borrows.
    takes: Option<Form>,
    /// Whether importing it matters even if none of its names is used.
    has_effect: bool,
    /// The first few errors in it or in its imports.
    faults: Vec<(Span, String)>,
}

impl Tables {
    fn site(&mut self, file: usize, range: TextRange) -> Site {
        self.sites.push((file, range));
        Site(self.sites.len() as u32 - 1)
    }

    fn span(&self, site: Site) -> Span {
        let (file, range) = self.sites[site.index()];
        self.files[file].source.span(range)
    }

    fn root(&self) -> &File {
        self.files.last().expect("loading adds the root")
    }

    /// The range of a site in the root.
    fn root_range(&self, site: Site) -> Option<TextRange> {
        let (file, range) = self.sites[site.index()];
        (file + 1 == self.files.len()).then_some(range)
    }
}

impl Metagrammar {
    /// Reads `root` and its imports. Whatever is wrong with them ends up in [`Metagrammar::diagnostics`].
    pub fn load(root: Source, sources: &dyn Sources) -> Metagrammar {
        let blocks = blocks::read(root.parse());
        let mut loader = imports::Loader::new(sources);
        let checked = loader.load(root, None);
        let imports::Loader { mut program, tables, looked_for, .. } = loader;
        program.add_copy_parameters();
        program.start.clone_from(&tables.root().start);
        let lints = lints::check(&program, &tables, &checked, !blocks.is_empty());
        let mut diagnostics = checked.diagnostics;
        diagnostics.extend(lints);
        report::arrange(&mut diagnostics);
        Metagrammar {
            program: Arc::new(program),
            tables,
            looked_for: Vec::from_iter(looked_for),
            diagnostics,
            blocks,
        }
    }

    /// Its meaning, without the declarations that have errors.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Where a site of this program, or of an equal one, stands.
    pub fn span(&self, site: Site) -> Span {
        self.tables.span(site)
    }

    /// The root's errors and lints, by position. An error in an imported file shows on its import.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether an error makes it unfit for induction.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The root's `examples` blocks, without those that have a syntax error.
    pub fn blocks(&self) -> &[ExamplesBlock] {
        &self.blocks
    }

    /// How a file of data becomes examples for it, if it says so with `takes`.
    pub fn takes(&self) -> Option<Form> {
        self.tables.root().takes
    }

    /// Its `field` declarations, in source order.
    pub(crate) fn formats(&self) -> &[FieldFormat] {
        &self.tables.formats
    }

    /// Its `choose` declarations and those of its imports, each as a subject and a reading. A later one
    /// overrides an earlier one.
    pub fn choices(&self) -> &[(String, String)] {
        &self.tables.choices
    }

    /// Whether a [reader](crate::read) would do the same with both, if the files that their `field`
    /// declarations name are the same.
    pub fn reads_like(&self, other: &Metagrammar) -> bool {
        (self.takes(), self.choices(), self.formats(), self.program())
            == (other.takes(), other.choices(), other.formats(), other.program())
    }

    /// The file that was loaded.
    pub fn root(&self) -> &Source {
        &self.tables.root().source
    }

    /// The root, or a file that it imports directly or not.
    pub fn source(&self, id: &SourceId) -> Option<&Source> {
        self.tables.files.iter().map(|file| &file.source).find(|source| source.id() == id)
    }

    /// Every file that was read or looked for, the root first. A change to any other cannot matter.
    pub fn files(&self) -> &[SourceId] {
        &self.looked_for
    }

    /// What the user should know about the files that [`DiskSources`] decoded, such as a guessed encoding.
    pub fn notes(&self) -> impl Iterator<Item = (&SourceId, &str)> {
        let mut seen = FxHashSet::default();
        let notes =
            self.tables.files.iter().filter_map(|File { source, .. }| Some((source.id(), source.note()?)));
        notes.filter(move |&(file, _)| seen.insert(file))
    }

    /// The root's imports, in order.
    pub fn imports(&self) -> &[Import] {
        &self.tables.root().imports
    }
}
