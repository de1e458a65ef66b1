//! The names of copies.

use std::sync::Arc;

use sag_syntax::SyntaxToken;
use sag_syntax::ast::{self, AstNode};

use super::{Declarer, add_variable, new_name, push};
use crate::front::symbols::Space;
use crate::front::{Source, Symbol, Tables, VariableKind};
use crate::model::{CopyId, Name, NonterminalId, Program, VariableId};

/// Adds the name of a copy and its parameters, which the copy's files need before the importer has a position.
/// [`super::file`] gives them their places.
pub(in crate::front) fn reserve_alias(
    program: &mut Program,
    tables: &mut Tables,
    importer: &Source,
    head: &ast::Head,
    copy: CopyId,
) -> Option<(NonterminalId, Vec<VariableId>)> {
    let stem: Arc<str> = importer.id().stem().into();
    let name = |tables: &mut Tables, it: SyntaxToken| {
        new_name(tables, usize::MAX, stem.clone(), it.text(), it.text_range())
    };
    let alias = NonterminalId(push(
        &mut program.nonterminals,
        Name { copy: Some(copy), ..name(tables, head.name()?) },
    ));
    let scope = head.syntax().text_range();
    let parameters = head.parameters().filter_map(|parameter| parameter.binder()?.name()).map(|token| {
        let name = name(tables, token);
        add_variable(program, tables, name, VariableKind::Parameter, scope)
    });
    Some((alias, parameters.collect()))
}

impl Declarer<'_> {
    pub(super) fn alias(&mut self, copy: CopyId) {
        let copy = &self.program.copies[copy.0];
        let (symbol, name) =
            (Symbol::Nonterminal(copy.alias), &self.program.nonterminals[copy.alias.index()]);
        let mut place = |name: &Name| {
            let (file, range) = &mut self.tables.sites[name.site.index()];
            *file = self.file;
            *range
        };
        let variables = copy
            .parameters
            .iter()
            .map(|it| (place(&self.program.variables[it.variable.index()]), it.variable));
        self.names.variables.extend(variables);
        let range = place(name);
        self.names.declared[Space::Rule as usize].entry(name.text.as_str().into()).or_insert(symbol);
        self.tables.symbols.add_arity(symbol, copy.parameters.len(), range);
    }
}
