//! The second pass over a file: resolves names, checks types and builds the model.
//!
//! Broken declarations are walked like the others, so that their names resolve for the editor. Where
//! something is missing or wrong, a placeholder stands in and the declaration is left out.

mod declarations;
mod expressions;
mod names;
mod operators;
mod rules;

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, TextRange};

use super::report::MAX_DIAGNOSTICS;
use super::symbols::Mention;
use super::{Diagnostic, NameKind, Source, Symbol, Tables};
use crate::model::{NonterminalId, Program, Reference, Site, VariableId};
use crate::{Code, Hint};

/// What came of checking one file.
#[derive(Default)]
pub(super) struct Checked {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The declarations that are not in the program.
    pub(super) left_out: Vec<TextRange>,
    /// The import whose start symbol the file takes, as a position among the files.
    pub(super) start_lender: Option<usize>,
}

pub(super) fn file(program: &mut Program, tables: &mut Tables, file: usize) -> Checked {
    let source = tables.files[file].source.clone();
    let diagnostics = source
        .parse()
        .errors()
        .iter()
        .take(MAX_DIAGNOSTICS + 1)
        .map(|error| Diagnostic::from_syntax(&source, error))
        .collect();
    let effects = program.statements.len() + program.existentials.len();
    let mut lowering = Lowering {
        program,
        tables,
        file,
        source: source.clone(),
        checked: Checked { diagnostics, ..Checked::default() },
        mentions: Vec::new(),
        scope: Vec::new(),
        place: Place::Anything,
        broken: false,
        faults: 0,
        choices: 0,
        undefined: 0,
        declared_start: None,
    };
    // Whatever uses an existential needs to know whether it was left out.
    let (existentials, others): (Vec<_>, Vec<_>) = source
        .parse()
        .file()
        .declarations()
        .partition(|declaration| matches!(declaration, ast::Declaration::Exists(_)));
    for declaration in existentials.iter().chain(&others) {
        lowering.declaration(declaration);
    }
    lowering.finish(effects)
}

/// What an expression may depend on, besides the variables of parameters, `forall`s, quantifiers and
/// comprehensions. The text names the place in messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Fixed(&'static str),
    Existentials(&'static str),
    Anything,
}

struct Lowering<'a> {
    program: &'a mut Program,
    tables: &'a mut Tables,
    file: usize,
    source: Source,
    checked: Checked,
    mentions: Vec<Mention>,
    /// The local variables that are visible, innermost last.
    scope: Vec<VariableId>,
    place: Place,
    /// Whether this declaration has a syntax error, which is then all that is reported about it.
    broken: bool,
    /// The reasons so far to leave this declaration out.
    faults: usize,
    /// The existentials, labels and counts met so far.
    choices: usize,
    /// The undefined names met so far.
    undefined: usize,
    declared_start: Option<TextRange>,
}

impl Lowering<'_> {
    fn declaration(&mut self, declaration: &ast::Declaration) {
        let range = declaration.syntax().text_range();
        self.broken = self.source.parse().has_error_in(range);
        self.faults = usize::from(self.broken);
        let first_mention = self.mentions.len();
        match declaration {
            ast::Declaration::Exists(exists) => self.global_existential(exists),
            ast::Declaration::Rule(rule) => self.rule(rule),
            ast::Declaration::Start(start) => self.start(start),
            ast::Declaration::Statement(statement) => self.statement(statement),
            ast::Declaration::Import(_) | ast::Declaration::Examples(_) => return,
            _ => {}
        }
        if self.broken {
            self.guess_unplaced_names(declaration.syntax());
        }
        self.scope.clear();
        // This leaves the final sort a few long runs.
        self.mentions[first_mention..].sort_by_key(|mention| mention.range.start());
        if self.faults > 0 {
            self.checked.left_out.push(range);
            for mention in self.mentions[first_mention..].iter().filter(|mention| mention.declares) {
                mention.symbol.mark_damaged(self.program);
            }
        }
    }

    fn finish(mut self, effects_before: usize) -> Checked {
        if self.declared_start.is_none() {
            self.tables.files[self.file].start = self.rule_s().or_else(|| self.borrow_start());
        }
        let files = &mut self.tables.files;
        files[self.file].has_effect = self.program.statements.len() + self.program.existentials.len()
            > effects_before
            || files[self.file].names.imported.iter().any(|&import| files[import].has_effect);
        self.mentions.sort_by_key(|mention| mention.range.start());
        files[self.file].mentions = self.mentions;
        self.checked
    }

    /// The file's own `S`, unless it takes indices and so names no single instance.
    fn rule_s(&self) -> Option<Reference<NonterminalId>> {
        let symbol = self.tables.files[self.file].names.get(NameKind::Nonterminal, "S")?;
        let Symbol::Nonterminal(target) = symbol else { return None };
        let plain = self.tables.symbols.arities(symbol).first().is_none_or(|&(arity, _)| arity == 0);
        plain.then(|| Reference { target, indices: Vec::new(), site: symbol.name(self.program).site })
    }

    fn borrow_start(&mut self) -> Option<Reference<NonterminalId>> {
        let files = &self.tables.files;
        let lender =
            files[self.file].names.imported.iter().copied().find(|&import| files[import].start.is_some())?;
        self.checked.start_lender = Some(lender);
        files[lender].start.clone()
    }

    fn site(&mut self, node: &SyntaxNode) -> Site {
        self.tables.site(self.file, node.text_range())
    }

    fn diagnostic(&self, code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.source.span(range), message)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.faults += usize::from(diagnostic.is_error());
        let kept = &mut self.checked.diagnostics;
        // Past the cap, one error is enough to make the file unusable.
        let wanted =
            kept.len() <= MAX_DIAGNOSTICS || (diagnostic.is_error() && !kept[kept.len() - 1].is_error());
        if wanted && !self.broken {
            kept.push(diagnostic);
        }
    }

    fn type_error(&mut self, range: TextRange, message: impl Into<String>) {
        self.report(self.diagnostic(Code::Type, range, message));
    }

    /// Reports a second declaration of what may be declared once.
    fn duplicate(&mut self, what: &str, range: TextRange, first: TextRange, removal: Option<TextRange>) {
        let error = self.diagnostic(Code::DuplicateDeclaration, range, format!("{what} is declared twice"));
        let error = error.with_related(self.source.span(first), "first declared here");
        self.report(Diagnostic { hint: removal.map(Hint::Remove), ..error });
    }

    /// Runs `lower` for an expression that stands in `place`.
    fn at<T>(&mut self, place: Place, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place, place);
        let lowered = lower(self);
        self.place = outer;
        lowered
    }
}
