//! Finds and reads the file that a name or a path stands for.

use std::io;
use std::path::Path;

use sag_syntax::{SyntaxKind, SyntaxToken, TextRange, ast};

use super::imports::Loader;
use super::{Diagnostic, Source, SourceId, suggest};
use crate::{Code, Hint};

/// Why an import was not loaded.
pub(super) struct Refusal {
    code: Code,
    message: String,
    hint: Option<Hint>,
}

impl Refusal {
    pub(super) fn new(code: Code, message: String) -> Refusal {
        Refusal { code, message, hint: None }
    }

    pub(super) fn at(self, source: &Source, range: TextRange) -> Diagnostic {
        Diagnostic { hint: self.hint, ..Diagnostic::new(self.code, source.span(range), self.message) }
    }
}

impl Loader<'_> {
    /// What `open` makes of the first file that a name or path can mean and that exists.
    pub(super) fn find<T>(
        &mut self,
        from: &SourceId,
        token: &SyntaxToken,
        open: impl Fn(&mut Self, SourceId) -> Result<Option<T>, Refusal>,
    ) -> Result<T, Refusal> {
        if token.kind() == SyntaxKind::String {
            let path = ast::string_value(token);
            let id = self.at_path(from, &path)?;
            return open(self, id)?.ok_or_else(|| no_such_file(&path));
        }
        let name = token.text();
        let beside =
            from.path().map(|path| self.sources.identify(&path.with_file_name(format!("{name}.sag"))));
        for id in beside.into_iter().chain([SourceId::Bundled(name.to_owned())]) {
            if let Some(found) = open(self, id)? {
                return Ok(found);
            }
        }
        let suggestions = suggest::similar(name, sag_grammars::all().map(|(name, _)| name));
        let question = suggest::question(&suggestions);
        let message =
            format!("there is no `{name}.sag` beside this file or in the bundled library{question}");
        Err(Refusal { code: Code::Import, message, hint: suggestions.into_iter().next().map(Hint::Replace) })
    }

    fn at_path(&self, from: &SourceId, path: &str) -> Result<SourceId, Refusal> {
        match from {
            SourceId::Disk(file) => Ok(self.sources.identify(&file.parent().unwrap_or(file).join(path))),
            SourceId::Bundled(_) => Ok(SourceId::Bundled(path.trim_end_matches(".sag").to_owned())),
            SourceId::Untitled(_) if Path::new(path).is_absolute() => {
                Ok(self.sources.identify(Path::new(path)))
            }
            SourceId::Untitled(_) => {
                let message =
                    format!("save this file first: `{}` is relative to its folder", path.escape_debug());
                Err(Refusal::new(Code::Import, message))
            }
        }
    }

    pub(super) fn read(&mut self, id: SourceId) -> Result<Option<Source>, Refusal> {
        if let Some(source) = self.read.get(&id) {
            return Ok(Some(source.clone()));
        }
        self.looked_for.insert(id.clone());
        match self.sources.read(&id) {
            Ok(source) => Ok(Some(self.read.entry(id).or_insert(source).clone())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => {
                let code =
                    if error.kind() == io::ErrorKind::FileTooLarge { Code::Limit } else { Code::Import };
                Err(Refusal::new(code, format!("cannot read `{id}`: {error}")))
            }
        }
    }
}

fn no_such_file(path: &str) -> Refusal {
    let advice = match sag_grammars::get(path.trim_end_matches(".sag")) {
        Some(_) => "; a bundled grammar is imported by its name, without quotes",
        None => "",
    };
    Refusal::new(Code::Import, format!("there is no file `{}`{advice}", path.escape_debug()))
}
