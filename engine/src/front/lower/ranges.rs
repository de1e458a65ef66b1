//! Ranges, and what binds a variable to one.

use sag_syntax::ast::{self, AstNode};

use super::{Lowering, Place};
use crate::CharClass;
use crate::front::Symbol;
use crate::front::facts::Meaning;
use crate::front::interval::Interval;
use crate::front::symbols::Space;
use crate::model::{Binder, Comprehension, IntExpr, Range, Sort};

impl Lowering<'_> {
    /// Lowers a binder, and brings its variable into scope.
    pub(super) fn bind(&mut self, binder: Option<ast::Binder>) -> Option<Binder> {
        let binder = binder?;
        let faults = self.faults;
        let (range, sort) = match binder.range() {
            Some(written) => self.range(written, Place::Fixed("the end of a range")),
            None => (Range::Nat, Sort::Number),
        };
        let variable = self.declare_variable(&binder.name()?)?;
        self.program.variables[variable.index()].sort = sort;
        if self.faults == faults {
            let values = Interval::of_range(&range, &|id| self.values(id));
            self.tables.symbols.variables[variable.index()].values = values;
        }
        Some(Binder { variable, range })
    }

    /// Lowers a `for` clause, and brings its variable into scope.
    pub(super) fn comprehension(&mut self, clause: &ast::Comprehension) -> Option<Comprehension> {
        let (faults, place) = (self.faults, Place::Existentials("the end of a comprehension"));
        let (range, sort) = match clause.range() {
            Some(written) => self.range(written, place),
            None => self.between(clause.ends(), place),
        };
        let variable = self.declare_variable(&clause.name()?)?;
        self.program.variables[variable.index()].sort = sort;
        if self.faults == faults {
            let values = Interval::of_range(&range, &|id| self.values(id));
            self.tables.symbols.variables[variable.index()].values = values;
        }
        let code = |character: char| IntExpr::Constant(character as i64);
        let (from, to, characters) = match range {
            Range::Nat => (IntExpr::Constant(0), IntExpr::LastNat, None),
            Range::Between(from, to) => (from, to, None),
            Range::Characters(spans) => (code(spans[0].0), code(spans[spans.len() - 1].1), Some(spans)),
        };
        Some(Comprehension { variable, from, to, characters })
    }

    pub(super) fn range(&mut self, written: ast::Range, place: Place) -> (Range, Sort) {
        match written {
            ast::Range::Interval(interval) => self.between(interval.ends(), place),
            ast::Range::Class(class) => (self.characters(&class), Sort::Character),
            ast::Range::TypeName(name) => {
                let resolved = name.reference().and_then(|reference| self.resolve(Space::Type, &reference));
                self.range_of(resolved.map(|(symbol, _)| symbol))
            }
            _ => (Range::Nat, Sort::Number),
        }
    }

    fn between(&mut self, mut ends: ast::AstChildren<ast::Expr>, place: Place) -> (Range, Sort) {
        let mut end = || {
            let written = ends.next();
            let value = self.at(place, |this| this.integer(written.clone()));
            (value, written.map_or(Sort::Number, |it| self.sort_of(&it)))
        };
        let ((from, first), (to, last)) = (end(), end());
        (Range::Between(from, to), if first == Sort::Number { last } else { first })
    }

    fn characters(&mut self, class: &ast::Class) -> Range {
        let mut listed: CharClass = self.listed(class);
        for computed in class.computed() {
            let code = self.constant(computed.code(), "a character of a range");
            listed.spans.extend(code.and_then(crate::term::character).map(|it| (it, it)));
        }
        match listed.ranges() {
            spans if spans.is_empty() => Range::Between(IntExpr::Constant(1), IntExpr::Constant(0)),
            spans => Range::Characters(spans),
        }
    }

    /// The range that a type names, or a placeholder after a fault.
    pub(super) fn range_of(&mut self, name: Option<Symbol>) -> (Range, Sort) {
        if let Some(name) = name
            && let Some(Meaning::Type(range)) = self.tables.variable(name).map(|it| &it.meaning)
        {
            return (range.clone(), name.name(self.program).sort);
        }
        self.faults += 1;
        (Range::Nat, Sort::Number)
    }

    /// The value of an expression that must be known now. `what` names its place in messages.
    pub(super) fn constant(&mut self, written: Option<ast::Expr>, what: &'static str) -> Option<i64> {
        let faults = self.faults;
        let value = self.at(Place::Fixed(what), |this| this.integer(written.clone()));
        let value = Interval::of(&value, &|_| Interval::ANY).value();
        if value.is_none() && self.faults == faults {
            self.type_error(written?.syntax().text_range(), format!("{what} must be a constant"));
        }
        value
    }
}
