//! The parameters of copies.

use sag_syntax::ast::{self, AstNode};

use super::Lowering;
use crate::front::Symbol;
use crate::front::facts::Mention;
use crate::front::symbols::Space;
use crate::model::{IntExpr, Range};

impl Lowering<'_> {
    pub(super) fn aliases(&mut self, import: &ast::Import) {
        for written in import.sources() {
            let Some((head, name)) =
                written.alias().and_then(|it| it.head()).and_then(|it| Some((it.clone(), it.name()?)))
            else {
                continue;
            };
            let imports = &self.tables.files[self.file].imports;
            let own =
                imports.binary_search_by_key(&written.syntax().text_range().start(), |it| it.range.start());
            let Some(copy) = own.ok().and_then(|own| imports[own].alias) else { continue };
            let symbol = Symbol::Nonterminal(self.program.copies[copy.0].alias);
            self.refuse_second(Space::Rule, &name, symbol, None);
            let mut parameters = Vec::new();
            for parameter in head.parameters() {
                match self.bind(parameter.binder()) {
                    Some(binder) => parameters.push(binder),
                    None => self.type_error(
                        parameter.syntax().text_range(),
                        "a copy's parameter is a variable and its range",
                    ),
                }
            }
            self.refuse_repeated_variables();
            self.scope.clear();
            let sorts =
                parameters.iter().map(|it| self.program.variables[it.variable.index()].sort).collect();
            symbol.name_mut(self.program).index_sorts = sorts;
            let indices = parameters.iter().map(|binder| self.values(binder.variable)).collect();
            self.mentions.push(Mention { range: name.text_range(), symbol, declares: true, indices });
            let reserved = &mut self.program.copies[copy.0].parameters;
            // After a fault the copy has no instance, and nothing may use it.
            reserved
                .iter_mut()
                .for_each(|it| it.range = Range::Between(IntExpr::Constant(1), IntExpr::Constant(0)));
            if self.faults == 0 {
                *reserved = parameters;
            }
        }
    }
}
