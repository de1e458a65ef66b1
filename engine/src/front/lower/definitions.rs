//! The declarations that others need to be lowered first: existentials, types, `let`s and copies.
//!
//! They may use each other in any order. One that meets another that is still pending is taken back, and
//! lowered again after it.

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken};

use super::Lowering;
use crate::Code;
use crate::front::Symbol;
use crate::front::symbols::Space;
use crate::model::VariableId;

pub(super) fn defines(declaration: &ast::Declaration) -> bool {
    use ast::Declaration::*;
    matches!(declaration, Exists(_) | Type(_) | Let(_) | Import(_))
}

impl Lowering<'_> {
    pub(super) fn definitions(&mut self, definitions: Vec<ast::Declaration>) {
        let defined: Vec<Vec<Symbol>> = definitions.iter().map(|it| self.defined_by(it)).collect();
        let mut unfinished: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (number, symbols) in defined.iter().enumerate().rev() {
            symbols.iter().for_each(|&symbol| unfinished.entry(symbol).or_default().push(number));
        }
        self.pending = unfinished.keys().copied().collect();
        let first_existential = self.program.existentials.len();
        let (mut waiting, mut done) = (FxHashSet::default(), vec![false; definitions.len()]);
        let mut stack: Vec<usize> = (0..definitions.len()).rev().collect();
        while let Some(&number) = stack.last() {
            if done[number] {
                stack.pop();
                continue;
            }
            waiting.insert(number);
            let kept = (self.checked.diagnostics.len(), self.mentions.len(), self.sorted_indices.len());
            self.declaration(&definitions[number]);
            if self.awaited.is_empty() {
                done[number] = true;
                waiting.remove(&number);
                for symbol in &defined[number] {
                    let left = unfinished.entry(*symbol).or_default();
                    while left.pop_if(|&mut it| done[it]).is_some() {}
                    if left.is_empty() {
                        self.pending.remove(symbol);
                    }
                }
                continue;
            }
            self.checked.diagnostics.truncate(kept.0);
            self.mentions.truncate(kept.1);
            self.sorted_indices.truncate(kept.2);
            let mut seen = FxHashSet::default();
            for (symbol, range) in
                std::mem::take(&mut self.awaited).into_iter().filter(|it| seen.insert(it.0))
            {
                if unfinished[&symbol].iter().any(|needed| waiting.contains(needed)) {
                    let message =
                        format!("`{}` is defined in terms of itself", symbol.name(self.program).text);
                    self.report(self.diagnostic(Code::Cycle, range, message));
                    symbol.mark_damaged(self.program);
                    self.pending.remove(&symbol);
                } else {
                    stack.extend(&unfinished[&symbol]);
                }
            }
        }
        self.program.existentials[first_existential..].sort_by_key(|binder| binder.variable);
    }

    fn defined_by(&self, declaration: &ast::Declaration) -> Vec<Symbol> {
        let named =
            |space, name: Option<SyntaxToken>| self.tables.files[self.file].names.get(space, name?.text());
        let head = |space, head: Option<ast::Head>| named(space, head?.name());
        let symbols: Vec<_> = match declaration {
            ast::Declaration::Exists(it) => {
                vec![named(Space::Variable, it.binder().and_then(|it| it.name()))]
            }
            ast::Declaration::Let(it) => vec![head(Space::Label, it.head())],
            ast::Declaration::Import(it) => {
                it.sources().map(|it| head(Space::Rule, it.alias()?.head())).collect()
            }
            ast::Declaration::Type(it) => {
                let members = it.members().map(|member| named(Space::Member, member.name()));
                members.chain([named(Space::Type, it.name())]).collect()
            }
            _ => Vec::new(),
        };
        symbols.into_iter().flatten().collect()
    }

    /// Declares the variable, type or member at `name`, which must be the first of its name.
    pub(super) fn declare_once(
        &mut self,
        space: Space,
        name: &SyntaxToken,
        whole: Option<&SyntaxNode>,
    ) -> Option<VariableId> {
        let variable = self.declare_variable(name)?;
        self.scope.pop();
        self.refuse_second(space, name, Symbol::Variable(variable), whole);
        Some(variable)
    }

    pub(super) fn refuse_second(
        &mut self,
        space: Space,
        name: &SyntaxToken,
        own: Symbol,
        whole: Option<&SyntaxNode>,
    ) {
        let first = self.tables.files[self.file].names.get(space, name.text());
        if let Some(first) = first.filter(|&first| first != own) {
            let first = self.tables.sites[first.name(self.program).site.index()].1;
            self.duplicate(&format!("`{name}`"), name.text_range(), first, whole.map(SyntaxNode::text_range));
        }
    }

    pub(super) fn global_existential(&mut self, exists: &ast::Exists) {
        let Some(binder) = self.bind(exists.binder()) else { return };
        if let Some(name) = exists.binder().and_then(|binder| binder.name()) {
            self.refuse_second(
                Space::Variable,
                &name,
                Symbol::Variable(binder.variable),
                Some(exists.syntax()),
            );
        }
        if self.faults == 0 {
            self.program.existentials.push(binder);
        }
    }
}
