//! The types of expressions, and what each place may depend on.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::{Lowering, Place};
use crate::Code;
use crate::front::facts::{Dependence, Held, Holding, Meaning};
use crate::front::symbols::Space;
use crate::front::{Symbol, VariableKind};
use crate::model::{BoolExpr, IntExpr, Reference, VariableId};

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

    /// `wanted` only decides between a label, a variable and a member of the same name.
    pub(super) fn expression(&mut self, written: Option<ast::Expr>, wanted: Option<Type>) -> Typed {
        let typed = match written {
            Some(ast::Expr::Literal(literal)) => match literal.boolean() {
                Some(value) => Some(Typed::Condition(BoolExpr::Constant(value))),
                None => {
                    let value = literal.integer().or_else(|| literal.character().map(|it| it as i64));
                    value.map(|value| Typed::Integer(IntExpr::Constant(value)))
                }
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

    /// Whether a name in an expression is taken for a label or `let`, a variable or a member.
    pub(super) fn operand_space(&self, reference: &ast::Reference, wanted: Option<Type>) -> Option<Space> {
        let name = reference.name()?;
        let order = match wanted {
            _ if reference.indices().next().is_some() => [Space::Label, Space::Variable, Space::Member],
            Some(Type::Condition) => [Space::Label, Space::Variable, Space::Member],
            Some(Type::Integer) => [Space::Variable, Space::Member, Space::Label],
            None => [Space::Variable, Space::Label, Space::Member],
        };
        let is_in_head = reference.syntax().parent().is_some_and(|it| it.kind() == SyntaxKind::Parameter);
        let defined = order.into_iter().find(|&space| self.peek(space, reference).is_some());
        let lost = || order.into_iter().find(|&space| self.tables.may_be_lost(self.file, space, name.text()));
        Some(defined.or_else(lost).unwrap_or(match order {
            _ if !name.text().starts_with(char::is_uppercase) => order[0],
            [_, Space::Member, _] if is_in_head || !self.program.types.is_empty() => Space::Member,
            _ => Space::Label,
        }))
    }

    fn operand(&mut self, reference: &ast::Reference, wanted: Option<Type>) -> Option<Typed> {
        let space = self.operand_space(reference, wanted)?;
        match self.resolve(space, reference)? {
            (Symbol::Variable(target), indices) => {
                match self.tables.symbols.variables[target.index()].meaning {
                    Meaning::Member(value, _) => Some(Typed::Integer(IntExpr::Constant(value))),
                    Meaning::Let(holding) => self.let_operand(reference, target, indices, holding),
                    _ => self.variable_operand(reference, target, indices).map(Typed::Integer),
                }
            }
            (Symbol::Label(target), indices) => {
                let site = self.site(reference.syntax());
                self.depend_on_productions(reference.syntax(), "a label")?;
                Some(Typed::Condition(BoolExpr::Label(Reference { target, indices, site })))
            }
            (Symbol::Nonterminal(_), _) => None,
        }
    }

    fn variable_operand(
        &mut self,
        written: &ast::Reference,
        target: VariableId,
        indices: Vec<IntExpr>,
    ) -> Option<IntExpr> {
        let kind = self.tables.symbols.variables[target.index()].kind;
        let is_rules = kind == VariableKind::LocalExistential && written.qualifiers().next().is_some();
        if is_rules {
            // Its instance may be laid out after whatever an index or a count belongs to.
            self.depend_on_productions(written.syntax(), "another rule's existential")?;
        } else if kind.is_existential() {
            self.depend_on_existential(written, "the existential");
        }
        if is_rules || (kind == VariableKind::GlobalExistential && !indices.is_empty()) {
            return Some(IntExpr::Owned(Reference { target, indices, site: self.site(written.syntax()) }));
        }
        self.variables_used.extend(kind.is_local().then_some(target));
        Some(IntExpr::Variable(target))
    }

    fn let_operand(
        &mut self,
        written: &ast::Reference,
        target: VariableId,
        indices: Vec<IntExpr>,
        holding: Holding,
    ) -> Option<Typed> {
        if let Some(value) = holding.constant {
            return Some(Typed::Integer(IntExpr::Constant(value)));
        }
        self.depend_on_let(written, holding);
        let reference = Reference { target, indices, site: self.site(written.syntax()) };
        match holding.kind {
            Held::Integer | Held::Character => Some(Typed::Integer(IntExpr::Let(reference))),
            Held::Condition => Some(Typed::Condition(BoolExpr::Let(reference))),
            Held::Text => {
                let message = format!("`{}` holds a text, which only an emit can use", written.syntax());
                self.type_error(written.syntax().text_range(), message);
                None
            }
        }
    }

    pub(super) fn depend_on_let(&mut self, reference: &ast::Reference, holding: Holding) {
        self.let_depth = self.let_depth.max(holding.depth);
        match holding.dependence {
            Dependence::Nothing => {}
            Dependence::Existentials => {
                self.depend_on_existential(reference, "an existential, as it would through")
            }
            Dependence::Productions => {
                _ = self.depend_on_productions(reference.syntax(), "a `let` that uses labels or counts");
            }
        }
    }

    fn depend_on_existential(&mut self, reference: &ast::Reference, what: &str) {
        self.choices += 1;
        self.dependence = self.dependence.max(Dependence::Existentials);
        if let Place::Fixed(place) = self.place {
            let message = format!("{place} cannot depend on {what} `{}`", reference.syntax());
            self.type_error(reference.syntax().text_range(), message);
        }
    }

    /// `None` if the place does not allow it.
    fn depend_on_productions(&mut self, node: &SyntaxNode, what: &str) -> Option<()> {
        self.choices += 1;
        self.dependence = Dependence::Productions;
        let (Place::Fixed(place) | Place::Existentials(place)) = self.place else { return Some(()) };
        self.type_error(node.text_range(), format!("{place} cannot depend on {what}"));
        None
    }

    fn productions(&mut self, count: &ast::Productions) -> Option<Typed> {
        let written = count.reference()?;
        let reference = self.at(Place::Anything, |this| this.productions_of(&written))?;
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
