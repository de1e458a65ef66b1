//! The second pass over a file: resolves names, checks types and builds the model.
//!
//! Broken declarations are walked like the others, so that their names resolve for the editor. Where
//! something is missing or wrong, a placeholder stands in and the declaration is left out.

mod copies;
mod declarations;
mod definitions;
mod expressions;
mod lets;
mod names;
mod operators;
mod pieces;
mod ranges;
mod resolve;
mod rules;
mod sorts;
mod terms;
mod types;
mod undefined;

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, TextRange};

use super::facts::{Dependence, Mention};
use super::report::MAX_DIAGNOSTICS;
use super::symbols::Space;
use super::{Diagnostic, Source, Symbol, Tables};
use crate::model::{IntExpr, NonterminalId, Parameter, Program, Reference, Site, VariableId};
use crate::{Code, Hint};

/// What came of checking one file.
#[derive(Default)]
pub(super) struct Checked {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The declarations that are not in the program.
    pub(super) left_out: Vec<TextRange>,
    /// The import whose start symbol the file takes, as a position among the files.
    pub(super) start_lender: Option<usize>,
    /// Each `?` that touches the term before it, with that term, and what its author may have meant.
    pub(super) postfixes: Vec<(TextRange, String)>,
    /// The `field` declarations: the name, the indices, and a rule or else the name or path of a grammar.
    pub(super) formats: Vec<(String, Vec<i64>, FormatRule)>,
}

pub(super) type FormatRule = Result<Reference<NonterminalId>, SyntaxToken>;

pub(super) fn file(program: &mut Program, tables: &mut Tables, file: usize) -> Checked {
    let source = tables.files[file].source.clone();
    let diagnostics = source
        .parse()
        .errors()
        .iter()
        .take(MAX_DIAGNOSTICS + 1)
        .map(|error| Diagnostic::from_syntax(&source, error))
        .collect();
    let leading = program.copy_parameters(tables.files[file].copy).map(|binder| binder.variable).collect();
    let mut lowering = Lowering {
        leading,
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
        declared_takes: None,
        declared_choices: FxHashMap::default(),
        dependence: Dependence::Nothing,
        let_depth: 0,
        variables_used: Vec::new(),
        pending: FxHashSet::default(),
        awaited: Vec::new(),
        sorted_indices: Vec::new(),
        constant_cases: FxHashSet::default(),
    };
    let (definitions, others): (Vec<_>, Vec<_>) =
        source.parse().file().declarations().partition(definitions::defines);
    lowering.definitions(definitions);
    others.iter().for_each(|declaration| lowering.declaration(declaration));
    lowering.check_index_sorts();
    lowering.finish()
}

/// Whether a declaration matters to an importer that uses none of the file's names.
fn has_effect(declaration: &ast::Declaration) -> bool {
    use ast::Declaration::*;
    matches!(declaration, Exists(_) | Statement(_) | Bound(_) | FieldFormat(_) | Choose(_))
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
    declared_takes: Option<TextRange>,
    declared_choices: FxHashMap<String, TextRange>,
    /// The parameters of the copies that the file is in.
    leading: Vec<VariableId>,
    /// What this declaration depends on so far, and the depth of the deepest `let` in it.
    dependence: Dependence,
    let_depth: usize,
    /// The variables that this declaration has used so far.
    variables_used: Vec<VariableId>,
    /// The file's definitions that are not lowered yet, and the uses of those in this declaration.
    pending: FxHashSet<Symbol>,
    awaited: Vec<(Symbol, TextRange)>,
    sorted_indices: Vec<sorts::SortedIndex>,
    /// The heads of the `let`s so far that have no variable.
    constant_cases: FxHashSet<(VariableId, Vec<Parameter>)>,
}

impl Lowering<'_> {
    fn declaration(&mut self, declaration: &ast::Declaration) {
        let range = declaration.syntax().text_range();
        self.broken = self.source.parse().has_error_in(range);
        self.faults = usize::from(self.broken);
        (self.dependence, self.let_depth) = Default::default();
        let first_mention = self.mentions.len();
        match declaration {
            ast::Declaration::Exists(exists) => self.global_existential(exists),
            ast::Declaration::Rule(rule) => self.rule(rule),
            ast::Declaration::Start(start) => self.start(start),
            ast::Declaration::Statement(statement) => self.statement(statement),
            ast::Declaration::Import(import) => self.aliases(import),
            ast::Declaration::Type(definition) => self.type_definition(definition),
            ast::Declaration::Let(definition) => self.let_definition(definition),
            ast::Declaration::Bound(bound) => self.bound(bound),
            ast::Declaration::Takes(takes) => self.takes(takes),
            ast::Declaration::FieldFormat(format) => self.field_format(format),
            ast::Declaration::Choose(choose) => self.choose(choose),
            ast::Declaration::Examples(block) => return self.tolerances(block),
            _ => {}
        }
        self.tables.files[self.file].has_effect |= self.faults == 0 && has_effect(declaration);
        if self.broken {
            self.guess_unplaced_names(declaration.syntax());
        }
        self.scope.clear();
        self.variables_used.clear();
        // This leaves the final sort a few long runs.
        self.mentions[first_mention..].sort_by_key(|mention| mention.range.start());
        if self.faults > 0 && self.awaited.is_empty() {
            self.checked.left_out.push(range);
            if self.program.fault.is_none() {
                self.program.fault = Some(self.tables.site(self.file, range));
            }
            for mention in self.mentions[first_mention..].iter().filter(|mention| mention.declares) {
                mention.symbol.mark_damaged(self.program);
            }
        }
    }

    fn finish(mut self) -> Checked {
        if self.declared_start.is_none() {
            self.tables.files[self.file].start = self.rule_s().or_else(|| self.borrow_start());
        }
        let files = &mut self.tables.files;
        let inherits_effect =
            files[self.file].imports.iter().filter_map(|it| it.file).any(|it| files[it].has_effect);
        files[self.file].has_effect |= inherits_effect;
        self.mentions.sort_by_key(|mention| mention.range.start());
        files[self.file].mentions = self.mentions;
        self.checked
    }

    /// The file's own `S`, unless it takes indices and so names no single instance.
    fn rule_s(&self) -> Option<Reference<NonterminalId>> {
        let symbol = self.tables.files[self.file].names.get(Space::Rule, "S")?;
        let Symbol::Nonterminal(target) = symbol else { return None };
        let plain = self.tables.symbols.arities(symbol).first().is_none_or(|&(arity, _)| arity == 0);
        plain.then(|| Reference {
            target,
            indices: self.leading_indices(),
            site: symbol.name(self.program).site,
        })
    }

    fn borrow_start(&mut self) -> Option<Reference<NonterminalId>> {
        let files = &mut self.tables.files;
        let lender =
            files[self.file].names.imported.iter().copied().find(|&import| files[import].start.is_some())?;
        self.checked.start_lender = Some(lender);
        files[self.file].takes = files[self.file].takes.or(files[lender].takes);
        files[lender].start.clone()
    }

    /// The indices that every reference from this file starts with.
    fn leading_indices(&self) -> Vec<IntExpr> {
        self.leading.iter().copied().map(IntExpr::Variable).collect()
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
