//! Resolving and declaring names, and checking their indices.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};
use smallvec::SmallVec;

use super::{Lowering, Place};
use crate::front::interval::Interval;
use crate::front::symbols::Mention;
use crate::front::{NameKind, Symbol, suggest};
use crate::model::{IntExpr, NonterminalId, Reference, VariableId};
use crate::{Code, Hint};

/// Each search for similar names reads all names, so only this many undefined names of a file get one.
const SEARCHES: usize = 32;

impl Lowering<'_> {
    pub(super) fn values(&self, variable: VariableId) -> Interval {
        self.tables.symbols.variables[variable.index()].values
    }

    pub(super) fn interval(&self, expression: &IntExpr) -> Interval {
        Interval::of(expression, &|variable| self.values(variable))
    }

    /// Everything of one kind that `name` can mean here.
    pub(super) fn candidates(&self, kind: NameKind, name: &str) -> SmallVec<[Symbol; 2]> {
        let locals = if kind == NameKind::Variable { &self.scope[..] } else { &[] };
        match locals.iter().rfind(|local| self.program.variables[local.index()].text == name) {
            Some(&local) => SmallVec::from_slice(&[Symbol::Variable(local)]),
            None => self.tables.lookup(self.file, kind, name),
        }
    }

    pub(super) fn declare_variable(&mut self, name: &SyntaxToken) -> Option<VariableId> {
        let range = name.text_range();
        let variables = &self.tables.files[self.file].names.variables;
        let (_, variable) =
            variables[variables.binary_search_by_key(&range.start(), |(name, _)| name.start()).ok()?];
        self.mentions.push(Mention {
            range,
            symbol: Symbol::Variable(variable),
            declares: true,
            indices: Box::default(),
        });
        self.scope.push(variable);
        Some(variable)
    }

    /// Records the head of a rule or the label of a production.
    pub(super) fn declare_indexed(
        &mut self,
        kind: NameKind,
        node: &SyntaxNode,
        values: Vec<Interval>,
    ) -> Option<Symbol> {
        let name = node.first_token()?;
        let symbol = self.tables.files[self.file].names.get(kind, name.text())?;
        if let Some(&(arity, first)) = self.tables.symbols.arities(symbol).first()
            && arity != values.len()
        {
            let (here, there) = (count_indices(values.len()), count_indices(arity));
            let message = format!("`{name}` has {here} here, but {there} where it is first declared");
            let error = self.diagnostic(Code::Arity, node.text_range(), message);
            self.report(error.with_related(self.source.span(first), "first declared here"));
        }
        self.mentions.push(Mention {
            range: name.text_range(),
            symbol,
            declares: true,
            indices: values.into(),
        });
        Some(symbol)
    }

    pub(super) fn indices(
        &mut self,
        reference: &ast::Reference,
        place: Place,
    ) -> (Vec<IntExpr>, Vec<Interval>) {
        let lower = |index: ast::Index| {
            let faults = self.faults;
            let value = self.at(place, |this| this.integer(index.value()));
            let values = if self.faults == faults { self.interval(&value) } else { Interval::ANY };
            (value, values)
        };
        reference.indices().map(lower).unzip()
    }

    pub(super) fn nonterminal(&mut self, reference: &ast::Reference) -> Option<Reference<NonterminalId>> {
        match self.resolve(NameKind::Nonterminal, reference)? {
            (Symbol::Nonterminal(target), indices) => {
                Some(Reference { target, indices, site: self.site(reference.syntax()) })
            }
            _ => None,
        }
    }

    /// Resolves a use of a name and lowers its indices. It is `None` only after a fault.
    pub(super) fn resolve(
        &mut self,
        kind: NameKind,
        reference: &ast::Reference,
    ) -> Option<(Symbol, Vec<IntExpr>)> {
        let name = reference.name()?;
        let (indices, values) = self.indices(reference, Place::Existentials("an index"));
        let symbol = match self.candidates(kind, name.text())[..] {
            [symbol] => symbol,
            [] => {
                self.report_undefined(kind, &name, indices.len());
                return None;
            }
            ref several => {
                self.report_ambiguous(&name, several);
                return None;
            }
        };
        self.mentions.push(Mention {
            range: name.text_range(),
            symbol,
            declares: false,
            indices: values.into(),
        });
        self.check_arity(symbol, indices.len(), reference.syntax().text_range());
        Some((symbol, indices))
    }

    fn check_arity(&mut self, symbol: Symbol, given: usize, range: TextRange) {
        let declared = self.tables.symbols.arities(symbol);
        let wanted = match declared.first() {
            Some(&(arity, _)) => arity,
            None if symbol.kind() == NameKind::Variable => 0,
            None => given,
        };
        if wanted == given {
            return;
        }
        if declared.iter().any(|&(arity, _)| arity == given) {
            // The declarations disagree, which is reported there.
            self.faults += 1;
            return;
        }
        let name = symbol.name(self.program);
        let given = if given == 0 { "none".to_owned() } else { given.to_string() };
        let message = format!("`{}` takes {}, but has {given} here", name.text, count_indices(wanted));
        self.report(
            self.diagnostic(Code::Arity, range, message)
                .with_related(self.tables.span(name.site), "declared here"),
        );
    }

    fn report_ambiguous(&mut self, name: &SyntaxToken, symbols: &[Symbol]) {
        let spans = symbols.iter().map(|symbol| self.tables.span(symbol.name(self.program).site));
        let related: Vec<_> = spans.map(|span| (span, "defined here".to_owned())).collect();
        let message =
            format!("`{name}` is defined by both `{}` and `{}`", related[0].0.file, related[1].0.file);
        let mut error = self.diagnostic(Code::AmbiguousName, name.text_range(), message);
        error.related = related;
        self.report(error);
    }

    fn report_undefined(&mut self, kind: NameKind, token: &SyntaxToken, indices: usize) {
        let name = token.text();
        if self.broken || self.tables.may_be_lost(self.file, kind, name) {
            self.faults += 1;
            return;
        }
        self.undefined += 1;
        let searching = self.undefined <= SEARCHES;
        let suggestions =
            if searching { suggest::similar(name, self.names_in_scope(kind)) } else { Vec::new() };
        let other = NameKind::ALL.into_iter().find(|&other| !self.candidates(other, name).is_empty());
        let hidden_in =
            self.tables.files.iter().filter(|_| searching).find(|file| file.names.get(kind, name).is_some());
        let message = match (other, hidden_in) {
            (Some(NameKind::Nonterminal), _) if kind == NameKind::Label => format!(
                "`{name}` is a rule, not a label: label a production with `as`, or count them with `|productions({name})|`"
            ),
            (Some(other), _) => format!("`{name}` is a {other}, not a {kind}"),
            (None, Some(file)) => {
                format!(
                    "the {kind} `{name}` is in `{}`, which this file does not import itself",
                    file.source.id()
                )
            }
            (None, None) => format!("there is no {kind} `{name}`{}", suggest::question(&suggestions)),
        };
        let hint = Hint::Undefined { kind, indices, suggestions };
        self.report(self.diagnostic(Code::UndefinedName, token.text_range(), message).with_hint(hint));
    }

    fn names_in_scope(&self, kind: NameKind) -> impl Iterator<Item = &str> {
        let locals = self.scope.iter().filter(move |_| kind == NameKind::Variable);
        let globals =
            self.tables.visible(self.file).flat_map(move |names| names.declared[kind as usize].keys());
        locals.map(|local| &*self.program.variables[local.index()].text).chain(globals.map(|name| &**name))
    }

    /// Gives names in text that the parser could not place their likeliest meaning, so that the editor
    /// still finds and renames them.
    pub(super) fn guess_unplaced_names(&mut self, declaration: &SyntaxNode) {
        let order = match declaration.kind() {
            SyntaxKind::Statement => [NameKind::Variable, NameKind::Label, NameKind::Nonterminal],
            _ => [NameKind::Variable, NameKind::Nonterminal, NameKind::Label],
        };
        let unplaced = declaration.descendants().filter(|node| node.kind() == SyntaxKind::Error);
        let tokens =
            unplaced.flat_map(|node| node.children_with_tokens()).filter_map(|child| child.into_token());
        for name in tokens.filter(|token| token.kind() == SyntaxKind::Name) {
            if let Some(symbol) =
                order.iter().find_map(|&kind| self.candidates(kind, name.text()).first().copied())
            {
                self.mentions.push(Mention {
                    range: name.text_range(),
                    symbol,
                    declares: false,
                    indices: Box::default(),
                });
            }
        }
    }
}

fn count_indices(count: usize) -> String {
    match count {
        0 => "no index".to_owned(),
        1 => "1 index".to_owned(),
        _ => format!("{count} indices"),
    }
}
