//! `type`

use sag_syntax::SyntaxToken;
use sag_syntax::ast::{self, AstNode};

use super::{Lowering, Place};
use crate::front::facts::Meaning;
use crate::front::symbols::Space;
use crate::model::{IntExpr, Range, Sort, VariableId};

impl Lowering<'_> {
    pub(super) fn type_definition(&mut self, definition: &ast::Type) {
        let Some(name) = definition.name() else { return };
        let Some(id) = self.declare_once(Space::Type, &name, Some(definition.syntax())) else { return };
        let other_type =
            definition.lone_member().and_then(|it| it.name()).filter(|it| self.declared_at(it).is_none());
        let (range, sort) = match (definition.range(), other_type) {
            (Some(written), _) => self.constant_range(written),
            (None, Some(other)) => {
                let symbol = self.resolve_name(Space::Type, other);
                self.range_of(symbol)
            }
            (None, None) => self.members(definition, id),
        };
        self.program.variables[id.index()].sort = sort;
        self.tables.symbols.variables[id.index()].meaning = Meaning::Type(range);
    }

    /// A type may be used from outside its copy, so its ends are worked out at once.
    fn constant_range(&mut self, written: ast::Range) -> (Range, Sort) {
        let ast::Range::Interval(interval) = written else {
            return self.range(written, Place::Fixed("the end of a range"));
        };
        let mut ends = interval.ends();
        let mut end =
            || IntExpr::Constant(self.constant(ends.next(), "the end of a type").unwrap_or_default());
        (Range::Between(end(), end()), Sort::Number)
    }

    fn members(&mut self, definition: &ast::Type, listed_by: VariableId) -> (Range, Sort) {
        let names: Vec<SyntaxToken> = definition.members().filter_map(|member| member.name()).collect();
        let place = (self.source.id().clone(), definition.syntax().text_range());
        let sort = Sort::Member(*self.tables.symbols.types.entry(place).or_insert_with(|| {
            self.program.types.push(names.iter().map(|name| name.text().to_owned()).collect());
            self.program.types.len() - 1
        }));
        for (name, value) in names.iter().zip(0..) {
            if let Some(member) = self.declare_once(Space::Member, name, None) {
                self.program.variables[member.index()].sort = sort;
                self.tables.symbols.variables[member.index()].meaning = Meaning::Member(value, listed_by);
            }
        }
        (Range::Between(IntExpr::Constant(0), IntExpr::Constant(names.len() as i64 - 1)), sort)
    }
}
