//! Resolves the uses of names, with any `Copy::` or `Rule::` before them.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxToken, TextRange};
use smallvec::SmallVec;

use super::{Lowering, Place};
use crate::front::facts::Mention;
use crate::front::symbols::Space;
use crate::front::{Symbol, VariableKind};
use crate::model::{IntExpr, NonterminalId, Reference, VariableId};

impl Lowering<'_> {
    /// Everything of one kind that `name` can mean here.
    pub(super) fn candidates(&self, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let locals = if kind == Space::Variable { &self.scope[..] } else { &[] };
        match locals.iter().rfind(|local| self.program.variables[local.index()].text == name) {
            Some(&local) => SmallVec::from_slice(&[Symbol::Variable(local)]),
            None => self.tables.lookup(self.file, kind, name),
        }
    }

    pub(super) fn nonterminal(&mut self, reference: &ast::Reference) -> Option<Reference<NonterminalId>> {
        let (symbol @ Symbol::Nonterminal(target), indices) = self.resolve(Space::Rule, reference)? else {
            return None;
        };
        if let Some(file) = self.tables.copy_of(symbol).map(|(_, file)| &self.tables.files[file])
            && file.start.is_none()
        {
            let message =
                format!("`{}` has no start symbol: name one of its rules after `::`", file.source.id());
            self.type_error(reference.syntax().text_range(), message);
        }
        Some(Reference { target, indices, site: self.site(reference.syntax()) })
    }

    /// The instance whose productions are meant: for a copy, its start symbol.
    pub(super) fn productions_of(&mut self, reference: &ast::Reference) -> Option<Reference<NonterminalId>> {
        let mut meant = self.nonterminal(reference)?;
        while let Some((_, file)) = self.tables.copy_of(Symbol::Nonterminal(meant.target)) {
            let start = self.tables.files[file].start.as_ref()?;
            let own = start.indices.get(meant.indices.len()..)?;
            if !own.iter().all(|index| matches!(index, IntExpr::Constant(_))) {
                break;
            }
            meant.target = start.target;
            meant.indices.extend_from_slice(own);
        }
        Some(meant)
    }

    /// Everything of one kind that `name` can mean after `owner::`, or here.
    fn candidates_in(&self, owner: Option<Symbol>, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        match (owner.and_then(|owner| self.tables.copy_of(owner)), owner) {
            (Some((_, file)), _) => self.tables.lookup_in_copy(file, kind, name),
            (None, Some(Symbol::Nonterminal(rule))) if kind == Space::Variable => {
                self.existentials_of(rule, name).map(Symbol::Variable).take(1).collect()
            }
            (None, Some(_)) => SmallVec::new(),
            (None, None) => self.candidates(kind, name),
        }
    }

    fn existentials_of(&self, rule: NonterminalId, name: &str) -> impl Iterator<Item = VariableId> {
        let owned = self.tables.symbols.owned.get(&rule).into_iter().flatten().copied();
        owned.filter(move |variable| self.program.variables[variable.index()].text == name)
    }

    /// The first thing of one kind that a reference can mean. Nothing is recorded or reported.
    pub(super) fn peek(&self, kind: Space, reference: &ast::Reference) -> Option<Symbol> {
        let mut owner = None;
        for qualifier in reference.qualifiers() {
            owner = Some(*self.candidates_in(owner, Space::Rule, qualifier.name()?.text()).first()?);
        }
        self.candidates_in(owner, kind, reference.name()?.text()).first().copied()
    }

    /// Resolves a use of a name and lowers its indices, after those of the copies and the rule that it is in.
    /// It is `None` only after a fault.
    pub(super) fn resolve(
        &mut self,
        kind: Space,
        reference: &ast::Reference,
    ) -> Option<(Symbol, Vec<IntExpr>)> {
        let (mut owner, mut indices) = (None, self.leading_indices());
        for qualifier in reference.qualifiers() {
            let part = (qualifier.name()?, qualifier.indices(), qualifier.syntax().text_range());
            owner = Some(self.resolve_part(owner, Space::Rule, part, &mut indices)?);
        }
        let part = (reference.name()?, reference.indices(), reference.syntax().text_range());
        let symbol = self.resolve_part(owner, kind, part, &mut indices)?;
        if let (Some(owner @ Symbol::Nonterminal(rule)), Symbol::Variable(first)) = (owner, symbol)
            && self.tables.copy_of(owner).is_none()
        {
            self.foresee_sort(first, reference.syntax().text_range());
            let alike: Vec<_> = self.existentials_of(rule, &symbol.name(self.program).text).collect();
            self.program.reached_existentials.extend(alike.into_iter().map(|variable| (variable, first)));
        }
        Some((symbol, indices))
    }

    /// Resolves a use of a bare name.
    pub(super) fn resolve_name(&mut self, kind: Space, name: SyntaxToken) -> Option<Symbol> {
        let range = name.text_range();
        self.resolve_part(None, kind, (name, std::iter::empty(), range), &mut Vec::new())
    }

    fn resolve_part(
        &mut self,
        owner: Option<Symbol>,
        kind: Space,
        (name, written, range): (SyntaxToken, impl Iterator<Item = ast::Index>, TextRange),
        indices: &mut Vec<IntExpr>,
    ) -> Option<Symbol> {
        let place =
            if matches!(self.place, Place::Fixed(_)) { self.place } else { Place::Existentials("an index") };
        let written = self.indices(written, place);
        let symbol = match (&self.candidates_in(owner, kind, name.text())[..], owner) {
            (&[symbol], _) => symbol,
            ([], Some(owner)) => {
                self.report_not_in(owner, kind, &name);
                return None;
            }
            ([], None) => {
                self.report_undefined(kind, &name, written.values.len());
                return None;
            }
            (several, _) => {
                self.report_ambiguous(&name, several);
                return None;
            }
        };
        self.check_arity(symbol, written.values.len(), range);
        self.note_index_sorts(symbol, &written.sorts, false);
        self.mentions.push(Mention {
            range: name.text_range(),
            symbol,
            declares: false,
            indices: written.values.into(),
        });
        indices.extend(written.expressions);
        self.is_ready(symbol, name.text_range()).then_some(symbol)
    }

    /// Whether what a symbol stands for is known. If not, that is a fault.
    pub(super) fn is_ready(&mut self, symbol: Symbol, range: TextRange) -> bool {
        let (name, kind) = (symbol.name(self.program), self.tables.variable(symbol).map(|it| it.kind));
        // An existential in the wrong place has an error of its own.
        if matches!(self.place, Place::Fixed(_)) && kind == Some(VariableKind::GlobalExistential) {
            return true;
        }
        let is_pending = self.pending.contains(&symbol);
        let is_lost = name.damaged && (kind.is_some() || self.program.is_alias(name));
        self.awaited.extend(is_pending.then_some((symbol, range)));
        self.faults += usize::from(is_pending || is_lost);
        !is_pending && !is_lost
    }
}
