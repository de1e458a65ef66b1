//! Chains of binary operators. The model's nested operators are balanced, to keep it shallow.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxToken};

use super::Lowering;
use super::expressions::{Type, Typed};
use crate::front::facts::Held;
use crate::front::symbols::Space;
use crate::model::{BoolExpr, Comparison, IntExpr};

impl Lowering<'_> {
    pub(super) fn chain(&mut self, chain: &ast::Chain) -> Option<Typed> {
        let operator = chain.operators().next()?.kind();
        match operator {
            SyntaxKind::Plus | SyntaxKind::Minus => Some(Typed::Integer(self.sum(chain))),
            SyntaxKind::Star => self.product(chain).map(Typed::Integer),
            _ if comparison(operator).is_some() => self.comparisons(chain).map(Typed::Condition),
            _ => {
                let operands = chain.operands().map(|operand| self.condition(Some(operand))).collect();
                connect(operator, operands).map(Typed::Condition)
            }
        }
    }

    fn sum(&mut self, chain: &ast::Chain) -> IntExpr {
        let subtracted =
            std::iter::once(false).chain(chain.operators().map(|sign| sign.kind() == SyntaxKind::Minus));
        let signed = chain.operands().zip(subtracted).map(|(operand, subtracted)| {
            let value = self.integer(Some(operand));
            if subtracted { IntExpr::Negate(Box::new(value)) } else { value }
        });
        IntExpr::Sum(signed.collect())
    }

    fn product(&mut self, chain: &ast::Chain) -> Option<IntExpr> {
        let (mut factors, mut chosen) = (Vec::new(), 0);
        for operand in chain.operands() {
            let before = (self.choices, self.faults);
            factors.push(self.integer(Some(operand)));
            chosen += usize::from(self.choices > before.0 && self.faults == before.1);
        }
        if chosen > 1 {
            let message = "only one side of `*` can depend on existentials, labels or counts";
            self.type_error(chain.syntax().text_range(), message);
        }
        balance(factors, |left, right| IntExpr::Product(Box::new(left), Box::new(right)))
    }

    /// Comparisons group to the left, so all but the first compare conditions: the whole is a parity.
    fn comparisons(&mut self, chain: &ast::Chain) -> Option<BoolExpr> {
        let (mut operands, mut operators) = (chain.operands(), chain.operators());
        let mut parity = vec![self.compare(operands.next(), &operators.next()?, operands.next())];
        for (operator, operand) in operators.zip(operands) {
            let wanted = is_equality(&operator).then_some(Type::Condition);
            match self.expression(Some(operand), wanted) {
                Typed::Condition(next) if operator.kind() == SyntaxKind::Equal => {
                    parity.push(Some(not(next)))
                }
                Typed::Condition(next) if operator.kind() == SyntaxKind::NotEqual => parity.push(Some(next)),
                Typed::Unknown => {}
                _ => self.type_error(operator.text_range(), "comparisons do not chain: join them with `&&`"),
            }
        }
        balance(parity.into_iter().collect::<Option<_>>()?, xor)
    }

    fn compare(
        &mut self,
        left: Option<ast::Expr>,
        operator: &SyntaxToken,
        right: Option<ast::Expr>,
    ) -> Option<BoolExpr> {
        let wanted = if is_equality(operator) {
            right.as_ref().and_then(|right| self.likely_type(right))
        } else {
            Some(Type::Integer)
        };
        let typed = self.expression(left.clone(), wanted);
        let sort = left.as_ref().map(|left| self.sort_of(left)).unwrap_or_default();
        let left = match typed {
            Typed::Condition(left) if is_equality(operator) => {
                return self.compare_conditions(left, operator, right);
            }
            Typed::Unknown => {
                self.expression(right, None);
                return None;
            }
            typed => self.require_integer(typed, left.as_ref()),
        };
        let value = self.integer(right.clone());
        if let Some(right) = right {
            self.check_sort(sort, self.sort_of(&right), right.syntax().text_range());
        }
        Some(BoolExpr::Compare(Box::new(left), comparison(operator.kind())?, Box::new(value)))
    }

    fn compare_conditions(
        &mut self,
        left: BoolExpr,
        operator: &SyntaxToken,
        right: Option<ast::Expr>,
    ) -> Option<BoolExpr> {
        let range = right.as_ref()?.syntax().text_range();
        match self.expression(right, Some(Type::Condition)) {
            Typed::Condition(right) if operator.kind() == SyntaxKind::Equal => Some(not(xor(left, right))),
            Typed::Condition(right) => Some(xor(left, right)),
            Typed::Integer(_) => {
                self.type_error(range, format!("`{operator}` cannot compare a condition with an integer"));
                None
            }
            Typed::Unknown => None,
        }
    }

    /// The type of an expression by its outermost form, for the other side of an `=`.
    fn likely_type(&self, expression: &ast::Expr) -> Option<Type> {
        let is_integer = match expression {
            ast::Expr::Literal(literal) => literal.boolean().is_none(),
            ast::Expr::Reference(reference) => match self.operand_space(reference, None)? {
                Space::Label => {
                    let holding = self.peek(Space::Label, reference).and_then(|it| self.holding(it));
                    holding.is_some_and(|it| it.kind != Held::Condition)
                }
                _ => true,
            },
            ast::Expr::Productions(_) => true,
            ast::Expr::Paren(paren) => return self.likely_type(&paren.inner()?),
            ast::Expr::Prefix(prefix) => prefix.is_minus(),
            ast::Expr::Chain(chain) => {
                matches!(
                    chain.operators().next()?.kind(),
                    SyntaxKind::Plus | SyntaxKind::Minus | SyntaxKind::Star
                )
            }
            ast::Expr::Quantifier(quantifier) => quantifier.keyword()?.kind() == SyntaxKind::CountKw,
            _ => return None,
        };
        Some(if is_integer { Type::Integer } else { Type::Condition })
    }
}

