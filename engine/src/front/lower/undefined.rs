//! What is said of a name that does not resolve.

use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

use super::Lowering;
use crate::front::facts::Mention;
use crate::front::symbols::Space;
use crate::front::{Diagnostic, Symbol, suggest};
use crate::model::FileCopy;
use crate::{Code, Hint};

/// Each search for similar names reads all names, so only this many undefined names of a file get one.
const SEARCHES: usize = 32;

impl Lowering<'_> {
    pub(super) fn report_ambiguous(&mut self, name: &SyntaxToken, symbols: &[Symbol]) {
        let spans = symbols.iter().map(|symbol| self.tables.span(symbol.name(self.program).site));
        let related: Vec<_> = spans.map(|span| (span, "defined here".to_owned())).collect();
        let message =
            format!("`{name}` is defined by both `{}` and `{}`", related[0].0.file, related[1].0.file);
        let mut error = self.diagnostic(Code::AmbiguousName, name.text_range(), message);
        error.related = related;
        self.report(error);
    }

    pub(super) fn report_undefined(&mut self, kind: Space, token: &SyntaxToken, indices: usize) {
        let name = token.text();
        if self.broken || self.tables.may_be_lost(self.file, kind, name) {
            self.faults += 1;
            return;
        }
        self.undefined += 1;
        let searching = self.undefined <= SEARCHES;
        let suggestions =
            if searching { suggest::similar(name, self.names_in_scope(kind)) } else { Vec::new() };
        let mut spaces = Space::ALL.into_iter().filter(|&other| other != Space::Field);
        let other = spaces.find(|&other| !self.candidates(other, name).is_empty());
        let hidden_in =
            self.tables.files.iter().filter(|_| searching).find(|file| file.names.get(kind, name).is_some());
        let is_in_head = token.parent_ancestors().nth(1).is_some_and(|it| it.kind() == SyntaxKind::Parameter);
        let mut qualified = None;
        let message = match (other, hidden_in) {
            (Some(Space::Rule), _) if kind == Space::Label => format!(
                "`{name}` is a rule, not a label: label a production with `as`, or count them with `|productions({name})|`"
            ),
            (Some(other), _) => format!("`{name}` is a {other}, not a {kind}"),
            (None, Some(file))
                if file.names.get(kind, name).is_some_and(|it| self.tables.symbols.private.contains(&it)) =>
            {
                format!("the {kind} `{name}` is private to `{}`", file.source.id())
            }
            (None, Some(file))
                if let Some(copy) = file.copy.filter(|_| file.copy != self.tables.files[self.file].copy) =>
            {
                let FileCopy { alias, parent, parameters } = &self.program.copies[copy.0];
                let is_whole = parameters.is_empty() && *parent == self.tables.files[self.file].copy;
                let alias = &self.program.nonterminals[alias.index()].text;
                qualified = is_whole.then(|| format!("{alias}::{name}"));
                format!("the {kind} `{name}` is in the copy `{alias}`: write `{alias}::{name}`")
            }
            (None, Some(file)) => {
                format!(
                    "the {kind} `{name}` is in `{}`, which this file does not import itself",
                    file.source.id()
                )
            }
            (None, None) if is_in_head && suggestions.is_empty() => {
                format!(
                    "there is no member `{name}`, and the name of a variable starts with a lower-case letter"
                )
            }
            (None, None) => format!("there is no {kind} `{name}`{}", suggest::question(&suggestions)),
        };
        let hint = match kind.kind() {
            _ if qualified.is_some() => qualified.map(Hint::Replace),
            Some(kind) => Some(Hint::Undefined { kind, indices, suggestions }),
            None => suggestions.into_iter().next().map(Hint::Replace),
        };
        self.report(Diagnostic { hint, ..self.diagnostic(Code::UndefinedName, token.text_range(), message) });
    }

    /// Reports a name after `owner::` that is not one of that copy's or rule's.
    pub(super) fn report_not_in(&mut self, owner: Symbol, kind: Space, token: &SyntaxToken) {
        let (name, whose) = (token.text(), &owner.name(self.program).text);
        let Some((_, file)) = self.tables.copy_of(owner) else {
            let message = format!("the rule `{whose}` has no existential `{name}`");
            return self.report(self.diagnostic(Code::UndefinedName, token.text_range(), message));
        };
        if self.tables.may_be_lost(file, kind, name) {
            return self.faults += 1;
        }
        let declared = || {
            self.tables
                .files_in_copy(file)
                .flat_map(|it| self.tables.files[it].names.declared[kind as usize].keys())
        };
        let suggestions = suggest::similar(name, declared().map(|name| &**name));
        let message = match declared().any(|declared| **declared == *name) {
            true => format!("the {kind} `{name}` is private to `{whose}`"),
            false => format!("`{whose}` has no {kind} `{name}`{}", suggest::question(&suggestions)),
        };
        let hint = suggestions.into_iter().next().map(Hint::Replace);
        self.report(Diagnostic { hint, ..self.diagnostic(Code::UndefinedName, token.text_range(), message) });
    }

    fn names_in_scope(&self, kind: Space) -> impl Iterator<Item = &str> {
        let locals = self.scope.iter().filter(move |_| kind == Space::Variable);
        let declared =
            self.tables.visible(self.file).flat_map(move |names| names.declared[kind as usize].keys());
        let globals = declared.filter(move |name| !self.candidates(kind, name).is_empty());
        locals.map(|local| &*self.program.variables[local.index()].text).chain(globals.map(|name| &**name))
    }

    /// Gives names in text that the parser could not place their likeliest meaning, so that the editor
    /// still finds and renames them.
    pub(super) fn guess_unplaced_names(&mut self, declaration: &SyntaxNode) {
        let order = match declaration.kind() {
            SyntaxKind::Statement => [Space::Variable, Space::Label, Space::Rule, Space::Member, Space::Type],
            _ => [Space::Variable, Space::Rule, Space::Label, Space::Member, Space::Type],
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
