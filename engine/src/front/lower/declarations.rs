//! Existentials, the start symbol and statements.

use sag_syntax::ast::{self, AstNode};

use super::expressions::Typed;
use super::{Lowering, Place};
use crate::front::interval::Interval;
use crate::front::{NameKind, Symbol};
use crate::model::{Binder, BoolExpr, IntExpr, Range, Statement, StatementKind, TextPart};

impl Lowering<'_> {
    pub(super) fn global_existential(&mut self, exists: &ast::Exists) {
        let Some(binder) = self.bind(exists.binder()) else { return };
        let name = &self.program.variables[binder.variable.index()];
        let first = self.tables.files[self.file].names.get(NameKind::Variable, &name.text);
        if let Some(first) = first.filter(|&first| first != Symbol::Variable(binder.variable)) {
            let [range, first_range] =
                [name, first.name(self.program)].map(|name| self.tables.sites[name.site.index()].1);
            self.duplicate(
                &format!("`{}`", name.text),
                range,
                first_range,
                Some(exists.syntax().text_range()),
            );
        }
        if self.faults == 0 {
            self.program.existentials.push(binder);
        }
    }

    /// Lowers a binder, and brings its variable into scope.
    pub(super) fn bind(&mut self, binder: Option<ast::Binder>) -> Option<Binder> {
        let binder = binder?;
        let faults = self.faults;
        let range = match binder.range() {
            Some(ast::Range::Interval(interval)) => {
                let (from, to) = self.ends(interval.ends(), Place::Fixed("the end of a range"));
                Range::Between(from, to)
            }
            _ => Range::Nat,
        };
        let variable = self.declare_variable(&binder.name()?)?;
        if self.faults == faults {
            let values = Interval::of_range(&range, &|id| self.values(id));
            self.tables.symbols.variables[variable.index()].values = values;
        }
        Some(Binder { variable, range })
    }

    pub(super) fn ends(&mut self, mut ends: ast::AstChildren<ast::Expr>, place: Place) -> (IntExpr, IntExpr) {
        self.at(place, |this| (this.integer(ends.next()), this.integer(ends.next())))
    }

    pub(super) fn start(&mut self, start: &ast::Start) {
        let range = start.syntax().text_range();
        match self.declared_start {
            Some(first) => self.duplicate("the start symbol", range, first, Some(range)),
            None => self.declared_start = Some(range),
        }
        let reference = start.reference().and_then(|reference| self.nonterminal(&reference));
        if self.faults == 0 {
            self.tables.files[self.file].start = reference;
        }
    }

    pub(super) fn statement(&mut self, statement: &ast::Statement) {
        let site = self.tables.site(self.file, statement.range_without_dot());
        let foralls = statement.foralls().filter_map(|forall| self.bind(forall.binder())).collect();
        let kind = match statement.body() {
            Some(ast::StatementBody::Constraint(constraint)) => {
                StatementKind::Constraint(self.condition(constraint.condition()))
            }
            Some(ast::StatementBody::Prefer(prefer)) => {
                let value = match self.expression(prefer.value(), None) {
                    Typed::Integer(value) => value,
                    Typed::Condition(condition) => IntExpr::Indicator(Box::new(condition)),
                    Typed::Unknown => return,
                };
                StatementKind::Prefer(prefer.weight().unwrap_or_default(), value)
            }
            Some(ast::StatementBody::Emit(emit)) => {
                let text = emit.parts().filter_map(|part| self.text_part(&part)).collect();
                StatementKind::Emit(text, self.condition_if_any(emit.condition()))
            }
            _ => return,
        };
        if self.faults == 0 {
            self.program.statements.push(Statement { foralls, kind, site });
        }
    }

    fn condition_if_any(&mut self, written: Option<ast::Expr>) -> BoolExpr {
        written.map_or(BoolExpr::Constant(true), |written| self.condition(Some(written)))
    }

    fn text_part(&mut self, part: &ast::TextPart) -> Option<TextPart> {
        match part {
            ast::TextPart::Text(text) => Some(TextPart::Literal(text.value())),
            ast::TextPart::Str(call) => match self.expression(call.value(), None) {
                Typed::Integer(value) => Some(TextPart::Integer(value)),
                Typed::Condition(condition) => Some(TextPart::Boolean(condition)),
                Typed::Unknown => None,
            },
            ast::TextPart::Spelling(call) => self.nonterminal(&call.reference()?).map(TextPart::Spelling),
            ast::TextPart::Phrase(phrase) => {
                let outer = self.scope.len();
                let comprehension = phrase.comprehension().and_then(|clause| self.comprehension(&clause));
                let parts = phrase.parts().filter_map(|part| self.text_part(&part)).collect();
                let condition = self.condition_if_any(phrase.condition());
                self.scope.truncate(outer);
                Some(TextPart::Phrase(parts, comprehension, condition))
            }
            _ => None,
        }
    }
}
