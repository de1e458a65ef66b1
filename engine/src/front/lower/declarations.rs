//! The start symbol, statements, and what a file sets for itself.

use sag_syntax::SyntaxKind;
use sag_syntax::ast::{self, AstNode};

use super::expressions::Typed;
use super::{Lowering, Place};
use crate::files::Form;
use crate::front::symbols::Space;
use crate::limits::{MAX_INSTANCES, grouped};
use crate::model::{BoolExpr, IntExpr, OVER_OUTLIERS, Statement, StatementKind};
use crate::{Code, Tolerance};

impl Lowering<'_> {
    pub(super) fn bound(&mut self, bound: &ast::Bound) {
        match bound.value().and_then(|it| u32::try_from(it).ok()).filter(|&it| it as usize <= MAX_INSTANCES) {
            Some(0) => self.type_error(bound.syntax().text_range(), "a bound is at least 1"),
            Some(value) if self.faults == 0 => self.program.bound = self.program.bound.max(Some(value)),
            _ => {
                let message = format!("this bound is larger than the limit of {}", grouped(MAX_INSTANCES));
                self.report(self.diagnostic(Code::Limit, bound.syntax().text_range(), message));
            }
        }
    }

    pub(super) fn takes(&mut self, takes: &ast::Takes) {
        let range = takes.syntax().text_range();
        if let Some(first) = self.declared_takes.replace(range) {
            return self.duplicate("`takes`", range, first, Some(range));
        }
        let whole = Form::whole(takes.has(SyntaxKind::RawKw));
        self.tables.files[self.file].takes =
            Some(if takes.has(SyntaxKind::LinesKw) { Form::Lines } else { whole });
    }

    pub(super) fn tolerances(&mut self, block: &ast::Examples) {
        let mut first = None;
        for (entry, written) in block.entries().filter_map(|entry| Some((entry.clone(), entry.tolerance()?)))
        {
            let range = entry.syntax().text_range();
            if let Err(message) = written.parse::<Tolerance>() {
                self.report(self.diagnostic(Code::Syntax, range, message));
            } else if let Some(first) = first {
                self.duplicate("`tolerate`", range, first, Some(range));
            }
            first.get_or_insert(range);
        }
    }

    pub(super) fn field_format(&mut self, format: &ast::FieldFormat) {
        let mut references = format.references();
        let Some((field, name)) = references.next().and_then(|it| Some((it.clone(), it.name()?))) else {
            return;
        };
        self.field(&name);
        let indices =
            field.indices().filter_map(|index| self.constant(index.value(), "an index of a field")).collect();
        let rule = match references.next() {
            Some(rule) if self.names_grammar(&rule) => rule.name().map(Err),
            Some(rule) => self.at(Place::Fixed("an index here"), |this| this.nonterminal(&rule)).map(Ok),
            None => format.path().map(Err),
        };
        if let Some(rule) = rule.filter(|_| self.faults == 0) {
            self.checked.formats.push((name.text().to_owned(), indices, rule));
        }
    }

    pub(super) fn choose(&mut self, choose: &ast::Choose) {
        let Some((subject, reading)) = choose.sides().filter(|_| self.faults == 0) else { return };
        let range = choose.syntax().text_range();
        match self.declared_choices.insert(subject.clone(), range) {
            Some(first) => self.duplicate(&format!("`choose {subject:?}`"), range, first, Some(range)),
            None => self.tables.choices.push((subject, reading)),
        }
    }

    /// Whether a reference is a bare name that no rule has.
    fn names_grammar(&self, reference: &ast::Reference) -> bool {
        reference.syntax().first_child().is_none()
            && reference.name().is_some_and(|name| self.candidates(Space::Rule, name.text()).is_empty())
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
        let mut priority = 0;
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
                priority = prefer.priority().map_or(0, |written| self.priority(&written));
                StatementKind::Prefer(prefer.weight().unwrap_or_default(), value)
            }
            Some(ast::StatementBody::Emit(emit)) => {
                let text = self.text(emit.parts());
                StatementKind::Emit(text, self.condition_if_any(emit.condition()))
            }
            _ => return,
        };
        if self.faults == 0 {
            let copy = self.tables.files[self.file].copy;
            self.program.statements.push(Statement { foralls, kind, priority, copy, site });
        }
    }

    fn priority(&mut self, written: &ast::Priority) -> i64 {
        if written.value() == Some(OVER_OUTLIERS) {
            self.report(self.diagnostic(
                Code::Limit,
                written.syntax().text_range(),
                "this priority is too large",
            ));
        }
        written.outliers().map(|_| OVER_OUTLIERS).or(written.value()).unwrap_or_default()
    }

    pub(super) fn condition_if_any(&mut self, written: Option<ast::Expr>) -> BoolExpr {
        written.map_or(BoolExpr::Constant(true), |written| self.condition(Some(written)))
    }
}
