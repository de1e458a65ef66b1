//! Quick fixes and refactorings.

mod additions;
mod extract;
mod fixes;
mod inline;
#[cfg(test)]
mod testing;
mod undefined;

use rustc_hash::FxHashSet;
use sag_engine::model::{NonterminalId, Production, Reference, Rule, Site};
use sag_engine::{Diagnostic, Metagrammar, SourceId, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, TextRange};

pub(super) use self::undefined::parameters;
use super::edit::{Changes, Draft, Edit, new_error};
use super::tree::{enclosing, is_name_character, token_at};
use crate::text::inert;
use crate::workspace::{File, Snapshot};

pub(crate) struct Action {
    pub(crate) title: String,
    pub(crate) kind: Kind,
    pub(crate) changes: Changes,
    /// What it mends.
    pub(crate) diagnostic: Option<Diagnostic>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A fix that an editor may apply without showing the others.
    PreferredFix,
    Fix,
    Extract,
    Inline,
    Rewrite,
}

/// The fixes for the diagnostics that `range` touches, then the refactorings of what it selects.
pub(crate) fn actions(snapshot: &Snapshot, id: &SourceId, range: TextRange) -> Vec<Action> {
    let (Some(file), Some(metagrammar)) = (snapshot.file(id), snapshot.metagrammar(id)) else {
        return Vec::new();
    };
    if matches!(id, SourceId::Bundled(_)) {
        return Vec::new();
    }
    let request =
        Request { snapshot, file: &file, metagrammar: &metagrammar, tree: file.parse().syntax(), range };
    let mut actions = request.fixes();
    let refactorings = [
        request.extract_rule(),
        request.inline_rule(),
        request.label_production(),
        request.require_exactly_one(),
        request.add_examples(),
    ];
    actions.extend(refactorings.into_iter().flatten());
    actions
}

struct Request<'a> {
    snapshot: &'a Snapshot,
    file: &'a File,
    metagrammar: &'a Metagrammar,
    tree: SyntaxNode,
    range: TextRange,
}

impl<'a> Request<'a> {
    fn action(&self, kind: Kind, title: &str, edits: impl IntoIterator<Item = Edit>) -> Action {
        let changes = Changes::from([(self.file.id().clone(), Vec::from_iter(edits))]);
        Action { title: inert(title), kind, changes, diagnostic: None }
    }

    fn token(&self) -> Option<SyntaxToken> {
        token_at(&self.tree, self.range.start())
    }

    fn text(&self, range: TextRange) -> &'a str {
        &self.file.text()[range]
    }

    /// In `A("x")B` the group needs no spaces around it, but a name in its place does.
    fn replace_terms(&self, range: TextRange, terms: &str) -> Edit {
        let (before, after) =
            (&self.file.text()[..range.start().into()], &self.file.text()[range.end().into()..]);
        let [left, right] = [before.ends_with(is_name_character), after.starts_with(is_name_character)]
            .map(|touches| if touches { " " } else { "" });
        Edit::replace(range, format!("{left}{terms}{right}"))
    }

    /// The range of a site that is known to be in this file.
    fn range_of(&self, site: Site) -> TextRange {
        self.metagrammar.span(site).range
    }

    fn name(&self, nonterminal: NonterminalId) -> &'a str {
        &self.metagrammar.name(Symbol::Nonterminal(nonterminal)).text
    }

    fn rules_of(&self, symbol: Symbol) -> impl Iterator<Item = &'a Rule> + use<'a> {
        self.metagrammar
            .program()
            .rules
            .iter()
            .filter(move |rule| Symbol::Nonterminal(rule.nonterminal) == symbol)
    }

    /// The meaning of a written rule, unless it has an error.
    fn rule(&self, written: &ast::Rule) -> Option<&'a Rule> {
        let head = written.head()?.syntax().text_range();
        self.rules_of(self.metagrammar.occurrence_at(head.start())?.symbol)
            .find(|rule| self.range_of(rule.site) == head)
    }

    /// The meaning of the production around a token, with that of its rule.
    fn production(&self, token: &SyntaxToken) -> Option<(&'a Rule, &'a Production)> {
        let (written, rule) = (enclosing::<ast::Production>(token)?, enclosing::<ast::Rule>(token)?);
        let position = rule.productions().position(|production| production == written)?;
        let rule = self.rule(&rule)?;
        Some((rule, rule.productions.get(position)?))
    }

    /// Whether a production is there in every instance of its rule, whatever is chosen.
    fn is_unconditional(&self, rule: &Rule, production: &'a Production) -> bool {
        !production.optional
            && !production.is_guarded()
            && production.comprehension.is_none()
            && self.metagrammar.program().always_exist(rule, production, self.references(production))
    }

    /// The references that decide whether a production is available. Inside a count or a `for` none does.
    fn references(&self, production: &'a Production) -> Vec<&'a Reference<NonterminalId>> {
        let mut found = Vec::new();
        production
            .terms
            .iter()
            .for_each(|term| term.for_each_reference(&mut |reference| found.push(reference)));
        found.retain(|it| !self.metagrammar.name(Symbol::Nonterminal(it.target)).synthetic);
        found
    }

    /// A copy is in use as soon as an included production refers to it, so such a reference cannot move.
    fn mentions_a_copy(&self, range: TextRange) -> bool {
        self.metagrammar
            .occurrences()
            .any(|it| range.contains_range(it.range) && self.metagrammar.is_copy(it.symbol))
    }

    /// The action, unless the file would have a new error after it.
    fn if_sound(&self, action: Action) -> Option<Action> {
        let after = Draft::new(self.snapshot, &action.changes).metagrammar(self.file.id())?;
        new_error(self.metagrammar, &after).is_none().then_some(action)
    }

    /// `stem`, with a number if it is a name in this file, in one that it imports or in one that imports it.
    fn unused_name(&self, stem: &str) -> String {
        let importers = self.snapshot.importers(self.file.id());
        let files: Vec<_> = self
            .metagrammar
            .files()
            .iter()
            .chain(&importers)
            .filter_map(|id| self.snapshot.file(id))
            .collect();
        let words = files.iter().flat_map(|file| file.text().split(|it| !is_name_character(it)));
        let taken: FxHashSet<_> = words.filter(|word| word.starts_with(stem)).collect();
        let numbered = (2..taken.len() + 2).map(|number| format!("{stem}{number}"));
        [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(|name| !taken.contains(&**name))
            .unwrap_or_default()
    }
}
