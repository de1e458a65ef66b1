//! Rules and productions.

use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::{Lowering, Place};
use crate::front::Symbol;
use crate::front::interval::Interval;
use crate::front::symbols::Space;
use crate::model::{Guard, LabelId, Parameter, Production, Reference, Rule, Sort};

impl Lowering<'_> {
    pub(super) fn rule(&mut self, rule: &ast::Rule) {
        let Some(head) = rule.head() else { return };
        let site = self.site(head.syntax());
        let (symbol, parameters) = self.head(Space::Rule, &head);
        if symbol.is_some_and(|it| self.program.is_alias(it.name(self.program))) {
            self.clashes(symbol, head.syntax().text_range());
        }
        let existentials = rule.existentials().filter_map(|exists| self.bind(exists.binder())).collect();
        self.refuse_repeated_variables();
        let mut productions = room_for_children(rule.syntax());
        productions.extend(rule.productions().map(|production| self.production(&production)));
        if let (Some(Symbol::Nonterminal(nonterminal)), 0) = (symbol, self.faults) {
            self.program.rules.push(Rule { nonterminal, parameters, existentials, productions, site });
        }
    }

    /// Declares the name of a rule or a `let`, and brings its parameters into scope.
    pub(super) fn head(&mut self, space: Space, head: &ast::Head) -> (Option<Symbol>, Vec<Parameter>) {
        let (mut parameters, mut values, mut sorts) = (Vec::new(), Vec::new(), Vec::new());
        for written in head.parameters() {
            let (parameter, interval, sort) = self.parameter(&written);
            parameters.push(parameter);
            values.push(interval);
            sorts.push((sort, written.syntax().text_range()));
        }
        (self.declare_indexed(space, head.syntax(), values, &sorts), parameters)
    }

    fn parameter(&mut self, parameter: &ast::Parameter) -> (Parameter, Interval, Sort) {
        if let Some(binder) = self.bind(parameter.binder()) {
            let (values, sort) =
                (self.values(binder.variable), self.program.variables[binder.variable.index()].sort);
            return (Parameter::Variable(binder), values, sort);
        }
        let (constant, sort) = match parameter.value() {
            Some(value) => (self.constant(Some(value.clone()), "an index in a head"), self.sort_of(&value)),
            None => (parameter.constant(), Sort::Number),
        };
        (
            Parameter::Constant(constant.unwrap_or_default()),
            constant.map_or(Interval::ANY, Interval::exactly),
            sort,
        )
    }

    /// Two variables of one rule with the same name would leave the first unusable.
    pub(super) fn refuse_repeated_variables(&mut self) {
        for at in 1..self.scope.len() {
            let name = &self.program.variables[self.scope[at].index()];
            let mut earlier = self.scope[..at].iter().map(|id| &self.program.variables[id.index()]);
            if let Some(first) = earlier.find(|other| other.text == name.text) {
                let [range, first] = [name, first].map(|name| self.tables.sites[name.site.index()].1);
                self.duplicate(&format!("`{}`", name.text), range, first, None);
            }
        }
    }

    fn production(&mut self, production: &ast::Production) -> Production {
        let site = self.site(production.syntax());
        let outer = self.scope.len();
        // One walk over the children, as this is the most common node by far. The `for` clause is the last.
        let clause = production.syntax().last_child().and_then(ast::Comprehension::cast);
        let comprehension = clause.and_then(|clause| self.comprehension(&clause));
        let (mut guard, mut terms, mut label) = (None, room_for_children(production.syntax()), None);
        let mark = self.mark();
        for child in production.syntax().children() {
            if let Some(term) = ast::Term::cast(child.clone()) {
                terms.extend(self.term(&term));
            } else if let Some(gives) = ast::Gives::cast(child.clone()) {
                terms = self.giving(terms, &gives, mark);
            } else if let Some(written) = ast::Label::cast(child.clone()) {
                label = self.label(&written);
            } else if let Some(condition) = ast::Guard::cast(child).and_then(|guard| guard.condition()) {
                guard = Some(Guard {
                    site: self.site(condition.syntax()),
                    condition: self.condition(Some(condition)),
                });
            }
        }
        self.scope.truncate(outer);
        let follows_closely =
            production.syntax().prev_sibling_or_token().is_some_and(|it| it.kind() == SyntaxKind::Production);
        if follows_closely && !self.broken {
            self.checked.postfixes.extend(production.mistaken_postfix());
        }
        Production { optional: production.is_optional(), comprehension, guard, terms, label, site }
    }

    fn label(&mut self, label: &ast::Label) -> Option<Reference<LabelId>> {
        let reference = label.reference()?;
        if let Some(qualifier) = reference.qualifiers().next() {
            self.type_error(qualifier.syntax().text_range(), "a production cannot bear a label of a copy");
            return None;
        }
        let site = self.site(reference.syntax());
        let written = self.indices(reference.indices(), Place::Fixed("an index of a label after `as`"));
        match self.declare_indexed(Space::Label, reference.syntax(), written.values, &written.sorts) {
            Some(Symbol::Label(target)) => Some(Reference {
                target,
                indices: [self.leading_indices(), written.expressions].concat(),
                site,
            }),
            other => {
                self.clashes(other, reference.syntax().text_range());
                None
            }
        }
    }
}

/// Most lists here are short, and growing one would make room for four large entries.
fn room_for_children<T>(node: &SyntaxNode) -> Vec<T> {
    Vec::with_capacity(node.green().children().filter(|child| child.as_node().is_some()).count())
}