fn is_equality(operator: &SyntaxToken) -> bool {
    matches!(operator.kind(), SyntaxKind::Equal | SyntaxKind::NotEqual)
}

fn comparison(operator: SyntaxKind) -> Option<Comparison> {
    Some(match operator {
        SyntaxKind::Equal => Comparison::Equal,
        SyntaxKind::NotEqual => Comparison::NotEqual,
        SyntaxKind::Less => Comparison::Less,
        SyntaxKind::LessEqual => Comparison::LessOrEqual,
        SyntaxKind::Greater => Comparison::Greater,
        SyntaxKind::GreaterEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

fn connect(operator: SyntaxKind, mut operands: Vec<BoolExpr>) -> Option<BoolExpr> {
    match operator {
        SyntaxKind::AndAnd => Some(BoolExpr::And(operands)),
        SyntaxKind::OrOr => Some(BoolExpr::Or(operands)),
        SyntaxKind::Implies => {
            let conclusion = operands.pop()?;
            Some(BoolExpr::Or(operands.into_iter().map(not).chain([conclusion]).collect()))
        }
        SyntaxKind::XorKw => balance(operands, xor),
        _ => balance(operands, |left, right| not(xor(left, right))),
    }
}

fn not(operand: BoolExpr) -> BoolExpr {
    BoolExpr::Not(Box::new(operand))
}

fn xor(left: BoolExpr, right: BoolExpr) -> BoolExpr {
    BoolExpr::Xor(Box::new(left), Box::new(right))
}

/// Joins operands with an associative operator into a tree of logarithmic depth.
fn balance<T>(mut operands: Vec<T>, join: fn(T, T) -> T) -> Option<T> {
    if operands.len() <= 1 {
        return operands.pop();
    }
    let right = operands.split_off(operands.len().div_ceil(2));
    Some(join(balance(operands, join)?, balance(right, join)?))
}
