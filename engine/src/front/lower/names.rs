//! Declaring names, and checking indices.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, TextRange};

use super::{Lowering, Place};
use crate::front::Symbol;
use crate::front::facts::Mention;
use crate::front::interval::Interval;
use crate::front::symbols::Space;
use crate::model::{IntExpr, Sort, VariableId};
use crate::{Code, Hint};

/// The indices of one name, as lowered.
#[derive(Default)]
pub(super) struct Indices {
    pub(super) expressions: Vec<IntExpr>,
    pub(super) values: Vec<Interval>,
    pub(super) sorts: Vec<(Sort, TextRange)>,
}

impl Lowering<'_> {
    pub(super) fn values(&self, variable: VariableId) -> Interval {
        self.tables.symbols.variables[variable.index()].values
    }

    pub(super) fn interval(&self, expression: &IntExpr) -> Interval {
        Interval::of(expression, &|variable| self.values(variable))
    }

    /// The variable, type or member that the first pass entered for `name`.
    pub(super) fn declared_at(&self, name: &SyntaxToken) -> Option<VariableId> {
        let variables = &self.tables.files[self.file].names.variables;
        let place = variables.binary_search_by_key(&name.text_range().start(), |(name, _)| name.start());
        Some(variables[place.ok()?].1)
    }

    pub(super) fn declare_variable(&mut self, name: &SyntaxToken) -> Option<VariableId> {
        let (range, variable) = (name.text_range(), self.declared_at(name)?);
        self.mentions.push(Mention {
            range,
            symbol: Symbol::Variable(variable),
            declares: true,
            indices: Box::default(),
        });
        self.scope.push(variable);
        Some(variable)
    }

    /// Records the head of a rule or `let`, or the label of a production.
    pub(super) fn declare_indexed(
        &mut self,
        kind: Space,
        node: &SyntaxNode,
        values: Vec<Interval>,
        sorts: &[(Sort, TextRange)],
    ) -> Option<Symbol> {
        let name = node.first_token()?;
        let symbol = self.tables.files[self.file].names.get(kind, name.text())?;
        if let Some(&(arity, first)) = self.tables.symbols.arities(symbol).first()
            && arity != values.len()
        {
            let (here, there) = (count_indices(values.len()), count_indices(arity));
            let message = format!("`{name}` has {here} here, but {there} where it is first declared");
            let error = self.diagnostic(Code::Arity, node.text_range(), message);
            self.report(error.with_related(self.source.span(first), "first declared here"));
        }
        self.mentions.push(Mention {
            range: name.text_range(),
            symbol,
            declares: true,
            indices: values.into(),
        });
        self.note_index_sorts(symbol, sorts, true);
        Some(symbol)
    }

    /// Reports a declaration whose name already belongs to something that it cannot add to.
    pub(super) fn clashes(&mut self, first: Option<Symbol>, range: TextRange) {
        let Some(name) = first.map(|symbol| symbol.name(self.program)) else { return self.faults += 1 };
        self.duplicate(&format!("`{}`", name.text), range, self.tables.sites[name.site.index()].1, None);
    }

    pub(super) fn indices(&mut self, written: impl Iterator<Item = ast::Index>, place: Place) -> Indices {
        let mut indices = Indices::default();
        for index in written {
            let (faults, value) = (self.faults, index.value());
            let expression = self.at(place, |this| this.integer(value.clone()));
            indices.values.push(if self.faults == faults {
                self.interval(&expression)
            } else {
                Interval::ANY
            });
            indices.expressions.push(expression);
            indices.sorts.extend(value.map(|value| (self.sort_of(&value), value.syntax().text_range())));
        }
        indices
    }

    pub(super) fn check_arity(&mut self, symbol: Symbol, given: usize, range: TextRange) {
        let declared = self.tables.symbols.arities(symbol);
        let wanted = match declared.first() {
            Some(&(arity, _)) => arity,
            None if matches!(symbol, Symbol::Variable(_)) => 0,
            None => given,
        };
        if wanted == given {
            return;
        }
        if declared.iter().any(|&(arity, _)| arity == given) {
            // The declarations disagree, which is reported there.
            self.faults += 1;
            return;
        }
        let name = symbol.name(self.program);
        let given = if given == 0 { "none".to_owned() } else { given.to_string() };
        let message = format!("`{}` takes {}, but has {given} here", name.text, count_indices(wanted));
        self.report(
            self.diagnostic(Code::Arity, range, message)
                .with_related(self.tables.span(name.site), "declared here"),
        );
    }

    /// `Digit{4}` with one index too many is a count, as a regex writes it. Says so on the error that was just
    /// reported for `term`, if there is one.
    pub(super) fn advise_on_braces(&mut self, term: &ast::Reference, rule: Symbol) -> Option<()> {
        let (wanted, _) = *self.tables.symbols.arities(rule).first()?;
        let last = term.indices().nth(wanted).filter(|it| it.syntax().next_sibling().is_none())?;
        let (whole, count) = (term.syntax().text_range(), last.value()?);
        let error = self
            .checked
            .diagnostics
            .last_mut()
            .filter(|it| it.code == Code::Arity && it.span.range == whole)?;
        let repeated =
            self.source.text()[whole.start().into()..last.syntax().text_range().start().into()].trim_end();
        let fix = match count {
            ast::Expr::Literal(_) | ast::Expr::Reference(_) | ast::Expr::Paren(_) => {
                format!("{repeated}^{}", count.syntax())
            }
            _ => format!("{repeated}^({})", count.syntax()),
        };
        error.message += &format!("; to repeat it, write `{fix}`");
        error.hint = Some(Hint::Replace(ast::set_apart("", &fix, &self.source.text()[whole.end().into()..])));
        Some(())
    }
}

fn count_indices(count: usize) -> String {
    match count {
        0 => "no index".to_owned(),
        1 => "1 index".to_owned(),
        _ => format!("{count} indices"),
    }
}
