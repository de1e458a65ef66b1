//! From the GRAMMAR and PATH arguments to metagrammars.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use sag_engine::examples::{Decoded, Walker, is_hidden};
use sag_engine::grammar::Grammar;
use sag_engine::{Budget, DiskSources, Error, Metagrammar, Source, SourceId, Sources};

use super::report::Report;
use super::terminal::{self, Stream};
use super::{inputs, list};
use crate::paths::{is_sag, is_searched};
use crate::workspace::File;

/// A metagrammar, and what the user called it.
pub(super) struct Loaded {
    pub(super) name: String,
    pub(super) metagrammar: Metagrammar,
    /// Its own and those that it imports, for their lines.
    pub(super) files: FxHashMap<SourceId, File>,
}

impl Loaded {
    pub(super) fn from_source(name: String, source: Source) -> Loaded {
        let metagrammar = Metagrammar::load(source, &DiskSources);
        let sources = metagrammar.files().iter().filter_map(|id| metagrammar.source(id));
        let files = sources.map(|source| (source.id().clone(), File::new(source.clone()))).collect();
        Loaded { name, metagrammar, files }
    }

    /// Loads the file at `argument`, or else the bundled metagrammar of that name.
    pub(super) fn new(argument: &Path) -> Result<Loaded> {
        let name = inputs::name(argument);
        let source = if is_bundled(argument) {
            DiskSources.read(&SourceId::Bundled(name.clone()))?
        } else if !argument.exists() && !inputs::is_stdin(argument) && argument.components().count() == 1 {
            bail!("cannot read {name}: there is no such file{}", list::suggestion(&name));
        } else {
            read_source(argument)?.0
        };
        let loaded = Loaded::from_source(name, source);
        for (file, note) in loaded.metagrammar.notes() {
            terminal::note(format_args!("{}: {note}", Report::new(&loaded).file_name(file)));
        }
        Ok(loaded)
    }

    /// Shows the errors that make it unusable, and says whether there were any.
    pub(super) fn report_errors(&self) -> bool {
        let errors: Vec<_> =
            self.metagrammar.diagnostics().iter().filter(|it| it.is_error()).cloned().collect();
        Report::new(self).show(&errors, Stream::Err);
        !errors.is_empty()
    }

    /// Shows a failure of the engine, at its place in the metagrammar if it has one.
    pub(super) fn report_failure(&self, error: Error) {
        match error.site() {
            Some(site) => Report::new(self).show_failure(&error, &self.metagrammar.span(site)),
            None => _ = terminal::fail(anyhow::Error::new(error).context(self.name.clone())),
        }
    }
}

/// A `.sag` file and how it was saved.
pub(super) fn read_source(path: &Path) -> Result<(Source, Decoded)> {
    let decoded = inputs::read(path, sag_syntax::limits::FILE_BYTES as u64)?;
    let name = inputs::name(path);
    if let Some(note) = &decoded.note {
        terminal::note(format_args!("{name}: {note}"));
    }
    let id = if inputs::is_pipe(path) { SourceId::Untitled(name) } else { SourceId::disk(path) };
    Ok((Source::new(id, decoded.text.clone()), decoded))
}

/// The one grammar that a metagrammar without choices stands for. `None` once it has said why there is none.
pub(super) fn plain_grammar(argument: &Path) -> Result<Option<Grammar>> {
    let loaded = Loaded::new(argument)?;
    if loaded.report_errors() {
        return Ok(None);
    }
    let grammar = Grammar::from_program(loaded.metagrammar.program(), &Budget::default());
    Ok(grammar.map_err(|error| loaded.report_failure(error)).ok())
}

/// `arguments` with each folder replaced by the `.sag` files in and below it, sorted.
pub(super) fn expand_folders(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for argument in arguments {
        if !argument.is_dir() {
            paths.push(argument.clone());
            continue;
        }
        let before = paths.len();
        let walk = Walker::new(usize::MAX).walk(std::slice::from_ref(argument), is_searched, |_, listing| {
            let entries = listing?.into_iter().map(|entry| entry.path);
            paths.extend(entries.filter(|path| is_sag(path) && !is_hidden(path) && path.is_file()));
            Ok(())
        });
        walk.with_context(|| inputs::cannot_read(argument))?;
        paths[before..].sort();
        if paths.len() == before {
            terminal::note(format_args!("{} holds no .sag files", argument.display()));
        }
    }
    let mut seen = FxHashSet::default();
    paths.retain(|path| seen.insert(path.clone()));
    Ok(paths)
}

pub(super) fn is_bundled(argument: &Path) -> bool {
    argument.to_str().and_then(sag_grammars::get).is_some() && !argument.is_file()
}
