//! The types of expressions, and what each place may depend on.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::{Lowering, Place};
use crate::Code;
use crate::front::{NameKind, Symbol};
use crate::model::{BoolExpr, IntExpr, Reference};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Integer,
    Condition,
}

pub(super) enum Typed {
    Integer(IntExpr),
    Condition(BoolExpr),
    /// After a fault; it fits anywhere, so that one mistake gives one error.
    Unknown,
}

impl Lowering<'_> {
    pub(super) fn integer(&mut self, written: Option<ast::Expr>) -> IntExpr {
        let typed = self.expression(written.clone(), Some(Type::Integer));
        self.require_integer(typed, written.as_ref())
    }

    pub(super) fn condition(&mut self, written: Option<ast::Expr>) -> BoolExpr {
        let typed = self.expression(written.clone(), Some(Type::Condition));
        match (typed, written) {
            (Typed::Condition(condition), _) => condition,
            (Typed::Integer(_), Some(written)) => {
                let message = format!(
                    "{} is an integer, but a condition belongs here: compare it with something",
                    quote(&written)
                );
                self.type_error(written.syntax().text_range(), message);
                BoolExpr::Constant(false)
            }
            _ => BoolExpr::Constant(false),
        }
    }

    pub(super) fn require_integer(&mut self, typed: Typed, written: Option<&ast::Expr>) -> IntExpr {
        match (typed, written) {
            (Typed::Integer(value), _) => value,
            (Typed::Condition(_), Some(written)) => {
                let message = format!("{} is a condition, but an integer belongs here", quote(written));
                self.type_error(written.syntax().text_range(), message);
                IntExpr::Constant(0)
            }
            _ => IntExpr::Constant(0),
        }
    }

    /// `wanted` only decides between a label and a variable of the same name.
    pub(super) fn expression(&mut self, written: Option<ast::Expr>, wanted: Option<Type>) -> Typed {
        let typed = match written {
            Some(ast::Expr::Literal(literal)) => match literal.boolean() {
                Some(value) => Some(Typed::Condition(BoolExpr::Constant(value))),
                None => literal.integer().map(|value| Typed::Integer(IntExpr::Constant(value))),
            },
            Some(ast::Expr::Reference(reference)) => self.operand(&reference, wanted),
            Some(ast::Expr::Productions(count)) => self.productions(&count),
            Some(ast::Expr::Paren(paren)) => Some(self.expression(paren.inner(), wanted)),
            Some(ast::Expr::Prefix(prefix)) => Some(self.prefix(&prefix)),
            Some(ast::Expr::Chain(chain)) => self.chain(&chain),
            Some(ast::Expr::Quantifier(quantifier)) => self.quantifier(&quantifier),
            _ => None,
        };
        typed.unwrap_or_else(|| {
            self.faults += 1;
            Typed::Unknown
        })
    }

    fn prefix(&mut self, prefix: &ast::Prefix) -> Typed {
        if !prefix.is_minus() {
            return Typed::Condition(BoolExpr::Not(Box::new(self.condition(prefix.operand()))));
        }
        Typed::Integer(match self.integer(prefix.operand()) {
            // No literal is `i64::MIN`, so this cannot overflow.
            IntExpr::Constant(value) => IntExpr::Constant(-value),
            operand => IntExpr::Negate(Box::new(operand)),
        })
    }

    /// Whether a name in an expression is taken for a label or for a variable.
    pub(super) fn operand_kind(&self, reference: &ast::Reference, wanted: Option<Type>) -> Option<NameKind> {
        let name = reference.name()?;
        let indexed = reference.indices().next().is_some();
        let order = if indexed || wanted == Some(Type::Condition) {
            [NameKind::Label, NameKind::Variable]
        } else {
            [NameKind::Variable, NameKind::Label]
        };
        let defined = order.into_iter().find(|&kind| !self.candidates(kind, name.text()).is_empty());
        let lost = || order.into_iter().find(|&kind| self.tables.may_be_lost(self.file, kind, name.text()));
        Some(defined.or_else(lost).unwrap_or(if name.text().starts_with(char::is_uppercase) {
            NameKind::Label
        } else {
            order[0]
        }))
    }

    fn operand(&mut self, reference: &ast::Reference, wanted: Option<Type>) -> Option<Typed> {
        let kind = self.operand_kind(reference, wanted)?;
        match self.resolve(kind, reference)? {
            (Symbol::Variable(variable), _) => {
                if self.tables.symbols.variables[variable.index()].kind.is_existential() {
                    self.depend_on_existential(reference);
                }
                self.faults += usize::from(self.program.variables[variable.index()].damaged);
                Some(Typed::Integer(IntExpr::Variable(variable)))
            }
            (Symbol::Label(target), indices) => {
                let site = self.site(reference.syntax());
                self.depend_on_productions(reference.syntax(), "a label")?;
                Some(Typed::Condition(BoolExpr::Label(Reference { target, indices, site })))
            }
            (Symbol::Nonterminal(_), _) => None,
        }
    }

    fn depend_on_existential(&mut self, reference: &ast::Reference) {
        self.choices += 1;
        if let Place::Fixed(place) = self.place {
            let message = format!("{place} cannot depend on the existential `{}`", reference.syntax());
            self.type_error(reference.syntax().text_range(), message);
        }
    }

    /// `None` if the place does not allow it.
    fn depend_on_productions(&mut self, node: &SyntaxNode, what: &str) -> Option<()> {
        self.choices += 1;
        let (Place::Fixed(place) | Place::Existentials(place)) = self.place else { return Some(()) };
        self.type_error(node.text_range(), format!("{place} cannot depend on {what}"));
        None
    }

    fn productions(&mut self, count: &ast::Productions) -> Option<Typed> {
        let reference = self.nonterminal(&count.reference()?)?;
        self.depend_on_productions(count.syntax(), "a count")?;
        Some(Typed::Integer(IntExpr::Productions(reference)))
    }

    fn quantifier(&mut self, quantifier: &ast::Quantifier) -> Option<Typed> {
        let keyword = quantifier.keyword()?.kind();
        let outer = self.scope.len();
        let binder = self.bind(quantifier.binder());
        let faults = self.faults;
        let body = Box::new(self.at(Place::Anything, |this| this.condition(quantifier.body())));
        self.scope.truncate(outer);
        let binder = Box::new(binder?);
        match keyword {
            SyntaxKind::AllKw => Some(Typed::Condition(BoolExpr::All(binder, body))),
            SyntaxKind::AnyKw => Some(Typed::Condition(BoolExpr::Any(binder, body))),
            _ if self.faults > faults => {
                self.advise_on_count(quantifier);
                None
            }
            _ => {
                self.depend_on_productions(quantifier.syntax(), "a count")?;
                Some(Typed::Integer(IntExpr::Count(binder, body)))
            }
        }
    }

    /// `count (i : nat) : A{i} = 1` compares inside the body, which few authors expect.
    fn advise_on_count(&mut self, count: &ast::Quantifier) {
        let Some(ast::Expr::Chain(body)) = count.body() else { return };
        if let Some(error) = self.checked.diagnostics.last_mut()
            && error.code == Code::Type
            && body.operands().any(|operand| operand.syntax().text_range() == error.span.range)
            && !error.message.contains("`count`")
        {
            error.message +=
                "; the body of `count` runs as far right as it can, so put `(count …)` in parentheses";
        }
    }
}

/// A short expression in backticks, or a word for a long one.
fn quote(expression: &ast::Expr) -> String {
    let text = expression.syntax().text();
    if text.len() > 40.into() || text.contains_char('\n') { "this".to_owned() } else { format!("`{text}`") }
}
