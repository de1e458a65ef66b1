//! Diagnostics with their places in the text.

use sag_syntax::{ErrorKind, SyntaxError, TextRange};

use super::{Metagrammar, Source, Span};
use crate::model::{Site, StatementKind};
use crate::{Code, Finding, Hint, Severity};

/// How many diagnostics of one file are kept. A file of noise would otherwise swamp the editor.
pub(super) const MAX_DIAGNOSTICS: usize = 1000;

/// Sorts by position, after dropping what exceeds [`MAX_DIAGNOSTICS`], lints first.
pub(super) fn arrange(diagnostics: &mut Vec<Diagnostic>) {
    let overflows = diagnostics.len() > MAX_DIAGNOSTICS;
    if overflows {
        diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span.range.start()));
        diagnostics.truncate(MAX_DIAGNOSTICS);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.range.start());
    if let Some(last) = diagnostics.last_mut().filter(|_| overflows) {
        last.message += &format!(" (only {MAX_DIAGNOSTICS} of this file's problems are shown)");
    }
}

/// Something wrong or doubtful, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind it is, which also gives its severity.
    pub code: Code,
    /// Where it stands.
    pub span: Span,
    /// What is wrong, for a grammar author.
    pub message: String,
    /// Other places that take part.
    pub related: Vec<(Span, String)>,
    /// What would mend it.
    pub hint: Option<Hint>,
}

impl Diagnostic {
    /// A diagnostic with no related places and no hint.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, span, message: message.into(), related: Vec::new(), hint: None }
    }

    /// Whether it makes the metagrammar unusable.
    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub(super) fn from_syntax(source: &Source, error: &SyntaxError) -> Diagnostic {
        let code = if error.kind == ErrorKind::Limit { Code::Limit } else { Code::Syntax };
        let hint = error.replacement.clone().map(Hint::Replace);
        Diagnostic { hint, ..Diagnostic::new(code, source.span(error.range), &error.message) }
    }

    pub(super) fn with_related(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push((span, message.into()));
        self
    }

    pub(super) fn with_hint(self, hint: Hint) -> Diagnostic {
        Diagnostic { hint: Some(hint), ..self }
    }
}

impl Metagrammar {
    /// Gives a finding its place in the root.
    ///
    /// A conflict that stands in an imported file moves to one of its constraints in the root. Anything
    /// else from such a file stands on the import that leads there.
    pub fn locate(&self, finding: &Finding) -> Diagnostic {
        let mut related = finding.related.clone();
        let mut hint = finding.hint.clone();
        let range = self.tables.root_range(finding.site).unwrap_or_else(|| {
            hint = None;
            let conflict = finding.code == Code::Unsatisfiable;
            let own = related.iter().enumerate().find_map(|(at, &(site, _))| {
                Some((at, self.tables.root_range(site).filter(|_| conflict && self.is_constraint(site))?))
            });
            let (range, note) = match own {
                Some((at, range)) => (range, related.remove(at).1),
                None => (self.import_leading_to(finding.site), "here, in the imported file".to_owned()),
            };
            related.insert(0, (finding.site, note));
            range
        });
        Diagnostic {
            code: finding.code,
            span: self.root().span(range),
            message: finding.message.clone(),
            related: related.into_iter().map(|(site, message)| (self.span(site), message)).collect(),
            hint,
        }
    }

    /// Everything to show for the root, by position: its own diagnostics and the located `findings`.
    /// Lints about imported files are left out, since an importer may well use only a part of one.
    pub fn report(&self, findings: &[Finding]) -> Vec<Diagnostic> {
        let shown = findings.iter().filter(|finding| {
            finding.code.severity() == Severity::Error || self.tables.root_range(finding.site).is_some()
        });
        let mut all = self.diagnostics.clone();
        all.extend(shown.map(|finding| self.locate(finding)));
        arrange(&mut all);
        all
    }

    fn is_constraint(&self, site: Site) -> bool {
        let mut statements = self.program.statements.iter();
        statements
            .any(|statement| statement.site == site && matches!(statement.kind, StatementKind::Constraint(_)))
    }

    /// Files are numbered after their imports, so the first import numbered as high is the one that loaded it.
    fn import_leading_to(&self, site: Site) -> TextRange {
        let (file, _) = self.tables.sites[site.index()];
        let import = self.imports().iter().find(|import| import.file.is_some_and(|target| target >= file));
        import.map(|import| import.range).unwrap_or_default()
    }
}
