//! Makes grammars for whole files out of those that an author wrote for less.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::layout::UNMATCHED;
use crate::grammar::{Grammar, Rule};
use crate::model::{Construct, Program, Terms};
use crate::role::Role;
use crate::{CharClass, Term};

/// Whether the start can reach a field or a record that no `gives` uses up.
pub(super) fn has_fields(program: &Program) -> bool {
    let mut pending = Vec::from_iter(program.start.iter().map(|start| start.target));
    let mut seen = FxHashSet::default();
    while let Some(nonterminal) = pending.pop() {
        if !seen.insert(nonterminal) {
            continue;
        }
        let inside: Vec<&Terms> = match program.constructs.get(&nonterminal) {
            Some(Construct::Marked(Role::Gives(_), _) | Construct::Class(..)) => Vec::new(),
            Some(Construct::Marked(..)) => return true,
            Some(Construct::Counted { terms, .. }) => vec![terms],
            Some(Construct::Each { terms, joiner, .. }) => vec![terms, joiner],
            None => {
                let rules = program.rules.iter().filter(|rule| rule.nonterminal == nonterminal);
                rules.flat_map(|rule| &rule.productions).map(|production| &production.terms).collect()
            }
        };
        inside
            .into_iter()
            .flatten()
            .for_each(|term| term.for_each_reference(&mut |it| pending.push(it.target)));
    }
    false
}

pub(super) fn has_records(program: &Program) -> bool {
    program.constructs.values().any(|it| matches!(it, Construct::Marked(Role::Record | Role::Heading, _)))
}

impl Grammar {
    /// Adds a rule that gives some terms a role.
    pub(super) fn marked(&mut self, role: Role<i64>, terms: Vec<Term<usize>>) -> Term<usize> {
        let mut rule = Rule::new("", vec![self.rules.len() as i64], vec![terms]);
        rule.role = Some(Arc::new(role));
        self.rules.push(rule);
        Term::Rule(self.rules.len() - 1)
    }

    fn started_by(mut self, terms: Vec<Term<usize>>) -> Grammar {
        let mut name = "File".to_owned();
        while self.rules.iter().any(|rule| rule.name == name) {
            name.push('_');
        }
        self.start = self.rules.len();
        self.rules.push(Rule::new(name, Vec::new(), vec![terms]));
        self
    }

    /// The whole text is one record.
    pub(super) fn into_one_record(mut self) -> Grammar {
        let record = self.marked(Role::Record, vec![Term::Rule(self.start)]);
        self.started_by(vec![record])
    }

    /// Each line that is not blank is a record of this grammar, or else is set aside.
    pub(super) fn for_each_line(mut self) -> Grammar {
        self.rules.iter_mut().flat_map(|rule| &mut rule.productions).flatten().for_each(keep_within_line);
        let class = |negated, spans: &[char]| {
            Term::Class(CharClass { negated, spans: spans.iter().map(|&it| (it, it)).collect() })
        };
        let blank = Term::Star(Box::new(class(false, &[' ', '\t'])));
        let record = self.marked(Role::Record, vec![Term::Rule(self.start)]);
        let anything = Term::Plus(Box::new(class(true, &['\n'])));
        let unmatched = self.marked(Role::Field(UNMATCHED.into(), Vec::new()), vec![anything]);
        let line = Term::Group(vec![vec![blank], vec![record], vec![unmatched]]);
        let more = Term::Group(vec![vec![Term::Text("\n".to_owned()), line.clone()]]);
        self.started_by(vec![line, Term::Star(Box::new(more))])
    }
}

fn keep_within_line(term: &mut Term<usize>) {
    match term {
        Term::Text(text) if text.contains('\n') => *term = Term::nothing(),
        Term::Class(class) if class.contains('\n') => {
            let mut outside = CharClass { negated: !class.negated, spans: class.spans.clone() }.ranges();
            outside.push(('\n', '\n'));
            *class = CharClass { negated: true, spans: outside };
        }
        Term::Group(options) => options.iter_mut().flatten().for_each(keep_within_line),
        Term::Star(inner) | Term::Plus(inner) => keep_within_line(inner),
        _ => {}
    }
}
