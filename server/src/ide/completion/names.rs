//! Rules, labels, variables and grammars.

use rustc_hash::FxHashSet;
use sag_engine::{Hint, Metagrammar, NameKind, SourceId, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::context::Dependencies;
use super::{Completer, Item, Kind, MAX_ITEMS};
use crate::ide::actions::parameters;
use crate::ide::fuzzy::{Fit, best, fit};
use crate::ide::imports::{addition, bundled, is_importable, spelling};
use crate::ide::keywords;
use crate::ide::references::home;
use crate::ide::roles::Role;
use crate::ide::tree::{is_name_character, one_line, tokens};
use crate::paths::is_sag;
use crate::text::{shortened, visible};

const MAX_DETAIL_CHARACTERS: usize = 80;

impl Completer<'_> {
    pub(super) fn rules(&mut self) {
        let scope = self.in_scope(|symbol| symbol.kind() == NameKind::Nonterminal);
        self.not_yet_imported(NameKind::Nonterminal, &scope);
    }

    pub(super) fn operands(&mut self, dependencies: Dependencies) {
        let metagrammar = self.metagrammar;
        let scope = self.in_scope(|symbol| match Role::of(metagrammar, symbol) {
            Role::Rule | Role::Type | Role::Field => false,
            Role::Label => dependencies == Dependencies::Anything,
            Role::Existential | Role::OwnExistential => dependencies != Dependencies::Fixed,
            Role::Copy | Role::BoundVariable | Role::Member | Role::Let => true,
        });
        if dependencies == Dependencies::Anything {
            self.not_yet_imported(NameKind::Label, &scope);
        }
    }

    pub(super) fn named(&mut self, roles: &[Role]) {
        let metagrammar = self.metagrammar;
        self.in_scope(|symbol| roles.contains(&Role::of(metagrammar, symbol)));
    }

    /// After `gives`: the fields, and the constructors.
    pub(super) fn values(&mut self) {
        self.named(&[Role::Field]);
        for constructor in sag_engine::CONSTRUCTORS {
            let required = constructor.parameters[..constructor.required].iter().zip(1..);
            let slots: Vec<_> =
                required.map(|(parameter, stop)| format!("${{{stop}:{parameter}}}")).collect();
            let mut item = Item::new(Kind::Constructor, constructor.name);
            item.snippet = Some(format!("{}({})", constructor.name, slots.join(", ")));
            item.detail = keywords::call(constructor);
            item.doc.prose(constructor.meaning);
            self.offer(item);
        }
    }

    /// After `as`: the labels that are used but missing, then the file's own, which a production may share.
    pub(super) fn new_labels(&mut self) {
        self.missing(NameKind::Label).into_iter().for_each(|(name, indices)| {
            let snippet = Some(format!("{name}{}", slots((0..indices).map(|_| String::new()))));
            self.offer(Item {
                snippet,
                detail: "used, but not declared".to_owned(),
                ..Item::new(Kind::Label, name)
            });
        });
        let (metagrammar, range) = (self.metagrammar, self.range);
        self.in_scope(|symbol| {
            let first = (symbol.kind() == NameKind::Label).then(|| home(metagrammar, symbol));
            first.is_some_and(|it| it.file == *metagrammar.root().id() && it.range.start() != range.start())
        });
    }

    /// The head of each rule that is used but missing.
    pub(super) fn missing_rules(&mut self) {
        for (name, indices) in self.missing(NameKind::Nonterminal) {
            let snippet = Some(format!("{name}{} -> $1.", parameters(indices)));
            self.offer(Item {
                snippet,
                detail: "used, but not defined".to_owned(),
                ..Item::new(Kind::Rule, name)
            });
        }
    }

    /// What `import` can name: the files beside this one, and the bundled library.
    pub(super) fn grammars(&mut self) {
        let from = self.file.id();
        let folder = from.path().and_then(|path| path.parent()?.read_dir().ok());
        let paths = folder.into_iter().flatten().flatten().map(|entry| entry.path());
        let mut beside: Vec<_> = paths.filter(|it| is_sag(it)).map(SourceId::Disk).collect();
        beside.sort();
        let fitting = beside.into_iter().chain(bundled()).filter(|id| is_importable(self.metagrammar, id));
        let fitting = fitting.filter_map(|id| Some((fit(self.typed(), &id.stem())?, id)));
        for id in best(fitting, MAX_ITEMS) {
            let (Some(written), Some(file)) = (spelling(from, &id), self.snapshot.file(&id)) else {
                continue;
            };
            let mut item = Item::new(Kind::Grammar, written);
            item.detail = if id.path().is_some() { "beside this file" } else { "bundled" }.to_owned();
            item.doc.prose(sag_grammars::description(file.text()));
            self.offer(item);
        }
    }

    /// Offers the wanted symbols that are in scope, and gives all of those.
    fn in_scope(&mut self, wanted: impl Fn(Symbol) -> bool) -> Vec<Symbol> {
        let mut scope = self.metagrammar.scope_at(self.range.start());
        for step in &self.path {
            let is_owner =
                |it: &Symbol| it.kind() == NameKind::Nonterminal && self.metagrammar.name(*it).text == *step;
            scope = scope
                .into_iter()
                .find(is_owner)
                .map(|owner| self.metagrammar.members_of(owner))
                .unwrap_or_default();
        }
        scope.retain(|&symbol| wanted(symbol));
        let fitting =
            scope.iter().filter_map(|&it| Some((fit(self.typed(), &self.metagrammar.name(it).text)?, it)));
        best(fitting, MAX_ITEMS)
            .into_iter()
            .for_each(|symbol| self.offer(self.item(self.metagrammar, symbol)));
        scope
    }

    /// Bundled names, each with the edit that imports it. Only a grammar's namesake is offered unprompted.
    fn not_yet_imported(&mut self, kind: NameKind, scope: &[Symbol]) {
        if !self.path.is_empty()
            || self.items.get(MAX_ITEMS - 1).is_some_and(|&(fit, _)| fit <= Fit::ExactStart)
        {
            return;
        }
        let metagrammar = self.metagrammar;
        let is_taken =
            |name: &str| scope.iter().any(|&it| it.kind() == kind && metagrammar.name(it).text == name);
        for id in bundled().filter(|id| is_importable(metagrammar, id)) {
            let (Some(library), stem) = (self.snapshot.metagrammar(&id), id.stem()) else { continue };
            let mut symbols = library.exports();
            symbols.retain(|&symbol| {
                let name = &library.name(symbol).text;
                let worst = if *name == stem { Fit::Scattered } else { Fit::Start };
                let fits = fit(self.typed(), name).is_some_and(|fit| fit <= worst);
                symbol.kind() == kind && fits && (*name == stem || !self.range.is_empty()) && !is_taken(name)
            });
            let written = (!symbols.is_empty()).then(|| spelling(self.file.id(), &id)).flatten();
            let Some(import) = written.and_then(|written| addition(metagrammar, self.file, &written)) else {
                continue;
            };
            for symbol in symbols {
                let (detail, import) = (format!("import {stem}"), Some(import.clone()));
                self.offer(Item { detail, import, ..self.item(&library, symbol) });
            }
        }
    }

    /// The names of a kind that the file uses elsewhere without a definition, with their number of indices.
    fn missing(&self, wanted: NameKind) -> Vec<(String, usize)> {
        let mut seen = FxHashSet::default();
        let errors =
            self.metagrammar.diagnostics().iter().filter(|it| it.span.range.start() != self.range.start());
        let names = errors.filter_map(|error| match error.hint {
            Some(Hint::Undefined { kind, indices, .. }) if kind == wanted => {
                Some((&self.file.text()[error.span.range], indices))
            }
            _ => None,
        });
        names
            .filter(|(name, _)| seen.insert(*name))
            .take(MAX_ITEMS)
            .map(|(name, indices)| (name.to_owned(), indices))
            .collect()
    }

    fn item(&self, metagrammar: &Metagrammar, symbol: Symbol) -> Item {
        let name = &metagrammar.name(symbol).text;
        let kind = match Role::of(metagrammar, symbol) {
            Role::Rule => Kind::Rule,
            Role::Copy => Kind::Grammar,
            Role::Label | Role::Member => Kind::Label,
            Role::Existential | Role::OwnExistential | Role::BoundVariable | Role::Let => Kind::Variable,
            Role::Type => Kind::Type,
            Role::Field => Kind::Field,
        };
        let mut item = Item::new(kind, name);
        let Some(declaration) = metagrammar.declaration(&home(metagrammar, symbol)) else { return item };
        item.doc.prose(&ast::doc_comment(&declaration).unwrap_or_default());
        let signature = signature(&declaration).unwrap_or(declaration);
        item.detail = visible(&shortened(one_line(&signature).trim_end_matches('.'), MAX_DETAIL_CHARACTERS));
        if let Some(owner) =
            metagrammar.type_of(symbol).filter(|_| Role::of(metagrammar, symbol) == Role::Member)
        {
            item.detail = format!("member of {}", metagrammar.name(owner).text);
        }
        let rest = self.file.text()[self.range.end().into()..].trim_start_matches(is_name_character);
        if metagrammar.arity(symbol) > 0 && !rest.starts_with('{') {
            item.snippet = Some(format!(
                "{name}{}",
                slots(
                    signature
                        .children()
                        .filter(|it| matches!(it.kind(), SyntaxKind::Index | SyntaxKind::Parameter))
                        .map(|index| placeholder(&index))
                )
            ));
        }
        item
    }
}

/// The head of a rule, `let` or copy, or the label of a production.
fn signature(declaration: &SyntaxNode) -> Option<SyntaxNode> {
    match ast::Production::cast(declaration.clone()) {
        Some(production) => Some(production.label()?.reference()?.syntax().clone()),
        None => declaration.descendants().find(|node| node.kind() == SyntaxKind::Head),
    }
}

/// The first name or number of a parameter or index.
fn placeholder(index: &SyntaxNode) -> String {
    let word = tokens(index).find(|it| matches!(it.kind(), SyntaxKind::Name | SyntaxKind::Integer));
    word.map(|word| word.text().to_owned()).unwrap_or_default()
}

fn slots(placeholders: impl Iterator<Item = String>) -> String {
    let slot = |(placeholder, stop): (String, usize)| match placeholder.is_empty() {
        true => format!("{{${stop}}}"),
        false => format!("{{${{{stop}:{placeholder}}}}}"),
    };
    placeholders.zip(1..).map(slot).collect()
}
