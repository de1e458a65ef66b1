//! `let`

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, WalkEvent};

use super::Lowering;
use super::expressions::Typed;
use crate::Code;
use crate::front::Symbol;
use crate::front::facts::{Dependence, Held, Holding, Meaning};
use crate::front::interval::Interval;
use crate::front::symbols::Space;
use crate::limits::MAX_LET_DEPTH;
use crate::model::{Body, Case, Parameter, Sort, TextPart};

impl Lowering<'_> {
    pub(super) fn let_definition(&mut self, definition: &ast::Let) {
        let Some(head) = definition.head() else { return };
        let (symbol, parameters) = self.head(Space::Label, &head);
        self.refuse_repeated_variables();
        let Some((body, sort)) = self.let_body(definition) else { return self.faults += 1 };
        let range = head.syntax().text_range();
        let Some(Symbol::Variable(id)) = symbol else { return self.clashes(symbol, range) };
        let mut holding = Holding {
            kind: held(&body),
            dependence: self.dependence,
            depth: self.let_depth + depth(definition.syntax()),
            constant: constant(&body).filter(|_| parameters.is_empty()),
        };
        if holding.depth > MAX_LET_DEPTH {
            let message = format!(
                "with each `let` written out, this is deeper than the limit of {MAX_LET_DEPTH} levels"
            );
            self.report(self.diagnostic(Code::Limit, range, message));
        }
        if let Some(earlier) = self.holding(Symbol::Variable(id)) {
            match earlier.kind.with(holding.kind) {
                _ if self.constant_cases.contains(&(id, parameters.clone())) => self.clashes(symbol, range),
                Some(kind) => holding.kind = kind,
                None => self
                    .type_error(range, "this holds another kind of thing than the first `let` of its name"),
            }
            holding.dependence = holding.dependence.max(earlier.dependence);
            holding.depth = holding.depth.max(earlier.depth);
        }
        if self.faults > 0 {
            return;
        }
        if parameters.iter().all(|it| matches!(it, Parameter::Constant(_))) {
            self.constant_cases.insert((id, parameters.clone()));
        }
        self.program.variables[id.index()].sort = sort;
        self.tables.symbols.variables[id.index()].meaning = Meaning::Let(holding);
        let is_chosen = self.dependence > Dependence::Nothing;
        self.program.lets.entry(id).or_default().push(Case { parameters, body, is_chosen });
    }

    pub(super) fn holding(&self, symbol: Symbol) -> Option<Holding> {
        let Meaning::Let(holding) = self.tables.variable(symbol)?.meaning else { return None };
        Some(holding)
    }

    /// Names and characters joined by `+` are a text if each of them is one, and else a sum.
    fn let_body(&mut self, definition: &ast::Let) -> Option<(Body, Sort)> {
        let Some(value) = definition.value() else {
            return Some((Body::Text(self.text(definition.parts())), Sort::Number));
        };
        let summands = summands(&value);
        let kinds: Option<Vec<Held>> = summands.iter().map(|summand| self.kind_of_text(summand)).collect();
        match kinds.as_deref() {
            Some([Held::Character]) => Some((Body::Character(self.integer(Some(value))), Sort::Character)),
            Some(_) => {
                let parts = summands.iter().filter_map(|summand| match summand {
                    ast::Expr::Reference(name) => self.text_let(name),
                    ast::Expr::Literal(literal) => Some(TextPart::Literal(literal.character()?.to_string())),
                    _ => None,
                });
                Some((Body::Text(parts.collect()), Sort::Number))
            }
            None => match self.expression(Some(value.clone()), None) {
                Typed::Integer(integer) => Some((Body::Integer(integer), self.sort_of(&value))),
                Typed::Condition(condition) => Some((Body::Condition(condition), Sort::Number)),
                Typed::Unknown => None,
            },
        }
    }

    fn kind_of_text(&self, operand: &ast::Expr) -> Option<Held> {
        match operand {
            ast::Expr::Literal(literal) => literal.character().map(|_| Held::Character),
            ast::Expr::Reference(name) if self.operand_space(name, None) == Some(Space::Label) => {
                Some(self.holding(self.peek(Space::Label, name)?)?.kind).filter(|kind| kind.is_text())
            }
            _ => None,
        }
    }
}

/// What `+` joins, from left to right and without parentheses.
fn summands(sum: &ast::Expr) -> Vec<ast::Expr> {
    match sum {
        ast::Expr::Paren(paren) if let Some(inner) = paren.inner() => summands(&inner),
        ast::Expr::Chain(chain) if chain.operators().all(|it| it.kind() == SyntaxKind::Plus) => {
            chain.operands().flat_map(|operand| summands(&operand)).collect()
        }
        _ => vec![sum.clone()],
    }
}

fn held(body: &Body) -> Held {
    match body {
        Body::Integer(_) => Held::Integer,
        Body::Condition(_) => Held::Condition,
        Body::Character(_) => Held::Character,
        Body::Text(_) => Held::Text,
    }
}

fn constant(body: &Body) -> Option<i64> {
    let (Body::Integer(value) | Body::Character(value)) = body else { return None };
    Interval::of(value, &|_| Interval::ANY).value()
}

fn depth(node: &SyntaxNode) -> usize {
    let steps = node.preorder().scan(0, |depth, event| {
        *depth = if matches!(event, WalkEvent::Enter(_)) { *depth + 1 } else { *depth - 1 };
        Some(*depth)
    });
    steps.max().unwrap_or(0)
}
