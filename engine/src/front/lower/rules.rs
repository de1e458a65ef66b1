//! Rules, productions and terms.

use sag_syntax::SyntaxNode;
use sag_syntax::ast::{self, AstNode};

use super::{Lowering, Place};
use crate::front::interval::Interval;
use crate::front::{NameKind, Symbol};
use crate::model::{Comprehension, Guard, LabelId, NonterminalId, Parameter, Production, Reference, Rule};
use crate::{CharClass, Code, Hint, Term};

type Terms = Vec<Term<Reference<NonterminalId>>>;

impl Lowering<'_> {
    pub(super) fn rule(&mut self, rule: &ast::Rule) {
        let Some(head) = rule.head() else { return };
        let site = self.site(head.syntax());
        let (parameters, values): (Vec<_>, Vec<_>) =
            head.parameters().map(|written| self.parameter(&written)).unzip();
        let symbol = self.declare_indexed(NameKind::Nonterminal, head.syntax(), values);
        let existentials = rule.existentials().filter_map(|exists| self.bind(exists.binder())).collect();
        self.refuse_repeated_variables();
        let mut productions = room_for_children(rule.syntax());
        productions.extend(rule.productions().map(|production| self.production(&production)));
        if let (Some(Symbol::Nonterminal(nonterminal)), 0) = (symbol, self.faults) {
            self.program.rules.push(Rule { nonterminal, parameters, existentials, productions, site });
        }
    }

    fn parameter(&mut self, parameter: &ast::Parameter) -> (Parameter, Interval) {
        if let Some(binder) = self.bind(parameter.binder()) {
            let values = self.values(binder.variable);
            return (Parameter::Variable(binder), values);
        }
        let constant = parameter.constant();
        (Parameter::Constant(constant.unwrap_or_default()), constant.map_or(Interval::ANY, Interval::exactly))
    }

    /// Two variables of one rule with the same name would leave the first unusable.
    fn refuse_repeated_variables(&mut self) {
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
        for child in production.syntax().children() {
            if let Some(term) = ast::Term::cast(child.clone()) {
                terms.extend(self.term(&term));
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
        Production { optional: production.is_optional(), comprehension, guard, terms, label, site }
    }

    pub(super) fn comprehension(&mut self, clause: &ast::Comprehension) -> Option<Comprehension> {
        let faults = self.faults;
        let (from, to) = self.ends(clause.ends(), Place::Existentials("the end of a comprehension"));
        let variable = self.declare_variable(&clause.name()?)?;
        if self.faults == faults {
            let values = Interval::between(self.interval(&from), self.interval(&to));
            self.tables.symbols.variables[variable.index()].values = values;
        }
        Some(Comprehension { variable, from, to })
    }

    fn label(&mut self, label: &ast::Label) -> Option<Reference<LabelId>> {
        let reference = label.reference()?;
        let site = self.site(reference.syntax());
        let (indices, values) = self.indices(&reference, Place::Fixed("an index of a label after `as`"));
        match self.declare_indexed(NameKind::Label, reference.syntax(), values)? {
            Symbol::Label(target) => Some(Reference { target, indices, site }),
            _ => None,
        }
    }

    fn terms(&mut self, terms: ast::AstChildren<ast::Term>) -> Terms {
        terms.filter_map(|term| self.term(&term)).collect()
    }

    fn term(&mut self, term: &ast::Term) -> Option<Term<Reference<NonterminalId>>> {
        Some(match term {
            ast::Term::Text(text) if text.ignores_case() => Term::in_any_case(&text.value()),
            ast::Term::Text(text) => Term::Text(text.value()),
            ast::Term::Reference(reference) => Term::Rule(self.nonterminal(reference)?),
            ast::Term::Class(class) => Term::Class(CharClass {
                negated: class.caret().is_some(),
                spans: class.spans().filter_map(|span| self.span(&span)).collect(),
            }),
            ast::Term::Group(group) => {
                Term::Group(group.alternatives().map(|option| self.terms(option.terms())).collect())
            }
            // Any run of `*` and `+` repeats like its most lenient member.
            ast::Term::Repeat(repeat) => {
                let inner = Box::new(self.term(&repeat.term()?)?);
                if repeat.star().is_some() { Term::Star(inner) } else { Term::Plus(inner) }
            }
            _ => return None,
        })
    }

    fn span(&mut self, span: &ast::Span) -> Option<(char, char)> {
        let (first, last) = span.ends()?;
        if first > last {
            let (from, to) = (span.syntax().first_token()?, span.syntax().last_token()?);
            let message = format!("this range is empty, because {to} comes before {from}");
            let warning = self.diagnostic(Code::ReversedRange, span.syntax().text_range(), message);
            self.report(warning.with_hint(Hint::Replace(format!("{to}-{from}"))));
        }
        Some((first, last))
    }
}

/// Most lists here are short, and growing one would make room for four large entries.
fn room_for_children<T>(node: &SyntaxNode) -> Vec<T> {
    Vec::with_capacity(node.green().children().filter(|child| child.as_node().is_some()).count())
}
